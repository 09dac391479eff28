//! Why a method's code cannot be lowered.

use thiserror::Error;

/// Each state of the analysis has room for every local, so a few bytes must not ask for 65,535.
pub(super) const SPARE_LOCALS: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
pub(crate) enum Fault {
    #[error("the code is empty or longer than 65535 bytes")]
    CodeLength,
    #[error("the code ends inside an instruction")]
    Truncated,
    #[error("{0:#04x} is not a valid opcode here")]
    Opcode(u8),
    #[error("a switch has an impossible number of cases")]
    SwitchSize,
    #[error("a jump does not lead to the start of an instruction")]
    JumpTarget,
    #[error("an exception handler does not lie on instruction boundaries")]
    HandlerRange,
    #[error("control runs past the end of the code")]
    FallsOffEnd,
    #[error("the operand stack underflows")]
    StackUnderflow,
    #[error("paths meet with operand stacks of different heights")]
    StackMismatch,
    #[error("local variable {0} is beyond the method's max_locals")]
    Local(u32),
    #[error("constant {0} is missing or of the wrong kind")]
    Constant(u16),
    #[error("ret is reached without a return address")]
    StrayRet,
    #[error(
        "the method uses {0} locals, over the limit of {SPARE_LOCALS} more than its bytes of code"
    )]
    SparseLocals(u32),
    #[error("a constructor is static, or is called without invokespecial")]
    Constructor,
    #[error("internal failure while reading the code")]
    Internal,
    #[error("the method is too complex to lower")]
    TooComplex,
}

impl Fault {
    pub(super) fn at(self, offset: u16) -> IrError {
        IrError {
            fault: self,
            offset: Some(offset),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("{fault}{}", .offset.map(|at| format!(" (bytecode offset {at})")).unwrap_or_default())]
pub(crate) struct IrError {
    pub fault: Fault,
    pub offset: Option<u16>,
}

impl From<Fault> for IrError {
    fn from(fault: Fault) -> Self {
        Self {
            fault,
            offset: None,
        }
    }
}

/// Bounds the work that crafted code can make more than linear: copies of subroutines, deep stacks,
/// overlapping handlers and liveness rounds. Compiled code stays far below it.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn for_one_method() -> Self {
        Self(1 << 22)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(steps).ok_or(Fault::TooComplex)?;
        Ok(())
    }
}
