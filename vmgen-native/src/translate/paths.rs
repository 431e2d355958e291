//! What the translator knows on one way through a region, and how such ways part and join.

use std::cmp::Reverse;
use std::mem;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, Value};

use super::Translator;
use super::cells::Cell;
use super::checks::OpenCheck;
use super::invariants::Lookup;
use super::ranges::Knowledge;
use super::term::Term;
use crate::frame::Reason;

/// All that is known at one point of the code.
#[derive(Clone)]
pub(super) struct Path {
    /// How many more instructions may run, the current one included.
    pub fuel: Term,
    pub cells: Vec<Cell>,
    pub knowledge: Knowledge,
    pub open_checks: Vec<OpenCheck>,
    /// The last header, if it has come from there by direct jumps alone.
    pub header: Option<usize>,

    /// The address of the current instruction, where the interpreter takes over after a bail.
    pub address: u32,
    pub locals: Vec<Option<Term>>,
    pub lookups: Vec<Lookup>,
    /// The block that bails out of the current instruction, once a check has needed it.
    pub bail: Option<Block>,
    pub bail_reason: Reason,
}

/// A path that waits at the end of a block.
pub(super) struct Branch {
    block: Block,
    path: Path,
    /// How often it was taken.
    pub count: u64,
}

impl Path {
    pub fn new(fuel: Term) -> Self {
        Self {
            fuel,
            cells: Vec::new(),
            knowledge: Knowledge::default(),
            open_checks: Vec::new(),
            header: None,
            address: 0,
            locals: Vec::new(),
            lookups: Vec::new(),
            bail: None,
            bail_reason: Reason::Bail,
        }
    }

    pub fn begin_instruction(&mut self, address: u32) {
        self.address = address;
        self.locals.clear();
        self.lookups.clear();
        self.bail = None;
    }

    fn cell_like(&self, other: &Cell) -> Option<&Cell> {
        let mut cells = self.cells.iter();
        cells.find(|cell| cell.is_at(other.address, other.value.ty))
    }
}

/// A block where paths meet, and the arguments that each passes to it.
struct Meeting {
    block: Block,
    arguments: Vec<Vec<Term>>,
}

