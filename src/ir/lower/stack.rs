//! The operand stack. A slot holds the operand that stands for its value, so loads and copies need
//! no instruction. A `long` or `double` is two slots of [`Operand::Number`].

use smallvec::SmallVec;

use crate::ir::error::Fault;
use crate::ir::switch_maps::SwitchMap;
use crate::ir::{Operand, Reg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Value(Operand),
    /// Remembered for the switch that will use it.
    Map(SwitchMap),
}

impl Slot {
    pub(super) fn of(register: Reg) -> Self {
        Self::Value(Operand::Reg(register))
    }

    pub(super) fn operand(self) -> Operand {
        match self {
            Self::Value(operand) => operand,
            Self::Map(_) => Operand::Literal,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Stack(pub Vec<Slot>);

impl Stack {
    pub(super) fn push(&mut self, operand: Operand) {
        self.0.push(Slot::Value(operand));
    }

    pub(super) fn push_number(&mut self, slots: u8) {
        (0..slots).for_each(|_| self.push(Operand::Number));
    }

    pub(super) fn pop_slot(&mut self) -> Result<Slot, Fault> {
        self.0.pop().ok_or(Fault::StackUnderflow)
    }

    pub(super) fn pop(&mut self) -> Result<Operand, Fault> {
        self.pop_slot().map(Slot::operand)
    }

    /// The two topmost operands, the deeper one first.
    pub(super) fn pop_pair(&mut self) -> Result<(Operand, Operand), Fault> {
        let top = self.pop()?;
        Ok((self.pop()?, top))
    }

    pub(super) fn pop_value(&mut self, slots: u8) -> Result<Operand, Fault> {
        if slots == 1 {
            self.pop()
        } else {
            self.discard(slots).map(|()| Operand::Number)
        }
    }

    /// Pops values of these sizes, the deepest first.
    pub(super) fn pop_values(
        &mut self,
        sizes: impl Iterator<Item = u8>,
    ) -> Result<Box<[Operand]>, Fault> {
        let sizes: SmallVec<[u8; 16]> = sizes.collect();
        let mut values: Box<[Operand]> = vec![Operand::Number; sizes.len()].into();
        for (value, &slots) in values.iter_mut().zip(&sizes).rev() {
            *value = self.pop_value(slots)?;
        }
        Ok(values)
    }

    pub(super) fn discard(&mut self, slots: u8) -> Result<(), Fault> {
        self.0.truncate(self.below(slots)?);
        Ok(())
    }

    pub(super) fn top(&self) -> Result<Operand, Fault> {
        Ok(self.0[self.below(1)?].operand())
    }

    pub(super) fn dup(&mut self, count: u8, under: u8) -> Result<(), Fault> {
        let (copied, place) = (self.below(count)?, self.below(count + under)?);
        self.0.extend_from_within(copied..);
        self.0[place..].rotate_right(count.into());
        Ok(())
    }

    pub(super) fn swap(&mut self) -> Result<(), Fault> {
        let lower = self.below(2)?;
        self.0.swap(lower, lower + 1);
        Ok(())
    }

    pub(super) fn mentions(&self, register: Reg) -> bool {
        self.0.contains(&Slot::of(register))
    }

    pub(super) fn rename(&mut self, old: Reg, new: Reg) {
        self.0
            .iter_mut()
            .filter(|slot| **slot == Slot::of(old))
            .for_each(|slot| *slot = Slot::of(new));
    }

    /// The highest register that a slot mentions, or `floor` if that is higher.
    pub(super) fn highest_register(&self, floor: Reg) -> Reg {
        self.0.iter().fold(floor, |highest, slot| match *slot {
            Slot::Value(Operand::Reg(register)) => highest.max(register),
            _ => highest,
        })
    }

    fn below(&self, slots: u8) -> Result<usize, Fault> {
        self.0
            .len()
            .checked_sub(slots.into())
            .ok_or(Fault::StackUnderflow)
    }
}
