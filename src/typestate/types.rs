//! Types over the states of one protocol, as unions of intersections.

use crate::protocol::StateId;

/// Past this many members an intersection of unions is not multiplied out. One side stands for it,
/// which is a supertype and so still sound.
const MAX_PRODUCT: usize = 1024;

/// A union. No member is dropped for being a subtype of another: callers ask whether *every*
/// state refuses a call, and name the states in messages.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Type {
    /// The members that are one state, sorted.
    states: Vec<StateId>,
    /// The other members, sorted. Top is the empty intersection, alone.
    intersections: Vec<Vec<StateId>>,
}

impl Type {
    pub(super) fn top() -> Self {
        Self::of_members([&[][..]])
    }

    pub(super) fn of_states(states: impl IntoIterator<Item = StateId>) -> Self {
        Self {
            states: states.into_iter().collect(),
            ..Self::default()
        }
        .normalised()
    }

    /// The intersection of `states`, without those that another implies. Of two that are
    /// equivalent the earlier stays.
    pub(super) fn meet(
        states: impl IntoIterator<Item = StateId>,
        is_subtype: impl Fn(StateId, StateId) -> bool,
    ) -> Self {
        let mut least: Vec<StateId> = Vec::new();
        for state in states {
            if !least.iter().any(|&kept| is_subtype(kept, state)) {
                least.retain(|&kept| !is_subtype(state, kept));
                least.push(state);
            }
        }
        least.sort_unstable();
        Self::of_members([&least[..]])
    }

    pub(super) fn union(types: impl IntoIterator<Item = Self>) -> Self {
        let mut types = types
            .into_iter()
            .filter(|each| !each.is_bottom())
            .peekable();
        let mut union = types.next().unwrap_or_default();
        if types.peek().is_none() {
            return union;
        }
        for each in types {
            union.states.extend(each.states);
            union.intersections.extend(each.intersections);
        }
        union.normalised()
    }

    /// `is_subtype` orders the states of both types.
    pub(super) fn intersect(
        self,
        other: Self,
        is_subtype: impl Fn(StateId, StateId) -> bool,
    ) -> Self {
        // (shared | a) & (shared | b) = shared | a & b
        let (shared, left): (Vec<_>, Vec<_>) = self.members().partition(|member| other.has(member));
        let right: Vec<_> = other.members().filter(|member| !self.has(member)).collect();
        if other.is_top() || left.len() * right.len() > MAX_PRODUCT {
            return if self.is_top() { other } else { self };
        }
        let pairs = left
            .iter()
            .flat_map(|a| right.iter().map(move |b| a.iter().chain(*b).copied()));
        let product = pairs.map(|states| Self::meet(states, &is_subtype));
        Self::union(product.chain([Self::of_members(shared)]))
    }

    /// Replaces each state by a type, keeping the unions and intersections around it.
    /// `is_subtype` orders the states of the result.
    pub(super) fn substitute(
        &self,
        replace: impl Fn(StateId) -> Self,
        is_subtype: impl Fn(StateId, StateId) -> bool,
    ) -> Self {
        Self::union(self.members().map(|member| {
            let parts = member.iter().map(|&state| replace(state));
            parts
                .reduce(|a, b| a.intersect(b, &is_subtype))
                .unwrap_or_else(Self::top)
        }))
    }

    /// Whether the intersection `member` is a subtype of this type.
    pub(super) fn covers(
        &self,
        member: &[StateId],
        is_subtype: impl Fn(StateId, StateId) -> bool,
    ) -> bool {
        let is_implied = |&sup: &StateId| member.iter().any(|&sub| is_subtype(sub, sup));
        self.members().any(|wanted| wanted.iter().all(is_implied))
    }

    pub(super) fn has(&self, member: &[StateId]) -> bool {
        match member {
            [state] => self.states.binary_search(state).is_ok(),
            _ => self
                .intersections
                .binary_search_by(|each| each[..].cmp(member))
                .is_ok(),
        }
    }

    /// Each member of the union, as the states it intersects.
    pub(super) fn members(&self) -> impl Iterator<Item = &[StateId]> {
        self.states.chunks(1).chain(self.intersections())
    }

    pub(super) fn single_states(&self) -> &[StateId] {
        &self.states
    }

    /// The members that are not one state.
    pub(super) fn intersections(&self) -> impl Iterator<Item = &[StateId]> {
        self.intersections.iter().map(Vec::as_slice)
    }

    pub(super) fn is_top(&self) -> bool {
        self.has(&[])
    }

    pub(super) fn is_bottom(&self) -> bool {
        self.members().next().is_none()
    }

    pub(super) fn of_members<'a>(members: impl IntoIterator<Item = &'a [StateId]>) -> Self {
        let mut union = Self::default();
        for member in members {
            match member {
                [state] => union.states.push(*state),
                _ => union.intersections.push(member.to_vec()),
            }
        }
        union.normalised()
    }

    fn normalised(mut self) -> Self {
        // The stable sort merges sorted runs in linear time, and a union is made of those.
        self.states.sort();
        self.states.dedup();
        self.intersections.sort();
        self.intersections.dedup();
        if self.is_top() {
            self.states.clear();
            self.intersections.truncate(1);
        }
        self.states.shrink_to_fit();
        self
    }
}
