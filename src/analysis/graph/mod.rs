//! The call graph of the input: which methods a call may reach, and what it may do.

mod build;
mod dispatch;
mod effects;

pub(super) use dispatch::{Dispatcher, Group, GroupId, Targets};
pub(super) use effects::Effects;

/// A method, a group of overrides, or a set of callbacks.
pub(super) type Node = petgraph::graph::NodeIndex;

#[derive(Default)]
pub(super) struct CallGraph {
    effects: Vec<Effects>,
    ranks: Vec<i32>,
    has_caller: Vec<bool>,
    /// What code that cannot be read may do, by calling back into the input.
    unknown_code: Node,
    /// Whether any method makes or calls an object with a declared protocol.
    pub uses_declared: bool,
}

impl CallGraph {
    /// A method outside the graph may do whatever unknown code may.
    pub fn effects(&self, node: Option<Node>) -> &Effects {
        &self.effects[node.unwrap_or(self.unknown_code).index()]
    }

    /// Callees rank below their callers, except along the edges that close a cycle.
    pub fn rank(&self, node: Node) -> i32 {
        self.ranks[node.index()]
    }

    pub fn has_caller(&self, node: Node) -> bool {
        self.has_caller[node.index()]
    }
}
