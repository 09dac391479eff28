//! Lambdas and method references act when they are called, on what they captured.

use super::Invocation;
use super::Outcomes;
use crate::analysis::Engine;
use crate::analysis::run::{Run, new_object};
use crate::analysis::state::{Id, Ids, Origin, Path, Shape, Slot, Standing, State, Value};
use crate::analysis::verdict::{Cause, Happening, Problem};
use crate::classfile::descriptor;
use crate::ir::{Closure, Dispatch, Type};
use crate::program::MethodId;

/// A function that keeps leading to new states is given up on.
const MAX_REPEATED_STATES: usize = 24;
/// Method references may call each other in a circle with no method in between.
const MAX_CLOSURE_NESTING: u8 = 8;

impl<'e> Engine<'e> {
    pub(in crate::analysis) fn closure_of(&self, value: &Value) -> Option<&'e Closure> {
        let Shape::Closure(creator, index) = value.shape else {
            return None;
        };
        Some(&self.code(creator)?.body.closures[index as usize])
    }
}

impl<'e> Run<'_, 'e> {
    pub(super) fn closure_called(&self, state: &State, call: &Invocation) -> Option<&'e Closure> {
        let closure = self.engine.closure_of(&state[call.receiver()?])?;
        let program = self.engine.program;
        let (called, implemented) = (
            program.method(call.callee.method?),
            program.method(closure.implements?),
        );
        let is_its_method = called.access().is_abstract() && called.name() == implemented.name();
        (is_its_method && self.closure_nesting < MAX_CLOSURE_NESTING).then_some(closure)
    }

    /// A closure has been checked against the contract, so what it is handed under it raises nothing.
    pub(super) fn with_stand_ins(&self, state: &mut State, call: &Invocation) -> Ids {
        let mut arguments = Ids::from_slice(call.arguments);
        for (position, _, promise) in call
            .described()
            .filter(|&(_, argument, _)| argument == Id::NONE)
        {
            if let Some(required) = promise.requires {
                arguments[position] = state.add(Value::object(Shape::Unknown, Origin::Fresh));
                state.set_track(self.engine.track(
                    arguments[position],
                    self.engine.universe.root(required),
                    required,
                    Standing::Failed,
                ));
            }
        }
        arguments
    }

    /// The first argument is the closure itself.
    pub(super) fn call_closure(
        &mut self,
        mut state: Path,
        closure: &'e Closure,
        given: &[Id],
        is_result_used: bool,
        out: &mut Outcomes,
    ) {
        let mut arguments = Ids::new();
        let created = closure
            .body
            .is_constructor
            .then(|| state.add(new_object(closure.body.owner)));
        arguments.extend(created);
        let captured = (0..closure.captured.len() as u16).map(|position| {
            state
                .edge(given[0], Slot::Captured(position))
                .unwrap_or(Id::NONE)
        });
        arguments.extend(captured);
        arguments.extend_from_slice(&given[1..]);
        if closure.body.dispatch != Dispatch::Static
            && arguments
                .first()
                .is_none_or(|&receiver| receiver == Id::NONE)
        {
            let receiver = state.add(self.engine.value_of(closure.body.owner, Origin::Shared));
            arguments.drain(..arguments.len().min(1));
            arguments.insert(0, receiver);
        }
        let mut call = self.invocation(
            &closure.body,
            self.engine.targets(&closure.body),
            &arguments,
        );
        call.is_result_used = is_result_used;
        let mark = out.mark();
        self.closure_nesting += 1;
        self.invoke(state, call, out);
        self.closure_nesting -= 1;
        if let Some(created) = created {
            out.returns[mark.returns..]
                .iter_mut()
                .for_each(|(_, result)| *result = created);
        }
    }

    /// The states after any number of calls to the function, with arguments from unknown code.
    pub(super) fn run_repeatedly(
        &mut self,
        mut state: Path,
        function: Id,
        out: &mut Outcomes,
    ) -> Vec<Path> {
        let closure = state
            .get(function)
            .and_then(|value| self.engine.closure_of(value));
        let worth_following = closure.filter(|_| self.passed_tracks(&state, &[function]).is_some());
        if let Some((closure, method)) =
            worth_following.and_then(|closure| Some((closure, closure.implements?)))
            && let Some(states) = self.repeat(state.clone(), closure, function, method, out)
        {
            return states;
        }
        self.cx
            .escape(&mut state, function, Cause::Unreadable(None));
        vec![state]
    }

    fn repeat(
        &mut self,
        start: Path,
        closure: &'e Closure,
        function: Id,
        method: MethodId,
        out: &mut Outcomes,
    ) -> Option<Vec<Path>> {
        let (pinned, universe) = (start.values.len(), self.engine.universe);
        let mut states = vec![start];
        let mut next = 0;
        while let Some(state) = states.get(next) {
            let mut state = state.clone();
            let arguments = self.made_up_arguments(&mut state, function, method);
            let mut once = Outcomes::default();
            self.call_closure(state, closure, &arguments, true, &mut once);
            out.throws.append(&mut once.throws);
            for (mut after, result) in once.returns {
                self.cx.escape(&mut after, result, Cause::Returned);
                after.compact(pinned, universe).ok()?;
                if states.iter().all(|state| **state != *after) {
                    states.push(after);
                }
            }
            next += 1;
            if states.len() > MAX_REPEATED_STATES {
                return None;
            }
        }
        Some(states)
    }

    fn made_up_arguments(&self, state: &mut State, function: Id, method: MethodId) -> Ids {
        let program = self.engine.program;
        let types = descriptor::parameters(program.method(method).descriptor())
            .map(|text| Type::of_descriptor(program, text));
        let values = types.map(|ty| state.add(self.engine.value_of(ty, Origin::Shared)));
        std::iter::once(function).chain(values).collect()
    }

    /// A lambda's body is checked against its interface's contract like any method. A method
    /// reference has no body of its own, so it is tried out where it is made.
    pub(in crate::analysis) fn check_method_reference(
        &mut self,
        state: &State,
        function: Id,
        closure: &'e Closure,
    ) {
        let engine = self.engine;
        let Some(implemented) = closure
            .implements
            .map(|method| engine.profile(method))
            .filter(|profile| profile.has_own_contract())
        else {
            return;
        };
        if closure
            .body
            .method
            .is_some_and(|body| engine.dispatcher.lambda(body).is_some())
        {
            return;
        }
        let mut state = state.fork();
        let arguments = self.made_up_arguments(&mut state, function, implemented.id);
        for (position, &argument) in arguments.iter().enumerate().skip(1) {
            let promise = implemented.argument(position);
            state[argument].nullable = promise.nullness.admits_null();
            if let Some(required) = promise.requires {
                state[argument].origin = Origin::Fresh;
                let standing = if promise.ensures.is_some() {
                    Standing::Free
                } else {
                    Standing::Owed
                };
                self.start_track(
                    &mut state,
                    argument,
                    required,
                    standing,
                    Happening::Obtained(required, None),
                );
            }
        }
        let mut tried = Outcomes::default();
        self.call_closure(state, closure, &arguments, true, &mut tried);
        for (mut state, result) in tried.returns {
            self.keep_result_promise(&mut state, result, implemented);
            for (position, &argument) in arguments.iter().enumerate().skip(1) {
                if let Some(required) = implemented.argument(position).ensures {
                    self.keep_promise(&mut state, argument, Some(position - 1), required);
                }
                let unfinished = state
                    .tracks_of(argument)
                    .find(|track| track.is_unfinished(engine.universe));
                if let Some(&track) = unfinished {
                    self.cx.fail(
                        &mut state,
                        track,
                        Problem::Unfinished {
                            tree: track.tree,
                            exit: self.cx.site,
                            thrown: false,
                        },
                    );
                }
            }
        }
    }
}
