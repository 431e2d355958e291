//! Reads the value of one of an operand's variables.

use alloc::string::ToString;

use vmgen_tables::{Cow, Domain, Mode, Notation, Piece, Scanner, Spelling, Token, Variable};

use super::cursor::{Cursor, Passage};
use super::expression::{ExpressionSyntax, Parsed, Room};
use super::mismatch::Obstacle;
use super::scan::{Reading, Refusal, Scan, scan, scan_text};
use super::vocabulary::Vocabulary;
use crate::assembly::binary::Atom;
use crate::assembly::link::{LabelUsage, Reference, SymbolId, Symbols, Term};

/// Decimal and hexadecimal, for expressions that have no token's numbers to go by.
pub const PLAIN_NUMBERS: &[Spelling] = &[
    Cow::Borrowed(&[Scanner::Radix(10)]),
    Cow::Borrowed(&[Scanner::Literal(Cow::Borrowed("0x")), Scanner::Radix(16)]),
];

#[derive(Clone)]
pub enum Value {
    Known(Atom),
    Deferred(Reference),
    Definition(SymbolId),
}

pub struct Read<'a> {
    pub value: Value,
    pub end: Cursor<'a>,
    /// How many operators and parentheses were taken to be part of an expression.
    pub punctuation: usize,
    /// Whether the value is a bare word, which an alias passes on in place of what was written.
    pub is_word: bool,
}

impl<'a> Read<'a> {
    fn plain(value: Value, end: Cursor<'a>) -> Self {
        Self {
            value,
            end,
            punctuation: 0,
            is_word: false,
        }
    }
}

pub type Outcome<'a> = Result<Read<'a>, Option<Obstacle>>;

/// A place where a variable is written.
#[derive(Clone, Copy)]
pub struct Site<'t> {
    pub vocabulary: &'t Vocabulary<'t>,
    pub variable: &'t Variable,
    /// The literal that follows. It is empty if another value follows at once.
    pub follower: Option<&'t str>,
    pub room: Room,
    /// Whether the source has a `-` where the syntax has a `+` before the variable.
    pub is_subtracted: bool,
    /// Whether a string may hold any bytes, as data may.
    pub takes_bytes: bool,
}

impl Site<'_> {
    pub fn read<'a>(self, start: Cursor<'a>, symbols: &mut Symbols<'_>) -> Outcome<'a> {
        let tables = self.vocabulary.tables;
        let index = match self.variable.notation {
            Notation::Token(index) => index,
            Notation::Pool(pool) => {
                let scan = scan_text(start, &tables.pools[pool].spelling, self.follower)?;
                let is_word = matches!(scan.reading, Reading::Word);
                let item = scan.text.into();
                let reference = Reference::PoolItem { pool, item };
                let read = Read::plain(Value::Deferred(reference), scan.end);
                return Ok(Read { is_word, ..read });
            }
        };
        let token = &tables.tokens[index];
        let literal = literal(start, self.vocabulary, index, self.follower);
        let literal = literal.and_then(|scan| self.convert(scan, symbols));
        if !matches!(self.variable.domain, Domain::Integer(_)) {
            return literal;
        }
        let syntax = ExpressionSyntax {
            numbers: &token.spellings,
            room: self.room,
            follower: self.follower,
            is_subtracted: self.is_subtracted,
        };
        match &literal {
            Ok(read) if syntax.operator(read.end, self.room).is_none() => literal,
            Err(Some(_)) => literal,
            _ => match expression(start, token, syntax, symbols) {
                // What follows the number may be the statement's own syntax, unless it is endless.
                Err(obstacle @ Some(Obstacle::LongExpression | Obstacle::DeepNesting)) => {
                    Err(obstacle)
                }
                Err(obstacle) => literal.or(Err(obstacle)),
                read => read,
            },
        }
    }

    fn convert<'a>(self, scan: Scan<'a>, symbols: &mut Symbols<'_>) -> Outcome<'a> {
        let is_word = matches!(scan.reading, Reading::Word);
        let value = match (self.variable.domain, scan.reading) {
            (Domain::Integer(_), Reading::Integer(term)) if self.is_subtracted => {
                Value::Known(Atom::Number(-term.value))
            }
            (Domain::Integer(domain), Reading::Integer(term)) => {
                Value::Known(Atom::Number(term.in_domain(domain)))
            }
            (domain @ (Domain::Float32 | Domain::Float64), Reading::Integer(term)) => {
                float(domain, &term.value.to_string(), false)?
            }
            (domain @ (Domain::Float32 | Domain::Float64), Reading::Real { negated }) => {
                float(domain, &scan.text, negated)?
            }
            (Domain::Text, Reading::Bytes(bytes)) if self.takes_bytes => {
                Value::Known(Atom::Bytes(bytes))
            }
            (_, Reading::Bytes(_)) => return Err(Some(Obstacle::NotUtf8)),
            (Domain::Text, _) => Value::Known(Atom::Text(scan.text.into_owned())),
            (Domain::Definition, _) => Value::Definition(symbols.intern(&scan.text)),
            _ => return Err(None),
        };
        Ok(Read {
            is_word,
            ..Read::plain(value, scan.end)
        })
    }
}

