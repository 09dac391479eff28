//! Calls from outside on an object with a declared protocol.
//!
//! Its class walk has checked the method and answers for what the object owns. The body is entered
//! only for what it does to the caller's objects.

use super::{Invocation, Outcomes};
use crate::analysis::facts::Fact;
use crate::analysis::graph::Targets;
use crate::analysis::run::Run;
use crate::analysis::state::{
    Evidence, Id, Ids, IsNull, Known, Origin, Path, Shape, Slot, Standing, State, Track,
};
use crate::analysis::summary::Demand;
use crate::analysis::verdict::{Cause, Happening, History, NullSource, Problem};

impl Run<'_, '_> {
    pub(super) fn is_sealed(&self, state: &State, call: &Invocation) -> bool {
        self.engine.has_declarations
            && call.receiver().is_some_and(|receiver| {
                let value = &state[receiver];
                let has_protocol = || {
                    self.engine
                        .has_declared_protocol(self.receiver_class(value, call))
                        || self.engine.has_declared_protocol(value.shape.class())
                };
                !value.busy
                    && (has_protocol() || state.tracks_of(receiver).any(|track| !track.built_in))
            })
    }

    pub(super) fn call_sealed(&mut self, mut state: Path, call: &Invocation, out: &mut Outcomes) {
        let receiver = call.arguments[0];
        let origin = state[receiver].origin;
        self.cx.relies_on_caller |= origin == Origin::Given;
        self.announce(&state, call);
        let own: Vec<Track> = state
            .tracks
            .extract_if(.., |track| track.object == receiver && !track.built_in)
            .collect();
        let is_alone = state
            .reachable(call.arguments.iter().copied())
            .iter()
            .all(|&id| state.tracks_of(id).next().is_none());
        let (mark, first_new) = (out.mark(), state.values.len());
        let is_library = match call.targets {
            Targets::One(method) => !self.engine.is_readable(method),
            Targets::Many(group) => self.engine.dispatcher.group(group).is_open,
            Targets::Unknown => true,
        };
        (state[receiver].busy, state[receiver].is_vouched) = (true, true);
        if is_library || matches!(state[receiver].shape, Shape::Closure(..)) {
            self.call_body(state, call, out);
        } else if self.may_touch_callers_objects(&state, call) {
            let was_muted = std::mem::replace(&mut self.is_muted, true);
            self.call_body(state, call, out);
            self.is_muted = was_muted;
            for (state, result) in &mut out.returns[mark.returns..] {
                self.settle_result(state, receiver, *result, call, first_new);
            }
        } else {
            self.pass_over(state, call, out);
        }
        for state in out.states_since(mark) {
            (state[receiver].busy, state[receiver].is_vouched) = (false, false);
            self.absorb_owned(state, receiver, first_new, call);
            let has_escaped = state[receiver].origin == Origin::Shared && origin != Origin::Shared;
            for &track in &own {
                state.set_track(track);
                if has_escaped && is_alone {
                    // The class walk reports where `this` escapes.
                    state.set_track(Track {
                        standing: Standing::Failed,
                        ..track
                    });
                } else if has_escaped && track.standing != Standing::Failed {
                    self.cx.fail(
                        state,
                        track,
                        Problem::Escape {
                            tree: track.tree,
                            cause: Cause::SharedHolder,
                        },
                    );
                }
            }
        }
    }

    /// Tells the class walk how the object is called.
    fn announce(&mut self, state: &State, call: &Invocation) {
        if self.engine.hears_callees() && call.targets != Targets::Unknown {
            self.cx.record.demand(Demand::Call(call.targets));
            for (position, &argument) in call.arguments.iter().enumerate() {
                self.cx.pass_unseen(state, argument, call.targets, position);
            }
        } else if let Targets::One(method) = call.targets {
            self.cx.learn(Fact::CalledFromOutside(method));
        }
    }

    fn may_touch_callers_objects(&self, state: &State, call: &Invocation) -> bool {
        let has_protocol = |class| !self.engine.protocols_of(class).is_empty();
        let is_object = |&id: &Id| {
            state.get(id).is_some_and(|value| {
                !matches!(value.shape, Shape::Boolean | Shape::Literal)
                    && value.known == Known::Nothing
                    && value.null != IsNull::Yes
                    && (value.shape != Shape::Unknown || !state.tracks.is_empty())
            })
        };
        !state.edges_of(call.arguments[0]).is_empty()
            || call.arguments[1..].iter().any(is_object)
            || (call.contract.result.ensures.is_none()
                && call.callee.result.class().is_some_and(has_protocol))
    }

    fn pass_over(&mut self, mut state: Path, call: &Invocation, out: &mut Outcomes) {
        self.cx
            .havoc(&mut state, self.effects_of(call.targets), call.arguments);
        self.throw_by_signature(&state, call, out);
        let result = self.unknown_result(&mut state, call);
        out.returns.push((state, result));
    }

