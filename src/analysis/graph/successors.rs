//! A directed graph in two arrays, which petgraph's searches walk much faster than its own.

use std::iter::Copied;
use std::ops::Range;
use std::slice::Iter;

use fixedbitset::FixedBitSet;
use petgraph::visit::{GraphBase, IntoNeighbors, IntoNodeIdentifiers, NodeIndexable, Visitable};

use super::Node;

pub(super) struct Successors {
    /// Those of node `n` are `targets[starts[n]..starts[n + 1]]`, the latest edge first.
    starts: Vec<u32>,
    targets: Vec<Node>,
}

impl Successors {
    pub fn new<'a>(nodes: usize, edges: impl Iterator<Item = &'a (Node, Node)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        edges
            .clone()
            .for_each(|&(from, _)| starts[from as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut targets = vec![0; total as usize];
        edges.for_each(|&(from, to)| {
            starts[from as usize] -= 1;
            targets[starts[from as usize] as usize] = to;
        });
        Self { starts, targets }
    }
}

impl GraphBase for Successors {
    type NodeId = Node;
    type EdgeId = ();
}

impl<'a> IntoNeighbors for &'a Successors {
    type Neighbors = Copied<Iter<'a, Node>>;

    fn neighbors(self, node: Node) -> Self::Neighbors {
        let (start, end) = (self.starts[node as usize], self.starts[node as usize + 1]);
        self.targets[start as usize..end as usize].iter().copied()
    }
}

impl IntoNodeIdentifiers for &Successors {
    type NodeIdentifiers = Range<Node>;

    fn node_identifiers(self) -> Range<Node> {
        0..self.node_bound() as Node
    }
}

impl NodeIndexable for Successors {
    fn node_bound(&self) -> usize {
        self.starts.len() - 1
    }

    fn to_index(&self, node: Node) -> usize {
        node as usize
    }

    fn from_index(&self, index: usize) -> Node {
        index as Node
    }
}

impl Visitable for Successors {
    type Map = FixedBitSet;

    fn visit_map(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.node_bound())
    }

    fn reset_map(&self, map: &mut FixedBitSet) {
        *map = self.visit_map();
    }
}
