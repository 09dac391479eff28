//! Judges a call by its receiver's protocols, and moves the receiver along them.

use super::{Invocation, Mark, Outcomes};
use crate::analysis::Engine;
use crate::analysis::run::Run;
use crate::analysis::state::{
    Constant, Evidence, Id, IsNull, Known, Origin, Slot, Standing, State, Track, Value,
};
use crate::analysis::verdict::{Concern, Happening, History, NullSource, Problem, Verdict};
use crate::ir::Type;
use crate::program::{ClassId, MethodId};
use crate::protocol::Label;
use crate::spec::Attached;
use crate::typestate::{MethodKey, ProtocolId, Step, TreeId};
use smallvec::SmallVec;

/// With this many paths already, independent decisions would soon exceed any cap.
const MAX_EAGER_PATHS: usize = 16;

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
            .map_or(&[][..], |class| spec.protocols_of(class));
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
            moves.extend(track.and_then(|track| {
                self.judge_one(
                    state,
                    call,
                    Track {
                        tree: track.tree,
                        ..track
                    },
                    key,
                    attached.nests,
                )
            }));
        }
        moves
    }

    /// One state for each value of an unknown argument that a transition singles out.
    pub(super) fn argument_cases(&self, state: &State, call: &Invocation) -> Option<Vec<State>> {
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
            let mut state = state.clone();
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
        let outward = |&inner: &ClassId| program.find(program.class(inner).enclosing_class()?);
        let is_own = std::iter::successors(Some(self.profile.id.class), outward)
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

    pub(super) fn advance(
        &mut self,
        one: &Move,
        call: &Invocation,
        out: &mut Outcomes,
        mark: Mark,
    ) {
        let Move {
            track,
            method,
            step,
            ..
        } = *one;
        for (state, exception) in &mut out.throws[mark.throws..] {
            let to = step.thrown.unwrap_or(track.tree);
            self.move_to(state, one, to, Happening::Threw { method, to });
            if exception.quiet
                && step
                    .outcomes
                    .iter()
                    .all(|&(_, tree)| self.engine.universe.is_droppable(tree))
            {
                let moved = state
                    .tracks
                    .iter_mut()
                    .filter(|now| now.object == track.object && !now.built_in);
                moved.for_each(|now| now.is_excused = true);
            }
        }
        let stepped = |label: Option<&Label>, to| Happening::Stepped {
            method,
            label: label.cloned().map(Box::new),
            from: track.tree,
            to,
        };
        let is_ignored = track.built_in && !call.is_result_used && !track.is_lock();
        let undecided = match &step.outcomes[..] {
            [(None, to)] => Some(*to),
            all if is_ignored => all
                .iter()
                .map(|&(_, to)| to)
                .reduce(|one, two| self.engine.universe.merge(one, two).unwrap_or(one)),
            _ => None,
        };
        if let Some(to) = undecided {
            out.returns[mark.returns..]
                .iter_mut()
                .for_each(|(state, _)| self.move_to(state, one, to, stepped(None, to)));
        } else if let Some((trees, to)) = self.postponed(one, call, &out.returns[mark.returns..]) {
            let (state, result) = &mut out.returns[mark.returns];
            self.move_to(state, one, to, stepped(None, to));
            state.set_edge(*result, Slot::Decides(trees), track.object);
        } else {
            let returns = out.returns.split_off(mark.returns);
            for (label, to) in &step.outcomes {
                for (mut state, result) in
                    self.returning(&returns, label.as_ref(), call, !track.built_in)
                {
                    self.move_to(&mut state, one, *to, stepped(label.as_ref(), *to));
                    if step.outcomes.len() > 1 {
                        state.fade();
                    }
                    out.returns.push((state, result));
                }
            }
        }
        if track.built_in
            && self
                .engine
                .finishes(self.engine.universe.root(track.tree), one.key)
        {
            let is_read = matches!(call.targets, crate::analysis::graph::Targets::One(only) if self.engine.is_readable(only));
            out.states_since(mark)
                .for_each(|state| self.finish_related(state, one, is_read));
        }
    }

    /// The trees for false and true and their union, if the fork should wait until the result is tested.
    fn postponed(
        &self,
        one: &Move,
        call: &Invocation,
        returns: &[(State, Id)],
    ) -> Option<([TreeId; 2], TreeId)> {
        let (&[(Some(Label::True), yes), (Some(Label::False), no)], [(state, result)]) =
            (&one.step.outcomes[..], returns)
        else {
            return None;
        };
        let is_open = state
            .get(*result)
            .is_some_and(|value| value.known == Known::Nothing)
            && state.edges_of(*result).is_empty();
        let is_due = self.paths >= MAX_EAGER_PATHS
            && is_open
            && call.callee.result == Type::Boolean
            && one.track.standing == Standing::Owed
            && !one.track.built_in;
        Some((
            [no, yes],
            self.engine.universe.merge(no, yes).filter(|_| is_due)?,
        ))
    }

    /// The outcomes that may have returned the label. With `insists`, the protocol wins over the body.
    fn returning(
        &mut self,
        returns: &[(State, Id)],
        label: Option<&Label>,
        call: &Invocation,
        insists: bool,
    ) -> Vec<(State, Id)> {
        let Some(label) = label else {
            return returns.to_vec();
        };
        let engine = self.engine;
        let assume = |(state, result): &(State, Id), anew: bool| {
            let mut state = state.clone();
            let result = if anew || *result == Id::NONE {
                state.add(engine.value_of(call.callee.result, Origin::Shared))
            } else {
                *result
            };
            if *label == Label::Null && state[result].null != IsNull::No {
                let source = Happening::Null(NullSource::Result(call.method?));
                state[result] = Value {
                    null: IsNull::Maybe,
                    ..Value::null(Evidence::Firm, self.cx.note(source, History::NONE))
                };
            }
            engine
                .assume_label(&mut state, result, label, call.callee.result)
                .then_some((state, result))
        };
        let fitting: Vec<_> = returns
            .iter()
            .filter_map(|outcome| assume(outcome, false))
            .collect();
        if fitting.is_empty() && insists {
            returns
                .iter()
                .filter_map(|outcome| assume(outcome, true))
                .collect()
        } else {
            fitting
        }
    }

    fn move_to(&mut self, state: &mut State, one: &Move, tree: TreeId, happening: Happening) {
        let before = one.track;
        if before.is_lock() {
            return self.move_lock(state, one, tree, happening);
        }
        state.forget_decisions(before.object);
        // If the call ended the tracking, what it says of the state is as good as any guess.
        let now = state.track(before.object, before.family).unwrap_or(Track {
            standing: Standing::Guessed,
            ..before
        });
        if matches!(now.standing, Standing::Failed | Standing::GivenUp) {
            return;
        }
        if now.standing == Standing::Guessed
            && !now.built_in
            && state[now.object].origin != Origin::Fresh
        {
            let State { tracks, values, .. } = state;
            tracks.retain(|other| {
                other.family != now.family
                    || other.standing != Standing::Guessed
                    || values[other.object.index()].origin == Origin::Fresh
            });
        }
        if let Some(born) = now.born.filter(|_| {
            now.standing == Standing::Owed
                && now.built_in
                && self.engine.universe.is_droppable(before.tree)
        }) {
            if !self.engine.universe.is_droppable(tree) {
                self.cx
                    .conclude_at(born, Concern::Completion, Verdict::Proved);
            }
        }
        let history = if tree == before.tree && now.built_in {
            before.history
        } else {
            self.cx.note(happening, before.history)
        };
        state.set_track(Track {
            tree,
            history,
            is_excused: now.is_excused && now.built_in,
            ..now
        });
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

    /// Whether a transition for the method names a constant at that position.
    pub(in crate::analysis) fn singles_out(
        &self,
        tree: TreeId,
        method: MethodId,
        position: usize,
    ) -> bool {
        let (automaton, name) = (
            self.universe.automaton(self.universe.root(tree)),
            self.program.method(method).name(),
        );
        let transitions = self
            .universe
            .states(tree)
            .into_iter()
            .flat_map(|state| automaton.transitions(state));
        transitions
            .map(|transition| &transition.signature)
            .any(|signature| {
                signature
                    .constants
                    .get(position)
                    .is_some_and(Option::is_some)
                    && signature.name == name
            })
    }

    /// Whether `sub` is a proper descendant of `sup`.
    pub(in crate::analysis) fn refines(&self, sub: ProtocolId, sup: ProtocolId) -> bool {
        sub != sup
            && std::iter::successors(self.universe.parent(sub), |&protocol| {
                self.universe.parent(protocol)
            })
            .any(|above| above == sup)
    }

    pub(in crate::analysis) fn label_of(&self, value: &Value) -> Option<Label> {
        match value.as_constant()? {
            Constant::Int(0) => Some(Label::False),
            Constant::Int(1) => Some(Label::True),
            Constant::Int(_) => None,
            Constant::Enum(field) => {
                Some(Label::Constant(self.program.field(field).name().to_owned()))
            }
        }
    }

    /// Takes a value of that type to be what the label says. Returns false if it cannot be.
    pub(in crate::analysis) fn assume_label(
        &self,
        state: &mut State,
        id: Id,
        label: &Label,
        ty: Type,
    ) -> bool {
        let constant = match label {
            Label::Null => return state.assume_null(id),
            Label::NonNull => return state[id].assume_non_null(),
            Label::True => Some(Constant::Int(1)),
            Label::False => Some(Constant::Int(0)),
            Label::Constant(name) => {
                let constants = ty
                    .class()
                    .into_iter()
                    .flat_map(|class| self.program.enum_constants(class));
                constants
                    .into_iter()
                    .find(|&field| self.program.field(field).name() == name)
                    .map(Constant::Enum)
            }
        };
        state[id].assume_non_null() && state[id].assume(constant.map_or(Known::Nothing, Known::Is))
    }
}
