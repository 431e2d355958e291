//! Goes through the source line by line, and adds each statement to the draft.

use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use hashbrown::HashMap;

use super::draft::Draft;
use super::flow::{Frame, Insertion};
use super::macros::Macro;
use crate::assembly::limits::TOO_LARGE;
use crate::assembly::parse::{
    Parser, Vocabulary, blame_lookalike, needless_escape, typographic_quote,
};
use crate::assembly::source::{Includes, JoinedSources, MAX_DIAGNOSTICS, Problem, Source};
use crate::assembly::statement::{Statement, Symbols};
use crate::assembly::syntax::{Cursor, Input};

/// What messages call the definitions that do not come from a file.
const DEFINITIONS: &str = "<definitions>";

/// Reads all of the source, and gives its symbols. It gives none if it had to stop early, at a limit
/// or after too many errors.
pub fn read<'t>(
    sources: &mut JoinedSources,
    definitions: &str,
    includes: Option<&mut dyn Includes>,
    vocabulary: &'t Vocabulary<'t>,
    draft: &mut Draft<'t>,
) -> Option<Symbols<'t>> {
    let mut reader = Reader {
        vocabulary,
        parser: Parser::new(vocabulary),
        draft,
        includes: includes.map(|it| it as &mut dyn Includes),
        frames: Vec::from([Frame::new(0..sources.text.len())]),
        macros: HashMap::new(),
        insertion: None,
        expansions: 0,
        bytes_expanded: 0,
        files: 0,
        bytes_read: 0,
        has_stopped: false,
    };
    reader.read_padding();
    reader.read_definitions(definitions, sources);
    while let Some(frame) = reader.frames.last() {
        // What a statement brings in is appended to the text, so the input is made anew after it.
        let input = Input::new(
            &reader.draft.tables.dialect,
            &sources.text[..frame.rest.end],
        );
        let depth = reader.frames.len() - 1;
        let mut cursor = input.start().at(frame.rest.start).skip_blanks();
        while cursor.peek().is_some() && reader.insertion.is_none() && !reader.has_stopped {
            let start = cursor;
            cursor = reader.label_or_statement(start, sources).skip_blanks();
            if let Err(limit) = reader.draft.check_limits(reader.parser.symbols()) {
                reader.refuse(Problem::too_large(start.position, limit));
            }
            reader.has_stopped |= reader.draft.errors.len() >= MAX_DIAGNOSTICS;
        }
        reader.frames[depth].rest.start = cursor.position;
        if !reader.has_stopped
            && let Err(problem) = reader.switch_frames(sources)
        {
            reader.refuse(problem);
        }
        if reader.has_stopped {
            return None;
        }
    }
    let scopes = reader.draft.scopes.iter();
    let unclosed = scopes.map(|&it| Problem::syntax(it, "this scope is never closed"));
    reader.draft.errors.extend(unclosed);
    Some(reader.parser.into_symbols())
}

/// The state of the reading.
pub struct Reader<'d, 't> {
    pub vocabulary: &'t Vocabulary<'t>,
    pub parser: Parser<'t>,
    pub draft: &'d mut Draft<'t>,
    pub includes: Option<&'d mut dyn Includes>,
    /// The texts that are being read, the innermost last.
    pub frames: Vec<Frame>,
    pub macros: HashMap<String, Rc<Macro>>,
    /// What the last statement brings in, and that statement's position.
    pub insertion: Option<(Insertion, usize)>,
    /// How many expansions and included files there have been, and how much they have read.
    pub expansions: usize,
    pub bytes_expanded: usize,
    pub files: usize,
    pub bytes_read: usize,
    pub has_stopped: bool,
}

impl Reader<'_, '_> {
    /// Notes an error. After a limit nothing more is read, since the next statement may pass it too.
    pub fn refuse(&mut self, problem: Problem) {
        self.has_stopped |= problem.name == TOO_LARGE;
        self.draft.errors.push(problem);
        self.has_stopped |= self.draft.errors.len() >= MAX_DIAGNOSTICS;
    }

