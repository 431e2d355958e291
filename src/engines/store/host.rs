//! Calling the host's code.

use std::format;
use std::vec::Vec;

use vmgen_compiler::model::{HostFunction, HostTable, Id, Type};

use super::World;
use super::datum::Datum;
use super::load::OnLoad;
use super::types::Types;
use crate::Fault;
use crate::runtime::control::{Control, Exit};
use crate::runtime::value::{HostCall, Value};

/// Host code that takes and gives values of any type.
pub(crate) trait HostFunctions {
    /// Calls a function, or gives `None` if the host has no such function.
    fn call(&mut self, call: HostCall<'_>, arguments: Vec<Value>) -> Option<Result<Value, Fault>>;
}

pub(super) type Answer = Result<Datum, Fault>;

/// What a recorded answer counts for, with a guess at the host value that it keeps alive.
const ANSWER_BYTES: u64 = 256;

impl Types {
    /// The call of an `extern fn`, and the type of its result.
    pub fn function_call(&self, id: Id<HostFunction>) -> (HostCall<'_>, &Type) {
        let function = &self.machine.host_functions[id];
        (HostCall::Function(&function.name), &function.result)
    }

    /// The same for a function of an `extern table`, which raises an error if it has none there.
    pub fn table_call(
        &self,
        id: Id<HostTable>,
        index: i128,
        control: &mut Control,
    ) -> Result<(HostCall<'_>, &Type), Exit> {
        let table = &self.machine.host_tables[id];
        let mut functions = table.traits.iter().flat_map(|each| &each.functions);
        let Some(function) = functions.find(|each| i128::from(each.index) == index) else {
            let error = &self.machine.errors[table.missing];
            return Err(control.fail(Fault::new(&error.name, error.bare_message())));
        };
        Ok((
            HostCall::Table {
                table: &table.name,
                function: &function.name,
            },
            &table.result,
        ))
    }

    /// An argument for the host, unless there is no memory for it.
    pub fn argument(&self, datum: &Datum, ty: &Type, control: &mut Control) -> Result<Value, Exit> {
        control.expect_copy(self.exported_bytes(datum, ty))?;
        Ok(self.export(datum, ty))
    }
}

impl World {
    /// Calls the host. A program that it gives is loaded.
    pub fn call_host(
        &mut self,
        (call, result): (HostCall<'_>, &Type),
        arguments: Vec<Value>,
        types: &Types,
        control: &mut Control,
        on_load: OnLoad<'_>,
    ) -> Result<Datum, Exit> {
        // Rust 1.89 crashes if a closure holds this pattern.
        let (HostCall::Function(function) | HostCall::Table { function, .. }) = call;
        if let Some(fault) = self.missing.fault_of(call) {
            return Err(control.abort(fault));
        }
        let answer = self.consult(result, types, |world| {
            let value = match world.host.call(call, arguments).transpose()? {
                Some(Value::Program(program)) => {
                    let known = control.find_program(&program);
                    let code =
                        known.map_or_else(|| world.load(&program, types, control, on_load), Ok);
                    let code =
                        code.map_err(|refusal| Fault::new("BadFile", refusal.message().into()))?;
                    Some(Datum::Integer(code.0.into()))
                }
                value => value.and_then(|value| types.import(value, result)),
            };
            // Signatures name host types, so only two types of one name can lead here.
            value.ok_or_else(|| {
                let message = format!("the host's `{function}` is not what the spec declares");
                Fault::new("HostMismatch", message)
            })
        });
        answer.map_err(|fault| control.fail(fault))
    }

    /// Finds out a `ty` that depends on the host, or on a value that the host can change. A replay
    /// gets the first run's answer, and leaves the host alone.
    pub fn consult(
        &mut self,
        ty: &Type,
        types: &Types,
        ask: impl FnOnce(&mut Self) -> Answer,
    ) -> Answer {
        let mut answers = self.answers.take();
        let replayed = answers.as_mut().and_then(|tape| tape.replay().cloned());
        let answer = replayed.unwrap_or_else(|| {
            let answer = ask(self);
            if let Some(tape) = &mut answers {
                let held = match &answer {
                    Ok(datum) => types.heap_bytes(datum, ty),
                    Err(fault) => fault.message().len() as u64,
                };
                tape.record(answer.clone(), ANSWER_BYTES + held);
            }
            answer
        });
        self.answers = answers;
        answer
    }
}
