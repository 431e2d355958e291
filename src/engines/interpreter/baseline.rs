//! The stepper as the native engine's baseline.

use vmgen_compiler::model::Id;
use vmgen_native::{FastPath, Guest, Layout, Root, View};

use super::Interpreter;
use crate::Console;
use crate::lib::engines::native::{Baseline, Fetched, NESTING};
use crate::lib::engines::store::Datum;
use crate::runtime::control::{Burst, Control};

impl Guest for Interpreter {
    fn base(&mut self) -> *mut u8 {
        self.store.base()
    }

    fn view(&mut self, root: Root, program: u32) -> View {
        self.store.view(root, program)
    }

    unsafe fn set_length(&mut self, variable: usize, length: u64) {
        // SAFETY: The caller promises what this needs.
        unsafe { self.store.set_length(variable, length) }
    }
}

// SAFETY: The layout and the views both come from the store, whose values always suit their types.
unsafe impl Baseline for Interpreter {
    const NANOSECONDS: i64 = 5;

    fn layout(&self) -> Layout {
        self.store.layout(NESTING)
    }

    fn interpret(
        &mut self,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        Interpreter::interpret(self, control, console, budget)
    }

    fn fetch(&mut self, control: &mut Control) -> Option<Fetched> {
        let (form, arguments) = self.stepper.as_ref()?.fetch(&mut self.store, control)?;
        let bits = |argument: &Datum| match argument {
            Datum::Bool(_) | Datum::Integer(_) | Datum::Single(_) | Datum::Double(_) => {
                argument.bits()
            }
            _ => 0,
        };
        Some(Fetched {
            form: form.index(),
            arguments: arguments.iter().map(bits).collect(),
            serialized: &[],
        })
    }

    fn fast_path(&self, fetched: &Fetched) -> Option<FastPath> {
        let forms = &self.stepper.as_ref()?.lowered.forms;
        forms[Id::new(fetched.form)].fast_path.clone()
    }
}
