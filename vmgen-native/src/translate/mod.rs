//! Translating a region to Cranelift's IR.
//!
//! The translator runs each fast path symbolically, in the graph's order. Along each [`Path`] it
//! keeps what it knows: which values the guest's memory holds, and which checks have passed. So a
//! register lives in a processor register, a push and its pop cancel, and one check serves many
//! accesses. Every access is still proved to be in bounds here, or else checked again.
//!
//! | File | Job |
//! | ---- | --- |
//! | `term` | Values, as a variable part plus a constant |
//! | `statements`, `expressions`, `arithmetic`, `division` | The lowered form, piece by piece |
//! | `places`, `invariants` | The addresses of the guest's variables and their parts |
//! | `cells` | Loads and stores, which are cached and delayed |
//! | `ranges`, `checks` | What is known of integers, and the tests that make it known |
//! | `jumps`, `exits` | Going on to another instruction, or out of the function |
//! | `paths`, `loops` | What stays known where paths join, and from one turn of a loop to the next |

mod arithmetic;
mod cells;
mod checks;
mod division;
mod exits;
mod expressions;
mod invariants;
mod jumps;
mod loops;
mod paths;
mod places;
mod ranges;
mod statements;
mod term;

use std::mem;
use std::sync::Arc;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, Function, InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use rustc_hash::{FxHashMap, FxHashSet};

use self::division::Division;
use self::exits::SharedExits;
use self::invariants::Invariants;
use self::loops::{Header, Plan};
use self::paths::{Branch, Path};
use self::ranges::Interval;
use self::term::Term;
use crate::backend::region_signature;
use crate::frame::Frame;
use crate::graph::{Graph, Vertex};
use crate::layout::{Layout, Root};
use crate::region::Region;

/// What a region's code is compiled against.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub layout: &'a Layout,
    pub frame: &'a Frame,
    /// For each variable of the state, its length if it is a memory.
    pub memory_lengths: &'a [Option<u64>],
    /// For each fact that is a map, whether it is empty. Facts do not change while a program runs.
    pub empty_facts: &'a [bool],
    pub host_call_conv: CallConv,
}

/// What code needs of a variable's view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// It reads the view.
    Viewed,
    /// It also assumes this length.
    Memory(u64),
    /// It changes the length. Such a list is [`Use::Viewed`] too.
    Resized,
}

/// What a region's code needs in order to run.
#[derive(Default)]
pub(crate) struct Needs {
    pub uses: Vec<(Root, Use)>,
    /// The tables whose addresses it holds.
    pub tables: Vec<Arc<[u8]>>,
}

struct Translator<'a> {
    region: &'a Region,
    graph: &'a Graph<'a>,
    surroundings: Surroundings<'a>,
    cursor: FuncCursor<'a>,
    needs: Needs,
    invariants: Invariants,
    /// The range of each value that has one wherever it is used.
    intrinsic_ranges: FxHashMap<Value, Interval>,
    /// The values that a loop is not expected to change.
    unchanged: FxHashSet<Value>,
    /// What each quotient was computed from.
    quotients: FxHashMap<Value, Division>,
    /// How many instructions ran while the region was profiled.
    total_count: u64,

    exits: SharedExits,
    /// For each vertex, the paths that have reached it and wait for its turn.
    waiting: Vec<Vec<Branch>>,
    headers: FxHashMap<usize, Header>,
    /// Whether this is the first pass, whose back edges propose plans.
    is_surveying: bool,
    /// For each header, the plan from its most frequent back edge so far, with that edge's count.
    proposals: FxHashMap<usize, (u64, Plan)>,

    /// The position of the vertex that is being translated.
    position: usize,
    path: Path,
}

/// Fills an empty function.
pub(crate) fn translate(
    region: &Region,
    graph: &Graph<'_>,
    surroundings: Surroundings<'_>,
    function: &mut Function,
) -> Needs {
    function.signature = region_signature();
    let start = function.dfg.make_block();
    let [base, fuel, entry] = [I64, I64, I32].map(|ty| function.dfg.append_block_param(start, ty));
    let body = function.dfg.make_block();
    let mut cursor = FuncCursor::new(function);
    cursor.insert_block(start);
    let jump = cursor.ins().jump(body, &[]);

    let mut translator = Translator {
        region,
        graph,
        surroundings,
        cursor,
        needs: Needs::default(),
        invariants: Invariants::new(base, jump),
        intrinsic_ranges: FxHashMap::default(),
        unchanged: FxHashSet::default(),
        quotients: FxHashMap::default(),
        total_count: region.nodes.iter().map(|node| node.count).sum(),
        exits: SharedExits::default(),
        waiting: Vec::new(),
        headers: FxHashMap::default(),
        is_surveying: true,
        proposals: FxHashMap::default(),
        position: 0,
        path: Path::new(Term::of(fuel, I64)),
    };
    translator.pass(body, fuel, entry);
    // The first pass has shown what each loop should keep from one turn to the next.
    if !translator.proposals.is_empty() {
        translator.is_surveying = false;
        translator.discard_blocks_after(start);
        translator.pass(body, fuel, entry);
    }
    translator.needs
}

impl<'a> Translator<'a> {
    fn pass(&mut self, body: Block, fuel: Value, entry: Value) {
        self.exits = SharedExits::default();
        self.waiting = self.graph.vertices.iter().map(|_| Vec::new()).collect();
        let plans = mem::take(&mut self.proposals);
        self.declare_headers(plans);

        self.cursor.func.layout.append_block(body);
        self.cursor.goto_bottom(body);
        self.enter(fuel, entry);
        for position in 0..self.graph.vertices.len() {
            self.position = position;
            let waiting = mem::take(&mut self.waiting[position]);
            if self.vertex().is_header {
                self.begin_loop();
            } else if !self.join(waiting) {
                continue;
            }
            self.instruction();
        }
        self.define_shared_exits();
    }

    /// Goes to the instruction that the entry's number stands for.
    fn enter(&mut self, fuel: Value, entry: Value) {
        let entries: Vec<usize> = self.graph.entries().collect();
        let blocks = self.switch(entry, entries.len());
        for (position, block) in entries.into_iter().zip(blocks) {
            self.position = position;
            self.cursor.goto_bottom(block);
            self.path = Path::new(Term::of(fuel, I64));
            if !self.vertex().is_header {
                let (suffices, exit) = self.fuel_check(position);
                self.go_on_if(suffices, exit);
            }
            self.arrive(position, self.vertex().node.arrivals);
        }
    }

    fn discard_blocks_after(&mut self, start: Block) {
        let layout = &mut self.cursor.func.layout;
        while let Some(block) = layout.next_block(start) {
            while let Some(inst) = layout.first_inst(block) {
                layout.remove_inst(inst);
            }
            layout.remove_block(block);
        }
    }

    fn vertex(&self) -> &'a Vertex<'a> {
        &self.graph.vertices[self.position]
    }

    fn new_block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    /// A block that is laid out after all the others.
    fn new_cold_block(&mut self) -> Block {
        let block = self.new_block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    fn note_use(&mut self, root: Root, usage: Use) {
        if !self.needs.uses.contains(&(root, usage)) {
            self.needs.uses.push((root, usage));
        }
    }
}
