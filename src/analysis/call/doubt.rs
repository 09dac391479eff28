//! Where a callee's exits allow a finding that its caller most likely rules out.

use super::Mark;
use super::apply::Applied;
use super::{Invocation, Outcomes};
use crate::analysis::graph::Targets;
use crate::analysis::run::Run;
use crate::analysis::state::{
    Evidence, Id, IsNull, Origin, Path, Shape, Slot, Standing, State, Track, Value,
};
use crate::analysis::summary::Summary;
use crate::analysis::verdict::{Happening, NullSource};
use crate::ir::{Dispatch, Type};

impl Run<'_, '_> {
    /// A null result is evidence only if these arguments allow no other.
    pub(super) fn weigh_null_results(
        &mut self,
        call: &Invocation,
        summary: &Summary,
        first_new: usize,
        has_unsure_null: bool,
        returns: &mut [(Path, Id)],
    ) {
        if !call.callee.result.is_reference() {
            return;
        }
        let is_null = |state: &State, result: Id| {
            state
                .get(result)
                .is_some_and(|value| value.null == IsNull::Yes)
        };
        let is_fixed = || {
            call.callee.dispatch != Dispatch::Virtual
                || summary
                    .returns
                    .iter()
                    .any(|exit| !is_null(exit, exit.registers[0]))
        };
        let is_certain = returns
            .iter()
            .all(|(state, result)| is_null(state, *result))
            && is_fixed();
        let is_evident = matches!(call.targets, Targets::One(_))
            && !has_unsure_null
            && summary.goes_by_arguments()
            && (is_certain || summary.returns_null_on_a_flag());
        for (state, result) in returns
            .iter_mut()
            .filter(|(_, result)| result.index() >= first_new)
        {
            let Some(value) = state.values.get_mut(result.index()) else {
                continue;
            };
            value.evidence = if is_evident && value.evidence != Evidence::None {
                Evidence::Firm
            } else {
                Evidence::None
            };
            if value.is_suspect(self.engine.is_strict()) {
                value.history = self.cx.note(
                    Happening::Null(NullSource::Result(summary.method)),
                    value.history,
                );
            }
        }
    }

    /// The fields of an object from a stub are unknown, so a resource found in them may point back at it.
    pub(super) fn trust_result_to_own(&mut self, state: &mut State, call: &Invocation, result: Id) {
        let is_resource = |class| self.engine.is_resource(class);
        let is_unknown = state
            .get(result)
            .is_some_and(|value| value.origin == Origin::Shared && value.null != IsNull::Yes)
            && call.callee.result.class().is_some_and(is_resource);
        if let Some(receiver) = call
            .receiver()
            .filter(|&receiver| is_unknown && matches!(state[receiver].shape, Shape::Below(_)))
        {
            state
                .tracks
                .retain(|track| track.object != receiver || !track.built_in || track.is_lock());
        }
    }

    /// A holder that closes its resource on some path knows, by a flag of its own, when it has to.
    pub(super) fn trust_holders(
        &mut self,
        call: &Invocation,
        applied: &Applied,
        out: &mut Outcomes,
        mark: Mark,
    ) {
        let universe = self.engine.universe;
        let method = applied.summary.method;
        let is_closer = || self.engine.is_closer(method.class, method);
        let is_in_field = |track: &&Track| {
            let mut fields = applied
                .entry
                .iter()
                .flat_map(|entry| entry.edges.iter().map(move |edge| (entry, edge)))
                .filter(|(_, edge)| match edge.slot {
                    Slot::Wrapped(_) => edge.from == Id::FIRST && is_closer(),
                    slot => matches!(slot, Slot::Field(_)),
                });
            fields.any(|(entry, edge)| {
                entry
                    .reachable([edge.to])
                    .iter()
                    .any(|held| applied.callers[held.index()] == track.object)
            })
        };
        for before in applied
            .passed
            .iter()
            .filter(|track| {
                track.built_in
                    && track.is_unfinished(universe)
                    && !call.arguments.contains(&track.object)
            })
            .filter(is_in_field)
        {
            self.release_if_ever_finished(before, out, mark);
        }
    }

