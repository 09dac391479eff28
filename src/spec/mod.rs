//! Which protocol and contract belongs to which class and method. Never knows dataflow.
//!
//! Everything is worked out per class on first use, from any thread, and read without locks after.
//! A class's protocols need only its supertypes'; its contracts need only protocols. So no two
//! computations wait for each other.

mod absent;
mod allowance;
mod annotations;
mod attach;
mod built_in;
mod config;
mod contract;
mod declared;
mod fields;
mod fit;
mod folders;
mod inherit;
mod labels;
mod locate;
mod lookup;
mod mark;
mod members;
mod overrides;
mod reading;
mod registry;
mod scope;
mod signature;
mod stub;
mod stubs;
mod suppress;
mod text;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use dashmap::DashMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub(crate) use attach::Attached;
pub(crate) use built_in::{BuiltInProtocol, built_in_protocols};
pub(crate) use contract::{Contract, Guard, Nullness, Parameter, Role, Source};
pub(crate) use folders::SpecError;

use crate::finding::Finding;
use crate::ir::Bodies;
use crate::program::{ClassId, MethodId, Program};
use crate::typestate::{MethodKey, ProtocolId, Universe};

pub(crate) struct Spec<'p> {
    program: &'p Program,
    bodies: &'p Bodies<'p>,
    folders: folders::Folders,
    universe: Universe,
    /// By [`ProtocolId::index`].
    registry: boxcar::Vec<registry::Registered>,
    registering: Mutex<()>,
    /// Boxed, because most of a long class path is never looked at.
    classes: Box<[OnceLock<Box<ClassFacts>>]>,
    /// The keys that only a search for bridges can give.
    bridged_keys: DashMap<(ProtocolId, MethodId), Option<MethodKey>, FxBuildHasher>,
    absent: absent::Contracts,
    over_allowance: OnceLock<FxHashSet<ClassId>>,
    no_contract: Contract,
    reads_null_marked: bool,
    findings: Mutex<BTreeSet<Finding>>,
}

/// `None` stands for the usual, empty contract.
type ContractSlot = OnceLock<Option<Box<Contract>>>;

#[derive(Default)]
struct ClassFacts {
    protocols: OnceLock<attach::Protocols>,
    declared: OnceLock<declared::Declared>,
    contract_names: OnceLock<u128>,
    contracts: OnceLock<Box<[ContractSlot]>>,
    fields: OnceLock<Box<[fields::FieldFacts]>>,
}

impl<'p> Spec<'p> {
    pub(crate) fn load(
        program: &'p Program,
        bodies: &'p Bodies<'p>,
        protocol_folders: &[PathBuf],
    ) -> Result<Self, SpecError> {
        Ok(Self {
            program,
            bodies,
            folders: folders::Folders::load(protocol_folders)?,
            universe: Universe::new(),
            registry: boxcar::Vec::new(),
            registering: Mutex::default(),
            classes: (0..program.class_count())
                .map(|_| OnceLock::new())
                .collect(),
            bridged_keys: DashMap::default(),
            absent: absent::Contracts::default(),
            over_allowance: OnceLock::new(),
            no_contract: Contract::default(),
            reads_null_marked: true,
            findings: Mutex::default(),
        })
    }

    /// `@NullMarked` is often put on a package before its members are annotated, so a null that
    /// breaks it is a missing annotation and no evidence of a fault.
    pub(crate) fn reading_null_marked(self, reads_null_marked: bool) -> Self {
        Self {
            reads_null_marked,
            ..self
        }
    }

    pub(crate) fn universe(&self) -> &Universe {
        &self.universe
    }

    /// `invalid-protocol` and `incompatible-override`, sorted: for the input, for the user's files,
    /// and for whatever has been asked about so far.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        (self.program.input_classes().par_iter()).for_each(|&class| {
            self.protocols(class);
            self.check_overrides(class);
        });
        for class in self
            .folders
            .configured
            .keys()
            .filter_map(|name| self.configured_class(name))
        {
            self.protocols(class);
        }
        for class in self
            .folders
            .stubs
            .keys()
            .filter_map(|name| self.program.find(name))
        {
            self.check_stubs(class);
            self.declared(class);
        }
        let mut findings = self
            .findings
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        findings.extend(self.folders.findings.iter().cloned());
        findings.into_iter().collect()
    }

    /// A `.config` line for a class that is found nowhere is a misspelling or is meant for another
    /// module, so it is worth a warning but no finding.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let unknown = (self.folders.configured.iter())
            .filter(|(name, _)| self.configured_class(name).is_none());
        let warnings = unknown.flat_map(|(name, lines)| {
            lines.iter().map(move |line| {
                format!(
                    "{}:{}: there is no class {name}",
                    line.file.name, line.at.line
                )
            })
        });
        BTreeSet::from_iter(warnings).into_iter().collect()
    }

    fn configured_class(&self, dotted: &str) -> Option<ClassId> {
        scope::spellings(dotted).find_map(|name| self.program.find(&name))
    }

    fn facts(&self, class: ClassId) -> &ClassFacts {
        self.classes[class.index()].get_or_init(Box::default)
    }

    fn report(&self, finding: Finding) {
        self.findings
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(finding);
    }
}

/// Parses a text both as a stub and as a `.config` file, and returns the faults.
#[cfg(fuzzing)]
pub(crate) fn syntax_faults(text: &str) -> Vec<crate::protocol::Fault> {
    let in_config = config::parse(text).into_iter().filter_map(Result::err);
    in_config.chain(stub::parse(text).err()).collect()
}
