//! What else a memory map implies: the ranges that code can be fetched from, and the quiet accesses
//! that a debugger makes.

use super::bus::MapRow;
use crate::check::Checker;
use crate::check::code::Scope;
use crate::diagnostic::{Result, error};
use crate::model::BinaryOperator::{Add, BitAnd, Remainder, Subtract};
use crate::model::tables::Window;
use crate::model::{Builtin, Bus, Effects, Expr, ExprKind, Hook, Id, Local, Storage, Type};

/// The origin of each memory is a multiple of this, which the runtime's pages divide.
const ORIGIN_ALIGNMENT: u64 = 256;

/// The locals `at` and `offset` of a range, and its addresses.
struct Range {
    locals: [Id<Local>; 2],
    first: u64,
    length: u64,
}

impl Checker {
    /// This needs the effects of the spec's functions.
    pub(in crate::check) fn finish_buses(&mut self) {
        for id in self.machine.buses.ids() {
            let bus = &self.machine.buses[id];
            let sizes = [bus.read, bus.write].map(|it| self.function_sizes[it.index()]);
            if sizes
                .iter()
                .all(|size| *size != crate::check::call_graph::BROKEN)
            {
                let result = self.quiet_functions(id).and_then(|()| self.windows(id));
                self.report.take(result);
            }
        }
    }

    fn is_quiet(&self, expr: &Expr) -> bool {
        let effects = Effects::of(&self.machine, &[], expr);
        effects.only_reads() && effects.errors.is_empty()
    }

    /// A quiet write goes to the place that the Read cell names, so it can patch a ROM.
    fn quiet_functions(&mut self, id: Id<Bus>) -> Result<()> {
        let (bus, mut devices) = (&self.machine.buses[id], Vec::new());
        let mut scope = self.access_scope(bus, false);
        let peek = self.by_range(id, &mut scope, |scope, row| {
            let value = scope.mapped_read(&row.read)?;
            devices.push(!self.is_quiet(&value));
            Ok(Some(value)
                .filter(|it| self.is_quiet(it))
                .unwrap_or(Expr::integer(0, Type::U8)))
        })?;
        let peek = scope.finish(peek);
        let (mut scope, mut is_device) = (self.access_scope(bus, true), devices.iter());
        let poke = self.by_range(id, &mut scope, |scope, row| {
            let store = (is_device.next() == Some(&false)).then(|| scope.mapped_store(&row.read));
            Ok(store.and_then(Result::ok).unwrap_or(Expr::nothing()))
        })?;
        let poke = scope.finish(poke);

        let (name, span) = (bus.name.clone(), self.maps[id.index()].span);
        let peek = self.add_function(
            (&format!("peek_{name}"), "A read that sets off no device."),
            1,
            peek,
            span,
        )?;
        let poke = self.add_function(
            (&format!("poke_{name}"), "A write that sets off no device."),
            2,
            poke,
            span,
        )?;
        let bus = &mut self.machine.buses[id];
        bus.quiet = Some([peek, poke]);
        bus.map
            .iter_mut()
            .zip(devices)
            .for_each(|(range, is_device)| range.is_device = is_device);
        Ok(())
    }

    fn windows(&mut self, id: Id<Bus>) -> Result<()> {
        let (bus, note) = (&self.machine.buses[id], &self.maps[id.index()]);
        if self.machine.hardware.code_bus != Some(id) {
            return Ok(());
        }
        if let Some(flat) = self.machine.hardware.flat {
            let (last, memory) = ((bus.size - 1) as u32, flat.memory.index());
            let whole = Window {
                first: 0,
                last,
                memory,
                period: bus.size,
                is_banked: false,
                origin: 0,
            };
            self.machine.hardware.tables.windows = vec![whole].into();
            return Ok(());
        }
        let (mut scope, mut windows, mut statements) = (Scope::new(self), Vec::new(), Vec::new());
        for (range, row) in bus
            .map
            .iter()
            .zip(&note.rows)
            .filter(|(it, _)| !it.is_device)
        {
            let (first, last) = (*range.addresses.start(), *range.addresses.end());
            let found = scope.nested(|scope| self.window(scope, bus, row, (first, last)))?;
            if let Some((window, base)) = found {
                let position = Expr::integer(windows.len() as i128, Type::U64);
                statements.push(
                    ExprKind::Builtin(Builtin::MapWindow, vec![position, base]).typed(Type::Unit),
                );
                windows.push(window);
            }
        }
        if windows.is_empty() {
            let help = "code is fetched from the rows whose Read cell is a byte of a `memory`";
            return Err(error(note.span, "no code can be fetched through this bus").help(help));
        }
        let (body, span) = (scope.finish(Expr::statements(statements)), note.span);
        let function = self.add_function(
            ("map_windows", "Says which bank each window shows."),
            0,
            body,
            span,
        )?;
        self.machine.hooks.insert(Hook::Map, function);
        self.give_origins(&mut windows);
        self.machine.hardware.tables.windows = windows.into();
        Ok(())
    }

