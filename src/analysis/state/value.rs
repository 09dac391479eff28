//! What is known of one object or primitive, apart from its typestate.

use super::{Constant, Known};
use crate::analysis::verdict::History;
use crate::program::{ClassId, MethodId};
use std::hash::{Hash, Hasher};

/// Names a value within one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub u32);

impl Id {
    /// A dead register, or a primitive of which nothing is known.
    pub const NONE: Self = Self(u32::MAX);
    /// The object whose fields are the static fields.
    pub const STATICS: Self = Self(0);
    /// In an entry, the receiver or else the first argument.
    pub const FIRST: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IsNull {
    Yes,
    No,
    Maybe,
}

/// Whether the path itself suggests that a value is null.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Evidence {
    None,
    /// Within a handler, whose code may know which statement failed. It is back where paths meet.
    Dormant,
    /// The path has forked or joined since, so the next branch that is not understood may be the guard.
    Fading,
    Firm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Unknown,
    Boolean,
    /// A string, class or array that the code itself spells out.
    Literal,
    /// This class or a subclass.
    Below(ClassId),
    Exact(ClassId),
    /// The closure of that index in that method.
    Closure(MethodId, u32),
    /// An exception that nobody declared: any unchecked one.
    Undeclared,
}

impl Shape {
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Below(class) | Self::Exact(class) => Some(class),
            _ => None,
        }
    }
}

/// Who else can reach an object. Later variants know less, so a join takes the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Origin {
    /// Every reference to it is in this state.
    Fresh,
    /// Made here, and since stored in an object of the caller's.
    Attached,
    /// Inside an object whose class walk answers for it.
    Inner,
    /// The caller's, who answers for its typestate.
    Given,
    /// Read out of an object whose class walk relies on having it to itself.
    Exposed,
    /// Any code may reach it.
    Shared,
}

impl Origin {
    pub fn is_local(self) -> bool {
        self <= Self::Attached
    }
}

/// Laid out as written, so that the flags compare as two words.
#[derive(Clone, Copy, Debug, Eq)]
#[repr(C)]
pub(crate) struct Value {
    pub null: IsNull,
    /// Whether null can arrive here without breaking what `check` assumes.
    pub nullable: bool,
    pub evidence: Evidence,
    pub origin: Origin,
    /// Under construction: a field without an edge is still zero.
    pub blank: bool,
    /// One of its own protocol's methods is running, so calls on it do not advance that protocol.
    pub busy: bool,
    /// Busy with a call from outside, so that its class walk answers for the fields without an edge.
    pub is_vouched: bool,
    /// For an exception: leaving the method with it is no cause for a warning.
    pub quiet: bool,
    /// An exception on its way, whose class decides where the path goes on.
    pub is_caught: bool,
    /// An array, a collection or an iterator whose elements are marked as nullable.
    pub holds_null: bool,
    /// Where it may have become null.
    pub history: History,
    pub known: Known,
    pub shape: Shape,
}

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.flags() == other.flags() && self.known == other.known && self.shape == other.shape
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.flags(), self.known, self.shape).hash(hasher);
    }
}

impl Value {
    /// Names every field, so that a new one cannot be left out of equality unseen.
    #[inline]
    fn flags(&self) -> (u64, u16) {
        let Self {
            null,
            nullable,
            evidence,
            origin,
            blank,
            busy,
            is_vouched,
            quiet,
            is_caught,
            holds_null,
            history: _,
            known: _,
            shape: _,
        } = *self;
        let flags = [
            null as u8,
            nullable.into(),
            evidence as u8,
            origin as u8,
            blank.into(),
            busy.into(),
            is_vouched.into(),
            quiet.into(),
        ];
        let more = [is_caught.into(), holds_null.into()];
        (u64::from_le_bytes(flags), u16::from_le_bytes(more))
    }

    /// A reference that is taken to be non-null, though a test may still go either way.
    pub fn trusted(shape: Shape, origin: Origin) -> Self {
        Self {
            null: IsNull::Maybe,
            nullable: false,
            evidence: Evidence::None,
            known: Known::Nothing,
            shape,
            origin,
            blank: false,
            busy: false,
            is_vouched: false,
            quiet: false,
            is_caught: false,
            holds_null: false,
            history: History::NONE,
        }
    }

