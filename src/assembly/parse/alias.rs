//! Expands pseudo-instructions, as text.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, ptr};

use vmgen_tables::Alias;

use super::cursor::Passage;
use super::matcher::{MAX_MATCHES, Match};
use super::mismatch::outline;
use super::statement::{Parser, Statement};
use crate::assembly::diagnostic::{Problem, quoted};
use crate::assembly::link::{Candidate, CandidateList, Candidates, OutOfRange};

/// Limits on what one statement of the source may expand to.
const MAX_DEPTH: usize = 16;
const MAX_LINES: usize = 4096;
const MAX_BYTES: usize = 1 << 24;

/// The expansions that one statement has caused so far.
#[derive(Default)]
pub struct Expansions<'t> {
    active: Vec<&'t Alias>,
    lines: usize,
    bytes: usize,
}

impl Expansions<'_> {
    pub fn is_expanding(&self) -> bool {
        !self.active.is_empty()
    }

    /// An alias does not apply inside its own expansion, so it may share a row's syntax.
    pub fn is_active(&self, alias: &Alias) -> bool {
        self.active.iter().any(|&active| ptr::eq(active, alias))
    }
}

impl<'t> Parser<'t> {
    /// Every combination of the candidates of an alias's lines. Those that are known not to fit add
    /// to `misfits` instead.
    pub(super) fn expand(
        &mut self,
        alias: &'t Alias,
        mut found: Match<'t>,
        position: usize,
        misfits: &mut Vec<OutOfRange<'t>>,
    ) -> Result<CandidateList<'t>, Problem> {
        if self.expansions.active.is_empty() {
            (self.expansions.lines, self.expansions.bytes) = (0, 0);
        }
        if let Some(pieces) = &alias.condition {
            let text = outline(pieces, |slot| found.written[slot].clone());
            let passage = Passage::new(&self.tables.dialect, &text);
            let condition = self.expression(passage.start());
            let Some((condition, _)) = condition.filter(|(_, end)| end.rest().is_empty()) else {
                let message = format!("the condition {} is no expression", quoted(&text));
                return Err(Problem::syntax(position, message));
            };
            found.form.condition = Some(Box::new((condition, position)));
        }
        // The alias's own operands must fit too, which is how one of several aliases is chosen.
        let guard = Candidate::of(self.tables, found.form);
        let mut guard = Candidates::shortlist(self.tables, [guard].into(), Vec::new(), position);
        misfits.append(&mut guard.misfits);
        let mut combined = guard.into_list();
        for pieces in alias.expansion.iter() {
            if combined.is_empty() {
                break;
            }
            let line = outline(pieces, |slot| found.written[slot].clone());
            self.expansions.active.push(alias);
            let candidates = self.expanded_line(&line);
            self.expansions.active.pop();
            let mut candidates = candidates.map_err(|mut problem| {
                problem.position = position;
                let note = format!("`{}` expands to {}", alias.mnemonic, quoted(&line));
                problem.with_notes([note])
            })?;
            let dropped = candidates.misfits.drain(..);
            misfits.extend(dropped.map(|misfit| OutOfRange { position, ..misfit }));
            let mut candidates = candidates.into_list();
            if combined.len() * candidates.len() > MAX_MATCHES {
                return Err(Problem::syntax(position, too_much()));
            }
            for candidate in &mut candidates {
                candidate.relocate(position);
            }
            combined = combine(combined, candidates);
        }
        Ok(combined)
    }

    fn expanded_line(&mut self, line: &str) -> Result<Candidates<'t>, Problem> {
        let expansions = &mut self.expansions;
        expansions.lines += 1;
        expansions.bytes += line.len();
        if expansions.active.len() > MAX_DEPTH
            || expansions.lines > MAX_LINES
            || expansions.bytes > MAX_BYTES
        {
            return Err(Problem::syntax(0, too_much()));
        }
        let passage = Passage::new(&self.tables.dialect, line);
        match self.statement(passage.start().skip_blanks())? {
            (Statement::Code(candidates), _) => Ok(candidates),
            _ => Err(Problem::syntax(0, "an alias must expand to instructions")),
        }
    }
}

/// Each of the first candidates, followed by each of the second.
fn combine<'t>(firsts: CandidateList<'t>, seconds: CandidateList<'t>) -> CandidateList<'t> {
    let mut combined = CandidateList::with_capacity(firsts.len() * seconds.len());
    // `repeat_n` gives the original last, so the usual single pair needs no clone.
    let copies = iter::repeat_n(seconds, firsts.len());
    for (first, seconds) in firsts.into_iter().zip(copies) {
        for (mut first, second) in iter::repeat_n(first, seconds.len()).zip(seconds) {
            first.append(second);
            combined.push(first);
        }
    }
    combined
}

fn too_much() -> String {
    "this alias expands too far".into()
}