    /// The window of a range that shows a memory, and the index of the byte at its first address.
    fn window(
        &self,
        scope: &mut Scope<'_>,
        bus: &Bus,
        row: &MapRow,
        (first, last): (u32, u32),
    ) -> Result<Option<(Window, Expr)>> {
        let values = [
            Expr::integer(first.into(), bus.address_type()),
            Expr::integer(0, Type::U32),
        ];
        let locals = [
            scope.declare("at", bus.address_type()),
            scope.declare("offset", Type::U32),
        ];
        let ExprKind::Memory(memory, index) = scope.branch(&row.read, &Type::U8)?.kind else {
            return Ok(None);
        };
        let range = Range {
            locals,
            first: first.into(),
            length: u64::from(last - first) + 1,
        };
        let Some(period) = range.period(&index).or((range.length == 1).then_some(1)) else {
            let help = "for that, make the index `at`, `offset` or `offset % SIZE`, plus what does not depend on the address";
            let message = "no code can be loaded or fetched here";
            self.report.warn(error(row.read.span, message).help(help));
            return Ok(None);
        };
        let effects = Effects::of(&self.machine, &[], &index);
        let clock = self.machine.hardware.clock;
        if effects.may_meet_limits
            || effects.uses_position
            || clock.is_some_and(|clock| effects.reads.contains(&clock))
        {
            let help = "work the bank out when it is chosen, and keep it in the state";
            let message = "a bank of code cannot depend on the clock, on `here` or on a loop";
            return Err(error(row.read.span, message).help(help));
        }
        if range.may_wrap(&index) {
            let message = "this index may wrap round, and code is fetched as if it did not";
            let help = "work it out as a `u32`, and give the part after a wrap a row of its own";
            self.report.warn(error(row.read.span, message).help(help));
        }
        let window = Window {
            first,
            last,
            memory: memory.index(),
            period,
            is_banked: !effects.reads.is_empty() || effects.measures_memory,
            origin: 0,
        };
        let bind = |(local, value): (_, Expr)| ExprKind::Let(local, value.into()).typed(Type::Unit);
        let bindings = locals.into_iter().zip(values).map(bind).collect();
        Ok(Some((
            window,
            Expr::after(bindings, index.cast(&Type::U64)),
        )))
    }

    /// The smallest memories come first, since stores are looked up in a table that starts at 0.
    fn give_origins(&self, windows: &mut [Window]) {
        let size = |memory: usize| match &self.machine.state[Id::new(memory)].storage {
            Storage::Memory(addresses, _) => addresses.end.next_multiple_of(ORIGIN_ALIGNMENT),
            _ => 0,
        };
        let memories = windows.iter().map(|it| (size(it.memory), it.memory));
        let memories: std::collections::BTreeSet<_> = memories.collect();
        for window in windows {
            let earlier = memories
                .iter()
                .take_while(|(_, memory)| *memory != window.memory);
            window.origin = earlier.map(|(size, _)| size).sum();
        }
    }
}

impl Range {
    fn varies(&self, expr: &Expr) -> bool {
        expr.contains(&|part| matches!(part.kind, ExprKind::Local(id) if self.locals.contains(&id)))
    }

    /// If an index grows by one with each address: after how many it starts again.
    fn period(&self, index: &Expr) -> Option<u64> {
        match &index.kind {
            ExprKind::Local(_) if self.varies(index) => Some(self.length),
            ExprKind::Cast(inner) if holds(&index.ty, self.first + self.length - 1) => {
                self.period(inner)
            }
            ExprKind::Binary(Add | Subtract, left, right) if !self.varies(right) => {
                self.period(left)
            }
            ExprKind::Binary(Add, left, right) if !self.varies(left) => self.period(right),
            ExprKind::Binary(Remainder, left, right) => self.mirror(left, right.as_integer()?),
            ExprKind::Binary(BitAnd, left, right)
                if (right.as_integer()? + 1).count_ones() == 1 =>
            {
                self.mirror(left, right.as_integer()? + 1)
            }
            _ => None,
        }
    }

    /// Whether a sum of under 32 bits in an index may overflow within the range.
    fn may_wrap(&self, index: &Expr) -> bool {
        let (ExprKind::Binary(operator @ (Add | Subtract), left, right), Type::Integer(ty)) =
            (&index.without_casts().kind, &index.without_casts().ty)
        else {
            return false;
        };
        let (varying, other) = match self.varies(left) {
            true => (left, right),
            false => (right, left),
        };
        let lowest = match varying.without_casts().kind {
            ExprKind::Local(local) if local == self.locals[0] => self.first.into(),
            _ => 0,
        };
        let sign = if *operator == Add { 1 } else { -1 };
        let fits = other.as_integer().is_some_and(|constant| {
            let first = lowest + sign * constant;
            let count = self.period(varying).unwrap_or(self.length);
            first >= 0 && first + i128::from(count) - 1 <= ty.max()
        });
        ty.bits < 32 && !fits
    }

    /// The period of `at` or `offset`, modulo a size.
    fn mirror(&self, address: &Expr, size: i128) -> Option<u64> {
        let size = u64::try_from(size).ok().filter(|size| *size > 0)?;
        let start = match address.without_casts().kind {
            ExprKind::Local(local) if local == self.locals[0] => self.first % size,
            ExprKind::Local(local) if local == self.locals[1] => 0,
            _ => return None,
        };
        self.period(address)?;
        (start == 0 || start + self.length <= size).then_some(size.min(self.length))
    }
}

fn holds(ty: &Type, value: u64) -> bool {
    matches!(ty, Type::Integer(integer) if integer.max() >= value.into())
}
