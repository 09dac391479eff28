//! Questions about the register form.

use std::ops::Range;

use super::{
    Block, BlockId, Body, Callee, Condition, Dispatch, Handler, Instruction, Op, Operand, Reg,
    Terminator, Type,
};
use crate::classfile::descriptor;
use crate::memory::touch;
use crate::program::{ClassId, Program};

pub(super) fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Body {
    pub(crate) fn instructions_of(&self, block: &Block) -> &[Instruction] {
        slice(&self.instructions, &block.instructions)
    }

    pub(crate) fn handlers_of(&self, block: &Block) -> &[Handler] {
        slice(&self.handlers, &block.handlers)
    }

    /// For a caller that is about to read all of it.
    pub(crate) fn prefetch(&self) {
        touch(&self.blocks, |block| block.end_offset);
        touch(&self.instructions, |instruction| instruction.offset);
        touch(&self.calls, |call| call.arguments.first().copied());
    }

    /// The class that the JVM initialises before the operation, unless it has done so already.
    #[inline]
    pub(crate) fn class_initialised_by(&self, op: Op) -> Option<ClassId> {
        match op {
            Op::New { class, .. } => class.class(),
            Op::GetStatic { field, .. } | Op::PutStatic { field, .. } => Some(field.id?.class),
            Op::Call { call, .. } => self.calls[call as usize].callee.class_initialised(),
            Op::Closure { closure, .. } => self.closures[closure as usize].body.class_initialised(),
            _ => None,
        }
    }

    /// Visits the operands that an operation of this body reads.
    pub(crate) fn each_operand(&self, op: Op, mut visit: impl FnMut(Operand)) {
        let operands: &[Operand] = match op {
            Op::New { .. } | Op::NewArray { .. } | Op::GetStatic { .. } | Op::MayThrow => &[],
            Op::Move { src: value, .. }
            | Op::GetField { object: value, .. }
            | Op::PutStatic { value, .. }
            | Op::GetElement { array: value, .. }
            | Op::Dereference { value, .. }
            | Op::Cast { value, .. }
            | Op::Render { value }
            | Op::InstanceOf { value, .. }
            | Op::BoxBoolean { value, .. }
            | Op::UnboxBoolean { value, .. } => &[value],
            Op::Logic {
                left: first,
                right: value,
                ..
            }
            | Op::PutField {
                object: first,
                value,
                ..
            }
            | Op::PutElement {
                array: first,
                value,
            } => &[first, value],
            Op::Call { call, .. } => &self.calls[call as usize].arguments,
            Op::Closure { closure, .. } => &self.closures[closure as usize].captured,
        };
        operands.iter().for_each(|&operand| visit(operand));
    }
}

impl Op {
    /// The register that is written, unless the operation throws.
    pub(crate) fn dst(mut self) -> Option<Reg> {
        self.dst_mut().copied()
    }

    pub(super) fn dst_mut(&mut self) -> Option<&mut Reg> {
        match self {
            Op::Move { dst, .. }
            | Op::Logic { dst, .. }
            | Op::New { dst, .. }
            | Op::NewArray { dst }
            | Op::GetField { dst, .. }
            | Op::GetStatic { dst, .. }
            | Op::GetElement { dst, .. }
            | Op::InstanceOf { dst, .. }
            | Op::BoxBoolean { dst, .. }
            | Op::UnboxBoolean { dst, .. }
            | Op::Closure { dst, .. } => Some(dst),
            Op::Call { dst, .. } => dst.as_mut(),
            Op::PutField { .. }
            | Op::PutStatic { .. }
            | Op::PutElement { .. }
            | Op::Dereference { .. }
            | Op::Cast { .. }
            | Op::Render { .. }
            | Op::MayThrow => None,
        }
    }

    /// Handlers and liveness hold only for the operations of which this is true.
    pub(crate) fn can_throw(self) -> bool {
        !matches!(
            self,
            Op::Move { .. } | Op::Logic { .. } | Op::InstanceOf { .. } | Op::BoxBoolean { .. }
        )
    }
}

impl Terminator {
    pub(crate) fn each_operand(&self, mut visit: impl FnMut(Operand)) {
        match *self {
            Self::Goto(_) | Self::Return(None) => {}
            Self::If {
                condition: Condition::IsNull { value, .. },
                ..
            }
            | Self::Switch { value, .. }
            | Self::Return(Some(value))
            | Self::Throw { value, .. } => visit(value),
            Self::If {
                condition: Condition::SameObject(left, right) | Condition::Ints(_, left, right),
                ..
            } => {
                visit(left);
                visit(right);
            }
        }
    }

    pub(crate) fn successors(&self) -> impl Iterator<Item = BlockId> {
        let (fixed, cases): (_, &[(Operand, BlockId)]) = match self {
            Self::Goto(target) => ([Some(*target), None], &[]),
            Self::If {
                then, otherwise, ..
            } => ([Some(*then), Some(*otherwise)], &[]),
            Self::Switch { cases, default, .. } => ([Some(*default), None], cases),
            Self::Return(_) | Self::Throw { .. } => ([None, None], &[]),
        };
        fixed
            .into_iter()
            .flatten()
            .chain(cases.iter().map(|&(_, target)| target))
    }

    pub(super) fn retarget(&mut self, mut map: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Goto(target) => *target = map(*target),
            Self::If {
                then, otherwise, ..
            } => (*then, *otherwise) = (map(*then), map(*otherwise)),
            Self::Switch { cases, default, .. } => {
                *default = map(*default);
                cases
                    .iter_mut()
                    .for_each(|(_, target)| *target = map(*target));
            }
            Self::Return(_) | Self::Throw { .. } => {}
        }
    }
}

impl Type {
    pub(crate) fn of_descriptor(program: &Program, descriptor: &str) -> Self {
        match descriptor.as_bytes().first() {
            Some(b'V') => Self::Void,
            Some(b'Z') => Self::Boolean,
            Some(b'B' | b'C' | b'S' | b'I') => Self::Int,
            Some(b'J' | b'F' | b'D') => Self::Wide,
            Some(b'[') => Self::Array,
            _ => descriptor::class_name(descriptor)
                .map_or(Self::Missing, |name| Self::of_class_name(program, name)),
        }
    }

    /// From an internal name, which for an array class is its descriptor.
    pub(super) fn of_class_name(program: &Program, name: &str) -> Self {
        if name.starts_with('[') {
            Self::Array
        } else {
            program.find(name).map_or(Self::Missing, Self::Class)
        }
    }

    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Self::Array | Self::Class(_) | Self::Missing)
    }

    pub(crate) fn class(self) -> Option<ClassId> {
        match self {
            Self::Class(class) => Some(class),
            _ => None,
        }
    }
}

impl Callee {
    /// The class that the JVM initialises before the call, unless it has done so already.
    pub(crate) fn class_initialised(&self) -> Option<ClassId> {
        let needs_class = self.dispatch == Dispatch::Static || self.is_constructor;
        self.method
            .filter(|_| needs_class)
            .map(|method| method.class)
    }
}
