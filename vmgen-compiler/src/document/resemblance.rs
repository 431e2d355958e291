//! Decides whether a table that is not read was meant to be, and says what to change.
//!
//! Such a table is never read on a guess: a manual may well have a summary of its instructions,
//! or a list of another machine's.

use std::collections::HashSet;

use super::unread::{Form, UnreadRow, UnreadTable};
use super::{Column, Document, TableKind, schema};
use crate::diagnostic::{Diagnostic, Report, Span, error};

/// What other manuals call the columns of an Instructions table, the likeliest first.
#[rustfmt::skip]
const SYNONYMS: [(Column, &[&str]); 5] = [
    (Column::Instruction, &[
        "instruction", "mnemonic", "instr", "inst", "insn", "op", "assembly", "asm", "opname",
    ]),
    (Column::Opcode, &[
        "opcode", "opc", "encoding", "code", "machinecode", "bytecode", "hex", "binary", "byte",
        "bit", "bitpattern",
    ]),
    (Column::Operands, &["operand", "parameter", "param", "argument", "arg", "input"]),
    (Column::Semantics, &[
        "semantic", "operation", "effect", "action", "behavior", "behaviour", "pseudocode", "rtl",
        "implementation", "whatitdoe", "doe",
    ]),
    (Column::ErrorConditions, &[
        "errorcondition", "error", "exception", "trap", "fault", "raise", "throw",
    ]),
];

/// Headers that many kinds of table have. They head mnemonics only if the other columns agree.
const VAGUE_HEADERS: [&str; 5] = ["name", "command", "syntax", "word", "form"];

/// Columns that an Instructions table does not need, but that few other tables have.
const TELLING_HEADERS: [&str; 6] = [
    "cycle",
    "clock",
    "tstate",
    "stack",
    "stackeffect",
    "latency",
];

/// A header may be this far down, below a title or an empty row.
const DEEPEST_HEADER: usize = 3;

/// The mnemonics and opcodes of the tables that are read.
struct Declared {
    mnemonics: HashSet<String>,
    opcodes: HashSet<String>,
}

/// An unread table, seen as a table of instructions.
struct Candidate<'a> {
    table: &'a UnreadTable,
    header: &'a UnreadRow,
    body: &'a [UnreadRow],
    /// For each of the [`SYNONYMS`] that some header has, its position.
    named: Vec<(Column, usize)>,
}

impl Document {
    pub(super) fn warn_of_unread_tables(&self, report: &Report) {
        let declared = Declared::new(self);
        // The error for a spec without instructions tells of this one.
        let has_instructions = self.rows(TableKind::Instructions).next().is_some();
        let closest = self.closest_candidate().filter(|_| !has_instructions);
        let mut told: HashSet<Span> = closest.iter().map(|it| it.header.span).collect();
        told.extend(&self.stray_rows);
        for table in &self.unread {
            let candidate = || Candidate::new(table).filter(|it| it.is_likely(&declared));
            let warning = misplaced_header(table).or_else(|| {
                let message = "this table looks like instructions, but is not read";
                candidate().map(|it| (it.header.span, message.into(), it.advice()))
            });
            if let Some((span, message, help)) = warning.filter(|it| told.insert(it.0)) {
                report.warn(error(span, message).help(help));
            }
        }
    }

    /// The error for a spec in which no instruction was found.
    pub fn no_instructions(&self) -> Box<Diagnostic> {
        match self.closest_candidate() {
            Some(closest) => {
                let message = "this spec has no instructions; this table comes closest";
                error(closest.header.span, message).help(closest.advice())
            }
            None => {
                let headers = TableKind::Instructions.headers();
                let help = format!("add a table under {headers}");
                error(Span::default(), "this spec has no instructions").help(help)
            }
        }
    }

    fn closest_candidate(&self) -> Option<Candidate<'_>> {
        let candidates = self.unread.iter().rev().filter_map(Candidate::new);
        // Any paragraph with commas in it is a table of plain text.
        let is_table = |it: &Candidate<'_>| {
            matches!(it.table.form, Form::Markdown | Form::Html)
                || it.named.len() >= 2
                || it.has_rows_of_code()
        };
        let closeness = |it: &Candidate<'_>| (it.named.len(), it.column_of(is_opcode).is_some());
        candidates.filter(is_table).max_by_key(closeness)
    }
}

/// The place, message and advice for a table that has just the headers of some kind.
fn misplaced_header(table: &UnreadTable) -> Option<(Span, String, String)> {
    let mut pairs = table.rows.iter().zip(table.rows.iter().skip(1)).enumerate();
    let (row, kind) = pairs.find_map(|(position, (row, next))| {
        let may_be_header = position <= DEEPEST_HEADER || row.is_above_rule;
        let kind = schema::kind_of(&row.cells).filter(|_| may_be_header)?;
        (next.cells.len() * 2 >= row.cells.len()).then_some((row, kind))
    })?;
    // A block may quote a table that is read elsewhere, so its rows must be looked at.
    if matches!(table.form, Form::Fenced | Form::Transposed | Form::Words) {
        return None;
    }
    let message = format!("this {} table is not read", kind.name());
    Some((row.span, message, advice_on_form(table, row)?))
}

