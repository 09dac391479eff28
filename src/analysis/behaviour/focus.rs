//! Tells the interpreter what an inference cares for, so that it spends no paths on the rest.

use super::fields::is_plain;
use super::usage::Footprint;
use crate::analysis::Engine;
use crate::analysis::call::Invocation;
use crate::analysis::run::Context;
use crate::analysis::state::{
    Constant, Difference, Edge, Id, Known, Origin, Shape, Slot, State, Value,
};

use crate::ir::Type;
use crate::program::{self, ClassId, FieldId, MethodId};
use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

/// How many fields deep two states are compared.
const MAX_DEPTH: usize = 4;

/// How many paths may meet at one point, and how many runs one recursion may take.
const MAX_CASES: usize = 24;

#[derive(Default)]
pub(in crate::analysis) struct Focus {
    /// Counters, inert fields, and those that can change without a call by the object's client.
    pub(super) stateless: FxHashSet<FieldId>,
    /// The classes that have turned out to have a protocol.
    pub(super) stateful: FxHashSet<ClassId>,
    /// The steps that one recursion may take.
    pub(super) allowance: usize,
    /// For each class under inference, the steps left for the call that is being tried. Only that
    /// class's inference makes runs on its object, so no other thread has a say in this.
    pub(super) fuel: DashMap<ClassId, usize, FxBuildHasher>,
    pub(super) footprints: DashMap<(ClassId, MethodId), Arc<Footprint>, FxBuildHasher>,
}

impl Engine<'_> {
    /// Whether the field can be part of its object's state.
    pub(super) fn is_state(&self, field: FieldId) -> bool {
        let access = self.program.field(field).access();
        let is_stateless = |focus: &Focus| focus.stateless.contains(&field);
        self.program.origin(field.class) != program::Origin::Jdk
            && self.field_type(field) != Type::Wide
            && !access.is_static()
            && (access.is_final() || !access.is_public())
            && !self.focus.as_ref().is_some_and(is_stateless)
    }

    /// Whether a callee has to be told of this field. The less it is told, the more calls share a run.
    pub(in crate::analysis) fn shows(
        &self,
        state: &State,
        edge: &Edge,
        callee: MethodId,
        receiver: Option<&Id>,
    ) -> bool {
        let (Some(_), Slot::Field(field)) = (&self.focus, edge.slot) else {
            return true;
        };
        let holder = &state[edge.from];
        let is_precious =
            |&id: &Id| self.is_in_focus(&state[id]) || state.tracks_of(id).next().is_some();
        let is_used = |class| {
            receiver != Some(&edge.from)
                || !self.profile(callee).has_receiver
                || self.footprint(class, callee).covers(field)
        };
        let is_telling = state
            .get(edge.to)
            .is_some_and(|held| held.nullable || held.known != Known::Nothing)
            || (self.is_state(field) && !self.program.field(field).access().is_final())
            || self.spec.field_nullness(field).admits_null();
        (self.is_in_focus(holder) && is_telling && holder.shape.class().is_none_or(is_used))
            || state.reachable([edge.to]).iter().any(is_precious)
    }

    /// An inference runs each method in many states, so it allows each run less than a proof does.
    pub(in crate::analysis) fn within_focus(&self, allowance: usize) -> usize {
        if self.focus.is_some() {
            allowance.min(MAX_CASES)
        } else {
            allowance
        }
    }

    pub(in crate::analysis) fn frame_budget(&self, usual: usize) -> usize {
        self.focus
            .as_ref()
            .map_or(usual, |focus| focus.allowance.min(usual))
    }

    pub(in crate::analysis) fn burn_fuel(&self, entry: &State, steps: usize) {
        let fuel = self
            .focus
            .as_ref()
            .zip(subject(entry))
            .and_then(|(focus, class)| focus.fuel.get_mut(&class));
        if let Some(mut fuel) = fuel {
            *fuel = fuel.saturating_sub(steps);
        }
    }

    pub(super) fn refuel(&self, class: ClassId, steps: usize) {
        self.focus
            .as_ref()
            .inspect(|focus| _ = focus.fuel.insert(class, steps));
    }

    pub(super) fn is_out_of_fuel(&self, class: ClassId) -> bool {
        self.focus
            .as_ref()
            .and_then(|focus| focus.fuel.get(&class))
            .is_some_and(|fuel| *fuel == 0)
    }

    fn is_stateful(&self, class: ClassId) -> bool {
        (self.focus.as_ref()).is_some_and(|focus| focus.stateful.contains(&class))
    }

    /// Whether it is the object under inference, or may be a part of it.
    fn is_in_focus(&self, value: &Value) -> bool {
        let is_part = matches!(value.shape, Shape::Exact(class) if self.is_stateful(class));
        value.busy || (value.origin.is_local() && is_part)
    }
}

/// The class of the object under inference, if the state has it.
fn subject(state: &State) -> Option<ClassId> {
    state.values.iter().find_map(|value| match value.shape {
        Shape::Exact(class) if value.busy => Some(class),
        _ => None,
    })
}

impl Context<'_, '_> {
    fn is_focused(&self) -> bool {
        self.precise && self.engine.focus.is_some()
    }

