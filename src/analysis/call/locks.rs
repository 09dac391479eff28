//! Protocols that nest. A run counts how often it takes and releases each lock, from wherever it began.

use smallvec::SmallVec;

use super::Invocation;
use super::protocol::Move;
use crate::analysis::facts::{Fact, LockName};
use crate::analysis::run::Run;
use crate::analysis::state::{Edge, Id, IsNull, Origin, Slot, Standing, State, Track, Value};
use crate::analysis::verdict::{
    Concern, Event, Fault, Happening, History, Name, Problem, Site, Verdict,
};
use crate::ir::Block;
use crate::ir::{Op, Operand, Type};
use crate::program::MethodId;
use crate::typestate::{MethodKey, ProtocolId, TreeId};

/// A loop that goes deeper is not counted on.
const MAX_DEPTH: i8 = 3;

struct Exit {
    site: Site,
    thrown: bool,
    result: Option<Value>,
    /// Whether the result may tell the caller that it holds a lock now, or is what releases it.
    hands_over: bool,
    held: Vec<(Track, Option<LockName>)>,
}

/// Whether keeping a lock is a fault depends on what the method's other paths do.
#[derive(Default)]
pub(in crate::analysis) struct LockLedger {
    exits: SmallVec<[Exit; 1]>,
    /// The places at which a lock was taken that some path releases.
    released: Vec<Site>,
    /// Those at which the method itself takes one, and not a helper.
    taken: Vec<Site>,
    /// The locks that some path releases without having taken them.
    untaken: Vec<LockName>,
    /// The locks that the method asks about, which shows that it knows when it holds them.
    queried: Vec<Site>,
}

