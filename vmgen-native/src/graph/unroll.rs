//! Repeating the body of a short, hot loop.
//!
//! Each turn of a loop checks the fuel, and computes the flags that an exit might store. A turn
//! that holds several of the guest's does that once for all of them.

use super::{Graph, Vertex};

/// The most instructions in an unrolled loop, and the most of the guest's turns.
const LONGEST: usize = 24;
const MOST_TURNS: usize = 4;

/// A loop is unrolled if it has at least one in this many of the region's executions.
const HOT_SHARE: u64 = 8;

impl Graph<'_> {
    pub(super) fn unroll_hot_loops(&mut self) {
        let total: u64 = self.vertices.iter().map(|vertex| vertex.node.count).sum();
        let predecessors = self.predecessor_counts();
        let cycles =
            (0..self.vertices.len()).filter_map(|head| self.straight_cycle(head, &predecessors));
        for cycle in cycles.collect::<Vec<_>>() {
            let executions = self.vertices[cycle[0]].node.count * cycle.len() as u64;
            if executions * HOT_SHARE >= total {
                self.unroll(&cycle, MOST_TURNS.min(LONGEST / cycle.len()));
            }
        }
    }

    /// The vertices of a short loop that is only entered at its head, and nearly always goes round
    /// by the same way. Its head is the one with the lowest address, unless it is entered elsewhere.
    fn straight_cycle(&self, head: usize, predecessors: &[usize]) -> Option<Vec<usize>> {
        let first = self.vertices[head].node;
        let mut cycle = vec![head];
        while cycle.len() <= LONGEST / 2 {
            let edge = self.vertices[*cycle.last()?].edges.first()?;
            if 8 * edge.count < 7 * first.count {
                return None;
            }
            if edge.target == head {
                return Some(cycle);
            }
            let is_better_head = predecessors[head] == 1 && edge.address < first.address;
            if predecessors[edge.target] > 1 || is_better_head {
                return None;
            }
            cycle.push(edge.target);
        }
        None
    }

    /// The copies leave the loop where the originals do, and each leads to the next.
    fn unroll(&mut self, cycle: &[usize], turns: usize) {
        let mut last = cycle[cycle.len() - 1];
        for &original in cycle.iter().cycle().take((turns - 1) * cycle.len()) {
            let copy = Vertex {
                is_entry: false,
                ..self.vertices[original].clone()
            };
            self.vertices[last].edges[0].target = self.vertices.len();
            last = self.vertices.len();
            self.vertices.push(copy);
        }
        self.vertices[last].edges[0].target = cycle[0];
    }
}
