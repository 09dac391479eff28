//! A method that nobody calls is fine if some typestate of what it is given makes it safe.

use crate::analysis::Engine;
use crate::analysis::state::{Id, Origin, Slot, Standing, State};
use crate::analysis::summary::{Frame, Hearing, Necessity, Record};
use crate::analysis::verdict::{Fault, Happening, History, Site};
use crate::program::MethodId;
use crate::protocol::StateId;
use crate::typestate::ProtocolId;

struct Candidate {
    object: Id,
    protocol: ProtocolId,
    /// The states not yet ruled out; the last is being tried.
    states: Vec<StateId>,
    /// The fault of the state with which the method got furthest.
    fault: Option<Fault>,
}

impl Engine<'_> {
    /// Faults are told apart by object, so all objects try their next state in the same run.
    pub(super) fn try_every_state(&self, method: MethodId, record: &mut Record) {
        let mut entry = self.generic_entry(method);
        entry.precise = true;
        let mut candidates = self.candidates(method, &mut entry.state);
        while !candidates.is_empty() {
            entry.state.tracks.clear();
            for candidate in &candidates {
                let tree = self.universe.of_states(
                    candidate.protocol,
                    &candidate.states[candidate.states.len() - 1..],
                );
                let mut track =
                    self.track(candidate.object, candidate.protocol, tree, Standing::Free);
                // Callers' entries have no history, so this one must never be taken for theirs.
                (track.in_holder, track.history) = (
                    true,
                    self.chronicle.add(
                        Site { method, offset: 0 },
                        Happening::Obtained(tree, None),
                        History::NONE,
                    ),
                );
                entry.state.set_track(track);
            }
            let Some(id) = self.summarise(
                &mut Frame::outermost(),
                method,
                Some(&entry),
                Necessity::Proof,
            ) else {
                return;
            };
            record.link(id, Hearing::Nothing);
            let mut is_settled = true;
            for candidate in &mut candidates {
                let blamed = self.summaries[id]
                    .blamed
                    .iter()
                    .filter(|(culprit, _)| *culprit == candidate.object);
                let Some((_, fault)) = blamed.min_by_key(|(_, fault)| fault.site) else {
                    continue;
                };
                if candidate
                    .fault
                    .as_ref()
                    .is_none_or(|best| best.site < fault.site)
                {
                    candidate.fault = Some(fault.clone());
                }
                candidate.states.pop();
                is_settled = false;
            }
            let hopeless = candidates.extract_if(.., |candidate| candidate.states.is_empty());
            hopeless
                .filter_map(|candidate| candidate.fault)
                .for_each(|fault| record.report(fault));
            if is_settled {
                return record
                    .obligations
                    .extend_from_slice(&self.summaries[id].record.obligations);
            }
        }
    }

    /// The arguments and the receiver's fields that have a declared protocol and no contract.
    fn candidates(&self, method: MethodId, state: &mut State) -> Vec<Candidate> {
        let profile = self.profile(method);
        let arguments = state
            .registers
            .iter()
            .enumerate()
            .filter(|&(position, &id)| {
                profile.argument(position).requires.is_none() && !state[id].busy
            });
        let mut objects: Vec<Id> = arguments.map(|(_, &id)| id).collect();
        let own_fields = self.program.fields(method.class).filter(|&field| {
            profile.has_receiver
                && !profile.is_constructor
                && !self.program.field(field).access().is_static()
        });
        for field in
            own_fields.filter(|&field| self.has_declared_protocol(self.field_type(field).class()))
        {
            let held = state.add(self.value_of(self.field_type(field), Origin::Given));
            state.set_edge(Id::FIRST, Slot::Field(field), held);
            objects.push(held);
        }
        let candidate = |object: Id| {
            let protocol = self
                .declared_protocols(state[object].shape.class()?)
                .next()?
                .protocol;
            let mut states: Vec<StateId> = self.universe.automaton(protocol).states().collect();
            states.reverse();
            Some(Candidate {
                object,
                protocol,
                states,
                fault: None,
            })
        };
        objects.into_iter().filter_map(candidate).collect()
    }
}
