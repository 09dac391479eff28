//! Tries every call in every field state that the constructors lead to.

use super::faults::{faults_in, is_own_doing, refusal, runs_in, thrown_class};
use super::fields::{Lens, is_plain};
use super::usage::Footprint;
use super::{Behaviour, Observer, Offer, Refusal, Response, Scope};
use crate::analysis::Engine;
use crate::analysis::state::{Id, IsNull, Known, Origin, Slot, State, Value};
use crate::analysis::summary::Summary;
use crate::analysis::verdict::Fault;
use crate::analysis::walk::Walker;
use crate::finding::Rule;
use crate::ir::{Op, Type};
use crate::program::{ClassId, FieldId, MethodId};
use crate::protocol::Label;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;
use std::sync::Arc;

/// A class gets all the work allowed only while it has shown a guard and no more than this many
/// states. Any other gets one part in `UNPROMISING_SHARE`.
const PROMISING_STATES: usize = 12;
const UNPROMISING_SHARE: usize = 15;

/// What the explorer keeps beside an offer.
struct Trial {
    runs: MethodId,
    footprint: Arc<Footprint>,
    /// By the part of the state that the method can see.
    outcomes: FxHashMap<State, Outcome>,
    /// The faults that the method has whatever the fields hold.
    inherent: Option<Vec<Fault>>,
}

type Outcome = Result<Vec<(Option<Label>, State)>, Refusal>;

struct Explorer<'a, 'e> {
    engine: &'a Engine<'e>,
    walker: Walker<'a, 'e>,
    lens: Lens<'a, 'e>,
    states: Vec<State>,
    numbers: FxHashMap<State, usize>,
    charged: FxHashSet<(MethodId, usize, Vec<State>)>,
    has_guard: bool,
    class: ClassId,
    behaviour: Behaviour,
}

impl Observer<'_> {
    pub fn behaviour(&self, class: ClassId, scope: &Scope) -> Behaviour {
        let base = Walker::base(&self.engine, class);
        let Some(walker) = Walker::new(&self.engine, class, &base) else {
            return Behaviour::default();
        };
        let mut explorer = Explorer {
            engine: &self.engine,
            lens: Lens::new(self, scope, class, &base, walker.cx.site),
            walker,
            states: Vec::new(),
            numbers: FxHashMap::default(),
            charged: FxHashSet::default(),
            has_guard: false,
            class,

            behaviour: Behaviour::default(),
        };
        explorer.is_exhausted(scope);
        explorer.construct();
        if explorer.walker.is_complete {
            let mut trials = explorer.plan(self, class);
            explorer.explore(&mut trials, scope);
        } else {
            explorer.behaviour.is_exhausted = true;
        }
        explorer.behaviour
    }
}

