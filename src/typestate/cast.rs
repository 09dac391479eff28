//! Upcast, downcast and merge, on types and on trees.

use super::rules::Scope;
use super::types::Type;
use super::{ProtocolId, TreeId, Universe};
use crate::protocol::StateId;

impl Universe {
    /// Upcasts to an ancestor, downcasts to a descendant, and views the root as any other protocol
    /// by direct simulation.
    pub(crate) fn cast(&self, tree: TreeId, to: ProtocolId) -> TreeId {
        let node = self.node(tree);
        let from = node.protocol;
        if from == to {
            return tree;
        }
        *self.casts.get((tree, to), || {
            if self.descends_from(from, to) {
                self.upcast_tree(tree, to)
            } else if self.descends_from(to, from) {
                self.downcast_tree(tree, to)
            } else {
                self.tree(to, self.upcast(&node.typestate, from, to), Vec::new())
            }
        })
    }

    /// The tree of an object that is described by either, at their nearest common root.
    pub(crate) fn merge(&self, a: TreeId, b: TreeId) -> Option<TreeId> {
        if a == b {
            return Some(a);
        }
        *self.merges.get((a, b), || {
            let common = self
                .lineage(self.root(a))
                .find(|&up| self.descends_from(self.root(b), up))?;
            Some(self.merge_at(common, a, b))
        })
    }

    /// Whether `tree`, cast to the root of `required`, is a subtype of it at every node.
    pub(crate) fn satisfies(&self, tree: TreeId, required: TreeId) -> bool {
        tree == required
            || *self.satisfied.get((tree, required), || {
                let wanted = self.node(required);
                let tree = self.cast(tree, wanted.protocol);
                let is_subtype = self.subtyping(wanted.protocol, wanted.protocol);
                let fits = |member| {
                    wanted.typestate.has(member) || wanted.typestate.covers(member, &is_subtype)
                };
                self.node(tree).typestate.members().all(fits)
                    && wanted
                        .children
                        .iter()
                        .all(|&child| self.satisfies(tree, child))
            })
    }

    /// Goes one level at a time: a state may have a supertype at the top and none in between, and
    /// a later downcast has to know.
    fn upcast_tree(&self, tree: TreeId, to: ProtocolId) -> TreeId {
        let levels = self
            .lineage(self.root(tree))
            .take_while(|&level| level != to);
        levels
            .filter_map(|level| self.parent(level))
            .fold(tree, |child, parent| {
                let node = self.node(child);
                self.tree(
                    parent,
                    self.upcast(&node.typestate, node.protocol, parent),
                    vec![child],
                )
            })
    }

    fn downcast_tree(&self, tree: TreeId, to: ProtocolId) -> TreeId {
        let node = self.node(tree);
        match node
            .children
            .iter()
            .find(|&&child| self.descends_from(to, self.root(child)))
        {
            Some(&closer) => self.cast(closer, to),
            None => self.tree(
                to,
                self.downcast(&node.typestate, node.protocol, to),
                Vec::new(),
            ),
        }
    }

    fn merge_at(&self, root: ProtocolId, a: TreeId, b: TreeId) -> TreeId {
        let [a, b] = [a, b].map(|tree| self.cast(tree, root));
        let nodes = [self.node(a), self.node(b)];
        let children = nodes.iter().flat_map(|node| &node.children);
        let mut subprotocols: Vec<_> = children.map(|&child| self.root(child)).collect();
        subprotocols.sort_unstable();
        subprotocols.dedup();
        let children = subprotocols
            .into_iter()
            .map(|sub| self.merge_at(sub, a, b))
            .collect();
        self.tree(
            root,
            Type::union(nodes.map(|node| node.typestate.clone())),
            children,
        )
    }

    /// The least supertype made of states of `to`.
    pub(super) fn upcast(&self, typestate: &Type, from: ProtocolId, to: ProtocolId) -> Type {
        let supertypes = |state| {
            self.upcasts
                .get((from, state, to), || self.supertypes(state, from, to))
                .clone()
        };
        typestate.substitute(supertypes, self.subtyping(to, to))
    }

    /// The greatest subtype made of states of `to`.
    pub(super) fn downcast(&self, typestate: &Type, from: ProtocolId, to: ProtocolId) -> Type {
        let is_subtype = self.subtyping(to, from);
        let subtypes = |state| {
            let scan = || {
                Type::of_states(
                    self.automaton(to)
                        .states()
                        .filter(|&sub| is_subtype(sub, state)),
                )
            };
            self.downcasts.get((from, state, to), scan).clone()
        };
        typestate.substitute(subtypes, self.subtyping(to, to))
    }

    /// The intersection of all supertypes of `state` in `to`.
    ///
    /// A supertype that matches `state` on every method of `to` implies all the others, and ends
    /// the search. There usually is one, and it usually has the same name.
    fn supertypes(&self, state: StateId, from: ProtocolId, to: ProtocolId) -> Type {
        let is_subtype = self.subtyping(from, to);
        let matches = self.simulation(to, from, Scope::SharedMethods);
        let target = self.automaton(to);
        let namesake = target.state_named(self.automaton(from).state_name(state));
        let candidates = namesake
            .filter(|&it| target.is_reachable(it))
            .into_iter()
            .chain(target.states());
        let mut supertypes = Vec::new();
        for candidate in candidates.filter(|&candidate| is_subtype(state, candidate)) {
            if matches(candidate, state) {
                return Type::of_states([candidate]);
            }
            supertypes.push(candidate);
        }
        Type::meet(supertypes, self.subtyping(to, to))
    }
}
