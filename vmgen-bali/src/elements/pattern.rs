//! Patterns, which are regular expressions in JavaScript's dialect.

use std::cell::OnceCell;
use std::rc::Rc;

use fancy_regex::{Regex, RegexBuilder};

use crate::limits::{Budget, MAX_AUTOMATON_BYTES, MAX_BACKTRACKS, MAX_PATTERN_BYTES, check_size};
use crate::{Exception, ExceptionKind};

const NONE: &str = "^none$";
const ANY: &str = ".*";
const STEPS_PER_COMPILATION: usize = 2048;
/// The regular expression compiler recurses, with large frames in a debug build.
const COMPILER_STACK: usize = 4 * 1024 * 1024;

#[derive(Clone)]
pub(crate) enum Pattern {
    None,
    Any,
    Expression(Rc<Expression>),
}

pub(crate) struct Expression {
    source: Box<str>,
    /// Filled by the first search, so that patterns which are only stored stay small.
    compiled: OnceCell<Regex>,
}

impl Pattern {
    pub(crate) fn new(source: &str, budget: &mut Budget) -> Result<Self, Exception> {
        Ok(match source {
            NONE => Self::None,
            ANY => Self::Any,
            _ => {
                compile(source, budget)?;
                let compiled = OnceCell::new();
                Self::Expression(Rc::new(Expression {
                    source: source.into(),
                    compiled,
                }))
            }
        })
    }

    pub(crate) fn source(&self) -> &str {
        match self {
            Self::None => NONE,
            Self::Any => ANY,
            Self::Expression(expression) => &expression.source,
        }
    }
}

impl Expression {
    pub(crate) fn is_found_in(
        &self,
        subject: &str,
        budget: &mut Budget,
    ) -> Result<bool, Exception> {
        budget.spend_bytes(subject.len().saturating_mul(self.source.len() + 1))?;
        let regex = match self.compiled.get() {
            Some(regex) => regex,
            None => {
                let regex = compile(&self.source, budget)?;
                self.compiled.get_or_init(|| regex)
            }
        };
        regex.is_match(subject).map_err(|_| {
            ExceptionKind::ResourceLimit.raised_by("$doesMatch", "The search backtracks too much.")
        })
    }
}

fn compile(source: &str, budget: &mut Budget) -> Result<Regex, Exception> {
    check_size(source.len(), MAX_PATTERN_BYTES, "$pattern")?;
    budget.spend(STEPS_PER_COMPILATION)?;
    let mut builder = RegexBuilder::new(&translate(source));
    builder
        .backtrack_limit(MAX_BACKTRACKS)
        .delegate_size_limit(MAX_AUTOMATON_BYTES);
    stacker::maybe_grow(COMPILER_STACK, COMPILER_STACK, || builder.build()).map_err(|error| {
        let text = format!("The pattern is not valid: {error}.");
        ExceptionKind::SyntaxError.raised_by("$pattern", &text)
    })
}

/// Rewrites the constructs that mean something else to `fancy_regex` than to JavaScript.
fn translate(source: &str) -> String {
    let mut output = String::new();
    let mut in_class = false;
    let mut rest = source;
    while let Some(character) = rest.chars().next() {
        let (written, translated): (usize, &str) = match (character, in_class) {
            ('\\', _) => {
                rest = translate_escape(&rest[1..], in_class, &mut output);
                continue;
            }
            ('[', false) if rest.starts_with("[^]") => (3, "(?s:.)"),
            ('[', false) if rest.starts_with("[]") => (2, "(?!)"),
            ('[', false) | (']', true) => {
                in_class = !in_class;
                (1, &rest[..1])
            }
            ('.', false) => (1, r"[^\n\r\x{2028}\x{2029}]"),
            ('{', false) if !starts_with_repetition(rest) => (1, r"\{"),
            ('[', true) => (1, r"\["),
            ('&', true) => (1, r"\x26"),
            ('~', true) => (1, r"\x7E"),
            ('-', true) if rest.starts_with("--") => (2, r"-\x2D"),
            _ => (character.len_utf8(), &rest[..character.len_utf8()]),
        };
        output.push_str(translated);
        rest = &rest[written..];
    }
    output
}

/// Translates what follows a backslash, and returns the source after it.
fn translate_escape<'a>(source: &'a str, in_class: bool, output: &mut String) -> &'a str {
    let mut characters = source.chars();
    let code = |character: char| format!(r"\x{{{:X}}}", u32::from(character));
    let translated = match characters.next() {
        None => r"\".to_owned(),
        Some('d') => "[0-9]".to_owned(),
        Some('D') => "[^0-9]".to_owned(),
        Some('w') => "[0-9A-Za-z_]".to_owned(),
        Some('W') => "[^0-9A-Za-z_]".to_owned(),
        Some('b') if in_class => code('\u{8}'),
        Some('b') => r"(?:(?<=[[:word:]])(?![[:word:]])|(?<![[:word:]])(?=[[:word:]]))".to_owned(),
        Some('B') if !in_class => {
            r"(?:(?<=[[:word:]])(?=[[:word:]])|(?<![[:word:]])(?![[:word:]]))".to_owned()
        }
        Some('0') => code('\0'),
        Some('c') => characters
            .next()
            .map_or_else(String::new, |letter| code(char::from(letter as u8 % 32))),
        Some(shared @ ('1'..='9' | 'f' | 'k' | 'n' | 'r' | 's' | 'S' | 't' | 'u' | 'v' | 'x')) => {
            format!(r"\{shared}")
        }
        Some(literal) => code(literal),
    };
    output.push_str(&translated);
    characters.as_str()
}

fn starts_with_repetition(source: &str) -> bool {
    let Some((counts, _)) = source[1..].split_once('}') else {
        return false;
    };
    let (least, most) = counts.split_once(',').unwrap_or((counts, ""));
    !least.is_empty()
        && least
            .bytes()
            .chain(most.bytes())
            .all(|byte| byte.is_ascii_digit())
}
