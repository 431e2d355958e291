//! A machine to run: one that was generated, or a spec that is read now.

use std::boxed::Box;
use std::fmt;
use std::path::Path;
use std::string::String;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use vmgen_compiler::lowered::Lowered;
use vmgen_compiler::model::{BuiltinError, Machine};
use vmgen_compiler::{SpecError, SpecSource};

use super::borrowed_host::{hooks_for, host_of};
use super::{Definition, DynamicHost, Invocation, Launch};
use crate::assembly::Toolchain;
use crate::lib::engines::Interpreter;
use crate::lib::engines::store::{
    HostFunctions, HostValues, MissingHostCode, Store, stand_in_value,
};
use crate::runtime::control::{BuiltinErrors, Control, Executor};
use crate::runtime::value::{HostCall, Value};
use crate::{BadFile, Engine, Fault, Program};

/// One of the four engines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EngineChoice {
    Native,
    Fast,
    Portable,
    Reference,
}

impl fmt::Display for EngineChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Native => "native",
            Self::Fast => "fast",
            Self::Portable => "portable",
            Self::Reference => "reference",
        })
    }
}

/// A machine with its toolchain, its host code and the engines that can run it.
#[derive(Clone)]
pub(crate) struct Target {
    toolchain: Toolchain,
    errors: BuiltinErrors,
    model: OnceLock<Arc<Machine>>,
    lowered: OnceLock<Arc<Lowered>>,
    /// The generated machine whose host code it uses.
    definition: Option<Definition>,
    /// Whether it is that machine.
    is_generated: bool,
    missing: Arc<MissingHostCode>,
}

impl Target {
    pub fn generated(definition: Definition) -> Self {
        Self {
            toolchain: definition.toolchain.clone(),
            errors: definition.errors.clone(),
            model: OnceLock::new(),
            lowered: OnceLock::new(),
            definition: Some(definition),
            is_generated: true,
            missing: Arc::default(),
        }
    }

    /// Checks a spec, and finds its host code among the bundled machines.
    pub fn from_spec(source: SpecSource, bundled: &[Definition]) -> Result<Self, SpecError> {
        Ok(Self::from_model(vmgen_compiler::check(&source)?, bundled))
    }

    /// The same for a spec that has been checked.
    pub fn from_model(machine: Machine, bundled: &[Definition]) -> Self {
        let (definition, missing) = host_of(&machine, bundled);
        let hooks = hooks_for(&machine, definition, &missing);
        let errors = BuiltinError::ALL.map(|builtin| {
            let error = &machine.errors[builtin.id()];
            (error.name.clone().into(), error.bare_message().into())
        });
        Self {
            toolchain: Toolchain::loaded(Arc::new(machine.tables.clone()), hooks),
            errors: BuiltinErrors(errors),
            model: Arc::new(machine).into(),
            lowered: OnceLock::new(),
            definition: definition.cloned(),
            is_generated: false,
            missing: Arc::new(missing),
        }
    }

    pub fn name(&self) -> &str {
        &self.toolchain.tables().machine
    }

    pub fn toolchain(&self) -> &Toolchain {
        &self.toolchain
    }

    /// The checked spec. A generated machine checks its own again on the first call.
    pub fn model(&self) -> &Arc<Machine> {
        self.model.get_or_init(|| {
            let generated = self.generated_definition();
            let generated = generated.expect("any other target has its model from the start");
            let source = SpecSource::from_bytes(generated.spec_path, generated.spec);
            Arc::new(vmgen_compiler::check(&source).expect("the build has checked this spec"))
        })
    }

    /// The lowered form of that.
    pub fn lowered(&self) -> &Arc<Lowered> {
        self.lowered
            .get_or_init(|| Arc::new(vmgen_compiler::lower(self.model())))
    }

    /// The engines that can run it, the default first.
    pub fn engines(&self) -> &[EngineChoice] {
        use EngineChoice::{Fast, Native, Portable, Reference};
        let engines: &[_] = match self.is_generated {
            true => &[Native, Fast, Portable, Reference],
            false => &[Native, Portable, Reference],
        };
        &engines[usize::from(!cfg!(feature = "native"))..]
    }

