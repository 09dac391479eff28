//! JVM instructions, grouped by what lowering needs to know about them.

use super::{Comparison, Dispatch, Logic};
use crate::memory::recycle;

/// What a conditional jump asks of the top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Zero(Comparison),
    Ints(Comparison),
    Same,
    NotSame,
    Null,
    NotNull,
}

/// Counts are in stack slots, jump targets are offsets, and other numbers index the constant pool
/// or the local variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Insn {
    Null,
    Int(i32),
    Constant(u16),
    /// Replaces primitives with a primitive whose value is not followed.
    Compute {
        pops: u8,
        pushes: u8,
    },
    Divide {
        slots: u8,
    },
    Logic(Logic),
    /// Loads an `int` or a reference.
    Load(u16),
    Store(u16),
    /// Sets a local to a value that is not followed, taken from the stack or (`iinc`) from nowhere.
    StoreNumber {
        local: u16,
        pops: u8,
    },
    GetElement,
    PutElement,
    /// Uses the length or a primitive element of the array, which is the deepest slot popped.
    UseArray {
        pops: u8,
        pushes: u8,
    },
    Pop(u8),
    /// Copies the top `count` slots to below the `under` slots that follow them.
    Dup {
        count: u8,
        under: u8,
    },
    Swap,
    GetStatic(u16),
    PutStatic(u16),
    GetField(u16),
    PutField(u16),
    Invoke(Dispatch, u16),
    InvokeDynamic(u16),
    New(u16),
    NewArray {
        dimensions: u8,
    },
    Cast(u16),
    InstanceOf(u16),
    Lock,
    If(Test, u16),
    Goto(u16),
    Jsr(u16),
    Ret(u16),
    /// `table` indexes [`Bytecode::switches`].
    Switch {
        on: Selector,
        table: u16,
    },
    Return {
        slots: u8,
    },
    Throw,
}

/// What a switch looks at. All but `Int` stand for several instructions that end in a switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Selector {
    Int,
    /// The result of this `ordinal()` method.
    Ordinal(u16),
    /// An array element picked by `ordinal()`.
    MappedOrdinal,
    /// The result of this `typeSwitch` or `enumSwitch` call site.
    Pattern(u16),
}

impl Insn {
    pub(super) fn local(self) -> Option<u16> {
        match self {
            Self::Load(local)
            | Self::Store(local)
            | Self::Ret(local)
            | Self::StoreNumber { local, .. } => Some(local),
            _ => None,
        }
    }

    pub(super) fn ends_block(self) -> bool {
        use Insn::{Goto, If, Jsr, Ret, Return, Switch, Throw};
        matches!(
            self,
            If(..) | Goto(_) | Jsr(_) | Ret(_) | Switch { .. } | Return { .. } | Throw
        )
    }
}

#[derive(Debug)]
pub(super) struct SwitchTable {
    pub default: u16,
    /// Keys and their targets, without those that lead to the default.
    pub cases: Vec<(i32, u16)>,
}

impl SwitchTable {
    /// The default's target, then each case's.
    pub(super) fn targets(&self) -> impl Iterator<Item = u16> {
        std::iter::once(self.default).chain(self.cases.iter().map(|&(_, target)| target))
    }
}

#[derive(Debug, Default)]
pub(super) struct Bytecode {
    pub insns: Vec<Insn>,
    /// Where each instruction starts, and then where the code ends.
    pub offsets: Vec<u16>,
    pub switches: Vec<SwitchTable>,
}
recycle!(Bytecode {
    insns,
    offsets,
    switches
});

impl Bytecode {
    /// Whether it runs from its first instruction to its last and ends there, as most methods do.
    pub(super) fn is_straight(&self) -> bool {
        match &self.insns[..] {
            [before @ .., Insn::Return { .. } | Insn::Throw] => {
                !before.iter().any(|insn| insn.ends_block())
            }
            _ => false,
        }
    }
}
