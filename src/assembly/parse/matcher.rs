//! Finds every way in which text matches the operands of a form.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use vmgen_tables::{Domain, Mode, Piece, Tables};

use super::cursor::Cursor;
use super::expression::Room;
use super::mismatch::{Expected, Mismatch};
use super::token::{Outcome, Read, Site, Value};
use super::vocabulary::Vocabulary;
use crate::assembly::binary::Atom;
use crate::assembly::link::{Form, Purpose, Symbols};

/// These bound the search where many operands each have several modes that read the same text.
const MAX_ATTEMPTS: usize = 100_000;
pub const MAX_MATCHES: usize = 256;

/// The syntax that follows a mnemonic, an alias or a data directive.
#[derive(Clone, Copy)]
pub struct Shape<'t> {
    pub purpose: Purpose<'t>,
    pub operands: &'t [usize],
    pub syntax: &'t [Piece],
    /// The modes that the mnemonic's suffix chooses.
    pub required_modes: &'t [Option<usize>],
    /// Whether a separator and more operands may follow.
    pub may_continue: bool,
}

pub struct Match<'t> {
    pub form: Box<Form<'t>>,
    /// For an alias, the text of each operand.
    pub written: Vec<String>,
    pub end: usize,
    punctuation: usize,
    /// How often a `-` stands for a `+` of the syntax.
    subtractions: usize,
    /// Where the values lie that are expressions, and start with a parenthesis.
    groups: Vec<Range<usize>>,
    /// Where the bare words lie.
    pub words: Vec<Range<usize>>,
}

impl Match<'_> {
    /// The lowest wins. Where `(a)` or `a + b` is a machine's own syntax, it is no expression.
    fn rank(&self) -> (Reverse<usize>, usize, usize) {
        (Reverse(self.end), self.punctuation, self.subtractions)
    }
}

pub struct Matcher<'t> {
    tables: &'t Tables,
    vocabulary: &'t Vocabulary<'t>,
    pub room: Room,
    pub symbols: Symbols<'t>,
    pub mismatch: Mismatch<'t>,
    /// The best matches since this list was last emptied.
    pub matches: Vec<Match<'t>>,
    choices: Vec<Choice>,
    bindings: Vec<Binding>,
    attempts: usize,
    /// The positions in this statement at which some syntax has a `(` of its own.
    parentheses: Vec<usize>,
}

/// Whether the next value is subtracted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    AsWritten,
    /// The source has a `-` at this position, where the syntax has a `+`.
    Minus(usize),
}

/// The mode of an operand, on the way to a match.
struct Choice {
    slot: usize,
    mode: usize,
    span: Range<usize>,
    sign: Sign,
}

