//! Judges a call by its receiver's protocols, and moves the receiver along them.

use super::Invocation;
use crate::analysis::Engine;
use crate::analysis::run::Run;
use crate::analysis::state::{Id, Origin, Path, Standing, State, Track, Value};
use crate::analysis::verdict::{Concern, Happening, History, Problem, Verdict};
use crate::program::{ClassId, MethodId};
use crate::protocol::Label;
use crate::spec::Attached;
use crate::typestate::{MethodKey, ProtocolId, Step, TreeId};
use smallvec::SmallVec;

/// With this many paths already, independent decisions would soon exceed any cap.
pub(super) const MAX_EAGER_PATHS: usize = 16;

/// A call that the protocol allows, to be carried out when its result is known.
pub(super) struct Move<'e> {
    /// As it was before the call.
    pub track: Track,
    pub method: MethodId,
    pub key: MethodKey,
    pub step: &'e Step,
}

impl<'e> Run<'_, 'e> {
    pub(in crate::analysis) fn start_track(
        &mut self,
        state: &mut State,
        object: Id,
        tree: TreeId,
        standing: Standing,
        happening: Happening,
    ) {
        let mut track = self
            .engine
            .track(object, self.engine.universe.root(tree), tree, standing);
        (track.born, track.history) = (Some(self.cx.site), self.cx.note(happening, History::NONE));
        self.adopt(state, track);
    }

    /// Adds the track of an object that this run has just come by.
    pub(super) fn adopt(&mut self, state: &mut State, track: Track) {
        self.cx.precise |= !track.built_in;
        if track.standing == Standing::Owed
            && (!track.built_in || track.is_unfinished(self.engine.universe))
        {
            self.cx.conclude(Concern::Completion, Verdict::Proved);
        }
        state.set_track(track);
    }

    /// Gives nothing if somebody else answers for the object's state, or if nobody can.
    pub(super) fn track_or_guess(
        &mut self,
        state: &State,
        object: Id,
        protocol: ProtocolId,
        method: MethodId,
    ) -> Option<Track> {
        let universe = self.engine.universe;
        if let Some(track) = state.track(object, universe.family(protocol)) {
            return Some(track);
        }
        let guess = self.engine.track(
            object,
            protocol,
            universe.any_state(protocol),
            Standing::Guessed,
        );
        match state[object].origin {
            _ if guess.built_in => return Some(guess),
            _ if state[object].busy => {
                self.cx
                    .report(state, object, Problem::Reentered { method }, History::NONE)
            }
            Origin::Given | Origin::Inner => self.cx.relies_on_caller = true,
            Origin::Exposed => self.cx.report(
                state,
                object,
                Problem::UnknownState {
                    method,
                    exposed: true,
                },
                History::NONE,
            ),
            _ => return Some(guess),
        }
        None
    }

    /// The class whose protocols say most about the receiver.
    pub(super) fn receiver_class(&self, receiver: &Value, call: &Invocation) -> Option<ClassId> {
        match (receiver.shape.class(), call.callee.owner.class()) {
            (Some(known), Some(named))
                if known != named && !self.engine.program.is_subtype(known, named) =>
            {
                Some(named)
            }
            (known, named) => known.or(named),
        }
    }

    pub(super) fn judge(
        &mut self,
        state: &mut State,
        call: &Invocation,
        is_sealed: bool,
    ) -> SmallVec<[Move<'e>; 1]> {
        let mut moves = SmallVec::new();
        let (Some(receiver), Some(method)) = (
            call.receiver().filter(|_| !call.callee.is_constructor),
            call.method,
        ) else {
            return moves;
        };
        let (spec, universe) = (self.engine.spec, self.engine.universe);
        let of_class = self
            .receiver_class(&state[receiver], call)
            .map_or(&[][..], |class| self.engine.protocols_of(class));
        if of_class.is_empty() && state.tracks.is_empty() {
            return moves;
        }
        let is_new = |track: &&Track| {
            of_class
                .iter()
                .all(|attached| attached.family != track.family)
        };
        let tracked: SmallVec<[Attached; 1]> = state
            .tracks_of(receiver)
            .filter(is_new)
            .map(|track| spec.attachment(universe.root(track.tree)))
            .collect();
        for attached in of_class.iter().chain(&tracked) {
            if !attached.built_in && !is_sealed {
                self.check_reentry(state, receiver, attached, method);
                continue;
            }
            let protocol = self.protocol_to_judge(state, receiver, attached);
            let Some(key) = spec.method_key(protocol, method) else {
                if attached.nests {
                    self.trust_lock_query(state, call, attached.family);
                }
                continue;
            };
            let track = self.track_or_guess(state, receiver, protocol, method);
            moves.extend(
                track.and_then(|track| self.judge_one(state, call, track, key, attached.nests)),
            );
        }
        moves
    }

    /// One state for each value of an unknown argument that a transition singles out.
    pub(super) fn argument_cases(&self, state: &State, call: &Invocation) -> Option<Vec<Path>> {
        let engine = self.engine;
        let (track, method) = (
            state
                .tracks_of(call.receiver()?)
                .find(|track| !track.built_in)?,
            call.method?,
        );
        let is_open = |&(position, &id): &(usize, &Id)| {
            state
                .get(id)
                .is_some_and(|value| value.as_constant().is_none() && !value.nullable)
                && engine.singles_out(track.tree, method, position)
        };
        let (position, &argument) = call.arguments[1..].iter().enumerate().find(is_open)?;
        let ty = self.parameter_type(call, position + 1)?;
        let case = |label: &Label| {
            let mut state = state.fork();
            engine
                .assume_label(&mut state, argument, label, ty)
                .then_some(state)
        };
        let labels = engine.labels_of_type(ty);
        (1..=MAX_EAGER_PATHS)
            .contains(&labels.len())
            .then(|| labels.iter().filter_map(case).collect())
    }

    /// The root of the object's tree, which is first cast down if the class is known better by now.
    fn protocol_to_judge(
        &mut self,
        state: &mut State,
        receiver: Id,
        attached: &Attached,
    ) -> ProtocolId {
        let universe = self.engine.universe;
        let Some(track) = state.track(receiver, attached.family) else {
            return attached.protocol;
        };
        let root = universe.root(track.tree);
        if !self.engine.refines(attached.protocol, root) {
            return root;
        }
        let tree = universe.cast(track.tree, attached.protocol);
        if track.standing == Standing::Guessed && (!track.built_in || universe.is_bottom(tree)) {
            state.remove_track(receiver, track.family);
        } else if universe.is_bottom(tree) {
            return root;
        } else {
            state.set_track(Track { tree, ..track });
        }
        attached.protocol
    }

    /// A class's own code may call its methods in any order. Other code may not.
    fn check_reentry(
        &mut self,
        state: &State,
        receiver: Id,
        attached: &Attached,
        method: MethodId,
    ) {
        let program = self.engine.program;
        let Some(class) = state[receiver].shape.class() else {
            return;
        };
        let is_own = program
            .outward_from(self.profile.id.class)
            .take(8)
            .any(|caller| program.is_subtype(class, caller) || program.is_subtype(caller, class));
        if !is_own
            && self
                .engine
                .spec
                .method_key(attached.protocol, method)
                .is_some()
        {
            self.cx.report(
                state,
                receiver,
                Problem::Reentered { method },
                History::NONE,
            );
        }
    }

    fn judge_one(
        &mut self,
        state: &mut State,
        call: &Invocation,
        track: Track,
        key: MethodKey,
        nests: bool,
    ) -> Option<Move<'e>> {
        let (universe, method) = (self.engine.universe, call.method?);
        let problem = match track.standing {
            Standing::Failed => return None,
            Standing::GivenUp => Problem::CallAfterGivingUp { method },
            _ if nests => return self.judge_lock(state, track, method, key),
            _ => {
                let constants: SmallVec<[Option<Label>; 2]> = call.arguments[1..]
                    .iter()
                    .map(|&id| {
                        self.engine
                            .label_of(state.get(id).filter(|_| !track.built_in)?)
                    })
                    .collect();
                let step = universe.step(track.tree, key, &constants);
                // What the JDK refuses, an override that can be read may allow.
                let is_overridden = || self.engine.is_readable(method);
                if step.legal || (track.built_in && !step.outcomes.is_empty()) {
                    self.cx.conclude(
                        Concern::Call,
                        if step.legal {
                            Verdict::Proved
                        } else {
                            Verdict::Unproven
                        },
                    );
                    return Some(Move {
                        track,
                        method,
                        key,
                        step,
                    });
                } else if track.built_in && is_overridden() {
                    state.remove_track(track.object, track.family);
                    return None;
                } else if track.standing == Standing::Guessed && !step.outcomes.is_empty() {
                    Problem::UnknownState {
                        method,
                        exposed: false,
                    }
                } else {
                    Problem::IllegalCall {
                        method,
                        tree: track.tree,
                        refusing: step.refusing.clone(),
                    }
                }
            }
        };
        self.cx.fail(state, track, problem);
        None
    }
}

impl Engine<'_> {
    pub(in crate::analysis) fn track(
        &self,
        object: Id,
        protocol: ProtocolId,
        tree: TreeId,
        standing: Standing,
    ) -> Track {
        let Attached {
            family, built_in, ..
        } = self.spec.attachment(protocol);
        Track {
            object,
            family,
            tree,
            standing,
            built_in,
            born: None,
            in_holder: false,
            is_excused: false,
            parent: None,
            history: History::NONE,
        }
    }

    /// Whether `sub` is a proper descendant of `sup`.
    pub(in crate::analysis) fn refines(&self, sub: ProtocolId, sup: ProtocolId) -> bool {
        sub != sup
            && std::iter::successors(self.universe.parent(sub), |&protocol| {
                self.universe.parent(protocol)
            })
            .any(|above| above == sup)
    }
}
