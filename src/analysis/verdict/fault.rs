//! A fault as the interpreter records it: ids and numbers, with no text yet.

use super::{Concern, History, Obligation, Verdict};
use crate::analysis::facts::LockName;
use crate::finding::Rule;
use crate::ir::Use;
use crate::program::{ClassId, FieldId, MethodId};
use crate::protocol::{Label, StateId};
use crate::typestate::{MethodKey, ProtocolId, TreeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub method: MethodId,
    pub offset: u16,
}

/// What the programmer calls a value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Name {
    pub local: Option<u16>,
    pub field: Option<FieldId>,
    pub class: Option<ClassId>,
}

impl Name {
    pub fn of_field(field: Option<FieldId>) -> Self {
        Self {
            field,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Dereference {
    Call(Option<MethodId>),
    Field(Option<FieldId>),
    Throw,
    Other(Use),
}

/// Why an object can no longer be followed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Static(Option<FieldId>),
    Array,
    /// Stored in an object that any code may reach.
    SharedHolder,
    Unreadable(Option<MethodId>),
    /// The callee is readable, but has too many overrides or is handed too much.
    NotEntered(MethodId),
    /// A holder of it was handed over under a contract, which says nothing of what it holds.
    BehindContract,
    Thrown,
    /// Returned to a caller that is not followed.
    Returned,
    TooManyPaths,
    TooDeep,
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    IllegalCall {
        method: MethodId,
        tree: TreeId,
        refusing: Vec<StateId>,
    },
    CallAfterGivingUp {
        method: MethodId,
    },
    Unfinished {
        tree: TreeId,
        exit: Site,
        thrown: bool,
    },
    LockKept {
        exit: Site,
        thrown: bool,
    },
    /// A fault unless another method releases the lock for this one.
    LockNeverReleased {
        exit: Site,
        lock: LockName,
    },
    /// An object in a field is unfinished although its owner is finished, or closed by that method.
    FieldUnfinished {
        tree: TreeId,
        owner: ClassId,
        closer: Option<MethodId>,
    },
    NullDereference(Dereference),
    NullArgument {
        method: MethodId,
        position: usize,
    },
    NullResult,
    NullStored(FieldId),
    /// `tree` is `None` for an object that was given up, or is not the caller's to give.
    Requires {
        method: MethodId,
        tree: Option<TreeId>,
        required: TreeId,
    },
    /// `position` is `None` for the result.
    Ensures {
        position: Option<usize>,
        tree: Option<TreeId>,
        required: TreeId,
    },
    MissingLabel {
        protocol: ProtocolId,
        state: StateId,
        key: MethodKey,
        label: Label,
    },
    Escape {
        tree: TreeId,
        cause: Cause,
    },
    /// A call or a contract depends on the state of an object from an unknown place.
    UnknownState {
        method: MethodId,
        exposed: bool,
    },
    /// Other code calls a protocol method on an object while one of its own methods runs.
    Reentered {
        method: MethodId,
    },
    OutOfBudget,
}

impl Problem {
    pub fn rule(&self) -> Rule {
        match self {
            Self::IllegalCall { .. } | Self::CallAfterGivingUp { .. } => Rule::IllegalCall,
            Self::Unfinished { thrown: true, .. } | Self::LockKept { thrown: true, .. } => {
                Rule::IncompleteOnException
            }
            Self::Unfinished { .. }
            | Self::LockKept { .. }
            | Self::LockNeverReleased { .. }
            | Self::FieldUnfinished { .. } => Rule::IncompleteProtocol,
            Self::NullDereference(_) => Rule::NullDereference,
            Self::NullArgument { .. }
            | Self::NullResult
            | Self::NullStored(_)
            | Self::Requires { .. }
            | Self::Ensures { .. } => Rule::ContractViolation,
            Self::MissingLabel { .. } => Rule::InvalidProtocol,
            Self::Escape { .. }
            | Self::UnknownState { .. }
            | Self::Reentered { .. }
            | Self::OutOfBudget => Rule::Unproven,
        }
    }

    /// The method whose call is at fault.
    pub fn method(&self) -> Option<MethodId> {
        match *self {
            Self::IllegalCall { method, .. }
            | Self::CallAfterGivingUp { method }
            | Self::NullArgument { method, .. }
            | Self::Requires { method, .. }
            | Self::UnknownState { method, .. }
            | Self::Reentered { method } => Some(method),
            Self::NullDereference(Dereference::Call(method)) => method,
            _ => None,
        }
    }

    /// The culprit's tree.
    pub fn tree(&self) -> Option<TreeId> {
        match *self {
            Self::IllegalCall { tree, .. }
            | Self::Unfinished { tree, .. }
            | Self::FieldUnfinished { tree, .. }
            | Self::Escape { tree, .. } => Some(tree),
            Self::Requires { tree, .. } | Self::Ensures { tree, .. } => tree,
            _ => None,
        }
    }

    pub fn is_about_null(&self) -> bool {
        matches!(
            self,
            Self::NullDereference(_)
                | Self::NullArgument { .. }
                | Self::NullResult
                | Self::NullStored(_)
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub problem: Problem,
    /// Where it is reported.
    pub site: Site,
    pub name: Name,
    pub history: History,
    /// The fault inside the method called at `site`, if it happens in there.
    pub inner: Option<std::sync::Arc<Fault>>,
}

impl Fault {
    pub fn new(problem: Problem, site: Site, name: Name, history: History) -> Self {
        Self {
            problem,
            site,
            name,
            history,
            inner: None,
        }
    }

    /// This fault and those it stands for, outermost first.
    pub fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |fault| fault.inner.as_deref())
    }

    pub fn obligation(&self) -> Obligation {
        let rule = self.problem.rule();
        let concern = match rule {
            _ if self.problem.is_about_null() => Concern::Nullness,
            Rule::IncompleteProtocol | Rule::IncompleteOnException => Concern::Completion,
            _ => Concern::Call,
        };
        Obligation {
            offset: self.site.offset,
            concern,
            verdict: if rule == Rule::Unproven {
                Verdict::Unproven
            } else {
                Verdict::Violated
            },
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.site == other.site && self.problem.rule() == other.problem.rule()
    }
}
