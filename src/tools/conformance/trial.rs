//! Running one program from one state on every engine.

use std::format;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_compiler::model::{Body, Type};

use super::Verdict;
use super::difference::{difference, show_state};
use super::outcome::{Ending, Outcome};
use super::suite::Suite;
use crate::lib::engines::Interpreter;
use crate::lib::engines::reference::run_cell;
use crate::lib::tools::machines::EngineChoice;
use crate::runtime::control::{Code, Control, Executor, Promptness, Testing};
use crate::runtime::value::Value;
use crate::{DEFAULT_MEMORY_LIMIT, MemoryConsole, Program};

/// A run that every engine must make alike.
pub(super) struct Trial {
    pub program: Program,
    /// Replaces the state once the machine has started.
    pub state: Value,
    pub input: Vec<u8>,
    pub rules: Testing,
    /// How many bytes the state may grow by.
    pub spare_memory: u64,
    /// The fuel for each leg of the run. A leg goes on after the trap or the end of the last.
    pub legs: Vec<u64>,
}

/// A started machine on the reference engine, which can also run an example's cells.
pub(super) struct Oracle {
    pub control: Control,
    pub engine: Interpreter,
}

impl Oracle {
    /// Runs a Given or a Then cell. See [`run_cell`].
    pub fn run_cell(&mut self, body: &Body, locals: Vec<Value>) -> Verdict<(Value, Vec<Value>)> {
        let result = run_cell(body, locals, &mut self.engine.store, &mut self.control);
        result.map_err(|_| format!("raises {}", self.control.take_fault()))
    }
}

impl Trial {
    /// Runs a machine that [`Suite::prepare`] has readied.
    fn run(&self, control: &mut Control, engine: &mut dyn Executor) -> Outcome {
        let entry = control.here;
        let mut console = MemoryConsole::with_input(self.input.clone());
        let mut endings: Vec<Ending> = Vec::new();
        for &fuel in &self.legs {
            if endings.last().is_some_and(|last| !last.is_out_of_fuel()) {
                resume(control, entry);
            }
            control.fuel = Some(fuel);
            endings.push(Ending {
                trap: control.run(engine, &mut console, u64::MAX).err(),
                halted: control.has_halted(),
                code: control.code(),
                address: control.here,
                fuel_used: control.fuel_used,
            });
        }
        Outcome {
            endings,
            console,
            state: engine.state(),
            memory: engine.measure(),
        }
    }
}

/// Goes on after the instruction that ended the run, or else from the beginning.
fn resume(control: &mut Control, entry: u32) {
    let following = control.code_map().after(control.here);
    if following < control.code_end() {
        control.resume_at(following);
    } else {
        control.switch_to(Code::FIRST);
        control.resume_at(entry);
    }
}

impl Suite {
    pub(super) fn oracle(&self, program: &Program, rules: Testing) -> Verdict<Oracle> {
        let (mut control, host) = (self.control(rules), self.target.test_host());
        let engine = self
            .target
            .interpret(program, EngineChoice::Reference, host, &mut control);
        let mut engine = engine.map_err(|refusal| format!("this does not load: {refusal}"))?;
        control.start(&mut engine);
        Ok(Oracle { control, engine })
    }

    pub(super) fn control(&self, rules: Testing) -> Control {
        let mut control = self.target.control(DEFAULT_MEMORY_LIMIT);
        control.testing = rules;
        control
    }

    /// Checks that each generated engine does what the reference engine did.
    pub(super) fn check_agreement(&self, trial: &Trial, expected: &Outcome) -> Verdict {
        let engines = self.target.engines().iter();
        let is_compared = |engine: &&EngineChoice| match engine {
            // No trial is long enough for it to compile anything unless it is told to.
            EngineChoice::Native => trial.rules.native != Promptness::Usual,
            EngineChoice::Fast | EngineChoice::Portable => true,
            EngineChoice::Reference => false,
        };
        for &engine in engines.filter(is_compared) {
            let outcome = catch_unwind(AssertUnwindSafe(|| self.run_on(engine, trial)));
            let complaint = match outcome {
                Ok(Ok(outcome)) => difference(&self.machine, &outcome, expected),
                Ok(Err(failure)) => Some(failure),
                Err(_) => Some("it panics".into()),
            };
            if let Some(complaint) = complaint {
                let trial = self.describe(trial);
                return Err(format!(
                    "the {engine} engine differs from the reference engine: {complaint}\n{trial}"
                ));
            }
        }
        Ok(())
    }