/// What keeps a row from being the header of a Markdown table, if anything does.
fn advice_on_form(table: &UnreadTable, header: &UnreadRow) -> Option<String> {
    let markdown = "write it as a Markdown table, with `|` between the cells, \
                    a `| --- |` line below the header and a blank line above";
    Some(match table.form {
        Form::Plain(separators) => format!("its cells are separated by {separators}: {markdown}"),
        Form::Words => format!("its cells are separated by blanks: {markdown}"),
        Form::Transposed => "its headers run down the side: put them in the first row".into(),
        Form::BelowList => "put a blank line before it".into(),
        Form::Fenced => {
            "it is in a block of code: remove the fences, or add `ignore` to the first".into()
        }
        Form::Html => format!("it is HTML: {markdown}"),
        Form::Markdown if header.span == table.rows[0].span => return None,
        Form::Markdown if header.is_above_rule => "put a blank line before it".into(),
        Form::Markdown => "make this row its header: move it above the `| --- |` line, \
                           in place of the row that is there"
            .into(),
    })
}

impl Declared {
    fn new(document: &Document) -> Self {
        let items = |kind, column| {
            let rows = document.rows(kind);
            rows.flat_map(move |row| row.cell(column).items().unwrap_or_default())
        };
        let mnemonics = items(TableKind::Instructions, Column::Instruction)
            .chain(items(TableKind::Aliases, Column::Alias))
            .chain(items(TableKind::Directives, Column::Directive));
        let opcodes = items(TableKind::Instructions, Column::Opcode);
        Declared {
            mnemonics: mnemonics.map(|it| it.text.to_lowercase()).collect(),
            opcodes: opcodes.map(|it| digits(&it.text)).collect(),
        }
    }
}

impl<'a> Candidate<'a> {
    fn new(table: &'a UnreadTable) -> Option<Self> {
        let rows = table.rows.iter().enumerate().rev();
        let headers = rows.filter(|(at, row)| *at <= DEEPEST_HEADER || row.is_above_rule);
        let candidates = headers.map(|(position, header)| Candidate {
            table,
            header,
            body: &table.rows[position + 1..],
            named: named_columns(header),
        });
        // One word in a later row is not enough to make it the header.
        let is_first = |it: &Self| it.body.len() + 1 == table.rows.len();
        let candidates = candidates.filter(|it| is_first(it) || it.named.len() >= 2);
        let mut best = (candidates.filter(Self::suits_form)).max_by_key(|it| it.named.len())?;
        let vague = best.vague_mnemonics();
        (best.named).extend(vague.map(|position| (Column::Instruction, position)));
        Some(best)
    }

    /// Any paragraph can be split into words and any table turned round, so these need more proof.
    fn suits_form(&self) -> bool {
        let named = self.named.len();
        match self.table.form {
            Form::Words => named >= 4 && self.header.cells.len() <= named + 2,
            Form::Transposed => named >= 3 && self.column_of(is_opcode).is_some(),
            _ => true,
        }
    }

    /// The position of the first header that is one of these.
    fn header_among(&self, stems: &[&str]) -> Option<usize> {
        (self.header.cells.iter()).position(|cell| stems.contains(&&*stem(cell)))
    }

    /// The column of mnemonics, if it has one of the [`VAGUE_HEADERS`].
    fn vague_mnemonics(&self) -> Option<usize> {
        if self.position(Column::Instruction).is_some() {
            return None;
        }
        let position = self.header_among(&VAGUE_HEADERS)?;
        let has_opcodes = self.column_of(is_opcode).is_some();
        let has_assignments = self.column_of(is_assignment).is_some();
        let is_likely = self.named.len() >= 3
            || self.header_among(&["opcode"]).is_some()
            || (has_assignments && (has_opcodes || self.position(Column::Semantics).is_some()))
            || (has_opcodes && self.header_among(&TELLING_HEADERS).is_some());
        is_likely.then_some(position)
    }

    fn position(&self, column: Column) -> Option<usize> {
        let found = self.named.iter().find(|(named, _)| *named == column);
        found.map(|(_, position)| *position)
    }

    /// The rows below the header. A table without a header has an instruction in its place.
    fn rows(&self) -> &[UnreadRow] {
        if self.header.cells.iter().any(|cell| is_opcode(cell)) {
            &self.table.rows
        } else {
            self.body
        }
    }

    fn cells(&self, position: usize) -> impl Iterator<Item = &str> {
        let cells = (self.rows().iter()).filter_map(move |row| row.cells.get(position));
        cells.map(String::as_str)
    }

    /// The first column in which at least half of the cells pass a test.
    fn column_of(&self, test: fn(&str) -> bool) -> Option<usize> {
        const WIDEST_TABLE: usize = 16;
        (0..self.header.cells.len().min(WIDEST_TABLE)).find(|&position| {
            let passing = self.cells(position).filter(|cell| test(cell)).count();
            passing > 0 && passing * 2 >= self.rows().len()
        })
    }

