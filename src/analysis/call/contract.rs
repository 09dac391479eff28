//! The caller's side of a contract.

use super::{Invocation, Mark, Outcomes};
use crate::analysis::Engine;
use crate::analysis::run::Run;
use crate::analysis::state::{Evidence, Id, Ids, IsNull, Origin, Standing, State, Track};
use crate::analysis::verdict::{Cause, Concern, Happening, History, NullSource, Problem, Verdict};
use crate::program::MethodId;
use crate::protocol::StateId;
use crate::spec::Nullness;
use crate::typestate::TreeId;

/// An object that comes back when the call ends.
pub(super) struct Loan {
    /// As it was before the call.
    track: Track,
    required: TreeId,
    ensured: TreeId,
}

impl Run<'_, '_> {
    /// Objects handed over are hidden from the callee's body, which knows them by its contract alone.
    /// If there are any, `kept` gets the arguments without them.
    pub(super) fn meet_contract(
        &mut self,
        state: &mut State,
        call: &Invocation,
        kept: &mut Option<Ids>,
    ) -> Vec<Loan> {
        let mut loans = Vec::new();
        let Some(method) = call.method.filter(|_| !call.contract.parameters.is_empty()) else {
            return loans;
        };
        for (index, promise) in call.contract.parameters.iter().enumerate() {
            let position = index + call.contract_offset;
            let Some(&argument) = call.arguments.get(position) else {
                break;
            };
            let required = promise.requires.filter(|_| !call.contract.built_in);
            if promise.nullness == Nullness::NonNull
                || (required.is_some() && !promise.nullness.admits_null())
            {
                self.require_non_null(
                    state,
                    argument,
                    Problem::NullArgument {
                        method,
                        position: index,
                    },
                );
                if let Some(value) = state.values.get_mut(argument.index()) {
                    (value.nullable, value.evidence) = (false, Evidence::None);
                }
            }
            let Some(required) = required.filter(|_| argument != Id::NONE) else {
                continue;
            };
            let problem = |tree| Problem::Requires {
                method,
                tree,
                required,
            };
            let before = state.track(
                argument,
                self.engine
                    .universe
                    .family(self.engine.universe.root(required)),
            );
            if let Some(borrowed) =
                before.filter(|track| promise.ensures.is_none() && track.is_borrowed())
            {
                self.cx.fail(state, borrowed, problem(None));
            }
            let handed = self.hand_over(state, argument, required, method, problem);
            self.cx
                .escape_contents(state, argument, Cause::BehindContract);
            loans.extend(handed.zip(promise.ensures).map(|(track, ensured)| Loan {
                track,
                required,
                ensured,
            }));
            kept.get_or_insert_with(|| call.arguments.into())[position] = Id::NONE;
        }
        loans
    }

    /// Checks that the object is in the required states, and gives it up. Yields its track if it was.
    pub(in crate::analysis) fn hand_over(
        &mut self,
        state: &mut State,
        object: Id,
        required: TreeId,
        method: MethodId,
        problem: impl Fn(Option<TreeId>) -> Problem,
    ) -> Option<Track> {
        let universe = self.engine.universe;
        let protocol = universe.root(required);
        state
            .get(object)
            .filter(|value| value.null != IsNull::Yes)?;
        let track = self.track_or_guess(state, object, protocol, method)?;
        state.forget_decisions(object);
        let fault = match track.standing {
            Standing::Failed => return None,
            Standing::GivenUp => problem(None),
            _ if universe.satisfies(track.tree, required) => {
                self.cx.conclude(Concern::Call, Verdict::Proved);
                let history = self.cx.note(Happening::GivenUp(method), track.history);
                state.set_track(Track {
                    standing: Standing::GivenUp,
                    history,
                    ..track
                });
                return Some(track);
            }
            Standing::Guessed => Problem::UnknownState {
                method,
                exposed: false,
            },
            _ => problem(Some(track.tree)),
        };
        self.cx.fail(state, track, fault);
        None
    }

