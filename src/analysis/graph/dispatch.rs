//! The methods that a call may run, by the class hierarchy.

use super::{CLASSES_PER_TASK, NodeSlot};
use crate::analysis::Engine;
use crate::ir::{self, Bodies, Callee, Dispatch};
use crate::program::{ClassId, MethodId, Program};
use dashmap::DashMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::analysis) struct GroupId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::analysis) enum Targets {
    Unknown,
    One(MethodId),
    Many(GroupId),
}

impl Targets {
    pub fn only(self) -> Option<MethodId> {
        match self {
            Self::One(method) => Some(method),
            _ => None,
        }
    }
}

/// All that a virtual call on one static type may run.
pub(in crate::analysis) struct Group {
    pub resolved: MethodId,
    /// The implementations that have code, sorted.
    pub bodies: Vec<MethodId>,
    pub lambdas: Vec<Lambda>,
    /// Whether it may also run code that is not among `bodies`.
    pub is_open: bool,
    pub node: NodeSlot,
}

/// The method behind a lambda or a method reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::analysis) struct Lambda {
    pub body: MethodId,
    pub implements: MethodId,
    pub captured: usize,
    /// For a reference to a virtual method, the type whose overrides it stands for.
    pub virtual_on: Option<ClassId>,
}

pub(in crate::analysis) struct Dispatcher {
    /// By each interface that they implement, directly or not.
    lambdas: FxHashMap<ClassId, Vec<Lambda>>,
    /// Only those that the compiler made for one lambda expression.
    synthetic: FxHashMap<MethodId, Lambda>,
    known: DashMap<(ClassId, MethodId), Targets, FxBuildHasher>,
    groups: boxcar::Vec<Group>,
}

impl Dispatcher {
    pub fn new(program: &Program, bodies: &Bodies) -> Self {
        let found: Vec<(ClassId, Lambda)> = program
            .input_classes()
            .par_iter()
            .with_max_len(CLASSES_PER_TASK)
            .filter(|&&class| ir::may_have_closures(program.class(class)))
            .flat_map_iter(|&class| lambdas_in(program, bodies, class))
            .collect();
        let mut lambdas: FxHashMap<ClassId, Vec<Lambda>> = FxHashMap::default();
        let mut synthetic = FxHashMap::default();
        for (interface, lambda) in found {
            for &ancestor in program.ancestors(interface) {
                if program.class(ancestor).access().is_interface() {
                    lambdas.entry(ancestor).or_default().push(lambda);
                }
            }
            if program.method(lambda.body).access().is_synthetic() {
                synthetic.insert(lambda.body, lambda);
            }
        }
        Self {
            lambdas,
            synthetic,
            known: DashMap::default(),
            groups: boxcar::Vec::new(),
        }
    }

    pub fn lambda(&self, body: MethodId) -> Option<&Lambda> {
        self.synthetic.get(&body)
    }

    pub fn lambdas_of(&self, interface: ClassId) -> &[Lambda] {
        self.lambdas.get(&interface).map_or(&[], Vec::as_slice)
    }

    pub fn group(&self, id: GroupId) -> &Group {
        &self.groups[id.0 as usize]
    }

    pub fn groups(&self) -> impl Iterator<Item = (GroupId, &Group)> {
        self.groups
            .iter()
            .map(|(index, group)| (GroupId(index as u32), group))
    }
}

fn lambdas_in<'a>(
    program: &Program,
    bodies: &'a Bodies,
    class: ClassId,
) -> impl Iterator<Item = (ClassId, Lambda)> + 'a {
    let closures = program
        .methods(class)
        .filter_map(|method| bodies.get(method)?.ok())
        .flat_map(|body| body.closures.iter());
    closures.filter_map(|closure| {
        let is_virtual = closure.body.dispatch == Dispatch::Virtual;
        let lambda = Lambda {
            body: closure.body.method?,
            implements: closure.implements?,
            captured: closure.captured.len() + usize::from(closure.body.is_constructor),
            virtual_on: closure.body.owner.class().filter(|_| is_virtual),
        };
        Some((closure.interface.class()?, lambda))
    })
}

