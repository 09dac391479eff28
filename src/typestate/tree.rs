//! Typestate trees: an object's type in one protocol, and what it would be in subprotocols.

use super::types::Type;
use super::{ProtocolId, Universe};
use crate::protocol::StateId;

/// An interned tree: equal ids are equal trees. The lowest bit says whether it is droppable, which
/// is asked at nearly every instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TreeId(u32);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub protocol: ProtocolId,
    pub typestate: Type,
    /// Each is rooted at a different direct subprotocol, and holds only for instances of that.
    pub children: Vec<TreeId>,
}

impl Universe {
    /// A leaf with the union of `states`.
    pub(crate) fn of_states(&self, protocol: ProtocolId, states: &[StateId]) -> TreeId {
        self.tree(
            protocol,
            Type::of_states(states.iter().copied()),
            Vec::new(),
        )
    }

    pub(crate) fn initial(&self, protocol: ProtocolId) -> TreeId {
        *self.initial_trees.get(protocol, || {
            self.of_states(protocol, &[self.automaton(protocol).initial()])
        })
    }

    pub(crate) fn any_state(&self, protocol: ProtocolId) -> TreeId {
        *self.unknown_trees.get(protocol, || {
            self.tree(
                protocol,
                Type::of_states(self.automaton(protocol).states()),
                Vec::new(),
            )
        })
    }

    pub(crate) fn root(&self, tree: TreeId) -> ProtocolId {
        self.node(tree).protocol
    }

    /// The states that the root's type mentions; none for top and bottom.
    pub(crate) fn states(&self, tree: TreeId) -> Vec<StateId> {
        states_of(self.node(tree).typestate.members())
    }

    pub(crate) fn is_bottom(&self, tree: TreeId) -> bool {
        self.node(tree).typestate.is_bottom()
    }

    pub(crate) fn may_be_droppable(&self, tree: TreeId) -> bool {
        self.droppable_members(self.node(tree))
            .any(|droppable| droppable)
    }

    /// Whether the object may be abandoned in every state it can be in.
    pub(crate) fn is_droppable(&self, tree: TreeId) -> bool {
        tree.0 & 1 == 1
    }

    /// The root's type: `Open | Done`.
    pub(crate) fn describe(&self, tree: TreeId) -> String {
        let Node {
            protocol,
            typestate,
            ..
        } = self.node(tree);
        if typestate.is_top() {
            return "top".to_owned();
        }
        if typestate.is_bottom() {
            return "bottom".to_owned();
        }
        let automaton = self.automaton(*protocol);
        let describe = |member: &[StateId]| {
            let names: Vec<_> = member
                .iter()
                .map(|&state| automaton.state_name(state))
                .collect();
            names.join(" & ")
        };
        let mut members: Vec<_> = typestate.members().collect();
        members.sort_by_key(|member| *member == [StateId::END]);
        members
            .into_iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" | ")
    }

    /// The whole tree: `Car: On (Suv: Comfort | Sport)`.
    pub(crate) fn describe_tree(&self, tree: TreeId) -> String {
        let node = self.node(tree);
        let root = format!(
            "{}: {}",
            self.automaton(node.protocol).name(),
            self.describe(tree)
        );
        let mut children: Vec<_> = node
            .children
            .iter()
            .map(|&child| self.describe_tree(child))
            .collect();
        children.sort();
        if children.is_empty() {
            root
        } else {
            format!("{root} ({})", children.join("; "))
        }
    }

    pub(super) fn node(&self, tree: TreeId) -> &Node {
        self.nodes.get(tree.0 >> 1)
    }

    pub(super) fn tree(
        &self,
        protocol: ProtocolId,
        typestate: Type,
        mut children: Vec<TreeId>,
    ) -> TreeId {
        children.sort_unstable_by_key(|&child| self.root(child));
        let node = Node {
            protocol,
            typestate,
            children,
        };
        let is_droppable = self.droppable_members(&node).all(|droppable| droppable);
        TreeId(self.nodes.intern(node) << 1 | u32::from(is_droppable))
    }

    fn droppable_members(&self, node: &Node) -> impl Iterator<Item = bool> {
        let automaton = self.automaton(node.protocol);
        (node.typestate.members())
            .map(|member| member.iter().any(|&state| automaton.is_droppable(state)))
    }
}

/// Each state once, in order of declaration, with `end` last.
pub(super) fn states_of<'a>(members: impl IntoIterator<Item = &'a [StateId]>) -> Vec<StateId> {
    let mut states: Vec<_> = members.into_iter().flatten().copied().collect();
    states.sort_by_key(|&state| (state == StateId::END, state));
    states.dedup();
    states
}