    fn read_padding(&mut self) {
        let tables = self.draft.tables;
        for line in tables.dialect.padding.iter() {
            let input = Input::new(&tables.dialect, line);
            let mut bytes = Vec::new();
            if let Ok((Statement::Code(candidates), _)) = self.parser.statement(input.start())
                && candidates.shortest().is_resolved()
            {
                candidates.shortest().write(tables, &mut bytes);
            }
            if bytes.is_empty() {
                let message = format!("the spec pads with `{line}`, which is no instruction");
                return self.refuse(Problem::syntax(0, message));
            }
            self.draft.padding.push(bytes);
        }
        self.draft.padding.sort_by_key(|bytes| Reverse(bytes.len()));
    }

    /// They are no statements of the program, so a title may still follow them.
    fn read_definitions(&mut self, definitions: &str, sources: &mut JoinedSources) {
        if definitions.is_empty() {
            return;
        }
        let positions = match Source::new(DEFINITIONS, definitions).append_to(sources, None) {
            Ok(positions) => positions,
            Err(limit) => return self.refuse(Problem::too_large(0, limit)),
        };
        let input = Input::new(
            &self.draft.tables.dialect,
            &sources.text[..positions.end - 1],
        );
        let mut start = input.start().at(positions.start);
        while start.peek().is_some() {
            let position = start.position;
            let parsed = self.parser.assignment(start);
            let parsed =
                parsed.unwrap_or_else(|| Err(Problem::syntax(position, "this is no name")));
            let symbols = self.parser.symbols();
            symbols.take_location_counter();
            if let Err(problem) = parsed.and_then(|it| self.draft.add(it.0, position, symbols)) {
                self.refuse(problem);
            }
            start = start.line_end().next_statement();
        }
    }

    /// Reads a label, or else a statement with its comment.
    fn label_or_statement<'a>(&mut self, start: Cursor<'a>, sources: &JoinedSources) -> Cursor<'a> {
        if start.at_statement_end() {
            return start.next_statement();
        }
        if let Some((name, end)) = self.vocabulary.label_at(start) {
            // A macro's own label must not cut its caller off from the caller's local labels.
            let is_private = self.is_expansions_own(name);
            let symbols = self.parser.symbols();
            let label = match is_private {
                true => symbols.new_constant(name),
                false => symbols.new_label(name),
            };
            self.draft.define_label(&mut symbols[label], start.position);
            return end;
        }
        if !self.macros.is_empty()
            && let Some(end) = self.call_macro(start)
        {
            return end.next_statement();
        }
        self.statement(start, sources)
    }

    /// Gives the cursor at which the reading goes on.
    fn statement<'a>(&mut self, start: Cursor<'a>, sources: &JoinedSources) -> Cursor<'a> {
        let parsed = self.parser.statement(start);
        let warning = self.parser.warning.take();
        let symbols = self.parser.symbols();
        if let Some(counter) = symbols.take_location_counter() {
            self.draft
                .define_label(&mut symbols[counter], start.position);
        }
        let mut next = None;
        let (end, outcome) = match parsed {
            Ok((Statement::Flow(flow), end)) => {
                let next = next.insert(end.next_statement());
                (end, self.follow(*flow, start.position, next, sources))
            }
            Ok((statement, end)) => {
                let added = self.draft.add(statement, start.position, symbols);
                self.draft.has_statements = true;
                (end, added)
            }
            Err(problem) => {
                let failed = start.at(problem.position.max(start.position));
                let end = failed.advanced(failed.code_on_line().len());
                next = Some(self.skip_broken(start, end.next_statement()));
                (end, Err(problem))
            }
        };
        let text = start.up_to(end);
        if let Err(problem) = require_utf8(start, end, sources).and(outcome) {
            self.refuse(blame_lookalike(problem, text));
        } else if self.draft.warnings.len() < MAX_DIAGNOSTICS {
            let warnings = &mut self.draft.warnings;
            warnings.extend(warning);
            warnings.extend(needless_escape(start, end));
            if !text.is_ascii() {
                warnings.extend(typographic_quote(text, start.position));
            }
        }
        next.unwrap_or_else(|| end.next_statement())
    }
}

fn require_utf8(
    start: Cursor<'_>,
    end: Cursor<'_>,
    sources: &JoinedSources,
) -> Result<(), Problem> {
    let Some(position) = sources.first_undecoded(start.position..end.position) else {
        return Ok(());
    };
    let note = "save the file as UTF-8; only comments may be in another encoding";
    Err(Problem::syntax(position, "these bytes are not UTF-8").with_notes([note.into()]))
}
