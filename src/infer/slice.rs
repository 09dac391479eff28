//! Which fields multiply the states of a class that has too many, and which of them do so in vain.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;

use super::Failure;
use crate::analysis::behaviour::{Behaviour, Content, Refusal, Response};

/// The fields that have more than one content, with the number of these.
fn varying(behaviour: &Behaviour) -> BTreeMap<&str, usize> {
    let states = &behaviour.states;
    let paths: BTreeSet<&String> = states.iter().flat_map(|it| it.fields.keys()).collect();
    let count =
        |path: &String| BTreeSet::from_iter(states.iter().map(|it| it.fields.get(path))).len();
    let counted = paths.into_iter().map(|path| (path.as_str(), count(path)));
    counted.filter(|&(_, count)| count > 1).collect()
}

/// The fields that vary, those with most values first.
pub(super) fn multipliers(behaviour: &Behaviour) -> Vec<String> {
    let mut fields = Vec::from_iter(varying(behaviour));
    fields.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let show = |(path, count)| format!("`{path}` ({count} values)");
    fields.into_iter().map(show).collect()
}

pub(super) fn too_many_states(behaviour: &Behaviour, limit: usize) -> Failure {
    let fields = multipliers(behaviour);
    Failure::TooManyStates { limit, fields }
}

/// For each state, a number that it shares with the states that differ only in the hidden fields.
fn project(behaviour: &Behaviour, is_hidden: impl Fn(&str) -> bool) -> Vec<usize> {
    let mut numbers: FxHashMap<Vec<(&String, &Content)>, usize> = FxHashMap::default();
    let states = behaviour.states.iter();
    let number = states.map(|state| {
        let shown = state.fields.iter().filter(|(path, _)| !is_hidden(path));
        let next = numbers.len();
        *numbers.entry(shown.collect()).or_insert(next)
    });
    number.collect()
}

/// The pairs of tried states that differ in that field alone.
fn twins(behaviour: &Behaviour, field: &str) -> Vec<[usize; 2]> {
    let projected = project(behaviour, |path| path == field);
    let mut first = FxHashMap::default();
    (0..behaviour.responses.len())
        .map(|state| [*first.entry(projected[state]).or_insert(state), state])
        .filter(|&[one, two]| {
            behaviour.states[one].fields.get(field) != behaviour.states[two].fields.get(field)
        })
        .collect()
}

/// Whether each call that uses the field has returned in one of its twins.
fn is_tried(behaviour: &Behaviour, path: &str, twins: &[[usize; 2]]) -> bool {
    let is_within = |own: &String| {
        path.strip_prefix(own)
            .is_some_and(|it| it.is_empty() || it.starts_with('.'))
    };
    let returns = |offer: usize| {
        twins
            .iter()
            .any(|&[state, _]| matches!(behaviour.responses[state][offer], Response::Returns(_)))
    };
    let mut offers = behaviour.offers.iter().enumerate();
    offers.all(|(number, offer)| !offer.uses.iter().any(is_within) || returns(number))
}

/// The largest set of fields that were seen to vary alone, and never to matter for the others.
/// A field may matter to a call that no twins have been allowed yet, which only a last resort risks.
pub(super) fn idle_fields(behaviour: &Behaviour, is_last_resort: bool) -> BTreeSet<String> {
    let mut candidates: BTreeMap<&str, Vec<[usize; 2]>> = (varying(behaviour).into_keys())
        .map(|field| (field, twins(behaviour, field)))
        .filter(|(field, twins)| {
            !twins.is_empty() && (is_last_resort || is_tried(behaviour, field, twins))
        })
        .collect();
    loop {
        let projected = project(behaviour, |path| candidates.contains_key(path));
        let effect = |response: &Response| -> Result<BTreeSet<usize>, Discriminant<Refusal>> {
            match response {
                Response::Returns(results) => {
                    Ok(results.iter().map(|it| projected[it.1]).collect())
                }
                Response::Refuses(refusal) => Err(discriminant(refusal)),
            }
        };
        let are_alike = |&[one, two]: &[usize; 2]| {
            let effects = |state: usize| behaviour.responses[state].iter().map(effect);
            behaviour.states[one].unfinished == behaviour.states[two].unfinished
                && effects(one).eq(effects(two))
        };
        let count = candidates.len();
        candidates.retain(|_, twins| twins.iter().all(are_alike));
        if candidates.len() == count {
            return candidates.into_keys().map(str::to_owned).collect();
        }
    }
}
