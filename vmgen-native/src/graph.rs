//! A region's control flow: the order of its instructions, its loops and its entries.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::region::{Node, Region};

/// A region's instructions in reverse postorder, so that only a loop's back edge leads backwards.
pub(crate) struct Graph<'a> {
    pub vertices: Vec<Vertex<'a>>,
}

pub(crate) struct Vertex<'a> {
    pub node: &'a Node,
    /// The edges that stay in the region, the most frequent first.
    pub edges: Vec<Edge>,
    /// Whether a back edge leads to it.
    pub is_header: bool,
    /// Whether the function can start at it.
    pub is_entry: bool,
    /// The most instructions that can run from here before the next header. Fuel is only checked
    /// at headers and entries, so that much must be left there.
    pub fuel_needed: i64,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub address: u32,
    /// The position of that instruction in the graph.
    pub target: usize,
    pub count: u64,
}

impl<'a> Graph<'a> {
    pub fn new(region: &'a Region) -> Self {
        let nodes: Vec<_> = region.nodes.iter().collect();
        let order = reverse_postorder(&nodes, &edges_of(&nodes));
        let nodes: Vec<_> = order.into_iter().map(|position| nodes[position]).collect();
        let edges = edges_of(&nodes);
        let is_reached = reached(&edges);

        let vertex = |((node, edges), is_reached): ((&'a Node, Vec<Edge>), bool)| Vertex {
            node,
            edges,
            is_header: false,
            is_entry: node.arrivals > 0 || !is_reached,
            fuel_needed: 1,
        };
        let vertices = nodes.into_iter().zip(edges).zip(is_reached).map(vertex);
        let mut graph = Self {
            vertices: vertices.collect(),
        };
        graph.find_headers();
        graph.find_fuel_needs();
        graph
    }

    /// Every header is an entry too, so that a run which has stopped in a loop soon goes on in it.
    fn find_headers(&mut self) {
        for source in 0..self.vertices.len() {
            for edge in self.vertices[source].edges.clone() {
                if edge.target <= source {
                    self.vertices[edge.target].is_header = true;
                    self.vertices[edge.target].is_entry = true;
                }
            }
        }
    }

    fn find_fuel_needs(&mut self) {
        for source in (0..self.vertices.len()).rev() {
            let edges = self.vertices[source].edges.iter();
            let following = edges.map(|edge| &self.vertices[edge.target]);
            let unchecked = following.filter(|vertex| !vertex.is_header);
            let longest = unchecked.map(|vertex| vertex.fuel_needed).max();
            self.vertices[source].fuel_needed = 1 + longest.unwrap_or(0);
        }
    }

    /// The positions of the entries.
    pub fn entries(&self) -> impl Iterator<Item = usize> {
        (0..self.vertices.len()).filter(|position| self.vertices[*position].is_entry)
    }
}

/// For each node, the edges that were seen and the direct ones that were not.
fn edges_of(nodes: &[&Node]) -> Vec<Vec<Edge>> {
    let addresses = nodes.iter().map(|node| node.address);
    let positions: FxHashMap<u32, usize> = addresses.zip(0..).collect();
    let edges_from = |node: &&Node| {
        let direct = node.instruction.direct_successors();
        let unseen = direct.into_iter().map(|address| (address, 0));
        let mut edges: Vec<Edge> = Vec::new();
        for (address, count) in node.successors.iter().copied().chain(unseen) {
            if let Some(&target) = positions.get(&address)
                && edges.iter().all(|edge| edge.address != address)
            {
                edges.push(Edge {
                    address,
                    target,
                    count,
                });
            }
        }
        edges.sort_by_key(|edge| Reverse(edge.count));
        edges
    };
    nodes.iter().map(edges_from).collect()
}

/// For each node, whether an edge leads to it.
fn reached(edges: &[Vec<Edge>]) -> Vec<bool> {
    let mut is_reached = vec![false; edges.len()];
    for edge in edges.iter().flatten() {
        is_reached[edge.target] = true;
    }
    is_reached
}

/// The search starts where control comes in, and then at the targets of jumps to lower addresses,
/// which every cycle has. The headers are then those that the program's author would name.
fn reverse_postorder(nodes: &[&Node], edges: &[Vec<Edge>]) -> Vec<usize> {
    let is_reached = reached(edges);
    let sources = (0..nodes.len()).filter(|position| !is_reached[*position]);
    let mut loop_starts: Vec<&Edge> = Vec::new();
    for (node, edges) in nodes.iter().zip(edges) {
        loop_starts.extend(edges.iter().filter(|edge| edge.address <= node.address));
    }
    loop_starts.sort_by_key(|edge| edge.address);

    let mut is_seen = vec![false; nodes.len()];
    let mut postorder = Vec::with_capacity(nodes.len());
    for root in sources.chain(loop_starts.iter().map(|edge| edge.target)) {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut stack = vec![(root, edges[root].iter())];
        while let Some((position, rest)) = stack.last_mut() {
            match rest.find(|edge| !is_seen[edge.target]) {
                Some(edge) => {
                    is_seen[edge.target] = true;
                    stack.push((edge.target, edges[edge.target].iter()));
                }
                None => {
                    postorder.push(*position);
                    stack.pop();
                }
            }
        }
    }
    postorder.reverse();
    postorder
}
