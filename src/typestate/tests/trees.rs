//! Trees: a random object is followed through random casts, calls and merges.

use super::{Effect, World, check, concrete_calls, results};
use crate::protocol::samples::pick;
use crate::protocol::{Signature, StateId};
use crate::typestate::evolve::Call;
use crate::typestate::types::Type;
use crate::typestate::{ProtocolId, TreeId};

/// An object at run time, and the tree that stands for it.
#[derive(Clone, Copy)]
struct Object {
    class: ProtocolId,
    state: StateId,
    tree: TreeId,
}

impl World {
    /// Definition 38.
    fn is_well_formed(&self, tree: TreeId) -> bool {
        let universe = &self.universe;
        let node = universe.node(tree);
        let fits = |&child: &TreeId| {
            let below = universe.node(child);
            let upcast = universe.upcast(&below.typestate, below.protocol, node.protocol);
            universe.parent(below.protocol) == Some(node.protocol)
                && self.is_subtype((node.protocol, &upcast), (node.protocol, &node.typestate))
                && self.is_well_formed(child)
        };
        let states = self.states(node.protocol);
        universe
            .states(tree)
            .iter()
            .all(|state| states.contains(state))
            && node
                .children
                .is_sorted_by(|&a, &b| universe.root(a) < universe.root(b))
            && node.children.iter().all(fits)
    }

    /// Definition 53.
    fn is_sound(&self, object: Object) -> bool {
        let universe = &self.universe;
        let node = universe.node(object.tree);
        let (mut level, mut actual) = (object.class, Type::of_states([object.state]));
        while level != node.protocol {
            let parent = universe
                .parent(level)
                .expect("the root is an ancestor of the class");
            (level, actual) = (parent, universe.upcast(&actual, level, parent));
        }
        let mut relevant = node
            .children
            .iter()
            .filter(|&&child| universe.descends_from(object.class, universe.root(child)));
        self.is_subtype((level, &actual), (level, &node.typestate))
            && relevant.all(|&tree| self.is_sound(Object { tree, ..object }))
    }

    /// The tree is either exact, or has forgotten the class as a contract makes it do.
    fn new_object(&mut self) -> Object {
        let class = self.protocol();
        let (state, root) = (self.state(class), self.ancestor_or_self(class));
        let mut tree = self
            .universe
            .cast(self.universe.of_states(class, &[state]), root);
        if self.rng.u8(..3) == 0 {
            tree = self
                .universe
                .tree(root, self.universe.node(tree).typestate.clone(), Vec::new());
        }
        Object { class, state, tree }
    }

    fn cast_object(&mut self, object: Object) -> Object {
        let (from, to) = (
            self.universe.root(object.tree),
            self.ancestor_or_self(object.class),
        );
        let is_leaf = self.universe.node(object.tree).children.is_empty();
        let is_down = from != to && self.universe.descends_from(to, from);
        self.note("upcast", from != to && !is_down);
        self.note("downcast to a subtree", is_down && !is_leaf);
        self.note("downcast of a leaf", is_down && is_leaf);
        let tree = self.universe.cast(object.tree, to);
        assert_eq!(self.universe.root(tree), to);
        Object { tree, ..object }
    }

    fn merge_object(&mut self, object: Object) -> Object {
        let other = self.new_object();
        let tree = self.universe.merge(object.tree, other.tree).unwrap();
        assert_eq!(self.universe.merge(other.tree, object.tree), Some(tree));
        assert!(self.is_sound(Object { tree, ..other }));
        assert!(self.universe.satisfies(object.tree, tree));
        self.note(
            "merge of siblings",
            self.universe.node(tree).children.len() > 1,
        );
        Object { tree, ..object }
    }

