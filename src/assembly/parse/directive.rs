//! Parses a machine's directives, and those that every machine has.

use alloc::string::String;
use alloc::vec::Vec;
use core::slice;

use vmgen_tables::{Action, BuiltIn, Piece, Scanner, Spelling, Tables};

use super::expression::{BareOperators, ExpressionSyntax, PLAIN_NUMBERS};
use super::matcher::Matcher;
use super::matches::Signature;
use super::mismatch::Expected;
use crate::assembly::limits::Limit;
use crate::assembly::source::Problem;
use crate::assembly::statement::{
    Candidate, Candidates, Declaration, Expression, LabelUsage, Placement, Purpose, Statement,
    SymbolId, explain_ranges,
};
use crate::assembly::syntax::{Cursor, is_blank, quotation, scan_text};

/// Decimal, hexadecimal, and the spellings of each token that may hold an expression.
pub fn number_spellings(tables: &Tables) -> Vec<Spelling> {
    let mut spellings = PLAIN_NUMBERS.to_vec();
    for token in tables.tokens.iter() {
        let is_plain = |spelling: &Spelling| {
            let mut scanners = spelling.iter().filter(|it| **it != Scanner::Sign);
            token.keywords.is_empty() && matches!(scanners.next(), Some(Scanner::Radix(_)))
        };
        let mut own = token.spellings.iter();
        if own.any(|spelling| is_plain(spelling) || LabelUsage::of(spelling).is_some()) {
            spellings.extend(token.spellings.iter().cloned());
        }
    }
    spellings
}

/// A statement, and the cursor at the comment or the line end after it.
pub type Parsed<'t, 'a> = (Statement<'t>, Cursor<'a>);

/// Parses what follows the name of a directive.
///
/// A method that gives `None` has told the matcher's [`mismatch`](Matcher::mismatch) what it expected.
pub struct DirectiveParser<'p, 't> {
    pub matcher: &'p mut Matcher<'t>,
    /// How numbers are written in expressions.
    pub numbers: &'p [Spelling],
}