impl<'a> Explorer<'a, '_> {
    fn construct(&mut self) {
        for constructed in self.walker.construct() {
            let number = self.number(self.lens.focus(&constructed));
            self.behaviour.initial.insert(number);
        }
        self.charge();
    }

    /// Ends, with nothing to give, when no state is left or a limit is reached.
    fn explore(&mut self, trials: &mut [Trial], scope: &Scope) -> Option<Infallible> {
        let mut level_end = self.states.len();
        for next in 0..scope.states {
            if next == level_end {
                level_end =
                    Some(self.states.len()).filter(|_| self.behaviour.work <= scope.work)?;
            }
            let state = self.states.get(next)?.clone();
            let respond = |(offer, trial)| {
                (!self.is_exhausted(scope)).then(|| self.respond(&state, offer, trial))
            };
            let responses = trials
                .iter_mut()
                .enumerate()
                .map(respond)
                .collect::<Option<_>>()?;
            self.behaviour.responses.push(responses);
        }
        None
    }

    /// Gives the next call all the work that is left.
    fn is_exhausted(&mut self, scope: &Scope) -> bool {
        let is_promising = self.has_guard && self.states.len() <= PROMISING_STATES;
        let allowed = scope.max_work / if is_promising { 1 } else { UNPROMISING_SHARE };
        let left = allowed.saturating_sub(self.behaviour.work);
        self.behaviour.is_exhausted |= left == 0;
        self.engine.refuel(self.class, left);
        self.behaviour.is_exhausted
    }

    fn number(&mut self, state: State) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.behaviour.states.push(self.lens.describe(state));
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }

    /// Offers the methods that use a field which can change, or be null.
    fn plan(&mut self, observer: &Observer, class: ClassId) -> Vec<Trial> {
        let callables = observer.callables(class);
        let footprints: Vec<Arc<Footprint>> = (callables.iter())
            .map(|callable| self.engine.footprint(class, callable.runs))
            .collect();
        let is_live = |&field: &FieldId| {
            footprints.iter().any(|it| it.written.contains(&field))
                || self.states.iter().any(|state| {
                    let held = state.edge(Id::FIRST, Slot::Field(field));
                    held.is_some_and(|held| state[held].nullable || !is_plain(state, held))
                })
        };
        let live: Vec<FieldId> = self.lens.kept().filter(is_live).collect();
        let mut edges = self.states.iter().flat_map(|it| it.edges_of(Id::FIRST));
        let wraps = edges.any(|edge| !matches!(edge.slot, Slot::Field(_)));
        let mut trials = Vec::new();
        for (&callable, footprint) in callables.iter().zip(&footprints) {
            if !wraps && !live.iter().any(|&field| footprint.covers(field)) {
                continue;
            }
            for constants in observer.cases(callable) {
                self.behaviour.offers.push(Offer {
                    method: callable.named,
                    constants,
                    uses: self.lens.names(|field| footprint.covers(field)),
                });
                trials.push(Trial {
                    runs: callable.runs,
                    footprint: Arc::clone(footprint),
                    outcomes: FxHashMap::default(),
                    inherent: None,
                });
            }
        }
        trials
    }

    /// The method runs without the plain fields that it does not use, so that many states share a run.
    fn respond(&mut self, state: &State, offer: usize, trial: &mut Trial) -> Response {
        let mut visible = state.clone();
        let aside: Vec<_> = (visible.edges)
            .extract_if(.., |edge| {
                matches!(edge.slot, Slot::Field(field) if !trial.footprint.covers(field))
                    && edge.from == Id::FIRST
                    && is_plain(state, edge.to)
            })
            .collect();
        let visible = self.lens.focus(&visible);
        if !trial.outcomes.contains_key(&visible) {
            let outcome = self.run(&visible, offer, trial);
            self.has_guard |= matches!(outcome, Err(Refusal::Throws(_)));
            trial.outcomes.insert(visible.clone(), outcome);
        }
        let results = match &trial.outcomes[&visible] {
            Ok(results) => results,
            Err(refusal) => return Response::Refuses(refusal.clone()),
        };
        let successors = results.iter().map(|(label, after)| {
            let mut after = after.clone();
            for edge in &aside {
                let value = after.add(state[edge.to]);
                after.set_edge(Id::FIRST, edge.slot, value);
            }
            (label.clone(), self.number(self.lens.focus(&after)))
        });
        Response::Returns(successors.collect())
    }

    fn run(&mut self, before: &State, offer: usize, trial: &mut Trial) -> Outcome {
        let engine = self.engine;
        let constants = self.behaviour.offers[offer].constants.clone();
        let ty = (engine.code(trial.runs)).map_or(Type::Void, |code| code.body.result);
        let is_named = self.behaviour.offers[offer].method == trial.runs;
        let ty = if is_named { ty } else { Type::Void };
        let Some((summary, faults)) = self.call(before, trial.runs, &constants) else {
            self.behaviour.unproven.insert(trial.runs);
            let mut after = before.clone();
            for &field in &trial.footprint.written {
                after.remove_edge(Id::FIRST, Slot::Field(field));
            }
            return Ok(unchanged(engine, after, ty));
        };
        for fault in &faults {
            let inherent = trial.inherent.get_or_insert_with(|| {
                let found = self.call(&self.harmless(), trial.runs, &constants);
                found.map(|(_, faults)| faults).unwrap_or_default()
            });
            if !is_own_doing(engine, fault, before) && inherent.iter().any(|it| it.is_same(fault)) {
                continue;
            }
            if let Some(refusal) = refusal(engine, &self.lens, fault, before, summary) {
                return Err(refusal);
            }
            if fault.problem.rule() == Rule::Unproven {
                self.behaviour.unproven.insert(trial.runs);
            }
        }
        if summary.returns.is_empty() {
            return match thrown_class(summary) {
                None if waits(engine, trial.runs) => Ok(unchanged(engine, before.clone(), ty)),
                class => Err(Refusal::Throws(class)),
            };
        }
        let mut results = Vec::new();
        for exit in &summary.returns {
            for label in labels(engine, exit, exit.registers[0], ty) {
                let (mut after, result) = (exit.fork(), exit.registers[0]);
                if let Some(label) = label.as_ref().filter(|_| result != Id::NONE) {
                    engine.assume_label(&mut after, result, label, ty);
                }
                forget_tests_of_given(before, &mut after);
                let after = self.walker.settle(after, summary);
                results.push((label, self.lens.focus(&after)));
            }
        }
        Ok(results)
    }

    /// Gives nothing if the method cannot be followed.
    fn call(
        &mut self,
        before: &State,
        method: MethodId,
        constants: &[Option<Label>],
    ) -> Option<(&'a Summary, Vec<Fault>)> {
        self.walker.cx.record = Default::default();
        let summary = self.walker.call(before, method, constants);
        self.charge();
        let summary = summary?;
        // It is here that an object is found to be overwritten.
        for exit in &summary.returns {
            self.walker.settle(exit.fork(), summary);
        }
        let faults = faults_in(self.engine, &self.walker.cx.record);
        Some((summary, faults))
    }

    /// Counts each run once for this class, whether or not its summary was at hand. A step costs
    /// more in a large state.
    fn charge(&mut self) {
        self.behaviour.is_exhausted |= self.engine.is_out_of_fuel(self.class);
        for run in runs_in(self.engine, &self.walker.cx.record) {
            if self
                .charged
                .insert((run.method, run.record.steps, run.returns.to_vec()))
            {
                self.behaviour.work += run.record.steps * (1 + run.pinned / 8);
            }
        }
    }

    /// A state in which no field is null, and none is known to be in a state of its protocol.
    fn harmless(&self) -> State {
        let (engine, mut state) = (self.engine, self.walker.cx.entry.clone());
        for field in self.lens.kept().filter(|&it| engine.holds_reference(it)) {
            let value = state.add(engine.value_of(engine.field_type(field), Origin::Given));
            state.set_edge(Id::FIRST, Slot::Field(field), value);
        }
        state
    }
}

