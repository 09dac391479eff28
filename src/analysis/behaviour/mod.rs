//! Turns a class into plain data: the states of its fields, and what each method does in each.
//!
//! This is the class walk with every method offered. It leaves the whole-program facts unsettled,
//! and so trusts the fields of other objects: their nulls are no part of this class's protocol.

mod contracts;
mod explore;
mod faults;
mod fields;
mod focus;
mod inert;
mod offers;
mod usage;

pub(crate) use contracts::{MethodContract, Promise, contracts};
pub(super) use focus::Focus;

use super::{Engine, Mode, NullnessMode};
use crate::ir::Bodies;
use crate::program::{ClassId, MethodId, Program};
use crate::protocol::Label;
use crate::spec::Spec;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// One recursion may take one part in this many of the work allowed for a class.
const RECURSION_SHARE: usize = 4;

#[derive(Default)]
pub(crate) struct Behaviour {
    /// The calls that can depend on the fields, or change them.
    pub offers: Vec<Offer>,
    /// In breadth-first order.
    pub states: Vec<FieldState>,
    /// The states in which the constructors leave an object.
    pub initial: BTreeSet<usize>,
    /// For the first states, up to the limit: the response to each offer.
    pub responses: Vec<Vec<Response>>,
    /// The methods in which the analysis lost track of a field, or ran out of budget.
    pub unproven: BTreeSet<MethodId>,
    /// The steps that the interpreter took.
    pub work: usize,
    /// Whether these were more than it may take.
    pub is_exhausted: bool,
}

impl Behaviour {
    pub fn is_complete(&self) -> bool {
        self.responses.len() == self.states.len() && !self.is_exhausted
    }
}

pub(crate) struct Offer {
    pub method: MethodId,
    /// The value of each argument that is singled out.
    pub constants: Vec<Option<Label>>,
    /// The names of the own fields that it may use.
    pub uses: Vec<String>,
}

pub(crate) struct FieldState {
    /// By path: `door`, `door.isOpen`. A field of which nothing is known is absent.
    pub fields: BTreeMap<String, Content>,
    /// The fields that hold an object which has yet to be finished.
    pub unfinished: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Content {
    Flag(bool),
    Constant(String),
    AnyBut(String),
    Number(i32),
    Null,
    Nullable,
    /// A reference from outside, which is taken not to be null.
    Given,
    Object,
    /// An object in these states of its protocol.
    In(String),
}

#[derive(Clone)]
pub(crate) enum Response {
    /// Each state that may follow, with the label of the result if its type has labels.
    Returns(BTreeSet<(Option<Label>, usize)>),
    Refuses(Refusal),
}

/// A field is named by its path, where it is known.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Refusal {
    UsesNull(Option<String>),
    Misuses {
        field: Option<String>,
        method: MethodId,
        state: Option<String>,
    },
    Abandons(Option<String>),
    /// No path returns. It names the exception, if the code creates one kind.
    Throws(Option<ClassId>),
}

/// How much of a class to look at.
pub(crate) struct Scope<'s> {
    /// The paths of the fields that are no part of the state.
    pub ignored: &'s BTreeSet<String>,
    /// The classes whose fields count too, in an object that the class creates and holds.
    pub followed: &'s FxHashSet<ClassId>,
    /// How many states to try the methods in.
    pub states: usize,
    /// After this many steps, no further breadth-first level is begun.
    pub work: usize,
    /// After this many, no further call is tried.
    pub max_work: usize,
}

/// Shares its summaries between all the classes that it is asked about, from any thread.
pub(crate) struct Observer<'e> {
    engine: Engine<'e>,
    /// The methods that are called from outside their class.
    called: FxHashSet<MethodId>,
}

impl<'e> Observer<'e> {
    pub fn new(
        program: &'e Program,
        bodies: &'e Bodies<'e>,
        spec: &'e Spec<'e>,
        max_work: usize,
    ) -> Self {
        let mut observer = Self {
            engine: Engine::new(bodies, program, spec, Mode::Audit, NullnessMode::Strict),

            called: FxHashSet::default(),
        };
        observer.find_outside_uses();
        observer.engine.focus.get_or_insert_default().allowance = max_work / RECURSION_SHARE;
        observer
    }

    /// From now on, calls on objects of this class are followed into their fields.
    pub fn follow(&mut self, class: ClassId) {
        self.engine
            .focus
            .get_or_insert_default()
            .stateful
            .insert(class);
    }
}
