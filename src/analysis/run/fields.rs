//! Loads and stores.

use super::Run;
use crate::analysis::facts::Fact;
use crate::analysis::state::{Edge, Id, IsNull, Known, Origin, Slot, State};
use crate::analysis::verdict::{Cause, Problem};
use crate::ir::{FieldRef, Operand, Type};
use crate::program::{ClassId, FieldId};
use crate::spec::Nullness;

impl Run<'_, '_> {
    /// This may be the first use of the class, so that its initialiser runs.
    #[inline]
    pub fn use_class(&mut self, state: &mut State, class: Option<ClassId>) {
        let knows_statics = (state.edges.first()).is_some_and(|edge| edge.from == Id::STATICS);
        if let Some(class) = class.filter(|&class| knows_statics && class != self.profile.id.class)
            && let Some(effects) = self.engine.graph.initialisers.effects(class)
        {
            self.cx.havoc(state, effects, &[]);
        }
    }

    pub(super) fn load(&mut self, state: &mut State, holder: Id, field: FieldRef) -> Id {
        let Some(id) = field.id.filter(|_| field.ty != Type::Wide) else {
            return if field.ty.is_reference() {
                state.add(self.engine.value_of(field.ty, Origin::Shared))
            } else {
                Id::NONE
            };
        };
        if let Some(known) = state
            .edge(holder, Slot::Field(id))
            .filter(|&known| known != Id::NONE)
        {
            return known;
        }
        if let Some(wrapped) = self.wrapped_in(state, holder, id, field.ty) {
            return wrapped;
        }
        if field.ty == Type::Int && !self.minds_numbers(state) {
            return Id::NONE;
        }
        let value = self.cx.unknown_field(&state[holder], id, field.ty);
        let loaded = state.add(value);
        if self.cx.remembers(&state[holder], id) {
            state.set_edge(holder, Slot::Field(id), loaded);
        }
        loaded
    }

    /// A library's wrapper shows its subclasses the resource that it wraps in a field of its own.
    fn wrapped_in(&self, state: &State, holder: Id, field: FieldId, ty: Type) -> Option<Id> {
        let link = state
            .edges_of(holder)
            .iter()
            .find(|edge| matches!(edge.slot, Slot::Wrapped(_)))?;
        let is_stubbed = self.engine.program.origin(field.class) == crate::program::Origin::Jdk
            || self.engine.is_described(field.class);
        let class = ty.class()?;
        // A `PrintWriter` keeps a writer of its own making around the stream that it was given.
        let is_other_kind = (state.get(link.to).and_then(|it| it.shape.class()))
            .is_some_and(|wrapped| self.engine.program.are_disjoint(wrapped, class));
        (is_stubbed && !is_other_kind && !self.engine.protocols_of(class).is_empty())
            .then_some(link.to)
    }

    pub(super) fn store(
        &mut self,
        state: &mut State,
        holder: Id,
        field: FieldRef,
        operand: Operand,
    ) {
        let value = self.read(state, operand);
        let Some(id) = field.id else {
            return self.cx.escape(state, value, Cause::Unreadable(None));
        };
        if field.ty.is_reference() {
            self.check_store(state, holder, id, value);
            if value != Id::NONE && self.engine.field_holds_null(id, field.ty) {
                state[value].holds_null = true;
            }
            let cause = if holder == Id::STATICS {
                Cause::Static(field.id)
            } else {
                Cause::SharedHolder
            };
            self.cx.publish(state, holder, value, cause);
        }
        if holder != Id::STATICS
            && !state[holder].busy
            && self
                .engine
                .has_declared_protocol(state[holder].shape.class())
        {
            self.cx.relies_on_caller |= state[holder].origin == Origin::Given;
            self.cx.learn(Fact::Tampered(id));
            self.cx.escape(state, value, Cause::SharedHolder);
        }
        self.weaken_aliases(state, holder, id);
        // A class initialiser's many constants would only weigh the state down.
        let is_wanted = holder != Id::STATICS
            || self.engine.is_strict()
            || self.cx.precise
            || state.edges.len() < 32;
        if value == Id::NONE
            || !is_wanted
            || (field.ty == Type::Int && !self.minds_numbers(state))
            || !self.cx.remembers(&state[holder], id)
        {
            state.remove_edge(holder, Slot::Field(id));
        } else {
            state.set_edge(holder, Slot::Field(id), value);
        }
    }

    fn check_store(&mut self, state: &State, holder: Id, field: FieldId, value: Id) {
        let is_initial = if holder == Id::STATICS {
            self.is_initialiser() && field.class == self.profile.id.class
        } else {
            state[holder].blank
                && self.profile.is_constructor
                && field.class == self.profile.id.class
        };
        if self.engine.spec.field_nullness(field) == Nullness::NonNull {
            self.require_non_null(state, value, Problem::NullStored(field));
        } else if self.engine.is_strict()
            && !is_initial
            && state.get(value).is_some_and(|value| value.nullable)
        {
            self.cx.learn(Fact::SetToNull(field));
            self.cx.is_troubled |= state[value].null == IsNull::Maybe;
        }
    }

    /// A loop may be waiting for another thread to change one of these.
    pub(super) fn forget_volatile(&mut self, state: &mut State) {
        let is_volatile = |edge: &&Edge| matches!(edge.slot, Slot::Field(field) if self.engine.program.field(field).access().is_volatile());
        let stale: Vec<Edge> = state
            .edges
            .iter()
            .filter(|edge| {
                state[edge.from].origin != Origin::Fresh
                    && state.get(edge.to).is_some_and(|held| {
                        held.known != Known::Nothing || held.null == IsNull::Yes
                    })
            })
            .filter(is_volatile)
            .copied()
            .collect();
        self.cx.weaken(state, &stale);
    }

    pub(super) fn is_initialiser(&self) -> bool {
        let method = self.engine.program.method(self.profile.id);
        method.is_class_initialiser()
    }

    /// Two objects that did not both start here may be one.
    fn weaken_aliases(&mut self, state: &mut State, holder: Id, field: FieldId) {
        if holder == Id::STATICS || state[holder].origin == Origin::Fresh {
            return;
        }
        let may_alias = |edge: &&Edge| {
            edge.slot == Slot::Field(field)
                && edge.from != holder
                && state[edge.from].origin != Origin::Fresh
                && !state[holder].blank
        };
        let stale: Vec<Edge> = state.edges.iter().filter(may_alias).copied().collect();
        self.cx.weaken(state, &stale);
    }
}
