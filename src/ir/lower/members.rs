//! Field accesses and calls.

use super::Lowering;
use super::stack::Slot;
use crate::ir::bytecode::{Insn, Test};
use crate::ir::error::Fault;
use crate::ir::idioms::{CallIdiom, StaticIdiom};
use crate::ir::resolve::{ResolvedField, ResolvedMethod};
use crate::ir::switch_maps::SwitchMap;
use crate::ir::{Call, Dispatch, Op, Operand, Reg, Type, Use};

impl Lowering<'_, '_> {
    pub(super) fn get_static(&mut self, index: u16) -> Result<(), Fault> {
        let ResolvedField {
            field,
            slots,
            idiom,
        } = self.resolver.field(index)?;
        match idiom {
            Some(StaticIdiom::EnumConstant(constant)) => self.stack.push(Operand::Enum(constant)),
            Some(StaticIdiom::Boolean(value)) => {
                self.produce(|dst| Op::BoxBoolean {
                    dst,
                    value: Operand::Int(value.into()),
                });
            }
            Some(StaticIdiom::AssertionsDisabled) => self.stack.push(Operand::Number),
            Some(StaticIdiom::SwitchMap(map)) => self.stack.0.push(Slot::Map(map)),
            None => self.read_field(field.ty, slots, |dst| Op::GetStatic { dst, field }),
        }
        Ok(())
    }

    pub(super) fn put_static(&mut self, index: u16) -> Result<(), Fault> {
        let ResolvedField { field, slots, .. } = self.resolver.field(index)?;
        let value = self.stack.pop_value(slots)?;
        self.emit(Op::PutStatic { field, value });
        Ok(())
    }

    pub(super) fn get_field(&mut self, index: u16) -> Result<(), Fault> {
        let ResolvedField { field, slots, .. } = self.resolver.field(index)?;
        let object = self.stack.pop()?;
        self.read_field(field.ty, slots, |dst| Op::GetField { dst, object, field });
        Ok(())
    }

    pub(super) fn put_field(&mut self, index: u16) -> Result<(), Fault> {
        let ResolvedField { field, slots, .. } = self.resolver.field(index)?;
        let (value, object) = (self.stack.pop_value(slots)?, self.stack.pop()?);
        self.emit(Op::PutField {
            object,
            field,
            value,
        });
        Ok(())
    }

    fn read_field(&mut self, ty: Type, slots: u8, op: impl FnOnce(Reg) -> Op) {
        if ty == Type::Wide {
            let unused = self.temporary();
            self.emit(op(unused));
            self.stack.push_number(slots);
        } else {
            self.produce(op);
        }
    }

    pub(super) fn invoke(&mut self, dispatch: Dispatch, index: u16) -> Result<(), Fault> {
        let method = self.resolver.method(index)?;
        if method.is_constructor && dispatch != Dispatch::Special {
            return Err(Fault::Constructor);
        }
        if method.idiom.is_some() && self.call_idiom(&method)? {
            return Ok(());
        }
        let sizes = self.resolver.parameter_slots(&method);
        let arguments = self
            .stack
            .pop_arguments(dispatch != Dispatch::Static, sizes)?;
        self.call(
            Call {
                callee: self.resolver.callee(dispatch, &method),
                arguments,
            },
            method.result_slots,
        );
        Ok(())
    }

    pub(super) fn call(&mut self, target: Call, result_slots: u8) {
        let (call, result) = (self.calls.len() as u32, target.callee.result);
        self.calls.push(target);
        if matches!(result, Type::Void | Type::Wide) {
            self.emit(Op::Call { dst: None, call });
            self.stack.push_number(result_slots);
        } else {
            self.produce(|dst| Op::Call {
                dst: Some(dst),
                call,
            });
        }
    }

    /// Returns whether that has lowered the call.
    fn call_idiom(&mut self, method: &ResolvedMethod) -> Result<bool, Fault> {
        let following = &self.spans.code.insns[self.at.insns.clone()][1..];
        match (method.idiom, method.id, following) {
            (Some(CallIdiom::BoxBoolean), ..) => {
                let value = self.stack.pop()?;
                self.produce(|dst| Op::BoxBoolean { dst, value });
            }
            (Some(CallIdiom::UnboxBoolean), ..) => {
                let value = self.stack.pop()?;
                self.produce(|dst| Op::UnboxBoolean { dst, value });
            }
            (Some(CallIdiom::ToString), ..) => {
                let value = self.stack.pop()?;
                self.emit(Op::Render { value });
                self.stack.push(Operand::Literal);
            }
            (Some(CallIdiom::NullCheck), _, [Insn::Pop(1), ..]) if self.follows_dup() => {
                self.dereference(Use::Bind)?;
                self.stack.push(Operand::Literal);
            }
            (Some(CallIdiom::SwitchMap), Some(id), _) => {
                self.stack.0.push(Slot::Map(SwitchMap::Method(id)))
            }
            (Some(CallIdiom::Identity), _, [Insn::If(Test::Null, _)]) => self.at.by_compiler = true,
            (
                Some(CallIdiom::SingletonList),
                _,
                &[Insn::Int(0), Insn::Invoke(_, get), Insn::If(Test::Null, _)],
            ) if self.resolver.method(get)?.member.name == "get" => {
                self.at.by_compiler = true;
                self.at.insns.start += 2;
            }
            (Some(CallIdiom::Impossible), _, [Insn::Throw]) => {
                self.at.by_compiler = true;
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn follows_dup(&self) -> bool {
        self.spans.code.insns[..self.at.insns.start].last()
            == Some(&Insn::Dup { count: 1, under: 0 })
    }
}
