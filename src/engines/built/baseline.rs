//! A generated machine as the native engine's baseline.

use alloc::vec::Vec;
use core::ptr;

use vmgen_native::{FastPath, Guest, Layout, Root, Shape, Variable, View};

use super::shapes::Shaped;
use super::{Form, Generated, HostedBy, Isa, Operation, Visitor};
use crate::lib::engines::native::{Baseline, Fetched, NESTING};
use crate::runtime::control::{Burst, Control};
use crate::{Code, Console};

impl<I: HostedBy<H>, H> Guest for Generated<I, H> {
    #[inline]
    fn base(&mut self) -> *mut u8 {
        ptr::from_mut(&mut self.state).cast()
    }

    #[inline]
    fn view(&mut self, root: Root, program: u32) -> View {
        let variable = match root {
            Root::State(position) => self.state.field(position),
            Root::Fact(position) => self.programs.facts_mut(Code(program)).field(position),
        };
        variable
            .expect("the layout has only these variables")
            .view()
    }

    #[inline]
    unsafe fn set_length(&mut self, variable: usize, length: u64) {
        if let Some(list) = self.state.field(variable) {
            // SAFETY: The caller promises what this needs.
            unsafe { list.set_length(length as usize) }
        }
    }
}

// SAFETY: The layout and the views both come from `Shaped`, which promises that they are true.
unsafe impl<I: HostedBy<H>, H> Baseline for Generated<I, H> {
    const NANOSECONDS: i64 = 1;

    fn layout(&self) -> Layout {
        let state = fields::<I::State>().into_iter().enumerate();
        let state = state.map(|(position, (offset, shape))| Variable {
            offset: Some(offset),
            shape,
            is_memory: I::MEMORIES.contains(&position),
        });
        let facts = fields::<I::Facts>().into_iter().map(|(_, shape)| Variable {
            offset: None,
            shape,
            is_memory: false,
        });
        Layout {
            state: state.collect(),
            facts: facts.collect(),
        }
    }

    #[inline]
    fn interpret(
        &mut self,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        Generated::interpret(self, control, console, budget)
    }

    fn fetch(&mut self, control: &mut Control) -> Option<Fetched> {
        Some(self.operation(control)?.visit(Describe))
    }

    fn fast_path(&self, fetched: &Fetched) -> Option<FastPath> {
        FastPath::from_bytes(fetched.serialized)
    }
}

fn fields<T: Shaped>() -> Vec<(usize, Shape)> {
    match T::shape(NESTING) {
        Shape::Struct(fields) => fields,
        _ => Vec::new(),
    }
}

struct Describe;

impl<I: Isa> Visitor<I> for Describe {
    type Output = Fetched;

    fn form<F: Form<I>>(self, form: &F) -> Fetched {
        Fetched {
            form: F::NUMBER.into(),
            arguments: form.arguments(),
            serialized: F::FAST_PATH,
        }
    }
}
