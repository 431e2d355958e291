//! Writes one instruction or data directive, as well as the machine's syntax allows.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use vmgen_tables::{
    Domain, IntegerDomain, List, Mnemonic, Notation, Piece, Scanner, Spelling, Tables, Token,
    Variable,
};

use crate::assembly::encoding::{Atom, BoundOperand, BoundOperands, Fields};
use crate::assembly::statement::{LabelUsage, slot_size};
use crate::assembly::syntax::{spell, spell_integer, spell_text};

/// Gives the name of the label at a code address.
type LabelAt<'a> = &'a dyn Fn(u32) -> Option<&'a str>;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    tables: &'a Tables,
    pools: &'a [Vec<String>],
    here: u32,
    label_at: LabelAt<'a>,
    subtracts: bool,
}

impl<'a> Printer<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self {
            tables,
            pools: &[],
            here: 0,
            label_at: &|_| None,
            subtracts: true,
        }
    }

    pub fn with_pools(self, pools: &'a [Vec<String>]) -> Self {
        Self { pools, ..self }
    }

    /// A printer for the instruction at `here`.
    pub fn with_labels(self, here: u32, label_at: LabelAt<'a>) -> Self {
        Self {
            here,
            label_at,
            ..self
        }
    }

    /// A printer that writes `(IX+-5)`, for a machine on which `(IX-5)` is another mode.
    pub fn without_subtraction(self) -> Self {
        Self {
            subtracts: false,
            ..self
        }
    }

    pub fn instruction(self, fields: &Fields) -> String {
        let Some((row, operands)) = BoundOperands::of(self.tables, fields) else {
            return format!("{fields:?}");
        };
        let spells_modes = |mnemonic: &&Mnemonic| {
            let mut modes = mnemonic.modes.iter().zip(&fields.modes);
            modes.all(|(chosen, mode)| chosen.is_none_or(|chosen| chosen == *mode))
        };
        let mnemonic = self.tables.mnemonics_of(fields.row).find(spells_modes);
        let name = mnemonic.map_or(&row.name, |mnemonic| &mnemonic.text);
        self.statement(name, &row.syntax, operands)
    }

    pub fn statement(
        self,
        name: &str,
        syntax: &[Piece],
        operands: BoundOperands<'_, '_>,
    ) -> String {
        let mut line = Line {
            text: String::from(name),
            plus: None,
        };
        if !matches!(syntax.first(), None | Some(Piece::Blank)) {
            line.text.push(' ');
        }
        line.push_pieces(syntax, |line, slot| {
            if let Some(operand) = operands.iter().nth(slot) {
                line.push_pieces(spelling_for(operand), |line, index| {
                    self.push_value(line, &operand.mode.variables[index], operand.atom(index));
                });
            }
        });
        line.text
    }

    /// Writes a negative displacement with a `-` in place of the `+` before it.
    fn push_value(self, line: &mut Line, variable: &Variable, atom: Option<&Atom>) {
        let text = match (line.plus.take(), atom) {
            (Some(plus), Some(&Atom::Number(value @ ..0)))
                if self.subtracts && !variable.names_code =>
            {
                line.text.replace_range(plus..=plus, "-");
                self.value(variable, Some(&Atom::Number(-value)))
            }
            _ => self.value(variable, atom),
        };
        line.text.push_str(&text);
    }

    fn value(self, variable: &Variable, atom: Option<&Atom>) -> String {
        let spelled = match (variable.notation, atom) {
            (Notation::Pool(pool), Some(&Atom::Number(index))) => self.pool_item(pool, index),
            (Notation::Token(token), _) => self.token(&self.tables.tokens[token], variable, atom),
            _ => None,
        };
        spelled.unwrap_or_else(|| match atom {
            Some(Atom::Number(value)) => value.to_string(),
            Some(Atom::Text(text)) => format!("{text:?}"),
            Some(Atom::Bytes(bytes)) => format!("{bytes:?}"),
            None => String::from(&*variable.name),
        })
    }

    fn pool_item(self, index_of_pool: usize, index: i128) -> Option<String> {
        let pool = &self.tables.pools[index_of_pool];
        let place = usize::try_from(index.checked_sub(pool.first_index.into())?).ok()?;
        let item = self.pools.get(index_of_pool)?.get(place)?;
        spell_text(&self.tables.dialect, &pool.spelling, item).or_else(|| Some(format!("{item:?}")))
    }

    fn token(self, token: &Token, variable: &Variable, atom: Option<&Atom>) -> Option<String> {
        let mut spellings = token.spellings.iter();
        let (real, is_negative) = match (variable.domain, atom) {
            (Domain::Integer(domain), Some(&Atom::Number(value))) => {
                let label = variable.names_code.then(|| self.label(token, value));
                return label.flatten().or_else(|| integer(token, value, domain));
            }
            (Domain::Text, Some(Atom::Text(text))) => {
                return spellings.find_map(|it| spell_text(&self.tables.dialect, it, text));
            }
            (Domain::Definition, _) => {
                let name = (self.label_at)(self.here)?;
                return spellings.find_map(|it| spell(it, false, |_| Some(name.into())));
            }
            (Domain::Float32, Some(&Atom::Number(bits))) => {
                let value = f32::from_bits(bits as u32);
                (format!("{:?}", value.abs()), value.is_sign_negative())
            }
            (Domain::Float64, Some(&Atom::Number(bits))) => {
                let value = f64::from_bits(bits as u64);
                (format!("{:?}", value.abs()), value.is_sign_negative())
            }
            _ => return None,
        };
        let signed = format!("{}{real}", if is_negative { "-" } else { "" });
        let spell_real = |it: &Spelling| {
            spell(it, false, |scanner| {
                (*scanner == Scanner::Real).then(|| signed.clone())
            })
        };
        spellings.find_map(spell_real).or(Some(signed))
    }

    fn label(self, token: &Token, value: i128) -> Option<String> {
        token.spellings.iter().find_map(|spelling| {
            let name = (self.label_at)(target(spelling, value, self.here)?)?;
            spell(spelling, false, |_| Some(name.into()))
        })
    }
}

