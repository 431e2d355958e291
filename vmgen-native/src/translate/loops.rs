//! What a loop keeps from one turn to the next.
//!
//! A header is translated before its back edges, so it cannot wait to see what they know. It has a
//! [`Plan`] instead, which every edge to it must carry out: load these cells, and make these checks.
//! The plan is what the most frequent back edge knew in a first pass. That edge then has nothing to
//! do, so loads, stores and checks of what the loop does not change move out of it.

use std::cmp::Reverse;
use std::rc::Rc;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use super::cells::{Address, Cell, Length, Validity};
use super::paths::Path;
use super::ranges::{Extension, Gap, Interval};
use super::term::Term;
use crate::frame::Reason;

/// How many cells a loop keeps in registers. Some turn out to be dead, and need none.
const MOST_CARRIED: usize = 14;

/// What holds at a loop's header.
///
/// Its values are those of the first pass, and only serve as names. Each is an invariant, or is
/// named by an earlier step.
#[derive(Default)]
pub(super) struct Plan {
    /// Each of these is a parameter of the header, after the fuel.
    steps: Vec<Step>,
    ranges: Vec<(Value, Interval)>,
    gaps: Vec<Gap>,
}

#[derive(Clone, Copy)]
enum Step {
    Cell(Cell),
    Extension(Extension),
}

pub(super) struct Header {
    block: Block,
    plan: Rc<Plan>,
}

/// What the names in a plan stand for on the current path.
#[derive(Default)]
struct Names(FxHashMap<Value, Term>);

impl Step {
    fn ty(&self) -> Type {
        match self {
            Self::Cell(cell) => cell.value.ty,
            Self::Extension(_) => I64,
        }
    }

    /// The name that it gives to its value. Only what a turn has left unchanged has one, since what
    /// is known of anything else is unlikely to hold where the loop is entered.
    fn name(&self) -> Option<Value> {
        match self {
            Self::Cell(cell) if cell.original == Some(cell.value) && cell.value.offset == 0 => {
                cell.value.base
            }
            Self::Cell(_) => None,
            Self::Extension(extension) => Some(extension.wide),
        }
    }

    /// The names that it uses, unless it is too involved to be planned.
    fn operands(&self) -> Option<Vec<Value>> {
        let cell = match self {
            Self::Cell(cell) => cell,
            Self::Extension(extension) => return Some(extension.narrow.base.into_iter().collect()),
        };
        let mut operands = vec![cell.address.area];
        operands.extend(cell.address.index.map(|(index, _)| index));
        match cell.validity {
            Validity::Always => {}
            Validity::Within { index, length, .. } => {
                operands.extend(index.base);
                if let Length::Fixed(length) = length {
                    operands.extend(length.base);
                }
            }
            Validity::Complex => return None,
        }
        Some(operands)
    }
}

impl Names {
    fn term(&self, term: Term) -> Term {
        match term.base.and_then(|name| self.0.get(&name)) {
            Some(meaning) => meaning.plus(term.offset),
            None => term,
        }
    }

    fn value(&self, name: Value) -> Term {
        self.term(Term::of(name, I64))
    }

    fn validity(&self, validity: Validity) -> Validity {
        let Validity::Within {
            index,
            count,
            length,
        } = validity
        else {
            return validity;
        };
        let length = match length {
            Length::Fixed(length) => Length::Fixed(self.term(length)),
            Length::OfList(_) => length,
        };
        let index = self.term(index);
        Validity::Within {
            index,
            count,
            length,
        }
    }

    fn define(&mut self, step: &Step, meaning: Term) {
        if let Some(name) = step.name() {
            self.0.entry(name).or_insert(meaning);
        }
    }
}

