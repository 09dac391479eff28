//! Arrays and collections whose elements are marked as nullable. Only `check` minds them.

use super::Run;
use crate::analysis::Engine;
use crate::analysis::call::Invocation;
use crate::analysis::state::{Id, Origin, Shape, State, Value};
use crate::analysis::verdict::NullSource;
use crate::ir::Type;
use crate::program::FieldId;

impl Engine<'_> {
    /// Whether a mark on the elements of that type counts. Other generic types need not hand out
    /// their first type argument.
    pub(super) fn minds_elements(&self, ty: Type) -> bool {
        let is_sequence = |class| {
            let mut sequences = self.bodies.well_known().sequences.into_iter().flatten();
            sequences.any(|sequence| self.program.is_subtype(class, sequence))
        };
        self.is_strict() && (ty == Type::Array || ty.class().is_some_and(is_sequence))
    }

    pub(super) fn field_holds_null(&self, field: FieldId, ty: Type) -> bool {
        self.is_strict() && self.spec.field_holds_null(field) && self.minds_elements(ty)
    }
}

impl Run<'_, '_> {
    pub(super) fn element_of(&self, array: &Value) -> Value {
        let mut element = Value::trusted(Shape::Unknown, Origin::Shared);
        if array.holds_null {
            self.cx
                .make_nullable(&mut element, NullSource::Element, false);
        }
        element
    }

    /// What such a collection returns as a bare `Object` is an element, and as a collection a view.
    pub fn mark_elements(&self, state: &mut State, call: &Invocation, result: Id, is_new: bool) {
        let (engine, ty) = (self.engine, call.callee.result);
        let is_from_marked = is_new
            && (call.receiver().and_then(|id| state.get(id))).is_some_and(|it| it.holds_null);
        let Some(value) = state.values.get_mut(result.index()) else {
            return;
        };
        let is_copy = || {
            call.method
                .is_none_or(|it| engine.program.method(it).name() == "clone")
        };
        if is_from_marked && is_copy() {
            value.holds_null = true;
        } else if is_from_marked && ty.class() == engine.bodies.well_known().object {
            self.cx.make_nullable(value, NullSource::Element, false);
        } else if is_from_marked || call.contract.result.holds_null {
            value.holds_null |= engine.minds_elements(ty);
        }
    }
}
