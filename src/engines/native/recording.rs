//! Following the interpreter, to find the hot instructions and the ways between them.

use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_native::{Node, Region};

use super::baseline::Baseline;
use super::decoder::Decoder;
use super::partition::partition;
use crate::runtime::control::{Bank, Control, Promptness};

/// A recording ends once it has this many steps, and this many for each instruction that it has
/// seen. The tests' recordings are much shorter.
const LENGTH: (u64, u64) = (8192, 64);
const HASTY_LENGTH: (u64, u64) = (16, 2);

/// A recording that has seen this many instructions gives up, since none of them is hot.
const MOST_SEEN: usize = 16_384;

/// An instruction that was seen less often than this is left to the interpreter.
const FEWEST_VISITS: u64 = 2;

/// Between two instructions that need the runtime, native code only gains once it has run for as
/// long as the interpreter takes for this many nanoseconds.
const BREAK_EVEN: u64 = 40;

#[derive(Default)]
pub(super) struct Recording {
    /// In the order of their first visits. An instruction that cannot be compiled has no node.
    seen: Vec<(Bank, Option<Node>)>,
    positions: HashMap<(Bank, u32), usize>,
    last: Last,
    steps: u64,
    /// How many instructions could have been native code since the last that could not.
    run: u64,
    /// How many steps would gain nothing from compilation.
    wasted: u64,
}

/// How an instruction was reached.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrival {
    Interpreter,
    /// Native code has jumped to it.
    Exit,
    /// Native code has bailed out of it.
    Bail,
}

/// What ran before the current instruction.
#[derive(Clone, Copy, Default, PartialEq)]
enum Last {
    /// Something that was not recorded.
    #[default]
    Unknown,
    /// The node at this position.
    Node(usize),
    /// An instruction that is left to the interpreter.
    Runtime,
}

impl Recording {
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Notes that instructions have run without being recorded.
    #[inline]
    pub fn skip(&mut self) {
        self.last = Last::Unknown;
        self.run = 0;
    }

    /// Notes that the instruction at [`Control::here`] is about to be interpreted.
    pub fn note<B: Baseline>(
        &mut self,
        arrival: Arrival,
        decoder: &mut Decoder,
        baseline: &mut B,
        control: &mut Control,
    ) {
        let (bank, address) = (control.bank(), control.here);
        let position = *self.positions.entry((bank, address)).or_insert_with(|| {
            let node = decoder.decode(address, baseline, control);
            self.seen.push((bank, node));
            self.seen.len() - 1
        });
        if let Last::Node(last) = self.last
            && let (_, Some(last)) = &mut self.seen[last]
        {
            count_successor(last, address);
        }

        let node = &mut self.seen[position].1;
        match node.as_mut().filter(|_| arrival != Arrival::Bail) {
            Some(node) => {
                node.count += 1;
                node.arrivals += u64::from(arrival == Arrival::Exit || self.last == Last::Runtime);
                self.last = Last::Node(position);
                self.run += 1;
            }
            None => {
                self.wasted += 1 + self.run.min(BREAK_EVEN / B::NANOSECONDS as u64);
                self.last = Last::Runtime;
                self.run = 0;
            }
        }

        self.steps += 1;
    }

    /// An instruction that is rewritten while it is recorded stays with the interpreter.
    pub fn forget(&mut self, is_changed: impl Fn(Bank, &Node) -> bool) {
        for (bank, node) in &mut self.seen {
            node.take_if(|node| is_changed(*bank, node));
        }
    }

    pub fn is_complete(&self, control: &Control) -> bool {
        let (fewest, each) = match control.testing.native {
            Promptness::Hasty => HASTY_LENGTH,
            _ => LENGTH,
        };
        self.steps >= fewest.max(each * self.seen.len() as u64) || self.seen.len() >= MOST_SEEN
    }

    /// The regions of the hottest program or bank that are likely to pay, the hottest last.
    pub fn into_regions(self, decoder: &mut Decoder, control: &Control) -> Vec<Region> {
        let is_mostly_wasted =
            4 * self.wasted > 3 * self.steps && control.testing.native == Promptness::Usual;
        if is_mostly_wasted || self.seen.len() >= MOST_SEEN {
            return Vec::new();
        }
        let is_hot = |node: &Node| node.count >= FEWEST_VISITS;
        let seen = self.seen.into_iter();
        let hot: Vec<(Bank, Node)> = seen
            .filter_map(|(bank, node)| Some((bank, node.filter(is_hot)?)))
            .collect();
        let Some(&(hottest, _)) = hot.iter().max_by_key(|(_, node)| node.count) else {
            return Vec::new();
        };
        let nodes = hot.into_iter().filter(|(bank, _)| *bank == hottest);
        let parts = partition(nodes.map(|(_, node)| node).collect())
            .into_iter()
            .rev();
        parts
            .map(|nodes| decoder.region(hottest, nodes, control))
            .collect()
    }
}

/// A jump that leads to very many places would make this slow, so the later ones are left out.
fn count_successor(node: &mut Node, address: u32) {
    const MOST_SUCCESSORS: usize = 256;
    let successors = &mut node.successors;
    match successors.iter().position(|(each, _)| *each == address) {
        Some(position) => successors[position].1 += 1,
        None if successors.len() < MOST_SUCCESSORS => successors.push((address, 1)),
        None => {}
    }
}
