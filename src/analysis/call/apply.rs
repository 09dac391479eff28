//! Carries a callee's exits over into its caller's state.

use super::doubt::{allow_for_null_test, trust_keeper};
use super::unseen::forget_constructed;
use super::{Invocation, Outcomes, Passing};
use crate::analysis::run::Run;
use crate::analysis::state::{
    Evidence, Id, Ids, IsNull, Origin, Path, Shape, Slot, Standing, State, Track,
};
use crate::analysis::summary::Summary;
use crate::analysis::verdict::{Cause, Fault, History};
use crate::finding::Rule;
use smallvec::SmallVec;
use std::sync::Arc;

/// A summary in use at one call.
pub(super) struct Applied<'s> {
    pub summary: &'s Summary,
    /// `None` for the generic entry.
    pub entry: Option<&'s State>,
    /// The caller's id for each of the entry's values.
    pub callers: &'s [Id],
    /// The caller's tracks as they were, for those that were passed.
    pub passed: SmallVec<[Track; 2]>,
    pub is_constructor: bool,
}

impl Run<'_, '_> {
    pub(super) fn apply(
        &mut self,
        mut state: Path,
        call: &Invocation,
        summary: &Summary,
        passing: Option<&Passing>,
        out: &mut Outcomes,
    ) {
        let mut generic = Ids::new();
        generic.push(Id::STATICS);
        call.arguments.iter().for_each(|&id| generic.push(id));
        let mut applied = Applied {
            summary,
            entry: passing.map(|passing| &passing.entry.state),
            callers: passing.map_or(&generic, |passing| &passing.callers),
            passed: SmallVec::new(),
            is_constructor: call.callee.is_constructor,
        };
        self.cx.relies_on_caller |= summary.relies_on_caller
            && applied.callers.iter().any(|&id| {
                state
                    .get(id)
                    .is_some_and(|value| matches!(value.origin, Origin::Given | Origin::Inner))
            });
        self.take_blame(&mut state, &applied);
        self.prepare(&mut state, call, &mut applied);
        let mark = out.mark();
        let releases_first = summary.throws.is_none() && summary.releases_lock();
        match &summary.throws {
            None if releases_first => {}
            None => self.throw_by_signature(&state, call, out),
            Some(throws) => throws
                .iter()
                .for_each(|exit| self.import_throw(&state, &applied, exit, out)),
        }
        let first_new = state.values.len();
        let has_unsure_null = call.arguments.iter().any(|&id| {
            state
                .get(id)
                .is_some_and(|value| value.null == IsNull::Yes && value.evidence == Evidence::None)
        });
        let starts = std::iter::repeat_n(state, summary.returns.len());
        for (mut state, exit) in starts.zip(&summary.returns) {
            if let Some(result) = self.import(&mut state, &applied, exit) {
                if state
                    .get(result)
                    .is_none_or(|result| result.as_constant().is_none())
                {
                    allow_for_null_test(&mut state, call);
                }
                out.returns.push((state, result));
            }
        }
        if releases_first {
            // Like a release itself, a helper that releases does so even if it throws.
            for index in mark.returns..out.returns.len() {
                self.throw_by_signature(&out.returns[index].0.clone(), call, out);
            }
        }
        if out.returns.len() > mark.returns + 1 {
            out.returns[mark.returns..]
                .iter_mut()
                .for_each(|(state, result)| state.fade_except(*result));
            self.trust_lock_helper(summary, &mut out.returns[mark.returns..]);
        }
        self.weigh_null_results(
            call,
            summary,
            first_new,
            has_unsure_null,
            &mut out.returns[mark.returns..],
        );
        if applied.passed.iter().any(|track| track.built_in) {
            self.trust_holders(call, &applied, out, mark);
            trust_keeper(call, &applied, &mut out.returns[mark.returns..]);
            self.trust_closing_helper(call, &applied, out, mark);
            out.returns[mark.returns..]
                .iter_mut()
                .for_each(|(state, result)| self.trust_result_to_own(state, call, *result));
        }
    }

