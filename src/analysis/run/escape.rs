//! Objects that other code can reach.

use super::Context;
use crate::analysis::Engine;
use crate::analysis::facts::Fact;
use crate::analysis::graph::Targets;
use crate::analysis::state::{Id, IsNull, Origin, Shape, Slot, Standing, State, Track, Value};
use crate::analysis::summary::Demand;
use crate::analysis::verdict::{Cause, Concern, History, Problem, Verdict};
use crate::program::{ClassId, MethodId};

impl Context<'_, '_> {
    /// Any code may now reach the value and all that it holds.
    pub fn escape(&mut self, state: &mut State, id: Id, cause: Cause) {
        let Some(value) = state.get(id) else { return };
        if state.tracks.is_empty() {
            if value.origin == Origin::Shared || value.null == IsNull::Yes {
                return;
            }
            if state.edges_of(id).is_empty() {
                return self.expose(state, id, cause);
            }
        }
        let mut is_behind_protocol = false;
        // A lock that is handed on with a holder that only this method had is the receiver's to release.
        let hands_on_locks = !self.is_pinned(id)
            && state.tracks.iter().any(Track::is_lock)
            && state.edges.iter().all(|edge| edge.to != id);
        for held in state.reachable([id]) {
            let tracks: smallvec::SmallVec<[Track; 2]> = state.tracks_of(held).copied().collect();
            for track in &tracks {
                self.end_tracking(state, *track, cause, is_behind_protocol);
                if hands_on_locks && held != id && track.is_held() {
                    state.set_track(Track {
                        standing: Standing::Failed,
                        ..*track
                    });
                }
            }
            is_behind_protocol |=
                tracks.iter().any(|track| !track.built_in) && !state.edges_of(held).is_empty();
            if state[held].origin != Origin::Shared {
                self.expose(state, held, cause);
            }
        }
    }

    /// Like an escape, for what the value holds. The value itself stays tracked.
    pub fn escape_contents(&mut self, state: &mut State, holder: Id, cause: Cause) {
        let held: Vec<_> = state.edges.drain(state.edge_range(holder)).collect();
        for id in state.reachable(held.iter().map(|edge| edge.to)) {
            let declared: Vec<Track> = state
                .tracks_of(id)
                .filter(|track| !track.built_in && id != holder)
                .copied()
                .collect();
            declared
                .into_iter()
                .for_each(|track| self.end_tracking(state, track, cause, true));
        }
        held.iter()
            .filter(|edge| edge.to != holder)
            .for_each(|edge| self.escape(state, edge.to, cause));
    }

    /// `is_needed` if a holder's protocol methods may still use the object, finished or not.
    fn end_tracking(&mut self, state: &mut State, track: Track, cause: Cause, is_needed: bool) {
        let universe = self.engine.universe;
        let is_borrowed_unfinished = track.standing == Standing::Free
            && !universe.is_droppable(track.tree)
            && !self.is_pinned(track.object);
        match track.standing {
            Standing::Held(0) => return state.remove_track(track.object, track.family),
            Standing::Held(_) | Standing::Failed => return,
            Standing::Guessed if !is_needed => {
                return state.remove_track(track.object, track.family);
            }
            _ if !track.built_in
                && (is_needed || is_borrowed_unfinished || track.is_unfinished(universe)) =>
            {
                return self.fail(
                    state,
                    track,
                    Problem::Escape {
                        tree: track.tree,
                        cause,
                    },
                );
            }
            _ => {}
        }
        if let Some(born) = track.born.filter(|_| track.is_unfinished(universe)) {
            self.conclude_at(born, Concern::Completion, Verdict::Unproven);
        }
        if !track.built_in {
            self.learn(Fact::Escaped(track.family));
        }
        state.remove_track(track.object, track.family);
    }

    pub fn let_loose(&mut self, value: &Value) {
        if let (Shape::Exact(class), true) = (value.shape, self.engine.has_declarations) {
            self.learn(Fact::Loose(class));
        }
    }

    pub fn note_escaped(&mut self, id: Id) {
        if self.is_pinned(id) && !self.escaped.contains(&id) {
            self.escaped.push(id);
        }
    }