/// Any result, and then that state.
fn unchanged(engine: &Engine, state: State, ty: Type) -> Vec<(Option<Label>, State)> {
    let labels = labels(engine, &state, Id::NONE, ty).into_iter();
    labels.map(|label| (label, state.clone())).collect()
}

/// Whether the method loops on a volatile field, which another thread may change to end it.
fn waits(engine: &Engine, method: MethodId) -> bool {
    let is_volatile = |field| engine.program.field(field).access().is_volatile();
    let reads_volatile =
        |op| matches!(op, Op::GetField { field, .. } if field.id.is_some_and(is_volatile));
    engine.code(method).is_some_and(|code| {
        let mut blocks = code.body.blocks.iter().zip(0..);
        code.body
            .instructions
            .iter()
            .any(|it| reads_volatile(it.op))
            && blocks.any(|(block, id)| block.terminator.successors().any(|next| next.0 <= id))
    })
}

/// The labels that the result may have, or `None` alone if its type has none.
fn labels(engine: &Engine, exit: &State, result: Id, ty: Type) -> Vec<Option<Label>> {
    let mut labels = engine.labels_of_type(ty);
    match labels[..] {
        [] if ty.is_reference() => labels.push(Label::NonNull),
        [] => return vec![None],
        _ => {}
    }
    if let Some(value) = exit.get(result) {
        labels.retain(|label| engine.assume_label(&mut exit.clone(), result, label, ty));
        labels.extend((value.nullable || value.null == IsNull::Yes).then_some(Label::Null));
    }
    labels.into_iter().map(Some).collect()
}

/// Whether a caller once passed null is no state: each test of it would only triple their number.
fn forget_tests_of_given(before: &State, after: &mut State) {
    let is_given = |value: &Value| value.null == IsNull::Maybe && !value.nullable;
    for (old, new) in before.values.iter().zip(&mut after.values) {
        if is_given(old) && new.known == Known::Nothing {
            new.null = IsNull::Maybe;
        }
    }
}
