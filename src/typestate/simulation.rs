//! Subtyping of states: the greatest simulation between two protocols, explored on demand.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rules::{Demand, Pair, Rules, Scope};
use super::{ProtocolId, Universe};
use crate::protocol::StateId;

/// What is known of one simulation.
#[derive(Default)]
pub(super) struct Simulation(Mutex<Verdicts>);

/// A sparse bit matrix: per row and block of 64 columns, which pairs are decided and which related.
#[derive(Default)]
struct Verdicts(FxHashMap<(StateId, u32), (u64, u64)>);

impl Verdicts {
    fn locate((sub, sup): Pair) -> ((StateId, u32), u64) {
        ((sub, (sup.index() / 64) as u32), 1 << (sup.index() % 64))
    }

    fn get(&self, pair: Pair) -> Option<bool> {
        let (block, bit) = Self::locate(pair);
        let (decided, related) = self.0.get(&block)?;
        (decided & bit != 0).then_some(related & bit != 0)
    }

    fn set(&mut self, pair: Pair, verdict: bool) {
        let (block, bit) = Self::locate(pair);
        let (decided, related) = self.0.entry(block).or_default();
        *decided |= bit;
        *related |= if verdict { bit } else { 0 };
    }
}

/// Assumes pairs related as it meets them, and refutes backwards from each mismatch. Each pair is
/// visited and refuted at most once; what survives a complete search is a simulation.
struct Search<'a> {
    rules: Rules<'a>,
    verdicts: &'a mut Verdicts,
    assumed: Vec<Pair>,
    /// For each assumed pair, the demands that it is an option of.
    watchers: FxHashMap<Pair, SmallVec<[usize; 2]>>,
    /// For each demand, whose it is and how many of its options still stand.
    demands: Vec<(Pair, usize)>,
}

impl Search<'_> {
    fn decide(mut self, goal: Pair) -> bool {
        self.assume(goal);
        let mut visited = 0;
        while let Some(&pair) = self.assumed.get(visited) {
            visited += 1;
            let demands = self.rules.demands(pair);
            if !demands.is_ok_and(|all| all.iter().all(|demand| self.watch(pair, demand))) {
                self.refute(pair);
                if self.verdicts.get(goal).is_some() {
                    return false;
                }
            }
        }
        for pair in self.assumed {
            if self.verdicts.get(pair).is_none() {
                self.verdicts.set(pair, true);
            }
        }
        true
    }

    fn assume(&mut self, pair: Pair) -> &mut SmallVec<[usize; 2]> {
        self.watchers.entry(pair).or_insert_with(|| {
            self.assumed.push(pair);
            SmallVec::new()
        })
    }

    /// Returns whether the demand can still be met.
    fn watch(&mut self, owner: Pair, demand: &Demand) -> bool {
        let index = self.demands.len();
        self.demands.push((owner, 0));
        for &option in &demand.options {
            match self.verdicts.get(option) {
                Some(false) => continue,
                Some(true) => {}
                None => self.assume(option).push(index),
            }
            self.demands[index].1 += 1;
        }
        self.demands[index].1 > 0
    }

    fn refute(&mut self, pair: Pair) {
        let mut refuted = vec![pair];
        while let Some(pair) = refuted.pop() {
            self.verdicts.set(pair, false);
            for index in self.watchers.remove(&pair).unwrap_or_default() {
                let (owner, standing) = &mut self.demands[index];
                *standing -= 1;
                if *standing == 0 {
                    refuted.push(*owner);
                }
            }
        }
    }
}

impl Universe {
    /// Subtyping between the states of `sub` and those of `sup`.
    pub(crate) fn subtyping(
        &self,
        sub: ProtocolId,
        sup: ProtocolId,
    ) -> impl Fn(StateId, StateId) -> bool {
        self.simulation(sub, sup, Scope::AllMethods)
    }

    pub(super) fn simulation(
        &self,
        sub: ProtocolId,
        sup: ProtocolId,
        scope: Scope,
    ) -> impl Fn(StateId, StateId) -> bool {
        let rules = self.rules(sub, sup, scope);
        let simulation = self.simulations.get((sub, sup, scope), Simulation::default);
        move |a, b| (sub == sup && a == b) || simulation.relates(rules, (a, b))
    }

    pub(super) fn rules(&self, sub: ProtocolId, sup: ProtocolId, scope: Scope) -> Rules<'_> {
        Rules {
            sub: self.protocol(sub),
            sup: self.protocol(sup),
            scope,
        }
    }
}

impl Simulation {
    fn relates(&self, rules: Rules, pair: Pair) -> bool {
        // Only final verdicts are ever stored, so a panic elsewhere leaves them valid.
        let verdicts = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        verdicts.get(pair).unwrap_or_else(|| {
            let search = Search {
                rules,
                verdicts,
                assumed: Vec::new(),
                watchers: FxHashMap::default(),
                demands: Vec::new(),
            };
            search.decide(pair)
        })
    }
}
