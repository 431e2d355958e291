//! The State and Facts tables, and constants.

use std::ops::Range;

use super::budget::{text_weight, weight};
use super::code::Scope;
use super::names::{identifier, number};
use super::{Checker, Global};
use crate::diagnostic::{Result, error};
use crate::document::{Column, Document, Fragment, TableKind, TableRow};
use crate::model::tables::{Addressing, ByteOrder, Window};
use crate::model::{Builtin, Bus, Expr, ExprKind, Fact, Id, StateVariable, Storage, Type};
use crate::syntax::ast::{self, Declaration, DeclarationKind, Name, TypeKind, TypeName};
use crate::{limits, syntax};

/// What the code or the data is loaded into.
enum Space {
    Memory(Id<StateVariable>),
    Bus(Id<Bus>),
}

impl Checker {
    /// A constant may use those above it.
    pub(super) fn declare_constants(&mut self, declarations: &[Declaration]) {
        for Declaration { name, kind, .. } in declarations {
            if let DeclarationKind::Constant(ty, value) = kind {
                let value = self.resolve(ty).and_then(|ty| self.constant(value, &ty));
                let result = self.globals.reserve(name).and(value);
                if let Some(value) = self.report.take(result) {
                    self.globals.define(&name.text, Global::Constant(value));
                }
            }
        }
    }

    fn constant(&self, written: &ast::Expr, ty: &Type) -> Result<Expr> {
        const LARGEST: usize = 1024;
        let value = Scope::new(self).require(written, ty)?;
        let varies = |part: &Expr| match &part.kind {
            ExprKind::Literal(_) | ExprKind::List(_) | ExprKind::Struct(_) => false,
            ExprKind::Unary(..) | ExprKind::Binary(..) => false,
            ExprKind::Builtin(Builtin::FromBits | Builtin::ToBits, _) => false,
            ExprKind::Cast(_) => part.ty == Type::Address,
            _ => true,
        };
        if value.contains(&varies) {
            let help = "it may use literals, operators and the constants above it";
            return Err(error(written.span, "this is not a constant").help(help));
        }
        let mut size = 0;
        value.visit(&mut |_| size += 1);
        if size > LARGEST || height(&value) > limits::NESTING {
            return Err(error(written.span, "this constant is too large"));
        }
        Ok(value)
    }

    pub(super) fn declare_state(&mut self, document: &Document) {
        self.each_row(document, TableKind::State, Self::state_row);
        self.each_row(document, TableKind::Facts, Self::fact_row);
        if let Some(setting) = self.pending.code.take() {
            let result = self.code_setting(&setting, document);
            self.report.take(result);
        }
        if let Some(setting) = self.pending.data.take() {
            let result = self.data_setting(&setting);
            self.report.take(result);
        }
    }

    fn reserve_globals(&mut self, row: &TableRow, column: Column) -> Result<Vec<Name>> {
        let reserve = |written: &Fragment| {
            let name = identifier(written)?;
            self.globals.reserve(&name)?;
            Ok(name)
        };
        row.cell(column)
            .several("a name")?
            .iter()
            .map(reserve)
            .collect()
    }

    fn state_row(&mut self, row: &TableRow) -> Result<()> {
        let names = self.reserve_globals(row, Column::Name)?;
        let cell = row.cell(Column::Type).required("a type")?;
        if cell.text.starts_with("view<") {
            return self.view(&names, &cell, row);
        }
        let written = syntax::type_name(&cell)?;
        if self.hardware_row(&names, &written, row)? {
            return Ok(());
        }
        let (ty, storage) = self.storage(&written)?;
        let is_transient = |each: &&StateVariable| each.storage == Storage::Transient;
        let transients = self.machine.state.iter().filter(is_transient).count() + names.len();
        if storage == Storage::Transient && transients > limits::TRANSIENTS {
            let message = format!("a spec may have at most {} transients", limits::TRANSIENTS);
            return Err(error(written.span, message));
        }
        let initial = match row.cell(Column::Initial).optional()? {
            Some(initial) if matches!(storage, Storage::Memory(..)) => {
                return Err(error(initial.span(), "a memory starts as zeros"));
            }
            Some(initial) => Some(self.constant(&syntax::expression(&initial)?, &ty)?),
            None => None,
        };
        let copied = text_weight(row.description().len()) + initial.as_ref().map_or(0, weight);
        self.budget.spend(names.len() * copied, row.span)?;
        for name in names {
            let id = self.machine.state.push(StateVariable {
                name: name.text.clone(),
                documentation: row.description(),
                ty: ty.clone(),
                storage: storage.clone(),
                initial: initial.clone(),
            });
            self.globals.define(&name.text, Global::State(id));
        }
        if self.machine.memory_bytes() > limits::MEMORY_BYTES {
            return Err(error(written.span, "the memories come to more than 1 GiB"));
        }
        Ok(())
    }

    fn fact_row(&mut self, row: &TableRow) -> Result<()> {
        let names = self.reserve_globals(row, Column::Fact)?;
        let written = syntax::type_name(&row.cell(Column::Type).required("a type")?)?;
        let ty = self.resolve(&written)?;
        for name in names {
            self.define_fact(&name, ty.clone(), None);
        }
        Ok(())
    }

    pub(super) fn define_fact(&mut self, name: &Name, ty: Type, pool: Option<usize>) {
        let name = name.text.clone();
        let id = self.machine.facts.push(Fact {
            name: name.clone(),
            ty,
            pool,
        });
        self.globals.define(&name, Global::Fact(id));
    }