    /// The host for a run of the command.
    pub fn launch(&self, invocation: &Invocation) -> Result<Box<dyn DynamicHost>, String> {
        match &self.definition {
            Some(definition) => (definition.launch)(invocation),
            None => <()>::launch(invocation).map(|()| Box::new(NoHost) as _),
        }
    }

    /// The control of a machine that has no program yet.
    pub fn control(&self, memory_limit: u64) -> Control {
        let mut control = Control::new(self.toolchain.clone(), self.errors.clone());
        control.set_memory_limit(memory_limit);
        control
    }

    /// Loads the first program on one of its [`Self::engines`]. It has then yet to be started.
    pub fn load(
        &self,
        program: &Program,
        engine: EngineChoice,
        host: Box<dyn DynamicHost>,
        control: &mut Control,
    ) -> Result<Box<dyn Executor>, BadFile> {
        match engine {
            EngineChoice::Native if self.is_generated => {
                host.into_executor(program, Engine::Native, control)
            }
            EngineChoice::Fast if self.is_generated => {
                host.into_executor(program, Engine::Fast, control)
            }
            EngineChoice::Portable if self.is_generated => {
                host.into_executor(program, Engine::Portable, control)
            }
            EngineChoice::Fast => Err(not_generated()),
            _ => Ok(Box::new(self.interpret(program, engine, host, control)?)),
        }
    }

    /// The same without any generated code: on the reference engine, or else on the stepper.
    pub fn interpret(
        &self,
        program: &Program,
        engine: EngineChoice,
        host: Box<dyn DynamicHost>,
        control: &mut Control,
    ) -> Result<Interpreter, BadFile> {
        let (machine, missing) = (Arc::clone(self.model()), Arc::clone(&self.missing));
        let store = Store::new(
            machine,
            self.toolchain.clone(),
            host,
            self.host_values(),
            missing,
        );
        let lowered = (engine != EngineChoice::Reference).then(|| Arc::clone(self.lowered()));
        let mut interpreter = Interpreter::new(store, lowered, program, control)?;
        interpreter.compiles = engine == EngineChoice::Native;
        Ok(interpreter)
    }

    /// The host code that its spec declares, and that it lacks.
    pub fn missing_host_code(&self) -> &Arc<MissingHostCode> {
        &self.missing
    }

    /// Its generated code, if it has any.
    pub fn generated_definition(&self) -> Option<&Definition> {
        self.definition.as_ref().filter(|_| self.is_generated)
    }

    /// A host that behaves the same each time.
    pub fn test_host(&self) -> Box<dyn DynamicHost> {
        match &self.definition {
            Some(definition) => (definition.test_host)(),
            None => Box::new(NoHost),
        }
    }

    pub fn host_values(&self) -> HostValues {
        match &self.definition {
            Some(definition) => definition.host_value,
            None => |_, text| Some(stand_in_value(text)),
        }
    }

    /// The same machine with other semantics, which only the reference engine follows.
    #[cfg(test)]
    pub fn with_model(&self, model: Machine) -> Self {
        Self {
            model: Arc::new(model).into(),
            lowered: Arc::clone(self.lowered()).into(),
            ..self.clone()
        }
    }

    /// The same machine as if it were given by its path: it runs on the stepper and the reference
    /// engine.
    #[cfg(test)]
    pub fn without_generated_code(self) -> Self {
        Self {
            is_generated: false,
            ..self
        }
    }
}

fn not_generated() -> BadFile {
    BadFile::new("a spec that has not been built does not run on the fast engine")
}

/// The host of a spec that needs none, or has none.
struct NoHost;

impl HostFunctions for NoHost {
    fn call(&mut self, _: HostCall<'_>, _: Vec<Value>) -> Option<Result<Value, Fault>> {
        None
    }
}

impl DynamicHost for NoHost {
    fn open(&mut self, _: &Path) -> Option<Result<Program, String>> {
        None
    }

    fn into_executor(
        self: Box<Self>,
        _: &Program,
        _: Engine,
        _: &mut Control,
    ) -> Result<Box<dyn Executor>, BadFile> {
        Err(not_generated())
    }
}
