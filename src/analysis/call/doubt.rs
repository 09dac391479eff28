//! Where a callee's exits allow a finding that its caller most likely rules out.

use super::Mark;
use super::apply::Applied;
use super::{Invocation, Outcomes};
use crate::analysis::graph::Targets;
use crate::analysis::run::Run;
use crate::analysis::state::{Evidence, Id, IsNull, Origin, Shape, Slot, State, Track};
use crate::analysis::summary::Summary;
use crate::analysis::verdict::{Happening, NullSource};
use crate::ir::Dispatch;

impl Run<'_, '_> {
    /// A null result is evidence only if these arguments allow no other.
    pub(super) fn weigh_null_results(
        &mut self,
        call: &Invocation,
        summary: &Summary,
        first_new: usize,
        has_unsure_null: bool,
        returns: &mut [(State, Id)],
    ) {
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
        let is_resource = |class| {
            self.engine
                .spec
                .protocols_of(class)
                .iter()
                .any(|attached| self.engine.is_built_in_resource(attached))
        };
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
        let is_in_field = |track: &&Track| {
            let mut fields = applied
                .entry
                .iter()
                .flat_map(|entry| entry.edges.iter().map(move |edge| (entry, edge)))
                .filter(|(_, edge)| matches!(edge.slot, Slot::Field(_)));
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

    pub(super) fn release_if_ever_finished(&self, before: &Track, out: &mut Outcomes, mark: Mark) {
        let is_open = |state: &State| {
            state
                .track(before.object, before.family)
                .is_some_and(|track| track.is_unfinished(self.engine.universe))
        };
        let may_exist = |state: &State| state[before.object].null != IsNull::Yes;
        if out.returns[mark.returns..]
            .iter()
            .any(|(state, _)| may_exist(state) && !is_open(state))
        {
            out.states_since(mark)
                .filter(|state| is_open(state))
                .for_each(|state| state.remove_track(before.object, before.family));
        }
    }
}
