//! The words of a finding.

use super::{Cause, Dereference, Event, Fault, Happening, NullSource, Problem, Site};
use crate::analysis::Engine;
use crate::classfile::descriptor;
use crate::finding::{Finding, Step};
use crate::ir::{Op, Terminator, Use};
use crate::protocol::{Automaton, StateId};
use crate::typestate::{ProtocolId, TreeId};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) struct Narrator<'a, 'e> {
    pub(super) engine: &'a Engine<'e>,
    protocols: Mutex<BTreeMap<String, Arc<Automaton>>>,
}

impl<'a, 'e> Narrator<'a, 'e> {
    pub fn new(engine: &'a Engine<'e>) -> Self {
        Self {
            engine,
            protocols: Mutex::default(),
        }
    }

    /// The protocols through which the findings have paths.
    pub fn into_protocols(self) -> BTreeMap<String, Arc<Automaton>> {
        self.protocols
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn remember(&self, protocol: ProtocolId) -> String {
        let key = descriptor::dotted(
            self.engine
                .program
                .class(self.engine.spec.attachment(protocol).class)
                .name(),
        );
        let mut protocols = self
            .protocols
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        protocols
            .entry(key.clone())
            .or_insert_with(|| self.engine.universe.shared_automaton(protocol));
        key
    }

    pub fn tell(&self, fault: &Fault) -> Finding {
        let (spec, problem, method) = (self.engine.spec, &fault.problem, fault.site.method);
        let (named_at, name) = match *problem {
            Problem::Unfinished { tree, .. } | Problem::FieldUnfinished { tree, .. } => {
                self.born_at(fault.site, fault.name, tree)
            }
            _ => (fault.site, fault.name),
        };
        let object = self
            .source_call(fault)
            .filter(|_| name.local.is_none())
            .unwrap_or_else(|| self.object(named_at, name, problem.tree()));
        let mut finding = Finding::new(
            problem.rule(),
            spec.locate(method, Some(fault.site.offset)),
            self.message(fault, &object),
        );
        (finding.trace, finding.path) = self.trace(fault, &object);
        finding.notes = self.notes(fault);
        finding.subject = self.subject(fault, name);
        finding.suppressed = spec.is_suppressed(method.class, Some(method), finding.rule);
        if let Problem::MissingLabel {
            protocol,
            state,
            key,
            ..
        } = *problem
        {
            let (location, snippet) = spec.transition_location(protocol, state, key);
            (finding.location, finding.snippet) = (location, Some(snippet));
        }
        finding
    }

    /// "the result of find()", for a null without a variable.
    fn source_call(&self, fault: &Fault) -> Option<String> {
        match self.engine.chronicle.event(fault.history)? {
            Event::At {
                happening: Happening::Null(NullSource::Result(method)),
                ..
            } => Some(format!("the result of {}", self.call(*method))),
            _ => None,
        }
    }

    fn message(&self, fault: &Fault, object: &str) -> String {
        let universe = self.engine.universe;
        let inside = fault
            .inner
            .as_ref()
            .map(|inner| self.call(inner.site.method));
        let here = inside.as_ref().map_or("here".to_owned(), |helper| {
            format!("where {helper} calls it")
        });
        let found = |tree: Option<TreeId>| {
            tree.map_or("is not this code's to give".to_owned(), |tree| {
                format!("may be in state {}", universe.describe(tree))
            })
        };
        match &fault.problem {
            Problem::IllegalCall {
                method,
                tree,
                refusing,
            } => {
                format!(
                    "{} is not allowed {here}: {object} may be in state {}",
                    self.call(*method),
                    self.state_names(*tree, refusing)
                )
            }
            Problem::CallAfterGivingUp { method } => format!(
                "{} is not allowed {here}: {object} has been handed over",
                self.call(*method)
            ),
            Problem::Unfinished { tree, thrown, .. } => format!(
                "{object} is {}{}",
                self.left(*tree),
                if *thrown {
                    " when an exception is thrown"
                } else {
                    ""
                }
            ),
            Problem::LockKept { thrown: false, .. } => {
                format!("{object} is released on some paths, but not on all")
            }
            Problem::LockKept { thrown: true, .. } => {
                format!("{object} is not released when an exception is thrown")
            }
            Problem::LockNeverReleased { .. } => format!("{object} is never released"),
            Problem::FieldUnfinished {
                owner,
                closer: Some(closer),
                ..
            } => format!(
                "{object} is opened here, but {}.{} does not close it",
                self.class(*owner),
                self.call(*closer)
            ),
            Problem::FieldUnfinished {
                tree,
                owner,
                closer: None,
            } => format!(
                "{object} is {} when its {} is finished",
                self.left(*tree),
                self.class(*owner)
            ),
            Problem::NullDereference(how) => format!(
                "{object} may be null, but {}{}",
                self.dereference(*how),
                inside
                    .map(|helper| format!(" in {helper}"))
                    .unwrap_or_default()
            ),
            Problem::NullArgument { method, position } => format!(
                "{object} may be null, but {} of {} must not be",
                self.parameter(*method, *position),
                self.call(*method)
            ),
            Problem::NullResult => format!("{object} may be null, but is returned as non-null"),
            Problem::NullStored(field) => format!(
                "{object} may be null, but is stored in the non-null field {}",
                self.field(*field)
            ),
            Problem::Requires {
                method,
                tree,
                required,
                ..
            } => format!(
                "{} requires state {}, but {object} {}",
                self.call(*method),
                universe.describe(*required),
                found(*tree)
            ),
            Problem::Ensures {
                position,
                tree,
                required,
            } => {
                let whom = if position.is_some() {
                    "its argument"
                } else {
                    "its result"
                };
                format!(
                    "{} ensures state {} for {whom}, but {object} {}",
                    self.call(fault.site.method),
                    universe.describe(*required),
                    found(*tree)
                )
            }
            Problem::MissingLabel { label, .. } => format!(
                "{} can return {label}, which this decision does not list",
                self.full_call(fault.site.method)
            ),
            Problem::Escape { cause, .. } => format!(
                "{object} cannot be followed any further: {}",
                self.cause(*cause)
            ),
            Problem::UnknownState {
                method,
                exposed: false,
                ..
            } => format!(
                "{} depends on the state of {object}, which is not known here",
                self.call(*method)
            ),
            Problem::UnknownState {
                method,
                exposed: true,
                ..
            } => format!(
                "{} is called on {object}, which belongs to an object with a protocol of its own",
                self.call(*method)
            ),
            Problem::Reentered { method } => format!(
                "{} needs the state of {object} while one of its own methods is running",
                self.call(*method)
            ),
            Problem::OutOfBudget => format!(
                "{} has too many paths to follow",
                self.call(fault.site.method)
            ),
        }
    }

    fn left(&self, tree: TreeId) -> String {
        let universe = self.engine.universe;
        let (protocol, mut states) = (universe.root(tree), universe.states(tree));
        states.retain(|&state| !universe.automaton(protocol).is_droppable(state));
        if self.is_resource(tree) {
            "left open".to_owned()
        } else {
            format!(
                "left unfinished in state {}",
                self.state_names(tree, &states)
            )
        }
    }

    pub(super) fn is_resource(&self, tree: TreeId) -> bool {
        let attached = self.engine.spec.attachment(self.engine.universe.root(tree));
        self.engine.is_built_in_resource(&attached)
    }

    fn state_names(&self, tree: TreeId, states: &[StateId]) -> String {
        let automaton = self
            .engine
            .universe
            .automaton(self.engine.universe.root(tree));
        let names: Vec<&str> = states
            .iter()
            .map(|&state| automaton.state_name(state))
            .collect();
        if names.is_empty() {
            self.engine.universe.describe(tree)
        } else {
            names.join(" or ")
        }
    }

    fn dereference(&self, how: Dereference) -> String {
        match how {
            Dereference::Call(Some(method)) => format!("{} is called on it", self.call(method)),
            Dereference::Call(None) => "a method is called on it".to_owned(),
            Dereference::Field(Some(field)) => format!("its field {} is used", self.field(field)),
            Dereference::Field(None) => "a field of it is used".to_owned(),
            Dereference::Throw => "is thrown".to_owned(),
            Dereference::Other(Use::Array) => "its length or an element is used".to_owned(),
            Dereference::Other(Use::Lock) => "is synchronized on".to_owned(),
            Dereference::Other(Use::Unbox) => "is unboxed".to_owned(),
            Dereference::Other(Use::Switch) => "is switched on".to_owned(),
            Dereference::Other(Use::Bind) => "is dereferenced".to_owned(),
        }
    }

    fn cause(&self, cause: Cause) -> String {
        match cause {
            Cause::Static(Some(field)) => {
                format!("it is stored in the static field {}", self.field(field))
            }
            Cause::Static(None) => "it is stored in a static field".to_owned(),
            Cause::Array => "it is stored in an array".to_owned(),
            Cause::SharedHolder => "it is stored in an object that other code can reach".to_owned(),
            Cause::Unreadable(Some(method)) => format!(
                "it is passed to {}, which may keep it",
                self.full_call(method)
            ),
            Cause::Unreadable(None) => "it is passed to code that cannot be read".to_owned(),
            Cause::NotEntered(method) => format!(
                "it is passed to {}, which has too many overrides or paths to follow",
                self.full_call(method)
            ),
            Cause::BehindContract => "its holder is handed over under a contract".to_owned(),
            Cause::Thrown => "it is thrown with an exception".to_owned(),
            Cause::Returned => "it is returned to a caller that is not followed".to_owned(),
            Cause::TooManyPaths => "too many paths meet that treat it differently".to_owned(),
            Cause::TooDeep => "it lies too deep in other objects".to_owned(),
        }
    }

    pub(super) fn last_step(&self, fault: &Fault) -> Step {
        let (site, message) = match fault.problem {
            Problem::Unfinished { exit, thrown, .. } | Problem::LockKept { exit, thrown } => {
                (exit, self.exit(exit, thrown))
            }
            Problem::LockNeverReleased { exit, .. } => (exit, self.exit(exit, false)),
            Problem::FieldUnfinished {
                closer: Some(method),
                ..
            } => (
                Site { method, offset: 0 },
                format!("{} returns without closing it", self.call(method)),
            ),
            Problem::FieldUnfinished { owner, .. } => (
                fault.site,
                format!(
                    "the protocol of {} lets clients stop here",
                    self.class(owner)
                ),
            ),
            Problem::NullDereference(_) => (fault.site, "dereferenced here".to_owned()),
            Problem::Escape { .. } => (fault.site, "tracking ends here".to_owned()),
            Problem::NullStored(_) => (fault.site, "stored here".to_owned()),
            Problem::OutOfBudget => (fault.site, "the budget runs out in this method".to_owned()),
            ref problem => (
                fault.site,
                problem
                    .method()
                    .map_or("the method returns".to_owned(), |method| {
                        format!("{} called", self.call(method))
                    }),
            ),
        };
        self.step(site, message)
    }

    fn exit(&self, site: Site, thrown: bool) -> String {
        let body = self.engine.code(site.method).map(|code| code.body);
        let called = body.and_then(|body| {
            let op = body
                .instructions
                .iter()
                .find(|instruction| instruction.offset == site.offset)?
                .op;
            if let Op::Call { call, .. } = op {
                body.calls[call as usize].callee.method
            } else {
                None
            }
        });
        match (thrown, called) {
            (true, Some(method)) => {
                let declared: Vec<String> = self
                    .engine
                    .profile(method)
                    .throws
                    .iter()
                    .filter_map(|ty| Some(self.class(ty.class()?)))
                    .collect();
                format!(
                    "{} may throw {}, which leaves the method",
                    self.call(method),
                    if declared.is_empty() {
                        "an exception".to_owned()
                    } else {
                        declared.join(" or ")
                    }
                )
            }
            (true, None) => "an exception leaves the method".to_owned(),
            (false, _) if site.offset == 0 => {
                format!("{} loses the last reference", self.call(site.method))
            }
            (false, _)
                if body.is_some_and(|body| {
                    body.blocks.iter().any(|block| {
                        block.end_offset == site.offset
                            && matches!(block.terminator, Terminator::Return(_))
                    })
                }) =>
            {
                "the method returns".to_owned()
            }
            (false, _) => "the loop goes on without it".to_owned(),
        }
    }
}
