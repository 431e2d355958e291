//! Reads what the source gives for one of an operand's variables: a literal or an expression.

use alloc::string::ToString;

use vmgen_tables::{Domain, Notation, Scanner, Token, Variable};

use super::expression::{BareOperators, ExpressionSyntax, PLAIN_NUMBERS, ParsedExpression};
use super::obstacle::Obstacle;
use crate::assembly::encoding::Atom;
use crate::assembly::statement::{LabelUsage, Reference, SymbolId, Symbols, Value, slot_size};
use crate::assembly::syntax::{Cursor, Reading, Scan, Tokens, scan_text};

/// What the source gives for a variable.
#[derive(Clone)]
pub enum Argument {
    Known(Atom),
    Deferred(Reference),
    /// The name of a label that the instruction defines.
    Definition(SymbolId),
}

/// An argument that has been read.
pub struct ParsedArgument<'a> {
    pub argument: Argument,
    pub end: Cursor<'a>,
    /// How many operators and parentheses were taken to be part of an expression.
    pub punctuation: usize,
    /// Whether the value is a bare word, which an alias passes on in place of what was written.
    pub is_word: bool,
}

impl<'a> ParsedArgument<'a> {
    fn plain(argument: Argument, end: Cursor<'a>) -> Self {
        Self {
            argument,
            end,
            punctuation: 0,
            is_word: false,
        }
    }
}

pub type Outcome<'a> = Result<ParsedArgument<'a>, Option<Obstacle>>;

/// How a variable may be written at one point of a statement.
#[derive(Clone, Copy)]
pub struct ArgumentSyntax<'t> {
    pub tokens: &'t Tokens<'t>,
    pub variable: &'t Variable,
    /// The literal that follows. It is empty if another value follows at once.
    pub follower: Option<&'t str>,
    pub operators: BareOperators,
    /// Whether the source has a `-` where the syntax has a `+` before the variable.
    pub is_subtracted: bool,
    /// Whether a string may hold any bytes, as data may.
    pub takes_bytes: bool,
}

impl ArgumentSyntax<'_> {
    pub fn parse<'a>(self, start: Cursor<'a>, symbols: &mut Symbols<'_>) -> Outcome<'a> {
        let tables = self.tokens.tables;
        let index = match self.variable.notation {
            Notation::Token(index) => index,
            Notation::Pool(pool) => {
                let scan = scan_text(start, &tables.pools[pool].spelling, self.follower)?;
                let is_word = matches!(scan.reading, Reading::Word);
                let item = scan.text.into();
                let reference = Reference::PoolItem { pool, item };
                let parsed = ParsedArgument::plain(Argument::Deferred(reference), scan.end);
                return Ok(ParsedArgument { is_word, ..parsed });
            }
        };
        let token = &tables.tokens[index];
        let literal = self.tokens.literal(start, index, self.follower);
        let literal = literal
            .map_err(Into::into)
            .and_then(|scan| self.convert(scan, symbols));
        if !matches!(self.variable.domain, Domain::Integer(_)) {
            return literal;
        }
        let syntax = ExpressionSyntax {
            numbers: &token.spellings,
            operators: self.operators,
            follower: self.follower,
            is_subtracted: self.is_subtracted,
        };
        match &literal {
            Ok(parsed) if syntax.operator(parsed.end, self.operators).is_none() => literal,
            Err(Some(_)) => literal,
            _ => match expression(start, token, syntax, symbols) {
                // What follows the number may be the statement's own syntax, unless it is endless.
                Err(obstacle @ Some(Obstacle::LongExpression | Obstacle::DeepNesting)) => {
                    Err(obstacle)
                }
                Err(obstacle) => literal.or(Err(obstacle)),
                parsed => parsed,
            },
        }
    }

    fn convert<'a>(self, scan: Scan<'a>, symbols: &mut Symbols<'_>) -> Outcome<'a> {
        let is_word = matches!(scan.reading, Reading::Word);
        let value = match (self.variable.domain, scan.reading) {
            (Domain::Integer(_), Reading::Integer { number, .. }) if self.is_subtracted => {
                Argument::Known(Atom::Number(-number))
            }
            (
                Domain::Integer(domain),
                Reading::Integer {
                    number,
                    is_bit_pattern,
                },
            ) => {
                let value = Value::literal(number, is_bit_pattern);
                Argument::Known(Atom::Number(value.in_domain(domain)))
            }
            (domain @ (Domain::Float32 | Domain::Float64), Reading::Integer { number, .. }) => {
                float(domain, &number.to_string(), false)?
            }
            (domain @ (Domain::Float32 | Domain::Float64), Reading::Real { negated }) => {
                float(domain, &scan.text, negated)?
            }
            (Domain::Text, Reading::Bytes(bytes)) if self.takes_bytes => {
                Argument::Known(Atom::Bytes(bytes))
            }
            (_, Reading::Bytes(_)) => return Err(Some(Obstacle::NotUtf8)),
            (Domain::Text, _) => Argument::Known(Atom::Text(scan.text.into_owned())),
            (Domain::Definition, _) => Argument::Definition(symbols.intern(&scan.text)),
            _ => return Err(None),
        };
        Ok(ParsedArgument {
            is_word,
            ..ParsedArgument::plain(value, scan.end)
        })
    }
}

fn float(domain: Domain, text: &str, negated: bool) -> Result<Argument, Option<Obstacle>> {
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
    Ok(Argument::Known(Atom::Number(bits.into())))
}

/// Reads an expression where a token has a label, or failing that in place of a plain number.
fn expression<'a>(
    start: Cursor<'a>,
    token: &Token,
    mut syntax: ExpressionSyntax<'_>,
    symbols: &mut Symbols<'_>,
) -> Outcome<'a> {
    let token_usage = token.spellings.iter().find_map(|it| LabelUsage::of(it));
    let has_only_labels = token
        .spellings
        .iter()
        .all(|it| LabelUsage::of(it).is_some());
    let mut obstacle = None;
    for spelling in token.spellings.iter() {
        if let Some(mut usage) = LabelUsage::of(spelling) {
            if let (LabelUsage::Relative(lead), true) = (usage, has_only_labels) {
                usage = LabelUsage::RequiredRelative(lead);
                syntax.numbers = PLAIN_NUMBERS;
            }
            match spelled_expression(start, spelling, usage, syntax, symbols) {
                Err(found) => obstacle = obstacle.or(found),
                parsed => return parsed,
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
            return Ok(deferred(syntax.parse(inside, symbols)?, usage, 1));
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
            // Where bare operators are allowed, the expression reads its own sign.
            Scanner::Sign
                if syntax.operators != BareOperators::None && index + 2 == spelling.len() => {}
            Scanner::Slots(_) => {}
            Scanner::Sign => {
                negated = cursor.exact("-").is_some();
                cursor = cursor.exact("-").or(cursor.exact("+")).unwrap_or(cursor);
            }
            _ => {
                let mut later = spelling[index + 1..].iter();
                let follower = match later.find(|it| !matches!(it, Scanner::Slots(_))) {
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
    Ok(deferred(parsed, usage, slot_size(spelling)))
}

fn deferred(parsed: ParsedExpression<'_>, usage: LabelUsage, slot: u8) -> ParsedArgument<'_> {
    let reference = Reference::Expression(parsed.expression, usage, slot);
    ParsedArgument {
        punctuation: parsed.punctuation,
        ..ParsedArgument::plain(Argument::Deferred(reference), parsed.end)
    }
}
