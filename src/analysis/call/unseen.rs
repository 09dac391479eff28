//! Calls that are not followed, although the code that they run may be in the input.
//!
//! Such code is demanded, and so is checked on its own for any arguments.

use super::doubt::allow_for_null_test;
use super::{Invocation, Outcomes};
use crate::analysis::Mode;
use crate::analysis::facts::Fact;
use crate::analysis::graph::Targets;
use crate::analysis::run::{Run, undeclared};
use crate::analysis::state::{Id, Origin, Path, Shape, Slot, State, Value};
use crate::analysis::summary::Demand;
use crate::analysis::verdict::{Cause, NullSource};
use crate::classfile::descriptor;
use crate::ir::{Dispatch, Type};
use crate::program::{self, ClassId, MethodId};
use crate::spec::Nullness;

impl Run<'_, '_> {
    pub(super) fn call_unseen(&mut self, mut state: Path, call: &Invocation, out: &mut Outcomes) {
        self.demand(&state, call);
        self.cx.forget_written(&mut state, call);
        allow_for_null_test(&mut state, call);
        if let (true, Some(constructor)) = (call.callee.is_constructor, call.method) {
            forget_constructed(&mut state, call.arguments[0], constructor);
            state[call.arguments[0]].blank = false;
        }
        let cause = call
            .method
            .map_or(Cause::Unreadable(None), Cause::NotEntered);
        call.arguments
            .iter()
            .for_each(|&argument| self.cx.escape(&mut state, argument, cause));
        self.cx
            .havoc(&mut state, self.effects_of(call.targets), call.arguments);
        self.throw_by_signature(&state, call, out);
        let result = self.unknown_result(&mut state, call);
        out.returns.push((state, result));
    }

    pub(super) fn demand(&mut self, state: &State, call: &Invocation) {
        let engine = self.engine;
        if !engine.hears_callees() || !self.may_run_readable_code(call) {
            return;
        }
        self.cx.record.demand(Demand::Call(call.targets));
        for (position, &argument) in call
            .arguments
            .iter()
            .enumerate()
            .filter(|_| !call.contract.inert)
        {
            self.cx.pass_unseen(state, argument, call.targets, position);
        }
    }

    fn may_run_readable_code(&self, call: &Invocation) -> bool {
        match call.targets {
            Targets::One(method) => self.engine.is_readable(method),
            Targets::Many(_) => true,
            Targets::Unknown => false,
        }
    }

    /// The receiver may be an escaped object whose protocol the named supertype does not have.
    pub(super) fn check_hidden_protocols(&mut self, state: &State, call: &Invocation) {
        let engine = self.engine;
        let is_unknown =
            |receiver: Id| !state[receiver].busy && state[receiver].origin >= Origin::Exposed;
        if call.callee.dispatch != Dispatch::Virtual
            || !call.receiver().is_some_and(is_unknown)
            || !self.effects_of(call.targets).calls_declared
        {
            return;
        }
        let bodies = match &call.targets {
            Targets::Many(group) => &engine.dispatcher.group(*group).bodies[..],
            Targets::One(method) => std::slice::from_ref(method),
            Targets::Unknown => &[],
        };
        for &body in bodies {
            if engine
                .declared_protocols(body.class)
                .any(|attached| self.cx.holds(Fact::Escaped(attached.family)))
            {
                self.cx.call_on_unknown_state(body.class, body);
            }
        }
    }

    pub(super) fn throw_by_signature(
        &mut self,
        state: &State,
        call: &Invocation,
        out: &mut Outcomes,
    ) {
        if self.minds_undeclared() {
            out.throws.push((state.fork(), undeclared()));
        }
        let Some(named) = call
            .callee
            .method
            .filter(|_| self.minds_throw(state, false) && !self.is_idle_getter(state, call))
        else {
            return;
        };
        let declared = &self.engine.profile(call.method.unwrap_or(named)).throws;
        for &exception in declared.iter().filter(|exception| {
            exception.class().is_none_or(|class| {
                (self.is_checked(class) || self.engine.program.has_missing_ancestor(class))
                    && !self.is_ruled_out(state, call, class)
            })
        }) {
            out.throws.push((
                state.fork(),
                Value::object(
                    exception.class().map_or(Shape::Unknown, Shape::Below),
                    Origin::Shared,
                ),
            ));
        }
    }

