//! Names, messages and the like: references that are only stored, printed and handed out.

use crate::analysis::Engine;
use crate::ir::{Block, Body, Dispatch, Op, Operand, Reg, Terminator, Type};
use crate::program::{FieldId, MethodId, Origin};
use crate::spec::Nullness;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

impl Engine<'_> {
    /// The fields that hold nothing with a state, and whose being null changes the course of no code.
    pub(super) fn inert_fields(&self) -> Vec<FieldId> {
        let (program, classes) = (self.program, self.program.input_classes());
        let heeded: FxHashSet<FieldId> = (classes.par_iter())
            .flat_map_iter(|&class| program.methods(class))
            .flat_map_iter(|method| self.heeded_in(method))
            .collect();
        let is_stateless = |field| match self.field_type(field) {
            Type::Array => true,
            Type::Class(class) => {
                let access = program.class(class).access();
                program.origin(class) == Origin::Jdk
                    && access.is_final()
                    && !access.is_enum()
                    && self.spec.protocols_of(class).is_empty()
            }
            _ => false,
        };
        let fields = classes.iter().flat_map(|&class| program.fields(class));
        (fields.filter(|&field| !heeded.contains(&field) && is_stateless(field))).collect()
    }

    fn heeded_in(&self, method: MethodId) -> Vec<FieldId> {
        let (Some(body), mut heeded) = (self.code(method).map(|it| it.body), Vec::new()) else {
            return Vec::new();
        };
        for block in &body.blocks {
            for (index, instruction) in body.instructions_of(block).iter().enumerate() {
                if let Op::GetField { dst, field, .. } = instruction.op
                    && field.ty.is_reference()
                    && !self.is_only_handed_out(method, (body, block), index + 1, dst)
                {
                    heeded.extend(field.id);
                }
            }
        }
        heeded
    }

    /// Whether the value goes, from that instruction on, nowhere but to the JDK or to a client.
    fn is_only_handed_out(
        &self,
        method: MethodId,
        (body, block): (&Body, &Block),
        from: usize,
        value: Reg,
    ) -> bool {
        let (operand, mut is_used) = (Operand::Reg(value), false);
        for instruction in &body.instructions_of(block)[from..] {
            body.each_operand(instruction.op, |it| is_used |= it == operand);
            if let Op::Call { call, .. } = instruction.op {
                let call = &body.calls[call as usize];
                let is_receiver = call.callee.dispatch != Dispatch::Static
                    && call.arguments.first() == Some(&operand);
                let is_indifferent = |called| {
                    let profile = self.profile(called);
                    profile.origin == Origin::Jdk
                        && profile.contract.parameters.iter().all(|it| {
                            it.guard.is_none() && !it.returned && it.nullness != Nullness::NonNull
                        })
                };
                is_used &= is_receiver || !call.callee.method.is_some_and(is_indifferent);
            }
            if is_used || instruction.op.dst() == Some(value) {
                return !is_used && body.handlers_of(block).is_empty();
            }
        }
        if block.terminator == Terminator::Return(Some(operand)) {
            return !self.has_caller(method);
        }
        block.terminator.each_operand(|it| is_used |= it == operand);
        let handlers = body.handlers_of(block).iter().map(|it| it.target);
        let mut next = block.terminator.successors().chain(handlers);
        !is_used && !next.any(|next| body.liveness.is_live(next, value))
    }
}
