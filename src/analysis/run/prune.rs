//! Cuts an exit down to what a caller can use, which keeps summaries small and callers fast.

use super::Run;
use crate::analysis::state::{Edge, Id, Ids, IsNull, Known, Slot, Standing, State};
use crate::analysis::verdict::Cause;

/// A method this short may be a guard or a getter, whose callers care what it saw in fields.
const MAX_GUARD_INSTRUCTIONS: usize = 24;

impl Run<'_, '_> {
    pub(super) fn prune(&mut self, state: &mut State, is_thrown: bool) {
        let universe = self.engine.universe;
        let entry = &self.entry.state;
        let is_new_object = |id: Id| entry.get(id).is_some_and(|value| value.blank);
        state.tracks.retain(|track| {
            let was_passed = entry.track(track.object, track.family).is_some();
            was_passed
                || (track.standing != Standing::Guessed
                    && (!track.built_in
                        || track.object.index() >= entry.values.len()
                        || track.matters(universe) && track.is_lock()
                        || is_new_object(track.object)))
        });
        if is_thrown {
            state.forget_evidence();
        }
        if self.entry.precise || state.edges.is_empty() {
            return;
        }
        let result = state.registers[0];
        let mattering = state
            .tracks
            .iter()
            .filter(|track| track.matters(universe))
            .map(|track| track.object);
        let local_arguments = (1..entry.values.len())
            .map(Id::at)
            .filter(|&id| entry[id].origin.is_local() && !entry[id].blank);
        let anchored = state.leading_to(mattering.chain(local_arguments));
        let mut edges = std::mem::take(&mut state.edges);
        let mut hidden = Ids::new();
        edges.retain(|edge| {
            let is_anchor = edge.to != Id::NONE && anchored[edge.to.index()];
            let holds_closure = matches!(edge.slot, Slot::Captured(_));
            let is_kept = is_anchor
                || holds_closure
                || (!is_thrown
                    && (edge.to == result || self.cx.precise || self.tells_caller(state, edge)));
            if !is_kept
                && state
                    .get(edge.to)
                    .is_some_and(|held| held.origin.is_local())
            {
                hidden.push(edge.to);
            }
            is_kept
        });
        state.edges = edges;
        // The caller will not see every reference to these.
        let hidden = hidden
            .into_iter()
            .filter(|&id| !state[id].blank)
            .collect::<Ids>();
        hidden
            .into_iter()
            .for_each(|id| self.cx.escape(state, id, Cause::TooDeep));
    }

    fn tells_caller(&mut self, state: &State, edge: &Edge) -> bool {
        let (Slot::Field(field), Some(value)) = (edge.slot, state.get(edge.to)) else {
            return false;
        };
        let is_callers = self.cx.is_pinned(edge.from);
        if !is_callers && edge.from != state.registers[0] {
            return false;
        }
        let is_decided = value.known != Known::Nothing || value.null == IsNull::Yes;
        let is_guard = is_callers
            && !state[edge.from].blank
            && self.body.instructions.len() <= MAX_GUARD_INSTRUCTIONS;
        if !self.engine.holds_reference(field) {
            return is_guard && is_decided;
        }
        if !self.engine.is_strict() {
            return is_guard && value.null != IsNull::Maybe && edge.from != Id::STATICS;
        }
        let is_assigned =
            || self.engine.effects(self.profile.id).writes(field) && edge.from == Id::STATICS;
        state[edge.from].blank
            || (is_guard && is_decided)
            || (!value.nullable && (is_assigned() || self.cx.is_nullable_by_default(field)))
    }
}
