//! What a piece of code reads, writes and raises, through all the functions that it calls.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Builtin, BuiltinError, Error, Expr, ExprKind, Function, Id, Literal, Machine, Operand,
    StateVariable, Storage, Type,
};

/// Everything that a piece of code may do.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    /// The state that it may read.
    pub reads: BTreeSet<Id<StateVariable>>,
    /// The state that it may change.
    pub writes: BTreeSet<Id<StateVariable>>,
    /// The errors that it may raise, apart from those of the host's limits.
    pub errors: BTreeSet<Id<Error>>,
    /// Those of them that it may raise while each memory has the length that the spec declares.
    pub errors_as_declared: BTreeSet<Id<Error>>,
    /// Whether it may ask for the length of a memory.
    pub measures_memory: bool,
    /// Whether it may change a fact.
    pub writes_facts: bool,
    /// Whether it may `goto` or `halt`.
    pub transfers_control: bool,
    /// Whether it may read input or write output.
    pub uses_console: bool,
    /// Whether it may call the host.
    pub uses_host: bool,
    /// Whether it may read `here` or `next`.
    pub uses_position: bool,
    /// Whether it may use the fuel, or ask for an interrupt.
    pub counts_instructions: bool,
    /// Whether it may call `called_from`.
    pub reports_calls: bool,
    /// Whether it may loop, or hold a list or a map of its own, and so meet a limit of the host's.
    pub may_meet_limits: bool,
}

impl Effects {
    /// The effects of code whose [`ExprKind::Operand`]s are of these kinds, in any mode.
    pub fn of(machine: &Machine, operands: &[Id<Operand>], expr: &Expr) -> Effects {
        let mut walk = Walk {
            machine,
            operands,
            effects: Effects::default(),
            credits: Credits::new(),
            returns: Vec::new(),
        };
        walk.expr(expr);
        walk.effects
    }

    /// The effects of calling a function.
    pub fn of_function(machine: &Machine, function: Id<Function>) -> Effects {
        Effects::of(machine, &[], &machine.functions[function].body.expr)
    }

    /// Whether it changes nothing, and always goes on or raises an error.
    pub fn only_reads(&self) -> bool {
        self.writes.is_empty()
            && !(self.writes_facts || self.transfers_control || self.counts_instructions)
            && !(self.uses_console || self.uses_host || self.reports_calls)
    }
}

/// What earlier operations guarantee about a stack.
#[derive(Clone, Copy, Default)]
struct Credit {
    /// This many pops will succeed.
    items: usize,
    /// This many pushes will succeed.
    room: usize,
}

type Credits = BTreeMap<Id<StateVariable>, Credit>;

/// What holds whichever of the paths was taken.
fn common_credits(paths: Vec<Credits>) -> Credits {
    let common = paths.into_iter().reduce(|mut common, path| {
        for (stack, credit) in &mut common {
            let other = path.get(stack).copied().unwrap_or_default();
            credit.items = credit.items.min(other.items);
            credit.room = credit.room.min(other.room);
        }
        common
    });
    common.unwrap_or_default()
}

struct Walk<'a> {
    machine: &'a Machine,
    operands: &'a [Id<Operand>],
    effects: Effects,
    credits: Credits,
    /// The credits at each `return` of the function being walked.
    returns: Vec<Credits>,
}

impl<'a> Walk<'a> {
    fn raise(&mut self, error: BuiltinError) {
        self.raise_any([error.id()]);
    }

    fn raise_any(&mut self, errors: impl IntoIterator<Item = Id<Error>>) {
        for error in errors {
            self.effects.errors.insert(error);
            self.effects.errors_as_declared.insert(error);
        }
    }

