//! Goes through the source line by line, and adds each statement to the draft.

use super::draft::Draft;
use crate::assembly::parse::{
    Parser, Vocabulary, blame_lookalike, needless_escape, typographic_quote,
};
use crate::assembly::source::{JoinedSources, MAX_DIAGNOSTICS, Problem};
use crate::assembly::statement::Symbols;
use crate::assembly::syntax::{Cursor, Input};

/// Reads all of the source, and gives its symbols. It gives none if it had to stop early, at a limit
/// or after too many errors.
pub fn read<'t>(
    sources: &'t JoinedSources,
    vocabulary: &'t Vocabulary<'t>,
    draft: &mut Draft<'t>,
) -> Option<Symbols<'t>> {
    let input = Input::new(&draft.tables.dialect, &sources.text);
    let mut reader = Reader {
        sources,
        parser: Parser::new(vocabulary),
        draft,
    };
    let mut cursor = input.start().skip_blanks();
    while cursor.peek().is_some() {
        if reader.draft.errors.len() >= MAX_DIAGNOSTICS {
            return None;
        }
        let start = cursor;
        cursor = reader.label_or_line(start).skip_blanks();
        if let Err(limit) = reader.draft.check_limits(reader.parser.symbols()) {
            reader
                .draft
                .errors
                .push(Problem::too_large(start.position, limit));
            return None;
        }
    }
    Some(reader.parser.into_symbols())
}

struct Reader<'d, 't> {
    sources: &'t JoinedSources,
    parser: Parser<'t>,
    draft: &'d mut Draft<'t>,
}

impl Reader<'_, '_> {
    /// Reads a label, or else the rest of a line.
    fn label_or_line<'a>(&mut self, start: Cursor<'a>) -> Cursor<'a> {
        let end = if let Some(end) = start.statement_end() {
            end
        } else if let Some((label, end)) = self.parser.label_definition(start) {
            self.draft
                .define_label(&mut self.parser.symbols()[label], start.position);
            return end;
        } else {
            self.statement(start)
        };
        let end = end.line_end();
        end.exact("\n").unwrap_or(end)
    }

    /// Gives a cursor on the last line that the statement takes.
    fn statement<'a>(&mut self, start: Cursor<'a>) -> Cursor<'a> {
        let parsed = self.parser.statement(start);
        let warning = self.parser.warning.take();
        let symbols = self.parser.symbols();
        if let Some(counter) = symbols.take_location_counter() {
            self.draft
                .define_label(&mut symbols[counter], start.position);
        }
        let (end, outcome) = match parsed {
            Ok((statement, end)) => (end, self.draft.add(statement, start.position, symbols)),
            Err(problem) => {
                let failed = start.at(problem.position.max(start.position));
                (failed.advanced(failed.code_on_line().len()), Err(problem))
            }
        };
        self.draft.has_statements = true;
        let text = start.up_to(end);
        if let Err(problem) = self.require_utf8(start, end).and(outcome) {
            self.draft.errors.push(blame_lookalike(problem, text));
        } else if self.draft.warnings.len() < MAX_DIAGNOSTICS {
            let warnings = &mut self.draft.warnings;
            warnings.extend(warning);
            warnings.extend(needless_escape(start, end));
            if !text.is_ascii() {
                warnings.extend(typographic_quote(text, start.position));
            }
        }
        end
    }

    fn require_utf8(&self, start: Cursor<'_>, end: Cursor<'_>) -> Result<(), Problem> {
        let Some(position) = self.sources.first_undecoded(start.position..end.position) else {
            return Ok(());
        };
        let note = "save the file as UTF-8; only comments may be in another encoding";
        Err(Problem::syntax(position, "these bytes are not UTF-8").with_notes([note.into()]))
    }
}
