//! Regions without a recording, and regions as text.

use std::format;
use std::string::String;
use std::vec::Vec;

use vmgen_native::{Node, Region};

use super::baseline::Baseline;
use super::decoder::Decoder;
use crate::runtime::control::{Code, Control};

/// The most instructions in a region that is compiled before it has run.
const MOST_EXPLORED: u64 = 24;

/// For tests: the region that direct jumps reach from [`Control::here`]. It is small enough for
/// the budget, so that it runs at once.
pub(super) fn explore(
    decoder: &mut Decoder,
    baseline: &mut impl Baseline,
    control: &mut Control,
    budget: u64,
) -> Option<Region> {
    let mut nodes = Vec::from([decoder.decode(control.here, baseline, control)?]);
    nodes[0].arrivals = 1;
    let mut explored = 0;
    while let Some(node) = nodes.get_mut(explored) {
        node.count = 1;
        explored += 1;
        for address in node.instruction.direct_successors() {
            let has_room = (nodes.len() as u64) < budget.min(MOST_EXPLORED);
            if has_room && nodes.iter().all(|node| node.address != address) {
                nodes.extend(decoder.decode(address, baseline, control));
            }
        }
    }
    Some(decoder.region(control.bank(), nodes, control))
}

/// Comment lines that list a region's instructions, and how often each was seen.
pub(super) fn describe(region: &Region, control: &Control) -> String {
    let mut nodes: Vec<&Node> = region.nodes.iter().collect();
    nodes.sort_by_key(|node| node.address);
    let mut text = format!("; A region of {} instructions\n", nodes.len());
    for node in nodes {
        let instruction = control.instruction_text(Code(region.program), node.address, &node.bytes);
        text += &format!(
            "; {:>10} {:>8}x  {}\n",
            format!("{}", control.shown(node.address)),
            node.count,
            instruction.unwrap_or_default(),
        );
    }
    text
}
