//! A bus and its memory map, which become a function that reads and one that writes.

use crate::check::code::{Place, Scope};
use crate::check::names::{identifier, number};
use crate::check::state::byte_order;
use crate::check::{Checker, Global};
use crate::diagnostic::{Result, Span, error};
use crate::document::{Cell, Column, Document, Fragment, TableKind, TableRow};
use crate::model::BinaryOperator::{Less, Subtract};
use crate::model::{Builtin, Bus, Expr, ExprKind, FlatBus, Function, Id, Local, MapRange};
use crate::model::{StateVariable, Storage, Type};
use crate::syntax::ast::{self, ExprKind as Written, Name, TypeKind, TypeName};
use crate::{limits, syntax};

/// What the model does not keep of a bus.
pub(in crate::check) struct MapNote {
    /// Its name in the State table.
    pub span: Span,
    /// The cells of each of [`Bus::map`]. There are none if the map has a mistake.
    pub(super) rows: Vec<MapRow>,
}

#[derive(Clone)]
pub(super) struct MapRow {
    pub span: Span,
    pub read: ast::Expr,
    write: Write,
}

#[derive(Clone)]
enum Write {
    Ignored,
    /// The byte goes to a place: that of the Read cell, or the one that this cell is.
    To(ast::Expr),
    Statements(ast::Expr),
}

impl Checker {
    pub(super) fn declare_bus(
        &mut self,
        name: &Name,
        written: &TypeName,
        arguments: &[TypeName],
    ) -> Result<()> {
        let help = "write it as in `bus<0x10000, little>`";
        let [
            TypeName {
                kind: TypeKind::Size(size, None),
                ..
            },
            order,
        ] = arguments
        else {
            return Err(error(written.span, "expected a size and a byte order").help(help));
        };
        if !(2..=1 << 32).contains(&size.value) || size.value.count_ones() != 1 {
            return Err(error(
                size.span,
                "a bus has a power of two of addresses, up to 2^32",
            ));
        }
        let bus = Bus {
            name: name.text.clone(),
            size: size.value as u64,
            byte_order: byte_order(order)?,
            map: Vec::new(),
            read: Id::new(self.machine.functions.len()),
            write: Id::new(self.machine.functions.len() + 1),
            quiet: None,
        };
        for (verb, result) in [("read", Type::U8), ("write", Type::Unit)] {
            let body = self
                .access_scope(&bus, result == Type::Unit)
                .finish(Expr::nothing());
            self.machine.functions.push(Function {
                name: format!("{verb}_{}", bus.name),
                documentation: format!("The {verb}s of the memory map."),
                parameter_count: body.locals.len(),
                result,
                body,
            });
        }
        let id = self.machine.buses.push(bus);
        self.globals.define(&name.text, Global::Bus(id));
        self.maps.push(MapNote {
            span: name.span,
            rows: Vec::new(),
        });
        Ok(())
    }

    /// Reads the maps, and gives the functions of the buses their bodies.
    pub(in crate::check) fn memory_maps(
        &mut self,
        document: &Document,
        failed: &mut Vec<Id<Function>>,
    ) {
        let mistakes = self.report.count();
        self.each_row(document, TableKind::MemoryMap, Self::map_row);
        let is_whole = self.report.count() == mistakes;
        for id in self.machine.buses.ids() {
            let result = is_whole.then(|| self.bus_functions(id));
            if result.and_then(|result| self.report.take(result)).is_none() {
                failed.extend([self.machine.buses[id].read, self.machine.buses[id].write]);
                self.maps[id.index()].rows.clear();
            }
        }
    }

    fn map_row(&mut self, row: &TableRow) -> Result<()> {
        let id = match row.cell(Column::Bus).optional()? {
            Some(name) => match self.globals.get(&identifier(&name)?)? {
                Global::Bus(id) => id,
                _ => return Err(error(name.span(), "this is not a bus")),
            },
            None => self
                .machine
                .buses
                .ids()
                .next()
                .ok_or_else(crate::diagnostic::already_reported)?,
        };
        let cycles = row.cell(Column::Cycles).optional()?;
        let cycles = cycles.map_or(Ok(0), |it| number(&it, 0, u32::MAX.into()))? as u64;
        let read = code_of(&row.cell(Column::Read).required("what a read gives")?)?;
        let write = write_of(row.cell(Column::Write), &read)?;
        for item in row.cell(Column::Addresses).several("addresses")? {
            let (bus, notes) = (&mut self.machine.buses[id], &mut self.maps[id.index()].rows);
            let (first, last) = addresses_of(&item, bus.size)?;
            if bus.map.len() >= limits::MAP_RANGES {
                return Err(error(
                    item.span(),
                    format!("a bus has at most {} ranges", limits::MAP_RANGES),
                ));
            }
            let position = bus.map.partition_point(|it| *it.addresses.end() < first);
            if let Some(other) = bus
                .map
                .get(position)
                .filter(|it| *it.addresses.start() <= last)
            {
                let shared = first.max(*other.addresses.start());
                let diagnostic = error(
                    item.span(),
                    format!("the address {shared:#X} is mapped twice"),
                );
                return Err(diagnostic.related(notes[position].span, "it is in this range too"));
            }
            let addresses = first..=last;
            bus.map.insert(
                position,
                MapRange {
                    addresses,
                    cycles,
                    is_device: false,
                },
            );
            let (span, read, write) = (item.span(), read.clone(), write.clone());
            notes.insert(position, MapRow { span, read, write });
        }
        Ok(())
    }

