//! Narrows a virtual call by what the path knows of its receiver.

use super::{Invocation, Outcomes};
use crate::analysis::graph::{Effects, GroupId, Targets};
use crate::analysis::run::Run;
use crate::analysis::state::{Constant, Evidence, Path, Shape, Standing, State, Track, Value};
use crate::ir::{Dispatch, Op};
use crate::program::{ClassId, MethodId};

/// How many overrides are entered, by what depends on them.
const MAX_PLAIN_OVERRIDES: usize = 3;
const MAX_TRACKED_OVERRIDES: usize = 8;
/// Only once along a chain of calls, or the work would multiply.
const MAX_PROOF_OVERRIDES: usize = 64;

impl<'a, 'e> Run<'a, 'e> {
    pub(super) fn sharpen<'i>(&self, state: &State, call: &mut Invocation<'i>)
    where
        'e: 'i,
    {
        let engine = self.engine;
        let (Dispatch::Virtual, Some(named)) = (call.callee.dispatch, call.method) else {
            return;
        };
        if let Targets::Many(_) = call.targets
            && let Some(class) = self.exact_class(&state[call.arguments[0]])
        {
            match engine.implementation(class, named) {
                Some(own) if engine.is_readable(own) || engine.is_readable(named) => {
                    call.targets = Targets::One(own)
                }
                Some(_) => call.targets = Targets::One(named),
                None => {}
            }
        }
        if let Targets::One(only) = call.targets
            && only != named
        {
            call.method = Some(only);
            // A caller who does not know the class is held to the contract that it can see.
            if matches!(state[call.arguments[0]].shape, Shape::Exact(_))
                || !engine.profile(named).has_own_contract()
            {
                call.contract = engine.profile(only).contract;
            }
        }
    }

    fn exact_class(&self, value: &Value) -> Option<ClassId> {
        match (value.shape, value.as_constant()) {
            (Shape::Exact(class), _) => Some(class),
            (_, Some(Constant::Enum(constant))) => {
                let program = self.engine.program;
                let initialiser = &self
                    .engine
                    .code(program.class_initialiser(constant.class)?)?
                    .body
                    .instructions;
                let stored = initialiser.iter().position(|instruction| matches!(instruction.op, Op::PutStatic { field, .. } if field.id == Some(constant)))?;
                initialiser[..stored]
                    .iter()
                    .rev()
                    .find_map(|instruction| match instruction.op {
                        Op::New { class, .. } => class
                            .class()
                            .filter(|&class| program.is_subtype(class, constant.class)),
                        _ => None,
                    })
            }
            _ => None,
        }
    }

    pub(super) fn enter_group(
        &mut self,
        mut state: Path,
        call: &Invocation,
        id: GroupId,
        out: &mut Outcomes,
    ) {
        let engine = self.engine;
        let bodies = &engine.dispatcher.group(id).bodies;
        let tracks = self.passed_tracks(&state, call.arguments);
        let cap = match tracks {
            Some(true) if self.entry.depth == 0 => MAX_PROOF_OVERRIDES,
            Some(_) => MAX_TRACKED_OVERRIDES,
            None if self.cx.precise && engine.has_declared_protocol(call.callee.result.class()) => {
                MAX_TRACKED_OVERRIDES
            }
            None => MAX_PLAIN_OVERRIDES,
        };
        if bodies.len() > MAX_PROOF_OVERRIDES {
            return self.call_unseen(state, call, out);
        }
        let known = state[call.arguments[0]].shape.class();
        let possible = bodies
            .iter()
            .copied()
            .filter(|&body| known.is_none_or(|class| self.may_inherit(class, body)));
        let possible: smallvec::SmallVec<[MethodId; 8]> = possible.take(cap + 1).collect();
        if possible.is_empty() || possible.len() > cap {
            return self.call_unseen(state, call, out);
        }
        let (mark, are_several) = (out.mark(), possible.len() > 1);
        let open: Vec<Track> = state
            .tracks
            .iter()
            .filter(|track| are_several && track.built_in && track.standing == Standing::Owed)
            .copied()
            .collect();
        if are_several {
            // That one of several overrides dereferences a null is no evidence that this call does.
            state
                .values
                .iter_mut()
                .filter(|_| !engine.is_strict())
                .for_each(|value| value.evidence = Evidence::None);
        }
        let was_wide = std::mem::replace(&mut self.is_wide, possible.len() > MAX_TRACKED_OVERRIDES);
        for (state, body) in std::iter::repeat_n(state, possible.len()).zip(possible) {
            self.enter(state, call, body, out);
        }
        self.is_wide = was_wide;
        // If one override closes a resource, the others are meant to take it over too.
        open.iter()
            .for_each(|track| self.release_if_ever_finished(track, out, mark));
    }

    /// Whether an instance of the class may run that body.
    fn may_inherit(&self, class: ClassId, body: MethodId) -> bool {
        let program = self.engine.program;
        let is_interface = |class| program.class(class).access().is_interface();
        program.is_subtype(body.class, class)
            || program.is_subtype(class, body.class)
            || is_interface(class)
            || is_interface(body.class)
    }

    pub(super) fn effects_of(&self, targets: Targets) -> &'a Effects {
        let engine = self.engine;
        match targets {
            Targets::One(method) => engine.effects(method),
            Targets::Many(group) => engine
                .graph
                .effects(engine.dispatcher.group(group).node.get()),
            Targets::Unknown => engine.graph.effects(None),
        }
    }
}
