//! The tables of a data sheet. Each becomes plain code, so that no later pass needs to know it.

mod bus;
mod cycles;
mod interrupts;
mod totals;
mod views;
mod windows;

pub(super) use bus::MapNote;
pub(super) use cycles::{Claim, Cost};

use super::{Checker, Global};
use crate::diagnostic::{Result, error};
use crate::document::{Column, TableRow};
use crate::model::{Expr, Hardware, Id, StateVariable, Storage, Type};
use crate::syntax::ast::{Name, TypeKind, TypeName};

type Role = fn(&mut Hardware) -> &mut Option<Id<StateVariable>>;

impl Checker {
    /// Declares a row of the State table if it is a bus or has a role, and tells whether it was.
    pub(super) fn hardware_row(
        &mut self,
        names: &[Name],
        written: &TypeName,
        row: &TableRow,
    ) -> Result<bool> {
        let TypeKind::Named(kind, arguments) = &written.kind else {
            return Ok(false);
        };
        let (ty, initial, role): (_, _, Role) = match (kind.text.as_str(), arguments.as_slice()) {
            ("bus", [_, ..]) => {
                refuse_initial(row)?;
                names
                    .iter()
                    .try_for_each(|name| self.declare_bus(name, written, arguments))?;
                return Ok(true);
            }
            _ if self.types.contains(&kind.text) => return Ok(false),
            ("clock", []) => (Type::U64, None, |it| &mut it.clock),
            ("sleep", []) => (Type::Bool, None, |it| &mut it.sleep),
            ("delay_slot", []) => (Type::I64, Some(-1), |it| &mut it.delay_slot),
            _ => return Ok(false),
        };
        refuse_initial(row)?;
        for name in names {
            let id = self.machine.state.push(StateVariable {
                name: name.text.clone(),
                documentation: row.description(),
                ty: ty.clone(),
                storage: Storage::Plain,
                initial: initial.map(|value| Expr::integer(value, ty.clone())),
            });
            self.globals.define(&name.text, Global::State(id));
            if role(&mut self.machine.hardware).replace(id).is_some() {
                return Err(error(
                    name.span,
                    format!("a machine has only one `{}`", kind.text),
                ));
            }
        }
        Ok(true)
    }
}

fn refuse_initial(row: &TableRow) -> Result<()> {
    match row.cell(Column::Initial).optional()? {
        Some(initial) => {
            let diagnostic = error(initial.span(), "this type takes no initial value");
            Err(diagnostic.help("set it in `on_start`"))
        }
        None => Ok(()),
    }
}
