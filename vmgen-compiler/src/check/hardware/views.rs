//! Registers that are made of the bits of others.

use crate::check::{Checker, Global};
use crate::diagnostic::{Result, error};
use crate::document::{Fragment, TableRow};
use crate::model::BinaryOperator::{BitAnd, BitOr, NotEqual, ShiftLeft, ShiftRight};
use crate::model::{BitSource, Expr, Id, Machine, Register, Storage, Type, View, ViewPart};
use crate::syntax;
use crate::syntax::ast::{self, BitRun, Name};

impl Checker {
    pub(in crate::check) fn view(
        &mut self,
        names: &[Name],
        cell: &Fragment,
        row: &TableRow,
    ) -> Result<()> {
        super::refuse_initial(row)?;
        let mut bits = Vec::new();
        for part in syntax::view(cell)?.iter().rev() {
            if let ast::ViewPart::Register(name, _) = part
                && names.iter().any(|own| own.text == name.text)
            {
                return Err(error(name.span, "a view cannot be made of itself"));
            }
            bits.extend(self.bits_of(part)?);
            if bits.len() > 64 {
                return Err(error(cell.span(), "this view has more than 64 bits"));
            }
        }
        let is_stored = |bit: &&BitSource| matches!(bit, BitSource::Register(..));
        let stored: Vec<_> = bits.iter().filter(is_stored).collect();
        if (1..stored.len()).any(|position| stored[..position].contains(&stored[position])) {
            return Err(error(cell.span(), "this view has a bit twice"));
        }
        let parts = runs(&bits);
        let value = self.machine.view_value(&parts, bits.len() as u8);
        for name in names {
            let id = self.machine.views.push(View {
                name: name.text.clone(),
                documentation: row.description(),
                value: value.clone(),
                parts: parts.clone(),
            });
            self.globals.define(&name.text, Global::View(id));
        }
        Ok(())
    }

    /// The source of each bit of a part, from the lowest.
    fn bits_of(&self, part: &ast::ViewPart) -> Result<Vec<BitSource>> {
        let (name, mut selectors) = match part {
            ast::ViewPart::Register(name, selectors) => (name, selectors.as_slice()),
            ast::ViewPart::Constant(bit) if (0..=1).contains(&bit.value) => {
                return Ok(vec![BitSource::Constant(bit.value == 1)]);
            }
            ast::ViewPart::Constant(number) => {
                return Err(error(
                    number.span,
                    "a constant in a view is one bit: `0` or `1`",
                ));
            }
        };
        let help = "a view is made of the integers, `bool`s, items of arrays and views above it";
        let unsuitable = || error(name.span, format!("`{}` is no register", name.text)).help(help);
        let bits: Vec<BitSource> = match self.globals.get(name).map_err(|cause| cause.help(help))? {
            Global::View(id) => self.machine.views[id]
                .parts
                .iter()
                .flat_map(single_bits)
                .collect(),
            Global::State(variable) if self.machine.state[variable].storage == Storage::Plain => {
                let mut register = Register {
                    variable,
                    item: None,
                };
                if let (Type::Array(_, length), [BitRun::Stored { high, low }, rest @ ..]) =
                    (&self.machine.state[variable].ty, selectors)
                {
                    if high != low || *low >= *length as i128 {
                        return Err(error(
                            name.span,
                            format!("expected one of this array's {length} items"),
                        ));
                    }
                    (register.item, selectors) = (Some(*low as usize), rest);
                }
                let width = width_of(&self.machine.register(register).ty).ok_or_else(unsuitable)?;
                (0..width)
                    .map(|bit| BitSource::Register(register, bit))
                    .collect()
            }
            _ => return Err(unsuitable()),
        };
        match *selectors {
            [] => Ok(bits),
            [BitRun::Stored { high, low }] if low <= high && high < bits.len() as i128 => {
                Ok(bits[low as usize..=high as usize].into())
            }
            _ => {
                let message = format!("expected a bit or `high:low`, from {} to 0", bits.len() - 1);
                Err(error(name.span, message))
            }
        }
    }
}

