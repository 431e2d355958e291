//! Parses the built-in directives that place code, declare names, or choose which text is read.

use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::{BuiltIn, SectionKind};

use super::directive::{DirectiveParser, Parsed, skip_optional_comma};
use crate::assembly::statement::{
    Assertion, Condition, Declaration, Expression, Flow, Parameter, Placement, Statement, SymbolId,
};
use crate::assembly::syntax::{Cursor, arguments, quotation, skip_argument, skip_identifier};

const MAX_PARAMETERS: usize = 256;

type Read<'a, T> = Option<(T, Cursor<'a>)>;

fn after_comma(cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    Some(cursor.skip_blanks().exact(",")?.skip_blanks())
}

fn statement<'t, 'a>(read: Read<'a, impl Into<Statement<'t>>>) -> Option<Parsed<'t, 'a>> {
    read.map(|(statement, end)| (statement.into(), end))
}

impl<'t> DirectiveParser<'_, 't> {
    pub(super) fn general<'a>(
        &mut self,
        built_in: BuiltIn,
        start: Cursor<'a>,
    ) -> Option<Parsed<'t, 'a>> {
        use BuiltIn::*;
        match built_in {
            Origin | Align | AlignToPower | Space | Fill | Section | PushSection | PopSection
            | Common | Run | Memory => statement(self.placement(built_in, start)),
            Global | Weak | Scope | Procedure | EndScope | EndProcedure | Assert => {
                statement(self.declaration(built_in, start))
            }
            // A macro finds these when it is defined.
            Local => Some((Statement::Nothing, self.names(start)?.1)),
            _ => statement(self.flow(built_in, start)),
        }
    }

    fn placement<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Read<'a, Placement> {
        match built_in {
            BuiltIn::Section | BuiltIn::PushSection => return self.section(built_in, start),
            BuiltIn::PopSection => return Some((Placement::PopSection, start)),
            BuiltIn::Common => return self.common(start),
            _ => {}
        }
        let (first, end) = self.expression(start)?;
        Some(match built_in {
            BuiltIn::Origin => (Placement::Origin(first), end),
            BuiltIn::Run => (Placement::Run(first), end),
            BuiltIn::Memory => (Placement::Memory(first), end),
            BuiltIn::Space | BuiltIn::Fill => {
                let (size, end) = match built_in {
                    BuiltIn::Fill => self.further_expression(end)?,
                    _ => (None, end),
                };
                let (value, end) = self.further_expression(end)?;
                let count = first;
                (Placement::Fill { count, size, value }, end)
            }
            _ => {
                let (fill, end) = self.further_expression(end)?;
                let align = Placement::Align {
                    boundary: first,
                    is_exponent: built_in == BuiltIn::AlignToPower,
                    fill,
                };
                (align, end)
            }
        })
    }

    fn common<'a>(&mut self, start: Cursor<'a>) -> Read<'a, Placement> {
        let (name, next) = self.name(start)?;
        let (size, next) = self.expression(skip_optional_comma(next))?;
        let (alignment, end) = self.further_expression(next)?;
        let common = Placement::Common {
            name,
            size,
            alignment,
        };
        Some((common, end))
    }

    fn section<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Read<'a, Placement> {
        let bare = || {
            let end = skip_argument(start, true);
            (end.position > start.position).then(|| (start.up_to(end).into(), end))
        };
        let name = quotation(start).or_else(bare);
        let (name, mut end) = self.require(name, start, "the name of a section")?;
        let mut kind = None;
        if let Some(next) = after_comma(end) {
            let found = named_kind(next).or_else(|| kind_by_flags(next));
            let expected = "`code`, `data`, `zeros`, `dropped` or flags in quotes";
            let found = self.require(found, next, expected)?;
            (kind, end) = (Some(found.0), found.1);
        }
        let section = Placement::Section {
            name,
            kind,
            is_pushed: built_in == BuiltIn::PushSection,
        };
        Some((section, end))
    }

    fn declaration<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Read<'a, Declaration> {
        Some(match built_in {
            BuiltIn::Global => self
                .names(start)
                .map(|it| (Declaration::Global(it.0), it.1))?,
            BuiltIn::Weak => self
                .names(start)
                .map(|it| (Declaration::Weak(it.0), it.1))?,
            BuiltIn::Scope => (Declaration::Scope(None), start.skip_name()),
            BuiltIn::Procedure => {
                let (name, end) = self.word(start)?;
                (Declaration::Scope(Some(name.into())), end)
            }
            BuiltIn::Assert => self.assertion(start)?,
            _ => (Declaration::EndScope, start),
        })
    }

    fn assertion<'a>(&mut self, start: Cursor<'a>) -> Read<'a, Declaration> {
        let (condition, mut end) = self.expression(start)?;
        let severity = |word| after_comma(end)?.literal(word, true);
        let is_warning = severity("warning").is_some();
        end = severity("warning").or(severity("error")).unwrap_or(end);
        let mut message = None;
        if let Some(next) = after_comma(end) {
            let text = self.quoted_text(next)?;
            (message, end) = (Some(text.0), text.1);
        }
        let assertion = Assertion {
            condition,
            message,
            is_warning,
        };
        Some((Declaration::Assertion(assertion), end))
    }

    fn flow<'a>(&mut self, built_in: BuiltIn, start: Cursor<'a>) -> Read<'a, Flow> {
        Some(match built_in {
            BuiltIn::Include => self
                .quoted_text(start)
                .map(|it| (Flow::Include(it.0), it.1))?,
            BuiltIn::Error => self
                .quoted_text(start)
                .map(|it| (Flow::Error(it.0), it.1))?,
            BuiltIn::IncludeBytes => {
                let (file, next) = self.quoted_text(start)?;
                let (skip, next) = self.further_expression(next)?;
                let (count, end) = self.further_expression(next)?;
                (Flow::IncludeBytes { file, skip, count }, end)
            }
            BuiltIn::Macro => self.macro_head(start)?,
            BuiltIn::Repeat => {
                let (count, next) = self.expression(start)?;
                let (counter, end) = match after_comma(next) {
                    Some(name) => self.identifier(name).map(|it| (Some(it.0), it.1))?,
                    None => (None, next),
                };
                (Flow::Repeat { count, counter }, end)
            }
            BuiltIn::RepeatEach => {
                let (name, next) = self.identifier(start)?;
                let (items, end) = arguments(skip_optional_comma(next));
                let items = items.into_iter().map(|it| it.text.into()).collect();
                (Flow::RepeatEach { name, items }, end)
            }
            BuiltIn::If | BuiltIn::ElseIf => {
                let (value, end) = self.expression(start)?;
                match built_in {
                    BuiltIn::If => (Flow::If(Condition::NotZero(value)), end),
                    _ => (Flow::ElseIf(Condition::NotZero(value)), end),
                }
            }
            BuiltIn::IfDefined | BuiltIn::IfNotDefined => {
                let (name, end) = self.word(start)?;
                let symbol = self.matcher.symbols.mention(name);
                let is_defined = self.matcher.symbols.is_defined(symbol);
                let holds = is_defined == (built_in == BuiltIn::IfDefined);
                (Flow::If(Condition::Known(holds)), end)
            }
            BuiltIn::IfBlank | BuiltIn::IfNotBlank => {
                let holds = start.at_statement_end() == (built_in == BuiltIn::IfBlank);
                (Flow::If(Condition::Known(holds)), start.skip_operands())
            }
            BuiltIn::Else => (Flow::Else, start),
            BuiltIn::EndIf => (Flow::EndIf, start),
            BuiltIn::ExitMacro => (Flow::ExitMacro, start),
            _ => (Flow::StrayEnd(built_in), start),
        })
    }

    fn macro_head<'a>(&mut self, start: Cursor<'a>) -> Read<'a, Flow> {
        let (name, mut cursor) = self.word(start)?;
        let mut parameters: Vec<Parameter> = Vec::new();
        while cursor.statement_end().is_none() && parameters.len() < MAX_PARAMETERS {
            let start = skip_optional_comma(cursor);
            let (name, next) = self.identifier(start)?;
            let is_new = parameters.iter().all(|earlier| earlier.name != name);
            self.require(
                is_new.then_some(()),
                start,
                "a name that no other parameter has",
            )?;
            let (required, rest) = (next.exact(":req"), next.exact(":vararg"));
            cursor = required.or(rest).unwrap_or(next);
            let mut default = "";
            if let Some(value) = cursor.skip_blanks().exact("=").map(Cursor::skip_blanks) {
                cursor = skip_argument(value, true);
                default = value.up_to(cursor);
            }
            parameters.push(Parameter {
                name,
                default: default.into(),
                is_required: required.is_some(),
                takes_rest: rest.is_some(),
            });
        }
        let name = name.into();
        Some((Flow::Macro { name, parameters }, cursor))
    }

    /// An expression after a comma, if there is a comma.
    fn further_expression<'a>(&mut self, cursor: Cursor<'a>) -> Read<'a, Option<Expression>> {
        match after_comma(cursor) {
            Some(start) => self.expression(start).map(|(it, end)| (Some(it), end)),
            None => Some((None, cursor)),
        }
    }

    fn names<'a>(&mut self, mut cursor: Cursor<'a>) -> Read<'a, Vec<SymbolId>> {
        let mut names = Vec::new();
        loop {
            let (name, end) = self.name(cursor)?;
            names.push(name);
            match end.separator() {
                Some(next) => cursor = next,
                None => return Some((names, end)),
            }
        }
    }

    fn identifier<'a>(&mut self, start: Cursor<'a>) -> Read<'a, String> {
        let end = Some(skip_identifier(start)).filter(|end| end.position > start.position);
        let end = self.require(end, start, "a name of letters, digits and `_`")?;
        Some((start.up_to(end).into(), end))
    }
}

fn named_kind(start: Cursor<'_>) -> Read<'_, SectionKind> {
    let mut kinds = SectionKind::NAMED.into_iter();
    kinds.find_map(|(word, kind)| Some((kind, start.exact(word)?)))
}

/// Reads the flags and the type of an ELF section, as in `"aw", @nobits`.
fn kind_by_flags(start: Cursor<'_>) -> Read<'_, SectionKind> {
    let (flags, next) = quotation(start)?;
    let end = next.skip_operands();
    let kind = if flags.contains('x') {
        SectionKind::Code
    } else if !flags.contains(['a', 'w']) {
        SectionKind::Dropped
    } else if next.up_to(end).contains("nobits") {
        SectionKind::Zeros
    } else {
        SectionKind::Data
    };
    Some((kind, end))
}
