//! From field states to the smallest deterministic automaton that can always finish.
//!
//! A client knows only its calls and their results, so each state stands for a set of field states.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Failure, slice};
use crate::analysis::behaviour::{Behaviour, Refusal, Response};
use crate::protocol::Label;

/// How many more sets of field states than field states there may be.
const SETS_PER_STATE: usize = 16;

/// The first state is the initial one.
pub(super) struct Machine {
    pub states: Vec<State>,
    /// For each offer, whether the protocol has to name it.
    pub is_named: Vec<bool>,
    /// The offers that throw in every state, and so have nothing to do with states.
    pub unsupported: BTreeSet<usize>,
}

#[derive(Clone)]
pub(super) struct State {
    /// The field states that it stands for.
    pub members: BTreeSet<usize>,
    pub is_finished: bool,
    /// One for each offer.
    pub steps: Vec<Step>,
}

pub(super) type Step = Result<Targets, Obstacle>;
pub(super) type Targets = BTreeMap<Option<Label>, usize>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    Refusal(Refusal),
    /// After the call, no calls are sure to finish what these fields hold.
    DeadEnd(BTreeSet<String>),
}

impl Machine {
    pub fn of(behaviour: &Behaviour, max_states: usize) -> Result<Self, Failure> {
        if behaviour.initial.is_empty() {
            return Err(Failure::NeverConstructed);
        }
        let mut states = determinise(behaviour, max_states)?;
        let always_throws = |&offer: &usize| {
            let mut responses = behaviour.responses.iter().map(|it| &it[offer]);
            responses.all(|it| matches!(it, Response::Refuses(Refusal::Throws(_))))
        };
        let offers = 0..behaviour.offers.len();
        let unsupported: BTreeSet<usize> = offers.clone().filter(always_throws).collect();
        prune(&mut states, behaviour)?;
        let states = renumber(&minimise(&renumber(&states)));
        let mut machine = Self {
            states,
            is_named: Vec::new(),
            unsupported,
        };
        machine.is_named = offers.map(|offer| machine.needs(offer)).collect();
        Ok(machine)
    }

    pub fn is_trivial(&self) -> bool {
        !self.is_named.contains(&true)
    }

    /// Whether the booleans or constants that the call can return depend on the state.
    pub fn tells_states_apart(&self, offer: usize) -> bool {
        let is_value = |label: &&Label| !matches!(label, Label::Null | Label::NonNull);
        let allowed = (self.states.iter()).filter_map(|state| state.steps[offer].as_ref().ok());
        let results = allowed.map(|it| Vec::from_iter(it.keys().flatten().filter(is_value)));
        BTreeSet::from_iter(results).len() > 1
    }

    fn needs(&self, offer: usize) -> bool {
        let stays = |(number, state): (usize, &State)| {
            let targets = state.steps[offer].as_ref();
            targets.is_ok_and(|targets| targets.values().all(|&next| next == number))
        };
        !self.unsupported.contains(&offer)
            && (!self.states.iter().enumerate().all(stays) || self.tells_states_apart(offer))
    }
}

