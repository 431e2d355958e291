//! Parses one statement.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use vmgen_tables::{Spelling, Tables};

use super::alias::Expansions;
use super::cursor::Cursor;
use super::directive::number_spellings;
use super::matcher::{Matcher, Shape};
use super::mismatch::Expected;
use super::vocabulary::{Entry, Meaning, Vocabulary};
use super::warnings;
use crate::assembly::diagnostic::{Problem, quoted};
use crate::assembly::link::{
    Candidate, CandidateList, Candidates, Expression, Purpose, SymbolId, Symbols, explain_misfits,
};
use crate::assembly::suggestion::did_you_mean;

/// Each `position` is that of the operand that an error would be about.
pub enum Statement<'t> {
    Code(Candidates<'t>),
    Data(Vec<Candidates<'t>>),
    RawInstruction(Vec<u8>),
    RawData(Vec<u8>),
    Framing(Vec<u8>),
    CodeSection,
    DataSection,
    Start {
        label: SymbolId,
        forgiving: bool,
        position: usize,
    },
    Entry {
        address: Expression,
        position: usize,
    },
    Constant {
        name: SymbolId,
        value: Expression,
        position: usize,
    },
    PoolItem {
        pool: usize,
        item: String,
        position: usize,
    },
    Title(String),
}

/// A statement, and the cursor at the comment or the line end after it.
pub type Parsed<'t, 'a> = (Statement<'t>, Cursor<'a>);

pub struct Parser<'t> {
    pub(super) tables: &'t Tables,
    vocabulary: &'t Vocabulary<'t>,
    pub(super) matcher: Matcher<'t>,
    pub(super) expansions: Expansions<'t>,
    /// How the built-in directives write numbers.
    pub(super) numbers: Vec<Spelling>,
    /// A doubt about the last instruction, for the caller to take.
    pub warning: Option<Problem>,
}

impl<'t> Parser<'t> {
    pub fn new(vocabulary: &'t Vocabulary<'t>) -> Self {
        let tables = vocabulary.tables;
        Self {
            tables,
            vocabulary,
            matcher: Matcher::new(vocabulary),
            expansions: Expansions::default(),
            numbers: number_spellings(tables),
            warning: None,
        }
    }

    pub fn symbols(&mut self) -> &mut Symbols<'t> {
        &mut self.matcher.symbols
    }

    /// The label that is defined here, if one is, and the cursor after its definition.
    pub fn label_definition<'a>(&mut self, start: Cursor<'a>) -> Option<(SymbolId, Cursor<'a>)> {
        let affixes = self.tables.dialect.label_definition.as_ref()?;
        let name_start = start.exact(&affixes.prefix)?;
        let name_end = name_start.skip_name();
        let name = name_start.up_to(name_end);
        let (name, end) = match name_end.exact(&affixes.suffix) {
            Some(end) => (name, end),
            None if name.ends_with(char::is_alphanumeric) => return None,
            None => (name.strip_suffix(&*affixes.suffix)?, name_end),
        };
        let is_unmarked = affixes.prefix.is_empty() && affixes.suffix.is_empty();
        if name.is_empty() || (is_unmarked && self.vocabulary.lookup(start).next().is_some()) {
            return None;
        }
        Some((self.symbols().intern(name), end))
    }

    pub fn statement<'a>(&mut self, start: Cursor<'a>) -> Result<Parsed<'t, 'a>, Problem> {
        self.matcher.restart(start.position);
        let mut tried = None;
        for entries in self.vocabulary.lookup(start) {
            for entry in entries {
                let Some(operands) = entry.skip_name(start) else {
                    continue;
                };
                tried.get_or_insert(entries);
                if let Some(parsed) = self.try_entry(entry, operands)? {
                    return Ok(parsed);
                }
            }
            if let Some(end) = self.matcher.matches.first().map(|found| found.end) {
                if !self.expansions.is_expanding() {
                    self.warning = self.doubt(start);
                }
                let candidates = self.take_candidates(start.position)?;
                return Ok((Statement::Code(candidates), start.at(end)));
            }
        }
        let Matcher {
            mismatch,
            symbols,
            room,
            ..
        } = &self.matcher;
        Err(match tried {
            Some(entries) => mismatch.explain(self.tables, symbols, *room, start, entries),
            None => self.unknown_name(start),
        })
    }

    fn doubt(&self, statement: Cursor<'_>) -> Option<Problem> {
        let found = self.matcher.matches.first()?;
        let mut groups = self.matcher.contested_groups(found);
        let mut words = found.words.iter().cloned();
        groups
            .find_map(|group| warnings::grouping(statement, group))
            .or_else(|| words.find_map(|word| warnings::punctuated_word(statement, word)))
    }

    /// Parses a directive, or leaves an instruction's matches with the matcher.
    fn try_entry<'a>(
        &mut self,
        entry: &Entry<'t>,
        operands: Cursor<'a>,
    ) -> Result<Option<Parsed<'t, 'a>>, Problem> {
        let shape = match entry.meaning {
            Meaning::Row(mnemonic) => {
                let row = &self.tables.rows[mnemonic.row];
                Shape {
                    purpose: Purpose::Instruction(row),
                    operands: &row.operands,
                    syntax: &row.syntax,
                    required_modes: &mnemonic.modes,
                    may_continue: false,
                }
            }
            Meaning::Alias(alias) if self.expansions.is_active(alias) => {
                let expected = Expected::Described("anything but the alias that is being expanded");
                self.matcher.mismatch.expect(operands.at(0), expected);
                return Ok(None);
            }
            Meaning::Alias(alias) => Shape {
                purpose: Purpose::Alias(alias),
                operands: &alias.operands,
                syntax: &alias.syntax,
                required_modes: &[],
                may_continue: false,
            },
            Meaning::Directive(action) if self.matcher.matches.is_empty() => {
                return self.directive(action, operands.skip_blanks());
            }
            Meaning::BuiltIn(built_in) if self.matcher.matches.is_empty() => {
                return Ok(self.built_in(built_in, operands.skip_blanks()));
            }
            _ => return Ok(None),
        };
        self.matcher.search(&shape, operands);
        Ok(None)
    }

    /// Turns the matcher's matches into the encodings that the linker chooses from.
    pub(super) fn take_candidates(&mut self, position: usize) -> Result<Candidates<'t>, Problem> {
        let mut matches = mem::take(&mut self.matcher.matches);
        let mut candidates = CandidateList::new();
        let (mut failure, mut misfits) = (None, Vec::new());
        for found in matches.drain(..) {
            match found.form.purpose {
                Purpose::Alias(alias) => match self.expand(alias, found, position, &mut misfits) {
                    Ok(expanded) => candidates.extend(expanded),
                    Err(problem) => failure = Some(problem),
                },
                _ => candidates.push(Candidate::of(self.tables, found.form)),
            }
        }
        self.matcher.matches = matches;
        let candidates = Candidates::shortlist(self.tables, candidates, misfits, position);
        match failure {
            _ if !candidates.is_empty() => Ok(candidates),
            Some(problem) if candidates.misfits.is_empty() => Err(problem),
            // The statement that is being expanded may have other candidates.
            _ if self.expansions.is_expanding() => Ok(candidates),
            _ => Err(explain_misfits(
                self.vocabulary,
                &candidates.misfits,
                position,
            )),
        }
    }

    fn unknown_name(&self, start: Cursor<'_>) -> Problem {
        let word = start.word();
        let message = format!("{} is not an instruction or a directive", quoted(word));
        Problem::syntax(start.position, message)
            .with_notes(did_you_mean(word, self.vocabulary.names()))
    }
}
