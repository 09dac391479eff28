//! Classes that own resources: a class that closes a field has to close all that it opened.

use super::Engine;
use super::call::Detail;
use super::state::IsNull;
use super::state::{Id, Slot, State, Track};
use super::summary::{Frame, Hearing, Necessity, Record, Summary};
use super::verdict::{Fault, Name, Problem};
use crate::ir::{Call, Dispatch, Op, Operand, Type};
use crate::program::{FieldId, MethodId};
use crate::spec::Role;

impl Engine<'_> {
    /// Whether the holder's class has code that may close what it keeps in that slot.
    pub(super) fn may_be_closed(&self, slot: Slot) -> bool {
        let Slot::Field(field) = slot else {
            return true;
        };
        if let Some(known) = self.closed_fields.get(&field) {
            return *known;
        }
        let is_closed = self
            .program
            .methods(field.class)
            .any(|method| self.may_close(method, field));
        self.closed_fields.insert(field, is_closed);
        is_closed
    }

    fn calls_closer(&self, call: &Call) -> bool {
        let named = call.callee.owner.class().zip(call.callee.method);
        named.is_some_and(|(owner, called)| self.is_closer(owner, called))
    }

    /// Whether the method closes that argument, and neither works with it nor hands it on.
    pub(super) fn only_closes(&self, method: MethodId, position: usize) -> bool {
        let Some(body) = self.code(method).map(|code| code.body) else {
            return false;
        };
        let argument = body
            .parameters
            .get(position)
            .map(|&(register, _)| Operand::Reg(register));
        let is_query = |call: &Call| {
            let is_named = |(owner, called)| {
                let mut protocols = self.spec.protocols_of(owner).iter();
                protocols.any(|attached| self.spec.method_key(attached.protocol, called).is_some())
            };
            call.callee.dispatch == Dispatch::Virtual
                && call.arguments.first() == argument.as_ref()
                && !call
                    .callee
                    .owner
                    .class()
                    .zip(call.callee.method)
                    .is_none_or(is_named)
        };
        let uses = || {
            let calls = body.calls.iter();
            calls.filter(|call| argument.is_some_and(|argument| call.arguments.contains(&argument)))
        };
        uses().any(|call| self.calls_closer(call))
            && uses().all(|call| self.calls_closer(call) || is_query(call))
    }

    /// Whether the method asks a lock something, such as whether it is held.
    pub(super) fn asks_about_locks(&self, method: MethodId) -> bool {
        let is_lock = |class| {
            self.spec
                .protocols_of(class)
                .iter()
                .any(|attached| attached.nests)
        };
        let mut calls = self
            .code(method)
            .into_iter()
            .flat_map(|code| &code.body.calls);
        calls.any(|call| {
            matches!(call.callee.result, Type::Boolean | Type::Int)
                && call.callee.owner.class().is_some_and(is_lock)
        })
    }

    fn may_close(&self, method: MethodId, field: FieldId) -> bool {
        let Some(code) = self
            .code(method)
            .filter(|_| !self.profile(method).is_constructor)
        else {
            return false;
        };
        let reads = code.body.instructions.iter().any(|instruction| matches!(instruction.op, Op::GetField { field: read, .. } if read.id == Some(field)));
        let closes = |call: &Call| {
            let is_helper = |called| {
                self.profile(called)
                    .contract
                    .parameters
                    .iter()
                    .any(|parameter| matches!(parameter.role, Role::Calls(_)))
            };
            self.calls_closer(call) || call.callee.method.is_some_and(is_helper)
        };
        let hands_on = |call: &Call| {
            call.arguments
                .iter()
                .any(|argument| matches!(argument, Operand::Reg(_)))
        };
        reads
            && (code.body.calls.iter().any(closes)
                || (self.is_closer(field.class, method) && code.body.calls.iter().any(hands_on)))
    }

    /// Tries the class's closing method on each object that the summary leaves with open resources.
    pub(super) fn check_closer(&self, summary: &Summary, record: &mut Record) {
        let is_open = |track: &&Track| {
            track.built_in && !track.is_lock() && track.is_unfinished(self.universe)
        };
        if !self.profile(summary.method).has_receiver
            || !summary
                .returns
                .iter()
                .any(|exit| exit.tracks.iter().any(|track| is_open(&track)))
        {
            return;
        }
        let Some(closer) = self.closer_of(summary.method) else {
            return;
        };
        for exit in &summary.returns {
            let handed_out = exit.reachable([exit.registers[0]]);
            let mut passing = self.pass(exit, closer, &[Id::FIRST], Detail::Tracks);
            passing.entry.state[Id::FIRST].blank = false;
            let Some(id) = self.summarise(
                &mut Frame::outermost(),
                closer,
                Some(&passing.entry),
                Necessity::Search,
            ) else {
                continue;
            };
            record.link(id, Hearing::Nothing);
            let closed = &self.summaries[id].returns;
            for passed in passing.entry.state.tracks.iter().filter(is_open) {
                let object = passing.callers[passed.object.index()];
                let stays_open = |after: &State| {
                    after
                        .track(passed.object, passed.family)
                        .is_some_and(|track| {
                            is_open(&&track) && !self.universe.may_be_droppable(track.tree)
                        })
                        || after[passed.object].null == IsNull::Yes
                };
                let Some(track) = exit
                    .track(object, passed.family)
                    .filter(|_| object != Id::FIRST && !handed_out.contains(&object))
                else {
                    continue;
                };
                let field = exit
                    .edges_of(Id::FIRST)
                    .iter()
                    .find_map(|edge| match edge.slot {
                        Slot::Field(field) if exit.reachable([edge.to]).contains(&object) => {
                            Some(field)
                        }
                        _ => None,
                    });
                let is_closed_elsewhere =
                    field.is_some_and(|field| self.is_closed_apart(field, closer));
                if let (Some(born), true) = (
                    track.born,
                    field.is_some()
                        && !is_closed_elsewhere
                        && !closed.is_empty()
                        && closed.iter().all(stays_open),
                ) {
                    let problem = Problem::FieldUnfinished {
                        tree: track.tree,
                        owner: summary.method.class,
                        closer: Some(closer),
                    };
                    record.report(Fault::new(
                        problem,
                        born,
                        Name::of_field(field),
                        track.history,
                    ));
                }
            }
        }
    }

    /// A class may close a field at a time of its own choosing, as when it reaches the end of a file.
    fn is_closed_apart(&self, field: FieldId, closer: MethodId) -> bool {
        let closes_field = |method| {
            let Some(code) = self.code(method) else {
                return false;
            };
            let loaded =
                code.body
                    .instructions
                    .iter()
                    .filter_map(|instruction| match instruction.op {
                        Op::GetField {
                            dst, field: read, ..
                        } if read.id == Some(field) => {
                            Some((Operand::Reg(dst), instruction.offset))
                        }
                        _ => None,
                    });
            loaded.into_iter().any(|(register, offset)| {
                let next = code
                    .body
                    .instructions
                    .iter()
                    .find(|instruction| instruction.offset > offset);
                matches!(next.map(|next| next.op), Some(Op::Call { call, .. }) if {
                    let call = &code.body.calls[call as usize];
                    call.arguments.first() == Some(&register) && self.calls_closer(call)
                })
            })
        };
        self.program.methods(field.class).any(|method| {
            method != closer && !self.profile(method).is_constructor && closes_field(method)
        })
    }

    fn closer_of(&self, method: MethodId) -> Option<MethodId> {
        let class = method.class;
        let attached = self
            .spec
            .protocols_of(class)
            .iter()
            .find(|attached| self.is_built_in_resource(attached))?;
        let methods = self
            .spec
            .protocol_methods(class, attached.protocol)
            .into_iter();
        let closer = methods
            .filter(|&(key, _)| self.finishes(attached.protocol, key))
            .map(|(_, closer)| closer)
            .next()?;
        (closer != method && self.is_readable(closer)).then_some(closer)
    }
}