    fn storage(&self, written: &TypeName) -> Result<(Type, Storage)> {
        let plain = || Ok((self.resolve(written)?, Storage::Plain));
        let TypeKind::Named(name, arguments) = &written.kind else {
            return plain();
        };
        let list = |item| self.resolve(item).map(|item| Type::List(item.into()));
        match (name.text.as_str(), arguments.as_slice()) {
            ("growing", [item]) => Ok((list(item)?, Storage::Growing)),
            ("stack", [item, limit]) => match &limit.kind {
                TypeKind::Size(most, None) if most.value > 0 => {
                    Ok((list(item)?, Storage::Bounded(most.value as u64)))
                }
                _ => Err(error(limit.span, "expected the most items that it holds")),
            },
            ("transient", [item]) => match self.resolve(item)? {
                ty if ty.is_scalar() => Ok((ty, Storage::Transient)),
                _ => Err(error(item.span, "only a scalar can be transient")),
            },
            ("memory", [size, order]) => Ok((Type::text(), memory(size, order)?)),
            _ => plain(),
        }
    }

    fn data_setting(&mut self, setting: &Fragment) -> Result<()> {
        let (space, addresses) = self.place_in_memory(setting)?;
        let hardware = &mut self.machine.hardware;
        match space {
            Space::Memory(memory) => hardware.tables.data_memory = Some(memory.index()),
            Space::Bus(bus) if hardware.code_bus == Some(bus) => {}
            Space::Bus(_) => {
                return Err(error(
                    setting.span(),
                    "data can only go through the bus that the code does",
                ));
            }
        }
        let code_memory = self.machine.settings.code_memory;
        self.layout().data_is_apart = matches!(space, Space::Memory(it) if Some(it) != code_memory);
        self.layout().data_address = addresses.start;
        self.layout().data_capacity = addresses.end - addresses.start;
        Ok(())
    }

    fn code_setting(&mut self, setting: &Fragment, document: &Document) -> Result<()> {
        let (space, addresses) = self.place_in_memory(setting)?;
        match space {
            Space::Memory(memory) => self.fetch_from(memory),
            Space::Bus(bus) => {
                self.layout().code_is_on_bus = true;
                self.machine.hardware.code_bus = Some(bus);
                self.machine.hardware.tables.bus_size = Some(addresses.end);
            }
        }
        self.layout().addressing = Addressing::Bytes;
        self.layout().first_address = addresses.start as u32;
        self.layout().code_capacity = Some(addresses.end - addresses.start);
        let kinds = [TableKind::Facts, TableKind::Pools];
        match kinds
            .into_iter()
            .find_map(|kind| document.rows(kind).next())
        {
            Some(row) => Err(
                error(row.span, "code that can change has no facts or pools")
                    .related(setting.span(), "the code is in a memory"),
            ),
            None => Ok(()),
        }
    }

    fn fetch_from(&mut self, memory: Id<StateVariable>) {
        self.machine.settings.code_memory = Some(memory);
        self.machine.hardware.tables.windows.to_mut().push(Window {
            first: 0,
            last: u32::MAX,
            memory: memory.index(),
            period: 1 << 32,
            is_banked: false,
            origin: 0,
        });
    }

    /// The memory or the bus that `mem at 512` names, and its addresses from there on.
    fn place_in_memory(&self, setting: &Fragment) -> Result<(Space, Range<u64>)> {
        let malformed = || {
            error(
                setting.span(),
                "expected a memory and an address: `mem at 512`",
            )
        };
        let at = setting.text.find(" at ").ok_or_else(malformed)?;
        let (space, addresses) = match self.globals.get(&identifier(&setting.slice(0..at))?)? {
            Global::State(id) => match &self.machine.state[id].storage {
                Storage::Memory(addresses, _) => (Space::Memory(id), addresses.clone()),
                _ => return Err(malformed()),
            },
            Global::Bus(id) => (Space::Bus(id), 0..self.machine.buses[id].size),
            _ => return Err(malformed()),
        };
        let address = setting.slice(at + " at ".len()..setting.text.len());
        let address = number(
            &address,
            addresses.start.into(),
            addresses.end.min(u32::MAX.into()).into(),
        )? as u64;
        Ok((space, address..addresses.end))
    }
}

fn height(expr: &Expr) -> usize {
    1 + expr.children().into_iter().map(height).max().unwrap_or(0)
}

fn memory(size: &TypeName, order: &TypeName) -> Result<Storage> {
    let addresses = match &size.kind {
        TypeKind::Size(end, None) => 0..end.value as u64,
        TypeKind::Size(start, Some(end)) => start.value as u64..end.value as u64,
        _ => 0..0,
    };
    if addresses.is_empty() || addresses.end > limits::MEMORY_BYTES {
        let message = "expected a size or a range of addresses, up to 1 GiB";
        return Err(error(size.span, message));
    }
    Ok(Storage::Memory(addresses, byte_order(order)?))
}

pub(super) fn byte_order(written: &TypeName) -> Result<ByteOrder> {
    match &written.kind {
        TypeKind::Named(name, _) if name.text == "little" => Ok(ByteOrder::Little),
        TypeKind::Named(name, _) if name.text == "big" => Ok(ByteOrder::Big),
        _ => Err(error(written.span, "expected `little` or `big`")),
    }
}
