//! Lays a state machine out as structured code, along its dominator tree.
//!
//! An edge to a dominator is a `continue`. A state with several other ways in follows a labelled
//! block, which they `break` out of. Any other state is written where its one edge leads to it. What
//! fits none of these, a loop with two entries for one, starts a method of its own.

use std::collections::BTreeSet;

use petgraph::algo::dominators::{Dominators, simple_fast};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::scribble::endpoint::State;

/// Choices on the way to a state, within one method. Deeper code could overflow javac's stack.
const MAX_DEPTH: usize = 32;

/// How the code gets from one state to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    Inline,
    Continue,
    Break,
    Call,
}

pub(super) struct Layout {
    /// The states, and a root with an edge to each state that must start a method.
    graph: DiGraph<(), (), usize>,
    root: NodeIndex<usize>,
    dominators: Dominators<NodeIndex<usize>>,
    /// The states in reverse postorder.
    order: Vec<usize>,
}

impl Layout {
    /// There must be at least one state.
    pub fn new(states: &[State]) -> Self {
        let root = NodeIndex::new(states.len());
        let mut graph = DiGraph::from_edges([(states.len(), 0)]);
        for (from, state) in states.iter().enumerate() {
            graph.extend_with_edges(state.successors().map(|to| (from, to)));
        }
        let mut search = DfsPostOrder::new(&graph, NodeIndex::new(0));
        let postorder = std::iter::from_fn(|| search.next(&graph));
        let mut order: Vec<_> = postorder.map(NodeIndex::index).collect();
        order.reverse();
        let mut layout = Self {
            dominators: simple_fast(&graph, root),
            graph,
            root,
            order,
        };
        layout.start_methods_at(layout.too_deep(states));
        // A new method inside a loop gives that loop a second entry, so this can take several rounds.
        while layout.start_methods_at(layout.entered_sideways(states)) {}
        layout
    }

    pub fn methods(&self) -> impl Iterator<Item = usize> {
        let states = self.order.iter().copied();
        states.filter(|&state| self.parent(state).is_none())
    }

    pub fn is_loop(&self, state: usize) -> bool {
        self.predecessors(state)
            .any(|from| self.dominates(state, from))
    }

    /// The states that follow the labelled blocks around the code of `state`, innermost first.
    pub fn joins_after(&self, state: usize) -> Vec<usize> {
        let states = self.order.iter().copied();
        states
            .filter(|&join| self.parent(join) == Some(state) && self.is_join(join))
            .collect()
    }

    pub fn jump(&self, from: usize, to: usize) -> Jump {
        if self.dominates(to, from) {
            Jump::Continue
        } else if self.parent(to).is_none() {
            Jump::Call
        } else if self.is_join(to) {
            Jump::Break
        } else {
            Jump::Inline
        }
    }

    /// Returns whether there were any.
    fn start_methods_at(&mut self, states: BTreeSet<usize>) -> bool {
        for &state in &states {
            self.graph.add_edge(self.root, NodeIndex::new(state), ());
        }
        self.dominators = simple_fast(&self.graph, self.root);
        !states.is_empty()
    }

    fn too_deep(&self, states: &[State]) -> BTreeSet<usize> {
        let mut depths = vec![0; states.len()];
        let mut found = BTreeSet::new();
        for &state in &self.order {
            let below = |parent: usize| depths[parent] + usize::from(states[parent].is_choice);
            depths[state] = self.parent(state).map_or(0, below);
            if depths[state] > MAX_DEPTH {
                depths[state] = 0;
                found.insert(state);
            }
        }
        found
    }

    /// The states inside methods to which an edge leads back that cannot be a `continue`.
    fn entered_sideways(&self, states: &[State]) -> BTreeSet<usize> {
        let mut is_earlier = vec![false; states.len()];
        let mut found = BTreeSet::new();
        for &from in &self.order {
            is_earlier[from] = true;
            found.extend(states[from].successors().filter(|&to| {
                is_earlier[to] && self.parent(to).is_some() && !self.dominates(to, from)
            }));
        }
        found
    }

    /// The immediate dominator; `None` for a state that starts a method.
    fn parent(&self, state: usize) -> Option<usize> {
        let parent = self.dominators.immediate_dominator(NodeIndex::new(state));
        parent.filter(|&it| it != self.root).map(NodeIndex::index)
    }

    fn dominates(&self, upper: usize, lower: usize) -> bool {
        std::iter::successors(Some(lower), |&it| self.parent(it)).any(|it| it == upper)
    }

    fn is_join(&self, state: usize) -> bool {
        let ways_in = self.predecessors(state);
        ways_in.filter(|&from| !self.dominates(state, from)).count() > 1
    }

    fn predecessors(&self, state: usize) -> impl Iterator<Item = usize> {
        let node = NodeIndex::new(state);
        let sources = self.graph.neighbors_directed(node, petgraph::Incoming);
        sources.filter(|&it| it != self.root).map(NodeIndex::index)
    }
}