    /// `None` if the call that was drawn is not legal, or cannot end as was drawn.
    fn call_object(&mut self, object: Object) -> Option<Object> {
        let call = pick(&mut self.rng, &concrete_calls());
        let (method, universe) = (self.key(&call), &self.universe);
        let known = if self.rng.bool() {
            &call.constants[..]
        } else {
            &[]
        };
        let step = universe.step(object.tree, method, known);
        if !step.legal || !universe.protocol(universe.root(object.tree)).names(method) {
            return None;
        }
        let effect = Effect::of(universe.automaton(object.class), object.state, &call);
        let effect = effect.expect("a legal call is allowed at run time");
        let (state, tree) = if self.rng.u8(..4) == 0 {
            (pick(&mut self.rng, &effect.throwing()), step.thrown)
        } else {
            let result = pick(&mut self.rng, &results(&call));
            let outcome = step
                .outcomes
                .iter()
                .find(|(label, _)| label.is_none() || *label == result);
            (
                effect.returning(result.as_ref())?,
                outcome.map(|&(_, tree)| tree),
            )
        };
        let tree = tree.expect("what happens at run time is among the outcomes");
        self.note(
            "call on a tree",
            !self.universe.node(tree).children.is_empty(),
        );
        Some(Object {
            state,
            tree,
            ..object
        })
    }

    fn follow_object(&mut self, invariant: impl Fn(&Self, Object) -> bool) {
        let mut object = self.new_object();
        for _ in 0..8 {
            object = match self.rng.u8(..5) {
                0 | 1 => self.cast_object(object),
                2 => self.merge_object(object),
                _ => (0..8)
                    .find_map(|_| self.call_object(object))
                    .unwrap_or(object),
            };
            assert!(
                invariant(self, object),
                "{}",
                self.universe.describe_tree(object.tree)
            );
        }
    }
}

const OPERATIONS: &[&str] = &[
    "upcast",
    "downcast to a subtree",
    "downcast of a leaf",
    "merge of siblings",
    "call on a tree",
];

#[test]
fn theorems_40_44_46_and_51_every_operation_keeps_a_tree_well_formed() {
    check(10, OPERATIONS, |world| {
        world.follow_object(|world, object| world.is_well_formed(object.tree))
    });
}

#[test]
fn theorem_54_every_operation_keeps_a_tree_sound() {
    check(10, OPERATIONS, |world| world.follow_object(World::is_sound));
}

#[test]
fn a_union_of_states_is_refused_by_exactly_those_that_refuse() {
    check(10, &["partly refused"], |world| {
        let protocol = world.protocol();
        let call: Signature = pick(&mut world.rng, &concrete_calls());
        let (universe, method) = (&world.universe, world.key(&call));
        let mut refusing = world.states(protocol);
        assert_eq!(universe.states(universe.any_state(protocol)), refusing);
        refusing.retain(|&state| {
            universe.protocol(protocol).names(method)
                && Effect::of(universe.automaton(protocol), state, &call).is_none()
        });
        let step = universe.step(universe.any_state(protocol), method, &call.constants);
        assert_eq!(
            (&step.refusing, step.legal),
            (&refusing, refusing.is_empty())
        );
        world.note("partly refused", !step.legal && !step.outcomes.is_empty());
    });
}

#[test]
fn a_union_takes_the_same_step_in_parts_as_in_one_piece() {
    check(20, &["several parts", "decides", "refused"], |world| {
        let protocol = world.protocol();
        let mut states = world.states(protocol);
        states.retain(|_| world.rng.u8(..4) > 0);
        let tree = world.universe.of_states(protocol, &states);
        let signature = pick(&mut world.rng, &concrete_calls());
        let (size, is_known) = (world.rng.usize(1..3), world.rng.bool());
        let call = Call {
            universe: &world.universe,
            method: world.key(&signature),
            constants: if is_known { &signature.constants } else { &[] },
        };
        let Some(in_parts) = call.step_in_parts(tree, size) else {
            return;
        };
        assert_eq!(in_parts, call.step(tree));
        world.note("several parts", true);
        world.note("decides", in_parts.outcomes.len() > 1);
        world.note("refused", !in_parts.legal);
    });
}
