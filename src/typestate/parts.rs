//! Steps a large union part by part.
//!
//! A loop over a long protocol meets a new union on each turn, but few new parts.

use std::collections::BTreeSet;

use super::evolve::{Call, Step};
use super::tree::states_of;
use super::types::Type;
use super::{ProtocolId, TreeId};
use crate::protocol::Label;

/// The states of one part are neighbours in the order of declaration.
pub(super) const STATES_PER_PART: usize = 32;

impl Call<'_> {
    /// Gives nothing unless the tree is a leaf with more than `size` states and no intersection.
    pub(super) fn step_in_parts(self, tree: TreeId, size: usize) -> Option<Step> {
        let (universe, node) = (self.universe, self.universe.node(tree));
        let states = node.typestate.single_states();
        let is_plain = node.children.is_empty() && node.typestate.intersections().next().is_none();
        if !is_plain || states.len() <= size {
            return None;
        }
        let parts: Vec<&Step> = states
            .chunk_by(|one, two| one.index() / size == two.index() / size)
            .map(|part| universe.of_states(node.protocol, part))
            .map(|part| universe.step(part, self.method, self.constants))
            .collect();
        let outcomes = parts.iter().flat_map(|part| &part.outcomes);
        let labels: BTreeSet<_> = outcomes.filter_map(|(label, _)| label.as_ref()).collect();
        let after = |result: Option<&Label>| {
            let trees = parts.iter().filter_map(|part| part.after(result));
            Some((result.cloned(), self.unite(node.protocol, trees)?))
        };
        let results = labels.into_iter().map(Some).chain([None]);
        Some(Step {
            refusing: states_of(parts.iter().map(|part| &part.refusing[..])),
            legal: parts.iter().all(|part| part.legal),
            outcomes: results.filter_map(after).collect(),
            thrown: self.unite(node.protocol, parts.iter().filter_map(|part| part.thrown)),
        })
    }

    /// Of leaves without intersections; nothing for none.
    fn unite(self, protocol: ProtocolId, leaves: impl Iterator<Item = TreeId>) -> Option<TreeId> {
        let mut states = Vec::new();
        for leaf in leaves {
            states.extend_from_slice(self.universe.node(leaf).typestate.single_states());
        }
        let is_bottom = states.is_empty();
        (!is_bottom).then(|| {
            self.universe
                .tree(protocol, Type::of_states(states), Vec::new())
        })
    }
}

impl Step {
    /// The tree for any result, whether or not a state lists it.
    fn after(&self, result: Option<&Label>) -> Option<TreeId> {
        let listed = |wanted: Option<&Label>| {
            let outcome = self
                .outcomes
                .iter()
                .find(|(label, _)| label.as_ref() == wanted);
            outcome.map(|&(_, tree)| tree)
        };
        let is_non_null = result.is_some_and(|label| *label != Label::Null);
        listed(result)
            .or_else(|| listed(Some(&Label::NonNull)).filter(|_| is_non_null))
            .or_else(|| listed(None))
    }
}
