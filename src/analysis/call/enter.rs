//! Decides how much a callee is told, and fetches its summary.
//!
//! Most calls share the callee's one generic summary. A call gets a summary of its own only when
//! an object, a null or a fault depends on it.

use super::{Detail, Invocation, Outcomes, Passing};
use crate::analysis::Mode;
use crate::analysis::NullnessMode;
use crate::analysis::graph::Targets;
use crate::analysis::run::Run;
use crate::analysis::state::IsNull;
use crate::analysis::state::Value;
use crate::analysis::state::{Id, Origin, Path, Shape, Standing, State, Track};
use crate::analysis::summary::{Hearing, Necessity, SummaryId};
use crate::ir::Type;
use crate::program::MethodId;

/// How many calls deep a search for a fault goes.
const MAX_RESOURCE_DEPTH: u8 = 6;
const MAX_SEARCH_DEPTH: u8 = 3;

/// A search goes into a method of more instructions only from where it starts.
const LARGE_METHOD: usize = 400;
/// Only a method this small is told of objects that have no protocol.
const SMALL_METHOD: usize = 60;
const MEDIUM_METHOD: usize = 100;
/// A callee with a fault is run again for each caller only if it took no more steps than this.
const MAX_RETRIED_STEPS: usize = 400;

#[derive(Clone, Copy)]
struct Plan {
    detail: Detail,
    necessity: Necessity,
    /// Whether the entry counts towards the depth of a search.
    is_search: bool,
    precise: bool,
}

impl Plan {
    const PROOF: Self = Self {
        detail: Detail::Everything,
        necessity: Necessity::Proof,
        is_search: false,
        precise: true,
    };

    fn search(detail: Detail) -> Self {
        Self {
            detail,
            necessity: Necessity::Search,
            is_search: true,
            precise: false,
        }
    }

    /// As deep as it takes: the alternative is a fact that makes the whole analysis less precise.
    fn unbounded(detail: Detail) -> Self {
        Self {
            is_search: false,
            ..Self::search(detail)
        }
    }
}

impl Run<'_, '_> {
    pub(super) fn enter(
        &mut self,
        state: Path,
        call: &Invocation,
        method: MethodId,
        out: &mut Outcomes,
    ) {
        let plan = self.plan(&state, call, method);
        if plan.is_none_or(|plan| plan.detail != Detail::Everything)
            && self.shows_unassigned(&state, call, method)
        {
            self.expose_unassigned(&state, call);
        }
        let found = match plan {
            Some(plan) => self.summary_for(&state, call, method, plan),
            None => self.usual_summary(&state, call, method),
        };
        let Some((id, passing)) = found else {
            return self.give_up_on(state, call, method, out);
        };
        let summary = &self.engine.summaries[id];

        self.rest_on(
            id,
            if self.is_muted {
                Hearing::Doubts
            } else {
                Hearing::All
            },
        );
        if !summary.is_complete {
            return self.give_up_on(state, call, method, out);
        }
        self.cx.is_troubled |= summary.is_troubled
            && self.engine.mode == Mode::Check
            && !self.is_muted
            && !self.engine.is_exported(method);
        self.apply(state, call, summary, passing.as_ref(), out);
    }

    fn give_up_on(&mut self, state: Path, call: &Invocation, method: MethodId, out: &mut Outcomes) {
        self.call_unseen(
            state,
            &Invocation {
                targets: Targets::One(method),
                method: Some(method),
                ..*call
            },
            out,
        );
    }

    /// Whether the values lead to an object that a callee has to be told of, and if so whether one
    /// has a declared protocol.
    pub(super) fn passed_tracks(&self, state: &State, values: &[Id]) -> Option<bool> {
        let mut passed = state
            .tracks
            .iter()
            .filter(|track| track.is_passed(self.engine.universe))
            .peekable();
        passed.peek()?;
        let reachable = state.reachable(values.iter().copied());
        passed
            .filter(|track| reachable.contains(&track.object))
            .map(|track| !track.built_in)
            .max()
    }

    /// Without tracked objects, most calls of an audit have nothing to tell.
    fn may_need_entry(&self, state: &State, call: &Invocation) -> bool {
        let engine = self.engine;
        let is_suspect = |&id: &Id| state.get(id).is_some_and(|it| it.is_suspect(false));
        self.cx.precise
            || self.is_muted
            || engine.is_strict()
            || engine.has_declarations
            || engine.focus.is_some()
            || call.arguments.iter().any(is_suspect)
    }

