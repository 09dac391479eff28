//! Instructions that end a block.

use super::Lowering;
use crate::ir::bytecode::{Insn, Test};
use crate::ir::error::Fault;
use crate::ir::idioms::ResourceGuards;
use crate::ir::{Condition, Operand, Terminator};

impl Lowering<'_, '_> {
    pub(super) fn terminate(&mut self, insn: Insn) -> Result<(), Fault> {
        match insn {
            Insn::If(test, _) => self.branch(test),
            Insn::Switch { on, table } => {
                self.switch(on, &self.spans.code.switches[usize::from(table)])
            }
            Insn::Return { slots } => {
                let value = (slots > 0)
                    .then(|| self.stack.pop_value(slots))
                    .transpose()?;
                self.finish(|_, _| Ok(Terminator::Return(value)))
            }
            Insn::Throw => {
                let throw = Terminator::Throw {
                    value: self.stack.pop()?,
                    by_compiler: self.at.by_compiler,
                };
                self.finish(|_, _| Ok(throw))
            }
            _ => {
                // The graph has already settled where a subroutine returns to.
                self.stack.push_number(matches!(insn, Insn::Jsr(_)).into());
                self.finish(|_, targets| Ok(Terminator::Goto(targets[0])))
            }
        }
    }

    fn branch(&mut self, test: Test) -> Result<(), Fault> {
        let top = self.stack.pop()?;
        let condition = match test {
            Test::Zero(comparison) => Condition::Ints(comparison, top, Operand::Int(0)),
            Test::Ints(comparison) => Condition::Ints(comparison, self.stack.pop()?, top),
            Test::Null | Test::NotNull => self.null_test(top),
            Test::Same | Test::NotSame => match (self.stack.pop()?, top) {
                (Operand::Null, value) | (value, Operand::Null) => self.null_test(value),
                (left, right) => Condition::SameObject(left, right),
            },
        };
        let negated = usize::from(matches!(test, Test::NotNull | Test::NotSame));
        self.finish(|_, targets| {
            Ok(Terminator::If {
                condition,
                then: targets[negated],
                otherwise: targets[1 - negated],
            })
        })
    }

    fn null_test(&self, value: Operand) -> Condition {
        Condition::IsNull {
            value,
            by_compiler: self.at.by_compiler || self.guards_resource(),
        }
    }

    fn guards_resource(&self) -> bool {
        let (insns, pool) = (&self.spans.code.insns, self.resolver.class.pool());
        let (before, rest) = insns.split_at(self.at.insns.start);
        let Some(&Insn::Load(local)) = before.last() else {
            return false;
        };
        !self.catch_types.is_empty()
            && self
                .guards
                .get_or_init(|| ResourceGuards::find(insns, pool))
                .includes(local, &rest[1..], pool)
    }
}
