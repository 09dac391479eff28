//! A call: its contract is met, its receiver's protocols are stepped, and its body is accounted for.
//!
//! No state is compacted during a call, so the arguments keep their ids in every outcome.

mod advance;
mod apply;
mod closure;
mod contract;
mod dispatch;
mod doubt;
mod enter;
mod entry;
mod equality;
mod import;
mod library;
mod locks;
mod protocol;
mod resource;
mod sealed;
mod text;
mod unseen;

pub(super) use entry::{Detail, Passing};
pub(super) use locks::LockLedger;

use super::graph::Targets;
use super::run::{Run, write};
use super::state::IsNull;
use super::state::{Id, Ids, Path, State, Value};
use super::verdict::Dereference;
use super::verdict::Problem;
use crate::ir::{Callee, Dispatch, Operand, Reg, Type};
use crate::memory::recycle;
use crate::program::MethodId;
use crate::spec::{Contract, Parameter};

#[derive(Clone, Copy)]
pub(super) struct Invocation<'i> {
    pub callee: &'i Callee,
    pub targets: Targets,
    /// The one method that will run if that is known, else the one that the call names.
    pub method: Option<MethodId>,
    pub contract: &'i Contract,
    /// How many arguments come before those that the contract describes.
    pub contract_offset: usize,
    pub arguments: &'i [Id],
    pub is_result_used: bool,
}

impl<'i> Invocation<'i> {
    pub fn receiver(&self) -> Option<Id> {
        self.arguments
            .first()
            .copied()
            .filter(|_| self.callee.dispatch != Dispatch::Static)
    }

    /// The arguments of which the contract speaks, each with its position in the call.
    pub fn described(&self) -> impl Iterator<Item = (usize, Id, &'i Parameter)> {
        let arguments = self.arguments.iter().enumerate().skip(self.contract_offset);
        arguments
            .zip(&self.contract.parameters)
            .map(|((position, &id), parameter)| (position, id, parameter))
    }
}

#[derive(Default)]
pub(super) struct Outcomes {
    /// Each with its result.
    pub returns: Vec<(Path, Id)>,
    /// Each with its exception.
    pub throws: Vec<(Path, Value)>,
}

recycle!(Outcomes { returns, throws });

/// How long the two lists of some outcomes were before a call added to them.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    returns: usize,
    throws: usize,
}

impl Outcomes {
    fn mark(&self) -> Mark {
        Mark {
            returns: self.returns.len(),
            throws: self.throws.len(),
        }
    }

    fn states_since(&mut self, mark: Mark) -> impl Iterator<Item = &mut Path> {
        let returns = self.returns[mark.returns..]
            .iter_mut()
            .map(|(state, _)| state);
        returns.chain(
            self.throws[mark.throws..]
                .iter_mut()
                .map(|(state, _)| state),
        )
    }
}

