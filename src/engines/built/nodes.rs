//! The control flow and data flow between a program's instructions, from which handlers are chosen.

use alloc::vec::Vec;

use super::addresses::Addresses;
use super::threaded::{CHECK_INTERVAL, MAX_SKIPPED, longest_branch};
use super::{Form, Isa, Links, Operation, Visitor};

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub form: u16,
    /// A bit for each input, counted from 1, that the instruction before leaves in the accumulator.
    pub forwarded: u8,
    /// How many instructions ahead its branch leads.
    pub branch: Option<i32>,
    /// How many no-ops the branch skips at its target.
    pub skipped: u8,
    /// Whether it is a branch target, where the accumulator's contents are unknown.
    pub is_target: bool,
    /// Whether a routine can run it. If not, its whole body runs by itself.
    pub is_threaded: bool,
    /// Whether the fuel must be checked first, because it has not been for `CHECK_INTERVAL`
    /// instructions.
    pub checks_fuel: bool,
    goes_on: bool,
    is_nop: bool,
}

impl Node {
    /// The inputs that it can take from the accumulator, and 0 for none.
    pub fn inputs(&self) -> impl Iterator<Item = u8> {
        (0..=3).filter(|input| (self.forwarded | 1) & (1 << input) != 0)
    }

    /// The estimated probability that it falls through. A backward branch is taken to be a loop's.
    pub fn chance_of_going_on(&self) -> f64 {
        match self.branch {
            _ if !self.goes_on => 0.0,
            None => 1.0,
            Some(..=0) => 0.1,
            Some(_) => 0.6,
        }
    }
}

/// The links of bytes that do not decode.
const NO_INSTRUCTION: Links = Links {
    meets_requirements: false,
    ..Links::NONE
};

struct Describe;

impl<I: Isa> Visitor<I> for Describe {
    type Output = (u16, Links);

    fn form<F: Form<I>>(self, form: &F) -> Self::Output {
        (F::NUMBER, form.links())
    }
}

pub(super) fn links_of<I: Isa>(operation: &I::Operation) -> Links {
    operation.visit(Describe).1
}

pub(super) fn describe<I: Isa>(operations: &[Option<I::Operation>], map: &Addresses) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(operations.len());
    let mut output = None;
    let mut unchecked = 0;
    for (index, operation) in operations.iter().enumerate() {
        let (form, links) = operation.map_or((0, NO_INSTRUCTION), |it| it.visit(Describe));
        let branch = links.target.and_then(|target| {
            let distance = map.index_of(target)? as isize - index as isize;
            (distance.abs() < longest_branch::<I>()).then_some(distance as i32)
        });
        let inputs = links.inputs.iter().zip(1..);
        let forwarded = inputs.filter(|(input, _)| input.is_some() && **input == output);
        let checks_fuel = unchecked == CHECK_INTERVAL;
        nodes.push(Node {
            form,
            forwarded: forwarded.fold(0, |bits, (_, number)| bits | 1 << number),
            branch,
            skipped: 0,
            is_target: false,
            is_threaded: links.meets_requirements && branch.is_some() == links.target.is_some(),
            checks_fuel,
            goes_on: links.goes_on,
            // Code in memory may be rewritten, which a branch past it would not notice.
            is_nop: links.is_nop && !I::CODE_IS_IN_MEMORY,
        });
        output = links.output;
        unchecked = match (links.goes_on, checks_fuel) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => unchecked + 1,
        };
    }
    land_branches(&mut nodes);
    nodes
}

fn land_branches(nodes: &mut [Node]) {
    for index in 0..nodes.len() {
        let Some(branch) = nodes[index].branch else {
            continue;
        };
        let target = index.wrapping_add_signed(branch as isize);
        let following = nodes[target..].iter().take(MAX_SKIPPED);
        let skipped = following.take_while(|node| node.is_nop).count();
        nodes[index].skipped = skipped as u8;
        if let Some(landing) = nodes.get_mut(target + skipped) {
            landing.is_target = true;
        }
    }
}
