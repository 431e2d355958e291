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
use std::sync::Arc;
use std::vec::Vec;

use vmgen_compiler::lowered::{Form, Lowered};
use vmgen_compiler::model::Id;

use self::code::{Block, LONGEST_BLOCK, MicroCode, Pause};
use self::compile::{Source, compile};
use self::walk::{Walk, on_load};
use super::store::{Datum, Store, hook_call};
use crate::runtime::control::{Bank, Burst, Changes, Control, Exit, Hook, Reader};
use crate::{BadFile, Console, Program};

pub(super) struct Stepper {
    pub lowered: Arc<Lowered>,
    /// The instructions that have run, by program or bank, and by address.
    decoded: BTreeMap<(Bank, u32), Decoded>,
    /// How many bytes the longest of them has, for code in memory.
    longest: u32,
    code: MicroCode,
}

struct Decoded {
    form: Id<Form>,
    arguments: Vec<Datum>,
    next: u32,
    /// Whether it may run again without being decoded again.
    is_kept: bool,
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
        let changes = control.take_changes(Reader::Interpreter);
        if let Some(Changes::Bytes(bytes)) = &changes {
            bytes.iter().for_each(|byte| self.forget(*byte));
        }
        if self.code.is_full() || matches!(changes, Some(Changes::All)) {
            self.decoded.clear();
            self.code.clear(&mut store.world.words);
        }
        self.code.enter(control.bank());
        let mut left = budget;
        loop {
            let pause = match self.prepare(left, store, control) {
                Some(Some(block)) => self.code.run(block, &mut left, &mut store.world, control),
                Some(None) => Pause::Bail,
                // An interrupt may come before the bytes that do not decode.
                None if left < budget => {
                    let (executed, outcome) = (budget - left, Err(Exit::Jump(control.here)));
                    return Burst { executed, outcome };
                }
                None => {
                    let (executed, outcome) = (1, Err(control.invalid_instruction(store)));
                    return Burst { executed, outcome };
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
                Err(Exit::Jump(address)) => Some(address),
                Err(_) => None,
            };
            match following.filter(|address| {
                left > 0 && control.has_instruction_at(*address) && !control.ends_burst()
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
        let decoded = &self.decoded[&(control.bank(), control.here)];
        control.next = decoded.next;
        control.begin_instruction();
        let body = &self.lowered.forms[decoded.form].body;
        Walk::new(&self.lowered, store, control, console)
            .run(body, decoded.arguments.clone())
            .map(drop)
    }

    /// Decodes or compiles the instruction at [`Control::here`], and gives a block that starts
    /// with it and has no more instructions than are `left`. It gives nothing for bytes that do not
    /// decode.
    fn prepare(
        &mut self,
        left: u64,
        store: &mut Store,
        control: &mut Control,
    ) -> Option<Option<Block>> {
        let key = (control.bank(), control.here);
        let (mut tier, mut alone) = match self.decoded.get(&key).filter(|it| it.is_kept) {
            Some(decoded) => (decoded.tier, decoded.alone),
            None => {
                let decoded = self.decode(store, control)?;
                self.longest = self.longest.max(decoded.next.saturating_sub(key.1));
                self.decoded.insert(key, decoded);
                let is_eager = control.testing.is_eager;
                return Some(is_eager.then(|| self.compile(1, store, control)).flatten());
            }
        };
        let compiled = |block: Option<Block>| block.map_or(Tier::Uncompilable, Tier::Compiled);
        if let Tier::Cold = tier {
            tier = compiled(self.compile(LONGEST_BLOCK, store, control));
            self.decoded.entry(key).and_modify(|it| it.tier = tier);
        }
        let Tier::Compiled(block) = tier else {
            return Some(None);
        };
        self.code.link(control.here, block);
        if u64::from(block.length) <= left {
            return Some(Some(block));
        }
        if let Tier::Cold = alone {
            alone = compiled(self.compile(1, store, control));
            self.decoded.entry(key).and_modify(|it| it.alone = alone);
        }
        Some(match alone {
            Tier::Compiled(block) => Some(block),
            Tier::Cold | Tier::Uncompilable => None,
        })
    }

    /// Makes a block at [`Control::here`], of at most this many instructions that have run before.
    fn compile(&mut self, most: u8, store: &mut Store, control: &Control) -> Option<Block> {
        let source = |here| {
            let decoded = self.decoded.get(&(control.bank(), here));
            let decoded = decoded.filter(|it| it.is_kept)?;
            Some(Source {
                here,
                next: decoded.next,
                fast_path: self.lowered.forms[decoded.form].fast_path.as_ref()?,
                arguments: &decoded.arguments,
            })
        };
        let instructions = std::iter::successors(source(control.here), |it| {
            source(it.next).filter(|_| it.next > it.here)
        });
        compile(instructions.take(most.into()), &mut self.code, store)
    }

    fn decode(&self, store: &mut Store, control: &mut Control) -> Option<Decoded> {
        let (fetched, loaded);
        let (instruction, is_kept) = if control.code_map().is_in_memory() {
            fetched = store.fetch(control)?;
            (&fetched, control.watch_instruction(store))
        } else {
            let index = control
                .code_map()
                .index_of(control.here)
                .expect("the driver only goes to valid addresses");
            control.stand_at(index);
            loaded = store.world.programs[control.code().index()]
                .instructions
                .clone();
            (&loaded[index], true)
        };
        let (form, arguments) = walk::form_of(instruction, &self.lowered, store, control);
        Some(Decoded {
            form,
            arguments,
            next: control.next,
            is_kept,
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
        let decoded = self.decode(store, control).filter(|it| it.is_kept)?;
        Some((decoded.form, decoded.arguments))
    }

    /// Forgets each instruction that has this byte, and each block that has such an instruction.
    fn forget(&mut self, (bank, byte): (Bank, u32)) {
        let nearby = (self.decoded).range((bank, byte.saturating_sub(self.longest))..=(bank, byte));
        let changed = nearby.filter(|(_, decoded)| byte < decoded.next);
        for key in changed.map(|(key, _)| *key).collect::<Vec<_>>() {
            let earliest = key
                .1
                .saturating_sub(self.longest * u32::from(LONGEST_BLOCK));
            for ((_, start), decoded) in self.decoded.range_mut((bank, earliest)..=key) {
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
