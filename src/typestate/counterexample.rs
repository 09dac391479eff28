//! The shortest call sequence that shows one protocol to be no subtype of another.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::fmt;

use rustc_hash::FxHashMap;

use super::rules::{Demand, Ending, Mismatch, Pair, Rules, Scope};
use super::{ProtocolId, Universe};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Counterexample {
    /// The calls from the initial states, each with how it ends: `open() returns true`.
    pub calls: Vec<String>,
    /// How the two protocols differ after these calls.
    pub difference: String,
}

/// A message stays one readable line by showing only the last calls of a long sequence.
const CALLS_SHOWN: usize = 12;

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hidden, shown) = self
            .calls
            .split_at(self.calls.len().saturating_sub(CALLS_SHOWN));
        match (hidden.len(), shown.join(", ")) {
            (_, shown) if shown.is_empty() => write!(f, "at the start")?,
            (0, shown) => write!(f, "after {shown}")?,
            (_, shown) => write!(f, "after {} calls that end in {shown}", self.calls.len())?,
        }
        write!(f, ", {}", self.difference)
    }
}

/// For each pair that was reached, the pair before it and the call between them.
type Routes<'a> = FxHashMap<Pair, Option<(Pair, Demand<'a>)>>;

impl Universe {
    pub(crate) fn is_subprotocol(
        &self,
        sub: ProtocolId,
        sup: ProtocolId,
    ) -> Result<(), Counterexample> {
        let rules = self.rules(sub, sup, Scope::AllMethods);
        let is_subtype = self.subtyping(sub, sup);
        let start = (self.automaton(sub).initial(), self.automaton(sup).initial());
        let mut routes = Routes::from_iter([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(pair) = queue.pop_front() {
            let demands = rules.demands(pair).map_err(|mismatch| Counterexample {
                calls: calls_to(pair, &routes),
                difference: describe(rules, pair, &mismatch),
            })?;
            for demand in demands {
                // A choice is to blame only when all of its options fail; then any one shows why.
                let is_met = demand.options.len() > 1
                    && demand.options.iter().any(|&(a, b)| is_subtype(a, b));
                if !is_met && let Entry::Vacant(route) = routes.entry(demand.options[0]) {
                    queue.push_back(demand.options[0]);
                    route.insert(Some((pair, demand)));
                }
            }
        }
        Ok(())
    }
}

fn calls_to(mut pair: Pair, routes: &Routes) -> Vec<String> {
    let mut calls = Vec::new();
    while let Some(Some((previous, demand))) = routes.get(&pair) {
        let call = demand.call.signature.call();
        calls.push(match demand.ending {
            Ending::Returns(None) => call,
            Ending::Returns(Some(label)) => format!("{call} returns {label}"),
            Ending::Throws => format!("{call} throws"),
        });
        pair = *previous;
    }
    calls.reverse();
    calls
}

fn describe(rules: Rules, pair: Pair, mismatch: &Mismatch) -> String {
    let [sub, sup] = [(rules.sub, pair.0), (rules.sup, pair.1)].map(|(protocol, state)| {
        let automaton = &protocol.automaton;
        format!(
            "{} in state {}",
            automaton.name(),
            automaton.state_name(state)
        )
    });
    match mismatch {
        Mismatch::NotDroppable => format!("{sup} may be abandoned but {sub} may not"),
        Mismatch::Refuses(call) => {
            format!("{sup} allows {} but {sub} does not", call.signature.call())
        }
        Mismatch::Returns(call, label) => {
            format!(
                "{} may return {label} for {sub} but not for {sup}",
                call.signature.call()
            )
        }
    }
}