    /// The walk knows better than a muted run whether the result may be null.
    fn settle_result(
        &mut self,
        state: &mut State,
        receiver: Id,
        result: Id,
        call: &Invocation,
        first_new: usize,
    ) {
        if result == Id::NONE || result.index() < first_new || !call.callee.result.is_reference() {
            return;
        }
        (state[result].nullable, state[result].evidence) = (
            state[result].nullable && self.may_return_null(call),
            Evidence::None,
        );
        if let Some(method) = call.method.filter(|_| state[result].nullable) {
            state[result].history = self
                .cx
                .note(Happening::Null(NullSource::Result(method)), History::NONE);
        }
        let owned = state.reachable([receiver]);
        for held in state
            .reachable([result])
            .into_iter()
            .filter(|held| held.index() >= first_new)
        {
            if state[held].origin == Origin::Inner || owned.contains(&held) {
                state[held].origin = Origin::Exposed;
                state.tracks.retain(|track| track.object != held);
            }
        }
    }

    /// Forgets the receiver's fields, but for those that lead to objects which it shares with the caller.
    fn absorb_owned(
        &mut self,
        state: &mut State,
        receiver: Id,
        first_new: usize,
        call: &Invocation,
    ) {
        let is_field = |slot: Slot| matches!(slot, Slot::Field(_));
        if !state
            .edges_of(receiver)
            .iter()
            .any(|edge| is_field(edge.slot))
        {
            return;
        }
        let held = state.reachable([receiver]);
        let mut shared = Ids::new();
        for &id in &held[1..] {
            let value = state[id];
            let has_protocol =
                self.engine.has_declared_protocol(value.shape.class()) && value.null != IsNull::Yes;
            if id.index() >= first_new || value.origin == Origin::Inner {
                state.tracks.retain(|track| track.object != id);
                state[id].origin = if value.origin == Origin::Exposed {
                    value.origin
                } else {
                    Origin::Inner
                };
            } else if value.busy
                || state
                    .tracks_of(id)
                    .any(|track| !track.built_in && track.standing != Standing::Guessed)
                || (has_protocol && value.origin == Origin::Given)
            {
                self.cx.relies_on_caller |= value.origin == Origin::Given;
                shared.push(id);
            } else if let Some(class) = value
                .shape
                .class()
                .filter(|_| has_protocol && value.origin.is_local())
            {
                // Nobody else can reach it, so it can be followed from whatever state it is in.
                for attached in self.engine.declared_protocols(class) {
                    let guess = self.engine.track(
                        id,
                        attached.protocol,
                        self.engine.universe.any_state(attached.protocol),
                        Standing::Guessed,
                    );
                    state.set_track(Track {
                        standing: Standing::Free,
                        ..state.track(id, attached.family).unwrap_or(guess)
                    });
                }
                shared.push(id);
            } else if let Some(method) = call.method.filter(|_| has_protocol) {
                // The holder's walk leaves the state of what it shares to a caller, who here does not know it.
                self.cx.report(
                    state,
                    id,
                    Problem::UnknownState {
                        method,
                        exposed: false,
                    },
                    History::NONE,
                );
            }
        }
        let is_kept = state.leading_to(shared.iter().copied());
        let dropped: Vec<_> = state
            .edges
            .extract_if(.., |edge| {
                let is_own = edge.from == receiver
                    || (held.contains(&edge.from)
                        && state.values[edge.from.index()].origin == Origin::Inner);
                // While it shares an object, every call is entered, so its flags stay true.
                let is_wanted = state.values.get(edge.to.index()).is_some_and(|to| {
                    is_kept[edge.to.index()]
                        || (!shared.is_empty()
                            && (to.known != Known::Nothing || to.null == IsNull::Yes))
                });
                is_own && is_field(edge.slot) && !is_wanted
            })
            .collect();
        for edge in dropped
            .iter()
            .filter(|edge| edge.to.index() < first_new && edge.to != receiver)
        {
            if state[edge.to].origin != Origin::Inner {
                self.cx.escape(state, edge.to, Cause::SharedHolder);
            }
        }
    }

    /// The outermost constructor has returned.
    pub(super) fn complete_construction(&mut self, state: &mut State, object: Id) {
        state[object].blank = false;
        if !self.cx.precise {
            // A field that starts null is nullable in every object of its class.
            let State { edges, values, .. } = state;
            edges.retain(|edge| {
                edge.from != object
                    || values
                        .get(edge.to.index())
                        .is_none_or(|held| held.null != IsNull::Yes)
            });
        }
        let Some(class) = state[object]
            .shape
            .class()
            .filter(|_| self.engine.has_declarations)
        else {
            return;
        };
        for attached in self.engine.declared_protocols(class) {
            let initial = self.engine.universe.initial(attached.protocol);
            let standing = if state[object].origin == Origin::Shared {
                Standing::Failed
            } else {
                Standing::Owed
            };
            self.start_track(
                state,
                object,
                initial,
                standing,
                Happening::Created(initial),
            );
        }
    }
}