    fn expose(&mut self, state: &mut State, id: Id, cause: Cause) {
        let value = state[id];
        state[id].origin = Origin::Shared;
        self.note_escaped(id);
        self.let_loose(&value);
        let engine = self.engine;
        if !engine.hears_callees() {
            return;
        }
        match value.shape {
            Shape::Closure(method, index) => self.hand_out_closure(state, id, method, index),
            Shape::Exact(class) if engine.has_declarations && engine.is_input(class) => {
                self.record.demand(Demand::Callbacks(class))
            }
            _ => {}
        }
        let Some(class) = value.shape.class() else {
            return;
        };
        if value.blank && engine.is_strict() {
            self.learn_unassigned(state, id, class);
        }
        if let Some(own) = engine
            .declared_protocols(class)
            .next()
            .filter(|_| value.busy && value.origin.is_local())
        {
            let problem = Problem::Escape {
                tree: engine.universe.initial(own.protocol),
                cause,
            };
            self.report(state, id, problem, History::NONE);
        }
    }

    /// Unknown code may call it, at any time and with anything.
    pub fn hand_out_closure(&mut self, state: &State, closure: Id, creator: MethodId, index: u32) {
        let Some(code) = self.engine.code(creator) else {
            return;
        };
        let callee = &code.body.closures[index as usize].body;
        let targets = self.engine.targets(callee);
        self.record.demand(Demand::Call(targets));
        self.pass_captured(state, closure);
        let made = callee
            .owner
            .class()
            .filter(|_| callee.is_constructor)
            .and_then(|class| self.engine.declared_protocols(class).next())
            .map(|attached| self.engine.universe.initial(attached.protocol));
        let ensured =
            |method: Option<MethodId>| self.engine.profile(method?).contract.result.ensures;
        let is_expected = ensured(code.body.closures[index as usize].implements).is_some();
        if let Some(tree) = made
            .or(ensured(callee.method))
            .filter(|&tree| !is_expected && !self.engine.universe.is_droppable(tree))
        {
            self.report(
                state,
                Id::NONE,
                Problem::Escape {
                    tree,
                    cause: Cause::Returned,
                },
                History::NONE,
            );
        }
        let receiver = state.edge(closure, Slot::Captured(0));
        if receiver.is_some_and(|receiver| {
            state
                .tracks_of(receiver)
                .any(|track| track.standing == Standing::Failed)
        }) {
            return;
        }
        let is_protocol_call = |owner| {
            callee
                .method
                .is_some_and(|method| self.engine.is_protocol_method(owner, method))
        };
        if let Some((owner, method)) = callee
            .owner
            .class()
            .filter(|&owner| is_protocol_call(owner))
            .zip(callee.method)
        {
            self.call_on_unknown_state(owner, method);
        }
    }

    pub fn pass_captured(&mut self, state: &State, closure: Id) {
        let Some(callee) = self
            .engine
            .closure_of(&state[closure])
            .map(|closure| &closure.body)
        else {
            return;
        };
        for edge in state.edges_of(closure) {
            if let Slot::Captured(position) = edge.slot {
                self.pass_unseen(
                    state,
                    edge.to,
                    self.engine.targets(callee),
                    usize::from(position) + usize::from(callee.is_constructor),
                );
            }
        }
    }

    /// A protocol method is called on an object that is not followed: fine only if every state allows it.
    pub fn call_on_unknown_state(&mut self, class: ClassId, method: MethodId) {
        let engine = self.engine;
        for attached in engine.declared_protocols(class) {
            let Some(key) = engine.spec.method_key(attached.protocol, method) else {
                continue;
            };
            if !engine
                .universe
                .step(engine.universe.any_state(attached.protocol), key, &[])
                .legal
            {
                let problem = Problem::UnknownState {
                    method,
                    exposed: false,
                };
                self.report(&State::default(), Id::NONE, problem, History::NONE);
            }
        }
    }

    /// The value is an argument of a call that is not followed.
    pub fn pass_unseen(&mut self, state: &State, argument: Id, targets: Targets, position: usize) {
        if self.engine.is_strict() && state.get(argument).is_some_and(|value| value.nullable) {
            match targets {
                Targets::One(method) if self.engine.is_readable(method) => {
                    self.learn(Fact::ReceivesNull(method, position))
                }
                Targets::Many(group) => self.learn(Fact::GroupReceivesNull(group, position)),
                _ => {}
            }
        }
    }
}

impl Engine<'_> {
    pub(in crate::analysis) fn is_protocol_method(&self, class: ClassId, method: MethodId) -> bool {
        self.declared_protocols(class)
            .any(|attached| self.spec.method_key(attached.protocol, method).is_some())
    }
}
