//! The class walk: a fixpoint over pairs of an object's protocol states and its fields.
//!
//! It ends because there are finitely many trees, each keeps boundedly many field states, and those
//! only lose knowledge. A budget of runs is the backstop.

mod offers;
mod walker;

pub(super) use walker::Walker;

use super::Engine;
use super::facts::Fact;
use super::run::Arrivals;
use super::state::{Id, IsNull, Path, Standing, State};
use super::summary::{Demand, Record, Summary};
use super::verdict::{Fault, History, Name, Problem, Site};
use crate::ir::Type;
use crate::program::{ClassId, MethodId};
use crate::protocol::Label;
use crate::spec::Attached;
use crate::typestate::TreeId;
use offers::Offer;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const PATIENCE: usize = 20_000;
const BASE_RUNS: usize = 4_000;
const RUNS_PER_STATE: usize = 200;

/// A tree for each of the class's declared protocols.
type Place = Vec<TreeId>;

struct Walk<'a, 'e> {
    engine: &'a Engine<'e>,
    walker: Walker<'a, 'e>,
    class: ClassId,
    protocols: Vec<Attached>,
    places: FxHashMap<Place, Arrivals>,
    queue: VecDeque<Place>,
}

impl Engine<'_> {
    pub(super) fn walk(&self, class: ClassId) -> Record {
        let base = Walker::base(self, class);
        let protocols: Vec<Attached> = self.declared_protocols(class).copied().collect();
        let Some(walker) = Walker::new(self, class, &base) else {
            return Record::default();
        };
        Walk {
            engine: self,
            walker,
            class,
            protocols,
            places: FxHashMap::default(),
            queue: VecDeque::new(),
        }
        .run()
    }
}

impl Walk<'_, '_> {
    fn run(mut self) -> Record {
        let universe = self.engine.universe;
        let start: Place = self
            .protocols
            .iter()
            .map(|attached| universe.initial(attached.protocol))
            .collect();
        for fields in self.walker.construct() {
            self.arrive(start.clone(), fields);
        }
        let methods = self.callable_methods();
        let states: usize = self
            .protocols
            .iter()
            .map(|attached| universe.automaton(attached.protocol).state_count())
            .sum();
        let budget = BASE_RUNS + states * RUNS_PER_STATE.max(2 * methods.len());
        while let Some(place) = self.queue.pop_front() {
            let pending: Vec<Path> = self
                .places
                .get_mut(&place)
                .map(|arrivals| arrivals.take_pending().collect())
                .unwrap_or_default();
            if pending.is_empty() {
                continue;
            }
            let pending = if self.walker.cx.patience == PATIENCE {
                self.walker.cx.thin_out(pending)
            } else {
                pending
            };
            let offers = self.offers(&place, &methods);
            for fields in &pending {
                self.check_finished(&place, fields);
                offers
                    .iter()
                    .for_each(|offer| self.take(&place, fields, offer));
            }
            if self.walker.runs > budget {
                self.walker.is_complete = false;
                break;
            }
        }
        if !self.walker.is_complete {
            let cx = &mut self.walker.cx;
            cx.record.report(Fault::new(
                Problem::OutOfBudget,
                cx.site,
                Name::default(),
                History::NONE,
            ));
            methods
                .iter()
                .for_each(|&method| cx.record.demand(Demand::Unwalked(method)));
        }
        self.walker.cx.record
    }

    fn arrive(&mut self, place: Place, fields: Path) {
        if self
            .walker
            .cx
            .admit(fields, self.places.entry(place.clone()).or_default())
        {
            self.queue.push_back(place);
        }
    }

    fn take(&mut self, place: &Place, fields: &State, offer: &Offer) {
        let Some(summary) = self.walker.call(fields, offer.method, &offer.constants) else {
            // Code that cannot be read keeps the protocol, and has no fields of ours to change.
            return offer
                .results(place)
                .into_iter()
                .for_each(|(_, next)| self.arrive(next, fields.fork()));
        };
        self.spend(summary.steps);
        if summary.returns_null {
            self.walker.cx.learn(Fact::ReturnsNull(offer.method));
        }
        let ty = self
            .engine
            .code(offer.method)
            .map_or(Type::Void, |code| code.body.result);
        for exit in &summary.returns {
            self.check_labels(place, offer, exit, ty);
            for (labels, next) in offer.results(place) {
                let mut after = exit.fork();
                let result = after.registers[0];
                if result == Id::NONE
                    || labels
                        .iter()
                        .all(|label| self.engine.assume_label(&mut after, result, label, ty))
                {
                    let settled = self.walker.settle(after, summary);
                    self.arrive(next, settled);
                }
            }
        }
        self.follow_throws(place, offer, summary);
    }

