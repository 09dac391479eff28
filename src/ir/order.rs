//! Directed graphs over dense numbers, and their reverse postorder.

use std::ops::Range;

use crate::memory::{Recycled, recycle};

/// Successor lists in one allocation, filled one vertex after another.
#[derive(Default)]
pub(super) struct Adjacency {
    /// By vertex: where its successors end.
    ends: Vec<u32>,
    targets: Vec<u32>,
}

#[derive(Default)]
struct Search {
    seen: Vec<bool>,
    /// Each vertex with the places in `targets` of the successors that it has yet to try.
    path: Vec<(u32, Range<usize>)>,
}
recycle!(Search { seen, path });

impl Adjacency {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.targets.clear();
    }

    /// The number of edges.
    pub(super) fn count(&self) -> usize {
        self.targets.len()
    }

    pub(super) fn add_edge(&mut self, target: u32) {
        self.targets.push(target);
    }

    /// Makes the edges added since the last call those of the next vertex.
    pub(super) fn end_vertex(&mut self) {
        self.ends.push(self.targets.len() as u32);
    }

    pub(super) fn successors(&self, vertex: u32) -> &[u32] {
        &self.targets[self.places(vertex)]
    }

    fn places(&self, vertex: u32) -> Range<usize> {
        let vertex = vertex as usize;
        let start = vertex.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[vertex] as usize
    }

    /// Lists the reachable vertices. Of a vertex's successors, the first listed tends to come last.
    pub(super) fn reverse_postorder(&self, entry: u32, order: &mut Vec<u32>) {
        let Search { seen, path } = &mut *Recycled::default();
        seen.resize(self.ends.len(), false);
        path.push((entry, self.places(entry)));
        seen[entry as usize] = true;
        while let Some((vertex, untried)) = path.last_mut() {
            let mut successors = untried.map(|place| self.targets[place]);
            if let Some(next) = successors.find(|&next| !seen[next as usize]) {
                seen[next as usize] = true;
                path.push((next, self.places(next)));
            } else {
                order.push(*vertex);
                path.pop();
            }
        }
        order.reverse();
    }
}
