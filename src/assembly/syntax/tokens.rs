//! Reads the literal values of a machine's tokens: keywords, numbers and text.

use alloc::vec::Vec;
use core::cell::OnceCell;

use hashbrown::HashSet;
use vmgen_tables::{Domain, Mode, Notation, Piece, Scanner, Tables, Token, Variable};

use super::cursor::{Cursor, Input};
use super::keywords::Keywords;
use super::scan::{Reading, Refusal, Scan, scan};

/// The index of an operand, and that of one of its modes.
type ModeIndex = (usize, usize);

/// A machine's tokens, with their keywords sorted for searching.
pub struct Tokens<'t> {
    pub tables: &'t Tables,
    keywords: Vec<Keywords<'t>>,
    /// One of each group of modes that are written alike, by the first bytes that they may read.
    modes_by_initial: OnceCell<Vec<Vec<ModeIndex>>>,
}

impl<'t> Tokens<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let keywords = tables.tokens.iter().map(Keywords::of).collect();
        Self {
            tables,
            keywords,
            modes_by_initial: OnceCell::new(),
        }
    }

    /// The longest keyword, number or text that a token reads here.
    #[inline]
    pub fn literal<'a>(
        &self,
        start: Cursor<'a>,
        index_of_token: usize,
        follower: Option<&str>,
    ) -> Result<Scan<'a>, Refusal> {
        let token = &self.tables.tokens[index_of_token];
        let ends_well = |end: Cursor<'a>| {
            end.at_boundary() || follower.is_some_and(|it| end.operand_literal(it).is_some())
        };
        let keyword = self.keywords[index_of_token].longest(start, ends_well);
        let mut longest = keyword.map(|(value, end)| Scan {
            reading: Reading::Integer {
                number: value,
                is_bit_pattern: false,
            },
            text: start.up_to(end).into(),
            end,
        });
        let mut refusal = Refusal::Different;
        for spelling in token.spellings.iter() {
            // An opening quote commits to its spelling, so that a broken string is not a bare word.
            if matches!(spelling.first(), Some(Scanner::Word { .. })) && opens_quote(start, token) {
                continue;
            }
            match scan(start, spelling, follower) {
                Ok(scan) => {
                    let is_longer = |other: &Scan<'_>| scan.end.position > other.end.position;
                    if longest.as_ref().is_none_or(is_longer) && ends_well(scan.end) {
                        longest = Some(scan);
                    }
                }
                Err(found) if refusal == Refusal::Different => refusal = found,
                Err(_) => {}
            }
        }
        longest.ok_or(refusal)
    }

    /// Whether some operand reads a name as a register or as an integer, in range or not.
    pub fn reads_as_value(&self, name: &str) -> bool {
        let all = self.modes_by_initial.get_or_init(|| self.group_modes());
        let initial = name.bytes().next().unwrap_or(0).to_ascii_lowercase();
        let input = Input::new(&self.tables.dialect, name);
        let mut modes = all[usize::from(initial)].iter();
        modes.any(|&(operand, mode)| {
            let mode = &self.tables.operands[operand].modes[mode];
            self.integer_in(mode, input.start()).is_some()
        })
    }

    /// Every new name is tried against these, so they are as few as possible.
    fn group_modes(&self) -> Vec<Vec<ModeIndex>> {
        let mut groups = alloc::vec![Vec::new(); 256];
        let mut seen = HashSet::new();
        let operands = self.tables.operands.iter().enumerate();
        let modes = operands.flat_map(|(operand, it)| {
            let modes = it.modes.iter().enumerate();
            modes.map(move |(index, mode)| ((operand, index), mode))
        });
        for (index, mode) in modes {
            let tokens: Vec<_> = mode.variables.iter().map(integer_token).collect();
            if !seen.insert((&*mode.spellings, tokens)) {
                continue;
            }
            let mut initials = [false; 256];
            for spelling in mode.spellings.iter() {
                self.mark_initials(mode, spelling, &mut initials);
            }
            let possible = groups.iter_mut().zip(initials).filter(|it| it.1);
            possible.for_each(|(group, _)| group.push(index));
        }
        groups
    }

    /// Marks at least the bytes, in lower case, that a spelling of integers may start with.
    fn mark_initials(&self, mode: &Mode, spelling: &[Piece], initials: &mut [bool; 256]) {
        let mut mark = |bytes: &[u8]| {
            for byte in bytes {
                initials[usize::from(byte.to_ascii_lowercase())] = true;
            }
        };
        fn first(text: &str) -> &[u8] {
            text.as_bytes().get(..1).unwrap_or_default()
        }
        let token = match spelling.first() {
            Some(Piece::Literal(text)) => return mark(first(text)),
            Some(Piece::Slot(variable)) => integer_token(&mode.variables[*variable]),
            _ => return initials.fill(true),
        };
        let Some(token) = token.map(|index| &self.tables.tokens[index]) else {
            return;
        };
        token.keywords.iter().for_each(|it| mark(first(&it.text)));
        for scanners in token.spellings.iter() {
            mark(b"+-");
            match scanners.iter().find(|it| **it != Scanner::Sign) {
                Some(Scanner::Literal(text)) => mark(first(text)),
                Some(Scanner::Radix(radix)) => mark(&b"0123456789abcdef"[..*radix as usize]),
                Some(Scanner::Digits(alphabet)) => mark(alphabet.as_bytes()),
                Some(Scanner::Label | Scanner::RelativeLabel(_)) => {}
                _ => return initials.fill(true),
            }
        }
    }

    /// If a mode reads all of a text as plain integers, the last of them, or 0 if it has none.
    pub fn integer_in(&self, mode: &Mode, start: Cursor<'_>) -> Option<i128> {
        mode.spellings.iter().find_map(|spelling| {
            let (mut cursor, mut value) = (start, 0);
            for piece in spelling.iter() {
                let Piece::Slot(variable) = piece else {
                    cursor = cursor.piece(piece)?;
                    continue;
                };
                let token = integer_token(&mode.variables[*variable])?;
                // `true` and `false` are common labels, and are no registers.
                if self.tables.tokens[token].name == "boolean" {
                    return None;
                }
                let scan = self.literal(cursor, token, Some("")).ok()?;
                if let Reading::Integer { number, .. } = scan.reading {
                    value = number;
                }
                cursor = scan.end;
            }
            cursor.rest().is_empty().then_some(value)
        })
    }
}

/// The token in which a variable is written, if it is an integer.
fn integer_token(variable: &Variable) -> Option<usize> {
    match (variable.domain, variable.notation) {
        (Domain::Integer(_), Notation::Token(token)) => Some(token),
        _ => None,
    }
}

fn opens_quote(start: Cursor<'_>, token: &Token) -> bool {
    token.spellings.iter().any(|spelling| match &**spelling {
        [
            Scanner::Literal(quote),
            Scanner::String | Scanner::Verbatim,
            ..,
        ] => start.operand_literal(quote).is_some(),
        _ => false,
    })
}
