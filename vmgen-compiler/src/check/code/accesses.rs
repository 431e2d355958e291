//! The places that are read and written by code of their own: views, the addresses of a bus, and
//! the operands that may mean one of those.

use super::Scope;
use crate::check::Global;
use crate::check::budget::weight;
use crate::diagnostic::{Result, Span, already_reported, error};
use crate::model::BinaryOperator::{Add, BitAnd, BitOr, ShiftLeft, ShiftRight};
use crate::model::tables::ByteOrder;
use crate::model::{Bus, Expr, ExprKind, Function, Id, IntegerType, Type, View};
use crate::syntax::ast::{self, ExprKind as Written};

#[derive(Clone)]
pub(in crate::check) enum Place {
    /// An ordinary place, or for a mode any value.
    Plain(Expr),
    View(Id<View>),
    /// An integer at an address.
    Bus(Id<Bus>, IntegerType, Expr),
    /// For the operand at a position, what each of its modes means.
    Modes(usize, Vec<Place>),
}

impl Scope<'_> {
    pub(in crate::check) fn place(&mut self, written: &ast::Expr) -> Result<Place> {
        match self.accessed_place(written)? {
            Some(place) => Ok(place),
            None => self.value(written, None).map(Place::Plain),
        }
    }

    /// The place that an expression names, if it is not an ordinary one.
    pub(super) fn accessed_place(&mut self, written: &ast::Expr) -> Result<Option<Place>> {
        let (base, index) = match &written.kind {
            Written::Name(name) if self.bound.iter().any(|it| it.0 == name.span) => {
                return Ok(None);
            }
            Written::Name(name) => {
                return Ok(
                    match (
                        self.nearby(&name.text).map(|it| it.kind),
                        self.global(written),
                    ) {
                        (Some(ExprKind::Operand(position)), _) => {
                            self.expanded.get(position).cloned().flatten()
                        }
                        (_, Some(Global::View(id))) => Some(Place::View(id)),
                        _ => None,
                    },
                );
            }
            Written::Index(base, index) => (base, index),
            _ => return Ok(None),
        };
        let (bus, width) = match &base.kind {
            Written::Field(bus, width) => (bus, Some(width)),
            _ => (base, None),
        };
        let Some(Global::Bus(bus)) = self.global(bus) else {
            return Ok(None);
        };
        let ty = width.map_or(Ok(Type::U8), |width| self.checker.types.get(width))?;
        let Type::Integer(integer) = ty else {
            return Err(self.unsuitable(base.span, "an integer's type", &ty));
        };
        let at = self.code_address(index)?;
        Ok(Some(Place::Bus(bus, integer, self.on_bus(bus, at))))
    }

    /// An address without the bits that a bus has no lines for.
    pub(super) fn on_bus(&self, bus: Id<Bus>, at: Expr) -> Expr {
        let bus = &self.checker.machine.buses[bus];
        let at = at.cast(&bus.address_type());
        if at.is_below(bus.size) {
            at
        } else {
            at.apply_to(BitAnd, bus.size - 1)
        }
    }

    pub(in crate::check) fn type_of(&self, place: &Place) -> Type {
        match place {
            Place::Plain(expr) => expr.ty.clone(),
            Place::View(id) => self.checker.machine.views[*id].value.ty.clone(),
            Place::Bus(_, ty, _) => Type::Integer(*ty),
            Place::Modes(_, modes) => self.type_of(&modes[0]),
        }
    }

    /// The same place, whose address is evaluated once, among `statements`.
    pub(super) fn pinned(&mut self, place: Place, statements: &mut Vec<Expr>) -> Place {
        match place {
            Place::Bus(bus, ty, at) => Place::Bus(bus, ty, self.set_aside("at", at, statements)),
            _ => place,
        }
    }

    pub(super) fn read(&mut self, place: &Place, span: Span) -> Result<Expr> {
        let value = match place {
            Place::Plain(expr) => expr.clone(),
            Place::View(id) => self.checker.machine.views[*id].value.clone(),
            Place::Bus(bus, ty, at) => {
                let (function, mut statements) = (self.bus_functions(*bus)?[0], Vec::new());
                let unsigned = Type::integer(false, ty.bits);
                let bytes =
                    self.bytes(*bus, *ty, at, &mut statements)
                        .into_iter()
                        .map(|(at, shift)| {
                            let byte = ExprKind::Call(function, vec![at])
                                .typed(Type::U8)
                                .cast(&unsigned);
                            if shift == 0 {
                                byte
                            } else {
                                byte.apply_to(ShiftLeft, shift)
                            }
                        });
                let bits = bytes.reduce(|earlier, later| earlier.apply(BitOr, later));
                Expr::after(
                    statements,
                    bits.ok_or_else(already_reported)?.cast(&Type::Integer(*ty)),
                )
            }
            Place::Modes(position, modes) => {
                let arms = modes
                    .iter()
                    .map(|mode| self.read(mode, span))
                    .collect::<Result<_>>()?;
                return Ok(ExprKind::ByMode(*position, arms).typed(self.type_of(place)));
            }
        };
        self.checker.budget.spend(weight(&value), span)?;
        Ok(value)
    }

    /// Stores a value that is cheap to repeat.
    pub(in crate::check) fn write(
        &mut self,
        place: &Place,
        value: Expr,
        span: Span,
    ) -> Result<Expr> {
        let store = match place {
            Place::Plain(expr) => {
                self.require_place(expr, span)?;
                Expr::assign(expr.clone(), value)
            }
            Place::View(id) => self.checker.machine.view_assignment(*id, &value),
            Place::Bus(bus, ty, at) => {
                let (function, mut statements) = (self.bus_functions(*bus)?[1], Vec::new());
                for (at, shift) in self.bytes(*bus, *ty, at, &mut statements) {
                    let byte = if shift == 0 {
                        value.clone()
                    } else {
                        value.clone().apply_to(ShiftRight, shift)
                    };
                    statements.push(
                        ExprKind::Call(function, vec![at, byte.cast(&Type::U8)]).typed(Type::Unit),
                    );
                }
                Expr::statements(statements)
            }
            Place::Modes(position, modes) => {
                return self.write_modes(*position, modes, &value, span);
            }
        };
        self.checker.budget.spend(weight(&store), span)?;
        Ok(store)
    }

    fn write_modes(
        &mut self,
        position: usize,
        modes: &[Place],
        value: &Expr,
        span: Span,
    ) -> Result<Expr> {
        let (name, kind) = &self.operands[position];
        let mut arms = Vec::new();
        for (place, mode) in modes
            .iter()
            .zip(&self.checker.machine.operands[*kind].modes)
        {
            arms.push(match place {
                Place::Plain(Expr {
                    kind: ExprKind::Literal(_),
                    ..
                }) => Expr::nothing(),
                Place::Plain(meaning) if meaning.state_root().is_none() => {
                    let help = format!("its mode {} is not a part of the state", mode.name);
                    return Err(
                        error(span, format!("the operand `{name}` cannot be changed")).help(help),
                    );
                }
                _ => self.write(place, value.clone(), span)?,
            });
        }
        Ok(ExprKind::ByMode(position, arms).typed(Type::Unit))
    }

    /// The address of each byte of an integer, from the lowest, and its lowest bit in the integer.
    fn bytes(
        &mut self,
        bus: Id<Bus>,
        ty: IntegerType,
        at: &Expr,
        statements: &mut Vec<Expr>,
    ) -> Vec<(Expr, u64)> {
        let count = u64::from(ty.bits / 8);
        let at = if count > 1 {
            self.set_aside("at", at.clone(), statements)
        } else {
            at.clone()
        };
        let byte = |offset: u64| {
            let address = if offset == 0 {
                at.clone()
            } else {
                self.on_bus(bus, at.clone().apply_to(Add, offset))
            };
            match self.checker.machine.buses[bus].byte_order {
                ByteOrder::Little => (address, 8 * offset),
                ByteOrder::Big => (address, 8 * (count - 1 - offset)),
            }
        };
        (0..count).map(byte).collect()
    }

    fn bus_functions(&self, bus: Id<Bus>) -> Result<[Id<Function>; 2]> {
        let bus = &self.checker.machine.buses[bus];
        match self.is_quiet {
            true => bus.quiet.ok_or_else(already_reported),
            false => Ok([bus.read, bus.write]),
        }
    }
}
