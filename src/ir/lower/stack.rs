//! The operand stack. A slot holds the operand that stands for its value, so loads and copies need
//! no instruction. A `long` or `double` is two slots of [`Operand::Number`].

use crate::ir::error::Fault;
use crate::ir::switch_maps::SwitchMap;
use crate::ir::{Operand, Operands, Reg};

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
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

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

    /// Pops a call's receiver and its parameters, which have these sizes.
    pub(super) fn pop_arguments(
        &mut self,
        has_receiver: bool,
        sizes: &[u8],
    ) -> Result<Operands, Fault> {
        let total: usize = sizes.iter().map(|&slots| usize::from(slots)).sum();
        let start = self.0.len().checked_sub(total + usize::from(has_receiver));
        let start = start.ok_or(Fault::StackUnderflow)?;
        let receiver = usize::from(has_receiver);
        let mut values = Operands::from_elem(Operand::Number, receiver + sizes.len());
        if has_receiver {
            values[0] = self.0[start].operand();
        }
        let mut next = start + receiver;
        for (value, &slots) in values[receiver..].iter_mut().zip(sizes) {
            if slots == 1 {
                *value = self.0[next].operand();
            }
            next += usize::from(slots);
        }
        self.0.truncate(start);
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
        if (count, under) == (1, 0) {
            self.0.push(self.0[copied]);
            return Ok(());
        }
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
