//! Removing the values that nothing needs.
//!
//! The translator passes whatever it knows from block to block, such as a flag that is overwritten
//! before anything reads it. Cranelift drops unused instructions, but keeps unused block parameters
//! and all that feeds them.

use cranelift_codegen::entity::{EntitySet, SecondaryMap};
use cranelift_codegen::ir::{Block, BlockCall, DataFlowGraph, Function, Inst, Value, ValueDef};

/// A branch, and the position of one of its targets.
type Edge = (Inst, usize);

pub(crate) fn prune(function: &mut Function) {
    let blocks: Vec<Block> = function.layout.blocks().collect();
    let mut edges = SecondaryMap::<Block, Vec<Edge>>::new();
    let mut removable = Vec::new();
    let mut due = Vec::new();
    let dfg = &function.dfg;
    for inst in blocks
        .iter()
        .flat_map(|block| function.layout.block_insts(*block))
    {
        let opcode = dfg.insts[inst].opcode();
        match opcode.is_terminator() || opcode.is_call() || opcode.can_store() {
            true => due.extend(dfg.inst_args(inst)),
            false => removable.push(inst),
        }
        for (position, target) in targets(dfg, inst).iter().enumerate() {
            edges[target.block(&dfg.value_lists)].push((inst, position));
        }
    }

    let mut live = EntitySet::<Value>::new();
    while let Some(value) = due.pop() {
        if !live.insert(value) {
            continue;
        }
        match dfg.value_def(value) {
            ValueDef::Result(inst, _) => due.extend(dfg.inst_args(inst)),
            ValueDef::Param(block, position) => {
                for &(branch, target) in &edges[block] {
                    let argument = targets(dfg, branch)[target]
                        .args(&dfg.value_lists)
                        .nth(position);
                    due.extend(argument.and_then(|argument| argument.as_value()));
                }
            }
            ValueDef::Union(..) => {}
        }
    }

    for inst in removable {
        if !live.contains(function.dfg.first_result(inst)) {
            function.layout.remove_inst(inst);
        }
    }
    for &block in blocks.iter().skip(1) {
        for position in (0..function.dfg.num_block_params(block)).rev() {
            if !live.contains(function.dfg.block_params(block)[position]) {
                remove_parameter(&mut function.dfg, block, position, &edges[block]);
            }
        }
    }
}

fn targets(dfg: &DataFlowGraph, inst: Inst) -> &[BlockCall] {
    dfg.insts[inst].branch_destination(&dfg.jump_tables, &dfg.exception_tables)
}

fn remove_parameter(dfg: &mut DataFlowGraph, block: Block, position: usize, edges: &[Edge]) {
    dfg.remove_block_param(dfg.block_params(block)[position]);
    for &(branch, target) in edges {
        let targets = dfg.insts[branch]
            .branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables);
        targets[target].remove(position, &mut dfg.value_lists);
    }
}
