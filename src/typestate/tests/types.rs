//! Upcast, downcast and evolve on types.

use super::{World, check, concrete_calls, results};
use crate::protocol::samples::{methods, pick};
use crate::protocol::{Label, Signature};
use crate::typestate::ProtocolId;
use crate::typestate::evolve::Call;
use crate::typestate::rules::Ending;
use crate::typestate::types::Type;

const ROUNDS: u32 = 40;

impl World {
    /// A protocol and one of its proper ancestors.
    fn sub_and_sup(&mut self) -> (ProtocolId, ProtocolId) {
        let sub = pick(&mut self.rng, &self.protocols[1..]);
        (
            sub,
            self.ancestor_or_self(self.universe.parent(sub).unwrap()),
        )
    }

    /// Any union of intersections, not normalised, and now and then top or bottom.
    fn any_type(&mut self, protocol: ProtocolId) -> Type {
        let member = |world: &mut Self| {
            let size = pick(&mut world.rng, &[1, 1, 1, 2, 2, 3]);
            Type::meet((0..size).map(|_| world.state(protocol)), |a, b| a == b)
        };
        match self.rng.u8(..30) {
            0 => Type::top(),
            1 => Type::default(),
            roll => Type::union((0..=roll % 3).map(|_| member(self))),
        }
    }

    /// Two types, the first a subtype of the second.
    fn ordered_types(&mut self, low: ProtocolId, high: ProtocolId) -> (Type, Type) {
        loop {
            let (a, b) = (self.any_type(low), self.any_type(high));
            if self.is_subtype((low, &a), (high, &b)) {
                let is_strict = !self.is_subtype((high, &b), (low, &a));
                self.note("strict subtype", is_strict && !a.is_bottom() && !b.is_top());
                return (a, b);
            }
        }
    }

    fn upcast(&mut self, typestate: &Type, from: ProtocolId, to: ProtocolId) -> Type {
        let upcast = self.universe.upcast(typestate, from, to);
        let has_intersection = |it: &Type| it.members().any(|member| member.len() > 1);
        self.note(
            "new intersection",
            has_intersection(&upcast) && !has_intersection(typestate),
        );
        self.note("no supertype", upcast.is_top() && !typestate.is_top());
        upcast
    }

    fn downcast(&mut self, typestate: &Type, from: ProtocolId, to: ProtocolId) -> Type {
        let downcast = self.universe.downcast(typestate, from, to);
        self.note(
            "new union",
            downcast.members().count() > typestate.members().count(),
        );
        downcast
    }

    fn any_call(&mut self) -> AnyCall {
        let signature = pick(&mut self.rng, &[concrete_calls(), methods()].concat());
        let result = pick(&mut self.rng, &results(&signature));
        AnyCall {
            signature,
            result,
            throws: self.rng.u8(..4) == 0,
        }
    }

    fn evolve(&mut self, typestate: &Type, protocol: ProtocolId, call: &AnyCall) -> Type {
        let ending = if call.throws {
            Ending::Throws
        } else {
            Ending::Returns(call.result.as_ref())
        };
        let call = Call {
            universe: &self.universe,
            method: self.key(&call.signature),
            constants: &call.signature.constants,
        };
        let evolved = call.evolve(typestate, protocol, ending);
        self.note("allowed call", !evolved.is_top() && !evolved.is_bottom());
        evolved
    }
}

/// A call whose argument may be unknown, and how it ends.
struct AnyCall {
    signature: Signature,
    result: Option<Label>,
    throws: bool,
}

#[test]
fn lemmas_12_and_13_subtyping_of_types_is_a_preorder() {
    check(ROUNDS, &["strict subtype", "chain"], |world| {
        let (low, middle, high) = (world.protocol(), world.protocol(), world.protocol());
        let (a, b) = world.ordered_types(low, middle);
        let c = world.any_type(high);
        assert!(world.is_subtype((low, &a), (low, &a)));
        let is_chain = world.is_subtype((middle, &b), (high, &c));
        assert!(!is_chain || world.is_subtype((low, &a), (high, &c)));
        world.note("chain", is_chain && !c.is_top() && !a.is_bottom());
    });
}

