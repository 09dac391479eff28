//! `equals`, which on enum constants and boxed booleans is `==`, and is false for null.

use super::{Invocation, Outcomes};
use crate::analysis::run::Run;
use crate::analysis::state::IsNull;
use crate::analysis::state::{Id, Known, Path, State, Value};
use crate::ir::Type;
use crate::program::Origin;

impl Run<'_, '_> {
    /// Gives the state back if the call is no such comparison, or tells nothing.
    pub(super) fn compare(
        &mut self,
        state: Path,
        call: &Invocation,
        out: &mut Outcomes,
    ) -> Option<Path> {
        let &[left, right] = call.arguments else {
            return Some(state);
        };
        let (Some(one), Some(two), Some(method)) =
            (state.get(left), state.get(right), call.callee.method)
        else {
            return Some(state);
        };
        let is_telling = one.as_constant().or(two.as_constant()).is_some()
            || (two.is_suspect(self.engine.is_strict()) && !one.nullable);
        if !is_telling
            || call.callee.result != Type::Boolean
            || self.engine.profile(method).origin != Origin::Jdk
                && !self.engine.profile(method).is_opaque
        {
            return Some(state);
        }
        let declaration = self.engine.program.method(method);
        if declaration.name() != "equals" || !declaration.descriptor().ends_with("/Object;)Z") {
            return Some(state);
        }
        let (other, constant) = match (one.as_constant(), two.as_constant()) {
            (Some(constant), _) => (right, Some(constant)),
            (None, Some(constant)) => (left, Some(constant)),
            (None, None) => (right, None),
        };
        for (mut state, is_equal) in [(state.clone(), true), (state, false)] {
            if assume_equal(
                &mut state,
                other,
                constant.map(|constant| {
                    if is_equal {
                        Known::Is(constant)
                    } else {
                        Known::IsNot(constant)
                    }
                }),
                is_equal,
            ) {
                let result = state.add(Value::boolean(is_equal));
                state.fade();
                out.returns.push((state, result));
            }
        }
        None
    }
}

fn assume_equal(state: &mut State, id: Id, claim: Option<Known>, is_equal: bool) -> bool {
    let may_be_null = state[id].null != IsNull::No;
    match claim {
        _ if is_equal => {
            state[id].assume_non_null() && state[id].assume(claim.unwrap_or(Known::Nothing))
        }
        Some(claim) if !may_be_null => state[id].assume(claim),
        _ => true,
    }
}