    fn refuse_gaps(&self, id: Id<Bus>) -> Result<()> {
        let (bus, note) = (&self.machine.buses[id], &self.maps[id.index()]);
        let ends = bus.map.iter().map(|it| u64::from(*it.addresses.end()) + 1);
        let starts = bus.map.iter().map(|it| u64::from(*it.addresses.start()));
        let mut joints = [0].into_iter().chain(ends).zip(starts.chain([bus.size]));
        let Some((first, end)) = joints.find(|(end, start)| end != start) else {
            return Ok(());
        };
        let message = format!(
            "the map of `{}` has no row for `{first:#X}..{end:#X}`",
            bus.name
        );
        let help = "add one under `Addresses | Read | Write`; it may read as a constant, or `raise` an error";
        Err(error(note.span, message).help(help))
    }

    fn bus_functions(&mut self, id: Id<Bus>) -> Result<()> {
        self.refuse_gaps(id)?;
        if self.is_flat && self.machine.hardware.code_bus.unwrap_or(Id::new(0)) == id {
            self.declare_flat_memory(id)?;
        }
        let bus = &self.machine.buses[id];
        for (function, is_write) in [(bus.read, false), (bus.write, true)] {
            let bus = &self.machine.buses[id];
            let mut scope = self.access_scope(bus, is_write);
            let cost = self.charge(self.access_cost(bus, scope.local(AT)));
            let access = match self.machine.hardware.flat.filter(|flat| flat.bus == id) {
                Some(flat) => scope.flat_access(flat, is_write),
                None => self.by_range(id, &mut scope, |scope, row| match is_write {
                    true => scope.mapped_write(&row.write),
                    false => scope.mapped_read(&row.read),
                })?,
            };
            let body = scope.finish(Expr::after(cost.into_iter().collect(), access));
            self.machine.functions[function].body = body;
        }
        Ok(())
    }

    /// The scope of a function whose parameters are `at` and, for a write, `value`.
    pub(super) fn access_scope(&self, bus: &Bus, is_write: bool) -> Scope<'_> {
        let mut scope = Scope::new(self);
        scope.declare("at", bus.address_type());
        if is_write {
            scope.declare("value", Type::U8);
        }
        scope
    }

    /// Code that chooses among the ranges of a map by `at`, with `offset` in scope in each.
    pub(super) fn by_range(
        &self,
        id: Id<Bus>,
        scope: &mut Scope<'_>,
        mut code: impl FnMut(&mut Scope<'_>, &MapRow) -> Result<Expr>,
    ) -> Result<Expr> {
        let mut arms = Vec::new();
        for (range, row) in self.machine.buses[id]
            .map
            .iter()
            .zip(&self.maps[id.index()].rows)
        {
            let first = *range.addresses.start();
            let arm = scope.nested(|scope| {
                let offset = scope
                    .local(AT)
                    .cast(&Type::U32)
                    .apply_to(Subtract, first.into());
                let offset = ExprKind::Let(scope.declare("offset", Type::U32), offset.into());
                Ok(Expr::after(
                    vec![offset.typed(Type::Unit)],
                    code(scope, row)?,
                ))
            })?;
            arms.push((first, arm));
        }
        Ok(search(&scope.local(AT), &arms))
    }

    /// The cycles of an access to an address.
    pub(super) fn access_cost(&self, bus: &Bus, at: Expr) -> Expr {
        let cost = |range: &MapRange| Expr::integer(range.cycles.into(), Type::U64);
        let mut arms: Vec<_> = bus
            .map
            .iter()
            .map(|it| (*it.addresses.start(), cost(it)))
            .collect();
        arms.dedup_by(|later, earlier| later.1 == earlier.1);
        search(&at, &arms)
    }

    fn declare_flat_memory(&mut self, bus: Id<Bus>) -> Result<()> {
        let Bus {
            size, byte_order, ..
        } = self.machine.buses[bus];
        if size > limits::MEMORY_BYTES {
            return Err(error(
                self.maps[bus.index()].span,
                "this bus is too large for a plain memory",
            ));
        }
        let mut declare = |name: &str, ty, storage| {
            self.machine.state.push(StateVariable {
                name: name.into(),
                documentation: String::new(),
                ty,
                storage,
                initial: None,
            })
        };
        self.machine.hardware.flat = Some(FlatBus {
            bus,
            memory: declare(
                "flat memory",
                Type::text(),
                Storage::Memory(0..size, byte_order),
            ),
            accesses: declare("bus accesses", Type::List(Type::U32.into()), Storage::Plain),
        });
        Ok(())
    }
}