    fn run_on(&self, engine: EngineChoice, trial: &Trial) -> Verdict<Outcome> {
        let (mut control, host) = (self.control(trial.rules), self.target.test_host());
        let executor = self.target.load(&trial.program, engine, host, &mut control);
        let mut executor = executor.map_err(|refusal| format!("it refuses to load: {refusal}"))?;
        control.start(&mut *executor);
        self.prepare(trial, &mut control, &mut *executor)?;
        Ok(trial.run(&mut control, &mut *executor))
    }

    /// Runs a trial on the reference engine. It fails if it refutes a row's `never`.
    pub(super) fn consult(&self, oracle: &mut Oracle, trial: &Trial) -> Verdict<Outcome> {
        self.prepare(trial, &mut oracle.control, &mut oracle.engine)?;
        let outcome = trial.run(&mut oracle.control, &mut oracle.engine);
        self.check_marks(trial, &oracle.engine.reference.raised)?;
        Ok(outcome)
    }

    /// Gives a started machine a trial's state and memory limit.
    pub(super) fn prepare(
        &self,
        trial: &Trial,
        control: &mut Control,
        engine: &mut dyn Executor,
    ) -> Verdict {
        let mut state = trial.state.clone();
        if !self.machine.host_types.is_empty()
            && let Value::Struct(parts) = &mut state
        {
            let parts = parts.iter_mut().zip(self.machine.state.iter());
            parts.for_each(|(part, variable)| self.renew_host_values(part, &variable.ty));
        }
        engine.set_state(state).ok_or("it refuses the state")?;
        control.recount(engine);
        control.set_memory_limit(engine.measure() + trial.spare_memory);
        Ok(())
    }

    /// The clones of a host value may be one changeable object, which engines must not share.
    fn renew_host_values(&self, value: &mut Value, ty: &Type) {
        match (&mut *value, ty) {
            (Value::Host(old), Type::Host(id)) => {
                let name = &self.machine.host_types[*id].name;
                let make = |text| self.target.host_values()(name, text)?.ok();
                let text = old.to_string();
                let zero = make(None).filter(|zero| zero == value);
                if let Some(new) = zero.or_else(|| make(Some(&text))) {
                    *value = new;
                }
            }
            (Value::List(items), Type::List(item) | Type::Array(item, _)) => {
                for each in items {
                    self.renew_host_values(each, item);
                }
            }
            (Value::Map(entries), Type::Map(_, item)) => {
                for (_, each) in entries {
                    self.renew_host_values(each, item);
                }
            }
            (Value::Struct(values), Type::Struct(id)) => {
                let fields = values.iter_mut().zip(&self.machine.structs[*id].fields);
                fields.for_each(|(value, field)| self.renew_host_values(value, &field.ty));
            }
            _ => {}
        }
    }

    pub(super) fn describe(&self, trial: &Trial) -> String {
        let listing = self
            .target
            .toolchain()
            .disassemble_annotated(&trial.program);
        let listing = listing.unwrap_or_else(|refusal| refusal.to_string());
        let stack_limit = match trial.rules.stack_limit {
            u64::MAX => String::new(),
            limit => format!(", stacks limited to {limit}"),
        };
        format!(
            "given:\n{}  input = \"{}\"\nwith fuel {:?}, {} spare bytes{stack_limit}:\n{listing}",
            show_state(&self.machine, &trial.state),
            trial.input.escape_ascii(),
            trial.legs,
            trial.spare_memory,
        )
    }
}
