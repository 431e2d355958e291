//! Finds every way in which text matches the operands of a row, an alias or a data directive.

use alloc::vec::Vec;
use core::ops::Range;

use vmgen_tables::{Mode, Piece, Tables};

use super::argument::{ArgumentSyntax, Outcome, ParsedArgument};
use super::expression::BareOperators;
use super::matches::{Binding, Choice, Match, PartialMatch, Sign, Signature};
use super::mismatch::{Expected, Mismatch};
use crate::assembly::statement::{Purpose, Symbols};
use crate::assembly::syntax::{Cursor, Tokens};

/// These bound the search where many operands each have several modes that read the same text.
const MAX_ATTEMPTS: usize = 100_000;
pub const MAX_MATCHES: usize = 256;

/// A backtracking search, which tries each spelling of each mode of each operand.
pub struct Matcher<'t> {
    pub tables: &'t Tables,
    tokens: &'t Tokens<'t>,
    pub operators: BareOperators,
    pub symbols: Symbols<'t>,
    pub mismatch: Mismatch<'t>,
    /// The best matches since this list was last emptied.
    pub matches: Vec<Match<'t>>,
    partial: PartialMatch,
    attempts: usize,
    /// The positions in this statement at which some syntax has a `(` of its own.
    parentheses: Vec<usize>,
}

/// An operand that is being matched in one of its modes.
#[derive(Clone, Copy)]
struct Attempt<'t> {
    slot: usize,
    /// What a failure at its start expects.
    expected: Expected<'t>,
    mode: &'t Mode,
    /// The syntax after the operand.
    later: &'t [Piece],
    may_continue: bool,
    takes_bytes: bool,
    sign: Sign,
}

impl<'t> Matcher<'t> {
    pub fn new(tokens: &'t Tokens<'t>) -> Self {
        let tables = tokens.tables;
        let blanks_separate = tables.dialect.blank_separates || tables.index.has_bare_blank;
        Self {
            tables,
            tokens,
            operators: if blanks_separate {
                BareOperators::None
            } else {
                BareOperators::Unclaimed
            },
            symbols: Symbols::new(tokens),
            mismatch: Mismatch::default(),
            matches: Vec::new(),
            partial: PartialMatch::default(),
            attempts: 0,
            parentheses: Vec::new(),
        }
    }

    /// Forgets the failures of the statement before.
    pub fn restart(&mut self, position: usize) {
        self.mismatch.restart(position);
        self.parentheses.clear();
    }

    /// Where a match has expressions that start with a `(` which another syntax took as its own.
    pub fn contested_groups(&self, found: &Match<'t>) -> impl Iterator<Item = Range<usize>> {
        let groups = found.groups.iter().cloned();
        groups.filter(|group| self.parentheses.contains(&group.start))
    }

    /// Adds a signature's matches to `matches`, and its failures to `mismatch`.
    pub fn search(&mut self, signature: &Signature<'t>, start: Cursor<'_>) {
        self.attempts = 0;
        self.syntax(signature, signature.syntax, start.skip_blanks());
    }

    fn syntax(
        &mut self,
        signature: &Signature<'t>,
        mut pieces: &'t [Piece],
        mut cursor: Cursor<'_>,
    ) {
        let mut sign = Sign::AsWritten;
        while let Some((piece, later)) = pieces.split_first() {
            if let Piece::Slot(slot) = *piece {
                return self.operand(signature, slot, later, cursor, sign);
            }
            let Some(next) = self.piece(piece, cursor, sign) else {
                return self
                    .mismatch
                    .expect(cursor.skip_blanks(), Expected::Piece(piece));
            };
            (pieces, (cursor, sign)) = (later, next);
        }
        if sign != Sign::AsWritten {
            self.expect_plus(cursor, sign);
        } else if let Some(end) = cursor.statement_end() {
            self.accept(signature, end);
        } else if signature.may_continue && cursor.separator().is_some() {
            self.accept(signature, cursor.skip_blanks());
        } else {
            self.mismatch.expect(cursor.skip_blanks(), Expected::End);
        }
    }

    fn operand(
        &mut self,
        signature: &Signature<'t>,
        slot: usize,
        later: &'t [Piece],
        start: Cursor<'_>,
        sign: Sign,
    ) {
        let kind = signature.operands[slot];
        let required = signature.required_modes.get(slot).copied().flatten();
        let operand = &self.tables.operands[kind];
        let name = signature.purpose.operand_names().get(slot);
        let expected = Expected::Operand(operand, name.unwrap_or(&operand.name));
        let binding_count = self.partial.bindings.len();
        for (index, mode) in operand.modes.iter().enumerate() {
            if required.is_some_and(|required| required != index) {
                continue;
            }
            let attempt = Attempt {
                slot,
                expected,
                mode,
                later,
                may_continue: signature.may_continue,
                takes_bytes: matches!(signature.purpose, Purpose::Data),
                sign,
            };
            for spelling in mode.spellings.iter() {
                self.attempts += 1;
                if self.attempts > MAX_ATTEMPTS {
                    return;
                }
                if let Some(end) = self.spelling(attempt, spelling, start) {
                    self.partial.choices.push(Choice {
                        slot,
                        mode: index,
                        span: start.position..end.position,
                        sign,
                    });
                    self.syntax(signature, later, end);
                    self.partial.choices.pop();
                }
                self.partial.bindings.truncate(binding_count);
            }
        }
    }

