//! Leaving a region: back to the caller, or by a tail call to another region.

use std::mem::offset_of;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlags, Type, Value};

use super::Translator;
use super::term::Term;
use crate::backend::region_signature;
use crate::frame::{FUEL_BITS, LINK_BITS, Link, OUT_OF_BOUNDS, Reason, Word, link_key};

/// An instruction is hot if it has at least one in this many of the region's executions.
const HOT_SHARE: u64 = 64;

/// How many stores a hot instruction may leave to its exits. Any other leaves none, since each exit
/// has its own copy of them, which takes time to compile.
const MOST_DELAYED_STORES: usize = 12;

/// The blocks that all exits end in. Each is made when it is first needed.
#[derive(Default)]
pub(super) struct SharedExits {
    /// It takes the function's result.
    to_caller: Option<Block>,
    /// It also takes an address, and returns if no region starts there.
    to_region: Option<Block>,
    out_of_bounds: Option<Block>,
}

impl Translator<'_> {
    /// Ends the current path with a return.
    pub(super) fn leave(&mut self, reason: Reason) {
        let result = self.prepare_result(reason);
        let exit = self.return_block();
        self.jump(exit, &[result]);
    }

    /// Ends the current path with a jump to an address that is not in the region.
    pub(super) fn leave_for(&mut self, target: Term) {
        let result = self.prepare_result(Reason::Jump);
        let target = self.emit(target);
        let known = self.exits.to_region;
        let exit = known.unwrap_or_else(|| self.block_with(&[I64, I32]));
        self.exits.to_region = Some(exit);
        self.jump(exit, &[result, target]);
    }

    /// Emits the delayed stores, which the current path does not count as made.
    fn prepare_result(&mut self, reason: Reason) -> Value {
        for position in 0..self.path.cells.len() {
            let cell = self.path.cells[position];
            self.emit_store(&cell);
        }
        let (fuel, encoded) = (self.path.fuel, reason.encode(self.path.address));
        match (reason, fuel.base) {
            // Cranelift would fold a sum into the last subtraction, and keep the old fuel alive.
            (Reason::Fuel, Some(checked)) => self.cursor.ins().bor_imm(checked, encoded),
            _ => self.emit(fuel.plus(encoded)),
        }
    }

    /// A block that returns, for the current path to branch to.
    pub(super) fn exit_block(&mut self, reason: Reason) -> Block {
        let position = self.cursor.position();
        let block = self.new_cold_block();
        self.cursor.goto_bottom(block);
        self.leave(reason);
        self.cursor.set_position(position);
        block
    }

    /// All checks of an instruction come before its first change, so they can share a block.
    pub(super) fn bail_block(&mut self) -> Block {
        if let Some(block) = self.path.bail {
            return block;
        }
        let is_hot = self.vertex().node.count * HOT_SHARE >= self.total_count;
        self.flush_down_to(if is_hot { MOST_DELAYED_STORES } else { 0 });
        let block = self.exit_block(self.path.bail_reason);
        self.path.bail = Some(block);
        block
    }

    pub(super) fn out_of_bounds_block(&mut self) -> Block {
        let known = self.exits.out_of_bounds;
        let block = known.unwrap_or_else(|| self.new_cold_block());
        self.exits.out_of_bounds = Some(block);
        block
    }

    fn return_block(&mut self) -> Block {
        let known = self.exits.to_caller;
        let block = known.unwrap_or_else(|| self.block_with(&[I64]));
        self.exits.to_caller = Some(block);
        block
    }

    fn block_with(&mut self, parameters: &[Type]) -> Block {
        let block = self.new_block();
        for ty in parameters {
            self.cursor.func.dfg.append_block_param(block, *ty);
        }
        block
    }

    fn parameters<const N: usize>(&mut self, block: Block) -> [Value; N] {
        self.cursor.goto_bottom(block);
        std::array::from_fn(|position| self.cursor.func.dfg.block_params(block)[position])
    }

    pub(super) fn define_shared_exits(&mut self) {
        if let Some(block) = self.exits.to_region {
            let parameters = self.parameters(block);
            self.jump_through_links(parameters);
        }
        if let Some(block) = self.exits.out_of_bounds {
            self.cursor.goto_bottom(block);
            let result = self.constant(OUT_OF_BOUNDS, I64);
            self.cursor.ins().return_(&[result]);
        }
        if let Some(block) = self.exits.to_caller {
            let results = self.parameters::<1>(block);
            self.cursor.ins().return_(&results);
        }
    }

    /// Finds the slot that [`Frame::link`](crate::frame::Frame::link) does.
    fn jump_through_links(&mut self, [result, target]: [Value; 2]) {
        let flags = MemFlags::trusted();
        let target = self.cursor.ins().uextend(I64, target);
        let high_bits = self.cursor.ins().ushr_imm(target, i64::from(LINK_BITS));
        let hash = self.cursor.ins().bxor(target, high_bits);
        let position = self.cursor.ins().band_imm(hash, (1 << LINK_BITS) - 1);
        let distance = self
            .cursor
            .ins()
            .imul_imm(position, size_of::<Link>() as i64);
        let links = self.surroundings.frame.links_address() as i64;
        let link = self.cursor.ins().iadd_imm(distance, links);
        let field = |this: &mut Self, ty, offset: usize| {
            this.cursor.ins().load(ty, flags, link, offset as i32)
        };

        let key = self
            .cursor
            .ins()
            .bor_imm(target, link_key(self.region.bank, 0) as i64);
        let held_key = field(self, I64, offset_of!(Link, key));
        let is_linked = self.cursor.ins().icmp(IntCC::Equal, held_key, key);
        let unlinked = self.new_cold_block();
        self.go_on_if(is_linked, unlinked);
        let function = field(self, I64, offset_of!(Link, function));
        let entry = field(self, I32, offset_of!(Link, entry));
        let signature = self.cursor.func.import_signature(region_signature());
        let fuel = self.cursor.ins().band_imm(result, (1 << FUEL_BITS) - 1);
        let arguments = [self.invariants.base, fuel, entry];
        self.cursor
            .ins()
            .return_call_indirect(signature, function, &arguments);

        self.cursor.goto_bottom(unlinked);
        let (words, offset) = self.word_address(Word::Target);
        self.cursor.ins().store(flags, target, words, offset);
        self.cursor.ins().return_(&[result]);
    }
}
