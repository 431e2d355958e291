//! The commands that change a run: `set` and `jump`.

use std::format;
use std::string::String;

use super::{Debugger, Result, refuse};

impl Debugger {
    pub(super) fn set(&mut self, argument: &str) -> Result<String> {
        // This is how gdb writes it.
        let without_var = ["var ", "variable "].map(|word| argument.strip_prefix(word));
        let without_var = without_var.into_iter().flatten().next();
        let is_place = |rest: &&str| rest.trim_start().starts_with(|it: char| it != '=');
        let argument = without_var.filter(is_place).unwrap_or(argument).trim();
        let Some((place, value)) = argument.split_once('=') else {
            return refuse("expected an assignment, as in `set r1 = 5`");
        };
        if place.trim() == "pc" && !self.queries.knows("pc") {
            let address = self.address_from(value)?;
            return self.jump(&format!("*{address}"));
        }
        let statement = self.statement(argument)?;
        let done = self.timeline.edit(|timeline| statement.evaluate(timeline));
        done.or_else(refuse)?;
        Ok(self.changed_watchpoints(None).join("\n"))
    }

    pub(super) fn jump(&mut self, argument: &str) -> Result<String> {
        let Some((code, address)) = self.labels.resolve(argument, &mut self.timeline)? else {
            return refuse(self.labels.unknown(argument, &mut self.timeline));
        };
        let done = self.timeline.edit(|timeline| {
            timeline.control.switch_to(code);
            let is_valid = timeline.control.resume_at(address);
            is_valid.then_some(()).ok_or("no instruction begins there")
        });
        done.or_else(refuse)?;
        let lines = self.changed_watchpoints(None);
        Ok(self.arrive(lines))
    }
}
