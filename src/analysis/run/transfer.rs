//! What each instruction does to a state.

use super::{Run, write};
use crate::analysis::NullnessMode;
use crate::analysis::state::{
    Constant, Id, IsNull, Origin, Path, Shape, Slot, Standing, State, Track, Value,
};
use crate::analysis::verdict::{Cause, Concern, Dereference, Happening, Problem, Verdict};
use crate::ir::{Logic, Op, Operand, Reg, Type, Use};
use crate::program::ClassId;

impl Run<'_, '_> {
    pub(super) fn transfer(&mut self, states: &mut Vec<Path>, op: Op) {
        match op {
            Op::Call { dst, call } => self.transfer_call(states, dst, call as usize),
            Op::InstanceOf { dst, value, of } => {
                for state in std::mem::take(states) {
                    self.test_instance(state, dst, value, of, states);
                }
            }
            Op::Render { value } if self.engine.has_declarations => self.render(states, value),
            _ if states.len() == 1 => {
                if self.step(&mut states[0], op).is_none() {
                    states.clear();
                }
            }
            _ => states.retain_mut(|state| self.step(state, op).is_some()),
        }
    }

    /// Gives nothing if the instruction cannot complete.
    fn step(&mut self, state: &mut State, op: Op) -> Option<()> {
        let (dst, result) = match op {
            Op::Move { dst, src } | Op::BoxBoolean { dst, value: src } => {
                (dst, self.read(state, src))
            }
            Op::Logic {
                dst,
                op,
                left,
                right,
            } => (dst, self.logic(state, op, left, right)),
            Op::New { dst, class } => {
                self.use_class(state, class.class());
                (dst, state.add(new_object(class)))
            }
            Op::NewArray { dst } => {
                self.may_throw(state);
                (dst, self.read(state, Operand::Literal))
            }
            Op::GetField { dst, object, field } => {
                let holder = self.dereference(state, object, Dereference::Field(field.id))?;
                (dst, self.load(state, holder, field))
            }
            Op::GetStatic { dst, field } => {
                self.use_class(state, field.id.map(|id| id.class));
                (dst, self.load(state, Id::STATICS, field))
            }
            Op::GetElement { dst, array } => {
                let array = self.use_array(state, array)?;
                (dst, state.add(self.element_of(&state[array])))
            }
            Op::UnboxBoolean { dst, value } => {
                let boxed = self.dereference(state, value, Dereference::Other(Use::Unbox))?;
                state[boxed].shape = Shape::Boolean;
                (dst, boxed)
            }
            Op::Closure { dst, closure } => (dst, self.make_closure(state, closure)),
            _ => return self.act(state, op),
        };
        write(state, dst, result);
        Some(())
    }

    /// The instructions that have no result.
    fn act(&mut self, state: &mut State, op: Op) -> Option<()> {
        match op {
            Op::PutField {
                object,
                field,
                value,
            } => {
                let holder = self.dereference(state, object, Dereference::Field(field.id))?;
                self.store(state, holder, field, value);
            }
            Op::PutStatic { field, value } => {
                self.use_class(state, field.id.map(|id| id.class));
                self.store(state, Id::STATICS, field, value);
            }
            Op::PutElement { array, value } => {
                self.use_array(state, array)?;
                if let Operand::Reg(_) = value {
                    let stored = self.read(state, value);
                    self.cx.escape(state, stored, Cause::Array);
                }
            }
            Op::Dereference {
                value,
                why: Use::Array,
            } => _ = self.use_array(state, value)?,
            Op::Dereference { value, why } => {
                _ = self.dereference(state, value, Dereference::Other(why))?
            }
            Op::Cast { value, to } => self.cast(state, value, to)?,
            _ => self.may_throw(state),
        }
        Some(())
    }

    fn use_array(&mut self, state: &mut State, array: Operand) -> Option<Id> {
        let array = self.dereference(state, array, Dereference::Other(Use::Array))?;
        self.may_throw(state);
        Some(array)
    }

    pub(super) fn dereference(
        &mut self,
        state: &mut State,
        operand: Operand,
        how: Dereference,
    ) -> Option<Id> {
        let id = self.read_named(state, operand);
        self.require_object(state, id, how).then_some(id)
    }

    /// Returns whether the path goes on.
    pub fn require_object(&mut self, state: &mut State, id: Id, how: Dereference) -> bool {
        if state[id].null != IsNull::No {
            self.may_throw(state);
        }
        self.require_non_null(state, id, Problem::NullDereference(how));
        state[id].assume_non_null()
    }

    pub fn require_non_null(&mut self, state: &State, id: Id, problem: Problem) {
        let Some(value) = state.get(id) else { return };
        let is_suspect = value.is_suspect(self.engine.is_strict());
        if is_suspect
            && self.engine.nullness != NullnessMode::Off
            && !self.tolerates_null()
            && !self.is_compilers_mark(&problem)
        {
            self.cx.report(state, id, problem, value.history);
        } else {
            self.cx.conclude(
                Concern::Nullness,
                if value.nullable || is_suspect {
                    Verdict::Unproven
                } else {
                    Verdict::Proved
                },
            );
        }
    }

