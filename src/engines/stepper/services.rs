//! The runtime's services, such as output and growing a list, for the tree walker.

use vmgen_compiler::lowered::{Expr, Service};

use super::walk::Walk;
use crate::lib::engines::store::{Datum, List};
use crate::runtime::control::{Code, Exit};
use crate::runtime::operations::trim;

impl Walk<'_> {
    pub fn serve(&mut self, service: Service, arguments: &[Expr]) -> Result<Datum, Exit> {
        if service.changes_place() {
            return self.change_place(service, &arguments[0], &arguments[1..]);
        }
        if let (Service::ReportReturns, Some(stack)) =
            (service, arguments.first().and_then(Expr::state_root))
        {
            self.world.report_returns(stack, self.types, self.control);
            return Ok(Datum::Unit);
        }
        let mut argument = |at: usize| {
            arguments
                .get(at)
                .map(|it| self.copy(it))
                .transpose()
                .map(Option::unwrap_or_default)
        };
        let (first, second, third) = (argument(0)?, argument(1)?, argument(2)?);
        let (control, console) = (&mut *self.control, &mut *self.console);
        match (service, &first) {
            (Service::Copy, _) => return Ok(first),
            (Service::Trim, _) => return trim(first.bytes(), control).map(Datum::Packed),
            (Service::Read, _) => return control.read(first.count(), console).map(Datum::Packed),
            (Service::ReadByte, _) => {
                return Ok(Datum::Integer(control.read_byte(console)?.into()));
            }
            (Service::ReadLine, _) => return control.read_line(console).map(Datum::Packed),
            (Service::FuelLeft, _) => return Ok(Datum::Integer(control.fuel_left().into())),
            (Service::FuelUsed, _) => return Ok(Datum::Integer(control.fuel_used().into())),
            (Service::Write, Datum::Packed(text)) => control.write(text, console)?,
            (Service::Write, _) => control.print(&first.show(), console)?,
            (Service::WriteByte, _) => control.write_byte(first.bits() as u8, console)?,
            (Service::WriteChar, _) => control.write_char(first.bits() as u32, console)?,
            (Service::WriteFixed, _) => {
                control.write_fixed(f64::from_bits(first.bits()), second.bits() as u8, console)?
            }
            (Service::WriteError, _) => control.write_error(first.bytes(), console)?,
            (Service::InterruptAfter, _) => control.interrupt_after(first.count()),
            (Service::LimitFuel, _) => control.limit_fuel(first.count()),
            (Service::CalledFrom, _) => {
                control.called_from(first.count(), Code(second.bits() as u32))
            }
            (Service::Rewrite, _) => control.rewrite(first.count(), second.count()),
            (Service::ProgramEnd, _) => return Ok(Datum::Integer(control.program_end().into())),
            (Service::SetStatus, _) => control.set_status(first.bits() as i32),
            (Service::MapWindow, _) => control.map_window(first.count(), second.count()),
            (Service::Remap, _) => control.remap(),
            (Service::Schedule, _) => {
                control.schedule(first.count(), second.count(), third.is_true());
            }
            (Service::Reschedule, _) => control.reschedule(),
            (Service::Turn, _) => control.turn()?,
            (Service::Rare, _) => {}
            _ => unreachable!("{service:?} has been seen to"),
        }
        Ok(Datum::Unit)
    }

    fn change_place(
        &mut self,
        service: Service,
        place: &Expr,
        others: &[Expr],
    ) -> Result<Datum, Exit> {
        let mut argument = |at: usize| others.get(at).map(|it| self.take(it)).unwrap_or_default();
        let (first, second) = (argument(0), argument(1));
        match service {
            Service::Pop => return self.change(place, |list| list.pop()),
            Service::PopMany => return self.change(place, |list| list.pop_many(first.count())),
            Service::Remove => return self.reach(place)?.remove(&first.into_key(), &place.ty),
            Service::Insert => self
                .reach(place)?
                .insert(second.into_key(), first, &place.ty)?,
            Service::Replace => self.reach(place)?.replace(first, &place.ty)?,
            Service::Reserve => self.change(place, |list| list.make_room(first.count()))?,
            Service::Push => self.change(place, |list| list.push(first))?,
            Service::Extend => self.change(place, |list| list.extend(first))?,
            Service::Resize => self.change(place, |list| list.resize(first.count()))?,
            _ => List::at(&mut self.reach(place)?, &place.ty).truncate(first.count()),
        }
        Ok(Datum::Unit)
    }

    pub fn change<T>(
        &mut self,
        list: &Expr,
        change: impl FnOnce(&mut List<'_, '_>) -> Result<T, Exit>,
    ) -> Result<T, Exit> {
        change(&mut List::at(&mut self.reach(list)?, &list.ty))
    }
}
