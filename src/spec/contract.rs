//! What a method demands and promises, whichever annotation or stub said so.

use crate::typestate::TreeId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Nullness {
    #[default]
    Unspecified,
    NonNull,
    Nullable,
    /// Null in ordinary use, which is evidence enough for `audit`.
    CheckForNull,
}

/// What a method does with an argument.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Unspecified,
    Borrows,
    Takes,
    Wraps,
    Parent,
    /// Calls this method without parameters on it, unless it is null.
    Calls(String),
    RunsNow,
}

/// What a call tells about an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    NonNull,
    True,
    False,
    ResultIsNull,
    ResultIsNonNull,
}

/// Where a result comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Source {
    #[default]
    Unspecified,
    Fresh,
    OwesNothing,
    Receiver,
    Stable,
    WrapsReceiver,
    ChildOfReceiver,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parameter {
    pub nullness: Nullness,
    /// Whether its elements may be null.
    pub holds_null: bool,
    pub requires: Option<TreeId>,
    pub ensures: Option<TreeId>,
    pub role: Role,
    /// Whether the result is this argument.
    pub returned: bool,
    pub guard: Option<Guard>,
}

/// A method's result, or a constructor's new object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub nullness: Nullness,
    /// Whether its elements may be null.
    pub holds_null: bool,
    pub ensures: Option<TreeId>,
    pub source: Source,
    /// Set by `@OwesNothing`, which may also stand beside `@Child`.
    pub owes_nothing: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contract {
    /// By position in the descriptor. May be empty: see [`Contract::parameter`].
    pub parameters: Box<[Parameter]>,
    pub result: Outcome,
    pub from_stub: bool,
    /// Whether that stub is a built-in one.
    pub built_in: bool,
    pub never_returns: bool,
    pub inert: bool,
}

static UNSPECIFIED: Parameter = Parameter {
    nullness: Nullness::Unspecified,
    holds_null: false,
    requires: None,
    ensures: None,
    role: Role::Unspecified,
    returned: false,
    guard: None,
};

impl Contract {
    pub(super) fn with_arity(arity: usize) -> Self {
        Self {
            parameters: vec![UNSPECIFIED.clone(); arity].into(),
            ..Self::default()
        }
    }

    pub(crate) fn parameter(&self, index: usize) -> &Parameter {
        self.parameters.get(index).unwrap_or(&UNSPECIFIED)
    }

    /// Whether it says anything about states, ownership or control: all but nullness and `inert`.
    pub(crate) fn has_effects(&self) -> bool {
        self.never_returns
            || self.result.has_effects()
            || self.parameters.iter().any(Parameter::has_effects)
    }

    pub(super) fn is_empty(&self) -> bool {
        let unspecified = |nullness| nullness == Nullness::Unspecified;
        !self.inert
            && !self.has_effects()
            && unspecified(self.result.nullness)
            && !self.result.holds_null
            && (self.parameters.iter()).all(|p| unspecified(p.nullness) && !p.holds_null)
    }

    /// Takes from `other` what it leaves open, for each parameter and for the result.
    pub(super) fn fall_back_on(&mut self, other: &Self) {
        for (own, other) in self.parameters.iter_mut().zip(&other.parameters) {
            own.nullness.default_to(other.nullness);
            own.holds_null |= other.holds_null;
            if !own.has_effects() {
                *own = Parameter {
                    nullness: own.nullness,
                    holds_null: own.holds_null,
                    ..other.clone()
                };
            }
        }
        self.result.nullness.default_to(other.result.nullness);
        if !self.result.has_effects() {
            self.result = Outcome {
                nullness: self.result.nullness,
                holds_null: self.result.holds_null,
                ..other.result
            };
        }
        self.never_returns |= other.never_returns;
        self.inert |= other.inert;
    }
}

impl Outcome {
    pub(super) fn add_source(&mut self, source: Source) {
        self.owes_nothing |= source == Source::OwesNothing;
        if source != Source::OwesNothing || self.source == Source::Unspecified {
            self.source = source;
        }
    }

    fn has_effects(&self) -> bool {
        self.ensures.is_some() || self.source != Source::Unspecified
    }
}

impl Parameter {
    fn has_effects(&self) -> bool {
        self.requires.is_some()
            || self.ensures.is_some()
            || self.role != Role::Unspecified
            || self.returned
            || self.guard.is_some()
    }
}

impl Nullness {
    pub(crate) fn admits_null(self) -> bool {
        matches!(self, Self::Nullable | Self::CheckForNull)
    }

    /// Takes `fallback` unless something is specified already.
    pub(super) fn default_to(&mut self, fallback: Self) {
        if *self == Self::Unspecified {
            *self = fallback;
        }
    }
}