    /// An access that always fits can still fail, because an embedder may shorten the memory.
    fn access(&mut self, memory: Id<StateVariable>, at: &Expr, ty: &Type) {
        let further_bytes = self.machine.bytes_of(ty) - 1;
        match &self.machine.state[memory].storage {
            Storage::Memory(addresses, _)
                if addresses.start == 0
                    && at.is_below(addresses.end.saturating_sub(further_bytes)) =>
            {
                self.effects.errors.insert(BuiltinError::OutOfBounds.id());
            }
            _ => self.raise(BuiltinError::OutOfBounds),
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let has_heap = |value: &Expr| self.machine.has_heap(&value.ty);
        self.effects.may_meet_limits |= match &expr.kind {
            ExprKind::While(..) => true,
            ExprKind::Let(_, value) => has_heap(value),
            ExprKind::Call(_, arguments) => has_heap(expr) || arguments.iter().any(has_heap),
            _ => false,
        };
        match &expr.kind {
            ExprKind::If(test, then, _) if expr.is_tested_store() => {
                self.expr(test);
                self.effects
                    .writes
                    .extend(then.written_place().and_then(Expr::state_root));
            }
            ExprKind::If(test, then, otherwise) => {
                self.expr(test);
                self.alternatives([&**then, otherwise]);
            }
            ExprKind::Match(subject, arms) => {
                self.expr(subject);
                self.alternatives(arms.iter().map(|arm| &arm.body));
            }
            ExprKind::Binary(operator, left, right) if operator.is_logical() => {
                self.expr(left);
                let skipped = self.credits.clone();
                self.expr(right);
                self.credits = common_credits(vec![skipped, self.credits.clone()]);
            }
            ExprKind::While(test, body) => {
                self.credits.clear();
                self.expr(test);
                self.expr(body);
                self.credits.clear();
            }
            ExprKind::Operand(position) => self.alternatives(self.meanings(*position)),
            ExprKind::ByMode(_, arms) => self.alternatives(arms),
            // No instruction can change the length of a memory.
            ExprKind::Builtin(Builtin::Length, whole)
                if matches!(self.machine.storage_of(&whole[0]), Storage::Memory(..)) =>
            {
                self.effects.measures_memory = true;
            }
            ExprKind::Assign { place, value } => {
                self.expr(value);
                self.store(place, true);
                if self.may_overflow(place, value) {
                    self.raise(BuiltinError::StackOverflow);
                }
            }
            _ => {
                expr.children()
                    .into_iter()
                    .for_each(|child| self.expr(child));
                self.operation(expr);
            }
        }
    }

    fn meanings(&self, position: usize) -> impl Iterator<Item = &'a Expr> + use<'a> {
        let modes = &self.machine.operands[self.operands[position]].modes;
        modes.iter().map(|mode| &mode.meaning)
    }

    fn alternatives(&mut self, branches: impl IntoIterator<Item = &'a Expr>) {
        let before = self.credits.clone();
        let mut paths = Vec::new();
        for branch in branches {
            self.credits = before.clone();
            self.expr(branch);
            if branch.ty != Type::Never {
                paths.push(self.credits.clone());
            }
        }
        self.credits = common_credits(paths);
    }

    /// Whether the place may be a stack whose limit the value may exceed.
    fn may_overflow(&self, place: &Expr, value: &Expr) -> bool {
        if let ExprKind::Operand(position) = place.kind {
            return self
                .meanings(position)
                .any(|meaning| self.may_overflow(meaning, value));
        }
        let Storage::Bounded(limit) = *self.machine.storage_of(place) else {
            return false;
        };
        let longest = match (&value.kind, self.machine.storage_of(value)) {
            (ExprKind::Literal(Literal::Zero), _) => 0,
            (ExprKind::Literal(Literal::Text(bytes)), _) => bytes.len() as u64,
            (ExprKind::List(items), _) => items.len() as u64,
            (_, Storage::Bounded(limit)) => *limit,
            _ => u64::MAX,
        };
        longest > limit
    }

    /// Walks a place that is changed. `is_whole` if it is replaced, and not only a part of it.
    fn store(&mut self, place: &'a Expr, is_whole: bool) {
        match &place.kind {
            ExprKind::Operand(position) => {
                for meaning in self.meanings(*position) {
                    self.store(meaning, is_whole);
                }
            }
            ExprKind::State(id) => {
                self.effects.writes.insert(*id);
                if is_whole {
                    self.credits.remove(id);
                }
            }
            ExprKind::Memory(id, at) => {
                self.effects.writes.insert(*id);
                self.expr(at);
                self.access(*id, at, &place.ty);
            }
            ExprKind::Fact(..) => self.effects.writes_facts = true,
            ExprKind::Field(base, _) => self.store(base, false),
            ExprKind::Index { base, index, .. } => {
                self.store(base, false);
                self.expr(index);
                let inserts = is_whole && matches!(base.ty, Type::Map(..));
                if !inserts {
                    self.operation(place);
                }
            }
            _ => {}
        }
    }

    /// The effects of an expression itself, once those of its children are known.
    fn operation(&mut self, expr: &'a Expr) {
        let machine = self.machine;
        match &expr.kind {
            ExprKind::Here | ExprKind::Next => self.effects.uses_position = true,
            ExprKind::State(id) => {
                self.effects.reads.insert(*id);
            }
            ExprKind::Memory(id, at) => {
                self.effects.reads.insert(*id);
                self.access(*id, at, &expr.ty);
            }
            ExprKind::Index { base, in_range, .. } if !in_range => match base.ty {
                Type::Map(..) => self.raise(BuiltinError::MissingKey),
                _ if *machine.storage_of(base) == Storage::Growing => {}
                _ => self.raise(BuiltinError::OutOfBounds),
            },
            ExprKind::Cast(value)
                if expr.ty == Type::Address && machine.can_refuse_address(&value.ty) =>
            {
                self.raise(BuiltinError::InvalidJump)
            }
            ExprKind::Goto(target) | ExprKind::Enter(target, _) => {
                self.effects.transfers_control = true;
                if machine.can_refuse_address(&target.ty) {
                    self.raise(BuiltinError::InvalidJump);
                }
            }
            ExprKind::Halt => self.effects.transfers_control = true,
            ExprKind::Raise(error, _) => self.raise_any([*error]),
            ExprKind::Return(_) => self.returns.push(self.credits.clone()),
            ExprKind::Call(function, _) => self.call(*function),
            ExprKind::HostCall(function, _) => {
                self.effects.uses_host = true;
                self.raise_any(machine.host_functions[*function].raises.iter().copied());
            }
            ExprKind::TableCall(table, _) => {
                let table = &machine.host_tables[*table];
                self.effects.uses_host = true;
                self.raise_any(table.raises.iter().copied());
                self.raise_any([table.missing, table.mistyped]);
            }
            ExprKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments),
            _ => {}
        }
    }

