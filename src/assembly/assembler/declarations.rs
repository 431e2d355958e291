//! Variables, scopes, global and weak names, and assertions.

use alloc::string::String;
use alloc::vec::Vec;

use super::draft::{Draft, Start};
use crate::assembly::limits::Limit;
use crate::assembly::source::{ENTRY_LABEL, MAX_DIAGNOSTICS, Problem, visible};
use crate::assembly::statement::{
    Assertion, Declaration, Definition, Expression, Symbols, explain_no_value,
};

impl Draft<'_> {
    pub fn declare(
        &mut self,
        declaration: Declaration,
        position: usize,
        symbols: &mut Symbols<'_>,
    ) -> Result<(), Problem> {
        match declaration {
            Declaration::Variable { name, value } => {
                self.declarations_footprint += value.footprint();
                let version = symbols.new_version(name);
                self.define(&mut symbols[version], Definition::Constant(value), position);
            }
            Declaration::Global(names) => {
                let entry = names
                    .into_iter()
                    .find(|&it| &*symbols[it].name == ENTRY_LABEL);
                if let (Some(label), None) = (entry, &self.start) {
                    self.start = Some((Start::Global(label), position));
                }
            }
            Declaration::Weak(names) => {
                self.declarations_footprint += 2 * size_of_val(&*names);
                self.weak_symbols.extend(names);
            }
            Declaration::Scope(label) => {
                let depth = Limit::Scopes.check(self.scopes.len() + 1);
                depth.map_err(|limit| Problem::too_large(position, limit))?;
                if let Some(label) = label.map(|name| symbols.new_label(&name)) {
                    self.define_label(&mut symbols[label], position);
                }
                self.scopes.push(position);
                symbols.enter_scope();
            }
            Declaration::EndScope => {
                let unopened = || Problem::syntax(position, "no scope is open here");
                self.scopes.pop().ok_or_else(unopened)?;
                symbols.leave_scope();
            }
            Declaration::Assertion(assertion) => {
                self.declarations_footprint +=
                    2 * size_of::<Assertion>() + assertion.condition.footprint();
                self.assertions.push((assertion, position));
            }
        }
        Ok(())
    }

    /// Gives values to the weak names and to those of the spec, unless the program has.
    pub fn provide_symbols(&self, symbols: &mut Symbols<'_>) {
        let provided = self.tables.dialect.provided_symbols.iter();
        let provided = provided.filter_map(|it| Some((symbols.find(&it.text)?, it.value)));
        let weak = self.weak_symbols.iter().map(|&symbol| (symbol, 0));
        for (symbol, value) in Vec::from_iter(provided.chain(weak)) {
            if !symbols.is_defined(symbol) {
                let value = Expression::of_number(value);
                symbols[symbol].definition = Some(Definition::Constant(value));
            }
        }
    }

    pub fn check_assertions(&mut self, symbols: &Symbols<'_>) {
        for (assertion, position) in &self.assertions {
            if self.errors.len() >= MAX_DIAGNOSTICS {
                return;
            }
            match symbols.evaluate(&assertion.condition, 0) {
                Ok(value) if value.number != 0 => {}
                Ok(_) => {
                    let message = assertion.message.as_deref();
                    let problem = failure(message.unwrap_or("this assertion fails"), *position);
                    if !assertion.is_warning {
                        self.errors.push(problem);
                    } else if self.warnings.len() < MAX_DIAGNOSTICS {
                        self.warnings.push(problem);
                    }
                }
                Err(reason) => self
                    .errors
                    .extend(explain_no_value(reason, *position, symbols)),
            }
        }
    }
}

/// An error in the program's own words.
pub fn failure(message: &str, position: usize) -> Problem {
    let message: String = message.chars().map(visible).collect();
    Problem::new("AssertionFailed", position, message)
}
