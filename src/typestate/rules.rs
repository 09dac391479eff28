//! What it takes for one state to be a subtype of another, given that their successors are.

use smallvec::{SmallVec, smallvec};

use super::MethodKey;
use super::calls::{Protocol, after_throw, select};
use crate::protocol::{Label, StateId, Target, Transition};

/// A state of the subtype and a state of the supertype.
pub(super) type Pair = (StateId, StateId);

/// Which of the supertype's methods the subtype has to offer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    AllMethods,
    /// Only those that the subtype's protocol names somewhere.
    SharedMethods,
}

/// One way for a call to end.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    Returns(Option<&'a Label>),
    Throws,
}

/// After `call` has ended this way, one of the `options` has to be related.
pub(super) struct Demand<'a> {
    pub call: &'a Transition,
    pub ending: Ending<'a>,
    pub options: SmallVec<[Pair; 2]>,
}

/// Why a pair is unrelated, whatever follows it.
pub(super) enum Mismatch<'a> {
    NotDroppable,
    Refuses(&'a Transition),
    Returns(&'a Transition, &'a Label),
}

/// The rules of simulation between two protocols.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub sub: &'a Protocol,
    pub sup: &'a Protocol,
    pub scope: Scope,
}

impl<'a> Rules<'a> {
    pub(super) fn demands(self, pair: Pair) -> Result<Vec<Demand<'a>>, Mismatch<'a>> {
        let mut demands = Vec::new();
        for &method in self.sup.offered(pair.1) {
            if self.scope == Scope::AllMethods || self.sub.names(method) {
                self.match_method(pair, method, &mut demands)?;
            }
        }
        if self.sup.automaton.is_droppable(pair.1) && !self.sub.automaton.is_droppable(pair.0) {
            return Err(Mismatch::NotDroppable);
        }
        Ok(demands)
    }

    fn match_method(
        self,
        pair: Pair,
        method: MethodKey,
        demands: &mut Vec<Demand<'a>>,
    ) -> Result<(), Mismatch<'a>> {
        let offered = self.sub.overloads(pair.0, method);
        let promised = self.sup.overloads(pair.1, method);
        let both: SmallVec<[_; 4]> = promised.iter().chain(&offered).copied().collect();
        for case in self
            .sup
            .cases(&both, &[])
            .ok_or(Mismatch::Refuses(promised[0]))?
        {
            if let Some(sup) = select(&promised, &case) {
                let sub = select(&offered, &case).ok_or(Mismatch::Refuses(sup))?;
                self.match_results(sub, sup, demands)?;
                match_throws(pair, sub, sup, demands);
            }
        }
        Ok(())
    }

    /// Every result that the subtype allows for has to be one that the supertype allows for.
    fn match_results(
        self,
        sub: &'a Transition,
        sup: &'a Transition,
        demands: &mut Vec<Demand<'a>>,
    ) -> Result<(), Mismatch<'a>> {
        let mut demand = |result, pair| {
            demands.push(Demand {
                call: sup,
                ending: Ending::Returns(result),
                options: smallvec![pair],
            });
        };
        if let (&Target::State(a), &Target::State(b)) = (&sub.target, &sup.target) {
            demand(None, (a, b));
            return Ok(());
        }
        let values = self.possible_results(sup);
        for label in sub.target.labels().chain(sup.target.labels()).chain(values) {
            if let Some(a) = sub.target.after(Some(label)) {
                let b = sup
                    .target
                    .after(Some(label))
                    .ok_or(Mismatch::Returns(sup, label))?;
                demand(Some(label), (a, b));
            }
        }
        Ok(())
    }

    /// A decision on an enum whose constants were not declared is taken to list them all.
    fn possible_results(self, sup: &Transition) -> &'a [Label] {
        let declared = self.sup.automaton.values_of(&sup.signature.result);
        let is_null_test = matches!(sup.target, Target::Decision(_))
            && sup
                .target
                .labels()
                .all(|label| matches!(label, Label::Null | Label::NonNull));
        if is_null_test {
            &[Label::Null, Label::NonNull]
        } else {
            declared.unwrap_or_default()
        }
    }
}

fn match_throws<'a>(
    pair: Pair,
    sub: &Transition,
    sup: &'a Transition,
    demands: &mut Vec<Demand<'a>>,
) {
    // Old and new states are related already.
    if sub.throws.is_none() && sup.throws.is_none() {
        return;
    }
    let allowed = after_throw(pair.1, sup);
    demands.extend(after_throw(pair.0, sub).into_iter().map(|state| Demand {
        call: sup,
        ending: Ending::Throws,
        options: allowed.iter().map(|&other| (state, other)).collect(),
    }));
}
