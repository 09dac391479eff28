//! Computes summaries on demand, so that each is a pure function of its key.
//!
//! A callee that ranks below the frame's ceiling gets a frame of its own. Ceilings only fall, so
//! these cannot form a cycle, and their results may be shared between threads in any order.
//! Any other callee is computed within the frame, and iterated with it to a fixpoint.

use super::{Entry, Summary, SummaryId};
use crate::analysis::run::Run;
use crate::analysis::{Engine, Mode};
use crate::program::{MethodId, Origin};
use rustc_hash::FxHashMap;

const MAX_PASSES: u32 = 24;
/// A frame takes on no more callees after half of this.
const MAX_STEPS: usize = 1_000_000;
const STACK_RED_ZONE: usize = 256 << 10;
const STACK_SEGMENT: usize = 8 << 20;

/// How far to go for a callee that does not rank below the ceiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::analysis) enum Necessity {
    /// Assumptions will do.
    None,
    /// It may turn up a finding.
    Search,
    /// A declared protocol is unproven without it.
    Proof,
}

impl Necessity {
    /// How many such callees one frame may hold.
    fn allowance(self) -> usize {
        match self {
            Self::None => 0,
            Self::Search => 12,
            Self::Proof => 1024,
        }
    }
}

struct Local {
    summary: SummaryId,
    pass: u32,
    in_progress: bool,
    read_early: bool,
}

pub(in crate::analysis) struct Frame {
    ceiling: i32,
    locals: FxHashMap<(MethodId, Entry), Local>,
    pass: u32,
    /// Whether a summary grew after a recursive call had read it.
    unsettled: bool,
    /// The work of all its runs.
    pub steps: usize,
}

impl Frame {
    /// For code that calls methods without being one, such as a class walk.
    pub fn outermost() -> Self {
        Self::below(i32::MAX)
    }

    fn below(ceiling: i32) -> Self {
        Self {
            ceiling,
            locals: FxHashMap::default(),
            pass: 0,
            unsettled: false,
            steps: 0,
        }
    }
}

impl Engine<'_> {
    /// `entry` is `None` for the generic one. Gives nothing if the call is not worth following.
    pub(in crate::analysis) fn summarise(
        &self,
        frame: &mut Frame,
        method: MethodId,
        entry: Option<&Entry>,
        necessity: Necessity,
    ) -> Option<SummaryId> {
        let rank = self.rank(method, frame.ceiling);
        let summary = if rank < frame.ceiling {
            self.in_own_frame(method, rank, entry)
        } else if necessity == Necessity::None {
            return None;
        } else {
            let entry = entry.cloned().unwrap_or_else(|| self.generic_entry(method));
            self.in_frame(frame, (method, entry), necessity)?
        };
        Some(summary)
    }

    /// Class-path methods are not in the graph. They rank by how deep into the class path the call is.
    fn rank(&self, method: MethodId, ceiling: i32) -> i32 {
        let profile = self.profile(method);
        match profile.node.get() {
            Some(node) if profile.origin == Origin::Input => self.graph.rank(node),
            _ => (ceiling.min(0) - 1).max(if self.mode == Mode::Check { -5 } else { -3 }),
        }
    }

    fn in_own_frame(&self, method: MethodId, rank: i32, entry: Option<&Entry>) -> SummaryId {
        if entry.is_none() && rank >= 0 {
            let slot = &self.profile(method).generic;
            return slot.get().unwrap_or_else(|| {
                let summary = self.settle(method, rank, &self.generic_entry(method));
                slot.set(Some(summary));
                summary
            });
        }
        let key = (method, rank, entry.cloned());
        if let Some(known) = self.summaries.by_entry.get(&key) {
            return *known;
        }
        let summary = match entry {
            Some(entry) => self.settle(method, rank, entry),
            None => self.settle(method, rank, &self.generic_entry(method)),
        };
        self.summaries.by_entry.insert(key, summary);
        summary
    }

    fn settle(&self, method: MethodId, rank: i32, entry: &Entry) -> SummaryId {
        let mut frame = Frame::below(rank);
        loop {
            frame.pass += 1;
            frame.unsettled = false;
            let mut summary = self.run(&mut frame, method, entry, None);
            if !frame.unsettled
                || frame.pass == MAX_PASSES
                || frame.steps > self.frame_budget(MAX_STEPS)
            {
                summary.record.steps = frame.steps;
                self.burn_fuel(&entry.state, frame.steps);
                summary.is_complete &= !frame.unsettled;
                return self.summaries.add(summary);
            }
        }
    }

    /// Each pass runs each key once, starting from its last result. Results only grow, so passes end.
    fn in_frame(
        &self,
        frame: &mut Frame,
        key: (MethodId, Entry),
        necessity: Necessity,
    ) -> Option<SummaryId> {
        if !frame.locals.contains_key(&key) {
            if frame.locals.len() >= self.within_focus(necessity.allowance())
                || frame.steps > self.frame_budget(MAX_STEPS) / 2
            {
                return None;
            }
            let summary = self
                .summaries
                .add(Summary::bottom(key.0, key.1.state.values.len()));
            frame.locals.insert(
                key.clone(),
                Local {
                    summary,
                    pass: 0,
                    in_progress: false,
                    read_early: false,
                },
            );
        }
        let local = frame.locals.get_mut(&key)?;
        if local.pass == frame.pass {
            local.read_early |= local.in_progress;
            return Some(local.summary);
        }
        (local.pass, local.in_progress, local.read_early) = (frame.pass, true, false);
        let earlier = &self.summaries[local.summary];
        let summary = self.run(frame, key.0, &key.1, Some(earlier));
        let local = frame.locals.get_mut(&key)?;
        frame.unsettled |= local.read_early && !summary.tells_callers_the_same(earlier);
        (local.summary, local.in_progress) = (self.summaries.add(summary), false);
        Some(local.summary)
    }

    /// A failure of the interpreter costs this one method, which then counts as unreadable.
    fn run(
        &self,
        frame: &mut Frame,
        method: MethodId,
        entry: &Entry,
        earlier: Option<&Summary>,
    ) -> Summary {
        let run = || {
            stacker::maybe_grow(STACK_RED_ZONE, STACK_SEGMENT, || {
                Run::new(self, frame, method, entry).map(|run| run.summarise(earlier))
            })
        };
        let failure = match std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)) {
            Ok(Some(summary)) => return summary,
            Ok(None) => "it has no readable code".to_owned(),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                format!(
                    "internal failure: {}",
                    text.or(panic.downcast_ref::<&str>().copied())
                        .unwrap_or("unknown")
                )
            }
        };
        let mut summary = Summary {
            is_complete: false,
            ..Summary::bottom(method, 0)
        };
        summary.record.failure = Some(failure.into());
        summary
    }
}
