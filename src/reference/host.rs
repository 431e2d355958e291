//! Calling the host's code.

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_compiler::model::{Expr, HostFunction, HostTable, HostType, Id, Type};

use super::datum::{Datum, Types};
use super::walk::{Flow, Walk};
use crate::runtime::generated::HostCall;
use crate::runtime::value::Value;
use crate::{Fault, Program};

/// Makes a value of the host type with this name: its zero, or what a text parses to.
pub(crate) type HostValues = fn(&str, Option<&str>) -> Option<Result<Value, String>>;

pub(super) type Answer = Result<Datum, Fault>;

/// What a recorded answer counts for, with a guess at the host value that it keeps alive.
const ANSWER_BYTES: u64 = 256;

impl Types {
    /// The zero of a host type, or what a text parses to.
    pub fn host_value(&self, id: Id<HostType>, text: Option<&str>) -> Result<Datum, String> {
        let name = &self.machine.host_types[id].name;
        match (self.host_values)(name, text).transpose()? {
            Some(Value::Host(value)) => Ok(Datum::Host(value)),
            _ => Err(format!("the host has no type `{name}`")),
        }
    }

    /// The same for a literal of the spec's, which is zero if it does not parse.
    pub fn host_literal(&self, id: Id<HostType>, text: Option<&str>) -> Datum {
        let value = self
            .host_value(id, text)
            .or_else(|_| self.host_value(id, None));
        value.expect("a target's host has every type that its spec declares")
    }
}

impl<'a> Walk<'a> {
    pub fn call_host_function(&mut self, id: Id<HostFunction>, arguments: &'a [Expr]) -> Flow {
        let function = &self.machine.host_functions[id];
        let arguments = self.host_arguments(arguments)?;
        let call = HostCall::Function(&function.name);
        self.call_host(call, arguments, &function.result)
    }

    pub fn call_host_table(&mut self, id: Id<HostTable>, arguments: &'a [Expr]) -> Flow {
        let table = &self.machine.host_tables[id];
        let index = self.evaluate(&arguments[0])?.integer();
        let arguments = self.host_arguments(&arguments[1..])?;
        let mut functions = table.traits.iter().flat_map(|each| &each.functions);
        let Some(function) = functions.find(|each| i128::from(each.index) == index) else {
            let error = &self.machine.errors[table.missing];
            let fault = Fault::new(&error.name, error.bare_message());
            return Err(self.control.fail(fault).into());
        };
        let call = HostCall::Table {
            table: &table.name,
            function: &function.name,
        };
        self.call_host(call, arguments, &table.result)
    }

    fn host_arguments(&mut self, arguments: &'a [Expr]) -> Flow<Vec<Value>> {
        let values = self.evaluate_all(arguments)?;
        for (value, expr) in values.iter().zip(arguments) {
            let exported = self.types.exported_bytes(value, &expr.ty);
            self.control.expect_copy(exported)?;
        }
        let export = |(value, expr): (&Datum, &Expr)| self.types.export(value, &expr.ty);
        Ok(values.iter().zip(arguments).map(export).collect())
    }

    fn call_host(&mut self, call: HostCall<'_>, arguments: Vec<Value>, result: &Type) -> Flow {
        // Rust 1.89 crashes if a closure holds this pattern.
        let (HostCall::Function(function) | HostCall::Table { function, .. }) = call;
        if let Some(fault) = self.world.missing.fault_of(call) {
            return Err(self.control.abort(fault).into());
        }
        self.consult(result, |walk| {
            let value = match walk.world.host.call(call, arguments).transpose()? {
                Some(Value::Program(program)) => return walk.code_of(&program),
                value => value.and_then(|value| walk.types.import(value, result)),
            };
            // Signatures name host types, so only two types of one name can lead here.
            value.ok_or_else(|| {
                let message = format!("the host's `{function}` is not what the spec declares");
                Fault::new("HostMismatch", message)
            })
        })
    }

    /// Finds out a `ty` that depends on the host, or on a value that the host can change. A replay
    /// gets the first run's answer, and leaves the host alone.
    pub fn consult(&mut self, ty: &Type, ask: impl FnOnce(&mut Self) -> Answer) -> Flow {
        let mut answers = self.world.answers.take();
        let replayed = answers.as_mut().and_then(|tape| tape.replay().cloned());
        let answer = replayed.unwrap_or_else(|| {
            let answer = ask(self);
            if let Some(tape) = &mut answers {
                let held = match &answer {
                    Ok(datum) => self.types.heap_bytes(datum, ty),
                    Err(fault) => fault.message().len() as u64,
                };
                tape.record(answer.clone(), ANSWER_BYTES + held);
            }
            answer
        });
        self.world.answers = answers;
        answer.map_err(|fault| self.control.fail(fault).into())
    }

    fn code_of(&mut self, program: &Program) -> Answer {
        let known = self.control.find_program(program);
        let code = known.map_or_else(|| self.load(program), Ok);
        code.map(|code| Datum::Integer(code.0.into()))
            .map_err(|refusal| Fault::new("BadFile", refusal.message().into()))
    }
}