    fn spelling<'a>(
        &mut self,
        attempt: Attempt<'t>,
        spelling: &'t [Piece],
        start: Cursor<'a>,
    ) -> Option<Cursor<'a>> {
        let mut cursor = start;
        let mut sign = attempt.sign;
        for (index, piece) in spelling.iter().enumerate() {
            let Piece::Slot(variable) = *piece else {
                let Some(next) = self.piece(piece, cursor, sign) else {
                    let expected = match index {
                        0 => attempt.expected,
                        _ => Expected::Piece(piece),
                    };
                    self.mismatch.expect(cursor.skip_blanks(), expected);
                    return None;
                };
                (cursor, sign) = next;
                continue;
            };
            let later = spelling[index + 1..].iter().chain(attempt.later);
            let syntax = ArgumentSyntax {
                tokens: self.tokens,
                variable: &attempt.mode.variables[variable],
                follower: follower(later).or(attempt.may_continue.then_some(",")),
                operators: self.operators,
                is_subtracted: sign != Sign::AsWritten,
                takes_bytes: attempt.takes_bytes,
            };
            if syntax.is_subtracted && !syntax.variable.is_displacement() {
                self.expect_plus(cursor, sign);
                return None;
            }
            let read = match self.read(syntax, cursor) {
                Ok(read) => read,
                Err(obstacle) => {
                    // Half a word, such as the `r` of `result`, is no progress.
                    let place = if cursor.at_boundary() { cursor } else { start };
                    self.mismatch.expect(place, attempt.expected);
                    self.mismatch
                        .expect(place, Expected::Value(syntax.variable));
                    self.mismatch.blame(place, obstacle);
                    return None;
                }
            };
            // A minus that starts an operand counts as an operator, as it does in the expression `-x`.
            let is_prefix = sign == Sign::Minus(start.position);
            self.partial.bindings.push(Binding {
                slot: attempt.slot,
                variable,
                argument: read.argument,
                span: cursor.position..read.end.position,
                punctuation: read.punctuation + usize::from(is_prefix),
                is_word: read.is_word,
                is_subtracted: syntax.is_subtracted,
            });
            (cursor, sign) = (read.end, Sign::AsWritten);
        }
        self.expect_plus(cursor, sign);
        (sign == Sign::AsWritten).then_some(cursor)
    }

    /// Skips a piece that is no slot. A `-` may stand for a `+`, if no delimiter follows it.
    #[inline]
    fn piece<'a>(
        &mut self,
        piece: &Piece,
        cursor: Cursor<'a>,
        sign: Sign,
    ) -> Option<(Cursor<'a>, Sign)> {
        if sign != Sign::AsWritten && piece.is_delimiter() {
            return None;
        }
        let here = cursor.skip_blanks();
        match cursor.piece(piece) {
            Some(next) => {
                if piece.is("(") && !self.parentheses.contains(&here.position) {
                    self.parentheses.push(here.position);
                }
                Some((next, sign))
            }
            None if piece.is("+") && !here.at_comment() => {
                Some((here.exact("-")?.skip_blanks(), Sign::Minus(here.position)))
            }
            None => None,
        }
    }

    /// Notes that no displacement follows a `-`, so that it cannot stand for a `+`.
    fn expect_plus(&mut self, text: Cursor<'_>, sign: Sign) {
        if let Sign::Minus(position) = sign {
            let expected = Expected::Described("`+`");
            self.mismatch.expect(text.at(position), expected);
        }
    }

    /// Reads a value. Before a `+`, it leaves a `-` that an expression would take in `[$1 - 8]`.
    #[inline]
    fn read<'a>(&mut self, syntax: ArgumentSyntax<'t>, start: Cursor<'a>) -> Outcome<'a> {
        let is_before =
            |read: &ParsedArgument<'a>, sign| read.end.skip_blanks().exact(sign).is_some();
        let outcome = syntax.parse(start, &mut self.symbols);
        if syntax.follower != Some("+")
            || matches!(&outcome, Ok(read) if is_before(read, "+") || is_before(read, "-"))
        {
            return outcome;
        }
        let follower = Some("-");
        match (ArgumentSyntax { follower, ..syntax }).parse(start, &mut self.symbols) {
            // The minus still counts as an operator, so a mode that reads `[x - 8]` whole wins.
            Ok(read) if is_before(&read, "-") => Ok(ParsedArgument {
                punctuation: read.punctuation + 1,
                ..read
            }),
            _ => outcome,
        }
    }

    fn accept(&mut self, signature: &Signature<'t>, end: Cursor<'_>) {
        let found = self.partial.complete(self.tables, signature, end);
        match self
            .matches
            .first()
            .map(|best| found.rank().cmp(&best.rank()))
        {
            Some(order) if order.is_lt() => self.matches.clear(),
            Some(order) if order.is_gt() || self.matches.len() >= MAX_MATCHES => return,
            _ => {}
        }
        self.matches.push(found);
    }
}

/// The literal that ends a value: one that touches it, or punctuation after blanks.
fn follower<'t>(mut pieces: impl Iterator<Item = &'t Piece>) -> Option<&'t str> {
    match pieces.next()? {
        Piece::Literal(literal) => Some(literal),
        Piece::Comma => Some(","),
        Piece::Slot(_) => Some(""),
        Piece::Blank => match pieces.next()? {
            Piece::Literal(literal) if !literal.starts_with(char::is_alphanumeric) => Some(literal),
            _ => None,
        },
    }
}
