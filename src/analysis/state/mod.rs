//! The abstract state: registers and fields point at values, and objects among them have typestates.
//!
//! A state knows a field only where it has an edge for it. Reading any other field makes a value up.

mod compact;
mod join;
mod known;
mod track;
mod value;

pub(crate) use join::{Difference, Joined, Losses};
pub(crate) use known::{Constant, Known};
pub(crate) use track::{Standing, Track};
pub(crate) use value::{Evidence, Id, IsNull, Origin, Shape, Value};

use crate::memory::{Recycled, recycle};
use crate::program::{FieldId, MethodId};
use crate::typestate::{ProtocolId, TreeId};
use smallvec::SmallVec;
use std::ops::{Index, IndexMut, Range};

pub(crate) type Ids = SmallVec<[Id; 8]>;

/// How one object holds another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slot {
    Field(FieldId),
    Captured(u16),
    /// The result of a method that returns the same object each time.
    Stable(MethodId),
    /// The resource that a wrapper wraps, by the argument's position.
    Wrapped(u8),
    Parent,
    /// From a boolean result that has not been tested yet to its receiver, with the receiver's tree
    /// for false and for true. It stands in for a fork when there are too many paths already.
    Decides([TreeId; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub from: Id,
    pub slot: Slot,
    pub to: Id,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub registers: Vec<Id>,
    /// The entry's values come first and keep their ids, so that a caller can find its own in an exit.
    pub values: Vec<Value>,
    /// Sorted by holder and slot.
    pub edges: Vec<Edge>,
    /// Sorted by object.
    pub tracks: Vec<Track>,
    /// Unfinished objects that nothing points at. How the method ends decides which fault that is.
    pub lost: Vec<Track>,
}

recycle!(State {
    registers,
    values,
    edges,
    tracks,
    lost
});

/// A state on its way through a method. It has room to grow, so what is kept for long is a [`State`].
pub(crate) type Path = Recycled<State>;

impl Clone for Path {
    fn clone(&self) -> Self {
        self.fork()
    }
}

/// Most of a state's lists are empty, and then need no call to copy them.
#[inline]
fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) {
    if !items.is_empty() {
        list.extend_from_slice(items);
    }
}

impl Index<Id> for State {
    type Output = Value;

    fn index(&self, id: Id) -> &Value {
        &self.values[id.index()]
    }
}

impl IndexMut<Id> for State {
    fn index_mut(&mut self, id: Id) -> &mut Value {
        &mut self.values[id.index()]
    }
}

impl State {
    pub fn new() -> Self {
        let mut values = Vec::with_capacity(8);
        values.push(Value::object(Shape::Unknown, Origin::Shared));
        Self {
            values,
            ..Self::default()
        }
    }

    /// A copy to go on with.
    pub fn fork(&self) -> Path {
        let mut path = Path::default();
        let copy = &mut *path;
        append(&mut copy.registers, &self.registers);
        append(&mut copy.values, &self.values);
        append(&mut copy.edges, &self.edges);
        append(&mut copy.tracks, &self.tracks);
        append(&mut copy.lost, &self.lost);
        path
    }

    pub fn get(&self, id: Id) -> Option<&Value> {
        self.values.get(id.index())
    }

    pub fn add(&mut self, value: Value) -> Id {
        self.values.push(value);
        Id::at(self.values.len() - 1)
    }

    /// Most values hold nothing, and are newer than all that do.
    fn is_past_all_holders(&self, id: Id) -> bool {
        self.edges.last().is_none_or(|last| last.from < id)
    }

    #[inline]
    fn edge_position(&self, from: Id, slot: Slot) -> Result<usize, usize> {
        if self.is_past_all_holders(from) {
            return Err(self.edges.len());
        }
        self.edges
            .binary_search_by_key(&(from, slot), |edge| (edge.from, edge.slot))
    }

    pub fn edge(&self, from: Id, slot: Slot) -> Option<Id> {
        self.edge_position(from, slot)
            .ok()
            .map(|at| self.edges[at].to)
    }

    pub fn set_edge(&mut self, from: Id, slot: Slot, to: Id) {
        match self.edge_position(from, slot) {
            Ok(at) => self.edges[at].to = to,
            Err(at) => self.edges.insert(at, Edge { from, slot, to }),
        }
    }

    pub fn remove_edge(&mut self, from: Id, slot: Slot) {
        if let Ok(at) = self.edge_position(from, slot) {
            self.edges.remove(at);
        }
    }

