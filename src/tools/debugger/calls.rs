//! The guest's calls in progress.
//!
//! A spec reports them by `on_backtrace` or by a stack of addresses. For a machine that has
//! neither, they are inferred: a jump that saves `next` is a call, and a computed jump to that
//! address returns. An interrupt is a call too.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::model::{Effects, Expr, ExprKind, Hook, Id, Machine, StateVariable};

use crate::assembly::Fields;
use crate::lib::tools::reports::{Instruction, Step};
use crate::runtime::control::Control;
use crate::{CallStack, Code};

const MOST_FRAMES: usize = 16 << 10;

/// How many inferred calls are shown, and how many one return can end.
const NEWEST_FRAMES: usize = 24;

pub(super) struct Calls {
    machine: Arc<Machine>,
    /// The state that the spec's report is made from, if it has one.
    pub reported_from: Option<BTreeSet<Id<StateVariable>>>,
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
        if self.reported_from.is_none() && step.interrupt.is_some() && control.here != step.address
        {
            return self.frames.enter(Frame {
                code: step.code,
                site: step.address,
                returns_to: step.address,
            });
        }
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

    pub fn never_jumps(&mut self, instruction: &Instruction) -> bool {
        self.role(instruction) == Role::Straight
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

    pub fn call_stack(&self, control: &Control) -> CallStack {
        let newest = self.known.iter().rev().take(NEWEST_FRAMES);
        CallStack {
            omitted: self.depth() - newest.len() as u64,
            newest: (newest.map(|it| control.locate(it.code, it.site))).collect(),
            oldest: Vec::new(),
        }
    }

    pub fn depth(&self) -> u64 {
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