impl LockLedger {
    pub fn note_exit(&mut self, state: &State, site: Site, thrown: bool) {
        let locks = state
            .tracks
            .iter()
            .chain(&state.lost)
            .filter(|track| matches!(track.standing, Standing::Held(1..)));
        let held: Vec<_> = locks
            .map(|&track| (track, lock_name(state, track.object)))
            .collect();
        // An exit without locks matters only beside one with, but those may come later.
        if !held.is_empty() || !thrown {
            let result = state.get(state.registers[0]).copied();
            let returned = || state.reachable([state.registers[0]]);
            let hands_over = thrown
                || held.iter().any(|(track, _)| {
                    returned().contains(&track.object)
                        || (track.is_excused
                            && result
                                .is_some_and(|result| result.known == Value::boolean(true).known))
                });
            self.exits.push(Exit {
                site,
                thrown,
                result,
                hands_over,
                held,
            });
        }
    }
}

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
        let is_held = |track: &Track| matches!(track.standing, Standing::Held(1..));
        if state.tracks.iter().chain(&state.lost).any(is_held) && self.is_fetching_lock() {
            let held = state.tracks.iter_mut().filter(|track| is_held(track));
            held.for_each(|track| track.standing = Standing::Failed);
            state.lost.retain(|track| !is_held(track));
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

    /// Reports the locks that are kept by mistake, and hides those from the callers.
    pub(in crate::analysis) fn settle_locks(
        &mut self,
        returns: &mut [State],
        throws: &mut [State],
    ) {
        if self.locks.untaken.is_empty() && self.locks.exits.iter().all(|exit| exit.held.is_empty())
        {
            return;
        }
        let ledger = std::mem::take(&mut self.locks);
        let mut settled: Vec<Site> = Vec::new();
        // A method that takes every lock back again, or confuses two names of one, releases for nobody.
        if ledger.taken.is_empty() || !ledger.released.is_empty() {
            ledger
                .untaken
                .iter()
                .for_each(|&name| self.cx.learn(Fact::ReleasedByHelper(name)));
        }
        for exit in &ledger.exits {
            for &(track, name) in &exit.held {
                let Some(born) = track.born else { continue };
                let may_be_released = (ledger.untaken.iter())
                    .any(|&other| !name.is_some_and(|name| name.is_beside(other)));
                let problem = if may_be_released || ledger.queried.contains(&born) {
                    self.cx
                        .conclude_at(born, Concern::Completion, Verdict::Unproven);
                    settled.extend(ledger.released.contains(&born).then_some(born));
                    continue;
                } else if ledger.released.contains(&born)
                    && ledger.is_mistake(
                        exit,
                        born,
                        self.cx.pinned(),
                        self.body.result == Type::Boolean,
                    )
                {
                    settled.push(born);
                    Problem::LockKept {
                        exit: exit.site,
                        thrown: exit.thrown,
                    }
                } else if !ledger.released.contains(&born)
                    && !exit.hands_over
                    && !self.returns_resource()
                    && ledger.taken.contains(&born)
                    && self.works_after(born)
                {
                    Problem::LockNeverReleased {
                        exit: exit.site,
                        lock: name.unwrap_or(LockName::UsedIn(self.profile.id.class)),
                    }
                } else {
                    continue;
                };
                let field = name.and_then(|name| {
                    if let LockName::Field(field, _) = name {
                        Some(field)
                    } else {
                        None
                    }
                });
                self.cx.record.report(Fault::new(
                    problem,
                    born,
                    Name::of_field(field),
                    track.history,
                ));
            }
        }
        for state in returns.iter_mut().chain(throws) {
            state.tracks.retain(|track| {
                !track.is_lock() || track.born.is_none_or(|born| !settled.contains(&born))
            });
        }
    }

    /// Closing such a result is what releases the lock, in code made for try-with-resources.
    fn returns_resource(&self) -> bool {
        let protocols =
            (self.body.result.class()).map_or(&[][..], |it| self.engine.protocols_of(it));
        protocols
            .iter()
            .any(|it| self.engine.is_built_in_resource(it))
    }

    /// Whether the method does more after that place than a helper that takes a lock would.
    fn works_after(&self, taken: Site) -> bool {
        let is_work = |op: Op| match op {
            Op::Call { .. } => !self.is_call_on_lock(op),
            _ => matches!(
                op,
                Op::GetField { .. } | Op::PutField { .. } | Op::PutStatic { .. }
            ),
        };
        let later = |block: &Block| {
            self.body
                .instructions_of(block)
                .iter()
                .any(|instruction| instruction.offset > taken.offset && is_work(instruction.op))
        };
        let is_guarded = |block: &&Block| {
            self.body
                .handlers_of(block)
                .iter()
                .any(|handler| handler.catches.is_none())
        };
        self.body.blocks.iter().filter(is_guarded).any(later)
            || (self.body.result != Type::Boolean && self.body.blocks.iter().any(later))
    }
}

impl LockLedger {
    /// It is none if every return keeps the lock, or if the result tells the caller whether it does.
    fn is_mistake(&self, exit: &Exit, born: Site, pinned: usize, is_boolean: bool) -> bool {
        let kept = exit.held.iter().find(|(track, _)| track.born == Some(born));
        let lock = kept.and_then(|&(_, name)| name);
        // Only the entry's values have one id in all exits.
        let argument = kept
            .map(|(track, _)| track.object)
            .filter(|object| object.index() < pinned);
        let keeps = |exit: &&Exit| {
            exit.held.iter().any(|&(track, name)| {
                track.born == Some(born)
                    || argument == Some(track.object)
                    || (name == lock && matches!(name, Some(LockName::Field(..))) && is_boolean)
            })
        };
        let mut without = self
            .exits
            .iter()
            .filter(|other| !other.thrown && !keeps(other))
            .peekable();
        let tells_apart = |other: &Exit| match (exit.result, other.result) {
            (Some(kept), Some(freed)) => {
                (kept.contradicts(&freed)
                    || freed.null == IsNull::Yes
                    || (is_boolean && freed.as_constant().is_none()))
                    && kept.null != IsNull::Yes
                    && kept.as_constant() != Value::boolean(false).as_constant()
            }
            _ => false,
        };
        let may_be_true = is_boolean && exit.result.is_none_or(|kept| kept.as_constant().is_none());
        without.peek().is_some() && (exit.thrown || !(may_be_true || without.all(tells_apart)))
    }
}
