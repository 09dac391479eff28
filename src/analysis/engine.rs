//! All that the runs of one analysis share.

use std::sync::OnceLock;

use super::behaviour::Focus;
use super::facts::Facts;
use super::graph::{CallGraph, Dispatcher, Effects};
use super::listing::Sighting;
use super::profile::Profiles;
use super::summary::Summaries;
use super::verdict::Chronicle;
use super::{Mode, NullnessMode};
use crate::ir::Bodies;
use crate::program::{ClassId, FieldId, MethodId, Origin, Program};
use crate::spec::{Attached, Spec};
use crate::typestate::{MethodKey, ProtocolId, Universe};
use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

pub(crate) struct Engine<'e> {
    pub program: &'e Program,
    pub bodies: &'e Bodies<'e>,
    pub spec: &'e Spec<'e>,
    pub universe: &'e Universe,
    pub mode: Mode,
    pub nullness: NullnessMode,
    pub chronicle: Chronicle,
    /// Whether the input has anything to do with a declared protocol.
    pub has_declarations: bool,
    /// The method whose states are listed, and what has been seen of them.
    pub(super) watched: Option<(MethodId, boxcar::Vec<Sighting>)>,
    /// Set while protocols are inferred.
    pub(super) focus: Option<Focus>,
    pub(super) closed_fields: DashMap<FieldId, bool, FxBuildHasher>,
    /// By class. Asked so often that it has a dense table.
    kinds: Box<[OnceLock<ProtocolKind>]>,
    pub(super) profiles: Profiles<'e>,
    pub(super) dispatcher: Dispatcher,
    pub(super) graph: CallGraph,
    pub(super) facts: Facts,
    pub(super) summaries: Summaries,
}

/// The strictest among the protocols of a class.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ProtocolKind {
    None,
    BuiltIn,
    Declared,
}

impl<'e> Engine<'e> {
    pub fn new(
        bodies: &'e Bodies<'e>,
        program: &'e Program,
        spec: &'e Spec<'e>,
        mode: Mode,
        nullness: NullnessMode,
    ) -> Self {
        let mut engine = Self {
            program,
            bodies,
            spec,
            universe: spec.universe(),
            mode,
            nullness,
            chronicle: Chronicle::default(),
            has_declarations: false,
            watched: None,
            focus: None,
            closed_fields: DashMap::default(),
            kinds: vec![OnceLock::new(); program.class_count()].into(),
            profiles: Profiles::new(program),
            dispatcher: Dispatcher::new(program, bodies),
            graph: CallGraph::default(),
            facts: Facts::default(),
            summaries: Summaries::default(),
        };
        engine.graph = CallGraph::build(&engine);
        engine.has_declarations = engine.graph.uses_declared
            || program
                .input_classes()
                .iter()
                .any(|&class| engine.has_declared_protocol(Some(class)));
        engine
    }

    /// Whether a value that merely may be null is a fault, with no evidence on the path.
    pub fn is_strict(&self) -> bool {
        self.nullness == NullnessMode::Strict
    }

    /// Whether a method is judged in the contexts of its callers. Otherwise each is a root.
    pub fn hears_callees(&self) -> bool {
        self.mode == Mode::Check || self.is_strict()
    }

    /// Whether any run asks about facts. Otherwise no summary goes stale, and only roots are heard.
    pub fn minds_facts(&self) -> bool {
        self.hears_callees() || self.has_declarations
    }

    pub fn has_caller(&self, method: MethodId) -> bool {
        self.profile(method)
            .node
            .get()
            .is_some_and(|node| self.graph.has_caller(node))
    }

    /// Whether a new object of the family has to be finished.
    pub fn is_resource_family(&self, family: ProtocolId) -> bool {
        !self.universe.is_droppable(self.universe.initial(family))
    }

    pub fn is_built_in_resource(&self, attached: &Attached) -> bool {
        attached.built_in && self.is_resource_family(attached.family)
    }

    /// Whether a built-in protocol wants the objects of the class finished.
    pub fn is_resource(&self, class: ClassId) -> bool {
        let mut protocols = self.protocols_of(class).iter();
        protocols.any(|attached| self.is_built_in_resource(attached))
    }

    pub fn is_input(&self, class: ClassId) -> bool {
        self.program.origin(class) == Origin::Input
    }

    pub(super) fn effects(&self, method: MethodId) -> &Effects {
        self.graph.effects(self.profile(method).node.get())
    }

    fn protocol_kind(&self, class: ClassId) -> ProtocolKind {
        *self.kinds[class.index()].get_or_init(|| match self.spec.protocols_of(class) {
            [] => ProtocolKind::None,
            all if all.iter().all(|attached| attached.built_in) => ProtocolKind::BuiltIn,
            _ => ProtocolKind::Declared,
        })
    }

    pub fn protocols_of(&self, class: ClassId) -> &'e [Attached] {
        match self.protocol_kind(class) {
            ProtocolKind::None => &[],
            _ => self.spec.protocols_of(class),
        }
    }

    pub fn declared_protocols(
        &self,
        class: ClassId,
    ) -> impl Iterator<Item = &'e Attached> + use<'e> {
        self.protocols_of(class)
            .iter()
            .filter(|attached| !attached.built_in)
    }

    pub fn has_declared_protocol(&self, class: Option<ClassId>) -> bool {
        class.is_some_and(|class| self.protocol_kind(class) == ProtocolKind::Declared)
    }

    /// Whether the method takes a new object straight to a finished state, as `close` does.
    pub(super) fn finishes(&self, protocol: ProtocolId, key: MethodKey) -> bool {
        let initial = self.universe.initial(protocol);
        let outcomes = &self.universe.step(initial, key, &[]).outcomes;
        !self.universe.is_droppable(initial)
            && !outcomes.is_empty()
            && outcomes
                .iter()
                .all(|&(_, tree)| self.universe.is_droppable(tree))
    }

    /// Whether the method finishes one of the class's built-in protocols.
    pub(super) fn is_closer(&self, class: ClassId, method: MethodId) -> bool {
        self.protocols_of(class).iter().any(|attached| {
            let key = || self.spec.method_key(attached.protocol, method);
            attached.built_in && key().is_some_and(|key| self.finishes(attached.protocol, key))
        })
    }
}
