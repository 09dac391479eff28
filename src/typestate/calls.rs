//! Which transitions a call selects, given what is known of its arguments.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{MethodKey, ProtocolId};
use crate::protocol::{Automaton, Label, MAX_ARGUMENT_CASES, Signature, StateId, Transition};

/// The transitions of one state for one method. They differ in their constant arguments.
pub(super) type Overloads<'a> = SmallVec<[&'a Transition; 2]>;

/// A value for each argument, where `None` is any value that no transition singles out.
pub(super) type Case<'a> = SmallVec<[Option<&'a Label>; 4]>;

/// An automaton with its transitions indexed by method.
pub(super) struct Protocol {
    pub automaton: Arc<Automaton>,
    pub parent: Option<ProtocolId>,
    /// For each state, the methods it offers, as they are written.
    offered: Vec<Vec<MethodKey>>,
    positions: FxHashMap<(StateId, MethodKey), SmallVec<[usize; 2]>>,
    named: FxHashSet<MethodKey>,
}

impl Protocol {
    pub(super) fn new(
        automaton: Arc<Automaton>,
        parent: Option<ProtocolId>,
        key_of: impl Fn(&Signature) -> MethodKey,
    ) -> Self {
        let mut offered = vec![Vec::new(); automaton.state_count()];
        let mut positions = FxHashMap::<_, SmallVec<_>>::default();
        for state in automaton.declared_states() {
            for (position, transition) in automaton.transitions(state).iter().enumerate() {
                let method = key_of(&transition.signature);
                let overloads = positions.entry((state, method)).or_default();
                if overloads.is_empty() {
                    offered[state.index()].push(method);
                }
                overloads.push(position);
            }
        }
        let named = offered.iter().flatten().copied().collect();
        Self {
            automaton,
            parent,
            offered,
            positions,
            named,
        }
    }

    pub(super) fn names(&self, method: MethodKey) -> bool {
        self.named.contains(&method)
    }

    pub(super) fn offered(&self, state: StateId) -> &[MethodKey] {
        &self.offered[state.index()]
    }

    pub(super) fn overloads(&self, state: StateId, method: MethodKey) -> Overloads<'_> {
        let transitions = self.automaton.transitions(state);
        let positions = self.positions.get(&(state, method)).into_iter().flatten();
        positions.map(|&position| &transitions[position]).collect()
    }

    /// The transitions that the call may take, or `None` if some value of its arguments is refused.
    pub(super) fn taken(
        &self,
        state: StateId,
        method: MethodKey,
        known: &[Option<Label>],
    ) -> Option<Overloads<'_>> {
        let overloads = self.overloads(state, method);
        if matches!(overloads[..], [only] if only.signature.parameters.is_empty()) {
            return Some(overloads);
        }
        let cases = self.cases(&overloads, known)?;
        cases.iter().map(|case| select(&overloads, case)).collect()
    }

    /// Splits the calls that agree with `known` into cases which no transition tells apart further.
    /// `None` if there are no transitions, or too many cases.
    pub(super) fn cases<'a>(
        &self,
        overloads: &[&'a Transition],
        known: &'a [Option<Label>],
    ) -> Option<SmallVec<[Case<'a>; 1]>> {
        let mut cases = SmallVec::from([Case::new()]);
        for (index, type_name) in overloads.first()?.signature.parameters.iter().enumerate() {
            let values = match known.get(index) {
                Some(Some(value)) if *value != Label::NonNull => Case::from_elem(Some(value), 1),
                _ => self.distinguished_values(overloads, index, type_name),
            };
            if cases.len() * values.len() > MAX_ARGUMENT_CASES {
                return None;
            }
            let extend = |case: Case<'a>| {
                (values.iter()).map(move |&value| case.iter().copied().chain([value]).collect())
            };
            cases = cases.into_iter().flat_map(extend).collect();
        }
        Some(cases)
    }

    fn distinguished_values<'a>(
        &self,
        overloads: &[&'a Transition],
        index: usize,
        type_name: &str,
    ) -> Case<'a> {
        let constants = overloads
            .iter()
            .map(|each| each.signature.constants[index].as_ref());
        let mut values: Case = constants.filter(Option::is_some).collect();
        values.sort_unstable();
        values.dedup();
        let is_listed = |value| values.binary_search(&Some(value)).is_ok();
        let complete = !values.is_empty()
            && self
                .automaton
                .values_of(type_name)
                .is_some_and(|all| all.iter().all(is_listed));
        if !complete {
            values.push(None);
        }
        values
    }
}

/// Of the transitions that fit, the one with the most constants, and among those the first.
pub(super) fn select<'a>(overloads: &[&'a Transition], case: &Case) -> Option<&'a Transition> {
    let fits = |transition: &&Transition| {
        (transition.signature.constants.iter().zip(case))
            .all(|(constant, value)| constant.is_none() || constant.as_ref() == *value)
    };
    (overloads.iter().copied().filter(fits))
        .min_by_key(|transition| Reverse(transition.signature.constants.iter().flatten().count()))
}

/// The states an object may be in when the call throws: the `throws` state, else old and new.
pub(super) fn after_throw(from: StateId, transition: &Transition) -> SmallVec<[StateId; 4]> {
    match transition.throws {
        Some(state) => SmallVec::from_elem(state, 1),
        None => [from].into_iter().chain(transition.successors()).collect(),
    }
}
