//! Parses one statement. An alias is expanded as text, and its lines are parsed in turn.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::mem;

use vmgen_tables::{Alias, BuiltIn, Spelling, Tables};

use super::alias::{Expansions, concatenate};
use super::directive::{DirectiveParser, Parsed, number_spellings};
use super::matcher::{MAX_MATCHES, Matcher};
use super::matches::{Match, Signature};
use super::mismatch::Expected;
use super::vocabulary::{Head, Meaning, Vocabulary};
use super::warnings;
use crate::assembly::source::{Problem, did_you_mean, quoted};
use crate::assembly::statement::{
    Candidate, CandidateList, Candidates, OutOfRange, Purpose, Statement, Symbols, explain_ranges,
};
use crate::assembly::syntax::{Cursor, Input, outline};

/// Parses statements, and collects the symbols that they mention.
pub struct Parser<'t> {
    tables: &'t Tables,
    vocabulary: &'t Vocabulary<'t>,
    matcher: Matcher<'t>,
    expansions: Expansions<'t>,
    /// How the built-in directives write numbers.
    numbers: Vec<Spelling>,
    /// A warning about the last instruction, for the caller to take.
    pub warning: Option<Problem>,
}

impl<'t> Parser<'t> {
    pub fn new(vocabulary: &'t Vocabulary<'t>) -> Self {
        let tables = vocabulary.tokens.tables;
        Self {
            tables,
            vocabulary,
            matcher: Matcher::new(&vocabulary.tokens),
            expansions: Expansions::default(),
            numbers: number_spellings(tables),
            warning: None,
        }
    }

