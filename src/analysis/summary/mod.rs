//! Summaries: for a method and an entry state, the ways in which it may end.

mod frame;
mod record;

pub(super) use frame::{Frame, Necessity};
pub(super) use record::{Demand, Hearing, Record};

use super::state::{Id, IsNull, Shape, Standing, State};
use super::verdict::Fault;
use crate::program::MethodId;
use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use std::ops::Index;
use std::sync::atomic::{AtomicU32, Ordering};
use thin_vec::ThinVec;

/// What a method is started with. The state's registers are the arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub state: State,
    /// How many calls in a row have been given an entry of their own for the sake of a search.
    pub depth: u8,
    /// Whether it serves the proof of a declared protocol, which is worth many more paths.
    pub precise: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SummaryId(u32);

impl SummaryId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(super) struct Summary {
    pub method: MethodId,
    /// How many of each exit's values are the entry's.
    pub pinned: usize,
    /// The states on return. Their one register is the result.
    pub returns: ThinVec<State>,
    /// The states on a throw, with the exception. `None` if the entry had nothing for them to tell of.
    pub throws: Option<ThinVec<State>>,
    /// Faults of the entry's values, which are the caller's to answer for.
    pub blamed: ThinVec<(Id, Fault)>,
    /// Entry values that were stored or aliased in ways that the exits need not show.
    pub captured: ThinVec<Id>,
    pub escaped: ThinVec<Id>,
    /// Whether it left the typestate of some object to the caller who gave it.
    pub relies_on_caller: bool,
    /// Whether it has faults that a caller who knows more may rule out.
    pub is_troubled: bool,
    /// Whether it may return null although no argument was.
    pub returns_null: bool,
    /// False if it ran out of budget, in which case the exits mean nothing.
    pub is_complete: bool,
    pub steps: usize,
    pub record: Record,
}

impl Summary {
    /// Never ends: where a recursion's fixpoint starts.
    pub fn bottom(method: MethodId, pinned: usize) -> Self {
        Self {
            method,
            pinned,
            returns: ThinVec::new(),
            throws: Some(ThinVec::new()),
            blamed: ThinVec::new(),
            captured: ThinVec::new(),
            escaped: ThinVec::new(),
            relies_on_caller: false,
            is_troubled: false,
            returns_null: false,
            is_complete: true,
            steps: 0,
            record: Record::default(),
        }
    }

    /// Whether its exits differ in nothing that it found in its caller's fields.
    pub fn goes_by_arguments(&self) -> bool {
        self.returns
            .iter()
            .flat_map(|exit| &exit.edges)
            .all(|edge| edge.from.index() >= self.pinned)
    }

    /// Whether a boolean argument alone decides if the result is null.
    pub fn returns_null_on_a_flag(&self) -> bool {
        let is_null = |exit: &State| {
            exit.get(exit.registers[0])
                .is_some_and(|result| result.null == IsNull::Yes)
        };
        let [one, two] = &self.returns[..] else {
            return false;
        };
        let mut arguments = one.values[..self.pinned].iter().zip(&two.values);
        is_null(one) != is_null(two)
            && arguments
                .any(|(one, two)| one.shape == Shape::Boolean && one.known.contradicts(two.known))
    }

    pub fn releases_lock(&self) -> bool {
        self.returns
            .iter()
            .flat_map(|exit| &exit.tracks)
            .any(|track| matches!(track.standing, Standing::Held(..0)))
    }

    fn tells_callers_the_same(&self, other: &Self) -> bool {
        let sizes = |summary: &Self| {
            (
                summary.blamed.len(),
                summary.captured.len(),
                summary.escaped.len(),
                summary.relies_on_caller,
                summary.is_complete,
            )
        };
        self.returns == other.returns && self.throws == other.throws && sizes(self) == sizes(other)
    }
}

/// Holds a summary or nothing, and can be emptied again.
#[derive(Default)]
pub(super) struct SummarySlot(AtomicU32);

impl SummarySlot {
    pub fn get(&self) -> Option<SummaryId> {
        self.0.load(Ordering::Acquire).checked_sub(1).map(SummaryId)
    }

    pub fn set(&self, summary: Option<SummaryId>) {
        self.0
            .store(summary.map_or(0, |id| id.0 + 1), Ordering::Release);
    }
}

/// A summary comes after all that it links to.
#[derive(Default)]
pub(super) struct Summaries {
    all: boxcar::Vec<Summary>,
    /// By method, ceiling and entry. The generic summaries of the input are in their profiles instead.
    by_entry: DashMap<(MethodId, i32, Option<Entry>), SummaryId, FxBuildHasher>,
}

impl Summaries {
    pub fn add(&self, summary: Summary) -> SummaryId {
        SummaryId(self.all.push(summary) as u32)
    }

    pub fn iter(&self) -> impl Iterator<Item = (SummaryId, &Summary)> {
        self.all
            .iter()
            .map(|(index, summary)| (SummaryId(index as u32), summary))
    }

    pub fn count(&self) -> usize {
        self.all.count()
    }

    pub fn forget(&self, is_stale: impl Fn(SummaryId) -> bool) {
        self.by_entry.retain(|_, &mut id| !is_stale(id));
    }
}

impl Index<SummaryId> for Summaries {
    type Output = Summary;

    fn index(&self, id: SummaryId) -> &Summary {
        &self.all[id.index()]
    }
}
