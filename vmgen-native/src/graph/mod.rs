//! A region's control flow: the order of its instructions, its loops and its entries.

mod unroll;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::region::{Node, Region};

/// A region's instructions in reverse postorder, so that only a loop's back edge leads backwards.
pub(crate) struct Graph<'a> {
    pub vertices: Vec<Vertex<'a>>,
}

#[derive(Clone)]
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
        let vertex = |(node, edges): (&'a Node, Vec<Edge>)| Vertex {
            node,
            edges,
            is_header: false,
            is_entry: node.arrivals > 0 || region.pauses_anywhere,
            fuel_needed: 1,
        };
        let vertices = region.nodes.iter().zip(edges_of(&region.nodes)).map(vertex);
        let mut graph = Self {
            vertices: vertices.collect(),
        };
        if !region.pauses_anywhere {
            graph.unroll_hot_loops();
        }
        graph.sort();
        graph.find_entries();
        graph.find_fuel_needs();
        graph
    }

    /// For each vertex, how many edges lead to it.
    pub fn predecessor_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.vertices.len()];
        for edge in self.vertices.iter().flat_map(|vertex| &vertex.edges) {
            counts[edge.target] += 1;
        }
        counts
    }

    fn sort(&mut self) {
        let order = self.reverse_postorder();
        let mut positions = vec![0; order.len()];
        for (new, old) in order.iter().enumerate() {
            positions[*old] = new;
        }
        self.vertices = order
            .into_iter()
            .map(|old| self.vertices[old].clone())
            .collect();
        for edge in self
            .vertices
            .iter_mut()
            .flat_map(|vertex| &mut vertex.edges)
        {
            edge.target = positions[edge.target];
        }
    }

    /// The search starts where control comes in, and then at the targets of jumps to lower
    /// addresses, which every cycle has. The headers are then those that a programmer would name.
    fn reverse_postorder(&self) -> Vec<usize> {
        let predecessors = self.predecessor_counts();
        let sources = (0..self.vertices.len()).filter(|position| predecessors[*position] == 0);
        let mut loop_starts: Vec<&Edge> = Vec::new();
        for Vertex { node, edges, .. } in &self.vertices {
            loop_starts.extend(edges.iter().filter(|edge| edge.address <= node.address));
        }
        loop_starts.sort_by_key(|edge| (edge.address, edge.target));

        let mut is_seen = vec![false; self.vertices.len()];
        let mut postorder = Vec::with_capacity(self.vertices.len());
        for root in sources.chain(loop_starts.iter().map(|edge| edge.target)) {
            if std::mem::replace(&mut is_seen[root], true) {
                continue;
            }
            let mut stack = vec![(root, self.vertices[root].edges.iter())];
            while let Some((position, rest)) = stack.last_mut() {
                match rest.find(|edge| !is_seen[edge.target]) {
                    Some(edge) => {
                        is_seen[edge.target] = true;
                        stack.push((edge.target, self.vertices[edge.target].edges.iter()));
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

    /// Every header is an entry too, so that a run which has stopped in a loop soon goes on in it.
    fn find_entries(&mut self) {
        for (source, predecessors) in self.predecessor_counts().into_iter().enumerate() {
            self.vertices[source].is_entry |= predecessors == 0;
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
fn edges_of(nodes: &[Node]) -> Vec<Vec<Edge>> {
    let addresses = nodes.iter().map(|node| node.address);
    let positions: FxHashMap<u32, usize> = addresses.zip(0..).collect();
    let edges_from = |node: &Node| {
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