    fn call(&mut self, function: Id<Function>) {
        let callers_returns = std::mem::take(&mut self.returns);
        self.expr(&self.machine.functions[function].body.expr);
        let mut paths = std::mem::replace(&mut self.returns, callers_returns);
        paths.push(self.credits.clone());
        self.credits = common_credits(paths);
    }

    fn builtin(&mut self, builtin: &Builtin, arguments: &'a [Expr]) {
        self.effects.uses_console |= builtin.uses_console();
        self.effects.counts_instructions |= builtin.counts_instructions();
        self.effects.reports_calls |= *builtin == Builtin::CalledFrom;
        if let Builtin::ByteOrZero(memory) | Builtin::Fits(memory) = builtin {
            self.effects.reads.insert(*memory);
        }
        let Some(receiver) = arguments.first().filter(|_| builtin.borrows()) else {
            return;
        };
        if builtin.mutates() {
            self.effects.writes.extend(receiver.state_root());
            self.effects.writes_facts |= matches!(receiver.root().kind, ExprKind::Fact(..));
        }
        let is_bounded = matches!(self.machine.storage_of(receiver), Storage::Bounded(_));
        let mut untracked = Credit::default();
        let credit = match receiver.kind {
            ExprKind::State(id) => self.credits.entry(id).or_default(),
            _ => &mut untracked,
        };
        let before = *credit;
        if builtin.mutates() {
            *credit = match builtin {
                Builtin::Push => Credit {
                    items: before.items + 1,
                    room: before.room.saturating_sub(1),
                },
                Builtin::Pop => Credit {
                    items: before.items.saturating_sub(1),
                    room: before.room + 1,
                },
                _ => Credit::default(),
            };
        }
        match builtin {
            Builtin::Push if before.room > 0 => {}
            Builtin::Pop if before.items > 0 => {}
            Builtin::Push | Builtin::Extend | Builtin::Resize if is_bounded => {
                self.raise(BuiltinError::StackOverflow);
            }
            Builtin::Pop | Builtin::Peek | Builtin::PopMany => {
                self.raise(BuiltinError::StackUnderflow);
            }
            Builtin::Remove => self.raise(BuiltinError::MissingKey),
            _ => {}
        }
    }
}
