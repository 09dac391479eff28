//! Decides which states stay apart where paths meet.
//!
//! Two states stay apart when a later test could tell them apart and something depends on which
//! one it is. That gives stored decisions, flags and guards. Past a cap, the closest two merge.

use super::{Arrivals, Context};
use crate::analysis::state::{Difference, Joined, Losses, Path, Standing, State};
use crate::analysis::verdict::Cause;

const THOROUGH_STEPS: usize = 1_000;
const MAX_PLAIN_PATHS: usize = 3;
const MAX_TRACKED_PATHS: usize = 24;
const MAX_PRECISE_PATHS: usize = 64;

impl Context<'_, '_> {
    pub fn path_cap(&self, state: &State) -> usize {
        let universe = self.engine.universe;
        if self.steps > self.patience {
            MAX_PLAIN_PATHS
        } else if self.precise
            && (self.has_debts || self.engine.focus.is_some() || self.patience == usize::MAX)
        {
            self.engine.within_focus(MAX_PRECISE_PATHS)
        } else if self.precise
            || !state.lost.is_empty()
            || state.tracks.iter().any(|track| track.matters(universe))
        {
            MAX_TRACKED_PATHS
        } else {
            MAX_PLAIN_PATHS
        }
    }

    pub fn compact(&mut self, state: &mut State) {
        while let Err(slipping) = state.compact(self.pinned(), self.engine.universe) {
            slipping
                .into_iter()
                .for_each(|id| self.escape(state, id, Cause::TooDeep));
        }
    }

    /// Adds a compact state. Returns whether it brought anything new.
    pub fn admit(&mut self, mut state: Path, known: &mut Arrivals) -> bool {
        if known.0.is_empty() {
            known.0.push((state, true));
            return true;
        }
        if known.0.iter().any(|(old, _)| **old == *state) {
            return false;
        }
        self.has_debts |= state
            .tracks
            .iter()
            .any(|track| !track.built_in && !self.engine.universe.is_droppable(track.tree));
        let cap = known
            .0
            .iter()
            .map(|(old, _)| old)
            .chain([&state])
            .map(|state| self.path_cap(state))
            .max();
        let has_room = Some(known.0.len()) < cap;
        let mut closest: Option<(usize, (bool, u32, u32), Joined)> = None;
        for (index, (old, _)) in known.0.iter().enumerate() {
            if has_room && self.is_thorough() && old.is_told_apart(&state, self.pinned()) {
                continue;
            }
            let joined = self.join(old, &state);
            if !joined.difference.lossy
                && *joined.state == **old
                && !self.is_apart(&joined.difference)
            {
                self.accept_losses(&mut state, &joined.losses, 1);
                return false;
            }
            let difference = joined.difference;
            let distance = (
                self.is_apart(&difference),
                u32::from(difference.lossy),
                difference.tellers * 4 + difference.places,
            );
            if closest.as_ref().is_none_or(|(_, best, _)| distance < *best) {
                closest = Some((index, distance, joined));
            }
        }
        match closest {
            Some((index, (is_apart, ..), joined)) if !is_apart || !has_room => {
                let old = &mut known.0[index];
                // The search above would have ended at a plain join that changes nothing.
                let is_new = !is_apart && joined.losses.loose.is_empty();
                let mut merged = self.merge(&old.0, state, joined);
                if is_apart {
                    // The branch that guards a null may be among what was merged away.
                    merged.forget_evidence();
                }
                let grew = is_new || *merged != *old.0;
                *old = (merged, old.1 || grew);
                grew
            }
            _ => {
                known.0.push((state, true));
                true
            }
        }
    }

    /// Merges states that are not worth keeping apart.
    pub fn thin_out(&mut self, states: impl IntoIterator<Item = Path>) -> Vec<Path> {
        let mut kept = Arrivals::default();
        for mut state in states {
            self.compact(&mut state);
            self.admit(state, &mut kept);
        }
        kept.into_states()
    }

    /// Whether any difference keeps states apart. A protocol that owes nothing earns that only briefly.
    fn is_thorough(&self) -> bool {
        self.precise
            && (self.has_debts
                || self.patience == usize::MAX
                || self.engine.focus.is_some()
                || self.steps < THOROUGH_STEPS)
    }

    fn is_apart(&self, difference: &Difference) -> bool {
        let Difference {
            tellers,
            hints,
            null_stakes,
            state_stakes,
            places,
            lossy,
            parts_ways,
        } = *difference;
        let null_depends = tellers > 0 && null_stakes > 0;
        let state_depends = tellers + hints > 0 && state_stakes > 0;
        lossy
            || parts_ways
            || (places > 1 && (null_depends || state_depends))
            || (self.is_thorough() && (tellers > 0 || hints > 0 && places > 1 || state_stakes > 1))
    }

    fn join(&mut self, one: &State, two: &State) -> Joined {
        self.steps += 1 + two.values.len() / 4;
        let mut joined = one.join(
            two,
            self.pinned(),
            self.engine.is_strict(),
            self.engine.universe,
            &self.engine.chronicle,
        );
        self.refocus([one, two], &mut joined.difference);
        joined
    }

    fn merge(&mut self, old: &State, mut new: Path, mut joined: Joined) -> Path {
        if !joined.losses.loose.is_empty() {
            let mut old = old.fork();
            while !joined.losses.loose.is_empty() {
                self.accept_losses(&mut old, &joined.losses, 0);
                self.accept_losses(&mut new, &joined.losses, 1);
                joined = self.join(&old, &new);
            }
        }
        self.note_losses(&joined.losses);
        joined.state
    }

    fn note_losses(&mut self, losses: &Losses) {
        losses.aliased.iter().for_each(|&id| self.capture(id));
        (losses.blurred.iter()).for_each(|value| self.let_loose(value));
    }

    fn accept_losses(&mut self, state: &mut State, losses: &Losses, side: usize) {
        self.note_losses(losses);
        for &(_, id) in losses.loose.iter().filter(|loose| loose.0 == side) {
            self.escape(state, id, Cause::TooManyPaths);
            let universe = self.engine.universe;
            for track in state
                .tracks
                .iter_mut()
                .filter(|track| track.object == id && track.matters(universe))
            {
                track.standing = Standing::Failed;
            }
        }
    }
}