impl Machine {
    fn view_value(&self, parts: &[ViewPart], width: u8) -> Expr {
        if let [
            ViewPart {
                source: BitSource::Register(register, _),
                ..
            },
        ] = parts
            && width_of(&self.register(*register).ty) == Some(width)
        {
            return self.register(*register);
        }
        let ty = Type::integer(false, width.next_power_of_two().max(8));
        let values = parts.iter().rev().filter_map(|part| {
            let bits = match part.source {
                BitSource::Constant(false) => return None,
                BitSource::Constant(true) => Expr::integer(part.mask().into(), ty.clone()),
                BitSource::Register(register, low) => {
                    extract(self.register(register), low, *part, &ty)
                }
            };
            Some(shifted(bits, ShiftLeft, part.position))
        });
        let value = values.reduce(|high, low| high.apply(BitOr, low));
        let value = value.unwrap_or(Expr::integer(0, ty));
        if width == 1 {
            value.apply_to(NotEqual, 0)
        } else {
            value
        }
    }

    /// The statements that give a view a value, which must be cheap to repeat.
    pub(in crate::check) fn view_assignment(&self, view: Id<View>, value: &Expr) -> Expr {
        let assignments = self.views[view].parts.iter().filter_map(|part| {
            let BitSource::Register(register, low) = part.source else {
                return None;
            };
            let place = self.register(register);
            let width = width_of(&place.ty)?;
            let ty = Type::integer(false, width.max(8));
            let mut bits = extract(value.clone(), part.position, *part, &ty);
            if part.width < width {
                let kept = !(part.mask() << low) & u64::MAX >> (64 - width);
                let others = place.clone().cast(&ty).apply_to(BitAnd, kept);
                bits = others.apply(BitOr, shifted(bits, ShiftLeft, low));
            }
            let bits = if width == 1 {
                bits.apply_to(NotEqual, 0)
            } else {
                bits.cast(&place.ty)
            };
            Some(Expr::assign(place, bits))
        });
        Expr::statements(assignments.collect())
    }
}

fn width_of(ty: &Type) -> Option<u8> {
    match ty {
        Type::Bool => Some(1),
        Type::Integer(integer) => Some(integer.bits),
        _ => None,
    }
}

/// As many bits of a value as a part has, from the bit `low` up, as an unsigned type that holds them.
fn extract(value: Expr, low: u8, part: ViewPart, ty: &Type) -> Expr {
    let width = width_of(&value.ty).unwrap_or(64);
    let unsigned = value.cast(&Type::integer(false, width.max(8)));
    let bits = shifted(unsigned, ShiftRight, low).cast(ty);
    let is_whole = low + part.width == width || width_of(ty) == Some(part.width);
    if is_whole {
        bits
    } else {
        bits.apply_to(BitAnd, part.mask())
    }
}

fn shifted(value: Expr, direction: crate::model::BinaryOperator, count: u8) -> Expr {
    if count == 0 {
        value
    } else {
        value.apply_to(direction, count.into())
    }
}

fn single_bits(part: &ViewPart) -> impl Iterator<Item = BitSource> {
    (0..part.width).map(|offset| match part.source {
        BitSource::Register(register, low) => BitSource::Register(register, low + offset),
        constant => constant,
    })
}

/// Joins each bit to the one below, where their sources are neighbours too.
fn runs(bits: &[BitSource]) -> Vec<ViewPart> {
    let mut parts: Vec<ViewPart> = Vec::new();
    for (&source, position) in bits.iter().zip(0..) {
        let longer = parts.last().map(|last| ViewPart {
            width: last.width + 1,
            ..*last
        });
        match (
            longer.filter(|it| single_bits(it).last() == Some(source)),
            parts.last_mut(),
        ) {
            (Some(longer), Some(last)) => *last = longer,
            _ => parts.push(ViewPart {
                source,
                position,
                width: 1,
            }),
        }
    }
    parts
}
