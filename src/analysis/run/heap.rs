//! Fields: making up what an unknown one holds, and forgetting what other code may have changed.

use std::cell::LazyCell;

use super::Context;
use crate::analysis::Engine;
use crate::analysis::facts::Fact;
use crate::analysis::graph::Effects;
use crate::analysis::state::{
    Edge, Evidence, Id, IsNull, Origin, Shape, Slot, Standing, State, Value,
};
use crate::analysis::summary::Demand;
use crate::analysis::verdict::{Cause, Happening, History, NullSource};
use crate::ir::Type;
use crate::program::{self, ClassId, FieldId};
use crate::spec::Nullness;

impl Engine<'_> {
    /// Any value of that type.
    pub(in crate::analysis) fn value_of(&self, ty: Type, origin: Origin) -> Value {
        match ty {
            Type::Boolean => Value::primitive(Shape::Boolean),
            Type::Void | Type::Int | Type::Wide => Value::primitive(Shape::Unknown),
            Type::Array | Type::Missing => Value::trusted(Shape::Unknown, Origin::Shared),
            Type::Class(class) if Some(class) == self.bodies.well_known().string => {
                Value::trusted(Shape::Unknown, Origin::Shared)
            }
            Type::Class(class) => Value::trusted(Shape::Below(class), origin),
        }
    }

    pub(in crate::analysis) fn field_type(&self, field: FieldId) -> Type {
        Type::of_descriptor(self.program, self.program.field(field).descriptor())
    }

    pub(in crate::analysis) fn holds_reference(&self, field: FieldId) -> bool {
        self.program.field(field).holds_reference()
    }

    #[inline]
    pub(in crate::analysis) fn may_write(&self, effects: &Effects, field: FieldId) -> bool {
        (effects.writes(field) || (effects.leaves_input && !self.is_input(field.class)))
            && !self.program.field(field).access().is_final()
    }

    /// Whether the field's nullness comes from what constructors and stores do, and not from a promise.
    pub(in crate::analysis) fn is_inferred(&self, field: FieldId) -> bool {
        let declaration = self.program.field(field);
        self.holds_reference(field)
            && self.program.origin(field.class) != program::Origin::Jdk
            && (declaration.access().is_final() || !declaration.access().is_synthetic())
            && !declaration.has_constant_value()
            && !self.spec.field_nullness(field).admits_null()
    }
}

/// Who can reach what is found in a field of this holder.
pub(in crate::analysis) fn origin_within(holder: &Value) -> Origin {
    match holder.origin {
        _ if holder.is_vouched || (holder.busy && holder.origin != Origin::Fresh) => Origin::Inner,
        Origin::Fresh | Origin::Attached => Origin::Shared,
        origin => origin,
    }
}

impl Context<'_, '_> {
    pub fn make_nullable(&self, value: &mut Value, source: NullSource, is_evident: bool) {
        (value.null, value.nullable) = (IsNull::Maybe, true);
        if is_evident {
            value.evidence = Evidence::Firm;
        }
        if value.is_suspect(self.engine.is_strict()) {
            value.history = self.note(Happening::Null(source), History::NONE);
        }
    }

    /// A test that the programmer wrote is evidence that the value can be null, but only until the
    /// next branch: in `x == null && y`, the second operand is usually what rules the null out.
    pub fn assume_tested_null(&self, state: &mut State, id: Id) -> bool {
        if state[id].null == IsNull::Maybe {
            state[id].evidence = Evidence::Fading;
            state[id].history = self.note(Happening::Null(NullSource::Test), state[id].history);
        }
        state.assume_null(id)
    }

    /// Whether the field of a finished object may be null, when nothing else is known.
    pub fn is_nullable_by_default(&mut self, field: FieldId) -> bool {
        let engine = self.engine;
        if !engine.is_inferred(field) {
            return engine.spec.field_nullness(field).admits_null();
        }
        if !engine.is_strict() {
            return true;
        }
        if !engine.is_input(field.class) {
            self.record.demand(Demand::Writers(field));
        }
        (!engine.spec.is_injected(field) && self.holds(Fact::StartsNull(field)))
            || self.holds(Fact::SetToNull(field))
    }

    pub fn unknown_field(&mut self, holder: &Value, field: FieldId, ty: Type) -> Value {
        let engine = self.engine;
        let declaration = engine.program.field(field).access();
        let is_guarded = !holder.busy
            && !declaration.is_static()
            && engine.has_declared_protocol(holder.shape.class());
        let mut value = engine.value_of(
            ty,
            if is_guarded {
                Origin::Exposed
            } else {
                origin_within(holder)
            },
        );
        if !ty.is_reference() {
            return value;
        }
        value.holds_null = engine.field_holds_null(field, ty);
        let is_unset =
            holder.blank && (!declaration.is_static() || holder.shape.class() == Some(field.class));
        if is_unset && engine.is_inferred(field) && !declaration.is_synthetic() {
            self.make_nullable(&mut value, NullSource::Unassigned(field), false);
        } else if self.is_nullable_by_default(field) {
            let is_evident = engine.spec.field_nullness(field) == Nullness::CheckForNull;
            self.make_nullable(
                &mut value,
                NullSource::Field(field),
                is_evident && engine.is_strict(),
            );
        }
        value
    }