    /// A child declares that asking it for its parent may fail, but `audit` takes that for a formality.
    fn is_idle_getter(&self, state: &State, call: &Invocation) -> bool {
        self.engine.mode == Mode::Audit && self.parent_asked_for(state, call).is_some()
    }

    /// Whether the JDK declares an exception that this call gives it no cause for.
    fn is_ruled_out(&self, state: &State, call: &Invocation, exception: ClassId) -> bool {
        let (engine, known) = (self.engine, self.engine.bodies.well_known());
        let is_literal = |&id: &Id| state.get(id).is_some_and(|it| it.shape == Shape::Literal);
        if Some(exception) == known.clone_refused {
            let own = self.profile.id.class;
            let is_cloneable = |marker| engine.program.is_subtype(own, marker);
            let is_the_jdks = |method: MethodId| match call.callee.dispatch {
                Dispatch::Special => {
                    Some(method.class) == known.object
                        || engine.profile(method).origin == program::Origin::Jdk
                }
                // It is protected, so the JVM lets a class call it only on its own kind.
                _ => {
                    Some(method.class) == known.object
                        && engine.virtual_targets(own, method) == Targets::One(method)
                }
            };
            call.method.is_some_and(is_the_jdks) && known.cloneable.is_some_and(is_cloneable)
        } else {
            // Code spells out only the names that it knows to be there, but that is no proof.
            engine.mode == Mode::Audit
                && known.unknown_name.contains(&Some(exception))
                && call.arguments.last().is_some_and(is_literal)
        }
    }

    pub(super) fn unknown_result(&mut self, state: &mut State, call: &Invocation) -> Id {
        let ty = call.callee.result;
        if !call.is_result_used || !(ty.is_reference() || ty == Type::Boolean) {
            return Id::NONE;
        }
        let mut value = self.engine.value_of(ty, Origin::Shared);
        if let Some(method) = call.method.filter(|_| {
            ty.is_reference()
                && (self.may_return_null(call) || self.may_hand_null_back(state, call))
        }) {
            self.cx
                .make_nullable(&mut value, NullSource::Result(method), false);
        }
        state.add(value)
    }

    /// A generic method that is given null as a value, such as a default, may return it.
    fn may_hand_null_back(&self, state: &State, call: &Invocation) -> bool {
        let is_generic = call.callee.result.class() == self.engine.bodies.well_known().object
            && call.contract.result.nullness == Nullness::Unspecified;
        let Some(method) = call
            .method
            .filter(|_| self.engine.is_strict() && is_generic && call.contract.inert)
        else {
            return false;
        };
        let declaration = self.engine.program.method(method).descriptor();
        let last = call.arguments.last().filter(|_| {
            descriptor::parameters(declaration).last() == Some(descriptor::result(declaration))
        });
        last.and_then(|&last| state.get(last))
            .is_some_and(|value| value.nullable)
    }

    pub(super) fn may_return_null(&mut self, call: &Invocation) -> bool {
        if call.contract.result.nullness != Nullness::Unspecified
            || call.contract.inert
            || !self.may_run_readable_code(call)
        {
            return false;
        }
        match call.targets {
            _ if !self.engine.is_strict() => call
                .method
                .is_some_and(|method| self.engine.is_input(method.class)),
            Targets::One(method) => self.cx.holds(Fact::ReturnsNull(method)),
            Targets::Many(group) => self.cx.holds(Fact::GroupReturnsNull(group)),
            Targets::Unknown => false,
        }
    }
}

/// A constructor sets its own class's fields, whatever its caller believed of them.
pub(super) fn forget_constructed(state: &mut State, object: Id, constructor: MethodId) {
    state.edges.retain(|edge| {
        edge.from != object
            || !matches!(edge.slot, Slot::Field(field) if field.class == constructor.class)
    });
}
