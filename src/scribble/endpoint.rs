//! One role's view of a protocol: a deterministic machine that sends and receives.

use std::fmt;

use super::java::JavaType;

#[derive(Debug)]
pub(crate) struct Endpoint {
    pub role: String,
    pub(super) protocol: String,
    /// The first is the initial state. There are none if the role has nothing to do.
    pub(super) states: Vec<State>,
}

/// All that is received in one state comes from one peer.
#[derive(Debug)]
pub(super) struct State {
    pub direction: Direction,
    /// Whether the role makes a `choice` here, be it of one branch, or may hear several labels.
    pub is_choice: bool,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Direction {
    Send,
    Receive,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub peer: String,
    pub label: String,
    pub payload: Vec<Value>,
    /// `None` where the role's part ends.
    pub next: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Value {
    pub name: Option<String>,
    pub alias: String,
    pub java: JavaType,
}

impl Endpoint {
    pub(super) fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.states.iter().flat_map(|state| &state.edges)
    }

    pub(super) fn payload_types(&self) -> impl Iterator<Item = &JavaType> {
        let values = self.edges().flat_map(|edge| &edge.payload);
        values.map(|value| &value.java)
    }
}

impl State {
    pub fn successors(&self) -> impl Iterator<Item = usize> {
        self.edges.iter().filter_map(|edge| edge.next)
    }
}

impl Edge {
    pub fn aliases(&self) -> Vec<&str> {
        self.payload.iter().map(|it| it.alias.as_str()).collect()
    }
}

impl fmt::Display for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.label, self.aliases().join(", "))
    }
}
