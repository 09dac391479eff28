//! Subtyping of states.

use std::collections::BTreeSet;

use super::{Effect, check, concrete_calls, results};
use crate::protocol::{Automaton, StateId};

type Relation = BTreeSet<(StateId, StateId)>;

/// The definition itself: strike pairs from the full relation until none is left to strike.
fn greatest_simulation(sub: &Automaton, sup: &Automaton) -> Relation {
    let calls = concrete_calls();
    let holds = |relation: &Relation, a, b| {
        let follows = |call| match (Effect::of(sub, a, call), Effect::of(sup, b, call)) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(x), Some(y)) => {
                let is_below = |state, others: &[StateId]| {
                    others
                        .iter()
                        .any(|&other| relation.contains(&(state, other)))
                };
                let returns = results(call).iter().map(Option::as_ref).all(|result| {
                    x.returning(result)
                        .is_none_or(|state| is_below(state, y.returning(result).as_slice()))
                });
                returns
                    && x.throwing()
                        .into_iter()
                        .all(|state| is_below(state, &y.throwing()))
            }
        };
        (sub.is_droppable(a) || !sup.is_droppable(b)) && calls.iter().all(follows)
    };
    let mut relation: Relation = sub
        .states()
        .flat_map(|a| sup.states().map(move |b| (a, b)))
        .collect();
    loop {
        let kept: Relation = relation
            .iter()
            .copied()
            .filter(|&(a, b)| holds(&relation, a, b))
            .collect();
        if kept == relation {
            return relation;
        }
        relation = kept;
    }
}

#[test]
fn the_lazy_search_finds_the_greatest_simulation_in_any_order() {
    check(4, &["subprotocol", "counterexample after calls"], |world| {
        let (sub, sup) = (world.protocol(), world.protocol());
        let [a, b] = [sub, sup].map(|protocol| world.universe.automaton(protocol));
        let expected = greatest_simulation(a, b);
        let mut pairs: Vec<_> = a
            .states()
            .flat_map(|x| b.states().map(move |y| (x, y)))
            .collect();
        world.rng.shuffle(&mut pairs);
        pairs.retain(|&(x, y)| world.universe.subtyping(sub, sup)(x, y));
        assert_eq!(Relation::from_iter(pairs), expected);

        let verdict = world.universe.is_subprotocol(sub, sup);
        assert_eq!(
            verdict.is_ok(),
            expected.contains(&(a.initial(), b.initial()))
        );
        assert!(verdict.is_ok() || !world.universe.descends_from(sub, sup));
        world.note("subprotocol", verdict.is_ok() && sub != sup);
        world.note(
            "counterexample after calls",
            verdict.is_err_and(|it| !it.calls.is_empty()),
        );
    });
}

#[test]
fn subtyping_is_reflexive() {
    check(1, &[], |world| {
        let protocol = world.protocol();
        // A second registration keeps the shortcut for equal ids out of it.
        let twin = world
            .universe
            .add(world.universe.protocol(protocol).automaton.clone(), None);
        let is_subtype = world.universe.subtyping(protocol, twin);
        assert!(
            world
                .states(protocol)
                .into_iter()
                .all(|state| is_subtype(state, state))
        );
    });
}

#[test]
fn subtyping_is_transitive() {
    check(20, &["strict chain"], |world| {
        let (low, middle, high) = (world.protocol(), world.protocol(), world.protocol());
        let b = world.state(middle);
        let (mut below, mut above) = (world.states(low), world.states(high));
        let is_subtype = |(sub, x), (sup, y)| world.universe.subtyping(sub, sup)(x, y);
        below.retain(|&a| is_subtype((low, a), (middle, b)));
        above.retain(|&c| is_subtype((middle, b), (high, c)));
        for &a in &below {
            assert!(above.iter().all(|&c| is_subtype((low, a), (high, c))));
        }
        let is_strict = below.iter().any(|&a| !is_subtype((middle, b), (low, a)))
            && above
                .iter()
                .any(|&c| c != StateId::END && !is_subtype((high, c), (middle, b)));
        world.note("strict chain", is_strict);
    });
}