    /// Values from `first_new` on were made by the call.
    pub(super) fn trust_contract(
        &mut self,
        call: &Invocation,
        loans: &[Loan],
        first_new: usize,
        out: &mut Outcomes,
        mark: Mark,
    ) {
        let Some(method) = call.method else { return };
        for loan in loans {
            for (state, _) in &mut out.returns[mark.returns..] {
                self.take_back(state, loan, loan.ensured, method);
            }
            for (state, _) in &mut out.throws[mark.throws..] {
                self.take_back(
                    state,
                    loan,
                    self.engine.states_between(loan.required, loan.ensured),
                    method,
                );
            }
        }
        if self.engine.is_strict() {
            for (state, result) in &mut out.returns[mark.returns..] {
                self.mark_elements(state, call, *result, result.index() >= first_new);
            }
        }
        let promise = call.contract.result;
        if !call.callee.result.is_reference()
            || (promise.nullness == Nullness::Unspecified && promise.ensures.is_none())
        {
            return;
        }
        for (state, result) in &mut out.returns[mark.returns..] {
            if let Some(ensured) = promise.ensures.filter(|_| !call.contract.built_in) {
                // What the body returned is known by the contract alone from here on.
                if state
                    .tracks_of(*result)
                    .any(|track| track.standing == Standing::Owed && !track.built_in)
                {
                    self.hand_over(state, *result, ensured, method, |tree| Problem::Ensures {
                        position: None,
                        tree,
                        required: ensured,
                    });
                }
                *result = state.add(self.engine.value_of(call.callee.result, Origin::Fresh));
                self.start_track(
                    state,
                    *result,
                    ensured,
                    Standing::Owed,
                    Happening::Obtained(ensured, Some(method)),
                );
            }
            let Some(value) = state.values.get_mut(result.index()) else {
                continue;
            };
            let is_evident =
                promise.nullness == Nullness::CheckForNull && !self.was_tested_before(call.callee);
            if !promise.nullness.admits_null() {
                (value.nullable, value.evidence) = (false, Evidence::None);
            } else if result.index() >= first_new && value.null == IsNull::Yes && is_evident {
                (value.evidence, value.history) = (
                    Evidence::Firm,
                    self.cx
                        .note(Happening::Null(NullSource::Result(method)), History::NONE),
                );
            } else if result.index() >= first_new
                && value.null != IsNull::Yes
                && (value.null == IsNull::Maybe || self.engine.is_strict())
            {
                self.cx
                    .make_nullable(value, NullSource::Result(method), is_evident);
                if value.history.is_none() {
                    // A later test of it then counts as evidence.
                    let source = Happening::Null(NullSource::Result(method));
                    value.history = self.cx.note(source, History::NONE);
                }
            }
        }
    }

    fn take_back(&mut self, state: &mut State, loan: &Loan, tree: TreeId, method: MethodId) {
        let (universe, before) = (self.engine.universe, loan.track);
        if state
            .track(before.object, before.family)
            .is_some_and(|now| now.standing == Standing::GivenUp)
        {
            let own = universe.cast(tree, universe.root(before.tree));
            let to = if universe.is_bottom(own) { tree } else { own };
            let history = self.cx.note(
                Happening::Passed {
                    method,
                    inner: History::NONE,
                    to,
                },
                before.history,
            );
            state.set_track(Track {
                tree: to,
                history,
                ..before
            });
        }
    }
}

impl Engine<'_> {
    /// Where a borrowed object may be when its borrower throws: anywhere on the way.
    pub(in crate::analysis) fn states_between(&self, required: TreeId, ensured: TreeId) -> TreeId {
        let protocol = self.universe.root(required);
        let automaton = self.universe.automaton(protocol);
        let mut graph = petgraph::graphmap::DiGraphMap::<Option<StateId>, ()>::new();
        for state in automaton.states() {
            let successors = automaton
                .transitions(state)
                .iter()
                .flat_map(|transition| transition.successors());
            graph.extend(successors.map(|next| (Some(state), Some(next))));
        }
        let (starts, ends) = (
            self.universe.states(required),
            self.universe.states(ensured),
        );
        // `None` stands for all starts at once, and then for all ends.
        let reached = |mut graph: petgraph::graphmap::DiGraphMap<_, ()>, sources: &[StateId]| {
            graph.extend(sources.iter().map(|&source| (None, Some(source))));
            graph.add_node(None);
            let mut search = petgraph::visit::Dfs::new(&graph, None);
            std::iter::from_fn(|| search.next(&graph))
                .flatten()
                .collect::<std::collections::BTreeSet<_>>()
        };
        let reversed = graph.all_edges().map(|(from, to, ())| (to, from)).collect();
        let (ahead, behind) = (reached(graph, &starts), reached(reversed, &ends));
        let between: Vec<StateId> = ahead
            .intersection(&behind)
            .chain(&starts)
            .chain(&ends)
            .copied()
            .collect();
        self.universe.of_states(protocol, &between)
    }
}