impl Engine<'_> {
    pub(in crate::analysis) fn targets(&self, callee: &Callee) -> Targets {
        match (callee.method, callee.owner.class()) {
            (Some(method), Some(owner)) if callee.dispatch == Dispatch::Virtual => {
                self.virtual_targets(owner, method)
            }
            (Some(method), _) => Targets::One(method),
            (None, _) => Targets::Unknown,
        }
    }

    /// What an object of exactly that class runs, past any bridge.
    pub(in crate::analysis) fn implementation(
        &self,
        class: ClassId,
        resolved: MethodId,
    ) -> Option<MethodId> {
        let selected = self.program.select_method(class, resolved)?;
        let is_bridge = self.program.method(selected).access().is_bridge();
        let past_bridge = || {
            let target = ir::bridge_target(self.bodies, selected)?;
            let is_static = self.program.method(target).access().is_static();
            // A bridge that only widens access calls the inherited method of its own signature.
            let again = self
                .program
                .select_method(class, target)
                .filter(|&again| again != selected);
            (!is_static).then(|| again.unwrap_or(target))
        };
        Some(is_bridge.then(past_bridge).flatten().unwrap_or(selected))
    }

    pub(in crate::analysis) fn virtual_targets(
        &self,
        owner: ClassId,
        resolved: MethodId,
    ) -> Targets {
        if self.program.input_subtypes(owner).is_empty()
            && self.dispatcher.lambdas_of(owner).is_empty()
        {
            return Targets::One(resolved);
        }
        if let Some(known) = self.dispatcher.known.get(&(owner, resolved)) {
            return *known;
        }
        let access = self.program.method(resolved).access();
        if access.is_private() || access.is_final() {
            return Targets::One(resolved);
        }
        let group = self.make_group(owner, resolved);
        *self
            .dispatcher
            .known
            .entry((owner, resolved))
            .or_insert_with(|| match group.bodies[..] {
                [only] if !group.is_open => Targets::One(only),
                [] if group.lambdas.is_empty() => Targets::One(resolved),
                _ => Targets::Many(GroupId(self.dispatcher.groups.push(group) as u32)),
            })
    }

    fn make_group(&self, owner: ClassId, resolved: MethodId) -> Group {
        let is_abstract = self.program.method(resolved).access().is_abstract();
        let mut lambdas = if is_abstract {
            self.dispatcher.lambdas_of(owner).to_vec()
        } else {
            Vec::new()
        };
        lambdas.sort_unstable();
        lambdas.dedup();
        let program = self.program;
        // An abstract class's body counts too: lambdas and subclasses outside the input inherit it.
        let body_of = |&class: &ClassId| {
            let body = self.implementation(class, resolved)?;
            let is_abstract = program.class(class).access().is_abstract();
            (!is_abstract || !program.method(body).access().is_abstract()).then_some(body)
        };
        let may_be_extended = |class: &&ClassId| {
            let access = program.class(**class).access();
            !access.is_abstract()
                || (access.is_public() && program.input_subtypes(**class).is_empty())
        };
        let classes = program.input_subtypes(owner).iter().filter(may_be_extended);
        let mut bodies: Vec<MethodId> = classes.filter_map(body_of).collect();
        if !is_abstract {
            bodies.push(resolved);
        }
        bodies.sort_unstable();
        bodies.dedup();
        let count = bodies.len();
        bodies.retain(|&body| self.is_readable(body));
        let has_unseen = !self.is_input(owner) && (is_abstract || !self.is_readable(resolved));
        let is_open = has_unseen
            || bodies.len() < count
            || !lambdas.is_empty()
            || self.profile(resolved).is_opaque;
        Group {
            resolved,
            bodies,
            lambdas,
            is_open,
            node: NodeSlot::default(),
        }
    }
}
