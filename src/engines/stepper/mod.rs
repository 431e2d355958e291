//! The stepper: an interpreter of the lowered form in safe Rust, so that a spec runs without a
//! build.
//!
//! It has two tiers. [`walk`] interprets an instruction's whole body as a tree. When an instruction
//! runs for the second time, [`compile`] turns its fast path and those that follow it into a block
//! of [`micro`] operations on the state's words. An instruction that has no fast path, or whose
//! fast path bails, is walked again.

mod builder;
mod code;
mod compile;
mod micro;
mod read;
mod services;
mod sweep;
mod walk;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::lowered::{Form, Lowered};
use vmgen_compiler::model::Id;

use self::code::{Block, LONGEST_BLOCK, MicroCode, Pause};
use self::compile::{Source, compile};
use self::walk::{Walk, on_load};
use super::store::{Datum, Store, hook_call};
use crate::runtime::control::{Burst, Code, Control, Exit, Hook, Reader};
use crate::{BadFile, Console, Program};

pub(super) struct Stepper {
    pub lowered: Arc<Lowered>,
    /// The instructions that have run, by program and address.
    decoded: BTreeMap<(Code, u32), Decoded>,
    /// How many bytes the longest of them has, for code in memory.
    longest: usize,
    code: MicroCode,
}

struct Decoded {
    form: Id<Form>,
    arguments: Vec<Datum>,
    next: u32,
    /// For code in memory, the bytes that it was decoded from.
    bytes: Vec<u8>,
    /// The longest block that starts with it.
    tier: Tier,
    /// A block of it alone, for when there is no fuel for the longest.
    alone: Tier,
}

/// How an instruction is run.
#[derive(Clone, Copy)]
enum Tier {
    /// It has run once, and may never run again.
    Cold,
    Compiled(Block),
    /// It has no fast path that micro-operations can express.
    Uncompilable,
}

impl Stepper {
    pub fn new(lowered: Arc<Lowered>, store: &mut Store) -> Self {
        Self {
            lowered,
            decoded: BTreeMap::new(),
            longest: 0,
            code: MicroCode::new(&mut store.world.words),
        }
    }

    pub fn load(
        &self,
        program: &Program,
        store: &mut Store,
        control: &mut Control,
    ) -> Result<(), BadFile> {
        store
            .world
            .load(
                program,
                &store.types,
                control,
                &on_load(&self.lowered, &store.types),
            )
            .map(drop)
    }

    pub fn call(
        &self,
        hook: Hook<'_>,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let (hook, own) = hook_call(hook);
        let Some(body) = self.lowered.hook(hook) else {
            return Ok(());
        };
        let arguments = walk::position(control).chain(own).collect();
        Walk::new(&self.lowered, store, control, console)
            .run(body, arguments)
            .map(drop)
    }

    /// Runs instructions as [`Executor::execute`](crate::runtime::control::Executor::execute) says.
    pub fn execute(
        &mut self,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
        budget: u64,
    ) -> Burst {
        if let Some(rewritten) = control.take_rewritten(Reader::Interpreter) {
            self.forget_changes(store.code_memory(), rewritten);
        }
        if self.code.is_full() {
            self.decoded.clear();
            self.code.clear(&mut store.world.words);
        }
        self.code.enter(control.code());
        let mut left = budget;
        loop {
            let pause = match self.prepare(left, store, control) {
                Ok(Some(block)) => self.code.run(block, &mut left, &mut store.world, control),
                Ok(None) => Pause::Bail,
                Err(exit) => {
                    return Burst {
                        executed: budget - left + 1,
                        outcome: Err(exit),
                    };
                }
            };
            let outcome = match pause {
                Pause::Left(exit) => Err(exit),
                Pause::Bail => {
                    left -= 1;
                    control.progress = budget - left;
                    self.run_whole(store, control, console)
                }
            };
            let following = match outcome {
                Ok(()) => Some(control.next),
                Err(Exit::Jump(address)) => {
                    Some(address).filter(|it| control.code_map().accepts(*it))
                }
                Err(_) => None,
            };
            match following.filter(|address| {
                left > 0 && *address != control.code_end() && !control.ends_burst()
            }) {
                Some(address) => control.here = address,
                None => {
                    return Burst {
                        executed: budget - left,
                        outcome,
                    };
                }
            }
        }
    }

    fn run_whole(
        &self,
        store: &mut Store,
        control: &mut Control,
        console: &mut dyn Console,
    ) -> Result<(), Exit> {
        let decoded = &self.decoded[&(control.code(), control.here)];
        control.next = decoded.next;
        control.begin_instruction();
        let body = &self.lowered.forms[decoded.form].body;
        Walk::new(&self.lowered, store, control, console)
            .run(body, decoded.arguments.clone())
            .map(drop)
    }

