//! What a call does to a type and to a tree.

use std::collections::BTreeSet;

use super::calls::{Overloads, after_throw};
use super::parts::STATES_PER_PART;
use super::rules::Ending;
use super::tree::states_of;
use super::types::Type;
use super::{MethodKey, ProtocolId, TreeId, Universe};
use crate::protocol::{Label, StateId};

/// The verdict on a call, and the trees it leads to from the members of the root that allow it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Step {
    /// The root's states that do not allow the call.
    pub refusing: Vec<StateId>,
    /// No state refuses, and the type is not top.
    pub legal: bool,
    /// One per label that some state lists, and one without a label for any other result, from
    /// the states that do not decide. Those go to every label too. Bottom is left out.
    pub outcomes: Vec<(Option<Label>, TreeId)>,
    /// The tree if the call throws.
    pub thrown: Option<TreeId>,
}

impl Universe {
    /// `constants` has the label that each argument is known to be. An unknown or missing one has
    /// to fit every value.
    pub(crate) fn step(
        &self,
        tree: TreeId,
        method: MethodKey,
        constants: &[Option<Label>],
    ) -> &Step {
        let arguments = constants
            .iter()
            .any(Option::is_some)
            .then(|| self.arguments.intern(constants));
        let call = Call {
            universe: self,
            method,
            constants,
        };
        self.steps.get((tree, method, arguments), || {
            (call.step_in_parts(tree, STATES_PER_PART)).unwrap_or_else(|| call.step(tree))
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub universe: &'a Universe,
    pub method: MethodKey,
    pub constants: &'a [Option<Label>],
}

/// A tree with the transitions that a call takes in it, looked up once for all its endings.
struct Reading<'a> {
    tree: TreeId,
    /// For the members that are one state.
    taken: Vec<(StateId, Option<Overloads<'a>>)>,
    children: Vec<Reading<'a>>,
}

impl<'a> Call<'a> {
    pub(super) fn step(self, tree: TreeId) -> Step {
        let node = self.universe.node(tree);
        let is_judged = self.universe.protocol(node.protocol).names(self.method);
        let reading = self.read(tree);
        let states = (reading.taken.iter())
            .filter(|(_, taken)| is_judged && taken.is_none())
            .map(|(state, _)| std::slice::from_ref(state));
        let others = (node.typestate.intersections())
            .filter(|member| is_judged && !self.is_allowed(node.protocol, member));
        let refusing: Vec<_> = states.chain(others).collect();
        let after = |ending| {
            Some(self.evolve_tree(&reading, ending, false))
                .filter(|&next| !self.universe.is_bottom(next))
        };
        let mut labels = BTreeSet::new();
        self.collect_labels(&reading, &mut labels);
        let results = labels.into_iter().map(Some).chain([None]);
        Step {
            legal: refusing.is_empty(),
            refusing: states_of(refusing),
            outcomes: results
                .filter_map(|result| Some((result.cloned(), after(Ending::Returns(result))?)))
                .collect(),
            thrown: after(Ending::Throws),
        }
    }

    fn read(self, tree: TreeId) -> Reading<'a> {
        let node = self.universe.node(tree);
        let protocol = self.universe.protocol(node.protocol);
        let taken = |&state| (state, protocol.taken(state, self.method, self.constants));
        Reading {
            tree,
            taken: node.typestate.single_states().iter().map(taken).collect(),
            children: node.children.iter().map(|&it| self.read(it)).collect(),
        }
    }

    fn collect_labels(self, reading: &Reading<'a>, labels: &mut BTreeSet<&'a Label>) {
        let node = self.universe.node(reading.tree);
        let mut add = |taken: &Overloads<'a>| {
            (taken.iter()).for_each(|transition| labels.extend(transition.target.labels()))
        };
        (reading.taken.iter().flat_map(|(_, taken)| taken)).for_each(&mut add);
        (node.typestate.intersections().flatten())
            .filter_map(|&state| self.taken(node.protocol, state))
            .for_each(|taken| add(&taken));
        for child in &reading.children {
            self.collect_labels(child, labels);
        }
    }

    /// Members that refuse the call are left out where the root judges it, since the fault is
    /// reported there. Where it does not (`unjudged`), they stay as they are.
    fn evolve_tree(self, reading: &Reading, ending: Ending, unjudged: bool) -> TreeId {
        let universe = self.universe;
        let node = universe.node(reading.tree);
        let is_named = universe.protocol(node.protocol).names(self.method);
        let evolve_child = |child| self.evolve_tree(child, ending, unjudged || !is_named);
        let children: Vec<_> = reading.children.iter().map(evolve_child).collect();
        let typestate = if is_named {
            let mut states = Vec::with_capacity(reading.taken.len());
            for (state, taken) in &reading.taken {
                match taken {
                    Some(taken) => add_successors(*state, taken, ending, &mut states),
                    None => states.extend(unjudged.then_some(*state)),
                }
            }
            let (allowing, refusing): (Vec<_>, Vec<_>) = (node.typestate.intersections())
                .partition(|member| self.is_allowed(node.protocol, member));
            Type::union([
                Type::of_states(states),
                self.evolve(&Type::of_members(allowing), node.protocol, ending),
                Type::of_members(refusing.into_iter().filter(|_| unjudged)),
            ])
        } else {
            // A method that only a subprotocol names can move the object to where this node has
            // to follow.
            let moved = children
                .iter()
                .filter(|child| !node.children.contains(child));
            let moved = moved.map(|&child| universe.node(child));
            let upcasts =
                moved.map(|child| universe.upcast(&child.typestate, child.protocol, node.protocol));
            Type::union(upcasts.chain([node.typestate.clone()]))
        };
        universe.tree(node.protocol, typestate, children)
    }

    /// A state that refuses the call gives top, and one that rules out the result gives bottom.
    pub(super) fn evolve(self, typestate: &Type, protocol: ProtocolId, ending: Ending) -> Type {
        let evolve_state = |state| {
            self.taken(protocol, state).map_or_else(Type::top, |taken| {
                let mut states = Vec::new();
                add_successors(state, &taken, ending, &mut states);
                Type::of_states(states)
            })
        };
        typestate.substitute(evolve_state, self.universe.subtyping(protocol, protocol))
    }

    /// An intersection allows what any of its states allows, so top allows nothing.
    fn is_allowed(self, protocol: ProtocolId, member: &[StateId]) -> bool {
        member
            .iter()
            .any(|&state| self.taken(protocol, state).is_some())
    }

    fn taken(self, protocol: ProtocolId, state: StateId) -> Option<Overloads<'a>> {
        self.universe
            .protocol(protocol)
            .taken(state, self.method, self.constants)
    }
}

fn add_successors(state: StateId, taken: &Overloads, ending: Ending, states: &mut Vec<StateId>) {
    for transition in taken {
        match ending {
            Ending::Returns(result) => states.extend(transition.target.after(result)),
            Ending::Throws => states.extend(after_throw(state, transition)),
        }
    }
}
