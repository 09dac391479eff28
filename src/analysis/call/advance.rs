//! Moves a receiver along its protocol once the call has ended, one path for each label.

use super::protocol::{MAX_EAGER_PATHS, Move};
use super::{Invocation, Mark, Outcomes};
use crate::analysis::graph::Targets;
use crate::analysis::run::Run;
use crate::analysis::state::{
    Evidence, Id, IsNull, Known, Origin, Path, Slot, Standing, State, Track, Value,
};
use crate::analysis::verdict::{Concern, Happening, History, NullSource, Verdict};
use crate::ir::Type;
use crate::protocol::Label;
use crate::typestate::TreeId;

impl<'e> Run<'_, 'e> {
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
            let is_read =
                matches!(call.targets, Targets::One(only) if self.engine.is_readable(only));
            out.states_since(mark)
                .for_each(|state| self.finish_related(state, one, is_read));
        }
    }

    /// The trees for false and true and their union, if the fork should wait until the result is tested.
    fn postponed(
        &self,
        one: &Move,
        call: &Invocation,
        returns: &[(Path, Id)],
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
        returns: &[(Path, Id)],
        label: Option<&Label>,
        call: &Invocation,
        insists: bool,
    ) -> Vec<(Path, Id)> {
        let Some(label) = label else {
            return returns.to_vec();
        };
        let engine = self.engine;
        let assume = |(state, result): &(Path, Id), anew: bool| {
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
        let is_droppable = |tree| self.engine.universe.is_droppable(tree);
        let starts_to_owe = now.standing == Standing::Owed
            && now.built_in
            && is_droppable(before.tree)
            && !is_droppable(tree);
        if let Some(born) = now.born.filter(|_| starts_to_owe) {
            self.cx
                .conclude_at(born, Concern::Completion, Verdict::Proved);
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