    fn has_rows_of_code(&self) -> bool {
        self.header.cells.len() >= 4
            && self.column_of(is_opcode).is_some()
            && self.column_of(is_statement).is_some()
    }

    /// Whether it has the shape of an Instructions table, and an instruction that the spec lacks.
    fn is_likely(&self, declared: &Declared) -> bool {
        // A listing in a block of code has columns of opcodes and mnemonics too.
        if self.table.form == Form::Fenced && self.named.len() < 4 {
            return false;
        }
        let (mnemonics, opcodes) = (
            self.position(Column::Instruction),
            self.position(Column::Opcode),
        );
        let says_opcode = opcodes.is_some_and(|at| stem(&self.header.cells[at]) == "opcode");
        let has_shape = self.named.len() >= 3
            || (mnemonics.is_some() && self.named.len() >= 2)
            || (mnemonics.is_some() && self.column_of(is_opcode).is_some())
            || (says_opcode && self.header.cells.len() >= 3)
            || self.has_rows_of_code();

        let is_new_mnemonic = |cell: &str| {
            let word = cell.split([' ', ',', '`', '\n']).next().unwrap_or_default();
            let is_mnemonic = word.starts_with(char::is_alphabetic) || self.named.len() >= 3;
            is_mnemonic && !word.is_empty() && !declared.mnemonics.contains(&word.to_lowercase())
        };
        let is_new_opcode =
            |cell: &str| is_opcode(cell) && !declared.opcodes.contains(&digits(cell));
        let mnemonics = mnemonics.or_else(|| self.column_of(is_word));
        let opcodes = opcodes.filter(|_| self.named.len() >= 4);
        has_shape
            && (mnemonics.is_some_and(|at| self.cells(at).any(is_new_mnemonic))
                || opcodes.is_some_and(|at| self.cells(at).any(is_new_opcode)))
    }

    fn advice(&self) -> String {
        let mut renamed = Vec::new();
        let mut lacking = Vec::new();
        for (column, _) in SYNONYMS {
            let header = column.header();
            match self.position(column).map(|at| &self.header.cells[at]) {
                Some(written) if written.eq_ignore_ascii_case(header) => {}
                Some(written) => renamed.push(format!("`{written}` to `{header}`")),
                None => lacking.push(format!("`{header}`")),
            }
        }
        let mut steps = Vec::from_iter(advice_on_form(self.table, self.header));
        if !renamed.is_empty() {
            steps.push(format!("rename {}", renamed.join(", ")));
        }
        if !lacking.is_empty() {
            steps.push(format!("it lacks the headers {}", lacking.join(", ")));
        }
        steps.join("; ")
    }
}

fn named_columns(header: &UnreadRow) -> Vec<(Column, usize)> {
    let stems: Vec<String> = header.cells.iter().map(|cell| stem(cell)).collect();
    let named = SYNONYMS.into_iter().filter_map(|(column, synonyms)| {
        let position = |synonym: &&str| stems.iter().position(|stem| stem == synonym);
        Some((column, synonyms.iter().find_map(position)?))
    });
    named.collect()
}

/// A header's letters, without a remark in parentheses or a plural: `opcode` for `Op Codes (hex)`.
fn stem(header: &str) -> String {
    let letters = header.chars().take_while(|it| !"(/".contains(*it));
    let letters: String = letters.filter(|it| it.is_alphabetic()).collect();
    letters.to_lowercase().trim_end_matches('s').to_owned()
}

/// An opcode without what tells one manual's way of writing it from another's.
fn digits(opcode: &str) -> String {
    let opcode = opcode.to_lowercase();
    let digits = opcode.trim_start_matches(['0', 'x', '$']);
    digits.trim_end_matches('h').to_owned()
}

fn is_opcode(cell: &str) -> bool {
    let is_part = |it: char| it.is_ascii_hexdigit() || "xXhH$[]_ ".contains(it);
    cell.starts_with(|first: char| first.is_ascii_digit() || "$[".contains(first))
        && cell.contains(|it: char| it.is_ascii_digit())
        && cell.chars().all(is_part)
}

fn is_word(cell: &str) -> bool {
    let is_part = |it: char| it.is_alphanumeric() || "_.".contains(it);
    cell.starts_with(char::is_alphabetic) && cell.chars().all(is_part)
}

fn is_statement(cell: &str) -> bool {
    let is_call = (cell.split_once('(')).is_some_and(|(callee, _)| is_word(callee));
    is_call || cell.contains(['=', '←']) || cell == "halt" || cell.starts_with("goto ")
}

fn is_assignment(cell: &str) -> bool {
    let is_part = |it: char| it.is_alphanumeric() || "_.[]()".contains(it);
    let Some((place, rest)) = cell.split_once(' ') else {
        return false;
    };
    let operator = rest.split(' ').next().unwrap_or_default();
    let compares = ["==", "!=", "<=", ">="].contains(&operator);
    place.chars().all(is_part) && (operator.ends_with(['=', '←']) || operator == "<-") && !compares
}
