//! Joins two compact states, and says what doing so would lose.
//!
//! Both are walked side by side, and each pair of values met becomes one value. A value met in two
//! pairs is aliased differently in the two states, so it can no longer be updated strongly.

mod tracks;

use super::{Edge, Id, IsNull, Known, Origin, Path, Shape, State, Value};
use crate::analysis::verdict::Chronicle;
use crate::memory::{Recycled, recycle};
use crate::typestate::Universe;

/// Counts of the places in which two states differ.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Difference {
    /// Values for which a test comes out one way in one state and the other way in the other.
    pub tellers: u32,
    /// Values of which one state knows a constant or a class that the other does not.
    pub hints: u32,
    /// Values that are safe to dereference in one state only.
    pub null_stakes: u32,
    pub state_stakes: u32,
    /// How many values differ in any of these ways.
    pub places: u32,
    /// Whether an object that matters could no longer be followed.
    pub lossy: bool,
    /// Whether they carry exceptions that different handlers may catch, with objects at stake.
    pub parts_ways: bool,
}

pub(crate) struct Joined {
    pub state: Path,
    pub difference: Difference,
    pub losses: Recycled<Losses>,
}

#[derive(Default)]
pub(crate) struct Losses {
    /// Values that the result cannot account for, each with its side. It holds only once they have escaped.
    pub loose: Vec<(usize, Id)>,
    /// Entry values that the result may refer to under another name.
    pub aliased: Vec<Id>,
    /// Values whose exact class the result has forgotten.
    pub blurred: Vec<Value>,
}
recycle!(Losses {
    loose,
    aliased,
    blurred
});

#[derive(Default)]
struct Pairing {
    pairs: Vec<[Id; 2]>,
    /// By value and side, the first pair that it is in.
    first_pair: Vec<[Id; 2]>,
}
recycle!(Pairing { pairs, first_pair });

struct Joiner<'a> {
    sides: [&'a State; 2],
    has_tracks: bool,
    pinned: usize,
    strict: bool,
    universe: &'a Universe,
    chronicle: &'a Chronicle,
    pairing: &'a mut Pairing,
    state: &'a mut State,
    difference: Difference,
    losses: &'a mut Losses,
}

impl State {
    /// A quick way to see some of the tellers that a join would find.
    pub fn is_told_apart(&self, other: &Self, pinned: usize) -> bool {
        let differ = |one: Id, two: Id| {
            self.get(one)
                .zip(other.get(two))
                .is_some_and(|(one, two)| one.contradicts(two))
        };
        let own_fields = || {
            self.edges
                .iter()
                .take_while(|edge| edge.from.index() < pinned)
                .any(|edge| {
                    other
                        .edge(edge.from, edge.slot)
                        .is_some_and(|to| differ(edge.to, to))
                })
        };
        self.registers
            .iter()
            .zip(&other.registers)
            .any(|(&one, &two)| differ(one, two))
            || own_fields()
    }

    pub fn join(
        &self,
        other: &Self,
        pinned: usize,
        strict: bool,
        universe: &Universe,
        chronicle: &Chronicle,
    ) -> Joined {
        let (mut state, mut losses) = (Path::default(), Recycled::default());
        let difference = Joiner {
            sides: [self, other],
            has_tracks: !self.tracks.is_empty() || !other.tracks.is_empty(),
            pinned,
            strict,
            universe,
            chronicle,
            pairing: &mut Recycled::default(),
            state: &mut state,
            difference: Difference::default(),
            losses: &mut losses,
        }
        .run();
        Joined {
            state,
            difference,
            losses,
        }
    }
}