    /// Others may see the object now, with the fields that are still unassigned.
    pub fn learn_unassigned(&mut self, state: &State, object: Id, class: ClassId) {
        let engine = self.engine;
        for field in engine.program.fields(class) {
            let is_own =
                engine.program.field(field).access().is_static() == (object == Id::STATICS);
            let is_unassigned = || {
                state
                    .edge(object, Slot::Field(field))
                    .is_none_or(|held| state.get(held).is_some_and(|held| held.nullable))
            };
            if is_own && is_unassigned() && engine.is_inferred(field) {
                self.learn(Fact::StartsNull(field));
                self.is_troubled |= state
                    .edge(object, Slot::Field(field))
                    .and_then(|held| state.get(held))
                    .is_some_and(|held| held.null == IsNull::Maybe);
            }
        }
    }

    /// `holder` now holds `value`, so whoever reaches the one reaches the other.
    pub fn publish(&mut self, state: &mut State, holder: Id, value: Id, cause: Cause) {
        if value == Id::NONE {
            return;
        }
        self.capture(value);
        match state[holder].origin {
            Origin::Fresh => {}
            Origin::Shared | Origin::Exposed if !state[holder].busy => {
                self.escape(state, value, cause)
            }
            _ if state[value].origin == Origin::Fresh => {
                for held in state.reachable([value]) {
                    state[held].origin = state[held].origin.max(Origin::Attached);
                }
            }
            _ => {}
        }
    }

    /// Forgets what a call that is not looked into may have changed.
    pub fn havoc(&mut self, state: &mut State, effects: &Effects, arguments: &[Id]) {
        let engine = self.engine;
        let is_written = |edge: &Edge| matches!(edge.slot, Slot::Field(field) if engine.may_write(effects, field));
        if state.edges.iter().any(is_written) {
            let handed = LazyCell::new(|| state.reachable(arguments.iter().copied()));
            let is_in_reach =
                |holder: Id| state[holder].origin != Origin::Fresh || handed.contains(&holder);
            let stale: Vec<Edge> = state
                .edges
                .iter()
                .filter(|edge| {
                    is_written(edge) && is_in_reach(edge.from) && !self.spares(state, edge)
                })
                .copied()
                .collect();
            self.weaken(state, &stale);
        }
        if !state.tracks.is_empty() {
            let State { tracks, values, .. } = state;
            tracks.retain(|track| {
                let may_change = if track.built_in {
                    effects.calls_protocols
                } else {
                    effects.calls_declared
                };
                let is_private = values[track.object.index()].origin == Origin::Fresh;
                let is_kept = track.standing == Standing::Failed
                    || track.standing == Standing::Owed
                    || track.matters(engine.universe);
                is_kept || is_private || !may_change
            });
        }
    }

    /// These fields may or may not have been overwritten.
    pub fn weaken(&mut self, state: &mut State, edges: &[Edge]) {
        if edges.is_empty() {
            return;
        }
        let universe = self.engine.universe;
        let mattering = state.tracks.iter().filter(|track| {
            track.matters(universe) || (!track.built_in && track.standing == Standing::Failed)
        });
        // Only code that was handed such an object can replace it, and that code is entered.
        let is_kept = state.leading_to(mattering.map(|track| track.object));
        for edge in edges {
            let Slot::Field(field) = edge.slot else {
                continue;
            };
            let Some(&old) = state.get(edge.to) else {
                continue;
            };
            if is_kept.get(edge.to.index()) == Some(&true) {
                continue;
            }
            if old.origin.is_local() {
                self.escape(state, edge.to, Cause::SharedHolder);
            }
            state.remove_edge(edge.from, edge.slot);
            if self.engine.is_strict() && self.engine.holds_reference(field) {
                self.keep_nullness(state, edge.from, field, &old);
            }
        }
    }

    /// A field in which nobody stores null stays non-null, and one that was unassigned may still be.
    fn keep_nullness(&mut self, state: &mut State, holder: Id, field: FieldId, old: &Value) {
        let engine = self.engine;
        let ty = engine.field_type(field);
        let mut value = engine.value_of(ty, origin_within(&state[holder]));
        value.holds_null = engine.field_holds_null(field, ty);
        if old.nullable {
            (value.nullable, value.history) = (true, old.history);
        } else if !engine.is_inferred(field) || self.holds(Fact::SetToNull(field)) {
            return;
        }
        let kept = state.add(value);
        state.set_edge(holder, Slot::Field(field), kept);
    }
}