    fn plan(&self, state: &State, call: &Invocation, method: MethodId) -> Option<Plan> {
        let (engine, depth) = (self.engine, self.entry.depth);
        if state.tracks.is_empty() && !self.may_need_entry(state, call) {
            return None;
        }
        let (profile, effects) = (engine.profile(method), engine.effects(method));
        let values = || {
            call.arguments
                .iter()
                .enumerate()
                .filter_map(|(position, &id)| Some((position, state.get(id)?)))
        };
        let tracks = self.passed_tracks(state, call.arguments);
        let size = || {
            engine
                .code(method)
                .map_or(0, |code| code.body.instructions.len())
        };
        let is_owed = |track: &Track| !track.built_in && !engine.universe.is_droppable(track.tree);
        // An object that may be abandoned can also be let go, which is cheaper than a large callee.
        let is_worth_proof = || {
            size() <= MEDIUM_METHOD
                || self.cx.has_debts
                || engine.focus.is_some()
                || state.tracks.iter().any(is_owed)
                || (depth == 0 && !self.entry.precise && size() <= LARGE_METHOD)
        };
        if tracks == Some(true)
            && !self.is_muted
            && !state.values.iter().any(|value| value.busy)
            && !is_worth_proof()
        {
            return None;
        }
        let holds_busy = || {
            state
                .reachable(call.arguments.iter().copied())
                .iter()
                .any(|&id| state[id].busy && state[id].origin.is_local())
        };
        if tracks == Some(true)
            || self.is_muted
            || self
                .cx
                .concerns_inference(state, call, method)
                .unwrap_or_else(|| self.cx.precise && holds_busy())
        {
            return Some(Plan::PROOF);
        }
        if depth < MAX_SEARCH_DEPTH
            && (depth == 0 || size() <= MEDIUM_METHOD)
            && self.shows_unassigned(state, call, method)
        {
            return Some(Plan::search(Detail::Everything));
        }
        let is_telling = |value: &Value| {
            (value.origin.is_local() && matches!(value.shape, Shape::Exact(_) | Shape::Closure(..)))
                || (call.is_result_used
                    && call.callee.result != Type::Void
                    && engine.label_of(value).is_some())
        };
        let shows_declared = || {
            engine.has_declarations
                && state
                    .reachable(call.arguments.iter().copied())
                    .iter()
                    .any(|&id| {
                        !state[id].busy && engine.has_declared_protocol(state[id].shape.class())
                    })
        };
        if (self.cx.precise || shows_declared())
            && engine.focus.is_none()
            && size() <= SMALL_METHOD
            && depth < MAX_SEARCH_DEPTH
            && engine.is_input(method.class)
            && values().any(|(_, value)| is_telling(value))
        {
            return Some(Plan {
                precise: true,
                ..Plan::search(Detail::Everything)
            });
        }
        if engine.is_strict()
            && depth < MAX_SEARCH_DEPTH
            && engine.is_input(method.class)
            && values().any(|(_, value)| {
                matches!(value.shape, Shape::Closure(..)) && value.origin.is_local()
            })
        {
            return Some(Plan::search(Detail::Everything));
        }
        if depth > 0 && !engine.is_strict() && size() > LARGE_METHOD {
            return None;
        }
        let lends_cursor = || {
            effects.calls_protocols
                && state.tracks.iter().any(|track| {
                    !track.is_lock()
                        && track.standing != Standing::Failed
                        && call.arguments.contains(&track.object)
                })
        };
        if (tracks.is_some() && depth < MAX_RESOURCE_DEPTH)
            || (depth < MAX_SEARCH_DEPTH && lends_cursor())
        {
            return Some(Plan::search(Detail::Tracks));
        }
        let passes_null = values().any(|(position, value)| {
            value.is_suspect(engine.is_strict())
                && !profile.argument(position).nullness.admits_null()
        });
        match engine.nullness {
            NullnessMode::Strict if passes_null => Some(Plan::unbounded(Detail::Values)),
            NullnessMode::Evident if passes_null && depth < MAX_SEARCH_DEPTH => {
                Some(Plan::search(Detail::Values))
            }
            _ => None,
        }
    }