    pub fn into_symbols(self) -> Symbols<'t> {
        self.matcher.symbols
    }

    pub fn symbols(&mut self) -> &mut Symbols<'t> {
        &mut self.matcher.symbols
    }

    pub fn statement<'a>(&mut self, start: Cursor<'a>) -> Result<Parsed<'t, 'a>, Problem> {
        self.matcher.restart(start.position);
        let mut tried = None;
        for is_last_resort in [false, true] {
            for heads in self.vocabulary.lookup(start) {
                let mut is_named = false;
                for head in heads
                    .iter()
                    .filter(|it| it.is_last_resort == is_last_resort)
                {
                    let Some(operands) = head.skip_name(start) else {
                        continue;
                    };
                    is_named = true;
                    if let Some(parsed) = self.try_head(head, operands)? {
                        return Ok(parsed);
                    }
                }
                if let Some(end) = self.matcher.matches.first().map(|found| found.end) {
                    if !self.expansions.is_expanding() {
                        self.warning = self.warning_for(start);
                    }
                    let candidates = self.take_candidates(start.position)?;
                    return Ok((Statement::Code(candidates), start.at(end)));
                }
                if is_named {
                    tried.get_or_insert(heads);
                }
            }
        }
        if let Some(outcome) = self.assignment(start) {
            return outcome;
        }
        match tried {
            Some(heads) => Err(self.explain_mismatch(start, &heads)),
            None if self.vocabulary.is_ignored(start) => {
                Ok((Statement::Nothing, start.skip_operands()))
            }
            None => Err(self.unknown_name(start)),
        }
    }

    /// Parses `NAME = VALUE` or the like, if the statement starts that way.
    pub fn assignment<'a>(&mut self, start: Cursor<'a>) -> Option<Result<Parsed<'t, 'a>, Problem>> {
        let sign = &self.tables.dialect.current_address;
        let name_end = match start.skip_label() {
            end if end.position > start.position => end,
            _ => start.exact(sign).filter(|_| !sign.is_empty())?,
        };
        let next = name_end.skip_blanks();
        let (built_in, value) = match self.vocabulary.built_in_at(next) {
            Some(found @ (BuiltIn::Constant | BuiltIn::Variable, _)) => found,
            _ => (BuiltIn::Constant, next.exact("=")?),
        };
        self.matcher.restart(start.position);
        let name = start.up_to(name_end);
        let mut directives = self.directives();
        let parsed = directives.definition(built_in, name, start.position, value.skip_blanks());
        let parsed = parsed.and_then(|parsed| directives.ended(parsed));
        Some(parsed.ok_or_else(|| self.explain_mismatch(start, &[])))
    }

    fn explain_mismatch(&self, start: Cursor<'_>, heads: &[Head<'_>]) -> Problem {
        let Matcher {
            mismatch,
            symbols,
            operators,
            ..
        } = &self.matcher;
        mismatch.explain(self.tables, symbols, *operators, start, heads)
    }

    fn warning_for(&self, statement: Cursor<'_>) -> Option<Problem> {
        let found = self.matcher.matches.first()?;
        let mut groups = self.matcher.contested_groups(found);
        let mut words = found.words.iter().cloned();
        groups
            .find_map(|group| warnings::grouping(statement, group))
            .or_else(|| words.find_map(|word| warnings::punctuated_word(statement, word)))
    }

    /// Parses a directive, or leaves an instruction's matches with the matcher.
    fn try_head<'a>(
        &mut self,
        head: &Head<'t>,
        operands: Cursor<'a>,
    ) -> Result<Option<Parsed<'t, 'a>>, Problem> {
        let signature = match head.meaning {
            Meaning::Row(mnemonic) => {
                let row = &self.tables.rows[mnemonic.row];
                Signature {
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
            Meaning::Alias(alias) => Signature {
                purpose: Purpose::Alias(alias),
                operands: &alias.operands,
                syntax: &alias.syntax,
                required_modes: &[],
                may_continue: false,
            },
            Meaning::Directive(action) if self.matcher.matches.is_empty() => {
                return self.directives().own(action, operands.skip_blanks());
            }
            Meaning::BuiltIn(built_in) if self.matcher.matches.is_empty() => {
                return Ok(self.directives().built_in(built_in, operands.skip_blanks()));
            }
            _ => return Ok(None),
        };
        self.matcher.search(&signature, operands);
        Ok(None)
    }

    /// Turns the matcher's matches into the encodings that the layout chooses from.
    fn take_candidates(&mut self, position: usize) -> Result<Candidates<'t>, Problem> {
        let mut matches = mem::take(&mut self.matcher.matches);
        let mut candidates = CandidateList::new();
        let (mut failure, mut misfits) = (None, Vec::new());
        for found in matches.drain(..) {
            match found.chunk.purpose {
                Purpose::Alias(alias) => match self.expand(alias, found, position, &mut misfits) {
                    Ok(expanded) => candidates.extend(expanded),
                    Err(problem) => failure = Some(problem),
                },
                _ => candidates.push(Candidate::of(self.tables, found.chunk)),
            }
        }
        self.matcher.matches = matches;
        let candidates = Candidates::shortlist(self.tables, candidates, misfits, position);
        match failure {
            _ if !candidates.is_empty() => Ok(candidates),
            Some(problem) if candidates.misfits.is_empty() => Err(problem),
            // The statement that is being expanded may have other candidates.
            _ if self.expansions.is_expanding() => Ok(candidates),
            _ => Err(explain_ranges(
                &self.vocabulary.tokens,
                &candidates.misfits,
                position,
            )),
        }
    }

    /// Every combination of the candidates of an alias's lines. Those that are known not to fit add
    /// to `misfits` instead.
    fn expand(
        &mut self,
        alias: &'t Alias,
        mut found: Match<'t>,
        position: usize,
        misfits: &mut Vec<OutOfRange<'t>>,
    ) -> Result<CandidateList<'t>, Problem> {
        self.expansions.restart_if_outermost();
        if let Some(pieces) = &alias.condition {
            let text = outline(pieces, |slot| found.written[slot].clone());
            let input = Input::new(&self.tables.dialect, &text);
            let condition = self.directives().expression(input.start());
            let Some((condition, _)) = condition.filter(|(_, end)| end.rest().is_empty()) else {
                let message = format!("the condition {} is no expression", quoted(&text));
                return Err(Problem::syntax(position, message));
            };
            found.chunk.condition = Some(Box::new((condition, position)));
        }
        // The alias's own operands must fit too, which is how one of several aliases is chosen.
        let guard = Candidate::of(self.tables, found.chunk);
        let mut guard = Candidates::shortlist(self.tables, [guard].into(), Vec::new(), position);
        misfits.append(&mut guard.misfits);
        let mut combined = guard.into_list();
        let too_far = || Problem::syntax(position, "this alias expands too far");
        for pieces in alias.expansion.iter() {
            if combined.is_empty() {
                break;
            }
            let line = outline(pieces, |slot| found.written[slot].clone());
            let candidates = match self.expansions.enter(alias, &line) {
                true => self.expanded_line(&line),
                false => Err(too_far()),
            };
            self.expansions.leave();
            let mut candidates = candidates.map_err(|mut problem| {
                problem.position = position;
                let note = format!("`{}` expands to {}", alias.mnemonic, quoted(&line));
                problem.with_notes([note])
            })?;
            let dropped = candidates.misfits.drain(..);
            misfits.extend(dropped.map(|misfit| OutOfRange { position, ..misfit }));
            let mut candidates = candidates.into_list();
            if combined.len() * candidates.len() > MAX_MATCHES {
                return Err(too_far());
            }
            for candidate in &mut candidates {
                candidate.relocate(position);
            }
            combined = concatenate(combined, candidates);
        }
        Ok(combined)
    }

    fn expanded_line(&mut self, line: &str) -> Result<Candidates<'t>, Problem> {
        let input = Input::new(&self.tables.dialect, line);
        match self.statement(input.start().skip_blanks())? {
            (Statement::Code(candidates), _) => Ok(candidates),
            _ => Err(Problem::syntax(0, "an alias must expand to instructions")),
        }
    }

    fn directives(&mut self) -> DirectiveParser<'_, 't> {
        DirectiveParser {
            matcher: &mut self.matcher,
            numbers: &self.numbers,
        }
    }

    fn unknown_name(&self, start: Cursor<'_>) -> Problem {
        let word = start.word();
        let message = format!("{} is not an instruction or a directive", quoted(word));
        Problem::syntax(start.position, message)
            .with_notes(did_you_mean(word, self.vocabulary.names()))
    }
}
