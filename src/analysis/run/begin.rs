//! The state in which a run starts.

use super::{Run, write};
use crate::analysis::Engine;
use crate::analysis::facts::Fact;
use crate::analysis::state::IsNull;
use crate::analysis::state::{
    Constant, Evidence, Id, Origin, Path, Shape, Slot, Standing, State, Value,
};
use crate::analysis::summary::Entry;
use crate::analysis::verdict::{Happening, History, NullSource};
use crate::ir::Type;
use crate::program::MethodId;
use crate::spec::Nullness;

impl Engine<'_> {
    /// What a caller who knows nothing special passes: argument `n` is value `n + 1`.
    pub(in crate::analysis) fn generic_entry(&self, method: MethodId) -> Entry {
        self.entry_from(method, Origin::Given)
    }

    pub(in crate::analysis) fn entry_from(&self, method: MethodId, origin: Origin) -> Entry {
        let profile = self.profile(method);
        let mut state = State::new();
        let parameters = self
            .code(method)
            .map_or(&[][..], |code| &code.body.parameters);
        state.registers = parameters
            .iter()
            .map(|&(_, ty)| state.add(self.value_of(ty, origin)))
            .collect();
        if profile.has_receiver && !parameters.is_empty() {
            let this = &mut state[Id::FIRST];
            this.assume_non_null();
            this.blank = profile.is_constructor;
            this.busy = self.has_declared_protocol(Some(method.class));
        }
        Entry {
            state,
            depth: 0,
            precise: false,
        }
    }
}

impl Run<'_, '_> {
    pub(super) fn begin(&mut self) -> Path {
        let arguments = &self.entry.state.registers;
        let mut state = self.entry.state.fork();
        state.registers.clear();
        (state.registers).resize(self.body.registers as usize, Id::NONE);
        for (position, (&(register, ty), &argument)) in
            self.body.parameters.iter().zip(arguments).enumerate()
        {
            let parameter = self.receive(&mut state, position, ty, argument);
            write(&mut state, register, parameter);
        }
        if self.profile.is_constructor && (self.engine.is_strict() || self.cx.precise) {
            self.zero_fields(&mut state, arguments[0]);
        }
        if self.engine.is_strict() && self.is_initialiser() {
            (state[Id::STATICS].blank, state[Id::STATICS].shape) =
                (true, Shape::Below(self.profile.id.class));
        }
        state
    }

    fn receive(&mut self, state: &mut State, position: usize, ty: Type, argument: Id) -> Id {
        if !ty.is_reference() || (position == 0 && self.profile.has_receiver) {
            return argument;
        }
        let promise = self.profile.argument(position);
        let mut parameter = argument;
        if let Some(required) = promise.requires.filter(|_| !self.profile.contract.built_in) {
            parameter = state.add(self.engine.value_of(ty, Origin::Fresh));
            let standing = if promise.ensures.is_some() {
                Standing::Free
            } else {
                Standing::Owed
            };
            self.start_track(
                state,
                parameter,
                required,
                standing,
                Happening::Obtained(required, None),
            );
            if promise.ensures.is_some() {
                self.borrowed.push(position);
                state.registers.push(parameter);
            }
        }
        if promise.holds_null && self.engine.minds_elements(ty) {
            state[parameter].holds_null = true;
        }
        let is_open = state
            .get(parameter)
            .is_some_and(|value| value.null == IsNull::Maybe && !value.nullable);
        let is_fed_null = |run: &mut Self| {
            promise.nullness == Nullness::Unspecified
                && run.engine.is_strict()
                && run.cx.holds(Fact::ReceivesNull(run.profile.id, position))
        };
        if is_open && (promise.nullness.admits_null() || is_fed_null(self)) {
            self.cx.make_nullable(
                &mut state[parameter],
                NullSource::Parameter,
                promise.nullness == Nullness::CheckForNull,
            );
        }
        parameter
    }

    fn zero_fields(&mut self, state: &mut State, this: Id) {
        let engine = self.engine;
        for field in engine.program.fields(self.profile.id.class) {
            let declaration = engine.program.field(field);
            let zero = match declaration.descriptor() {
                _ if declaration.access().is_static() || engine.spec.is_injected(field) => continue,
                "Z" | "I" if self.cx.precise => Value::constant(Constant::Int(0)),
                _ if engine.holds_reference(field) => Value::null(
                    Evidence::None,
                    self.cx.note(
                        Happening::Null(NullSource::Unassigned(field)),
                        History::NONE,
                    ),
                ),
                _ => continue,
            };
            let zero = state.add(zero);
            state.set_edge(this, Slot::Field(field), zero);
        }
    }
}
