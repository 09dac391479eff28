//! Calls to code that is not read. Its stub, if it has one, says what it does.

use super::doubt::allow_for_null_test;
use super::{Invocation, Outcomes};
use crate::analysis::graph::Targets;
use crate::analysis::run::{Run, origin_within};
use crate::analysis::state::{
    Constant, Evidence, Id, IsNull, Known, Origin, Path, Shape, Slot, Standing, State, Value,
};
use crate::analysis::verdict::Cause;
use crate::classfile::descriptor;
use crate::ir::{Callee, Dispatch, Type};
use crate::program::{self, ClassId, MethodId};
use crate::spec::{Guard, Role, Source};

impl Run<'_, '_> {
    pub(super) fn call_library(&mut self, state: Path, call: &Invocation, out: &mut Outcomes) {
        if self.engine.has_declarations {
            self.ask_for_texts(&state, call, out);
        }
        if !call
            .contract
            .parameters
            .iter()
            .any(|parameter| matches!(parameter.role, Role::Calls(_) | Role::RunsNow))
        {
            return self.finish_library_call(state, call, out);
        }
        let mut states = vec![state];
        for (position, argument, parameter) in call.described() {
            states = match &parameter.role {
                Role::RunsNow => states
                    .into_iter()
                    .flat_map(|state| self.run_repeatedly(state, argument, out))
                    .collect(),
                Role::Calls(name) => states
                    .into_iter()
                    .flat_map(|state| self.call_by_name(state, call, position, name))
                    .collect(),
                _ => continue,
            };
        }
        states
            .into_iter()
            .for_each(|state| self.finish_library_call(state, call, out));
    }

    pub(super) fn finish_library_call(
        &mut self,
        mut state: Path,
        call: &Invocation,
        out: &mut Outcomes,
    ) {
        self.demand(&state, call);
        self.cx.forget_written(&mut state, call);
        self.lend_arguments(&mut state, call);
        self.cx
            .havoc(&mut state, self.effects_of(call.targets), call.arguments);
        self.throw_by_signature(&state, call, out);
        if call.contract.never_returns
            || !call
                .described()
                .all(|(_, argument, parameter)| passes_guard(&mut state, argument, parameter.guard))
        {
            return;
        }
        let tested = call.described().find(|(.., parameter)| {
            matches!(
                parameter.guard,
                Some(Guard::ResultIsNull | Guard::ResultIsNonNull)
            )
        });
        if let Some((_, argument, parameter)) = tested.filter(|tested| tested.1 != Id::NONE) {
            for (mut state, is_null) in [(state.clone(), true), (state, false)] {
                if if is_null {
                    self.cx.assume_tested_null(&mut state, argument)
                } else {
                    state[argument].assume_non_null()
                } {
                    let result = state.add(Value::boolean(
                        is_null == (parameter.guard == Some(Guard::ResultIsNull)),
                    ));
                    out.returns.push((state, result));
                }
            }
            return;
        }
        let result = self.library_result(&mut state, call);
        out.returns.push((state, result));
    }

    fn call_by_name(
        &mut self,
        mut state: Path,
        call: &Invocation,
        position: usize,
        name: &str,
    ) -> Vec<Path> {
        let (program, object) = (self.engine.program, call.arguments[position]);
        let Some(&value) = state.get(object).filter(|value| value.null != IsNull::Yes) else {
            return vec![state];
        };
        let owner = value
            .shape
            .class()
            .or_else(|| self.parameter_type(call, position)?.class())
            .or(self.engine.bodies.well_known().auto_closeable);
        let is_meant = |&method: &MethodId| {
            program.method(method).name() == name
                && program.method(method).descriptor().starts_with("()")
        };
        let method = owner.and_then(|owner| {
            program
                .ancestors(owner)
                .iter()
                .flat_map(|&above| program.methods(above))
                .find(is_meant)
        });
        let (Some(owner), Some(method)) = (owner, method) else {
            self.cx
                .escape(&mut state, object, Cause::Unreadable(call.method));
            return vec![state];
        };
        self.call_on(state, object, owner, method)
    }

