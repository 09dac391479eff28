//! Instructions that stay within a block: constants, locals, arithmetic, arrays and types.

use super::Lowering;
use crate::classfile::Constant;
use crate::ir::bytecode::Insn;
use crate::ir::error::Fault;
use crate::ir::{Op, Operand, Operands, Reg, Use};

impl Lowering<'_, '_> {
    #[inline(always)]
    pub(super) fn step(&mut self, insn: Insn) -> Result<(), Fault> {
        match insn {
            Insn::Null => self.stack.push(Operand::Null),
            Insn::Int(value) => self.stack.push(Operand::Int(value)),
            Insn::Constant(index) => self.constant(index)?,
            Insn::Compute { pops, pushes } => self.compute(pops, pushes)?,
            Insn::Divide { slots } => {
                self.emit(Op::MayThrow);
                self.compute(2 * slots, slots)?;
            }
            Insn::Logic(op) => {
                let (left, right) = self.stack.pop_pair()?;
                self.produce(|dst| Op::Logic {
                    dst,
                    op,
                    left,
                    right,
                });
            }
            Insn::Load(local) => self.stack.push(Operand::Reg(self.local(local)?)),
            Insn::Store(local) => self.store(local)?,
            Insn::StoreNumber { local, pops } => {
                self.compute(pops, 1)?;
                self.store(local)?;
            }
            Insn::Pop(slots) => self.stack.discard(slots)?,
            Insn::Dup { count, under } => self.stack.dup(count, under)?,
            Insn::Swap => self.stack.swap()?,
            Insn::GetStatic(index) => self.get_static(index)?,
            Insn::PutStatic(index) => self.put_static(index)?,
            Insn::GetField(index) => self.get_field(index)?,
            Insn::PutField(index) => self.put_field(index)?,
            Insn::Invoke(dispatch, index) => self.invoke(dispatch, index)?,
            Insn::InvokeDynamic(index) => self.invoke_dynamic(index)?,
            _ => self.step_on_object(insn)?,
        }
        Ok(())
    }

    fn step_on_object(&mut self, insn: Insn) -> Result<(), Fault> {
        match insn {
            Insn::New(index) => {
                let class = self.resolver.class_type(index)?;
                self.produce(|dst| Op::New { dst, class });
            }
            Insn::NewArray { dimensions } => {
                self.stack.discard(dimensions)?;
                self.produce(|dst| Op::NewArray { dst });
            }
            Insn::GetElement => {
                let (array, _) = self.stack.pop_pair()?;
                self.produce(|dst| Op::GetElement { dst, array });
            }
            Insn::PutElement => {
                let ((_, value), array) = (self.stack.pop_pair()?, self.stack.pop()?);
                self.emit(Op::PutElement { array, value });
            }
            Insn::UseArray { pops, pushes } => {
                self.stack.discard(pops - 1)?;
                self.dereference(Use::Array)?;
                self.stack.push_number(pushes);
            }
            Insn::Cast(index) => {
                let (value, to) = (self.stack.top()?, self.resolver.class_type(index)?);
                self.emit(Op::Cast { value, to });
            }
            Insn::InstanceOf(index) => {
                let (value, of) = (self.stack.pop()?, self.resolver.class_type(index)?);
                self.produce(|dst| Op::InstanceOf { dst, value, of });
            }
            Insn::Lock => self.dereference(Use::Lock).map(drop)?,
            _ => unreachable!("{insn:?} ends its block"),
        }
        Ok(())
    }

    /// Pops a reference that must not be null.
    pub(super) fn dereference(&mut self, why: Use) -> Result<Operand, Fault> {
        let value = self.stack.pop()?;
        self.emit(Op::Dereference { value, why });
        Ok(value)
    }

    fn compute(&mut self, pops: u8, pushes: u8) -> Result<(), Fault> {
        self.stack.discard(pops)?;
        self.stack.push_number(pushes);
        Ok(())
    }

    fn constant(&mut self, index: u16) -> Result<(), Fault> {
        match self
            .resolver
            .class
            .pool()
            .constant(index)
            .map_err(|_| Fault::Constant(index))?
        {
            Constant::Int(value) => self.stack.push(Operand::Int(value)),
            Constant::Float => self.stack.push_number(1),
            Constant::Long | Constant::Double => self.stack.push_number(2),
            Constant::String(_) => self.stack.push(Operand::Literal),
            Constant::Class(_) | Constant::MethodType(_) | Constant::MethodHandle(_) => {
                // Code probes for an optional class by catching the failure to load it.
                if !self.at.handlers.is_empty() {
                    self.emit(Op::MayThrow);
                }
                self.stack.push(Operand::Literal);
            }
            Constant::Dynamic(constant) => self.call_unknown(Operands::new(), constant.descriptor),
        }
        Ok(())
    }

    fn local(&self, local: u16) -> Result<Reg, Fault> {
        let register = Reg(local.into());
        if register < self.caught {
            Ok(register)
        } else {
            Err(Fault::Local(register.0))
        }
    }

    fn store(&mut self, local: u16) -> Result<(), Fault> {
        let dst = self.local(local)?;
        if self.stack.mentions(dst) {
            let saved = self.temporary();
            self.emit(Op::Move {
                dst: saved,
                src: Operand::Reg(dst),
            });
            self.stack.rename(dst, saved);
        }
        let src = self.stack.pop()?;
        match src {
            Operand::Reg(temporary) if temporary >= self.caught => {
                if !self.redirect_last(temporary, dst) {
                    self.emit(Op::Move { dst, src });
                }
                self.stack.rename(temporary, dst);
            }
            _ => self.emit(Op::Move { dst, src }),
        }
        Ok(())
    }

    /// Makes the draft's last instruction write `new`, if it writes `old`.
    fn redirect_last(&mut self, old: Reg, new: Reg) -> bool {
        let last = self.drafts.instructions[self.at.first_instruction as usize..].last_mut();
        let dst = last
            .and_then(|last| last.op.dst_mut())
            .filter(|dst| **dst == old);
        dst.map(|dst| *dst = new).is_some()
    }
}