fn float(domain: Domain, text: &str, negated: bool) -> Result<Value, Option<Obstacle>> {
    let (bits, sign_bit, value) = if domain == Domain::Float32 {
        let value: f32 = text.parse().map_err(|_| None)?;
        (u64::from(value.to_bits()), 31, value.into())
    } else {
        let value: f64 = text.parse().map_err(|_| None)?;
        (value.to_bits(), 63, value)
    };
    if value.is_infinite() && text.contains(|it: char| it.is_ascii_digit()) {
        return Err(Some(Obstacle::HugeNumber));
    }
    let mut significand = text.chars().take_while(|it| !matches!(it, 'e' | 'E'));
    if value == 0.0 && significand.any(|digit| matches!(digit, '1'..='9')) {
        return Err(Some(Obstacle::TinyNumber));
    }
    let bits = bits ^ (u64::from(negated) << sign_bit);
    Ok(Value::Known(Atom::Number(bits.into())))
}

/// The longest keyword, number or text that a token reads here.
#[inline]
fn literal<'a>(
    start: Cursor<'a>,
    vocabulary: &Vocabulary<'_>,
    index_of_token: usize,
    follower: Option<&str>,
) -> Result<Scan<'a>, Option<Obstacle>> {
    let token = &vocabulary.tables.tokens[index_of_token];
    let ends_well = |end: Cursor<'a>| {
        end.at_boundary() || follower.is_some_and(|it| end.operand_literal(it).is_some())
    };
    let keyword = vocabulary.keywords[index_of_token].longest(start, ends_well);
    let mut longest = keyword.map(|(value, end)| Scan {
        reading: Reading::Integer(Term::number(value)),
        text: start.up_to(end).into(),
        end,
    });
    let mut obstacle = None;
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
            Err(refusal) => obstacle = obstacle.or(refusal.into()),
        }
    }
    longest.ok_or(obstacle)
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

/// Reads an expression where a token has a label, or failing that in place of a plain number.
fn expression<'a>(
    start: Cursor<'a>,
    token: &Token,
    mut syntax: ExpressionSyntax<'_>,
    symbols: &mut Symbols<'_>,
) -> Outcome<'a> {
    let token_usage = token.spellings.iter().find_map(|it| label_usage(it));
    let has_only_labels = token.spellings.iter().all(|it| label_usage(it).is_some());
    let mut obstacle = None;
    for spelling in token.spellings.iter() {
        if let Some(mut usage) = label_usage(spelling) {
            if let (LabelUsage::Relative(lead), true) = (usage, has_only_labels) {
                usage = LabelUsage::RequiredRelative(lead);
                syntax.numbers = PLAIN_NUMBERS;
            }
            match spelled_expression(start, spelling, usage, syntax, symbols) {
                Err(found) => obstacle = obstacle.or(found),
                read => return read,
            }
        }
    }
    // What follows a letter, as in `r1`, is part of a name. A token with keywords lists names too.
    if !start.at_boundary() || start.previous().is_some_and(char::is_alphanumeric) {
        return Err(obstacle);
    }
    for spelling in token.spellings.iter() {
        let inside = match &**spelling {
            _ if token_usage.is_none() && !token.keywords.is_empty() => None,
            [Scanner::Radix(_), ..] | [Scanner::Sign, Scanner::Radix(_), ..] => {
                Some(start).filter(|_| token_usage.is_none())
            }
            [Scanner::Literal(mark), Scanner::Radix(10)]
            | [Scanner::Literal(mark), Scanner::Sign, Scanner::Radix(10)] => start
                .operand_literal(mark)
                .filter(|_| !mark.ends_with(char::is_alphanumeric)),
            _ => None,
        };
        if let Some(inside) = inside {
            let usage = token_usage.unwrap_or(LabelUsage::Forbidden);
            return Ok(deferred(syntax.parse(inside, symbols)?, usage));
        }
    }
    Err(obstacle)
}

