//! Dividing hot code that is too large for one region.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::vec;
use std::vec::Vec;

use hashbrown::HashMap;
use vmgen_native::Node;

/// Compilation takes more than linear time in the size of a region, so that is limited to this many
/// operations. A simple instruction has about twenty.
const LARGEST_REGION: usize = 20_000;

/// A region after the first is compiled if its instructions were seen this often on average.
const FEWEST_VISITS: u64 = 16;

/// Gives the instructions of each region, the hottest first.
pub(super) fn partition(nodes: Vec<Node>) -> Vec<Vec<Node>> {
    let mut parts: Vec<Vec<Node>> = vec![Vec::new()];
    let mut part_of = HashMap::new();
    let mut size = 0;
    for node in in_order_of_flow(nodes) {
        if size > LARGEST_REGION {
            parts.push(Vec::new());
            size = 0;
        }
        size += node.instruction.size();
        let last = parts.len() - 1;
        part_of.insert(node.address, (last, parts[last].len()));
        parts[last].push(node);
    }

    // Where one region leads to another, that needs an entry.
    let mut crossings = Vec::new();
    for (source, nodes) in parts.iter().enumerate() {
        for (address, count) in nodes.iter().flat_map(|node| &node.successors) {
            let target = part_of.get(address).filter(|(part, _)| *part != source);
            crossings.extend(target.map(|target| (*target, *count)));
        }
    }
    for ((part, position), count) in crossings {
        parts[part][position].arrivals += count;
    }

    let is_hot = |nodes: &Vec<Node>| {
        let visits: u64 = nodes.iter().map(|node| node.count).sum();
        visits >= FEWEST_VISITS * nodes.len() as u64
    };
    let hot = parts
        .iter()
        .skip(1)
        .take_while(|nodes| is_hot(nodes))
        .count();
    parts.truncate(1 + hot);
    parts
}

/// Starts at the hottest instruction, and always goes on to the hottest that those so far lead to.
/// Instructions that run together then stay together.
fn in_order_of_flow(mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.sort_by_key(|node| Reverse(node.count));
    let roots: Vec<u32> = nodes.iter().map(|node| node.address).collect();
    let mut left: HashMap<u32, Node> = nodes.into_iter().map(|node| (node.address, node)).collect();
    let mut ordered = Vec::with_capacity(roots.len());
    for root in roots {
        let mut frontier = BinaryHeap::from([(0, root)]);
        while let Some((_, address)) = frontier.pop() {
            let Some(node) = left.remove(&address) else {
                continue;
            };
            let following = node
                .successors
                .iter()
                .filter_map(|(address, _)| left.get(address));
            frontier.extend(following.map(|node| (node.count, node.address)));
            ordered.push(node);
        }
    }
    ordered
}