    /// A helper that closes its argument on some path knows when it has to, if it does nothing else
    /// with it or is given a flag.
    pub(super) fn trust_closing_helper(
        &self,
        call: &Invocation,
        applied: &Applied,
        out: &mut Outcomes,
        mark: Mark,
    ) {
        let engine = self.engine;
        let is_flag =
            |value: &Value| value.shape == Shape::Boolean && value.as_constant().is_none();
        let has_flag = applied
            .entry
            .is_some_and(|entry| entry.registers.iter().any(|&id| is_flag(&entry[id])));
        for before in applied.passed.iter().filter(|track| track.built_in) {
            let may_be_closed = |(state, _): &(Path, Id)| self.may_be_closed(state, before);
            let is_helper = |position| {
                let is_only_closed = || engine.only_closes(applied.summary.method, position);
                position >= call.contract_offset
                    && (has_flag || (call.callee.result == Type::Void && is_only_closed()))
            };
            let position = call.arguments.iter().position(|&id| id == before.object);
            if position.is_some_and(is_helper)
                && out.returns[mark.returns..].iter().any(may_be_closed)
            {
                out.states_since(mark)
                    .filter(|state| self.is_open(state, before))
                    .for_each(|state| state.remove_track(before.object, before.family));
            }
        }
    }

    /// Mends the exits of a helper that leaves its caller with more locks on some than on others.
    pub(super) fn trust_lock_helper(&self, summary: &Summary, returns: &mut [(Path, Id)]) {
        let locks = |state: &State| state.tracks.iter().filter(|track| track.is_held()).count();
        let fewest = returns.iter().map(|(state, _)| locks(state)).min();
        let has_more = |state: &State| Some(locks(state)) > fewest;
        if self.engine.is_strict() || !returns.iter().any(|(state, _)| has_more(state)) {
            return;
        }
        let is_null =
            |state: &State, result| state.get(result).is_some_and(|it| it.null == IsNull::Yes);
        let says_no_by_null = returns
            .iter()
            .all(|(state, result)| has_more(state) != is_null(state, *result));
        let (engine, method) = (self.engine, summary.method);
        let releases_if_held = summary.releases_lock()
            && (engine.asks_about_locks(method) || engine.is_closer(method.class, method));
        for (state, result) in returns.iter_mut().filter(|(state, _)| has_more(state)) {
            if releases_if_held {
                state.tracks.retain(|track| !track.is_held());
            } else if says_no_by_null && *result != Id::NONE {
                state[*result].assume_non_null();
            }
        }
    }

    fn is_open(&self, state: &State, before: &Track) -> bool {
        state
            .track(before.object, before.family)
            .is_some_and(|track| track.is_unfinished(self.engine.universe))
    }

    fn may_be_closed(&self, state: &State, before: &Track) -> bool {
        state
            .track(before.object, before.family)
            .is_some_and(|track| self.engine.universe.may_be_droppable(track.tree))
    }

    pub(super) fn release_if_ever_finished(&self, before: &Track, out: &mut Outcomes, mark: Mark) {
        let is_open = |state: &State| self.is_open(state, before);
        let may_exist = |state: &State| state[before.object].null != IsNull::Yes;
        // The path that finishes it may have been merged with one that does not.
        let may_be_closed = |state: &State| {
            !self.engine.universe.may_be_droppable(before.tree) && self.may_be_closed(state, before)
        };
        if out.returns[mark.returns..]
            .iter()
            .any(|(state, _)| may_exist(state) && (!is_open(state) || may_be_closed(state)))
        {
            out.states_since(mark)
                .filter(|state| is_open(state))
                .for_each(|state| state.remove_track(before.object, before.family));
        }
    }
}

/// An object that keeps a resource on some path, as a pool or a parser does, takes it over on all
/// that return.
pub(super) fn trust_keeper(call: &Invocation, applied: &Applied, returns: &mut [(Path, Id)]) {
    let Some(receiver) = call.receiver().filter(|_| !call.callee.is_constructor) else {
        return;
    };
    let is_owed = |track: &&Track| track.built_in && track.standing == Standing::Owed;
    for before in applied.passed.iter().filter(is_owed) {
        let has_escaped = returns.iter().any(|(state, _)| {
            let value = &state[before.object];
            value.origin == Origin::Shared
                && value.null != IsNull::Yes
                && state.track(before.object, before.family).is_none()
        });
        let is_stored = |state: &State| state.reachable([receiver]).contains(&before.object);
        if has_escaped || returns.iter().any(|(state, _)| is_stored(state)) {
            (returns.iter_mut())
                .filter(|(state, _)| has_escaped || !is_stored(state))
                .for_each(|(state, _)| state.remove_track(before.object, before.family));
        }
    }
}

/// A yes or no that is not understood may be the null test of the arguments.
pub(super) fn allow_for_null_test(state: &mut State, call: &Invocation) {
    if call.callee.result == Type::Boolean && call.is_result_used {
        for &argument in call.arguments.iter().filter(|&&id| id != Id::NONE) {
            state[argument].evidence = Evidence::None;
        }
    }
}
