//! Choosing a handler for each instruction of a program.
//!
//! Several handlers may fit an instruction: its own, and superinstructions that begin with it. It
//! gets the one with the least expected cost up to the next unconditional jump. That is found by
//! dynamic programming, from the last instruction to the first.

use alloc::vec;
use alloc::vec::Vec;

use super::Isa;
use super::addresses::Addresses;
use super::nodes::{Node, describe};
use super::threaded::{Part, Plan, Routine, ThreadedCode};

/// The cost of going from one handler to the next.
const DISPATCH_COST: f64 = 1.0;

/// The cost of loading a value that has only just been stored.
const RELOAD_COST: f64 = 0.6;

/// A routine, and the expected cost of running it and what follows up to the next jump.
struct Candidate<I: Isa> {
    routine: Option<&'static Routine<I>>,
    cost: f64,
}

impl<I: Isa> Candidate<I> {
    const NONE: Self = Self {
        routine: None,
        cost: f64::INFINITY,
    };

    fn consider(&mut self, routine: &'static Routine<I>, cost: f64) {
        if cost < self.cost {
            (self.routine, self.cost) = (Some(routine), cost);
        }
    }
}

impl<I: Isa> ThreadedCode<I> {
    /// Gives each instruction of a program its handler.
    pub fn new(operations: Vec<Option<I::Operation>>, map: Addresses) -> Self {
        let plans = plan::<I>(&operations, &map);
        Self::from_plans(operations, plans, map)
    }
}

/// The plan of each instruction.
fn plan<I: Isa>(operations: &[Option<I::Operation>], map: &Addresses) -> Vec<Plan<I>> {
    let nodes = describe::<I>(operations, map);
    let tables = I::routines().iter();
    let tables: Vec<_> = tables.map(|table| by_first_form(table)).collect();
    let mut costs = vec![0.0; nodes.len() + 1];
    let mut plans = Vec::with_capacity(nodes.len());
    for (index, &node) in nodes.iter().enumerate().rev() {
        let (mut entry, mut best) = (Candidate::NONE, Candidate::NONE);
        let mut consider = |routine: &'static Routine<I>| {
            let parts = routine.parts();
            let cost = cost_of(parts, &nodes[index..], costs[index + parts.len()]);
            if parts[0].input == 0 {
                entry.consider(routine, cost);
            }
            if parts[0].input == 0 || !node.is_target {
                best.consider(routine, cost);
            }
        };
        for table in &tables {
            let routines = table.get(usize::from(node.form)).copied();
            each_fitting(
                routines.unwrap_or_default(),
                &nodes[index..],
                0,
                &mut consider,
            );
        }
        costs[index] = best.routine.map_or(0.0, |_| best.cost);
        plans.push(Plan {
            entry: entry.routine,
            routine: best.routine,
            branch: node.branch,
            skipped: node.skipped,
            checks_fuel: node.checks_fuel,
        });
    }
    plans.reverse();
    plans
}

/// For each form, the part of a table that begins with it.
fn by_first_form<I: Isa>(mut table: &[Routine<I>]) -> Vec<&[Routine<I>]> {
    let mut parts = Vec::new();
    while !table.is_empty() {
        let form = parts.len() as u16;
        let length = table.partition_point(|routine| routine.parts()[0].form <= form);
        parts.extend(table.split_off(..length));
    }
    parts
}

/// Visits each routine whose parts match the first `nodes`. The first `depth` parts already do.
fn each_fitting<I: Isa>(
    routines: &'static [Routine<I>],
    nodes: &[Node],
    depth: usize,
    visit: &mut impl FnMut(&'static Routine<I>),
) {
    let Some(node) = nodes.get(depth) else {
        return;
    };
    if routines.is_empty() || !node.is_threaded || (depth > 0 && node.checks_fuel) {
        return;
    }
    for input in node.inputs() {
        let form = node.form;
        let part = Part { form, input };
        let rest = &routines[routines.partition_point(|routine| routine.part(depth) < part)..];
        let mut fitting = &rest[..rest.partition_point(|routine| routine.part(depth) == part)];
        if let [whole, longer @ ..] = fitting
            && whole.parts().len() == depth + 1
        {
            visit(whole);
            fitting = longer;
        }
        each_fitting(fitting, nodes, depth + 1, visit);
    }
}

fn cost_of(parts: &[Part], nodes: &[Node], cost_of_rest: f64) -> f64 {
    let backwards = parts.iter().zip(nodes).rev();
    let body = backwards.fold(cost_of_rest, |later, (part, node)| {
        let reloads = part.input == 0 && node.forwarded != 0;
        f64::from(reloads) * RELOAD_COST + node.chance_of_going_on() * later
    });
    DISPATCH_COST + body
}