    fn logic(&mut self, state: &mut State, op: Logic, left: Operand, right: Operand) -> Id {
        let ids = [self.read(state, left), self.read(state, right)];
        let int = |id: Id| match state.get(id)?.as_constant()? {
            Constant::Int(int) => Some(int),
            Constant::Enum(_) => None,
        };
        let (constant, other) = match ids.map(int) {
            [Some(one), Some(two)] => {
                let result = match op {
                    Logic::And => one & two,
                    Logic::Or => one | two,
                    Logic::Xor => one ^ two,
                };
                // Any other number would only make a loop count its turns.
                return if matches!(result, 0 | 1) {
                    self.read(state, Operand::Int(result))
                } else {
                    Id::NONE
                };
            }
            [Some(constant), None] => (constant, ids[1]),
            [None, Some(constant)] => (constant, ids[0]),
            [None, None] => return Id::NONE,
        };
        let is_boolean = state
            .get(other)
            .is_some_and(|value| value.shape == Shape::Boolean);
        match (op, constant) {
            (Logic::Or | Logic::Xor, 0) => other,
            (Logic::And, 1) if is_boolean => other,
            (Logic::And, 0) => self.read(state, Operand::Int(0)),
            (Logic::Or, 1) if is_boolean => self.read(state, Operand::Int(1)),
            _ => Id::NONE,
        }
    }

    fn make_closure(&mut self, state: &mut State, index: u32) -> Id {
        let closure = &self.body.closures[index as usize];
        let id = state.add(Value::object(
            Shape::Closure(self.profile.id, index),
            Origin::Fresh,
        ));
        for (&operand, position) in closure.captured.iter().zip(0..) {
            let captured = self.read_named(state, operand);
            self.cx.capture(captured);
            state.set_edge(id, Slot::Captured(position), captured);
        }
        self.check_method_reference(state, id, closure);
        for attached in closure
            .interface
            .class()
            .into_iter()
            .flat_map(|interface| self.engine.declared_protocols(interface))
        {
            let initial = self.engine.universe.initial(attached.protocol);
            self.start_track(
                state,
                id,
                initial,
                Standing::Owed,
                Happening::Created(initial),
            );
        }
        id
    }

    fn cast(&mut self, state: &mut State, value: Operand, to: Type) -> Option<()> {
        let id = self.read_named(state, value);
        let Some(class) = to.class() else {
            self.may_throw(state);
            return Some(());
        };
        if self.is_instance(&state[id], class) != Some(true) {
            self.may_throw(state);
        }
        (self.narrow(state, id, class) || state.assume_null(id)).then_some(())
    }

    fn test_instance(
        &mut self,
        mut state: Path,
        dst: Reg,
        value: Operand,
        of: Type,
        results: &mut Vec<Path>,
    ) {
        let id = self.read_named(&mut state, value);
        let verdict = of
            .class()
            .and_then(|class| self.is_instance(&state[id], class));
        let mut finish = |mut state: Path, truth: bool| {
            let result = state.add(Value::boolean(truth));
            write(&mut state, dst, result);
            results.push(state);
        };
        let mut no = (verdict != Some(true) || state[id].null != IsNull::No).then(|| state.clone());
        let is_ruled_out = (state[id].shape.class().zip(of.class()))
            .is_some_and(|(known, class)| self.engine.program.are_disjoint(known, class));
        if !is_ruled_out
            && state[id].assume_non_null()
            && of
                .class()
                .is_none_or(|class| self.narrow(&mut state, id, class))
        {
            if let Some(no) = &mut no {
                // The test may stand for "not null" too, so neither side is sure of a faint null.
                no.fade();
                state.fade();
            }
            finish(state, true);
        }
        if let Some(mut no) = no {
            if verdict == Some(true) {
                no.assume_null(id);
            }
            finish(no, false);
        }
    }

    /// Whether the value, if it is not null, is an instance of the class.
    fn is_instance(&self, value: &Value, class: ClassId) -> Option<bool> {
        let program = self.engine.program;
        match value.shape {
            Shape::Below(known) | Shape::Exact(known) if program.is_subtype(known, class) => {
                Some(true)
            }
            Shape::Exact(known) if !program.has_missing_ancestor(known) => Some(false),
            Shape::Literal
                if self.engine.program.origin(class) != crate::program::Origin::Jdk
                    && !program.class(class).name().starts_with("java/") =>
            {
                Some(false)
            }
            _ => None,
        }
    }

    /// Takes the object to be of that class, and selects its subtrees. Returns false if it cannot be.
    pub fn narrow(&mut self, state: &mut State, id: Id, class: ClassId) -> bool {
        if let Some(verdict) = self.is_instance(&state[id], class) {
            return verdict;
        }
        let (program, universe) = (self.engine.program, self.engine.universe);
        match state[id].shape {
            Shape::Below(known)
                if program.class(class).access().is_interface()
                    && !program.is_subtype(class, known)
                    && self.engine.has_declared_protocol(Some(known)) => {}
            Shape::Unknown | Shape::Below(_) | Shape::Undeclared => {
                state[id].shape = Shape::Below(class)
            }
            _ => return true,
        }
        if state.tracks.is_empty() {
            return true;
        }
        for attached in self.engine.declared_protocols(class) {
            let Some(track) = state.track(id, attached.family) else {
                continue;
            };
            let root = universe.root(track.tree);
            if !self.engine.refines(attached.protocol, root) {
                continue;
            }
            let tree = universe.cast(track.tree, attached.protocol);
            match track.standing {
                Standing::Guessed => state.remove_track(id, track.family),
                Standing::Owed | Standing::Free if universe.is_bottom(tree) => return false,
                _ => state.set_track(Track {
                    tree,
                    history: self.cx.note(Happening::Cast(tree), track.history),
                    ..track
                }),
            }
        }
        true
    }
}

pub(in crate::analysis) fn new_object(class: Type) -> Value {
    Value {
        blank: true,
        ..Value::object(
            class.class().map_or(Shape::Unknown, Shape::Exact),
            Origin::Fresh,
        )
    }
}
