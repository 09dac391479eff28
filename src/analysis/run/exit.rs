//! The end of a method: promises are checked, and what was lost on the way is reported.

use super::Run;
use crate::analysis::profile::Profile;
use crate::analysis::state::{Id, Ids, IsNull, Origin, Path, State, Track, Value};
use crate::analysis::verdict::History;
use crate::analysis::verdict::{Cause, Fault, Name, Problem, Site};
use crate::ir::BlockId;
use crate::spec::Nullness;
use crate::typestate::TreeId;

impl Run<'_, '_> {
    pub(super) fn leave(&mut self, mut state: Path, result: Id) {
        if !self.profile.contract.built_in {
            self.give_back_borrowed(&mut state, |_, ensured| ensured);
            self.keep_result_promise(&mut state, result, self.profile);
        }
        if self.engine.is_strict() {
            self.learn_nullness(&state, result);
        }
        self.finish(&mut state, result, false);
        if self.engine.is_strict() {
            // The caller may hand these out without knowing what they captured.
            (0..state.values.len())
                .map(Id::at)
                .filter(|&id| !self.cx.is_pinned(id))
                .collect::<Ids>()
                .into_iter()
                .for_each(|id| self.cx.pass_captured(&state, id));
        }
        self.report_lost(&mut state, self.cx.site, false);
        self.locks.note_exit(&state, self.cx.site, false);
        state.lost.clear();
        self.cx.admit(state, &mut self.returns);
    }

    pub(super) fn leave_by_throw(&mut self, mut state: Path, exception: Value) {
        let has_objects = !state.tracks.is_empty() || !state.lost.is_empty();
        if self.throws.is_none() && (!has_objects || (exception.quiet && self.borrowed.is_empty()))
        {
            return;
        }
        self.cx.blur_throw(&mut state);
        let engine = self.engine;
        self.give_back_borrowed(&mut state, |required, ensured| {
            engine.states_between(required, ensured)
        });
        if self.profile.is_constructor
            && state
                .get(Id::FIRST)
                .is_some_and(|this| this.origin != Origin::Shared)
        {
            self.abandon_new_object(&mut state);
        }
        let exception_id = state.add(Value {
            is_caught: true,
            ..exception
        });
        self.finish(&mut state, exception_id, true);
        if !exception.quiet {
            self.report_lost(&mut state, self.cx.site, true);
            self.locks.note_exit(&state, self.cx.site, true);
        }
        state.lost.clear();
        if let Some(throws) = &mut self.throws {
            self.cx.admit(state, throws);
        }
    }

    fn finish(&mut self, state: &mut State, result: Id, is_thrown: bool) {
        state.registers.clear();
        state.registers.push(result);
        self.prune(state, is_thrown);
        self.cx.compact(state);
    }

    /// Nobody will ever get the object whose constructor throws, nor what it opened.
    fn abandon_new_object(&mut self, state: &mut State) {
        let universe = self.engine.universe;
        let held = state.reachable([Id::FIRST]);
        let is_abandoned = |track: &Track| {
            held.contains(&track.object)
                && track.born.is_some()
                && !track.is_lock()
                && track.is_unfinished(universe)
        };
        let abandoned: Vec<Track> = state
            .tracks
            .extract_if(.., |track| is_abandoned(track))
            .collect();
        abandoned
            .into_iter()
            .for_each(|track| state.add_lost(track));
    }

    fn learn_nullness(&mut self, state: &State, result: Id) {
        if self.profile.is_constructor {
            self.cx
                .learn_unassigned(state, self.entry.state.registers[0], self.profile.id.class);
        } else if self.is_initialiser() {
            self.cx
                .learn_unassigned(state, Id::STATICS, self.profile.id.class);
        }
        let breaks_assumption = |&argument: &Id| {
            state
                .get(argument)
                .is_some_and(|value| value.null == IsNull::Yes && !value.nullable)
        };
        self.returns_null |= state.get(result).is_some_and(|value| value.nullable)
            && !self.entry.state.registers.iter().any(breaks_assumption);
    }

    /// `expected` gives the states due from the required and the ensured ones.
    fn give_back_borrowed(
        &mut self,
        state: &mut State,
        expected: impl Fn(TreeId, TreeId) -> TreeId,
    ) {
        for index in 0..self.borrowed.len() {
            let position = self.borrowed[index];
            let promise = self.profile.argument(position);
            if let Some((required, ensured)) = promise.requires.zip(promise.ensures) {
                let object = state.registers[self.body.registers as usize + index];
                self.keep_promise(
                    state,
                    object,
                    Some(position - self.profile.contract_offset),
                    expected(required, ensured),
                );
            }
        }
    }

    pub fn keep_result_promise(&mut self, state: &mut State, result: Id, promising: &Profile) {
        let promise = promising.contract.result;
        if promise.nullness == Nullness::NonNull
            || (promise.ensures.is_some() && !promise.nullness.admits_null())
        {
            self.require_non_null(state, result, Problem::NullResult);
        }
        if let Some(required) = promise.ensures.filter(|_| !promising.is_constructor) {
            self.keep_promise(state, result, None, required);
        }
    }

    /// The caller gets the object, in the promised states, and nobody here keeps it.
    pub fn keep_promise(
        &mut self,
        state: &mut State,
        object: Id,
        position: Option<usize>,
        required: TreeId,
    ) {
        let problem = |tree| Problem::Ensures {
            position,
            tree,
            required,
        };
        if position.is_none() && state.tracks_of(object).any(Track::is_borrowed) {
            return self.cx.report(state, object, problem(None), History::NONE);
        }
        self.hand_over(state, object, required, self.profile.id, problem);
        if state.get(object).is_some() {
            self.cx
                .escape_contents(state, object, Cause::BehindContract);
        }
    }

    /// A loop that loses an object on each turn may never return, so it cannot wait for an exit.
    pub(super) fn report_lost_in_loop(&mut self, state: &mut State, head: BlockId) {
        let head = &self.body.blocks[head.0 as usize];
        let offset = self
            .body
            .instructions_of(head)
            .first()
            .map_or(head.end_offset, |first| first.offset);
        let is_inside = |lost: &mut Track| {
            lost.parent.is_none()
                && !lost.is_lock()
                && lost.born.is_some_and(|born| born.offset >= offset)
        };
        let inside: Vec<Track> = state.lost.extract_if(.., is_inside).collect();
        inside
            .into_iter()
            .for_each(|lost| self.report_unfinished(lost, self.cx.site, false));
    }

    fn report_lost(&mut self, state: &mut State, exit: Site, thrown: bool) {
        for index in 0..state.lost.len() {
            if !state.lost[index].is_lock() {
                self.report_unfinished(state.lost[index], exit, thrown);
            }
        }
    }

    fn report_unfinished(&mut self, lost: Track, exit: Site, thrown: bool) {
        let born = lost.born.unwrap_or(exit);
        if lost.is_excused && (thrown || lost.built_in) {
            return;
        }
        self.cx.record.report(Fault::new(
            Problem::Unfinished {
                tree: lost.tree,
                exit,
                thrown,
            },
            born,
            Name::default(),
            lost.history,
        ));
    }
}
