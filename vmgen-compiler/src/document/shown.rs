//! Decides which markup in a cell was meant as markup.
//!
//! A cell means what Markdown shows. But Markdown also finds emphasis in `a*b*c` and a link in
//! `[{a}]({b})`, and these are code that its author did not put in backticks.

use super::Column;
use super::fragment::Edit;
use super::markup::{Markup, MarkupKind};
use crate::diagnostic::Span;

/// How a cell's meaning differs from its text.
#[derive(Default)]
pub(super) struct Changes<'a> {
    pub edits: Vec<Edit<'a>>,
    /// Whether some markup was taken for code.
    pub keeps_markup: bool,
}

/// The cell that some markup stands in.
pub(super) struct Context<'a> {
    spec: &'a str,
    cell: Span,
    column: Option<Column>,
    /// The string and character literals of a cell without backticks.
    literals: Vec<Span>,
    /// Whether it is all punctuation, as the mnemonic `*+*` is.
    is_punctuation: bool,
}

impl<'a> Context<'a> {
    pub fn new(spec: &'a str, cell: Span, column: Option<Column>) -> Self {
        let written = &spec[cell.range()];
        let is_code = column != Some(Column::Message) && !written.contains('`');
        Context {
            spec,
            cell,
            column,
            literals: if is_code {
                literals(spec, cell)
            } else {
                Vec::new()
            },
            is_punctuation: !written.contains(|it: char| it.is_alphanumeric() || it == '`'),
        }
    }

    /// What becomes of the cell's share of its table's markup.
    pub fn changes(&self, markup: &'a [Markup]) -> Changes<'a> {
        let from = |at: usize| markup.partition_point(|it| it.span.start < at);
        let markup = &markup[from(self.cell.start)..from(self.cell.end)];
        let mut changes = Changes::default();
        let mut code_end = 0;
        for markup in markup.iter().filter(|it| it.span.end <= self.cell.end) {
            let is_in_code = markup.span.start < code_end;
            if !self.is_meant(markup, is_in_code) {
                changes.keeps_markup = true;
                continue;
            }
            let Markup { kind, span, inner } = markup;
            let (opening, closing) = match kind {
                MarkupKind::Entity(text) => (text.as_str(), ""),
                MarkupKind::LineBreak => ("\n", ""),
                MarkupKind::Code if !is_in_code => {
                    code_end = span.end;
                    self.backticks(markup)
                }
                _ => ("", ""),
            };
            let marks = [
                (span.start..inner.start, opening),
                (inner.end..span.end, closing),
            ];
            changes.edits.extend(marks.map(|(range, text)| Edit {
                span: range.into(),
                text,
            }));
        }
        changes
    }

    /// What stands for the tags of a code element.
    fn backticks(&self, code: &Markup) -> (&'static str, &'static str) {
        let content = &self.spec[code.inner.range()];
        if content.trim().is_empty() || content.contains('`') {
            ("", "")
        } else if self.after(code).starts_with(['<', '`']) {
            // Without the blank, its backtick could join that of the next item.
            ("`", "` ")
        } else {
            ("`", "`")
        }
    }

    fn is_meant(&self, markup: &Markup, is_in_code: bool) -> bool {
        let inner = &self.spec[markup.inner.range()];
        let is_assembly = self.column.is_some_and(Column::is_assembly);
        let follows_operand = self.before(markup).ends_with(ends_operand);
        match &markup.kind {
            // A literal has these escapes of its own.
            MarkupKind::Escape => !(self.is_in_literal(markup) && "\\\"'".contains(inner)),
            MarkupKind::Entity(_) if is_in_code => true,
            _ if self.is_in_literal(markup) || self.is_punctuation => false,
            MarkupKind::Emphasis => !self.is_arithmetic(markup),
            MarkupKind::InlineLink(destination) if is_assembly => {
                destination.contains(['#', '.', '/']) && !destination.contains('{')
            }
            MarkupKind::ReferenceLink if is_assembly => inner.contains('`'),
            MarkupKind::ReferenceLink => !follows_operand,
            _ => true,
        }
    }

    /// Whether the marks of some emphasis stand between operands, as in `a*b*c` and `a *b* c`.
    fn is_arithmetic(&self, emphasis: &Markup) -> bool {
        let (before, after) = (self.before(emphasis), self.after(emphasis));
        let mark = &self.spec[emphasis.span.start..emphasis.inner.start];
        let is_prose = self.column.is_none_or(|column| column == Column::Message);
        let is_spaced_product = !is_prose
            && before.trim_end().ends_with(ends_operand)
            && after.trim_start().starts_with(starts_operand);
        before.ends_with(ends_operand)
            || (mark == "*" && (is_spaced_product || after.starts_with(starts_operand)))
    }

    fn is_in_literal(&self, markup: &Markup) -> bool {
        let at = markup.span.start;
        let next = self.literals.partition_point(|literal| literal.end <= at);
        self.literals.get(next).is_some_and(|it| it.start < at)
    }

    fn before(&self, markup: &Markup) -> &str {
        &self.spec[self.cell.start..markup.span.start]
    }

    fn after(&self, markup: &Markup) -> &str {
        &self.spec[markup.span.end..self.cell.end]
    }
}

fn ends_operand(character: char) -> bool {
    character.is_alphanumeric() || ")]}'".contains(character)
}

fn starts_operand(character: char) -> bool {
    character.is_alphanumeric() || "({'-!".contains(character)
}

/// What stands between pairs of quotes in a cell.
fn literals(spec: &str, cell: Span) -> Vec<Span> {
    let mut literals = Vec::new();
    let mut open: Option<(usize, u8)> = None;
    let mut bytes = (cell.start..).zip(spec[cell.range()].bytes());
    while let Some((at, byte)) = bytes.next() {
        match (byte, open) {
            (b'\\', _) => _ = bytes.next(),
            (b'"' | b'\'', None) => open = Some((at, byte)),
            (_, Some((start, quote))) if byte == quote => {
                literals.push(Span::from(start..at + 1));
                open = None;
            }
            _ => {}
        }
    }
    literals
}
