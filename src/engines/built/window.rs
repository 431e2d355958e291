//! Running code that lies in the guest's own memory.
//!
//! One range of that memory, the _window_, is decoded ahead like any other program. An instruction
//! that has been rewritten since, or that lies elsewhere, is decoded each time it runs.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::Range;

use super::burst::{burst, run_operation};
use super::threaded::{Slice, ThreadedCode};
use super::{Context, Isa};
use crate::runtime::control::{Burst, CodeMap, Reader};

/// The decoded part of a memory.
pub(super) struct Window<I: Isa> {
    range: Range<usize>,
    /// `None` when the window must be decoded before the next instruction runs.
    decoded: Option<Decoded<I>>,
    /// Addresses that have been executed but were not decoded as the start of an instruction. With
    /// instructions of several lengths, decoding through data can misalign the code after it. The
    /// next decoding realigns at these.
    starts: BTreeSet<usize>,
}

struct Decoded<I: Isa> {
    /// The bytes as they were then.
    bytes: Vec<u8>,
    code: ThreadedCode<I>,
    /// How often an instruction in the window has been decoded by itself.
    misses: usize,
}

impl<I: Isa> Window<I> {
    pub fn new(range: Range<u32>) -> Self {
        Self {
            range: range.start as usize..range.end.max(range.start) as usize,
            decoded: None,
            starts: BTreeSet::new(),
        }
    }

    /// Runs instructions as [`crate::runtime::control::Executor::execute`] describes.
    pub fn execute(
        &mut self,
        state: &mut I::State,
        context: &mut Context<'_, I>,
        budget: u64,
        slice: Option<&mut Slice>,
    ) -> Burst {
        let memory = I::code_memory(state);
        let decoded = self
            .decoded
            .get_or_insert_with(|| Decoded::new(memory, &self.range, &self.starts, context));
        if let Some(rewritten) = context.control.take_rewritten(Reader::Interpreter) {
            decoded.forget_changes(memory, self.range.start, rewritten);
        }
        let here = context.control.here;
        let index = decoded.code.map().index_of(here);
        if let Some(index) = index.filter(|index| decoded.code.operation(*index).is_some()) {
            return burst(&decoded.code, index, state, context, budget, slice);
        }
        if self.range.contains(&(here as usize)) {
            decoded.misses += 1;
            self.starts
                .extend(I::SPACING.is_none().then_some(here as usize));
        }
        // Decoding it all again costs about as much as the misses have by now.
        if decoded.misses > decoded.bytes.len() {
            self.decoded = None;
        }
        let outcome = match context.fetch(memory) {
            Some(operation) => run_operation(&operation, state, context),
            None => Err(context.control.invalid_instruction(memory)),
        };
        Burst {
            executed: 1,
            outcome,
        }
    }
}

impl<I: Isa> Decoded<I> {
    fn new(
        memory: &[u8],
        range: &Range<usize>,
        starts: &BTreeSet<usize>,
        context: &mut Context<'_, I>,
    ) -> Self {
        let bytes = memory.get(range.start..range.end.min(memory.len()));
        let bytes = bytes.unwrap_or_default().to_vec();
        let (here, stride) = (
            context.control.here,
            I::toolchain().tables().shortest_word(),
        );
        let mut map = CodeMap::new(range.start as u32);
        let mut operations = Vec::new();
        let mut rest = bytes.as_slice();
        while rest.len() >= stride {
            let address = map.end() as usize;
            let next_start = starts.range(address + 1..).next();
            let room = next_start.map_or(rest.len(), |start| rest.len().min(start - address));
            let decoded = I::decode(&rest[..room]).ok();
            let length = decoded
                .as_ref()
                .map_or(stride.min(room), |(_, length)| *length);
            context
                .control
                .set_position(map.end(), map.end() + length as u32);
            operations.push(decoded.map(|(instruction, _)| I::prepare(&instruction, context)));
            map.push(length as u32)
                .expect("the range ends at an address");
            rest = &rest[length..];
        }
        context.control.here = here;
        context
            .control
            .watch(range.start..range.start + bytes.len());
        Self {
            bytes,
            code: ThreadedCode::new(operations, map),
            misses: 0,
        }
    }

    /// Forgets each instruction that has a byte among these which is no longer what it was.
    fn forget_changes(&mut self, memory: &[u8], start: usize, rewritten: Range<usize>) {
        let addresses = rewritten.start.max(start)..rewritten.end.min(start + self.bytes.len());
        if addresses.is_empty()
            || memory.get(addresses.clone())
                == Some(&self.bytes[addresses.start - start..addresses.end - start])
        {
            return;
        }
        for address in addresses {
            if memory.get(address) != Some(&self.bytes[address - start]) {
                let index = self.code.map().index_holding(address as u32);
                self.code.forget(index);
            }
        }
    }
}
