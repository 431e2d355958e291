//! Expressions over the state, in which registers and labels are spelled as in assembly.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::format;
use std::ops::Range;
use std::string::{String, ToString};
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::model::{Body, Effects, Expr, ExprKind, Id, Machine, StateVariable, Type};
use vmgen_compiler::{QueryChecker, SpecError};

use super::timeline::{Taken, Timeline};
use super::{Debugger, Refusal, Result};
use crate::Toolchain;
use crate::lib::engines::reference;
use crate::lib::tools::machines::Target;
use crate::lib::tools::reports::{LARGEST_SHOWN, Notation, Registers};
use crate::runtime::control::Control;
use crate::runtime::value::Value;

/// A loop in an expression cannot be interrupted, so it must end soon.
const MOST_TURNS: u32 = 1 << 22;

/// What is needed to check a machine's expressions.
pub(super) struct Queries {
    machine: Arc<Machine>,
    toolchain: Toolchain,
    checker: OnceCell<QueryChecker>,
}

pub(super) struct Query {
    pub text: String,
    body: Body,
    reads: BTreeSet<Id<StateVariable>>,
    /// Whether it can change with no write to the state: by a jump, or by the host's doing.
    is_volatile: bool,
}

/// An expression with numbers in place of its labels.
#[derive(Default)]
struct Resolved {
    text: String,
    registers: Vec<(Range<usize>, Expr)>,
}

impl Queries {
    pub fn new(target: &Target) -> Self {
        Self {
            machine: Arc::clone(target.model()),
            toolchain: target.toolchain().clone(),
            checker: OnceCell::new(),
        }
    }

    /// Those of the running program.
    pub fn registers(&self, control: &Control) -> Registers {
        let program = control.program(control.code());
        Registers::new(&self.machine, &self.toolchain, program)
    }

    /// Whether the spec has a use for a word.
    pub fn knows(&self, word: &str) -> bool {
        self.checker().knows(word)
    }

    fn checker(&self) -> &QueryChecker {
        let checked = || QueryChecker::new(&self.machine.source).expect("the spec has a model");
        self.checker.get_or_init(checked)
    }
}

impl Debugger {
    pub(super) fn query(&mut self, text: &str) -> Result<Query> {
        let resolved = self.resolve(text);
        let checker = self.queries.checker();
        self.query_of(text, checker.check(&resolved.text, resolved.registers))
    }

    /// A query that changes the state when it is evaluated.
    pub(super) fn statement(&mut self, text: &str) -> Result<Query> {
        let resolved = self.resolve(text);
        let checker = self.queries.checker();
        let body = checker.check_statement(&resolved.text, resolved.registers);
        self.query_of(text, body)
    }

    fn query_of(&self, text: &str, body: std::result::Result<Body, SpecError>) -> Result<Query> {
        let body = body.map_err(|error| Refusal(error.messages(true).join("\n")))?;
        let machine = &*self.machine;
        let effects = Effects::of(machine, &[], &body.expr);
        let is_shared = |id: &Id<_>| machine.holds_host_values(&machine.state[*id].ty);
        Ok(Query {
            text: text.into(),
            is_volatile: effects.uses_position || effects.reads.iter().any(is_shared),
            reads: effects.reads,
            body,
        })
    }

    /// The spec's own names come first, then registers, and then the program's names.
    fn resolve(&mut self, mut rest: &str) -> Resolved {
        let registers = self.queries.registers(&self.timeline.control);
        let mut resolved = Resolved::default();
        while !rest.is_empty() {
            let token = first_token(rest);
            let before = resolved.text.trim_end();
            let is_member = before.ends_with(['.', ':']) && !before.ends_with("..");
            let is_free = !is_member && !self.queries.checker().knows(token);
            let fits = |(length, _): &(usize, _)| {
                let is_whole = !rest[*length..].starts_with(is_word_character);
                is_whole && (is_free || (!is_member && *length > token.len()))
            };
            // Among equals this takes the last, and the first mode in the spec should win.
            let found: Vec<_> = registers.at_start(rest).filter(fits).collect();
            let length = match found.into_iter().rev().max_by_key(|each| each.0) {
                Some((length, meaning)) => resolved.bind(&rest[..length], meaning.clone()),
                None => self.resolve_token(token, is_free, &mut resolved),
            };
            rest = &rest[length..];
        }
        resolved
    }

    fn resolve_token(&mut self, token: &str, is_free: bool, resolved: &mut Resolved) -> usize {
        let is_name = is_free && token.starts_with(|it: char| it.is_alphabetic() || it == '_');
        let value = is_name.then(|| self.labels.value_of(token, &mut self.timeline));
        match value.flatten() {
            Some(value @ 0..) => resolved.text += &value.to_string(),
            Some(value) => resolved.text += &format!("({value})"),
            None if is_name && token == "pc" => {
                let (kind, ty) = (ExprKind::Here, Type::Address);
                resolved.bind(token, Expr { kind, ty });
            }
            None => resolved.text += token,
        }
        token.len()
    }
}

impl Resolved {
    /// Appends a name that means this, and gives its length.
    fn bind(&mut self, name: &str, meaning: Expr) -> usize {
        let start = self.text.len();
        self.text += name;
        self.registers.push((start..self.text.len(), meaning));
        name.len()
    }
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A word, a literal in quotes, or else one character.
fn first_token(text: &str) -> &str {
    let mut characters = text.char_indices();
    let end = match characters.next() {
        Some((_, quote @ ('"' | '\''))) => {
            let mut is_escaped = false;
            let closing = characters.find(|(_, character)| {
                let closes = *character == quote && !is_escaped;
                is_escaped = *character == '\\' && !is_escaped;
                closes
            });
            closing.map(|(at, _)| at + 1)
        }
        Some((_, first)) if is_word_character(first) => text.find(|it| !is_word_character(it)),
        _ => characters.next().map(|(at, _)| at),
    };
    &text[..end.unwrap_or(text.len())]
}

impl Query {
    pub fn ty(&self) -> &Type {
        &self.body.expr.ty
    }

    /// Its value now, or why it has none.
    pub fn evaluate(&self, timeline: &mut Timeline) -> std::result::Result<Value, String> {
        let (control, engine) = (&mut timeline.control, &mut timeline.engine);
        let upcoming = timeline.instructions.upcoming(control, engine).instruction;
        control.next = upcoming.map_or(control.here, |it| it.next);
        let usual_limit = std::mem::replace(&mut control.testing.loop_limit, MOST_TURNS);
        let value = reference::evaluate(&self.body, LARGEST_SHOWN, &mut engine.store, control);
        control.testing.loop_limit = usual_limit;
        let value = value.map_err(|fault| fault.to_string())?;
        value.ok_or_else(|| "the value is too large to show; name a part of it".into())
    }

    /// Whether a step, whose changes were noted, may have changed its value.
    pub fn may_feel(&self, taken: &Taken, timeline: &Timeline) -> bool {
        let mut changes = taken.journal.changes.iter();
        self.is_volatile
            || taken.is_edited
            || taken.journal.omitted > 0
            || taken.step.code != timeline.control.code()
            || !timeline.is_running()
            || changes.any(|change| self.reads.contains(&change.place.variable))
    }

    /// One of its values, where a host value keeps all of its lines.
    pub fn in_full(&self, value: &Value, notation: Notation<'_>) -> String {
        match value {
            Value::Host(value) => value.to_string(),
            _ => notation.value(value, self.ty()),
        }
    }
}
