//! Random protocols, and random subtypes of them.

use fastrand::Rng;

use super::syntax::{Method, MethodId, Type};

pub(super) const END: usize = 0;
pub(super) const INITIAL: usize = 1;

#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub method: MethodId,
    /// The constant argument, for a method that takes one.
    pub argument: Option<bool>,
    /// The next state for each label of the result.
    pub next: Vec<usize>,
    pub on_throw: Option<usize>,
}

impl Transition {
    pub(super) fn plain(method: MethodId, next: Vec<usize>) -> Self {
        Self {
            method,
            argument: None,
            next,
            on_throw: None,
        }
    }

    pub(super) fn decides(&self) -> bool {
        self.next.iter().any(|&next| next != self.next[0])
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub is_droppable: bool,
    pub transitions: Vec<Transition>,
}

impl State {
    pub(super) fn transition(
        &self,
        method: MethodId,
        argument: Option<bool>,
    ) -> Option<&Transition> {
        self.transitions
            .iter()
            .find(|t| t.method == method && t.argument == argument)
    }

    /// The first transition for a call stays.
    fn offer(&mut self, transition: Transition) {
        if self
            .transition(transition.method, transition.argument)
            .is_none()
        {
            self.transitions.push(transition);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Protocol {
    pub states: Vec<State>,
}

/// The methods that a protocol may use.
pub(super) struct Alphabet<'a> {
    pub methods: &'a [Method],
    pub choices: Vec<MethodId>,
}

impl Alphabet<'_> {
    fn transition(&self, rng: &mut Rng, method: MethodId, states: usize) -> Transition {
        let Method {
            result,
            parameters,
            may_fail,
            ..
        } = &self.methods[method];
        let mut next: Vec<_> = (0..result.labels())
            .map(|_| rng.usize(INITIAL..states))
            .collect();
        if rng.u8(..8) == 0 {
            next = vec![next[0]; next.len()];
        }
        Transition {
            method,
            argument: (parameters.len() > 1).then(|| rng.bool()),
            next,
            on_throw: (*may_fail && rng.bool()).then(|| rng.usize(..states)),
        }
    }

    fn any(&self, rng: &mut Rng, states: usize) -> Transition {
        let method = self.choices[rng.usize(..self.choices.len())];
        self.transition(rng, method, states)
    }

    /// Leads on from `state` whatever the result is, at worst after asking again.
    fn progress(&self, rng: &mut Rng, state: usize, states: usize) -> Transition {
        let mut transition = self.any(rng, states);
        while self.methods[transition.method].may_fail {
            transition = self.any(rng, states);
        }
        let may_repeat = self.methods[transition.method].result != Type::Signal;
        for next in &mut transition.next {
            *next = if may_repeat && rng.bool() {
                state
            } else {
                rng.usize(state + 1..=states) % states
            };
        }
        let label = rng.usize(..transition.next.len());
        transition.next[label] = (state + 1) % states;
        transition
    }
}

impl Protocol {
    /// Has `end` and states without transitions.
    pub(super) fn with_states(count: usize) -> Self {
        let mut states = vec![State::default(); count + 1];
        states[END].is_droppable = true;
        Self { states }
    }

    /// Every state can be reached and finished. Most states allow `close`, if it is given.
    pub(super) fn random(rng: &mut Rng, alphabet: &Alphabet, close: Option<MethodId>) -> Self {
        let mut protocol = Self::with_states(rng.usize(2..=5));
        let states = protocol.states.len();
        for (index, state) in protocol.states.iter_mut().enumerate().skip(INITIAL) {
            state.is_droppable = rng.u8(..5) == 0;
            state.offer(alphabet.progress(rng, index, states));
            for _ in 0..rng.usize(1..=3) {
                state.offer(alphabet.any(rng, states));
            }
            if let Some(close) = close.filter(|_| rng.u8(..5) > 0) {
                state.offer(Transition::plain(close, vec![END]));
            }
        }
        protocol
    }

    /// A subtype, in which each of the old states can stand in for its namesake.
    pub(super) fn refined(&self, rng: &mut Rng, alphabet: &Alphabet) -> Self {
        let mut protocol = self.clone();
        for _ in 0..rng.usize(1..=2) {
            let (from, added) = (rng.usize(INITIAL..self.states.len()), protocol.states.len());
            let mut entry = alphabet.any(rng, added);
            entry.next[0] = added;
            if protocol.states[from]
                .transition(entry.method, entry.argument)
                .is_some()
            {
                continue;
            }
            // A copy of an old state survives an upcast; a new one does not.
            let mut state = if rng.bool() {
                self.states[from].clone()
            } else {
                State::default()
            };
            state.offer(alphabet.any(rng, added));
            protocol.states[from].offer(entry);
            protocol.states.push(state);
        }
        let state = &mut protocol.states[rng.usize(INITIAL..self.states.len())];
        state.is_droppable |= rng.u8(..4) == 0;
        protocol
    }

    pub(super) fn names(&self, method: MethodId) -> bool {
        self.states
            .iter()
            .flat_map(|state| &state.transitions)
            .any(|t| t.method == method)
    }
}
