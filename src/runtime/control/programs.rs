//! The programs that a machine has loaded.

use alloc::string::String;
use alloc::vec::Vec;

use hashbrown::HashMap;

use vmgen_tables::ShownAddress;

use super::{CodeMap, Control, Exit};
use crate::Program;

/// One of the programs that a machine has loaded: the spec's type `code`.
///
/// The default is the program that the machine was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Code(pub(crate) u32);

impl Code {
    pub(crate) const FIRST: Self = Self(0);

    /// How many programs were loaded before it.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Programs {
    loaded: Vec<(Program, CodeMap)>,
    by_identity: HashMap<usize, Code>,
    /// Those that came from a snapshot, and that the host has not given since.
    restored: Vec<Code>,
    running: Code,
    /// Where [`Exit::Enter`] leads.
    pub destination: Code,
}

impl Control {
    /// `this_code`
    #[inline]
    pub fn code(&self) -> Code {
        self.programs.running
    }

    /// `code_end`
    #[inline]
    pub fn code_end(&self) -> u32 {
        self.code_map().end()
    }

    /// `goto address in code`
    pub fn enter(&mut self, address: u32, code: Code) -> Exit {
        self.programs.destination = self.known(code);
        Exit::Enter(address)
    }

    /// Whether `value as address` succeeds.
    #[inline]
    pub fn is_address(&self, value: u64) -> bool {
        u32::try_from(value).is_ok_and(|address| self.code_map().accepts(address))
    }

    /// An address in the code, as reports write it.
    pub(crate) fn shown(&self, address: impl Into<i128>) -> ShownAddress {
        self.toolchain.tables().layout.addressing.show(address)
    }

    /// Whether an engine may run what is at an address of the running bank or program.
    #[inline]
    pub(crate) fn has_instruction_at(&self, address: u32) -> bool {
        self.code_map().accepts(address) && !self.is_end(address) && self.is_in_bank(address)
    }

    /// Has the run end normally at an address of the first program, without `on_end`. This must
    /// come before the first instruction runs.
    #[cfg(feature = "tools")]
    pub(crate) fn set_end_address(&mut self, address: u32) {
        self.end_address = Some(address);
    }

    /// Whether a run ends on reaching an address.
    #[inline]
    pub(crate) fn is_end(&self, address: u32) -> bool {
        let map = self.code_map();
        let ends_with_code = !map.is_in_memory() || self.testing.skips_end_hook;
        (ends_with_code && address == map.end()) || self.is_end_address(address)
    }

    #[inline]
    pub(super) fn is_end_address(&self, address: u32) -> bool {
        self.end_address == Some(address) && self.code() == Code::FIRST
    }

    /// An instruction as assembly. Code in memory is decoded from the bytes.
    pub(crate) fn instruction_text(
        &self,
        code: Code,
        address: u32,
        bytes: &[u8],
    ) -> Option<String> {
        if !self.code_map_of(code).is_in_memory() {
            return self.toolchain.instruction_text(self.program(code), address);
        }
        let (fields, _) = self.toolchain.decode(bytes).ok()?;
        Some(self.toolchain.format(&fields))
    }

    /// The `code` of a program that was added, or of one of its clones. A snapshot cannot hold that
    /// identity, so each of its programs is taken to be the first that comes with the same image.
    pub(crate) fn find_program(&mut self, program: &Program) -> Option<Code> {
        let programs = &mut self.programs;
        if let Some(code) = programs.by_identity.get(&program.identity()) {
            return Some(*code);
        }
        let is_same = |code: &Code| programs.loaded[code.index()].0.image() == program.image();
        let position = programs.restored.iter().position(is_same)?;
        let code = programs.restored.remove(position);
        let old = core::mem::replace(&mut programs.loaded[code.index()].0, program.clone());
        programs.by_identity.remove(&old.identity());
        programs.by_identity.insert(program.identity(), code);
        Some(code)
    }

    /// Notes that all the programs so far have come from a snapshot.
    pub(super) fn mark_programs_restored(&mut self) {
        self.programs.restored = self.codes().collect();
    }

    /// Adds a program. Its `code` counts up from [`Code::FIRST`].
    pub(crate) fn add_program(&mut self, program: Program, map: CodeMap) -> Code {
        let code = Code(self.programs.loaded.len() as u32);
        self.programs.by_identity.insert(program.identity(), code);
        self.programs.loaded.push((program, map));
        code
    }

    /// Makes a program the running one, and gives the one that was.
    pub(crate) fn switch_to(&mut self, code: Code) -> Code {
        core::mem::replace(&mut self.programs.running, code)
    }

    /// Does something as if another program were running, and then comes back to this instruction.
    pub(crate) fn visit<T>(&mut self, code: Code, action: impl FnOnce(&mut Self) -> T) -> T {
        let (here, next, running) = (self.here, self.next, self.switch_to(code));
        let result = action(self);
        self.switch_to(running);
        self.set_position(here, next);
        result
    }

    /// Sets `here` and `next` for the running program's instruction with this index.
    #[inline]
    pub(crate) fn stand_at(&mut self, index: usize) {
        let map = self.code_map();
        self.set_position(map.address_of(index), map.address_of(index + 1));
    }

    /// Every program that has been loaded.
    pub(crate) fn codes(&self) -> impl ExactSizeIterator<Item = Code> + use<> {
        (0..self.programs.loaded.len() as u32).map(Code)
    }

    pub(crate) fn program(&self, code: Code) -> &Program {
        &self.programs.loaded[self.known(code).index()].0
    }

    #[inline]
    pub(crate) fn code_map(&self) -> &CodeMap {
        &self.programs.loaded[self.code().index()].1
    }

    pub(crate) fn code_map_of(&self, code: Code) -> &CodeMap {
        &self.programs.loaded[self.known(code).index()].1
    }

    /// An embedder can put another machine's `code` in the state. That means the first program.
    #[inline]
    pub(crate) fn known(&self, code: Code) -> Code {
        if code.index() < self.programs.loaded.len() {
            code
        } else {
            Code::FIRST
        }
    }
}
