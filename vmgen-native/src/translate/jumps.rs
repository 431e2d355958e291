//! Going on from one instruction to another.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::Translator;
use super::term::Term;
use crate::frame::Reason;
use crate::graph::Edge;

/// A computed jump with more targets than this uses a table, not a comparison with each.
const MOST_COMPARISONS: usize = 4;

/// The most addresses that such a table spans.
const WIDEST_TABLE: u32 = 1 << 14;

impl Translator<'_> {
    /// Ends the current instruction, and goes to an address.
    pub(super) fn go_to(&mut self, target: Term) {
        self.path.fuel = self.path.fuel.plus(-1);
        let edges = self.vertex().edges.as_slice();
        if let Some(address) = target.bits() {
            return match edges.iter().find(|edge| edge.address == address as u32) {
                Some(edge) => self.arrive(edge.target, edge.count),
                None => self.leave_for(target),
            };
        }
        self.path.header = None;
        // The targets that were seen may be reached without leaving the function.
        let edges = &edges[..edges.len().min(u8::MAX.into())];
        let addresses = edges.iter().map(|edge| edge.address);
        let lowest = addresses.clone().min().unwrap_or(0);
        let span = addresses.max().unwrap_or(0) - lowest;
        if edges.len() > MOST_COMPARISONS && span < WIDEST_TABLE {
            self.go_by_table(target, edges, lowest, span);
        } else {
            self.go_by_comparisons(target, &edges[..edges.len().min(2 * MOST_COMPARISONS)]);
        }
        self.leave_for(target);
    }

    /// The current path goes on with any other target.
    fn go_by_comparisons(&mut self, target: Term, edges: &[Edge]) {
        let mut count = self.vertex().node.count;
        for edge in edges {
            let is_target = self.equal(target, Term::constant(edge.address.into(), I32));
            let (taken, others) = self.split(is_target, edge.count, count);
            count = others.count;
            self.resume(taken);
            self.arrive(edge.target, edge.count);
            self.resume(others);
        }
    }

    /// The current path goes on with any other target.
    fn go_by_table(&mut self, target: Term, edges: &[Edge], lowest: u32, span: u32) {
        let mut numbers = vec![0; span as usize + 1];
        for (edge, number) in edges.iter().zip(1..=u8::MAX) {
            numbers[(edge.address - lowest) as usize] = number;
        }
        // Each target would otherwise have a copy of the delayed stores.
        self.flush_down_to(0);
        let wide = self.widen(target, false);
        let number = self.look_up(&Arc::from(numbers), lowest, wide);
        let number = self.cursor.ins().uextend(I32, number);
        let blocks = self.switch(number, edges.len() + 1);
        let others = self.fork(blocks[0], 0);
        let branches = edges.iter().zip(&blocks[1..]);
        let branches = branches.map(|(edge, block)| (edge, self.fork(*block, edge.count)));
        for (edge, branch) in branches.collect::<Vec<_>>() {
            self.resume(branch);
            self.arrive(edge.target, edge.count);
        }
        self.resume(others);
    }

    /// Takes the current path to a vertex, along an edge that was taken `count` times.
    pub(super) fn arrive(&mut self, target: usize, count: u64) {
        let vertex = &self.graph.vertices[target];
        self.path.begin_instruction(vertex.node.address);
        if vertex.is_header {
            self.enter_loop(target, count);
        } else {
            let branch = self.suspend(count);
            self.waiting[target].push(branch);
        }
    }

    /// The test of whether the fuel suffices from a vertex to the next check, and the block that
    /// leaves if it does not.
    pub(super) fn fuel_check(&mut self, target: usize) -> (Value, Block) {
        let vertex = &self.graph.vertices[target];
        self.path.address = vertex.node.address;
        let fuel = self.emit(self.path.fuel);
        let needed = self.constant(vertex.fuel_needed as u64, I64);
        let at_least = IntCC::SignedGreaterThanOrEqual;
        let suffices = self.cursor.ins().icmp(at_least, fuel, needed);
        self.path.fuel = Term::of(fuel, I64);
        (suffices, self.exit_block(Reason::Fuel))
    }
}
