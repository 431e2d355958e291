//! Finds where a macro, a repetition or a branch ends, without assembling its lines.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use vmgen_tables::BuiltIn;

use crate::assembly::parse::Vocabulary;
use crate::assembly::source::Problem;
use crate::assembly::syntax::{Cursor, arguments};

/// Something that takes the lines up to a directive that ends it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Macro,
    Repetition,
    Condition,
}

impl Construct {
    pub fn opened_by(directive: BuiltIn) -> Option<Self> {
        use BuiltIn::*;
        match directive {
            Macro => Some(Self::Macro),
            Repeat | RepeatEach => Some(Self::Repetition),
            If | IfDefined | IfNotDefined | IfBlank | IfNotBlank => Some(Self::Condition),
            _ => None,
        }
    }

    fn name_and_end(self) -> (&'static str, BuiltIn) {
        match self {
            Self::Macro => ("macro", BuiltIn::EndMacro),
            Self::Repetition => ("repetition", BuiltIn::EndRepeat),
            Self::Condition => ("condition", BuiltIn::EndIf),
        }
    }

    pub fn unopened(self, position: usize) -> Problem {
        Problem::syntax(
            position,
            format!("no {} is open here", self.name_and_end().0),
        )
    }

    pub fn unclosed(self, position: usize) -> Problem {
        let (name, end) = self.name_and_end();
        let problem = Problem::syntax(position, format!("this {name} is never closed"));
        problem.with_notes([format!(
            "end it with `{}`, in the same file or macro",
            end.name()
        )])
    }
}

/// What [`find_end`] has found.
pub struct Found<'a> {
    /// The directive that ends the construct or begins its next branch, or else the end of the text.
    pub end: Cursor<'a>,
    /// The names that its lines declare to be local.
    pub locals: Vec<String>,
}

pub fn find_end<'a>(
    vocabulary: &Vocabulary<'_>,
    construct: Construct,
    start: Cursor<'a>,
) -> Found<'a> {
    let (mut cursor, mut depth, mut locals) = (start.skip_blanks(), 0, Vec::new());
    while cursor.peek().is_some() {
        if let Some((_, end)) = vocabulary.label_at(cursor) {
            cursor = end.skip_blanks();
            continue;
        }
        match vocabulary.built_in_at(cursor) {
            Some((directive, _)) if Construct::opened_by(directive) == Some(construct) => {
                depth += 1
            }
            Some((directive, _)) if directive == construct.name_and_end().1 => match depth {
                0 => break,
                _ => depth -= 1,
            },
            Some((BuiltIn::Else | BuiltIn::ElseIf, _))
                if construct == Construct::Condition && depth == 0 =>
            {
                break;
            }
            Some((BuiltIn::Local, names)) if depth == 0 => {
                locals.extend(arguments(names).0.iter().map(|it| String::from(it.text)));
            }
            _ => {}
        }
        cursor = cursor.skip_operands().next_statement().skip_blanks();
    }
    Found {
        end: cursor,
        locals,
    }
}
