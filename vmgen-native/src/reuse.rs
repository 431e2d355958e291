//! Two corrections to where Cranelift's optimiser has put cheap operations.
//!
//! It repeats an operation with a constant, such as a counter's increment, in each block that uses
//! the result. A region has a block for each check, so the repeats add up, and they keep the old
//! value alive. It also shares one comparison between a branch and the exits that store a flag,
//! which makes the loop compute the flag. The first should be shared, and the second repeated.

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Opcode, Value};

/// How many dominators are searched for an earlier result. A distant one would tie up a register.
const REACH: usize = 6;

/// An operation, its variable operand, whether that comes first, and its constant.
type Key = (Opcode, Value, bool, i64);

pub(crate) fn adjust_reuse(function: &mut Function, dominators: &DominatorTree) {
    let mut results = SecondaryMap::<Block, Vec<(Key, Value)>>::new();
    for &block in dominators.cfg_rpo() {
        let mut next = function.layout.first_inst(block);
        while let Some(inst) = next {
            next = function.layout.next_inst(inst);
            repeat_comparisons(function, inst);
            let Some(key) = key_of(function, inst) else {
                continue;
            };
            let result = function.dfg.first_result(inst);
            let nearby = std::iter::successors(Some(block), |block| dominators.idom(*block));
            let mut earlier = nearby.take(REACH).flat_map(|block| &results[block]);
            match earlier.find(|(each, _)| *each == key) {
                Some(&(_, earlier)) => {
                    function.dfg.clear_results(inst);
                    function.dfg.change_to_alias(result, earlier);
                    function.layout.remove_inst(inst);
                }
                None => results[block].push((key, result)),
            }
        }
    }
    function.dfg.resolve_all_aliases();
}

fn key_of(function: &Function, inst: Inst) -> Option<Key> {
    let dfg = &function.dfg;
    let InstructionData::Binary { opcode, args } = dfg.insts[inst] else {
        return None;
    };
    let constant = |value| match dfg.insts[dfg.value_def(value).inst()?] {
        InstructionData::UnaryImm { imm, .. } => Some(imm.bits()),
        _ => None,
    };
    let [left, right] = args.map(|value| dfg.resolve_aliases(value));
    match opcode {
        Opcode::Iadd | Opcode::Isub | Opcode::Band | Opcode::Bor | Opcode::Bxor => {
            let key = constant(right).map(|bits| (opcode, left, true, bits));
            key.or_else(|| Some((opcode, right, false, constant(left)?)))
        }
        _ => None,
    }
}

/// Gives an instruction its own copy of each comparison that it takes from another block.
fn repeat_comparisons(function: &mut Function, inst: Inst) {
    let block = function.layout.inst_block(inst);
    let is_distant_comparison = |source: &Inst| {
        let opcode = function.dfg.insts[*source].opcode();
        matches!(opcode, Opcode::Icmp | Opcode::Fcmp)
            && function.layout.inst_block(*source) != block
    };
    let source_of = |value| function.dfg.value_def(value).inst();
    let sources = function.dfg.inst_values(inst).filter_map(source_of);
    for source in sources.filter(is_distant_comparison).collect::<Vec<_>>() {
        let copy = function.dfg.clone_inst(source);
        function.layout.insert_inst(copy, inst);
        let [old, new] = [source, copy].map(|each| function.dfg.first_result(each));
        function
            .dfg
            .map_inst_values(inst, |value| if value == old { new } else { value });
    }
}