/// The value of a variable, on the way to a match.
struct Binding {
    slot: usize,
    variable: usize,
    value: Value,
    span: Range<usize>,
    punctuation: usize,
    is_word: bool,
    is_subtracted: bool,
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
    pub fn new(vocabulary: &'t Vocabulary<'t>) -> Self {
        let tables = vocabulary.tables;
        let row_syntaxes = tables.rows.iter().map(|row| &row.syntax);
        let alias_syntaxes = tables.aliases.iter().map(|alias| &alias.syntax);
        let mut triples = row_syntaxes
            .chain(alias_syntaxes)
            .flat_map(|it| it.windows(3));
        let blanks_separate = tables.dialect.blank_separates
            || triples.any(|it| matches!(it, [Piece::Slot(_), Piece::Blank, Piece::Slot(_)]));
        Self {
            tables,
            vocabulary,
            room: if blanks_separate {
                Room::None
            } else {
                Room::Spare
            },
            symbols: Symbols::new(vocabulary),
            mismatch: Mismatch::default(),
            matches: Vec::new(),
            choices: Vec::new(),
            bindings: Vec::new(),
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

    /// Adds a shape's matches to `matches`, and its failures to `mismatch`.
    pub fn search(&mut self, shape: &Shape<'t>, start: Cursor<'_>) {
        self.attempts = 0;
        self.syntax(shape, shape.syntax, start.skip_blanks());
    }

    fn syntax(&mut self, shape: &Shape<'t>, mut pieces: &'t [Piece], mut cursor: Cursor<'_>) {
        let mut sign = Sign::AsWritten;
        while let Some((piece, later)) = pieces.split_first() {
            if let Piece::Slot(slot) = *piece {
                return self.operand(shape, slot, later, cursor, sign);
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
            self.accept(shape, end);
        } else if shape.may_continue && cursor.separator().is_some() {
            self.accept(shape, cursor.skip_blanks());
        } else {
            self.mismatch.expect(cursor.skip_blanks(), Expected::End);
        }
    }

    fn operand(
        &mut self,
        shape: &Shape<'t>,
        slot: usize,
        later: &'t [Piece],
        start: Cursor<'_>,
        sign: Sign,
    ) {
        let kind = shape.operands[slot];
        let required = shape.required_modes.get(slot).copied().flatten();
        let operand = &self.tables.operands[kind];
        let name = shape.purpose.operand_names().get(slot);
        let expected = Expected::Operand(operand, name.unwrap_or(&operand.name));
        let binding_count = self.bindings.len();
        for (index, mode) in operand.modes.iter().enumerate() {
            if required.is_some_and(|required| required != index) {
                continue;
            }
            let attempt = Attempt {
                slot,
                expected,
                mode,
                later,
                may_continue: shape.may_continue,
                takes_bytes: matches!(shape.purpose, Purpose::Data),
                sign,
            };
            for spelling in mode.spellings.iter() {
                self.attempts += 1;
                if self.attempts > MAX_ATTEMPTS {
                    return;
                }
                if let Some(end) = self.spelling(attempt, spelling, start) {
                    self.choices.push(Choice {
                        slot,
                        mode: index,
                        span: start.position..end.position,
                        sign,
                    });
                    self.syntax(shape, later, end);
                    self.choices.pop();
                }
                self.bindings.truncate(binding_count);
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
            let site = Site {
                vocabulary: self.vocabulary,
                variable: &attempt.mode.variables[variable],
                follower: follower(later).or(attempt.may_continue.then_some(",")),
                room: self.room,
                is_subtracted: sign != Sign::AsWritten,
                takes_bytes: attempt.takes_bytes,
            };
            if site.is_subtracted && !site.variable.is_displacement() {
                self.expect_plus(cursor, sign);
                return None;
            }
            let read = match self.read(site, cursor) {
                Ok(read) => read,
                Err(obstacle) => {
                    // Half a word, such as the `r` of `result`, is no progress.
                    let place = if cursor.at_boundary() { cursor } else { start };
                    self.mismatch.expect(place, attempt.expected);
                    self.mismatch.expect(place, Expected::Value(site.variable));
                    self.mismatch.blame(place, obstacle);
                    return None;
                }
            };
            // A minus that starts an operand counts like the one of the expression `-x`.
            let is_prefix = sign == Sign::Minus(start.position);
            self.bindings.push(Binding {
                slot: attempt.slot,
                variable,
                value: read.value,
                span: cursor.position..read.end.position,
                punctuation: read.punctuation + usize::from(is_prefix),
                is_word: read.is_word,
                is_subtracted: site.is_subtracted,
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
    fn read<'a>(&mut self, site: Site<'t>, start: Cursor<'a>) -> Outcome<'a> {
        let is_before = |read: &Read<'a>, sign| read.end.skip_blanks().exact(sign).is_some();
        let outcome = site.read(start, &mut self.symbols);
        if site.follower != Some("+")
            || matches!(&outcome, Ok(read) if is_before(read, "+") || is_before(read, "-"))
        {
            return outcome;
        }
        let follower = Some("-");
        match (Site { follower, ..site }).read(start, &mut self.symbols) {
            // A mode that takes the whole as one expression must not lose by this.
            Ok(read) if is_before(&read, "-") => Ok(Read {
                punctuation: read.punctuation + 1,
                ..read
            }),
            _ => outcome,
        }
    }

    fn accept(&mut self, shape: &Shape<'t>, end: Cursor<'_>) {
        let mut found = Match {
            form: self.form(shape, end.position),
            written: Vec::new(),
            end: end.position,
            punctuation: self.bindings.iter().map(|it| it.punctuation).sum(),
            subtractions: self.bindings.iter().filter(|it| it.is_subtracted).count(),
            groups: self
                .spans(|it| it.punctuation > 0 && end.at(it.span.start).peek() == Some('(')),
            words: self.spans(|it| it.is_word),
        };
        if let Purpose::Alias(_) = shape.purpose {
            let slots = 0..shape.operands.len();
            found.written = slots.map(|slot| self.written(slot, end)).collect();
        }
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

    fn spans(&self, is_wanted: impl Fn(&Binding) -> bool) -> Vec<Range<usize>> {
        let wanted = self.bindings.iter().filter(|it| is_wanted(it));
        wanted.map(|binding| binding.span.clone()).collect()
    }

    /// Puts the values in the tables' order. A variable that the spelling leaves out is zero.
    fn form(&self, shape: &Shape<'t>, end: usize) -> Box<Form<'t>> {
        let mut form = Box::new(Form::new(shape.purpose, shape.operands));
        for (slot, &kind) in shape.operands.iter().enumerate() {
            let choice = self.choices.iter().find(|choice| choice.slot == slot);
            let required = || shape.required_modes.get(slot).copied().flatten();
            let mode = choice.map(|it| it.mode).or_else(required).unwrap_or(0);
            let position = choice.map_or(end, |choice| choice.span.start);
            form.modes.push(mode);
            let variables = &self.tables.operands[kind].modes[mode].variables;
            for (index, variable) in variables.iter().enumerate() {
                let mut bindings = self.bindings.iter();
                let binding = bindings.find(|it| it.slot == slot && it.variable == index);
                let atom = match (binding.map(|binding| &binding.value), &variable.domain) {
                    (Some(Value::Known(atom)), _) => atom.clone(),
                    (Some(Value::Deferred(reference)), domain) => {
                        form.defer(reference.clone(), domain);
                        Atom::Number(0)
                    }
                    (Some(&Value::Definition(symbol)), _) => {
                        form.definitions.push((symbol, position));
                        continue;
                    }
                    (None, Domain::Definition) => continue,
                    (None, Domain::Text) => Atom::Text(String::new()),
                    (None, _) => Atom::Number(0),
                };
                form.atoms.push(atom);
                form.positions.push(position);
            }
        }
        form
    }

    /// An operand's text, without the characters that its words drop.
    fn written(&self, slot: usize, text: Cursor<'_>) -> String {
        let mut written = String::new();
        let Some(choice) = self.choices.iter().find(|choice| choice.slot == slot) else {
            return written;
        };
        if choice.sign != Sign::AsWritten {
            written.push('-');
        }
        let mut copied = text.at(choice.span.start);
        for binding in self.bindings.iter().filter(|it| it.slot == slot) {
            if let (Value::Known(Atom::Text(word)), true) = (&binding.value, binding.is_word) {
                written.push_str(copied.up_to(text.at(binding.span.start)));
                written.push_str(word);
                copied = text.at(binding.span.end);
            }
        }
        written.push_str(copied.up_to(text.at(choice.span.end)).trim_end());
        written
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
