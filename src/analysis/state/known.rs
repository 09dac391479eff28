//! What is known of a number or an enum constant: one value, one exclusion or one bound.

use crate::program::FieldId;

/// A boxed boolean is the constant of what it boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    Int(i32),
    Enum(FieldId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Known {
    Nothing,
    Is(Constant),
    IsNot(Constant),
    Above(i32),
    AtMost(i32),
}

impl Known {
    fn admits(self, constant: Constant) -> bool {
        match (self, constant) {
            (Self::Is(only), _) => only == constant,
            (Self::IsNot(excluded), _) => excluded != constant,
            (Self::Above(bound), Constant::Int(int)) => int > bound,
            (Self::AtMost(bound), Constant::Int(int)) => int <= bound,
            _ => true,
        }
    }

    pub fn contradicts(self, other: Self) -> bool {
        match (self, other) {
            (Self::Is(constant), known) | (known, Self::Is(constant)) => !known.admits(constant),
            (Self::Above(low), Self::AtMost(high)) | (Self::AtMost(high), Self::Above(low)) => {
                high <= low
            }
            _ => false,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Nothing => Self::Nothing,
            Self::Is(constant) => Self::IsNot(constant),
            Self::IsNot(constant) => Self::Is(constant),
            Self::Above(bound) => Self::AtMost(bound),
            Self::AtMost(bound) => Self::Above(bound),
        }
    }

    pub fn implies(self, claim: Self) -> bool {
        claim == Self::Nothing || self.contradicts(claim.negated())
    }
}