    fn take_blame(&mut self, state: &mut State, applied: &Applied) {
        for (id, inner) in &applied.summary.blamed {
            let culprit = applied.callers[id.index()];
            let Some(value) = state.get(culprit) else {
                continue;
            };
            if inner.problem.is_about_null() && (self.is_muted || self.tolerates_null()) {
                continue;
            }
            let history = if inner.problem.is_about_null() {
                value.history
            } else {
                state
                    .tracks_of(culprit)
                    .next()
                    .map_or(History::NONE, |track| track.history)
            };
            let is_reported_inside = inner.problem.rule() == Rule::Unproven
                && self.engine.is_input(inner.site.method.class);
            let fault = match is_reported_inside {
                true => inner.clone(),
                false => Fault {
                    inner: Some(Arc::new(inner.clone())),
                    ..Fault::new(
                        inner.problem.clone(),
                        self.cx.site,
                        self.cx.name(state, culprit),
                        history,
                    )
                },
            };
            self.cx.blame(culprit, fault);
            let failed = state
                .tracks
                .iter_mut()
                .filter(|track| track.object == culprit && !inner.problem.is_about_null());
            failed.for_each(|track| track.standing = Standing::Failed);
        }
    }

    /// Forgets all that the exits will say anew, or that the callee may have changed unseen.
    fn prepare(&mut self, state: &mut State, call: &Invocation, applied: &mut Applied) {
        let (engine, summary) = (self.engine, applied.summary);
        let effects = engine.effects(summary.method);
        let position = |id: Id| {
            applied
                .callers
                .iter()
                .position(|&callers| callers == id)
                .map(Id::at)
        };
        let is_told = |state: &State, id: Id| {
            applied.entry.zip(position(id)).is_some_and(|(entry, own)| {
                entry[own].origin == state[id].origin && entry[own].origin != Origin::Given
                    || entry.tracks_of(own).next().is_some()
                    || !entry.edges_of(own).is_empty()
            })
        };
        if !state.tracks.is_empty()
            || call.arguments.iter().any(|&id| {
                state
                    .get(id)
                    .is_some_and(|value| value.origin != Origin::Shared)
            }) && state.values.iter().any(|value| value.origin.is_local())
        {
            let is_held = |id: Id| {
                state[id].origin.is_local() || state.tracks_of(id).any(|track| !track.is_lock())
            };
            let mut untold = state.reachable(call.arguments.iter().copied());
            untold.retain(|&mut id| is_held(id) && !is_told(state, id));
            for id in untold {
                let is_lent = call.arguments.contains(&id)
                    && !matches!(state[id].shape, Shape::Closure(..))
                    && self.passed_tracks(state, &[id]).is_none();
                self.cx.let_loose(&state[id]);
                if !is_lent {
                    self.cx.escape(state, id, Cause::NotEntered(summary.method));
                }
                state.tracks.retain(|track| {
                    track.object != id
                        || !effects.calls_protocols
                        || track.is_lock()
                        || track.standing == Standing::Failed
                });
            }
        }
        for &id in summary.captured.iter().chain(&summary.escaped) {
            let own = applied.callers.get(id.index()).copied().unwrap_or(Id::NONE);
            self.cx.capture(own);
            if own != Id::NONE
                && !is_told(state, own)
                && (state[own].origin.is_local() || summary.escaped.contains(&id))
            {
                // The callee has already said which fields it left unassigned.
                let blank = std::mem::take(&mut state[own].blank);
                self.cx
                    .escape(state, own, Cause::NotEntered(summary.method));
                state[own].blank = blank;
            }
        }
        if let Some(entry) = applied.entry {
            for edge in entry.edges.iter().filter(
                |edge| matches!(edge.slot, Slot::Field(field) if engine.may_write(effects, field)),
            ) {
                state.remove_edge(applied.callers[edge.from.index()], edge.slot);
            }
            for track in &entry.tracks {
                let object = applied.callers[track.object.index()];
                applied.passed.extend(state.track(object, track.family));
                if !track.built_in {
                    state.remove_track(object, track.family);
                }
                state.forget_decisions(object);
            }
        }
        if applied.is_constructor {
            forget_constructed(state, call.arguments[0], summary.method);
        }
        self.cx.havoc(state, effects, call.arguments);
        // Only now, so that a resource stays in the fields that the callee was not told of.
        for track in &applied.passed {
            state.remove_track(track.object, track.family);
        }
    }

    fn import_throw(&mut self, state: &State, applied: &Applied, exit: &State, out: &mut Outcomes) {
        let mut exception = exit[exit.registers[0]];
        // What a callee throws without declaring it is, to its caller, like any unchecked exception.
        exception.quiet |= self
            .engine
            .profile(applied.summary.method)
            .throws
            .is_empty()
            || exception
                .shape
                .class()
                .is_some_and(|class| !self.is_checked(class));
        if self.minds_throw(state, true) || !exception.quiet {
            let mut state = state.fork();
            if self.import(&mut state, applied, exit).is_some() {
                out.throws.push((state, exception));
            }
        }
    }
}