impl<'t> DirectiveParser<'_, 't> {
    /// A directive of the machine's own.
    pub fn own<'a>(
        &mut self,
        action: &'t Action,
        start: Cursor<'a>,
    ) -> Result<Option<Parsed<'t, 'a>>, Problem> {
        let parsed = match action {
            Action::CodeSection => Some((Statement::CodeSection, start)),
            Action::DataSection => Some((Statement::DataSection, start)),
            Action::Start { forgiving } => self.name(start).map(|(label, end)| {
                let statement = Statement::Start {
                    label,
                    forgiving: *forgiving,
                    position: start.position,
                };
                (statement, end)
            }),
            Action::Title(spelling) => self
                .spelled(start, spelling, "a title")
                .map(|(title, end)| (Statement::Title(title), end)),
            Action::Data {
                operands,
                syntax,
                repeats,
            } => self.data(operands, syntax, *repeats, start)?,
            Action::Section(name) => {
                let section = Placement::Section {
                    name: String::from(&**name),
                    kind: None,
                    is_pushed: false,
                };
                Some((section.into(), start))
            }
            Action::Ignore => Some((Statement::Nothing, start.skip_operands())),
            Action::BuiltIn(built_in) => return Ok(self.built_in(*built_in, start)),
        };
        Ok(parsed.and_then(|parsed| self.ended(parsed)))
    }

    fn data<'a>(
        &mut self,
        operands: &'t [usize],
        syntax: &'t [Piece],
        repeats: bool,
        mut cursor: Cursor<'a>,
    ) -> Result<Option<Parsed<'t, 'a>>, Problem> {
        let mut signature = Signature {
            purpose: Purpose::Data,
            operands,
            syntax,
            required_modes: &[],
            may_continue: repeats,
        };
        let mut items = Vec::new();
        let mut footprint = 0;
        loop {
            self.matcher.search(&signature, cursor);
            let Some(end) = self.matcher.matches.first().map(|it| cursor.at(it.end)) else {
                return Ok(None);
            };
            let item = self.take_item(cursor.position)?;
            footprint += item.footprint();
            let size = Limit::Footprint.check(footprint + self.matcher.symbols.footprint());
            size.map_err(|limit| Problem::too_large(cursor.position, limit))?;
            items.push(item);
            let (Some(next), Some(last)) = (end.separator(), operands.last()) else {
                return Ok(Some((Statement::Data(items), end)));
            };
            if !repeats || next.position == cursor.position {
                return Ok(Some((Statement::Data(items), end)));
            }
            signature.operands = slice::from_ref(last);
            signature.syntax = &[Piece::Slot(0)];
            cursor = next;
        }
    }

    /// Turns the matcher's matches into the encodings of one item of data.
    fn take_item(&mut self, position: usize) -> Result<Candidates<'t>, Problem> {
        let tables = self.matcher.tables;
        let matches = self.matcher.matches.drain(..);
        let list = matches
            .map(|found| Candidate::of(tables, found.chunk))
            .collect();
        let item = Candidates::shortlist(tables, list, Vec::new(), position);
        if item.is_empty() {
            return Err(explain_ranges(
                self.matcher.symbols.tokens,
                &item.misfits,
                position,
            ));
        }
        Ok(item)
    }

    pub fn built_in<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Option<Parsed<'t, 'a>> {
        // Without the blank, `.entry-point` may be a statement of the machine's own.
        if built_in.action().is_none() || built_in == BuiltIn::Constant {
            let blank = start.previous().filter(|&it| is_blank(it));
            self.require(blank, start, "a blank and an operand")?;
        }
        let position = start.position;
        let parsed = match built_in {
            BuiltIn::Instruction => {
                let (bytes, end) = self.bytes(start)?;
                (Statement::RawInstruction(bytes), end)
            }
            BuiltIn::DataBytes => {
                let (bytes, end) = self.bytes(start)?;
                (Statement::RawData(bytes), end)
            }
            BuiltIn::Framing => {
                let (bytes, end) = self.bytes(start)?;
                (Statement::Framing(bytes), end)
            }
            BuiltIn::Entry => {
                let (address, end) = self.expression(start)?;
                (Statement::Entry { address, position }, end)
            }
            BuiltIn::Constant | BuiltIn::Variable => {
                let (name, next) = self.word(start)?;
                self.definition(built_in, name, position, skip_optional_comma(next))?
            }
            BuiltIn::PoolItem | BuiltIn::PoolText => self.pool_item(built_in, start)?,
            BuiltIn::Title => {
                let (title, end) = self.quoted_text(start)?;
                (Statement::Title(title), end)
            }
            _ => self.general(built_in, start)?,
        };
        self.ended(parsed)
    }

    /// The value of a constant or a variable. Setting the current address chooses an origin.
    pub fn definition<'a>(
        &mut self,
        built_in: BuiltIn,
        name: &str,
        position: usize,
        value: Cursor<'a>,
    ) -> Option<Parsed<'t, 'a>> {
        let is_infix = value.at(position).up_to(value).contains('=');
        if is_infix && (name == "." || name == value.dialect().current_address) {
            let (address, end) = self.expression(value)?;
            return Some((Placement::Origin(address).into(), end));
        }
        let symbols = &mut self.matcher.symbols;
        let name = match built_in {
            BuiltIn::Variable => symbols.intern(name),
            _ => symbols.new_constant(name),
        };
        symbols[name].has_broken_definition = true;
        let (value, end) = self.expression(value)?;
        let statement = match built_in {
            BuiltIn::Variable => Declaration::Variable { name, value }.into(),
            _ => Statement::Constant {
                name,
                value,
                position,
            },
        };
        Some((statement, end))
    }

    fn pool_item<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Option<Parsed<'t, 'a>> {
        let pools = &*self.matcher.tables.pools;
        let named = pools.iter().enumerate().filter_map(|(index, pool)| {
            let end = start.exact(&pool.name).filter(|end| end.at_boundary())?;
            Some((index, skip_optional_comma(end)))
        });
        let longest = named.max_by_key(|(_, next)| next.position);
        let (pool, next) = self.require(longest, start, "the name of a pool")?;
        let (item, end) = match built_in {
            BuiltIn::PoolText => self.quoted_text(next)?,
            _ => self.spelled(next, &pools[pool].spelling, "an item of the pool")?,
        };
        let statement = Statement::PoolItem {
            pool,
            item,
            position: next.position,
        };
        Some((statement, end))
    }

    fn bytes<'a>(&mut self, mut cursor: Cursor<'a>) -> Option<(Vec<u8>, Cursor<'a>)> {
        let mut bytes = Vec::new();
        while bytes.is_empty() || cursor.statement_end().is_none() {
            let digits = cursor.rest().get(..2).filter(|it| !it.starts_with('+'));
            let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
            bytes.push(self.require(byte, cursor, "two hexadecimal digits")?);
            cursor = skip_optional_comma(cursor.advanced(2));
        }
        Some((bytes, cursor))
    }

    pub(super) fn word<'a>(&mut self, start: Cursor<'a>) -> Option<(&'a str, Cursor<'a>)> {
        let end = Some(start.skip_label()).filter(|end| end.position > start.position);
        let end = self.require(end, start, "a name")?;
        Some((start.up_to(end), end))
    }

    pub(super) fn name<'a>(&mut self, start: Cursor<'a>) -> Option<(SymbolId, Cursor<'a>)> {
        let (name, end) = self.word(start)?;
        Some((self.matcher.symbols.intern(name), end))
    }

    pub fn expression<'a>(&mut self, start: Cursor<'a>) -> Option<(Expression, Cursor<'a>)> {
        let syntax = ExpressionSyntax {
            numbers: self.numbers,
            operators: BareOperators::All,
            follower: None,
            is_subtracted: false,
        };
        match syntax.parse(start, &mut self.matcher.symbols) {
            Ok(parsed) => Some((parsed.expression, parsed.end)),
            Err(obstacle) => {
                let mismatch = &mut self.matcher.mismatch;
                mismatch.expect(start, Expected::Described("an expression"));
                mismatch.blame(start, obstacle);
                None
            }
        }
    }

    fn spelled<'a>(
        &mut self,
        start: Cursor<'a>,
        spelling: &[Scanner],
        description: &'static str,
    ) -> Option<(String, Cursor<'a>)> {
        let scan = self.require(scan_text(start, spelling, None).ok(), start, description)?;
        Some((scan.text.into_owned(), scan.end))
    }

    /// A string with the default escapes, whatever the dialect's are, so that it can hold any text.
    pub(super) fn quoted_text<'a>(&mut self, start: Cursor<'a>) -> Option<(String, Cursor<'a>)> {
        self.require(quotation(start), start, "text in double quotes")
    }

    pub(super) fn ended<'a>(
        &mut self,
        (statement, cursor): Parsed<'t, 'a>,
    ) -> Option<Parsed<'t, 'a>> {
        let end = cursor.statement_end();
        if end.is_none() {
            let mismatch = &mut self.matcher.mismatch;
            mismatch.expect(cursor.skip_blanks(), Expected::End);
        }
        Some((statement, end?))
    }

    pub(super) fn require<T>(
        &mut self,
        found: Option<T>,
        cursor: Cursor<'_>,
        description: &'static str,
    ) -> Option<T> {
        if found.is_none() {
            let expected = Expected::Described(description);
            self.matcher.mismatch.expect(cursor, expected);
        }
        found
    }
}

pub(super) fn skip_optional_comma(cursor: Cursor<'_>) -> Cursor<'_> {
    let next = cursor.skip_blanks();
    next.exact(",").map_or(next, Cursor::skip_blanks)
}