impl Translator<'_> {
    pub(super) fn resume(&mut self, branch: Branch) {
        self.cursor.goto_bottom(branch.block);
        self.path = branch.path;
    }

    pub(super) fn suspend(&mut self, count: u64) -> Branch {
        let block = self.cursor.current_block();
        let blank = Path::new(self.path.fuel);
        Branch {
            block: block.expect("the cursor is always in a block"),
            path: mem::replace(&mut self.path, blank),
            count,
        }
    }

    /// A copy of the current path, for a block that it may branch to.
    pub(super) fn fork(&mut self, block: Block, count: u64) -> Branch {
        self.path.open_checks.clear();
        Branch {
            block,
            path: self.path.clone(),
            count,
        }
    }

    /// Branches on a test that has held `taken` times out of `count`.
    pub(super) fn split(&mut self, test: Term, taken: u64, count: u64) -> (Branch, Branch) {
        let not_taken = count.saturating_sub(taken);
        let [first, second] = [taken, not_taken].map(|times| match times {
            0 if count > 1 => self.new_cold_block(),
            _ => self.new_block(),
        });
        // Cranelift lays out the second target of a branch right after it.
        let (test, far, near) = match taken > not_taken {
            true => (self.negated(test), second, first),
            false => (test, first, second),
        };
        let test = self.emit(test);
        self.cursor.ins().brif(test, far, &[], near, &[]);
        (self.fork(first, taken), self.fork(second, not_taken))
    }

    /// Branches to one of `count` new blocks by a 32-bit number. A larger one chooses the first.
    pub(super) fn switch(&mut self, number: Value, count: usize) -> Vec<Block> {
        let blocks: Vec<Block> = (0..count).map(|_| self.new_block()).collect();
        if let [only] = blocks[..] {
            self.jump(only, &[]);
            return blocks;
        }
        let dfg = &mut self.cursor.func.dfg;
        let calls: Vec<_> = blocks
            .iter()
            .map(|block| dfg.block_call(*block, &[]))
            .collect();
        let table = JumpTableData::new(calls[0], &calls);
        let table = self.cursor.func.create_jump_table(table);
        self.cursor.ins().br_table(number, table);
        blocks
    }

    pub(super) fn jump(&mut self, block: Block, arguments: &[Value]) {
        let arguments: Vec<BlockArg> = arguments.iter().map(|value| (*value).into()).collect();
        self.cursor.ins().jump(block, &arguments);
    }

    /// Goes on where these paths meet, with what they all know. Tells whether there are any.
    pub(super) fn join(&mut self, mut branches: Vec<Branch>) -> bool {
        if branches.len() < 2 {
            return branches.pop().map(|only| self.resume(only)).is_some();
        }
        branches.sort_by_key(|branch| Reverse(branch.count));
        let branches = self.load_cells_of_first(branches);
        let mut meeting = Meeting {
            block: self.new_block(),
            arguments: vec![Vec::new(); branches.len()],
        };
        let paths: Vec<&Path> = branches.iter().map(|branch| &branch.path).collect();
        let joined = self.meet(&paths, &mut meeting);

        for (branch, arguments) in branches.into_iter().zip(meeting.arguments) {
            self.resume(branch);
            self.flush_where(|_, cell| joined.cell_like(cell).is_none());
            let arguments: Vec<Value> = arguments.into_iter().map(|it| self.emit(it)).collect();
            self.jump(meeting.block, &arguments);
        }
        self.cursor.goto_bottom(meeting.block);
        self.path = joined;
        true
    }

    /// The most frequent path should lose nothing, so the others load the cells that it has.
    fn load_cells_of_first(&mut self, branches: Vec<Branch>) -> Vec<Branch> {
        let cells = branches[0].path.cells.iter().copied();
        let wanted: Vec<Cell> = cells.filter(Cell::is_fixed).collect();
        let complete = |branch: Branch| {
            let count = branch.count;
            self.resume(branch);
            for cell in &wanted {
                if self.path.cell_like(cell).is_none() {
                    self.load(cell.address, cell.validity, cell.value.ty);
                }
            }
            self.suspend(count)
        };
        branches.into_iter().map(complete).collect()
    }

    fn meet(&mut self, paths: &[&Path], meeting: &mut Meeting) -> Path {
        let mut joined = paths[0].clone();
        joined.open_checks.clear();
        joined.bail = None;
        for path in &paths[1..] {
            joined.knowledge.intersect(&path.knowledge);
            joined
                .lookups
                .retain(|lookup| path.lookups.contains(lookup));
            joined.header = joined.header.filter(|header| path.header == Some(*header));
        }
        let fuels: Vec<Term> = paths.iter().map(|path| path.fuel).collect();
        joined.fuel = self.meet_terms(&fuels, meeting);
        for (position, local) in joined.locals.iter_mut().enumerate() {
            let values: Option<Vec<Term>> =
                paths.iter().map(|path| path.locals[position]).collect();
            *local = values.map(|values| self.meet_terms(&values, meeting));
        }
        joined.cells.retain_mut(|cell| {
            let cells: Option<Vec<&Cell>> = paths.iter().map(|path| path.cell_like(cell)).collect();
            let met = cells.map(|cells| self.meet_cells(&cells, meeting));
            met.inspect(|met| *cell = *met).is_some()
        });
        joined
    }

    fn meet_cells(&mut self, cells: &[&Cell], meeting: &mut Meeting) -> Cell {
        let first = *cells[0];
        let values: Vec<Term> = cells.iter().map(|cell| cell.value).collect();
        let mut value = self.meet_terms(&values, meeting);
        if let Some(parameter) = value.base.filter(|_| value != first.value) {
            value = self.cell_value(first.address, parameter);
        }
        let common = |earlier: fn(&Cell) -> Option<Term>| {
            if cells.iter().all(|cell| earlier(cell) == Some(cell.value)) {
                return Some(value);
            }
            earlier(&first).filter(|_| cells.iter().all(|cell| earlier(cell) == earlier(&first)))
        };
        Cell {
            value,
            stored: common(|cell| cell.stored),
            original: common(|cell| cell.original),
            ..first
        }
    }

    /// The term that all the paths have, or else a new parameter of the block.
    fn meet_terms(&mut self, terms: &[Term], meeting: &mut Meeting) -> Term {
        let first = terms[0];
        if terms.iter().all(|term| *term == first) {
            return first;
        }
        for (arguments, term) in meeting.arguments.iter_mut().zip(terms) {
            arguments.push(*term);
        }
        let dfg = &mut self.cursor.func.dfg;
        Term::of(dfg.append_block_param(meeting.block, first.ty), first.ty)
    }
}
