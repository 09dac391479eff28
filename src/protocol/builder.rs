//! Assembles an automaton state by state.

use rustc_hash::FxHashMap;

use super::automaton::State;
use super::lexer::{continues_name, is_name};
use super::{Automaton, Label, Position, StateId, Transition};

/// The first state added is the initial one. [`StateId::END`] is there from the start.
pub(crate) struct Builder {
    automaton: Automaton,
    /// The last number given to a name that was taken.
    repeats: FxHashMap<String, u32>,
}

impl Builder {
    pub(crate) fn new(name: &str) -> Self {
        let mut automaton = Automaton {
            values: FxHashMap::default(),
            name: as_name(name),
            states: Vec::new(),
            by_name: FxHashMap::default(),
        };
        automaton.declare_values("boolean", vec![Label::True, Label::False]);
        let mut builder = Self {
            automaton,
            repeats: FxHashMap::default(),
        };
        builder.add_state("end");
        builder
    }

    /// Adds a new state. A name that is taken, or is no identifier, is changed to fit.
    pub(crate) fn add_state(&mut self, name: &str) -> StateId {
        self.push(as_name(name), Position::default(), false)
    }

    pub(crate) fn add_transition(&mut self, from: StateId, transition: Transition) {
        self.state_mut(from).transitions.push(transition);
    }

    pub(crate) fn set_droppable(&mut self, state: StateId) {
        self.state_mut(state).droppable = true;
    }

    /// Adds a comment to print above the state.
    pub(crate) fn add_comment(&mut self, state: StateId, comment: impl Into<String>) {
        self.state_mut(state).comments.push(comment.into());
    }

    pub(crate) fn finish(mut self) -> Automaton {
        let mut pending = vec![self.automaton.initial()];
        while let Some(next) = pending.pop() {
            let state = self.state_mut(next);
            if !std::mem::replace(&mut state.reachable, true) {
                pending.extend(state.transitions.iter().flat_map(Transition::successors));
            }
        }
        self.automaton
    }

    pub(super) fn so_far(&self) -> &Automaton {
        &self.automaton
    }

    pub(super) fn push(&mut self, name: String, at: Position, anonymous: bool) -> StateId {
        let name = self.unused(name);
        let id = StateId(self.automaton.states.len() as u32);
        self.automaton.by_name.insert(name.clone(), id);
        self.automaton.states.push(State {
            name,
            at,
            anonymous,
            ..State::default()
        });
        id
    }

    fn unused(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.automaton.by_name.contains_key(&name) {
            let number = self.repeats.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format!("{wanted}{number}");
        }
        name
    }

    fn state_mut(&mut self, state: StateId) -> &mut State {
        &mut self.automaton.states[state.index()]
    }
}

fn as_name(text: &str) -> String {
    let name = text.replace(|c| !continues_name(c), "_");
    if is_name(&name) {
        name
    } else {
        format!("_{name}")
    }
}