    pub fn object(shape: Shape, origin: Origin) -> Self {
        Self {
            null: IsNull::No,
            ..Self::trusted(shape, origin)
        }
    }

    pub fn primitive(shape: Shape) -> Self {
        Self::object(shape, Origin::Shared)
    }

    pub fn constant(constant: Constant) -> Self {
        Self {
            known: Known::Is(constant),
            ..Self::primitive(Shape::Unknown)
        }
    }

    pub fn boolean(truth: bool) -> Self {
        Self::constant(Constant::Int(truth.into()))
    }

    pub fn null(evidence: Evidence, history: History) -> Self {
        let unknown = Self::trusted(Shape::Unknown, Origin::Shared);
        Self {
            null: IsNull::Yes,
            nullable: true,
            evidence,
            history,
            ..unknown
        }
    }

    pub fn as_constant(&self) -> Option<Constant> {
        match self.known {
            Known::Is(constant) => Some(constant),
            _ => None,
        }
    }

    /// Whether dereferencing it is a fault. Without `strict`, only evidence counts.
    pub fn is_suspect(&self, strict: bool) -> bool {
        self.evidence >= Evidence::Fading || (strict && self.nullable)
    }

    /// Returns false if it cannot be.
    pub fn assume_non_null(&mut self) -> bool {
        let possible = self.null != IsNull::Yes;
        self.null = IsNull::No;
        self.nullable = false;
        self.evidence = Evidence::None;
        possible
    }

    /// Returns false if it cannot be.
    pub fn assume(&mut self, claim: Known) -> bool {
        if self.known.contradicts(claim) {
            return false;
        }
        self.known = match claim {
            _ if self.known.implies(claim) => self.known,
            Known::IsNot(Constant::Int(truth @ (0 | 1))) if self.shape == Shape::Boolean => {
                Known::Is(Constant::Int(1 - truth))
            }
            _ => claim,
        };
        !matches!(claim, Known::Is(_)) || self.assume_non_null()
    }

    /// Whether some test comes out one way for `self` and the other way for `other`.
    pub fn contradicts(&self, other: &Self) -> bool {
        let by_null = matches!(
            (self.null, other.null),
            (IsNull::Yes, IsNull::No) | (IsNull::No, IsNull::Yes)
        );
        by_null || self.quiet != other.quiet || self.known.contradicts(other.known)
    }

    pub fn join(&self, other: &Self) -> Self {
        let doubt = |value: &Self| (value.evidence, value.nullable, !value.history.is_none());
        let doubtful = if doubt(other) > doubt(self) {
            other
        } else {
            self
        };
        // Null has no class and no origin, so the other side's stand.
        let object = match (self.null, other.null) {
            (_, IsNull::Yes) => Self {
                known: Known::Nothing,
                ..*self
            },
            (IsNull::Yes, _) => Self {
                known: Known::Nothing,
                ..*other
            },
            _ => Self {
                known: if self.known == other.known
                    || (self.known.implies(other.known) && other.as_constant().is_none())
                {
                    other.known
                } else if other.known.implies(self.known) {
                    self.known
                } else {
                    Known::Nothing
                },
                shape: join_shapes(self, other),
                origin: self.origin.max(other.origin),
                blank: self.blank && other.blank,
                busy: self.busy && other.busy,
                quiet: self.quiet && other.quiet,
                is_caught: self.is_caught && other.is_caught,
                ..*self
            },
        };
        Self {
            null: if self.null == other.null {
                self.null
            } else {
                IsNull::Maybe
            },
            nullable: self.nullable || other.nullable,
            holds_null: self.holds_null || other.holds_null,
            evidence: self.evidence.max(other.evidence),
            history: doubtful.history,
            ..object
        }
    }
}

fn join_shapes(one: &Value, two: &Value) -> Shape {
    let is_boolean = |value: &Value| {
        value.shape == Shape::Boolean || matches!(value.known, Known::Is(Constant::Int(0 | 1)))
    };
    match (one.shape.class(), two.shape.class()) {
        _ if one.shape == two.shape && one.known == two.known => one.shape,
        _ if is_boolean(one) && is_boolean(two) => Shape::Boolean,
        _ if one.shape == two.shape => one.shape,
        (Some(left), Some(right)) if left == right => Shape::Below(left),
        _ => Shape::Unknown,
    }
}
