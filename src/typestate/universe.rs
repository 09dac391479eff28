//! The protocols in use, their hierarchy, and the tables that every operation shares.

use std::iter;
use std::sync::Arc;

use super::calls::Protocol;
use super::evolve::Step;
use super::memo::{Interner, Memo};
use super::rules::Scope;
use super::simulation::Simulation;
use super::tree::{Node, TreeId};
use super::types::Type;
use crate::protocol::{Automaton, Label, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProtocolId(u32);

impl ProtocolId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A method's name and parameter types: its identity across protocols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MethodKey(u32);

/// Grows lazily from any thread. Ids depend on timing; nothing else that it returns does.
#[derive(Default)]
pub(crate) struct Universe {
    protocols: boxcar::Vec<Protocol>,
    methods: Interner<(String, Vec<String>)>,
    pub(super) nodes: Interner<Node>,
    pub(super) arguments: Interner<[Option<Label>]>,
    pub(super) simulations: Memo<(ProtocolId, ProtocolId, Scope), Simulation>,
    pub(super) upcasts: Memo<(ProtocolId, StateId, ProtocolId), Type>,
    pub(super) downcasts: Memo<(ProtocolId, StateId, ProtocolId), Type>,
    pub(super) initial_trees: Memo<ProtocolId, TreeId>,
    pub(super) unknown_trees: Memo<ProtocolId, TreeId>,
    pub(super) steps: Memo<(TreeId, MethodKey, Option<u32>), Step>,
    pub(super) casts: Memo<(TreeId, ProtocolId), TreeId>,
    pub(super) merges: Memo<(TreeId, TreeId), Option<TreeId>>,
    pub(super) satisfied: Memo<(TreeId, TreeId), bool>,
}

impl Universe {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn add(&self, automaton: Arc<Automaton>, parent: Option<ProtocolId>) -> ProtocolId {
        let protocol = Protocol::new(automaton, parent, |signature| {
            self.method_key(&signature.name, &signature.parameters)
        });
        ProtocolId(self.protocols.push(protocol) as u32)
    }

    pub(crate) fn automaton(&self, protocol: ProtocolId) -> &Automaton {
        &self.protocol(protocol).automaton
    }

    pub(crate) fn shared_automaton(&self, protocol: ProtocolId) -> Arc<Automaton> {
        Arc::clone(&self.protocol(protocol).automaton)
    }

    pub(crate) fn parent(&self, protocol: ProtocolId) -> Option<ProtocolId> {
        self.protocol(protocol).parent
    }

    /// The topmost ancestor.
    pub(crate) fn family(&self, protocol: ProtocolId) -> ProtocolId {
        self.lineage(protocol).last().unwrap_or(protocol)
    }

    pub(crate) fn method_key(&self, name: &str, parameters: &[String]) -> MethodKey {
        MethodKey(self.methods.intern((name.to_owned(), parameters.to_vec())))
    }

    pub(super) fn protocol(&self, protocol: ProtocolId) -> &Protocol {
        &self.protocols[protocol.index()]
    }

    /// The protocol itself, then its ancestors upward.
    pub(super) fn lineage(&self, protocol: ProtocolId) -> impl Iterator<Item = ProtocolId> {
        iter::successors(Some(protocol), |&child| self.parent(child))
    }

    pub(super) fn descends_from(&self, protocol: ProtocolId, ancestor: ProtocolId) -> bool {
        self.lineage(protocol).any(|each| each == ancestor)
    }
}
