//! The notes below a finding: what is allowed instead, and how to mend it.

use super::Narrator;
use super::{Cause, Fault, Problem};
use crate::protocol::{Automaton, StateId, Transition};
use std::collections::VecDeque;

/// A list of calls is cut after this many.
const MAX_LISTED: usize = 8;

impl Narrator<'_, '_> {
    pub(super) fn notes(&self, fault: &Fault) -> Vec<String> {
        let universe = self.engine.universe;
        match &fault.problem {
            Problem::Unfinished { thrown: true, .. } if self.may_keep(fault) => vec!["if it has to outlive the method, finish it in a `catch` block and rethrow".to_owned()],
            Problem::Unfinished { tree, thrown: false, .. } if self.is_resource(*tree) => vec!["close it, best with try-with-resources".to_owned()],
            Problem::IllegalCall { tree, refusing, .. } => refusing.iter().take(3).map(|&state| allowed(universe.automaton(universe.root(*tree)), state)).collect(),
            Problem::Unfinished { thrown: true, .. } | Problem::LockKept { .. } => vec!["a `finally` block, or try-with-resources, runs on every path".to_owned()],
            Problem::Unfinished { tree, .. } | Problem::FieldUnfinished { tree, .. } => Vec::from_iter(way_to_finish(universe.automaton(universe.root(*tree)), &universe.states(*tree))),
            Problem::Escape { cause, .. } => vec![remedy(*cause).to_owned()],
            Problem::UnknownState { exposed: false, .. } => vec!["it comes from a static field, an array, a collection or code that is not followed: put @Ensures on the method that gives it or @Requires on the parameter, or test its state first".to_owned()],
            Problem::UnknownState { exposed: true, .. } => vec!["put @Ensures on the getter to move the object out, or let its owner make the call".to_owned()],
            Problem::Reentered { .. } => vec!["make the call from the object's own class, or after its method has returned".to_owned()],
            Problem::OutOfBudget => vec!["split the method, or give its helpers contracts".to_owned()],
            _ => Vec::new(),
        }
    }

    /// Whether the method is a constructor or a factory, which `finally` would not suit.
    fn may_keep(&self, fault: &Fault) -> bool {
        let result = self
            .engine
            .code(fault.site.method)
            .and_then(|code| code.body.result.class());
        self.engine.profile(fault.site.method).is_constructor
            || result.is_some_and(|class| !self.engine.protocols_of(class).is_empty())
    }
}

fn allowed(automaton: &Automaton, state: StateId) -> String {
    let mut calls: Vec<String> = automaton
        .transitions(state)
        .iter()
        .map(|transition| transition.signature.call())
        .collect();
    let more = if calls.len() > MAX_LISTED {
        format!(" and {} more", calls.len() - MAX_LISTED)
    } else {
        String::new()
    };
    calls.truncate(MAX_LISTED);
    let name = automaton.state_name(state);
    if calls.is_empty() {
        format!("{name} allows no further call")
    } else {
        format!("{name} allows: {}{more}", calls.join(", "))
    }
}

/// The fewest calls that lead from an unfinished state to a finished one.
fn way_to_finish(automaton: &Automaton, states: &[StateId]) -> Option<String> {
    let start = states
        .iter()
        .copied()
        .find(|&state| !automaton.is_droppable(state))?;
    let finishes = |transition: &&Transition| {
        transition
            .target
            .branches()
            .all(|(_, next)| automaton.is_droppable(next))
    };
    let direct: Vec<String> = automaton
        .transitions(start)
        .iter()
        .filter(finishes)
        .map(|transition| transition.signature.call())
        .take(MAX_LISTED)
        .collect();
    if !direct.is_empty() {
        return Some(format!(
            "to finish it from {}, call {}",
            automaton.state_name(start),
            direct.join(" or ")
        ));
    }
    let mut seen = vec![false; automaton.state_count()];
    let mut queue = VecDeque::from([(start, Vec::<String>::new())]);
    while let Some((state, calls)) = queue.pop_front() {
        if automaton.is_droppable(state) {
            return Some(format!(
                "to finish it from {}, call {}",
                automaton.state_name(start),
                calls.join(", then ")
            ));
        }
        // A call that is sure to lead on is better advice than one that may.
        let (sure, deciding): (Vec<_>, Vec<_>) = automaton
            .transitions(state)
            .iter()
            .partition(|transition| transition.target.labels().next().is_none());
        for transition in sure
            .into_iter()
            .chain(deciding)
            .filter(|_| calls.len() < MAX_LISTED)
        {
            for (_, next) in transition
                .target
                .branches()
                .filter(|(_, next)| !std::mem::replace(&mut seen[next.index()], true))
            {
                queue.push_back((next, [&calls[..], &[transition.signature.call()]].concat()));
            }
        }
    }
    None
}

fn remedy(cause: Cause) -> &'static str {
    match cause {
        Cause::Static(_) | Cause::Array | Cause::SharedHolder | Cause::Thrown => {
            "finish it first, or keep it in a local variable or in a field of an object that is followed"
        }
        Cause::Unreadable(_) => {
            "finish it first, add the callee to --classpath, or give its parameter @Requires, in an .astub file if need be"
        }
        Cause::NotEntered(_) | Cause::TooManyPaths => {
            "pass it to a method whose parameter has @Requires, which is checked on its own"
        }
        Cause::BehindContract | Cause::TooDeep => {
            "let its holder own it: give the holder a protocol, and the parameter that stores it @Requires"
        }
        Cause::Returned => "put @Ensures on the method, and on the one that it overrides",
    }
}
