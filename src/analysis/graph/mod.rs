//! The call graph of the input: which methods a call may reach, and what it may do.

mod build;
mod direct;
mod dispatch;
mod effects;
mod initialisers;
mod successors;

use std::sync::atomic::{AtomicU32, Ordering};

use fixedbitset::FixedBitSet;

use crate::program::MethodId;

pub(super) use dispatch::{Dispatcher, Group, GroupId, Targets};
pub(super) use effects::Effects;
use initialisers::Initialisers;

/// A method, a group of overrides, or a set of callbacks.
pub(super) type Node = u32;

/// What code that cannot be read may do, by calling back into the input.
const UNKNOWN_CODE: Node = 0;
/// Large classes lie side by side, and a longer task would leave the other threads waiting for it.
const CLASSES_PER_TASK: usize = 16;

#[derive(Default)]
pub(super) struct CallGraph {
    effects: Vec<Effects>,
    ranks: Vec<i32>,
    has_caller: FixedBitSet,
    /// By class of the input: the node of its first method. The others follow.
    first_nodes: Vec<Node>,
    /// Whether any method makes or calls an object with a declared protocol.
    pub uses_declared: bool,
    pub initialisers: Initialisers,
}

impl CallGraph {
    /// It stands for the method only if that is of the input and has code.
    pub fn input_node(&self, method: MethodId) -> Option<Node> {
        Some(self.first_nodes.get(method.class.index())? + Node::from(method.index))
    }

    /// A method outside the graph may do whatever unknown code may.
    pub fn effects(&self, node: Option<Node>) -> &Effects {
        &self.effects[node.unwrap_or(UNKNOWN_CODE) as usize]
    }

    /// Callees rank below their callers, except along the edges that close a cycle.
    pub fn rank(&self, node: Node) -> i32 {
        self.ranks[node as usize]
    }

    pub fn has_caller(&self, node: Node) -> bool {
        self.has_caller.contains(node as usize)
    }
}

/// A method's node, once the graph has one for it.
#[derive(Default)]
pub(super) struct NodeSlot(AtomicU32);

impl NodeSlot {
    pub fn get(&self) -> Option<Node> {
        self.0.load(Ordering::Relaxed).checked_sub(1)
    }

    fn set(&self, node: Node) {
        self.0.store(node + 1, Ordering::Relaxed);
    }
}
