//! Cuts out the part of a caller's state that a callee is told of.

use crate::analysis::Engine;
use crate::analysis::state::{
    Edge, Evidence, Id, Ids, IsNull, Origin, Shape, Slot, State, Track, Value,
};
use crate::analysis::summary::Entry;
use crate::analysis::verdict::History;
use crate::program::MethodId;

/// Past this many values, only the ways to tracked objects are told.
const MAX_VALUES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::analysis) enum Detail {
    /// Which arguments are null or constant.
    Values,
    /// Also who else can reach them.
    Origins,
    /// Also the tracked objects, and the fields that lead to them.
    Tracks,
    Everything,
}

/// An entry, with the caller's id for each of its values.
pub(in crate::analysis) struct Passing {
    pub entry: Entry,
    pub callers: Ids,
}

impl Engine<'_> {
    pub(in crate::analysis) fn pass(
        &self,
        state: &State,
        method: MethodId,
        arguments: &[Id],
        detail: Detail,
    ) -> Passing {
        let Entry { state: generic, .. } = self.generic_entry(method);
        let told = self.told_values(state, method, arguments, detail);
        let mut passing = Passing {
            entry: Entry {
                state: State::new(),
                depth: 0,
                precise: false,
            },
            callers: Ids::from_slice(&[Id::STATICS]),
        };
        if detail == Detail::Everything && state[Id::STATICS].shape.class() == Some(method.class) {
            passing.entry.state[Id::STATICS] = state[Id::STATICS];
        }
        for (position, &parameter) in generic.registers.iter().enumerate() {
            let argument = arguments.get(position).copied().unwrap_or(Id::NONE);
            let accepts_null = self
                .profile(method)
                .argument(position)
                .nullness
                .admits_null();
            let id = passing.find(argument).unwrap_or_else(|| {
                let value = state.get(argument).map_or(generic[parameter], |actual| {
                    self.as_argument(
                        actual,
                        &generic[parameter],
                        told.contains(&argument),
                        accepts_null,
                    )
                });
                let origin = state
                    .get(argument)
                    .filter(|_| detail == Detail::Origins)
                    .map_or(value.origin, |actual| actual.origin);
                passing.add(argument, Value { origin, ..value })
            });
            passing.entry.state.registers.push(id);
        }
        let mut next = 0;
        while let Some(&holder) = passing.callers.get(next) {
            let from = Id::at(next);
            next += 1;
            if !told.contains(&holder) {
                continue;
            }
            for edge in state.edges_of(holder).iter().filter(|edge| {
                told.contains(&edge.to)
                    && self.shows(state, edge, method, arguments.first())
                    && (holder != Id::STATICS || is_own_static(edge, method))
            }) {
                let to = passing.find(edge.to).unwrap_or_else(|| {
                    passing.add(
                        edge.to,
                        Value {
                            evidence: Evidence::None,
                            history: History::NONE,
                            ..state[edge.to]
                        },
                    )
                });
                passing.entry.state.edges.push(Edge {
                    from,
                    slot: edge.slot,
                    to,
                });
            }
            let tracks = state.tracks_of(holder).filter(|track| !track.is_lock());
            // The place of birth is left out, so that callers share summaries.
            passing
                .entry
                .state
                .tracks
                .extend(tracks.map(|&track| Track {
                    object: from,
                    born: None,
                    history: History::NONE,
                    ..track
                }));
        }
        passing
    }

    /// The values that are passed as they are, with their tracks and the edges among them.
    fn told_values(
        &self,
        state: &State,
        method: MethodId,
        arguments: &[Id],
        detail: Detail,
    ) -> Ids {
        if matches!(detail, Detail::Values | Detail::Origins) {
            return Ids::new();
        }
        let mut reachable = state.reachable(arguments.iter().copied());
        let goals = state.tracks.iter().filter(|track| {
            !track.is_lock()
                && (track.is_passed(self.universe) || arguments.contains(&track.object))
        });
        let leads = state.leading_to(goals.map(|track| track.object));
        let mut count = 0;
        reachable.retain(|&mut id| {
            count += 1;
            let is_constructing = state
                .edges
                .iter()
                .any(|edge| edge.to == id && state[edge.from].blank);
            leads[id.index()]
                || (detail == Detail::Everything
                    && (count <= MAX_VALUES
                        || is_constructing
                        || state[id].origin.is_local() && count <= 8 * MAX_VALUES))
        });
        if detail == Detail::Everything && self.is_strict() {
            let statics = state.edges_of(Id::STATICS).iter().filter(|edge| {
                is_own_static(edge, method) && state.get(edge.to).is_some_and(|held| !held.nullable)
            });
            reachable.extend(statics.map(|edge| edge.to).chain([Id::STATICS]));
        }
        reachable
    }

    fn as_argument(
        &self,
        actual: &Value,
        generic: &Value,
        is_told: bool,
        accepts_null: bool,
    ) -> Value {
        let shape = if actual.shape == Shape::Unknown {
            generic.shape
        } else {
            actual.shape
        };
        let object = if is_told {
            Value { shape, ..*actual }
        } else {
            *generic
        };
        let is_doubted = actual.null != IsNull::No && actual.is_suspect(self.is_strict());
        Value {
            null: if accepts_null && is_doubted {
                IsNull::Maybe
            } else {
                actual.null
            },
            nullable: is_doubted && !accepts_null && actual.nullable,
            evidence: if accepts_null {
                Evidence::None
            } else {
                actual.evidence.min(Evidence::Fading)
            },
            known: actual.known,
            history: History::NONE,
            origin: if actual.null == IsNull::Yes {
                Origin::Shared
            } else {
                object.origin
            },
            ..object
        }
    }
}

fn is_own_static(edge: &Edge, method: MethodId) -> bool {
    matches!(edge.slot, Slot::Field(field) if field.class == method.class)
}

impl Passing {
    fn find(&self, callers: Id) -> Option<Id> {
        self.callers
            .iter()
            .position(|&id| id == callers && id != Id::NONE)
            .map(Id::at)
    }

    fn add(&mut self, callers: Id, value: Value) -> Id {
        self.callers.push(callers);
        self.entry.state.add(value)
    }
}
