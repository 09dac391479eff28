//! Facts about the whole program that no single run can know.
//!
//! A run assumes that a fact is false until some run has shown it true. Summaries that assumed
//! wrongly are computed again. Facts are only ever added, so this ends.

use super::graph::GroupId;
use crate::program::{ClassId, FieldId, MethodId};
use crate::typestate::ProtocolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    /// A constructor or class initialiser may leave the field null.
    StartsNull(FieldId),
    /// Null may be stored in the field later on.
    SetToNull(FieldId),
    ReturnsNull(MethodId),
    GroupReturnsNull(GroupId),
    /// A call that is not followed may pass null at that position, counting the receiver.
    ReceivesNull(MethodId, usize),
    GroupReceivesNull(GroupId, usize),
    /// Code outside a class walk writes this field of an object with a protocol.
    Tampered(FieldId),
    /// Code outside a class walk calls this private method of an object with a protocol.
    CalledFromOutside(MethodId),
    /// An object of this family is where any code may reach it.
    Escaped(ProtocolId),
    /// An object of this family is still in use after an exception.
    Survives(ProtocolId),
    /// An instance of exactly this class may be the receiver of a call that does not know its class.
    Loose(ClassId),
    /// Some method releases this lock without having taken it.
    ReleasedByHelper(LockName),
    /// A caller releases a lock that this method has taken.
    ReleasedByCaller(MethodId),
}

/// As much of a lock's identity as two methods can agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LockName {
    /// With the method that picks one of the field's locks, as `readLock` does.
    Field(FieldId, Option<MethodId>),
    Instance(ClassId),
    /// Any lock that this class's code uses.
    UsedIn(ClassId),
}

pub(super) type Facts = rustc_hash::FxHashSet<Fact>;

impl LockName {
    /// Whether these are two locks that one class keeps apart, such as the halves of a pair.
    pub fn is_beside(self, other: Self) -> bool {
        match (self, other) {
            (Self::Field(one, part), Self::Field(two, other_part)) => {
                self != other && one.class == two.class && part.is_some() == other_part.is_some()
            }
            _ => false,
        }
    }
}