fn spelled_expression<'a>(
    mut cursor: Cursor<'a>,
    spelling: &[Scanner],
    usage: LabelUsage,
    syntax: ExpressionSyntax<'_>,
    symbols: &mut Symbols<'_>,
) -> Outcome<'a> {
    let mut found = None;
    let mut negated = false;
    for (index, scanner) in spelling.iter().enumerate() {
        match scanner {
            Scanner::Literal(literal) => cursor = cursor.operand_literal(literal).ok_or(None)?,
            // With room for operators, the expression reads its own sign.
            Scanner::Sign if syntax.room != Room::None && index + 2 == spelling.len() => {}
            Scanner::Sign => {
                negated = cursor.exact("-").is_some();
                cursor = cursor.exact("-").or(cursor.exact("+")).unwrap_or(cursor);
            }
            _ => {
                let follower = match spelling.get(index + 1) {
                    Some(Scanner::Literal(literal)) => Some(&**literal),
                    _ => syntax.follower,
                };
                let parsed = ExpressionSyntax { follower, ..syntax }.parse(cursor, symbols)?;
                cursor = parsed.end;
                found = Some(parsed);
            }
        }
    }
    let mut parsed = found.ok_or(None)?;
    parsed.end = cursor;
    if negated {
        parsed.expression.negate();
    }
    Ok(deferred(parsed, usage))
}

fn deferred(parsed: Parsed<'_>, usage: LabelUsage) -> Read<'_> {
    let reference = Reference::Expression(parsed.expression, usage);
    Read {
        punctuation: parsed.punctuation,
        ..Read::plain(Value::Deferred(reference), parsed.end)
    }
}

/// What a spelling makes of a label, if it has one.
pub fn label_usage(spelling: &[Scanner]) -> Option<LabelUsage> {
    spelling.iter().find_map(|scanner| match scanner {
        Scanner::Label => Some(LabelUsage::Absolute),
        Scanner::RelativeLabel(lead) => Some(LabelUsage::Relative(*lead)),
        _ => None,
    })
}

/// Whether some operand reads a name as a register or as an integer, in range or not.
pub fn reads_as_value(vocabulary: &Vocabulary<'_>, name: &str) -> bool {
    let tables = vocabulary.tables;
    let mut modes = tables.operands.iter().flat_map(|it| it.modes.iter());
    let passage = Passage::new(&tables.dialect, name);
    modes.any(|mode| integer_in(vocabulary, mode, passage.start()).is_some())
}

/// If a mode reads all of a text as plain integers, the last of them, or 0 if it has none.
pub fn integer_in(vocabulary: &Vocabulary<'_>, mode: &Mode, start: Cursor<'_>) -> Option<i128> {
    mode.spellings.iter().find_map(|spelling| {
        let (mut cursor, mut value) = (start, 0);
        for piece in spelling.iter() {
            let Piece::Slot(variable) = piece else {
                cursor = cursor.piece(piece)?;
                continue;
            };
            let variable = &mode.variables[*variable];
            let token = match (variable.domain, variable.notation) {
                (Domain::Integer(_), Notation::Token(token)) => token,
                _ => return None,
            };
            // `true` and `false` are common labels, and are no registers.
            if vocabulary.tables.tokens[token].name == "boolean" {
                return None;
            }
            let scan = literal(cursor, vocabulary, token, Some("")).ok()?;
            if let Reading::Integer(term) = scan.reading {
                value = term.value;
            }
            cursor = scan.end;
        }
        cursor.rest().is_empty().then_some(value)
    })
}

impl From<Refusal> for Option<Obstacle> {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Different => None,
            Refusal::Unterminated => Some(Obstacle::Unterminated),
            Refusal::HugeNumber => Some(Obstacle::HugeNumber),
            Refusal::NotOctal => Some(Obstacle::NotOctal),
            Refusal::NotUtf8 => Some(Obstacle::NotUtf8),
        }
    }
}
