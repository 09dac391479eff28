//! Renames the values, fields and tracks of one exit into the caller's state.

use super::apply::Applied;
use crate::analysis::run::{Run, origin_within};
use crate::analysis::state::{
    Evidence, Id, IsNull, Known, Origin, Slot, Standing, State, Track, Value,
};
use crate::analysis::verdict::{Cause, Happening, History};
use smallvec::SmallVec;

impl Run<'_, '_> {
    /// Gives the result, or nothing if the caller knows that this exit is not taken.
    pub(super) fn import(
        &mut self,
        state: &mut State,
        applied: &Applied,
        exit: &State,
    ) -> Option<Id> {
        let pinned = applied.summary.pinned;
        let mut names: SmallVec<[Id; 24]> = smallvec::smallvec![Id::NONE; exit.values.len()];
        let (names, mut breaks_assumption) = (&mut names[..], false);
        let given = applied.callers.iter().zip(&exit.values[..pinned]);
        for (name, (&own, seen)) in names.iter_mut().zip(given) {
            *name = own;
            if let Some(value) = state.get(own) {
                breaks_assumption |=
                    seen.null == IsNull::Yes && value.null == IsNull::Maybe && !value.nullable;
                refine(state, own, seen)?;
            }
        }
        let first_new = state.values.len();
        self.identify_fields(state, applied, exit, names)?;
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
                let value = self.as_callers(state, applied, exit, Id::at(index), names);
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
        self.import_tracks(state, applied, exit, names);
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
        if exit.edges.is_empty() {
            return Some(());
        }
        let effects = self.engine.effects(applied.summary.method);
        let mut grew = true;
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
                // A getter that makes a lock does so once, though its code may not show that.
                (Standing::Held(0), None) if exit[inner.object].origin.is_local() => {}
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
}

/// Adds what the callee found out about a value. Gives nothing if the caller knows otherwise.
#[inline]
fn refine(state: &mut State, id: Id, seen: &Value) -> Option<()> {
    let is_possible = match seen.null {
        IsNull::Yes => state.assume_null(id),
        IsNull::No => state[id].assume_non_null(),
        IsNull::Maybe => true,
    };
    (is_possible && (seen.known == Known::Nothing || state[id].assume(seen.known))).then_some(())
}