impl Joiner<'_> {
    fn run(&mut self) -> Difference {
        let [left, right] = self.sides;
        if left.values.len() == right.values.len()
            && left.registers == right.registers
            && left.edges == right.edges
        {
            // Both are compact, so each value pairs with its namesake.
            self.state.registers.extend_from_slice(&left.registers);
            self.state.edges.extend_from_slice(&left.edges);
            self.state.values.extend_from_slice(&left.values);
            for (index, (one, two)) in left.values.iter().zip(&right.values).enumerate() {
                self.join_values(Id::at(index), [Id::at(index); 2], one == two);
            }
        } else {
            self.walk();
        }
        self.state.lost.extend(left.lost.iter().copied());
        if left.lost != right.lost {
            right
                .lost
                .iter()
                .for_each(|&lost| self.state.add_lost(lost));
            self.difference.state_stakes += 1;
            self.difference.places += 1;
        }
        self.difference
    }

    fn walk(&mut self) {
        let [left, right] = self.sides;
        let Pairing { pairs, first_pair } = self.pairing;
        pairs.extend((0..self.pinned).map(|index| [Id::at(index); 2]));
        first_pair.extend_from_slice(pairs);
        first_pair.resize(left.values.len().max(right.values.len()), [Id::NONE; 2]);
        for (&one, &two) in left.registers.iter().zip(&right.registers) {
            let id = match [one, two] {
                [Id::NONE, Id::NONE] => Id::NONE,
                pair => self.pair(pair),
            };
            self.state.registers.push(id);
        }
        let has_edges = !left.edges.is_empty() || !right.edges.is_empty();
        let mut next = 0;
        while let Some(&pair) = self.pairing.pairs.get(next) {
            let (one, two) = (&left[pair[0]], &right[pair[1]]);
            self.state.values.push(*one);
            self.join_values(Id::at(next), pair, one == two);
            if has_edges {
                self.join_edges(Id::at(next), pair);
            }
            next += 1;
        }
    }

    fn pair(&mut self, pair: [Id; 2]) -> Id {
        if pair.contains(&Id::NONE) {
            (0..2).for_each(|side| self.forget(side, pair[side]));
            return Id::NONE;
        }
        let met = [
            self.pairing.first_pair[pair[0].index()][0],
            self.pairing.first_pair[pair[1].index()][1],
        ];
        let is_null = |side: usize, id: Id| self.sides[side][id].null == IsNull::Yes;
        if met != [Id::NONE; 2] {
            // All nulls are one value, so two aliases of an object stay aliases when both meet a null.
            let alike = |old: &[Id; 2]| {
                (0..2).all(|side| {
                    old[side] == pair[side]
                        || (is_null(side, old[side])
                            && is_null(side, pair[side])
                            && !is_null(1 - side, pair[1 - side])
                            && old[side].index() >= self.pinned)
                })
            };
            if let Some(at) = self.pairing.pairs.iter().position(alike) {
                return Id::at(at);
            }
        }
        let id = Id::at(self.pairing.pairs.len());
        self.pairing.pairs.push(pair);
        for side in 0..2 {
            if met[side] == Id::NONE {
                self.pairing.first_pair[pair[side].index()][side] = id;
            } else {
                self.let_go(side, pair[side]);
            }
        }
        id
    }

    /// A value that only one side has at some place.
    fn forget(&mut self, side: usize, id: Id) {
        if let Some(value) = self.sides[side].get(id) {
            if value.known != Known::Nothing {
                self.difference.hints += 1;
                self.difference.places += 1;
            }
            self.let_go(side, id);
        }
    }

    /// Notes that the result no longer shows every reference to this value.
    fn let_go(&mut self, side: usize, id: Id) {
        let state = self.sides[side];
        if state[id].null == IsNull::Yes {
            return;
        }
        if id.index() < self.pinned {
            self.losses.aliased.push(id);
        }
        if state.tracks.is_empty() && state.edges_of(id).is_empty() && !state[id].origin.is_local()
        {
            return;
        }
        for held in state.reachable([id]) {
            let matters = state
                .tracks_of(held)
                .any(|track| track.matters(self.universe));
            if matters || state[held].origin.is_local() {
                self.losses.loose.push((side, held));
                self.difference.lossy |= matters;
            }
        }
    }

    /// The result starts with the left side's value.
    #[inline]
    fn join_values(&mut self, id: Id, pair: [Id; 2], is_same: bool) {
        if !is_same || self.has_tracks {
            self.reconcile(id, pair, is_same);
        }
    }

    #[inline(never)]
    fn reconcile(&mut self, id: Id, pair: [Id; 2], is_same: bool) {
        let (one, two) = (&self.sides[0][pair[0]], &self.sides[1][pair[1]]);
        let before = self.difference.state_stakes;
        if self.has_tracks {
            self.join_tracks(id, pair);
        }
        let mut differs = self.difference.state_stakes > before;
        if !is_same {
            let value = one.join(two);
            self.state[id] = value;
            differs |= self.compare(one, two);
            for (side, old) in [one, two].into_iter().enumerate() {
                if matches!(old.shape, Shape::Exact(_))
                    && old.shape != value.shape
                    && old.origin.is_local()
                {
                    self.losses.blurred.push(*old);
                }
                let lost_closure =
                    matches!(old.shape, Shape::Closure(..)) && old.shape != value.shape;
                if old.null != IsNull::Yes
                    && old.origin.is_local()
                    && (lost_closure || value.origin == Origin::Shared)
                {
                    self.let_go(side, pair[side]);
                }
            }
        }
        self.difference.places += u32::from(differs);
    }

    fn compare(&mut self, one: &Value, two: &Value) -> bool {
        let is_exact = |value: &Value| matches!(value.shape, Shape::Exact(_) | Shape::Closure(..));
        let teller = one.contradicts(two)
            || (one.shape != two.shape
                && [(one, two), (two, one)].iter().any(|(one, two)| {
                    is_exact(one) && (is_exact(two) || two.shape == Shape::Literal)
                }));
        let hint = one.known != two.known || one.shape != two.shape || one.null != two.null;
        let stake = one.is_suspect(self.strict) != two.is_suspect(self.strict);
        let is_owing = |side: &&State| {
            !side.lost.is_empty() || side.tracks.iter().any(|track| track.matters(self.universe))
        };
        let parts_ways = one.is_caught
            && two.is_caught
            && (one.shape, one.quiet) != (two.shape, two.quiet)
            && self.sides.iter().any(is_owing);
        let difference = &mut self.difference;
        difference.parts_ways |= parts_ways;
        difference.tellers += u32::from(teller);
        difference.hints += u32::from(hint && !teller);
        difference.null_stakes += u32::from(stake);
        teller || hint || stake
    }

    fn join_edges(&mut self, from: Id, pair: [Id; 2]) {
        let (left, right) = (
            self.sides[0].edges_of(pair[0]),
            self.sides[1].edges_of(pair[1]),
        );
        let twin = |edges: &[Edge], at: usize, slot| match edges.get(at) {
            Some(edge) if edge.slot == slot => Some(edge.to),
            _ => (edges.binary_search_by_key(&slot, |edge| edge.slot).ok()).map(|at| edges[at].to),
        };
        let mut twins = 0;
        for &Edge { slot, to, .. } in left {
            if let Some(other) = twin(right, twins, slot) {
                let to = self.pair([to, other]);
                self.state.edges.push(Edge { from, slot, to });
                twins += 1;
            } else {
                self.forget(0, to);
            }
        }
        if twins < right.len() {
            for (at, edge) in right.iter().enumerate() {
                if twin(left, at, edge.slot).is_none() {
                    self.forget(1, edge.to);
                }
            }
        }
    }
}
