//! Seeded property tests on random hierarchies. Numbers are those of the theorems in the paper.

mod examples;
mod states;
mod trees;
mod types;

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::types::Type;
use super::{MethodKey, ProtocolId, Universe};
use crate::protocol::samples::{methods, pick, random_protocol, random_subprotocol, values};
use crate::protocol::{Automaton, Label, Signature, StateId, Transition};

const SEEDS: u64 = 200;

/// A random hierarchy, three levels deep or more.
struct World {
    universe: Universe,
    protocols: Vec<ProtocolId>,
    rng: Rng,
    seen: BTreeMap<&'static str, u32>,
}

/// Runs `property` `rounds` times in each world. Fails unless each case in `needs` was noted
/// often, so that a property cannot hold merely because the generators are too tame.
fn check(rounds: u32, needs: &[&'static str], property: impl Fn(&mut World)) {
    let mut seen = BTreeMap::new();
    for seed in 0..SEEDS {
        println!("seed {seed}");
        let mut world = World::new(seed, seen);
        (0..rounds).for_each(|_| property(&mut world));
        seen = world.seen;
    }
    for case in needs {
        assert!(seen.get(case) >= Some(&30), "too few of {case}: {seen:?}");
    }
}

impl World {
    fn new(seed: u64, seen: BTreeMap<&'static str, u32>) -> Self {
        let (universe, mut rng) = (Universe::new(), Rng::with_seed(seed));
        let mut protocols = vec![universe.add(Arc::new(random_protocol(&mut rng, "P0")), None)];
        for index in 1..5 {
            let parent = if index < 3 {
                protocols[index - 1]
            } else {
                pick(&mut rng, &protocols)
            };
            let automaton =
                random_subprotocol(&mut rng, universe.automaton(parent), &format!("P{index}"));
            protocols.push(universe.add(Arc::new(automaton), Some(parent)));
        }
        Self {
            universe,
            protocols,
            rng,
            seen,
        }
    }

    fn note(&mut self, case: &'static str, happened: bool) {
        *self.seen.entry(case).or_default() += u32::from(happened);
    }

    fn protocol(&mut self) -> ProtocolId {
        pick(&mut self.rng, &self.protocols)
    }

    fn ancestor_or_self(&mut self, protocol: ProtocolId) -> ProtocolId {
        pick(
            &mut self.rng,
            &self.universe.lineage(protocol).collect::<Vec<_>>(),
        )
    }

    fn states(&self, protocol: ProtocolId) -> Vec<StateId> {
        self.universe.automaton(protocol).states().collect()
    }

    fn state(&mut self, protocol: ProtocolId) -> StateId {
        let states = self.states(protocol);
        pick(&mut self.rng, &states)
    }

    fn is_subtype(&self, (from, sub): (ProtocolId, &Type), (to, sup): (ProtocolId, &Type)) -> bool {
        let is_subtype = self.universe.subtyping(from, to);
        sub.members().all(|member| sup.covers(member, &is_subtype))
    }

    fn key(&self, call: &Signature) -> MethodKey {
        self.universe.method_key(&call.name, &call.parameters)
    }
}

/// Every method with every value of its argument.
fn concrete_calls() -> Vec<Signature> {
    let with_arguments = |method: Signature| match method.parameters.first() {
        None => vec![method],
        Some(parameter) => (values(parameter).into_iter())
            .map(|value| Signature {
                constants: vec![Some(value)],
                ..method.clone()
            })
            .collect(),
    };
    methods().into_iter().flat_map(with_arguments).collect()
}

fn results(call: &Signature) -> Vec<Option<Label>> {
    let labels: Vec<_> = values(&call.result).into_iter().map(Some).collect();
    if labels.is_empty() {
        vec![None]
    } else {
        labels
    }
}

/// What a concrete call does at run time, worked out without the code under test.
struct Effect<'a> {
    from: StateId,
    transition: &'a Transition,
}

impl<'a> Effect<'a> {
    fn of(automaton: &'a Automaton, from: StateId, call: &Signature) -> Option<Self> {
        let find = |wanted: &Signature| {
            automaton
                .transitions(from)
                .iter()
                .find(|each| each.signature == *wanted)
        };
        let general = Signature::new(&call.result, &call.name, call.parameters.clone());
        Some(Self {
            from,
            transition: find(call).or_else(|| find(&general))?,
        })
    }

    fn returning(&self, result: Option<&Label>) -> Option<StateId> {
        let mut branches = self.transition.target.branches();
        branches
            .find(|&(label, _)| label.is_none() || label == result)
            .map(|(_, state)| state)
    }

    fn throwing(&self) -> Vec<StateId> {
        let old_and_new = self.transition.successors().chain([self.from]).collect();
        self.transition
            .throws
            .map_or(old_and_new, |state| vec![state])
    }
}