    #[inline]
    pub fn edge_range(&self, from: Id) -> Range<usize> {
        let edges = &self.edges[..];
        if self.is_past_all_holders(from) {
            return edges.len()..edges.len();
        }
        let start = edges.partition_point(|edge| edge.from < from);
        let own = edges[start..].iter().take_while(|edge| edge.from == from);
        start..start + own.count()
    }

    pub fn edges_of(&self, from: Id) -> &[Edge] {
        &self.edges[self.edge_range(from)]
    }

    pub fn tracks_of(&self, object: Id) -> impl Iterator<Item = &Track> {
        self.tracks
            .iter()
            .filter(move |track| track.object == object)
    }

    pub fn track(&self, object: Id, family: ProtocolId) -> Option<Track> {
        self.tracks_of(object)
            .find(|track| track.family == family)
            .copied()
    }

    /// Adds the track, or replaces the one that its object has in the same family.
    pub fn set_track(&mut self, track: Track) {
        let same = |old: &&mut Track| old.object == track.object && old.family == track.family;
        if let Some(old) = self.tracks.iter_mut().find(same) {
            *old = track;
        } else {
            let at = self
                .tracks
                .partition_point(|old| old.object <= track.object);
            self.tracks.insert(at, track);
        }
    }

    /// The object moves on, so earlier results no longer tell its state.
    pub fn forget_decisions(&mut self, object: Id) {
        self.edges
            .retain(|edge| edge.to != object || !matches!(edge.slot, Slot::Decides(_)));
    }

    pub fn remove_track(&mut self, object: Id, family: ProtocolId) {
        self.tracks
            .retain(|track| track.object != object || track.family != family);
    }

    /// The roots and all that they hold, breadth first.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Id>) -> Ids {
        let mut found = Ids::new();
        let mut seen: SmallVec<[bool; 64]> = smallvec::smallvec![false; self.values.len()];
        let seen = &mut seen[..];
        let mut visit = |id: Id, found: &mut Ids| {
            if id != Id::NONE && !std::mem::replace(&mut seen[id.index()], true) {
                found.push(id);
            }
        };
        roots.into_iter().for_each(|root| visit(root, &mut found));
        if self.edges.is_empty() {
            return found;
        }
        let mut next = 0;
        while let Some(&holder) = found.get(next) {
            self.edges_of(holder)
                .iter()
                .for_each(|edge| visit(edge.to, &mut found));
            next += 1;
        }
        found
    }

    /// For each value, whether it is one of `goals` or holds one, however indirectly.
    pub fn leading_to(&self, goals: impl IntoIterator<Item = Id>) -> SmallVec<[bool; 64]> {
        let mut leads: SmallVec<[bool; 64]> = smallvec::smallvec![false; self.values.len()];
        let mut grew = false;
        for goal in goals.into_iter().filter(|&goal| goal != Id::NONE) {
            leads[goal.index()] = true;
            grew = true;
        }
        while std::mem::take(&mut grew) {
            for edge in self.edges.iter().rev() {
                if edge.to != Id::NONE && leads[edge.to.index()] && !leads[edge.from.index()] {
                    leads[edge.from.index()] = true;
                    grew = true;
                }
            }
        }
        leads
    }

    /// Returns false if it cannot be. An object that turns out to be null was never there to finish.
    pub fn assume_null(&mut self, id: Id) -> bool {
        let possible = self[id].null != IsNull::No;
        self[id].null = IsNull::Yes;
        self[id].known = Known::Nothing;
        self.tracks.retain(|track| track.object != id);
        let held = self.edge_range(id);
        if !held.is_empty() {
            self.edges.drain(held);
        }
        possible
    }

    /// The path has forked, and the fork may be what guards a null from an earlier branch.
    pub fn fade(&mut self) {
        self.fade_except(Id::NONE);
    }

    pub fn fade_except(&mut self, kept: Id) {
        for (_, value) in self
            .values
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != kept.index())
        {
            value.evidence = match value.evidence {
                Evidence::Firm => Evidence::Fading,
                _ => Evidence::None,
            };
        }
    }

    pub fn forget_evidence(&mut self) {
        self.values
            .iter_mut()
            .for_each(|value| value.evidence = Evidence::None);
    }

    pub fn add_lost(&mut self, track: Track) {
        let key = |lost: &Track| (lost.born, lost.is_lock(), lost.is_excused);
        if let Err(at) = self.lost.binary_search_by_key(&key(&track), key) {
            self.lost.insert(
                at,
                Track {
                    object: Id::NONE,
                    ..track
                },
            );
        }
    }
}
