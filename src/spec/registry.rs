//! What is known of each protocol in the universe: its class, its file and the methods it names.

use std::sync::{Arc, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::FileId;
use super::fit::Fitted;
use super::mark::Mark;
use super::members::{is_instance_method, parameter_list};
use super::text::TextFile;
use super::{Attached, Spec};
use crate::classfile::descriptor::{self, java_name};
use crate::finding::Location;
use crate::program::{ClassId, MethodId};
use crate::protocol::StateId;
use crate::typestate::{MethodKey, ProtocolId};

pub(super) struct Registered {
    pub attached: Attached,
    pub built_in: Option<FileId>,
    file: TextFile,
    methods: FxHashMap<Box<str>, Vec<Alias>>,
}

/// One of the parameter lists by which a named method is known.
struct Alias {
    parameters: Box<str>,
    canonical: Box<str>,
    key: MethodKey,
}

impl Registered {
    fn alias(&self, name: &str, lists: &[&str]) -> Option<&Alias> {
        let aliases = self.methods.get(name)?;
        aliases
            .iter()
            .find(|alias| lists.contains(&&*alias.parameters))
    }

    /// The parameter list under which this protocol names the method that has one of `lists`.
    pub(super) fn canonical(&self, name: &str, lists: &[&str]) -> Option<&str> {
        self.alias(name, lists).map(|alias| &*alias.canonical)
    }

    /// The name and canonical parameter list of each named method.
    pub(super) fn named_methods(&self) -> impl Iterator<Item = (&str, &str)> {
        (self.methods.iter())
            .flat_map(|(name, aliases)| aliases.iter().map(move |a| (&**name, &*a.canonical)))
    }
}

impl Spec<'_> {
    pub(super) fn register(
        &self,
        class: ClassId,
        fitted: Fitted,
        parent: Option<ProtocolId>,
        file: TextFile,
        built_in: Option<FileId>,
    ) -> Attached {
        let mut methods = FxHashMap::<_, Vec<_>>::default();
        for named in fitted.methods {
            let canonical = named.aliases[0];
            let types = Vec::from_iter(descriptor::parameters(canonical).map(java_name));
            let key = self.universe.method_key(named.name, &types);
            let aliases = named.aliases.iter().map(|&parameters| Alias {
                parameters: parameters.into(),
                canonical: canonical.into(),
                key,
            });
            methods
                .entry(named.name.into())
                .or_default()
                .extend(aliases);
        }
        let nests = self.class_marks(class).contains(&Mark::Nests)
            || parent.is_some_and(|parent| self.attachment(parent).nests);
        // The lock keeps a protocol's index the same in the universe and in the registry.
        let _in_step = self
            .registering
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let protocol = self.universe.add(Arc::new(fitted.automaton), parent);
        let attached = Attached {
            protocol,
            family: self.universe.family(protocol),
            class,
            built_in: built_in.is_some(),
            nests,
        };
        self.registry.push(Registered {
            attached,
            built_in,
            file,
            methods,
        });
        attached
    }

    pub(super) fn registered(&self, protocol: ProtocolId) -> &Registered {
        &self.registry[protocol.index()]
    }

    /// Built-in classes share a supertype's protocol if they can; this is the topmost of them.
    pub(crate) fn attachment(&self, protocol: ProtocolId) -> Attached {
        self.registered(protocol).attached
    }

    /// `None` if the protocol names the method nowhere. The method may be declared in any
    /// supertype or subtype of the protocol's class.
    pub(crate) fn method_key(&self, protocol: ProtocolId, id: MethodId) -> Option<MethodKey> {
        let (registered, method) = (self.registered(protocol), self.program.method(id));
        let aliases = registered.methods.get(method.name())?;
        if !is_instance_method(method) {
            return None;
        }
        let own = parameter_list(method);
        if let Some(alias) = aliases.iter().find(|alias| &*alias.parameters == own) {
            return Some(alias.key);
        }
        if let Some(known) = self.bridged_keys.get(&(protocol, id)) {
            return *known;
        }
        // A subclass may hold the bridge from its interface to a method that it only inherits.
        let classes = [
            self.program.ancestors(id.class),
            self.program.input_subtypes(id.class),
        ];
        let lists = self.aliases(id, &classes.concat());
        let key = registered
            .alias(method.name(), &lists)
            .map(|alias| alias.key);
        self.bridged_keys.insert((protocol, id), key);
        key
    }

    /// Each method that the protocol names, with its implementation in `class`.
    pub(crate) fn protocol_methods(
        &self,
        class: ClassId,
        protocol: ProtocolId,
    ) -> Vec<(MethodKey, MethodId)> {
        let mut seen = FxHashSet::default();
        self.instance_methods(class)
            .filter_map(|id| Some((self.method_key(protocol, id)?, id)))
            .filter(|&(key, _)| seen.insert(key))
            .collect()
    }

    /// Where the state's transition for that method is written, and the text of that line.
    pub(crate) fn transition_location(
        &self,
        protocol: ProtocolId,
        state: StateId,
        key: MethodKey,
    ) -> (Location, String) {
        let automaton = self.universe.automaton(protocol);
        let at = (automaton.transitions(state).iter())
            .find(|t| {
                self.universe
                    .method_key(&t.signature.name, &t.signature.parameters)
                    == key
            })
            .map_or(automaton.position(state), |transition| transition.at);
        self.registered(protocol).file.locate(at)
    }
}