    /// Whether the callee can reach an object or a class that is still being initialised.
    fn shows_unassigned(&self, state: &State, call: &Invocation, method: MethodId) -> bool {
        if !self.engine.is_strict() {
            return false;
        }
        let others = &call.arguments[usize::from(call.callee.is_constructor)..];
        let is_initialising = self.entry.state.values.iter().any(|value| value.blank);
        state[Id::STATICS].shape.class() == Some(method.class)
            || (is_initialising
                && state
                    .reachable(others.iter().copied())
                    .iter()
                    .any(|&id| state[id].blank))
    }

    /// The callee will take these fields to be as they are in any finished object.
    fn expose_unassigned(&mut self, state: &State, call: &Invocation) {
        let shown = state.reachable(call.arguments.iter().copied());
        for object in shown
            .into_iter()
            .chain([Id::STATICS])
            .filter(|&id| state[id].blank)
        {
            let classes = state[object]
                .shape
                .class()
                .map_or(&[][..], |class| self.engine.program.ancestors(class));
            for &class in classes
                .iter()
                .take(if object == Id::STATICS { 1 } else { usize::MAX })
            {
                self.cx.learn_unassigned(state, object, class);
            }
        }
    }

    fn summary_for(
        &mut self,
        state: &State,
        call: &Invocation,
        method: MethodId,
        plan: Plan,
    ) -> Option<(SummaryId, Option<Passing>)> {
        let mut passing = self.engine.pass(state, method, call.arguments, plan.detail);
        passing.entry.depth = if plan.is_search {
            self.entry.depth + 1
        } else {
            u8::from(plan.precise && (self.is_wide || self.entry.depth > 0))
        };
        passing.entry.precise = plan.precise;
        self.cx.steps += passing.callers.len() / 4;
        let summary =
            self.engine
                .summarise(self.frame, method, Some(&passing.entry), plan.necessity)?;
        Some((summary, Some(passing)))
    }

    fn usual_summary(
        &mut self,
        state: &State,
        call: &Invocation,
        method: MethodId,
    ) -> Option<(SummaryId, Option<Passing>)> {
        let engine = self.engine;
        let necessity = if engine.has_declarations && self.deals_in_declared(method) {
            Necessity::Proof
        } else {
            Necessity::None
        };
        let id = engine.summarise(self.frame, method, None, necessity)?;
        let summary = &engine.summaries[id];
        let is_callers = |&id: &Id| {
            state.get(id).is_none_or(|value| {
                value.shape.class().is_none()
                    && value.origin == Origin::Shared
                    && value.null != IsNull::Maybe
                    || matches!(value.origin, Origin::Given | Origin::Inner) && !value.busy
            })
        };
        let holds_known = |&id: &Id| {
            state.get(id).is_some_and(|value| {
                value.busy
                    || value.origin.is_local()
                    || value.origin == Origin::Given
                        && state.edges_of(id).iter().any(|edge| {
                            state.get(edge.to).is_some_and(|held| {
                                held.origin != Origin::Given
                                    && engine.has_declared_protocol(held.shape.class())
                            })
                        })
            })
        };
        let plan = if summary.relies_on_caller
            && !state
                .reachable(call.arguments.iter().copied())
                .iter()
                .all(is_callers)
        {
            Plan {
                necessity: Necessity::Proof,
                ..Plan::unbounded(if call.arguments.iter().any(holds_known) {
                    Detail::Everything
                } else {
                    Detail::Origins
                })
            }
        } else if summary.is_troubled
            && engine.mode == Mode::Check
            && self.entry.depth < MAX_SEARCH_DEPTH
            && summary.steps <= MAX_RETRIED_STEPS
            && !engine.is_exported(method)
        {
            Plan::search(Detail::Everything)
        } else {
            return Some((id, None));
        };
        self.rest_on(id, Hearing::Nothing);
        self.summary_for(state, call, method, plan)
    }

    fn deals_in_declared(&self, method: MethodId) -> bool {
        let is_declared = |ty: Type| self.engine.has_declared_protocol(ty.class());
        self.engine.code(method).is_some_and(|code| {
            code.handles_declared
                || is_declared(code.body.result)
                || code.body.parameters.iter().any(|&(_, ty)| is_declared(ty))
        })
    }
}
