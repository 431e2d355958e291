//! Remembers how far a statement's possible syntaxes matched, and explains why none did.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{Notation, Operand, Piece, Tables, Text, Token, Variable};

use super::expression::BareOperators;
use super::obstacle::Obstacle;
use super::vocabulary::Head;
use crate::assembly::source::{Problem, did_you_mean, quoted};
use crate::assembly::statement::{NEEDS_PARENTHESES, SymbolId, Symbols};
use crate::assembly::syntax::{Cursor, outline, outline_spelling};

/// How many forms, spellings or expectations a message lists.
const MAX_LISTED: usize = 10;

/// Something that would have let a match go on.
#[derive(Clone, Copy)]
pub enum Expected<'t> {
    Piece(&'t Piece),
    /// A kind of operand, and what the statement calls it.
    Operand(&'t Operand, &'t Text),
    Value(&'t Variable),
    Described(&'static str),
    End,
}

/// The failures at the furthest position that any syntax reached.
#[derive(Default)]
pub struct Mismatch<'t> {
    position: usize,
    expected: Vec<Expected<'t>>,
    obstacle: Option<Obstacle>,
}

impl<'t> Mismatch<'t> {
    #[inline]
    pub fn restart(&mut self, position: usize) {
        self.position = position;
        self.expected.clear();
        self.obstacle = None;
    }

    #[inline]
    pub fn expect(&mut self, cursor: Cursor<'_>, expected: Expected<'t>) {
        if cursor.position > self.position {
            self.restart(cursor.position);
        }
        if cursor.position == self.position {
            self.expected.push(expected);
        }
    }

    /// Adds a reason to what was just expected at this cursor.
    pub fn blame(&mut self, cursor: Cursor<'_>, obstacle: Option<Obstacle>) {
        if cursor.position == self.position {
            self.obstacle = self.obstacle.or(obstacle);
        }
    }

    /// The error for a statement that fits none of the heads of its mnemonic.
    pub fn explain(
        &self,
        tables: &Tables,
        symbols: &Symbols<'_>,
        operators: BareOperators,
        text: Cursor<'_>,
        heads: &[Head<'_>],
    ) -> Problem {
        let word = text.at(self.position).word();
        let found = match word {
            "" => "the end of the line".into(),
            word => quoted(word),
        };
        let expected = distinct(self.expected.iter().filter_map(|it| describe(tables, *it)));
        let message = format!("expected {}, found {found}", alternatives(&expected));
        let mut problem = Problem::syntax(self.position, message);
        let name = |symbol: SymbolId| quoted(&symbols[symbol].name);
        match self.obstacle {
            Some(Obstacle::Unterminated) => problem.message = "this text is never closed".into(),
            Some(Obstacle::HugeNumber) => problem.message = format!("{found} is too large"),
            Some(Obstacle::TinyNumber) => problem.message = format!("{found} would round to zero"),
            Some(Obstacle::NotOctal) => {
                problem.message = format!("{found} has a number with the digit 8 or 9 in octal");
                let note = "a leading zero makes a number octal; drop it from a decimal one";
                problem.notes.push(note.into());
            }
            Some(Obstacle::NotUtf8) => {
                problem.message = "the escapes in this text give bytes that are not UTF-8".into();
            }
            Some(Obstacle::LongExpression) => {
                problem.message = "this expression is too long".into()
            }
            Some(Obstacle::LoneOperator) => {
                problem.message = "an operator in this expression lacks its operand".into();
            }
            Some(Obstacle::DeepNesting) => {
                problem.message = "this expression is nested too deeply".into();
            }
            Some(Obstacle::Unclosed) => problem.notes.push("a `(` lacks its `)`".into()),
            Some(Obstacle::NotALabel(symbol)) => problem.notes.push(format!(
                "{} reads as a register or a number, so it is not a label",
                name(symbol)
            )),
            Some(Obstacle::Reserved(symbol)) => {
                let note = format!("{} is a reserved word", name(symbol));
                problem.notes.push(note);
            }
            None if word.is_empty() => {}
            None if operators == BareOperators::None && starts_with_operator(word) => {
                problem.notes.push(NEEDS_PARENTHESES.into());
            }
            None => {
                let tokens = self.expected.iter().filter_map(|it| token_of(tables, *it));
                let keywords = tokens.flat_map(|token| token.keywords.iter());
                let mut keywords = keywords.map(|keyword| &*keyword.text).peekable();
                if keywords.peek().is_some() {
                    problem.name = String::from(&*tables.dialect.unknown_keyword);
                    problem.notes.extend(did_you_mean(word, keywords));
                }
            }
        }
        let operands = self.expected.iter().filter_map(|expected| match expected {
            Expected::Operand(operand, name) => Some(spellings(tables, operand, name)),
            _ => None,
        });
        let forms = distinct(heads.iter().map(|head| quoted(&head.usage(tables))));
        problem
            .with_notes(distinct(operands))
            .with_notes((!forms.is_empty()).then(|| format!("write {}", alternatives(&forms))))
    }
}

/// A negative number does not count.
fn starts_with_operator(word: &str) -> bool {
    let is_number = |rest: &str| rest.starts_with(|it: char| it.is_ascii_digit());
    word.starts_with(['+', '-', '*', '/', '%', '&', '^', '~', '<', '>'])
        && !word.strip_prefix('-').is_some_and(is_number)
}

fn token_of<'t>(tables: &'t Tables, expected: Expected<'_>) -> Option<&'t Token> {
    match expected {
        Expected::Value(&Variable {
            notation: Notation::Token(token),
            ..
        }) => Some(&tables.tokens[token]),
        _ => None,
    }
}

fn describe(tables: &Tables, expected: Expected<'_>) -> Option<String> {
    Some(match expected {
        Expected::Piece(Piece::Literal(literal)) => quoted(literal),
        Expected::Piece(Piece::Comma) if tables.dialect.blank_separates => "another operand".into(),
        Expected::Piece(Piece::Comma) => "`,`".into(),
        Expected::Piece(_) => "a blank".into(),
        Expected::Operand(_, name) => format!("the operand `{name}`"),
        Expected::Value(_) => return None,
        Expected::Described(description) => description.into(),
        Expected::End => "the end of the line".into(),
    })
}

/// A note on how an operand is written.
fn spellings(tables: &Tables, operand: &Operand, name: &str) -> String {
    let mut examples = Vec::new();
    for mode in operand.modes.iter() {
        let spelling = mode.full_spelling();
        let name_of = |slot: usize| match mode.variables[slot].notation {
            Notation::Token(token) => format!("{{{}}}", tables.tokens[token].name),
            Notation::Pool(pool) => outline_spelling(&tables.pools[pool].spelling),
        };
        if let [Piece::Slot(slot)] = *spelling
            && let Notation::Token(token) = mode.variables[slot].notation
        {
            let token = &tables.tokens[token];
            examples.extend(token.spellings.iter().map(|it| outline_spelling(it)));
            examples.extend(token.keywords.iter().map(|it| String::from(&*it.text)));
        } else {
            examples.push(outline(spelling, name_of));
        }
    }
    let examples = distinct(examples.iter().map(|example| quoted(example)));
    format!("`{name}` is {}", alternatives(&examples))
}

/// The first different items: one more than a message lists.
fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for item in items {
        if kept.len() <= MAX_LISTED && !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

fn alternatives(items: &[String]) -> String {
    match items {
        [] => "something else".into(),
        [only] => only.clone(),
        [first @ .., _] if items.len() > MAX_LISTED => format!("{}, ...", first.join(", ")),
        [first @ .., last] => format!("{} or {last}", first.join(", ")),
    }
}