    /// Calls a method without parameters on the object unless it is null, and gives the returns.
    pub(super) fn call_on(
        &mut self,
        mut state: Path,
        object: Id,
        owner: ClassId,
        method: MethodId,
    ) -> Vec<Path> {
        let value = state[object];
        if value.null == IsNull::Yes {
            return vec![state];
        }
        let callee = Callee {
            dispatch: Dispatch::Virtual,
            owner: Type::Class(owner),
            method: Some(method),
            pool_index: None,
            is_constructor: false,
            result: Type::Void,
        };
        let mut outcomes = Outcomes::default();
        state[object].assume_non_null();
        let inner = self.invocation(
            &callee,
            self.engine.targets(&callee),
            std::slice::from_ref(&object),
        );
        self.invoke(state, inner, &mut outcomes);
        let restore = |(mut state, _): (Path, Id)| {
            (state[object].null, state[object].nullable) = (value.null, value.nullable);
            state
        };
        outcomes.returns.into_iter().map(restore).collect()
    }

    pub(super) fn parameter_type(&self, call: &Invocation, position: usize) -> Option<Type> {
        let program = self.engine.program;
        let text = descriptor::parameters(program.method(call.method?).descriptor())
            .nth(position.checked_sub(call.contract_offset)?)?;
        Some(Type::of_descriptor(program, text))
    }

    fn lend_arguments(&mut self, state: &mut State, call: &Invocation) {
        let is_jdk = call
            .method
            .is_some_and(|method| self.engine.profile(method).origin == program::Origin::Jdk);
        let cause = Cause::Unreadable(call.method);
        for (position, &argument) in call.arguments.iter().enumerate() {
            let Some(value) = state
                .get(argument)
                .filter(|value| value.origin != Origin::Shared || !state.tracks.is_empty())
            else {
                continue;
            };
            if position == 0 && call.receiver().is_some() {
                self.lend_receiver(state, call, is_jdk);
                continue;
            }
            let parameter = call
                .contract
                .parameter(position.wrapping_sub(call.contract_offset));
            let is_kept = match parameter.role {
                Role::Borrows | Role::Calls(_) | Role::RunsNow => false,
                Role::Unspecified if parameter.guard.is_some() || parameter.returned => false,
                _ if matches!(value.shape, Shape::Closure(..))
                    || self.passed_tracks(state, &[argument]) == Some(true)
                        && call.contract.built_in =>
                {
                    true
                }
                Role::Wraps | Role::Parent => false,
                Role::Unspecified => !is_jdk || !self.is_borrowed_by_jdk(state, call, position),
                Role::Takes => {
                    let taken = state.reachable([argument]);
                    state
                        .tracks
                        .retain(|track| track.is_lock() || !taken.contains(&track.object));
                    true
                }
            };
            if is_kept {
                self.cx.escape(state, argument, cause);
            } else if !matches!(parameter.role, Role::Calls(_)) && parameter.guard.is_none() {
                // A borrower may step a cursor, though it finishes nothing.
                let universe = self.engine.universe;
                state.tracks.retain(|track| {
                    track.object != argument
                        || track.matters(universe)
                        || self.engine.is_resource_family(track.family)
                });
            }
        }
        if !is_jdk && !call.contract.from_stub {
            allow_for_null_test(state, call);
            if call.callee.result == Type::Void {
                self.allow_for_assertion(state, call);
            }
        }
    }

    fn is_borrowed_by_jdk(&self, state: &State, call: &Invocation, position: usize) -> bool {
        let engine = self.engine;
        let is_described = |class| engine.protocols_of(class).iter().any(|it| it.built_in);
        // A thread or an iterator has a protocol too, but is kept with the resources that it holds.
        let holds_nothing = state
            .edges_of(call.arguments[position])
            .iter()
            .all(|edge| !matches!(edge.slot, Slot::Field(_)));
        let is_lent = |class| engine.is_resource(class) || (holds_nothing && is_described(class));
        // A resource that is made from another one, and has no stub, may well wrap it.
        let makes = if call.callee.is_constructor {
            call.callee.owner
        } else {
            call.callee.result
        };
        self.passed_tracks(state, &call.arguments[position..=position]) == Some(false)
            && self
                .parameter_type(call, position)
                .and_then(Type::class)
                .is_some_and(is_lent)
            && !(makes.class().is_some_and(is_described)
                && call.contract.result.source == Source::Unspecified)
    }

