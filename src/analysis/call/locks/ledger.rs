//! Which of the locks that a method keeps at its exits it keeps by mistake.

use smallvec::SmallVec;

use super::lock_name;
use crate::analysis::facts::{Fact, LockName};
use crate::analysis::run::Run;
use crate::analysis::state::{IsNull, State, Track, Value};
use crate::analysis::verdict::{Concern, Fault, Name, Problem, Site, Verdict};
use crate::ir::{Block, Op, Type};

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
    pub(super) released: Vec<Site>,
    /// Those at which the method itself takes one, and not a helper.
    pub(super) taken: Vec<Site>,
    /// The locks that some path releases without having taken them.
    pub(super) untaken: Vec<LockName>,
    /// The locks that the method asks about, which shows that it knows when it holds them.
    pub(super) queried: Vec<Site>,
}

impl LockLedger {
    pub fn note_exit(&mut self, state: &State, site: Site, thrown: bool) {
        let locks = state
            .tracks
            .iter()
            .chain(&state.lost)
            .filter(|track| track.is_held());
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

impl Run<'_, '_> {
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
        (self.body.result.class()).is_some_and(|class| self.engine.is_resource(class))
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
