//! Macros and repetitions as text: binds the arguments of a call, and puts them into a body.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::{HashMap, HashSet};
use vmgen_tables::Dialect;

use crate::assembly::limits::Limit;
use crate::assembly::source::{Problem, quoted};
use crate::assembly::statement::Parameter;
use crate::assembly::syntax::{Cursor, Input, arguments, skip_identifier};

/// A macro's definition.
pub struct Macro {
    pub name: Arc<str>,
    pub position: usize,
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

/// The lines between the start and the end of a macro or a repetition.
pub struct Body {
    pub positions: Range<usize>,
    /// The names that each expansion has of its own.
    pub locals: Vec<String>,
}

/// The text for each parameter.
pub type Bindings = HashMap<String, String>;

impl Macro {
    /// Binds the arguments that start here, and gives the end of the statement too.
    pub fn bind<'a>(&self, start: Cursor<'a>) -> Result<(Bindings, Cursor<'a>), Problem> {
        let (written, end) = arguments(start);
        let mut bindings = Bindings::new();
        let mut unbound = self.parameters.iter();
        for argument in written {
            let keyword = argument.text.split_once('=').filter(|(name, value)| {
                let mut names = self.parameters.iter().map(|it| &it.name);
                !value.starts_with('=') && names.any(|it| it == name.trim_end())
            });
            let (name, value) = match keyword {
                Some((name, value)) => (name.trim_end(), value.trim_start()),
                None => match unbound.next() {
                    Some(parameter) if parameter.takes_rest => {
                        let rest = argument.start.up_to(end).trim_end();
                        bindings.insert(parameter.name.clone(), rest.into());
                        break;
                    }
                    Some(parameter) => (&*parameter.name, argument.text),
                    None => {
                        let count = self.parameters.len();
                        let message =
                            format!("this argument is one too many: the macro takes {count}");
                        return Err(self.refusal(argument.start, message));
                    }
                },
            };
            if !value.is_empty() && bindings.insert(name.into(), value.into()).is_some() {
                let message = format!("the argument {} is given twice", quoted(name));
                return Err(self.refusal(argument.start, message));
            }
        }
        for parameter in &self.parameters {
            if parameter.is_required && !bindings.contains_key(&parameter.name) {
                let message = format!("the argument {} is missing", quoted(&parameter.name));
                return Err(self.refusal(end, message));
            }
            let value = bindings.entry(parameter.name.clone());
            value.or_insert_with(|| parameter.default.clone());
        }
        Ok((bindings, end))
    }

    /// An estimate of the memory that it takes.
    pub fn footprint(&self) -> usize {
        let names = self.parameters.len() + self.body.locals.len();
        2 * (size_of::<Self>() + names * size_of::<Parameter>())
    }

    fn refusal(&self, place: Cursor<'_>, message: String) -> Problem {
        Problem::syntax(place.position, message)
            .with_place("the macro is defined at", self.position)
    }
}

/// One expansion of a body.
pub struct Expansion<'a> {
    pub dialect: &'a Dialect,
    pub bindings: &'a Bindings,
    /// A number that no other expansion has.
    pub serial: usize,
    /// Whether `\@` is its to replace. A repetition leaves it to a macro inside it.
    pub is_macro: bool,
}

impl Expansion<'_> {
    /// The text of a body with the arguments in it, given all text so far.
    pub fn expand(&self, body: &Body, all_text: &str) -> Result<String, Limit> {
        let text = &all_text[body.positions.clone()];
        let input = Input::new(self.dialect, text);
        let locals: HashSet<&str> = body.locals.iter().map(String::as_str).collect();
        let has_bare_names =
            !locals.is_empty() || (self.dialect.has_bare_parameters && !self.bindings.is_empty());
        if !has_bare_names && !text.contains('\\') {
            return Ok(text.into());
        }
        let mut output = String::with_capacity(text.len());
        let mut cursor = input.start();
        // Only a name with a backslash is replaced in a string or in a comment.
        let mut quoted_until = 0;
        while let Some(character) = cursor.peek() {
            let mut end = cursor.advanced(character.len_utf8());
            if let Some(after) = self.escaped(cursor, &mut output) {
                Limit::Source.check(all_text.len() + output.len())?;
                cursor = after;
                continue;
            }
            if has_bare_names && cursor.position >= quoted_until {
                let name_end = cursor.skip_label();
                if cursor.at_comment() {
                    quoted_until = cursor.line_end().position;
                } else if name_end.position > cursor.position {
                    self.push_name(cursor.up_to(name_end), &locals, &mut output);
                    Limit::Source.check(all_text.len() + output.len())?;
                    cursor = name_end;
                    continue;
                } else {
                    quoted_until = cursor.skip_lexeme().position;
                }
            }
            if let Some(after) = cursor.exact("\\\\") {
                end = after;
            }
            output.push_str(cursor.up_to(end));
            cursor = end;
        }
        Ok(output)
    }

    /// Replaces `\name` or `\@`, with a `\()` that ends it.
    fn escaped<'a>(&self, start: Cursor<'a>, output: &mut String) -> Option<Cursor<'a>> {
        let name = start.exact("\\")?;
        let end = match name.exact("@") {
            Some(end) if self.is_macro => {
                output.push_str(&self.serial.to_string());
                end
            }
            _ => {
                let end = skip_identifier(name);
                output.push_str(self.bindings.get(name.up_to(end))?);
                end
            }
        };
        Some(end.exact("\\()").unwrap_or(end))
    }

    fn push_name(&self, name: &str, locals: &HashSet<&str>, output: &mut String) {
        let may_be_parameter = self.dialect.has_bare_parameters;
        match self.bindings.get(name).filter(|_| may_be_parameter) {
            Some(value) => output.push_str(value),
            None if locals.contains(name) => output.push_str(&format!("{name}__{}", self.serial)),
            None => output.push_str(name),
        }
    }
}

/// The number of the expansion that may have made this name of a local one.
pub fn serial_of(name: &str) -> Option<usize> {
    name.rsplit_once("__")?.1.parse().ok()
}