    /// A class whose methods are costly keeps few field states, unless its fields owe something.
    fn spend(&mut self, steps: usize) {
        let cx = &mut self.walker.cx;
        cx.steps += steps;
        if !cx.has_debts && cx.steps > PATIENCE {
            cx.patience = PATIENCE;
        }
    }

    /// The fields after an exception matter only if the protocol says where it leads, or if some client
    /// goes on using such an object.
    fn follow_throws(&mut self, place: &Place, offer: &Offer, summary: &Summary) {
        let (universe, name) = (
            self.engine.universe,
            self.engine.program.method(offer.method).name(),
        );
        let is_foreseen = offer.steps.iter().any(|&(index, ..)| {
            let automaton = universe.automaton(self.protocols[index].protocol);
            let mut transitions = universe
                .states(place[index])
                .into_iter()
                .flat_map(|state| automaton.transitions(state));
            transitions
                .any(|transition| transition.throws.is_some() && transition.signature.name == name)
        });
        let declared = summary
            .throws
            .iter()
            .flatten()
            .filter(|exit| !exit[exit.registers[0]].quiet);
        for exit in declared {
            if is_foreseen
                || self
                    .protocols
                    .iter()
                    .any(|attached| self.walker.cx.holds(Fact::Survives(attached.family)))
            {
                let settled = self.walker.settle_throw(exit.fork(), summary);
                self.arrive(offer.thrown(place), settled);
            }
        }
    }

    /// A decision has to list every label that the method can return.
    fn check_labels(&mut self, place: &Place, offer: &Offer, exit: &State, ty: Type) {
        let engine = self.engine;
        let result = exit.get(exit.registers[0]);
        let possible = match result {
            Some(value) if value.null == IsNull::Yes => vec![Label::Null],
            Some(value) if value.as_constant().is_some() => Vec::from_iter(engine.label_of(value)),
            _ => engine
                .labels_of_type(ty)
                .into_iter()
                .filter(|label| {
                    result.is_none()
                        || engine.assume_label(&mut exit.clone(), exit.registers[0], label, ty)
                })
                .collect(),
        };
        for (index, key, step) in &offer.steps {
            let is_listed = |label: &Label| {
                step.outcomes.iter().any(|(listed, _)| {
                    listed.as_ref().is_none_or(|listed| {
                        listed == label || (*listed == Label::NonNull && *label != Label::Null)
                    })
                })
            };
            let missing = possible.iter().find(|label| !is_listed(label));
            if let Some((label, &state)) =
                missing.zip(engine.universe.states(place[*index]).first())
            {
                let problem = Problem::MissingLabel {
                    protocol: self.protocols[*index].protocol,
                    state,
                    key: *key,
                    label: label.clone(),
                };
                self.walker.cx.record.report(Fault::new(
                    problem,
                    Site {
                        method: offer.method,
                        offset: 0,
                    },
                    Name::default(),
                    History::NONE,
                ));
            }
        }
    }

    fn check_finished(&mut self, place: &Place, fields: &State) {
        let universe = self.engine.universe;
        if !place.iter().all(|&tree| universe.is_droppable(tree)) {
            return;
        }
        for track in fields
            .tracks
            .iter()
            .filter(|track| track.standing == Standing::Owed && track.is_unfinished(universe))
        {
            let problem = Problem::FieldUnfinished {
                tree: track.tree,
                owner: self.class,
                closer: None,
            };
            let name = Name {
                local: None,
                ..self.walker.cx.name(fields, track.object)
            };
            self.walker.cx.record.report(Fault::new(
                problem,
                track.born.unwrap_or(self.walker.cx.site),
                name,
                track.history,
            ));
        }
    }

    /// The methods that the protocols name, and those that clients may call at any time.
    fn callable_methods(&mut self) -> Vec<MethodId> {
        let (engine, class) = (self.engine, self.class);
        let named = self
            .protocols
            .iter()
            .flat_map(|attached| engine.spec.protocol_methods(class, attached.protocol));
        let mut methods: Vec<MethodId> = named.map(|(_, method)| method).collect();
        for method in engine.instance_methods(class) {
            let access = engine.program.method(method).access();
            let is_open =
                access.is_public() || (!access.is_private() && !engine.has_caller(method));
            if is_open || self.walker.cx.holds(Fact::CalledFromOutside(method)) {
                methods.push(method);
            }
        }
        methods.sort_unstable();
        methods.dedup();
        methods
    }
}