impl Translator<'_> {
    /// Makes a block for each header, which has the proposed plan or else an empty one.
    pub(super) fn declare_headers(&mut self, mut proposals: FxHashMap<usize, (u64, Plan)>) {
        for (position, vertex) in self.graph.vertices.iter().enumerate() {
            if !vertex.is_header {
                continue;
            }
            let (_, plan) = proposals.remove(&position).unwrap_or_default();
            let block = self.cursor.func.dfg.make_block();
            for ty in [I64].into_iter().chain(plan.steps.iter().map(Step::ty)) {
                self.cursor.func.dfg.append_block_param(block, ty);
            }
            let plan = Rc::new(plan);
            self.headers.insert(position, Header { block, plan });
        }
    }

    /// Starts a path at the current vertex, which is a header.
    pub(super) fn begin_loop(&mut self) {
        let header = &self.headers[&self.position];
        let (block, plan) = (header.block, Rc::clone(&header.plan));
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
        let parameters = self.cursor.func.dfg.block_params(block).to_vec();
        self.path = Path::new(self.term(parameters[0]));

        self.path.header = Some(self.position);
        let mut names = Names::default();
        for (step, &parameter) in plan.steps.iter().zip(&parameters[1..]) {
            match *step {
                Step::Cell(planned) => {
                    let address = self.planned_address(planned.address, &names);
                    let mut cell =
                        self.known_cell(address, names.validity(planned.validity), parameter);
                    cell.stored = cell.stored.filter(|_| !planned.is_dirty());
                    self.path.cells.push(cell);
                }
                Step::Extension(planned) => {
                    self.learn_extension(Extension {
                        narrow: names.term(planned.narrow),
                        wide: parameter,
                        ..planned
                    });
                }
            }
            names.define(step, self.term(parameter));
            self.unchanged.extend(step.name().map(|_| parameter));
        }
        let parameter = |name| names.value(name).base.expect("a parameter is no constant");
        for &(name, range) in &plan.ranges {
            let range = range.intersection(self.range_of_value(parameter(name)));
            self.path.knowledge.learn_range(parameter(name), range);
        }
        for gap in &plan.gaps {
            let (low, high) = (parameter(gap.low), parameter(gap.high));
            self.path.knowledge.learn_gap(Gap { low, high, ..*gap });
        }
    }

    /// Ends the current path at a header, to which it has come `count` times.
    pub(super) fn enter_loop(&mut self, target: usize, count: u64) {
        let is_most_frequent = self
            .proposals
            .get(&target)
            .is_none_or(|(most, _)| count > *most);
        if self.is_surveying && target <= self.position && is_most_frequent {
            self.proposals.insert(target, (count, self.propose(target)));
        }
        let header = &self.headers[&target];
        let (block, plan) = (header.block, Rc::clone(&header.plan));

        self.path.open_checks.clear();
        self.path.bail_reason = Reason::EarlyCheck;
        let mut names = Names::default();
        let mut arguments = vec![self.path.fuel];
        let mut still_delayed = Vec::new();
        for step in &plan.steps {
            let value = match *step {
                Step::Cell(planned) => {
                    let (address, value) = self.load_planned(&planned, &names);
                    still_delayed.extend(planned.is_dirty().then_some((address, value.ty)));
                    value
                }
                Step::Extension(planned) => {
                    self.widen(names.term(planned.narrow), planned.is_signed)
                }
            };
            names.define(step, value);
            arguments.push(value);
        }
        for &(name, range) in &plan.ranges {
            self.require_range(names.value(name), range);
        }
        for gap in &plan.gaps {
            self.require_or_bail(
                names.value(gap.low),
                gap.distance,
                names.value(gap.high),
                true,
            );
        }
        self.flush_where(|_, cell| !still_delayed.contains(&(cell.address, cell.value.ty)));
        // With the arguments on the branch itself, a turn ends in that one branch.
        let arguments: Vec<BlockArg> = arguments
            .into_iter()
            .map(|it| self.emit(it).into())
            .collect();
        let (suffices, exit) = self.fuel_check(target);
        self.cursor
            .ins()
            .brif(suffices, block, &arguments, exit, &[]);
    }

    fn load_planned(&mut self, planned: &Cell, names: &Names) -> (Address, Term) {
        let validity = names.validity(planned.validity);
        if let Validity::Within {
            index,
            count,
            length,
        } = validity
        {
            let length = self.current_length(length);
            self.require_or_bail(index, count.into(), length, false);
        }
        let address = self.planned_address(planned.address, names);
        (address, self.load(address, validity, planned.value.ty))
    }

    fn require_or_bail(&mut self, low: Term, distance: i128, high: Term, is_signed: bool) {
        if !self.require_order(low, distance, high, is_signed) {
            self.require_value(Term::truth(false), true);
        }
    }

    fn planned_address(&mut self, address: Address, names: &Names) -> Address {
        let Some((index, scale)) = address.index else {
            return address;
        };
        self.indexed(
            Address {
                index: None,
                ..address
            },
            names.value(index),
            scale,
        )
    }

    /// The plan that the current path would carry out for nothing.
    fn propose(&self, header: usize) -> Plan {
        let path = &self.path;
        let mut cells = path.cells.clone();
        // Only a path that has seen a whole turn knows what the turn leaves unchanged. A cycle
        // through a return is seldom a loop at all.
        let is_cautious = self.graph.vertices[header].node.is_cautious;
        let moves_checks = path.header == Some(header) && !is_cautious;
        cells.retain(|cell| self.invariants.includes(cell.address.area));
        cells.retain(|cell| moves_checks || cell.is_fixed());
        cells.sort_by_key(|cell| Reverse(cell.weight));
        let extensions = path.knowledge.extensions.iter().filter(|_| moves_checks);
        let mut candidates: Vec<Step> = extensions.copied().map(Step::Extension).collect();
        candidates.extend(cells.into_iter().map(Step::Cell));

        let mut plan = Plan::default();
        let mut names = FxHashSet::default();
        let mut carried = 0;
        let is_named = |names: &FxHashSet<Value>, value| {
            names.contains(&value) || self.invariants.includes(value)
        };
        while carried < MOST_CARRIED {
            let is_ready = |step: &Step| {
                let operands = step.operands();
                operands.is_some_and(|all| all.into_iter().all(|it| is_named(&names, it)))
            };
            let Some(position) = candidates.iter().position(is_ready) else {
                break;
            };
            let step = candidates.remove(position);
            carried += usize::from(matches!(step, Step::Cell(_)));
            names.extend(step.name());
            plan.steps.push(step);
        }
        if moves_checks {
            plan.ranges = path.knowledge.ranges.clone();
            plan.ranges.retain(|(value, _)| is_named(&names, *value));
            plan.gaps = path.knowledge.gaps.clone();
            plan.gaps
                .retain(|gap| is_named(&names, gap.low) && is_named(&names, gap.high));
        }
        plan
    }
}
