//! Protocols that nest. A run counts how often it takes and releases each lock, from wherever it began.

mod ledger;

pub(in crate::analysis) use ledger::LockLedger;

use super::Invocation;
use super::protocol::Move;
use crate::analysis::facts::{Fact, LockName};
use crate::analysis::run::Run;
use crate::analysis::state::{Edge, Id, Origin, Slot, Standing, State, Track};
use crate::analysis::verdict::{Concern, Event, Happening, History, Problem, Verdict};
use crate::ir::{Op, Operand, Type};
use crate::program::MethodId;
use crate::typestate::{MethodKey, ProtocolId, TreeId};

/// A loop that goes deeper is not counted on.
const MAX_DEPTH: i8 = 3;

fn lock_name(state: &State, lock: Id) -> Option<LockName> {
    let holding = |id: Id| {
        state
            .edges
            .iter()
            .find(|edge| edge.to == id && id != Id::NONE)
    };
    let (edge, part) = match holding(lock) {
        Some(&Edge {
            from,
            slot: Slot::Stable(method),
            ..
        }) => (holding(from), Some(method)),
        edge => (edge, None),
    };
    match edge.map(|edge| edge.slot) {
        Some(Slot::Field(field)) => Some(LockName::Field(field, part)),
        _ => state.get(lock)?.shape.class().map(LockName::Instance),
    }
}

impl<'e> Run<'_, 'e> {
    pub(super) fn judge_lock(
        &mut self,
        state: &mut State,
        track: Track,
        method: MethodId,
        key: MethodKey,
    ) -> Option<Move<'e>> {
        let universe = self.engine.universe;
        let protocol = universe.root(track.tree);
        let free = universe.initial(protocol);
        let depth = if let Standing::Held(depth) = track.standing {
            depth
        } else {
            0
        };
        let track = Track {
            standing: Standing::Held(depth),
            tree: free,
            ..track
        };
        let take = universe.step(free, key, &[]);
        if take.legal {
            self.cx.conclude(Concern::Call, Verdict::Proved);
            return Some(Move {
                track,
                method,
                key,
                step: take,
            });
        }
        if depth == 0 && track.born.is_some() {
            self.cx.fail(
                state,
                track,
                Problem::IllegalCall {
                    method,
                    tree: free,
                    refusing: take.refusing.clone(),
                },
            );
            return None;
        }
        self.cx.conclude(
            Concern::Call,
            if depth > 0 {
                Verdict::Proved
            } else {
                Verdict::Unproven
            },
        );
        self.count_lock(state, track, -1, None);
        None
    }

    pub(super) fn move_lock(
        &mut self,
        state: &mut State,
        one: &Move,
        tree: TreeId,
        happening: Happening,
    ) {
        if tree != one.track.tree {
            self.locks.taken.push(self.cx.site);
            self.count_lock(state, one.track, 1, Some(happening));
        } else if matches!(happening, Happening::Stepped { label: Some(_), .. })
            && state.track(one.track.object, one.track.family).is_none()
        {
            // A refused attempt shows that no caller holds the lock either.
            state.set_track(Track {
                born: Some(self.cx.site),
                history: self.cx.note(happening, one.track.history),
                ..one.track
            });
        }
    }

    /// `like` names the lock. The count starts from what the state has for it.
    pub(super) fn count_lock(
        &mut self,
        state: &mut State,
        like: Track,
        change: i8,
        happening: Option<Happening>,
    ) {
        let mut track = state.track(like.object, like.family).unwrap_or(Track {
            standing: Standing::Held(0),
            born: None,
            ..like
        });
        let Standing::Held(before) = track.standing else {
            return;
        };
        let depth = before + change;
        if before <= 0 && depth > 0 {
            track.born = Some(self.cx.site);
            track.is_excused = matches!(happening, Some(Happening::Stepped { label: Some(_), .. }));
            track.history = happening.map_or(like.history, |happening| {
                self.cx.note(happening, History::NONE)
            });
            self.cx.conclude(Concern::Completion, Verdict::Proved);
        } else if change < 0 && before > 0 {
            self.locks.released.extend(track.born);
            if let Some(&Event::At {
                happening: Happening::Passed { method, .. },
                ..
            }) = self.engine.chronicle.event(track.history)
            {
                self.cx.learn(Fact::ReleasedByCaller(method));
            }
        } else if change < 0 {
            let name = lock_name(state, track.object).filter(|name| {
                matches!(name, LockName::Field(..)) || self.cx.is_pinned(track.object)
            });
            self.locks
                .untaken
                .push(name.unwrap_or(LockName::UsedIn(self.profile.id.class)));
        }
        track.standing = if depth.abs() > MAX_DEPTH {
            Standing::Failed
        } else {
            Standing::Held(depth)
        };
        if depth == 0 && state[track.object].origin != Origin::Fresh {
            state.remove_track(track.object, track.family);
        } else {
            state.set_track(track);
        }
    }

    pub(super) fn trust_lock_query(
        &mut self,
        state: &mut State,
        call: &Invocation,
        family: ProtocolId,
    ) {
        if matches!(call.callee.result, Type::Boolean | Type::Int)
            && call
                .method
                .is_some_and(|method| !self.engine.is_readable(method))
        {
            self.locks.queried.extend(
                state
                    .track(call.arguments[0], family)
                    .and_then(|track| track.born),
            );
            state.tracks.retain(|track| {
                track.object != call.arguments[0] || track.standing != Standing::Held(0)
            });
        }
    }

    /// No code could release a lock if even fetching it failed, as `pair()` might in
    /// `finally { pair().readLock().unlock(); }`.
    pub(in crate::analysis) fn excuse_failed_fetch(&self, state: &mut State) {
        if state.tracks.iter().chain(&state.lost).any(Track::is_held) && self.is_fetching_lock() {
            let held = state.tracks.iter_mut().filter(|track| track.is_held());
            held.for_each(|track| track.standing = Standing::Failed);
            state.lost.retain(|track| !track.is_held());
        }
    }

    /// Whether each instruction from here on only hands its result to the next, up to a call on a lock.
    fn is_fetching_lock(&self) -> bool {
        let mut rest = self.rest_of_block();
        let mut fetched = rest.next().and_then(Op::dst);
        for op in rest {
            let mut is_used = false;
            (self.body).each_operand(op, |operand| {
                is_used |= Some(operand) == fetched.map(Operand::Reg)
            });
            if !is_used || self.is_call_on_lock(op) {
                return is_used;
            }
            if !matches!(op, Op::Cast { .. }) {
                fetched = op.dst();
            }
        }
        false
    }

    fn is_call_on_lock(&self, op: Op) -> bool {
        let Op::Call { call, .. } = op else {
            return false;
        };
        let owner = self.body.calls[call as usize].callee.owner.class();
        owner.is_some_and(|owner| self.engine.protocols_of(owner).iter().any(|it| it.nests))
    }
}
