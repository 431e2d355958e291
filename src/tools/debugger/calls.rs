//! The guest's calls in progress.
//!
//! A spec reports them by `on_backtrace` or by a stack of addresses. For a machine that has
//! neither, they are inferred: a jump that saves `next` is a call, and a computed jump to that
//! address returns.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::model::{Effects, Expr, ExprKind, Hook, Id, Machine, StateVariable};

use super::timeline::{Taken, Timeline};
use crate::assembly::Fields;
use crate::lib::engines::reference::Effect;
use crate::lib::tools::reports::{Instruction, Step};
use crate::runtime::control::Control;
use crate::{CallStack, Code};

const MOST_FRAMES: usize = 16 << 10;

/// How many inferred calls are shown, and how many one return can end.
const NEWEST_FRAMES: usize = 24;

pub(super) struct Calls {
    machine: Arc<Machine>,
    /// The state that the spec's report is made from, if it has one.
    reported_from: Option<BTreeSet<Id<StateVariable>>>,
    /// By the index of the form.
    roles: Vec<Option<Role>>,
    pub frames: Frames,
}

/// The inferred calls, oldest first.
#[derive(Clone, Default)]
pub(super) struct Frames {
    forgotten: u64,
    known: VecDeque<Frame>,
}

#[derive(Clone, Copy)]
struct Frame {
    code: Code,
    site: u32,
    returns_to: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It never jumps.
    Straight,
    Jump,
    /// Its target comes from the state.
    ComputedJump,
    Call,
}

impl Calls {
    pub fn new(machine: &Arc<Machine>) -> Self {
        let hook = machine.hook(Hook::Backtrace);
        let read = hook.map(|hook| Effects::of_function(machine, hook).reads);
        Self {
            machine: Arc::clone(machine),
            reported_from: read.or_else(|| machine.return_stack().map(|it| [it].into())),
            roles: Vec::new(),
            frames: Frames::default(),
        }
    }

    /// Infers what it can from a step that has just run.
    pub fn follow(&mut self, step: &Step, control: &Control) {
        let (None, Some(instruction)) = (&self.reported_from, &step.instruction) else {
            return;
        };
        // Neither a call that has trapped nor one that was not taken has begun.
        let has_jumped = ![step.address, instruction.next].contains(&control.here);
        match self.role(instruction) {
            Role::Call if has_jumped => self.frames.enter(Frame {
                code: step.code,
                site: step.address,
                returns_to: instruction.next,
            }),
            Role::ComputedJump => self.frames.leave_to(control.code(), control.here),
            _ => {}
        }
    }

    fn role(&mut self, instruction: &Instruction) -> Role {
        if self.roles.len() <= instruction.form {
            self.roles.resize(instruction.form + 1, None);
        }
        let role = &mut self.roles[instruction.form];
        *role.get_or_insert_with(|| role_of(&self.machine, &instruction.fields))
    }
}

impl Frames {
    fn enter(&mut self, frame: Frame) {
        if self.known.len() == MOST_FRAMES {
            self.known.pop_front();
            self.forgotten += 1;
        }
        self.known.push_back(frame);
    }

    fn leave_to(&mut self, code: Code, address: u32) {
        let mut newest = self.known.iter().rev().take(NEWEST_FRAMES);
        match newest.position(|frame| (frame.code, frame.returns_to) == (code, address)) {
            Some(newer) => self.known.truncate(self.known.len() - newer - 1),
            None if self.known.is_empty() => self.forgotten = self.forgotten.saturating_sub(1),
            None => {}
        }
    }

    fn depth(&self) -> u64 {
        self.forgotten + self.known.len() as u64
    }
}

fn role_of(machine: &Machine, fields: &Fields) -> Role {
    let row = &machine.rows[Id::new(fields.row)];
    let mut body = row.body.expr.clone();
    body.rewrite(&mut |part| {
        if let ExprKind::Operand(position) = part.kind {
            let operand = &machine.operands[row.operands[position].1];
            *part = operand.modes[fields.modes[position]].meaning.clone();
        }
    });
    let is_next = |part: &Expr| part.kind == ExprKind::Next;
    let is_variable = |part: &Expr| {
        part.state_root().is_some() || matches!(part.kind, ExprKind::Local(_) | ExprKind::Call(..))
    };
    let saves_next = |part: &Expr| match &part.kind {
        ExprKind::Call(_, arguments) => arguments.iter().any(|it| it.contains(&is_next)),
        _ => part.written_place().and_then(Expr::state_root).is_some() && part.contains(&is_next),
    };
    let computes_target = |part: &Expr| match &part.kind {
        ExprKind::Goto(target) | ExprKind::Enter(target, _) => target.contains(&is_variable),
        _ => false,
    };
    if !Effects::of(machine, &[], &body).transfers_control {
        Role::Straight
    } else if reaches(machine, &body, &saves_next) {
        Role::Call
    } else if reaches(machine, &body, &computes_target) {
        Role::ComputedJump
    } else {
        Role::Jump
    }
}

/// Whether some part of the code, or of a function that it calls, passes the test.
fn reaches(machine: &Machine, code: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    code.contains(&|part| match part.kind {
        _ if test(part) => true,
        ExprKind::Call(id, _) => reaches(machine, &machine.functions[id].body.expr, test),
        _ => false,
    })
}

impl Timeline {
    pub fn call_stack(&mut self) -> CallStack {
        if self.calls.reported_from.is_some() {
            return self.control.call_stack(&mut self.engine);
        }
        let frames = &self.calls.frames;
        let newest = frames.known.iter().rev().take(NEWEST_FRAMES);
        CallStack {
            omitted: frames.depth() - newest.len() as u64,
            newest: (newest.map(|it| self.control.locate(it.code, it.site))).collect(),
            oldest: Vec::new(),
        }
    }

    /// How many calls are in progress. A spec's report takes time in proportion.
    pub fn depth(&mut self) -> u64 {
        if self.calls.reported_from.is_none() {
            return self.calls.frames.depth();
        }
        let stack = self.call_stack();
        (stack.newest.len() + stack.oldest.len()) as u64 + stack.omitted
    }
}

/// Waiting for calls to return, without counting a deep stack after every step.
pub(super) struct Return {
    /// The depth that ends the wait.
    depth: u64,
    /// How many more items must leave the state's lists before that depth is possible.
    slack: u64,
}

impl Return {
    pub fn new(from: u64, to: u64) -> Self {
        Self {
            depth: to,
            slack: from - to,
        }
    }

    /// Whether a step, whose changes were noted, has ended the wait.
    pub fn is_over(&mut self, taken: &Taken, timeline: &mut Timeline) -> bool {
        let Some(variables) = &timeline.calls.reported_from else {
            return timeline.depth() <= self.depth;
        };
        let changes = taken.journal.changes.iter();
        for change in changes.filter(|it| variables.contains(&it.place.variable)) {
            self.slack = match change.effect {
                Effect::Pushed(_) | Effect::Resized(_) => self.slack,
                Effect::Popped(count) if change.place.selectors.is_empty() => {
                    self.slack.saturating_sub(count)
                }
                _ => 0,
            };
        }
        if taken.journal.omitted > 0 {
            self.slack = 0;
        }
        let went_straight = taken.step.instruction.as_ref().is_some_and(|instruction| {
            timeline.control.here == instruction.next
                && timeline.calls.role(instruction) == Role::Straight
        });
        if self.slack > 0 || went_straight {
            return false;
        }
        self.slack = timeline.depth().saturating_sub(self.depth);
        self.slack == 0
    }
}