/// Numbers values in the order in which they are first seen.
struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn new() -> Self {
        Self {
            values: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

fn determinise(behaviour: &Behaviour, max_states: usize) -> Result<Vec<State>, Failure> {
    let (mut sets, mut states) = (Numbering::new(), Vec::new());
    sets.number(behaviour.initial.clone());
    while let Some(members) = sets.values.get(states.len()).cloned() {
        if states.len() > max_states.saturating_mul(SETS_PER_STATE) {
            return Err(slice::too_many_states(behaviour, max_states));
        }
        let step = |offer| {
            let successors = successors(behaviour, &members, offer).map_err(Obstacle::Refusal)?;
            let numbered = (successors.into_iter()).map(|(label, set)| (label, sets.number(set)));
            Ok(numbered.collect())
        };
        states.push(State {
            steps: (0..behaviour.offers.len()).map(step).collect(),
            is_finished: unfinished(behaviour, &members).is_empty(),
            members,
        });
    }
    Ok(states)
}

/// A call has to be safe in every field state, and able to return in one.
fn successors(
    behaviour: &Behaviour,
    members: &BTreeSet<usize>,
    offer: usize,
) -> Result<BTreeMap<Option<Label>, BTreeSet<usize>>, Refusal> {
    let mut successors: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    let mut thrown = BTreeSet::new();
    for &member in members {
        match &behaviour.responses[member][offer] {
            Response::Returns(results) => results.iter().for_each(|(label, next)| {
                successors.entry(label.clone()).or_default().insert(*next);
            }),
            Response::Refuses(Refusal::Throws(class)) => drop(thrown.insert(*class)),
            Response::Refuses(fault) => return Err(fault.clone()),
        }
    }
    match thrown.first() {
        Some(&class) if successors.is_empty() => {
            Err(Refusal::Throws(class.filter(|_| thrown.len() == 1)))
        }
        _ => Ok(successors),
    }
}

fn unfinished(behaviour: &Behaviour, members: &BTreeSet<usize>) -> BTreeSet<String> {
    let states = members.iter().map(|&member| &behaviour.states[member]);
    states.flat_map(|it| &it.unfinished).cloned().collect()
}

/// Removes each call that may lead to a state from which no finished one can be reached.
fn prune(states: &mut [State], behaviour: &Behaviour) -> Result<(), Failure> {
    let left_open: Vec<_> = (states.iter().map(|it| unfinished(behaviour, &it.members))).collect();
    loop {
        let can_finish = can_finish(states);
        if !can_finish[0] {
            let fields = left_open[0].iter().cloned();
            return Err(Failure::NeverFinishes(fields.collect()));
        }
        let mut has_changed = false;
        for step in states.iter_mut().flat_map(|state| &mut state.steps) {
            let mut targets = step.iter().flat_map(Targets::values);
            if let Some(&dead) = targets.find(|&&next| !can_finish[next]) {
                *step = Err(Obstacle::DeadEnd(left_open[dead].clone()));
                has_changed = true;
            }
        }
        if !has_changed {
            return Ok(());
        }
    }
}

fn can_finish(states: &[State]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); states.len()];
    for (number, state) in states.iter().enumerate() {
        let targets = state.steps.iter().flatten().flat_map(Targets::values);
        targets.for_each(|&next| sources[next].push(number));
    }
    let mut reached = vec![false; states.len()];
    let mut pending = Vec::from_iter((0..states.len()).filter(|&it| states[it].is_finished));
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(&sources[state]);
        }
    }
    reached
}

/// The reachable states, breadth first.
fn renumber(states: &[State]) -> Vec<State> {
    let (mut order, mut reachable) = (Numbering::new(), Vec::new());
    order.number(0);
    while let Some(&old) = order.values.get(reachable.len()) {
        let mut state = states[old].clone();
        let targets = state
            .steps
            .iter_mut()
            .flatten()
            .flat_map(|it| it.values_mut());
        targets.for_each(|next| *next = order.number(*next));
        reachable.push(state);
    }
    reachable
}

/// Moore's refinement. A result counts only where it decides the next state, so that a getter of a
/// flag which guards nothing keeps no states apart.
fn minimise(states: &[State]) -> Vec<State> {
    let (mut blocks, mut count) = (vec![0; states.len()], 1);
    loop {
        let effect = |step: &Step| {
            let targets = step.iter().flatten();
            let mut effect =
                Vec::from_iter(targets.map(|(label, &it)| (label.clone(), blocks[it])));
            if let Some(&(_, first)) = effect.first()
                && effect.iter().all(|&(_, block)| block == first)
            {
                effect = vec![(None, first)];
            }
            effect
        };
        let mut signatures = Numbering::new();
        let refined = states.iter().map(|state| {
            let effects = Vec::from_iter(state.steps.iter().map(effect));
            signatures.number((state.is_finished, effects))
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, signatures.values.len()) == count {
            return merge(states, &blocks);
        }
    }
}

/// Blocks are numbered in the order of their first states.
fn merge(states: &[State], blocks: &[usize]) -> Vec<State> {
    let mut merged: Vec<State> = Vec::new();
    for (state, &block) in states.iter().zip(blocks) {
        let mut state = state.clone();
        let targets = state
            .steps
            .iter_mut()
            .flatten()
            .flat_map(|it| it.values_mut());
        targets.for_each(|next| *next = blocks[*next]);
        let Some(twin) = merged.get_mut(block) else {
            merged.push(state);
            continue;
        };
        twin.members.extend(state.members);
        for (known, step) in twin.steps.iter_mut().zip(state.steps) {
            if let (Ok(known), Ok(targets)) = (known, step) {
                known.extend(targets);
            }
        }
    }
    merged
}