#[test]
fn theorem_21_and_corollary_29_an_upcast_is_a_supertype_that_a_downcast_reverses() {
    check(ROUNDS, &["new intersection", "no supertype"], |world| {
        let (sub, sup) = world.sub_and_sup();
        let typestate = world.any_type(sub);
        let up = world.upcast(&typestate, sub, sup);
        assert!(world.is_subtype((sub, &typestate), (sup, &up)));
        let back = world.downcast(&up, sup, sub);
        assert!(world.is_subtype((sub, &typestate), (sub, &back)));
    });
}

#[test]
fn theorems_22_and_27_casts_are_the_closest_bounds() {
    check(
        ROUNDS,
        &["strict subtype", "new intersection", "new union"],
        |world| {
            let (sub, sup) = world.sub_and_sup();
            let (low, high) = world.ordered_types(sub, sup);
            let (up, down) = (
                world.upcast(&low, sub, sup),
                world.downcast(&high, sup, sub),
            );
            assert!(world.is_subtype((sup, &up), (sup, &high)));
            assert!(world.is_subtype((sub, &low), (sub, &down)));
        },
    );
}

#[test]
fn theorem_23_upcast_preserves_subtyping() {
    check(ROUNDS, &["strict subtype", "new intersection"], |world| {
        let (sub, sup) = world.sub_and_sup();
        let types: [_; 2] = world.ordered_types(sub, sub).into();
        let [low, high] = types.map(|typestate| world.upcast(&typestate, sub, sup));
        assert!(world.is_subtype((sup, &low), (sup, &high)));
    });
}

#[test]
fn theorem_26_and_corollary_30_a_downcast_is_a_subtype_that_an_upcast_reverses() {
    check(ROUNDS, &["new union"], |world| {
        let (sub, sup) = world.sub_and_sup();
        let typestate = world.any_type(sup);
        let down = world.downcast(&typestate, sup, sub);
        assert!(world.is_subtype((sub, &down), (sup, &typestate)));
        let back = world.upcast(&down, sub, sup);
        assert!(world.is_subtype((sup, &back), (sup, &typestate)));
    });
}

#[test]
fn theorem_28_downcast_preserves_subtyping() {
    check(ROUNDS, &["strict subtype", "new union"], |world| {
        let (sub, sup) = world.sub_and_sup();
        let types: [_; 2] = world.ordered_types(sup, sup).into();
        let [low, high] = types.map(|typestate| world.downcast(&typestate, sup, sub));
        assert!(world.is_subtype((sub, &low), (sub, &high)));
    });
}

#[test]
fn theorem_33_evolve_preserves_subtyping() {
    check(ROUNDS, &["strict subtype", "allowed call"], |world| {
        let (sub, sup, call) = (world.protocol(), world.protocol(), world.any_call());
        let (low, high) = world.ordered_types(sub, sup);
        let (low, high) = (
            world.evolve(&low, sub, &call),
            world.evolve(&high, sup, &call),
        );
        assert!(world.is_subtype((sub, &low), (sup, &high)));
    });
}

#[test]
fn theorem_34_evolving_before_an_upcast_is_at_least_as_precise() {
    check(ROUNDS, &["allowed call", "new intersection"], |world| {
        let ((sub, sup), call) = (world.sub_and_sup(), world.any_call());
        let typestate = world.any_type(sub);
        let (evolved, up) = (
            world.evolve(&typestate, sub, &call),
            world.upcast(&typestate, sub, sup),
        );
        let (before, after) = (
            world.upcast(&evolved, sub, sup),
            world.evolve(&up, sup, &call),
        );
        assert!(world.is_subtype((sup, &before), (sup, &after)));
    });
}

#[test]
fn theorem_35_evolving_after_a_downcast_is_at_least_as_precise() {
    check(ROUNDS, &["allowed call", "new union"], |world| {
        let ((sub, sup), call) = (world.sub_and_sup(), world.any_call());
        let typestate = world.any_type(sup);
        let (evolved, down) = (
            world.evolve(&typestate, sup, &call),
            world.downcast(&typestate, sup, sub),
        );
        let (before, after) = (
            world.downcast(&evolved, sup, sub),
            world.evolve(&down, sub, &call),
        );
        assert!(world.is_subtype((sub, &after), (sub, &before)));
    });
}