    /// Decodes or compiles the instruction at [`Control::here`], and gives a block that starts
    /// with it and has no more instructions than are `left`.
    fn prepare(
        &mut self,
        left: u64,
        store: &mut Store,
        control: &mut Control,
    ) -> Result<Option<Block>, Exit> {
        let key = (control.code(), control.here);
        let (mut tier, mut alone) = match self.decoded.get(&key) {
            Some(decoded) => (decoded.tier, decoded.alone),
            None => {
                let decoded = self.decode(store, control)?;
                self.longest = self.longest.max(decoded.bytes.len());
                self.decoded.insert(key, decoded);
                let is_eager = control.testing.is_eager;
                return Ok(is_eager.then(|| self.compile(1, store, control)).flatten());
            }
        };
        let compiled = |block: Option<Block>| block.map_or(Tier::Uncompilable, Tier::Compiled);
        if let Tier::Cold = tier {
            tier = compiled(self.compile(LONGEST_BLOCK, store, control));
            self.decoded.entry(key).and_modify(|it| it.tier = tier);
        }
        let Tier::Compiled(block) = tier else {
            return Ok(None);
        };
        self.code.link(control.here, block);
        if u64::from(block.length) <= left {
            return Ok(Some(block));
        }
        if let Tier::Cold = alone {
            alone = compiled(self.compile(1, store, control));
            self.decoded.entry(key).and_modify(|it| it.alone = alone);
        }
        Ok(match alone {
            Tier::Compiled(block) => Some(block),
            Tier::Cold | Tier::Uncompilable => None,
        })
    }

    /// Makes a block at [`Control::here`], of at most this many instructions that have run before.
    fn compile(&mut self, most: u8, store: &mut Store, control: &Control) -> Option<Block> {
        let source = |here| {
            let decoded = self.decoded.get(&(control.code(), here))?;
            Some(Source {
                here,
                next: decoded.next,
                fast_path: self.lowered.forms[decoded.form].fast_path.as_ref()?,
                arguments: &decoded.arguments,
            })
        };
        let instructions = std::iter::successors(source(control.here), |it| {
            source(it.next).filter(|_| it.next > it.here && it.next != control.code_end())
        });
        compile(instructions.take(most.into()), &mut self.code, store)
    }

    fn decode(&self, store: &mut Store, control: &mut Control) -> Result<Decoded, Exit> {
        let (fetched, loaded);
        let (instruction, bytes) = if control.code_map().is_in_memory() {
            fetched = store.fetch(control)?;
            let extent = control.here as usize..control.here as usize + fetched.1;
            control.next = control.here.wrapping_add(fetched.1 as u32);
            control.watch(extent.clone());
            (&fetched.0, store.code_memory()[extent].into())
        } else {
            let index = control
                .code_map()
                .index_of(control.here)
                .expect("the driver only goes to valid addresses");
            control.stand_at(index);
            loaded = store.world.programs[control.code().index()]
                .instructions
                .clone();
            (&loaded[index], Vec::new())
        };
        let (form, arguments) = walk::form_of(instruction, &self.lowered, store, control);
        Ok(Decoded {
            form,
            arguments,
            next: control.next,
            bytes,
            tier: Tier::Cold,
            alone: Tier::Cold,
        })
    }

    /// The form and the arguments of the instruction at [`Control::here`], if there is one. This
    /// sets [`Control::next`].
    #[cfg(feature = "native")]
    pub fn fetch(
        &self,
        store: &mut Store,
        control: &mut Control,
    ) -> Option<(Id<Form>, Vec<Datum>)> {
        let decoded = self
            .decode(store, control)
            .map_err(|_| control.take_fault())
            .ok()?;
        Some((decoded.form, decoded.arguments))
    }

    /// Forgets each instruction that has a byte in this range which is no longer what it was.
    fn forget_changes(&mut self, memory: &[u8], rewritten: Range<usize>) {
        let address = |at: usize| (Code::FIRST, u32::try_from(at).unwrap_or(u32::MAX));
        let nearby = self
            .decoded
            .range(address(rewritten.start.saturating_sub(self.longest))..=address(rewritten.end));
        let is_intact = |at: u32, bytes: &[u8]| {
            memory
                .get(at as usize..)
                .unwrap_or_default()
                .starts_with(bytes)
        };
        let changed = nearby.filter(|((_, at), decoded)| !is_intact(*at, &decoded.bytes));
        for key in changed.map(|(key, _)| *key).collect::<Vec<_>>() {
            let reach = self.longest * usize::from(LONGEST_BLOCK);
            let earliest = address((key.1 as usize).saturating_sub(reach));
            for ((_, start), decoded) in self.decoded.range_mut(earliest..=key) {
                if let Tier::Compiled(block) = decoded.tier
                    && block.last >= key.1
                {
                    self.code.unlink(*start, block);
                    decoded.tier = Tier::Cold;
                }
            }
            self.decoded.remove(&key);
        }
    }
}
