//! Carries a callee's exits over into its caller's state.

use super::unseen::forget_constructed;
use super::{Invocation, Outcomes, Passing};
use crate::analysis::run::{Run, origin_within};
use crate::analysis::state::{
    Evidence, Id, Ids, IsNull, Origin, Shape, Slot, Standing, State, Track, Value,
};
use crate::analysis::summary::Summary;
use crate::analysis::verdict::{Cause, Fault, Happening, History, NullSource};
use crate::finding::Rule;
use crate::ir::Dispatch;
use smallvec::SmallVec;
use std::sync::Arc;

/// A summary in use at one call.
struct Applied<'s> {
    summary: &'s Summary,
    /// `None` for the generic entry.
    entry: Option<&'s State>,
    /// The caller's id for each of the entry's values.
    callers: &'s [Id],
    /// The caller's tracks as they were, for those that were passed.
    passed: SmallVec<[Track; 2]>,
    is_constructor: bool,
}

impl Run<'_, '_> {
    pub(super) fn apply(
        &mut self,
        mut state: State,
        call: &Invocation,
        summary: &Summary,
        passing: Option<&Passing>,
        out: &mut Outcomes,
    ) {
        let generic: Ids = if passing.is_some() {
            Ids::new()
        } else {
            std::iter::once(Id::STATICS)
                .chain(call.arguments.iter().copied())
                .collect()
        };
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
        match &summary.throws {
            None if summary.releases_lock() => {}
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
                out.returns.push((state, result));
            }
        }
        if summary.throws.is_none() && summary.releases_lock() {
            // Like a release itself, a helper that releases does so even if it throws.
            for index in mark.returns..out.returns.len() {
                self.throw_by_signature(&out.returns[index].0.clone(), call, out);
            }
        }
        if out.returns.len() > mark.returns + 1 {
            out.returns[mark.returns..]
                .iter_mut()
                .for_each(|(state, result)| state.fade_except(*result));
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
            if inner.problem.is_about_null() && self.is_muted {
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
            })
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
                state.remove_track(object, track.family);
                state.forget_decisions(object);
            }
        }
        if applied.is_constructor {
            forget_constructed(state, call.arguments[0], summary.method);
        }
        self.cx.havoc(state, effects, &call.arguments);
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
            let mut state = state.clone();
            if self.import(&mut state, applied, exit).is_some() {
                out.throws.push((state, exception));
            }
        }
    }

    /// Gives the result, or nothing if the caller knows that this exit is not taken.
    fn import(&mut self, state: &mut State, applied: &Applied, exit: &State) -> Option<Id> {
        let pinned = applied.summary.pinned;
        let mut names: SmallVec<[Id; 24]> = smallvec::smallvec![Id::NONE; exit.values.len()];
        let mut breaks_assumption = false;
        for (index, &own) in applied
            .callers
            .iter()
            .enumerate()
            .take(pinned)
            .filter(|&(_, &own)| own != Id::NONE)
        {
            names[index] = own;
            breaks_assumption |= exit.values[index].null == IsNull::Yes
                && state[own].null == IsNull::Maybe
                && !state[own].nullable;
            refine(state, own, &exit.values[index])?;
        }
        let first_new = state.values.len();
        self.identify_fields(state, applied, exit, &mut names)?;
        let is_used = |id: Id| {
            id.index() >= pinned
                || exit.registers[0] == id
                || exit
                    .edges
                    .iter()
                    .any(|edge| edge.to == id || edge.from == id)
        };
        for index in 1..exit.values.len() {
            if names[index] == Id::NONE && is_used(Id::at(index)) {
                let value = self.as_callers(state, applied, exit, Id::at(index), &names);
                names[index] = state.add(Value {
                    nullable: value.nullable && !(breaks_assumption && value.null == IsNull::Yes),
                    ..value
                });
            }
        }
        let name = |id: Id| names.get(id.index()).copied().unwrap_or(Id::NONE);
        exit.edges
            .iter()
            .for_each(|edge| state.set_edge(name(edge.from), edge.slot, name(edge.to)));
        self.import_tracks(state, applied, exit, &names);
        for edge in exit.edges.iter().filter(|edge| edge.to != Id::NONE) {
            let (holder, held) = (name(edge.from), name(edge.to));
            if state[held].origin.is_local() && state[holder].origin != Origin::Fresh {
                self.cx.publish(state, holder, held, Cause::SharedHolder);
            }
        }
        if let Some(entry) = applied.entry {
            for index in (1..pinned).filter(|&index| {
                exit.values[index].origin == Origin::Shared
                    && entry.values[index].origin != Origin::Shared
            }) {
                if let Some(value) = state
                    .values
                    .get_mut(names[index].index())
                    .filter(|value| value.origin != Origin::Shared)
                {
                    value.origin = Origin::Shared;
                    self.cx.note_escaped(names[index]);
                }
            }
        }
        if !exit.tracks.is_empty() {
            self.release_kept_resources(state, first_new);
        }
        Some(name(exit.registers[0]))
    }

    /// A field that the callee only read holds what the caller knows it to hold.
    fn identify_fields(
        &mut self,
        state: &mut State,
        applied: &Applied,
        exit: &State,
        names: &mut [Id],
    ) -> Option<()> {
        let effects = self.engine.effects(applied.summary.method);
        let mut grew = !exit.edges.is_empty();
        while std::mem::take(&mut grew) {
            for edge in exit.edges.iter().filter(|edge| edge.to != Id::NONE) {
                let known = state
                    .edge(names[edge.from.index()], edge.slot)
                    .filter(|&known| known != Id::NONE && names[edge.to.index()] == Id::NONE);
                let is_unchanged = |&known: &Id| match edge.slot {
                    Slot::Field(field) => {
                        !self.engine.may_write(effects, field)
                            || state.tracks_of(known).any(Track::is_lock)
                    }
                    _ => true,
                };
                if let Some(known) = known.filter(is_unchanged) {
                    names[edge.to.index()] = known;
                    refine(state, known, &exit[edge.to])?;
                    grew = true;
                }
            }
        }
        Some(())
    }

    /// A value that the callee came by, as its caller sees it.
    fn as_callers(
        &self,
        state: &State,
        applied: &Applied,
        exit: &State,
        id: Id,
        names: &[Id],
    ) -> Value {
        let value = exit[id];
        let holder = exit
            .edges
            .iter()
            .find(|edge| edge.to == id)
            .map(|edge| state.get(names[edge.from.index()]));
        let is_given = |&id: &Id| {
            state
                .get(id)
                .is_none_or(|value| value.origin == Origin::Given || value.shape.class().is_none())
        };
        let origin = match (value.origin, holder) {
            (Origin::Attached, Some(_)) => Origin::Fresh,
            (Origin::Given, Some(Some(holder))) => origin_within(holder),
            (Origin::Given, _)
                if id.index() >= applied.summary.pinned
                    && applied.callers[1..].iter().all(is_given) =>
            {
                Origin::Given
            }
            (Origin::Attached | Origin::Given, _) => Origin::Shared,
            (origin, _) => origin,
        };
        let evidence = if id == exit.registers[0] {
            value.evidence
        } else {
            Evidence::None
        };
        Value {
            origin,
            evidence,
            ..value
        }
    }

    fn import_tracks(&mut self, state: &mut State, applied: &Applied, exit: &State, names: &[Id]) {
        let method = applied.summary.method;
        for &inner in &exit.tracks {
            let object = names[inner.object.index()];
            let before = applied
                .passed
                .iter()
                .find(|before| before.object == object && before.family == inner.family);
            let passed = Happening::Passed {
                method,
                inner: inner.history,
                to: inner.tree,
            };
            match (inner.standing, before) {
                _ if object == Id::NONE => {}
                (_, Some(before)) if before.standing == Standing::Failed => {
                    state.set_track(*before)
                }
                (_, Some(&before)) => {
                    let is_same = before.tree == inner.tree && before.standing == inner.standing;
                    let history = if is_same {
                        before.history
                    } else {
                        self.cx.note(passed, before.history)
                    };
                    state.set_track(Track {
                        tree: inner.tree,
                        standing: inner.standing,
                        is_excused: inner.is_excused,
                        history,
                        ..before
                    });
                }
                (Standing::Held(change), None) if change != 0 => {
                    self.count_lock(state, Track { object, ..inner }, change, Some(passed))
                }
                (_, None) => {
                    let field = exit.edges.iter().find(|edge| {
                        matches!(edge.slot, Slot::Field(_))
                            && exit.reachable([edge.to]).contains(&inner.object)
                    });
                    let is_delegated =
                        applied.is_constructor && self.is_under_construction(applied.callers[1]);
                    let born = if is_delegated && self.engine.is_input(method.class) {
                        inner.born
                    } else {
                        Some(self.cx.site)
                    };
                    let track = Track {
                        object,
                        born,
                        in_holder: field.is_some(),
                        history: self.cx.note(
                            Happening::Made {
                                method,
                                inner: inner.history,
                                to: inner.tree,
                            },
                            History::NONE,
                        ),
                        ..inner
                    };
                    if !inner.built_in
                        || field.is_none_or(|edge| self.engine.may_be_closed(edge.slot))
                    {
                        self.adopt(state, track);
                    }
                }
            }
        }
    }

    /// A resource that a callee left in an object of our own caller's is that object's business.
    fn release_kept_resources(&mut self, state: &mut State, first_new: usize) {
        if !self.profile.is_constructor {
            let State { tracks, values, .. } = state;
            tracks.retain(|track| {
                !track.built_in
                    || track.is_lock()
                    || track.object.index() < first_new
                    || values[track.object.index()].origin == Origin::Fresh
            });
        }
    }

    /// A null result is evidence only if these arguments allow no other.
    fn weigh_null_results(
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
        let is_evident = matches!(call.targets, crate::analysis::graph::Targets::One(_))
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
    fn trust_result_to_own(&mut self, state: &mut State, call: &Invocation, result: Id) {
        let is_resource = |class| {
            self.engine.spec.protocols_of(class).iter().any(|attached| {
                attached.built_in && self.engine.is_resource_family(attached.family)
            })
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
    fn trust_holders(
        &mut self,
        call: &Invocation,
        applied: &Applied,
        out: &mut Outcomes,
        mark: super::Mark,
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

    pub(super) fn release_if_ever_finished(
        &self,
        before: &Track,
        out: &mut Outcomes,
        mark: super::Mark,
    ) {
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

/// Adds what the callee found out about a value. Gives nothing if the caller knows otherwise.
fn refine(state: &mut State, id: Id, seen: &Value) -> Option<()> {
    let is_possible = match seen.null {
        IsNull::Yes => state.assume_null(id),
        IsNull::No => state[id].assume_non_null(),
        IsNull::Maybe => true,
    };
    (is_possible && state[id].assume(seen.known)).then_some(())
}