/// The address that a value names, if the spelling has a label.
pub fn target(spelling: &[Scanner], value: i128, here: u32) -> Option<u32> {
    let origin = LabelUsage::of(spelling)?.origin(here.into());
    let distance = value.checked_mul(slot_size(spelling).into())?;
    u32::try_from(distance.checked_add(origin)?).ok()
}

fn integer(token: &Token, value: i128, domain: IntegerDomain) -> Option<String> {
    if let Some(keyword) = token.keywords.iter().find(|keyword| keyword.value == value) {
        return Some(String::from(&*keyword.text));
    }
    let mut spellings = token.spellings.iter();
    spellings.find_map(|spelling| spell_integer(spelling, value, domain))
}

/// The first spelling that leaves out only variables which are zero.
fn spelling_for<'t>(operand: BoundOperand<'t, '_>) -> &'t [Piece] {
    let is_zero = |index| match operand.atom(index) {
        Some(Atom::Number(value)) => *value == 0,
        Some(Atom::Text(text)) => text.is_empty(),
        Some(Atom::Bytes(_)) | None => false,
    };
    let suits = |spelling: &&List<Piece>| {
        let mut variables = 0..operand.mode.variables.len();
        variables.all(|index| spelling.contains(&Piece::Slot(index)) || is_zero(index))
    };
    let spelling = operand.mode.spellings.iter().find(suits);
    spelling.map_or(operand.mode.full_spelling(), |it| it)
}

/// A statement that is being written.
struct Line {
    text: String,
    /// The offset of the last `+`, until a value or a delimiter follows it.
    plus: Option<usize>,
}

impl Line {
    fn push_pieces(&mut self, pieces: &[Piece], push_slot: impl Fn(&mut Self, usize)) {
        for piece in pieces {
            if piece.is_delimiter() {
                self.plus = piece.is("+").then_some(self.text.len());
            }
            match piece {
                Piece::Literal(literal) => self.text.push_str(literal),
                Piece::Comma => self.text.push_str(", "),
                Piece::Blank => self.text.push(' '),
                Piece::Slot(slot) => push_slot(self, *slot),
            }
        }
    }
}