    fn lend_receiver(&mut self, state: &mut State, call: &Invocation, is_jdk: bool) {
        let (engine, receiver) = (self.engine, call.arguments[0]);
        let is_objects = call
            .method
            .is_some_and(|method| Some(method.class) == engine.bodies.well_known().object)
            && matches!(call.targets, Targets::One(_));
        let described = [
            self.receiver_class(&state[receiver], call),
            state[receiver].shape.class(),
        ]
        .into_iter()
        .flatten()
        .find(|&class| !engine.protocols_of(class).is_empty());
        let value = state[receiver];
        let may_call_back = match value.shape {
            _ if is_objects
                || (call.contract.inert && matches!(call.targets, Targets::One(_)))
                || (call.callee.is_constructor && (is_jdk || value.blank)) =>
            {
                false
            }
            Shape::Closure(..) => true,
            Shape::Exact(class) if value.busy || engine.has_declared_protocol(Some(class)) => {
                engine.is_input(class)
                    && !self.is_named_by_protocol(class, call)
                    && engine.callbacks(class).next().is_some()
            }
            _ if described.is_some() => {
                state
                    .edges_of(receiver)
                    .iter()
                    .any(|edge| matches!(edge.slot, Slot::Field(_)))
                    && !described.is_some_and(|owner| {
                        self.is_named_by_protocol(owner, call)
                            && engine
                                .protocols_of(owner)
                                .iter()
                                .all(|attached| engine.is_resource_family(attached.family))
                    })
            }
            _ => {
                !(is_jdk
                    && matches!(call.targets, Targets::One(_))
                    && state.edges_of(receiver).is_empty())
            }
        };
        if may_call_back {
            self.cx
                .escape(state, receiver, Cause::Unreadable(call.method));
        }
    }

    fn is_named_by_protocol(&self, class: ClassId, call: &Invocation) -> bool {
        let spec = self.engine.spec;
        call.method.is_some_and(|method| {
            spec.protocols_of(class)
                .iter()
                .any(|attached| spec.method_key(attached.protocol, method).is_some())
        })
    }

    /// Unknown code that is handed a test's result may be an assertion, and not return.
    fn allow_for_assertion(&mut self, state: &mut State, call: &Invocation) {
        let is_telling = |&id: &Id| {
            state.get(id).is_some_and(|value| {
                matches!(value.known, Known::Is(Constant::Int(0 | 1)))
                    || value.evidence != Evidence::None
            })
        };
        if call.arguments.iter().any(is_telling) || call.callee.dispatch == Dispatch::Static {
            state.forget_evidence();
            state.tracks.retain(|track| {
                !track.built_in || !matches!(track.standing, Standing::Free | Standing::Guessed)
            });
        }
    }

    fn library_result(&mut self, state: &mut State, call: &Invocation) -> Id {
        let (ty, source) = (call.callee.result, call.contract.result.source);
        if let (true, Some(class)) = (call.callee.is_constructor, call.callee.owner.class()) {
            self.start_resource(state, call.arguments[0], class, call);
        }
        if let Some((_, argument, _)) = call.described().find(|(.., parameter)| parameter.returned)
        {
            return argument;
        }
        let is_linked = || {
            call.contract
                .parameters
                .iter()
                .any(|parameter| matches!(parameter.role, Role::Wraps | Role::Parent))
        };
        match (source, call.receiver().zip(call.method), ty.class()) {
            (Source::Receiver, Some((receiver, _)), _) => receiver,
            (Source::Stable, Some((receiver, method)), _) => state
                .edge(receiver, Slot::Stable(method))
                .unwrap_or_else(|| {
                    let stable =
                        state.add(self.engine.value_of(ty, origin_within(&state[receiver])));
                    state.set_edge(receiver, Slot::Stable(method), stable);
                    stable
                }),
            (_, _, Some(class))
                if !matches!(source, Source::Unspecified | Source::Stable)
                    || is_linked()
                    || (call.contract.built_in && call.contract.result.ensures.is_some()) =>
            {
                let mut value = self.engine.value_of(ty, Origin::Fresh);
                if !call.contract.result.nullness.admits_null() {
                    value.assume_non_null();
                }
                let made = state.add(value);
                self.start_resource(state, made, class, call);
                made
            }
            _ => (self.parent_asked_for(state, call))
                .unwrap_or_else(|| self.unknown_result(state, call)),
        }
    }
}

fn passes_guard(state: &mut State, argument: Id, guard: Option<Guard>) -> bool {
    let Some(value) = state.values.get_mut(argument.index()) else {
        return true;
    };
    match guard {
        Some(Guard::NonNull) => value.assume_non_null(),
        Some(Guard::True) => value.assume(Known::Is(Constant::Int(1))),
        Some(Guard::False) => value.assume(Known::Is(Constant::Int(0))),
        _ => true,
    }
}