    /// Whether an inference needs the callee to be run on the state as it is. `None` outside one.
    pub fn concerns_inference(
        &self,
        state: &State,
        call: &Invocation,
        callee: MethodId,
    ) -> Option<bool> {
        let engine = self.engine;
        let is_concerned = |&id: &Id| {
            let is_unused = |class| {
                let footprint = engine.footprint(class, callee);
                !footprint.lends_this
                    && !footprint.used.iter().any(|&field| {
                        engine.is_state(field) && engine.program.is_subtype(class, field.class)
                    })
            };
            let is_bystander = || {
                call.receiver() == Some(id)
                    && state.edges_of(id).iter().all(|it| is_plain(state, it.to))
                    && state[id].busy
                    && !state[id].blank
                    && state[id].shape.class().is_some_and(is_unused)
            };
            engine.is_in_focus(&state[id]) && !is_bystander()
        };
        if self.is_focused() && subject(state).is_some_and(|class| engine.is_out_of_fuel(class)) {
            return Some(false);
        }
        self.is_focused().then(|| {
            call.callee
                .result
                .class()
                .is_some_and(|it| engine.is_stateful(it))
                || (state.reachable(call.arguments.iter().copied()).iter()).any(is_concerned)
        })
    }

    /// Whether it is worth knowing what was last seen in this field.
    pub fn remembers(&self, holder: &Value, field: FieldId) -> bool {
        let engine = self.engine;
        !self.is_focused()
            || (holder.busy || holder.origin != Origin::Shared)
                && (engine.holds_reference(field)
                    || engine.is_in_focus(holder) && engine.is_state(field))
    }

    /// Whether a call leaves the field alone unless it is seen to write it. An inference takes it
    /// that other code does not call back into an object to change its state.
    pub fn spares(&self, state: &State, edge: &Edge) -> bool {
        self.is_focused()
            && self.engine.is_in_focus(&state[edge.from])
            && matches!(edge.slot, Slot::Field(field) if self.engine.is_state(field))
    }

    /// For a call that is not followed. A library's method may call the overloads of its name.
    pub fn forget_written(&self, state: &mut State, call: &Invocation) {
        let (engine, program) = (self.engine, self.engine.program);
        let Some((receiver, called)) = call.receiver().zip(call.method) else {
            return;
        };
        let is_ours = |value: &&Value| self.is_focused() && engine.is_in_focus(value);
        let Some(class) = state
            .get(receiver)
            .filter(is_ours)
            .and_then(|it| it.shape.class())
        else {
            return;
        };
        let (name, descriptor) = (
            program.method(called).name(),
            program.method(called).descriptor(),
        );
        let is_overload = |&other: &MethodId| {
            let other = program.method(other);
            other.name() == name && other.descriptor() != descriptor
        };
        for method in engine
            .instance_methods(class)
            .filter(is_overload)
            .chain([called])
        {
            for &field in &engine.footprint(class, method).written {
                if state
                    .edge(receiver, Slot::Field(field))
                    .is_some_and(|held| is_plain(state, held))
                {
                    state.remove_edge(receiver, Slot::Field(field));
                }
            }
        }
    }

    /// Gives all the throws of a run one state, in which nothing is known of what it may have
    /// written. There is a throw at every call, and each state of theirs would cost every caller.
    pub fn blur_throw(&self, state: &mut State) {
        let (engine, method) = (self.engine, self.site.method);
        let owes = |state: &State| !(state.tracks.is_empty() && state.lost.is_empty());
        if !self.is_focused() || owes(self.entry) || owes(state) {
            return;
        }
        let receiver = self
            .entry
            .get(Id::FIRST)
            .filter(|_| engine.profile(method).has_receiver);
        let own = receiver
            .and_then(|it| it.shape.class())
            .map(|class| engine.footprint(class, method));
        state.clone_from(self.entry);
        state.edges.retain(|edge| match (edge.slot, &own) {
            (Slot::Field(field), Some(own)) if edge.from == Id::FIRST => {
                !own.written.contains(&field)
            }
            (Slot::Field(field), _) => !engine.may_write(engine.effects(method), field),
            _ => true,
        });
    }

    /// Keeps two paths apart if an object's state depends on which one is taken, and merges the rest.
    pub fn refocus(&self, sides: [&State; 2], difference: &mut Difference) {
        if !self.is_focused() {
            return;
        }
        let [one, two] = sides;
        let pinned = (0..self.pinned()).map(|index| [Id::at(index); 2]);
        let registers = one.registers.iter().zip(&two.registers);
        let is_enum = |value: &Value| matches!(value.as_constant(), Some(Constant::Enum(_)));
        let mut roots = pinned.chain(registers.map(|(&left, &right)| [left, right]));
        let differs = roots.any(|[left, right]| {
            one.get(left)
                .zip(two.get(right))
                .is_some_and(|(first, second)| {
                    (is_enum(first) && is_enum(second) && first.known != second.known)
                        || (first.shape != second.shape
                            && (self.is_own_exception(first) || self.is_own_exception(second)))
                        || self.fields_differ(sides, [left, right], MAX_DEPTH)
                })
        });
        difference.parts_ways |= differs;
        if !differs && difference.state_stakes == 0 {
            (difference.tellers, difference.hints) = (0, 0);
        }
    }

    /// The comment on a refused call names the exception that the class creates.
    fn is_own_exception(&self, value: &Value) -> bool {
        let throwable = self.engine.bodies.well_known().throwable;
        matches!((value.shape, throwable), (Shape::Exact(class), Some(root)) if self.engine.program.is_subtype(class, root))
    }

    fn fields_differ(&self, sides: [&State; 2], [left, right]: [Id; 2], depth: usize) -> bool {
        let [one, two] = sides;
        let differs = |slot, held: Id| {
            let twin = two.edge(right, slot).unwrap_or(Id::NONE);
            one.get(held)
                .zip(two.get(twin))
                .is_some_and(|(first, second)| {
                    matches!(slot, Slot::Field(field) if self.engine.is_state(field))
                        && (first.contradicts(second)
                            || first.nullable != second.nullable
                            || self.fields_differ(sides, [held, twin], depth - 1))
                })
        };
        depth > 0
            && self.engine.is_in_focus(&one[left])
            && one.edges_of(left).iter().any(|it| differs(it.slot, it.to))
    }
}