impl<'e> Run<'_, 'e> {
    pub(super) fn transfer_call(&mut self, states: &mut Vec<Path>, dst: Option<Reg>, index: usize) {
        let call = &self.body.calls[index];
        let is_result_used =
            dst.is_some_and(|dst| call.callee.result != Type::Boolean || self.is_read_later(dst));
        let mut outcomes = self.outcomes.take().unwrap_or_default();
        for mut state in states.drain(..) {
            let mut arguments = Ids::new();
            for &operand in &call.arguments {
                arguments.push(self.read(&mut state, operand));
            }
            if call.callee.dispatch != Dispatch::Static && arguments.first() == Some(&Id::NONE) {
                arguments[0] = self.read_named(&mut state, call.arguments[0]);
            }
            let invocation = Invocation {
                is_result_used,
                ..self.invocation(&call.callee, self.code.targets[index], &arguments)
            };
            let is_failed_test = |(operand, &id): (&Operand, &Id)| {
                matches!(operand, Operand::Reg(_))
                    && state
                        .get(id)
                        .is_some_and(|value| value.known == Value::boolean(false).known)
            };
            if call.callee.result == Type::Void
                && !call.callee.is_constructor
                && call
                    .arguments
                    .iter()
                    .zip(invocation.arguments)
                    .any(is_failed_test)
            {
                // It may be an assertion that some switch turns off.
                state.forget_evidence();
            }
            self.invoke(state, invocation, &mut outcomes);
        }
        if !outcomes.throws.is_empty() {
            for (state, exception) in outcomes.throws.drain(..) {
                self.raise(state, exception);
            }
        }
        for (mut state, result) in outcomes.returns.drain(..) {
            if let Some(dst) = dst {
                write(&mut state, dst, result);
            }
            states.push(state);
        }
        self.outcomes = Some(outcomes);
    }

    fn invocation<'i>(
        &self,
        callee: &'i Callee,
        targets: Targets,
        arguments: &'i [Id],
    ) -> Invocation<'i>
    where
        'e: 'i,
    {
        let (contract, contract_offset) = match callee.method {
            Some(method) => {
                let profile = self.engine.profile(method);
                (profile.contract, profile.contract_offset)
            }
            None => (
                self.engine
                    .spec
                    .callee_contract(self.profile.id.class, callee),
                usize::from(callee.dispatch != Dispatch::Static),
            ),
        };
        Invocation {
            callee,
            targets,
            method: callee.method,
            contract,
            contract_offset,
            arguments,
            is_result_used: true,
        }
    }

    fn invoke<'i>(&mut self, mut state: Path, mut call: Invocation<'i>, out: &mut Outcomes)
    where
        'e: 'i,
    {
        self.use_class(&mut state, call.callee.class_initialised());
        let receiver = call.receiver();
        if receiver.is_some_and(|receiver| {
            !call.callee.is_constructor && !self.require_receiver(&mut state, receiver, &call, out)
        }) {
            return;
        }
        let Some(mut state) = self.compare(state, &call, out) else {
            return;
        };
        if let Some(cases) = self.argument_cases(&state, &call) {
            return cases
                .into_iter()
                .for_each(|state| self.invoke(state, call, out));
        }
        self.sharpen(&state, &mut call);
        let mut kept = None;
        let loans = self.meet_contract(&mut state, &call, &mut kept);
        let call = Invocation {
            arguments: kept.as_deref().unwrap_or(call.arguments),
            ..call
        };
        let is_sealed = self.is_sealed(&state, &call);
        let moves = self.judge(&mut state, &call, is_sealed);
        let (mark, first_new) = (out.mark(), state.values.len());
        if is_sealed {
            self.call_sealed(state, &call, out);
        } else {
            if self.engine.has_declarations {
                self.check_hidden_protocols(&state, &call);
            }
            self.call_body(state, &call, out);
        }
        self.trust_contract(&call, &loans, first_new, out, mark);
        for one in &moves {
            self.advance(one, &call, out, mark);
        }
        if let Some(object) = receiver
            .filter(|&object| call.callee.is_constructor && !self.is_under_construction(object))
        {
            for (state, _) in &mut out.returns[mark.returns..] {
                self.complete_construction(state, object);
            }
        }
    }

    fn require_receiver(
        &mut self,
        state: &mut State,
        receiver: Id,
        call: &Invocation,
        out: &mut Outcomes,
    ) -> bool {
        self.require_non_null(
            state,
            receiver,
            Problem::NullDereference(Dereference::Call(call.method)),
        );
        let is_null = state[receiver].null == IsNull::Yes;
        // A call that goes on may throw anyway, but then its receiver is known not to be null.
        if state[receiver].null != IsNull::No && self.is_undeclared_caught
            || is_null && self.minds_undeclared()
        {
            out.throws.push((state.fork(), super::run::undeclared()));
        }
        state[receiver].assume_non_null()
    }

    /// Whether this run is a constructor of that object.
    fn is_under_construction(&self, object: Id) -> bool {
        self.profile.is_constructor && self.entry.state.registers.first() == Some(&object)
    }

    fn call_body(&mut self, mut state: Path, call: &Invocation, out: &mut Outcomes) {
        if let Some(closure) = self.closure_called(&state, call) {
            let arguments = self.with_stand_ins(&mut state, call);
            return self.call_closure(state, closure, &arguments, call.is_result_used, out);
        }
        match call.targets {
            Targets::One(method) if self.engine.is_readable(method) => {
                self.enter(state, call, method, out)
            }
            Targets::Many(group) if !self.engine.dispatcher.group(group).is_open => {
                self.enter_group(state, call, group, out)
            }
            _ => self.call_library(state, call, out),
        }
    }
}