/// The parameters of a bus's functions.
pub(super) const AT: Id<Local> = Id::new(0);
pub(super) const VALUE: Id<Local> = Id::new(1);

impl Scope<'_> {
    /// A byte beyond the end of a memory reads as zero, and a store there is dropped. So no row has
    /// to list an error for it, and a read whose value is not used costs nothing.
    pub(super) fn mapped_read(&mut self, written: &ast::Expr) -> Result<Expr> {
        let value = self.branch(written, &Type::U8)?;
        Ok(match value.kind {
            ExprKind::Memory(memory, index) => {
                ExprKind::Builtin(Builtin::ByteOrZero(memory), vec![*index]).typed(Type::U8)
            }
            _ => value,
        })
    }

    /// Stores `value` in the place that a cell names.
    pub(super) fn mapped_store(&mut self, written: &ast::Expr) -> Result<Expr> {
        let (place, value) = (self.place(written)?, self.local(VALUE));
        if self.type_of(&place) != Type::U8 {
            return Err(self.mismatch(written.span, &Type::U8, &self.type_of(&place)));
        }
        match place {
            Place::Plain(Expr {
                kind: ExprKind::Memory(memory, index),
                ..
            }) => Ok(self.store_if_inside(memory, *index, value)),
            _ => self.write(&place, value, written.span),
        }
    }

    fn mapped_write(&mut self, write: &Write) -> Result<Expr> {
        match write {
            Write::Ignored => Ok(Expr::nothing()),
            Write::To(place) => self.mapped_store(place),
            Write::Statements(statements) => self.statement(statements),
        }
    }

    fn flat_access(&mut self, flat: FlatBus, is_write: bool) -> Expr {
        let at = self.local(AT);
        let byte = match is_write {
            true => self.local(VALUE),
            false => ExprKind::Builtin(Builtin::ByteOrZero(flat.memory), vec![at.clone()])
                .typed(Type::U8),
        };
        let list = ExprKind::State(flat.accesses).typed(Type::List(Type::U32.into()));
        let push = |item: Expr| {
            ExprKind::Builtin(Builtin::Push, vec![list.clone(), item.cast(&Type::U32)])
                .typed(Type::Unit)
        };
        let record = [
            Expr::integer(is_write.into(), Type::U32),
            at.clone(),
            byte.clone(),
        ]
        .map(push);
        let access = if is_write {
            self.store_if_inside(flat.memory, at, byte)
        } else {
            byte
        };
        Expr::after(record.into(), access)
    }
}

/// A binary search by address among arms, each of which comes with its first address.
fn search(at: &Expr, arms: &[(u32, Expr)]) -> Expr {
    match arms.split_at(arms.len() / 2) {
        (_, []) => Expr::integer(0, Type::U64),
        ([], [(_, only), ..]) => only.clone(),
        (low, high) => {
            let is_low = at.clone().apply_to(Less, high[0].0.into());
            is_low.choose(search(at, low), search(at, high))
        }
    }
}

/// A cell's one expression, or else its block of statements.
fn code_of(fragment: &Fragment) -> Result<ast::Expr> {
    syntax::expression(fragment).or_else(|_| syntax::statements(fragment))
}

fn write_of(cell: &Cell, read: &ast::Expr) -> Result<Write> {
    let Some(fragment) = cell.optional()? else {
        return Ok(Write::Ignored);
    };
    if fragment.text.eq_ignore_ascii_case("the same") {
        return Ok(Write::To(read.clone()));
    }
    let code = code_of(&fragment)?;
    Ok(match code.kind {
        Written::Name(_) | Written::Index(..) | Written::Field(..) => Write::To(code),
        _ => Write::Statements(code),
    })
}

/// The first and the last address of `a..b`, `a..=b` or `a`.
fn addresses_of(item: &Fragment, size: u64) -> Result<(u32, u32)> {
    let (text, highest) = (&item.text, i128::from(size) - 1);
    let help = |cause: Box<crate::diagnostic::Diagnostic>| {
        cause.help("write `0x80..0x100`, `0x80..=0xFF` or one address, within the bus")
    };
    let first = number(
        &item.slice(0..text.find("..").unwrap_or(text.len())),
        0,
        highest,
    )
    .map_err(help)?;
    let last = match (text.find("..="), text.find("..")) {
        (Some(dots), _) => number(&item.slice(dots + 3..text.len()), first, highest),
        (_, Some(dots)) => {
            number(&item.slice(dots + 2..text.len()), first + 1, highest + 1).map(|end| end - 1)
        }
        _ => Ok(first),
    };
    Ok((first as u32, last.map_err(help)? as u32))
}
