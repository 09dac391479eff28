//! The `toString` that a concatenation or a library calls, where it may step a declared protocol.

use super::{Invocation, Outcomes};
use crate::analysis::run::Run;
use crate::analysis::state::{Id, Path, State};
use crate::ir::Operand;
use crate::program::{ClassId, MethodId};
use crate::spec::Role;

impl Run<'_, '_> {
    pub(in crate::analysis) fn render(&mut self, states: &mut Vec<Path>, value: Operand) {
        for mut state in std::mem::take(states) {
            self.may_throw(&state);
            let object = self.read(&mut state, value);
            match self.telling_to_string(&state, object) {
                Some((class, method)) => states.extend(self.call_on(state, object, class, method)),
                None => states.push(state),
            }
        }
    }

    /// A method that borrows an object may ask it for its text. Adds the outcomes in which it does.
    pub(super) fn ask_for_texts(&mut self, state: &State, call: &Invocation, out: &mut Outcomes) {
        for (_, object, parameter) in call.described() {
            if parameter.role == Role::Borrows
                && parameter.guard.is_none()
                && let Some((class, method)) = self.telling_to_string(state, object)
            {
                for after in self.call_on(state.fork(), object, class, method) {
                    self.finish_library_call(after, call, out);
                }
            }
        }
    }

    /// That of a class with a protocol is left out, since the class walk runs it in every state.
    fn telling_to_string(&self, state: &State, object: Id) -> Option<(ClassId, MethodId)> {
        let engine = self.engine;
        let class = state.get(object)?.shape.class()?;
        if !engine.is_input(class) || engine.has_declared_protocol(Some(class)) {
            return None;
        }
        let method = engine.implementation(class, engine.bodies.well_known().to_string?)?;
        (engine.is_input(method.class) && engine.effects(method).calls_declared)
            .then_some((class, method))
    }
}
