//! Classes by name, their hierarchy, and member resolution. Never knows protocols.
//!
//! The input is read at once, in parallel. Classes of the class path and of the JDK index have an id
//! from the start, and are read when they are first found.

mod class_path;
mod hierarchy;
mod input;
mod jdk;
mod load;
mod members;
mod resolution;
mod resources;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use thin_vec::ThinVec;

use crate::archive::{Archive, Entry, Unreadable};
use crate::classfile::{Class, Field, Fingerprint, Method};
pub(crate) use class_path::ClassPath;
use hierarchy::{Hierarchy, HierarchyError};
use input::Input;
use jdk::Jdk;
pub(crate) use load::LoadError;
use members::MemberTable;

/// Input classes come first, sorted by name; then the JDK's; then those of the class path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Packed, so that the member ids that fill every instruction and value take six bytes.
#[repr(C, packed(2))]
pub(crate) struct ClassId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MethodId {
    pub class: ClassId,
    pub index: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FieldId {
    pub class: ClassId,
    pub index: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Input,
    ClassPath,
    /// From the compiled-in index: public and protected members, and no code.
    Jdk,
}

impl ClassId {
    /// Below [`Program::class_count`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) struct Program {
    input: Input,
    jdk: &'static Jdk,
    class_path: Arc<ClassPath>,
    /// By [`ClassId`]: the classes of the input, whose ids come first.
    nodes: Box<[Node]>,
    /// The classes after those; `None` for one that cannot be read.
    slots: Box<[OnceLock<Option<Box<Node>>>]>,
    /// Classes of the class path that were needed and could not be read.
    damaged: boxcar::Vec<Unreadable>,
    input_classes: Vec<ClassId>,
    /// By [`ClassId`].
    input_subtypes: OnceLock<Box<[ThinVec<ClassId>]>>,
}

/// A class that has been read, and what is cached about it.
struct Node {
    class: Class,
    /// The direct supertypes that have an id, whether or not they can be read.
    named_supertypes: OnceLock<Box<[ClassId]>>,
    hierarchy: OnceLock<Result<Hierarchy, HierarchyError>>,
    methods: MemberTable,
    fields: MemberTable,
}

/// An entry of one of several archives.
#[derive(Clone, Copy)]
struct Place {
    archive: u32,
    entry: u32,
}

impl Place {
    /// Every class file, in the order of the archives and then of the names.
    fn of_classes(archives: &[Archive]) -> impl Iterator<Item = Self> {
        archives.iter().zip(0..).flat_map(|(listed, archive)| {
            let entries = listed.entries().zip(0..);
            entries.filter_map(move |(found, entry)| {
                found.class_name().map(|_| Self { archive, entry })
            })
        })
    }

    fn among(self, archives: &[Archive]) -> (&Archive, Entry<'_>) {
        let archive = &archives[self.archive as usize];
        (archive, archive.entry_at(self.entry))
    }
}

impl Program {
    /// Looks in the input, then on the class path, then in the JDK. `None` if absent or damaged.
    pub fn find(&self, internal_name: &str) -> Option<ClassId> {
        // If no class of the input is damaged, the one that was found need not be looked at.
        let is_sound_input = |id: ClassId| {
            self.input_classes.len() == self.input.len() && id.index() < self.input.len()
        };
        self.id_of(internal_name)
            .filter(|&id| is_sound_input(id) || self.is_usable(id))
    }

    pub fn class(&self, id: ClassId) -> &Class {
        &self.node(id).class
    }

    pub fn method(&self, id: MethodId) -> Method<'_> {
        self.class(id.class).method(id.index)
    }

    pub fn field(&self, id: FieldId) -> Field<'_> {
        self.class(id.class).field(id.index)
    }

    pub fn methods(&self, class: ClassId) -> impl ExactSizeIterator<Item = MethodId> + use<> {
        (0..self.class(class).methods().len() as u16).map(move |index| MethodId { class, index })
    }

    pub fn fields(&self, class: ClassId) -> impl ExactSizeIterator<Item = FieldId> + use<> {
        (0..self.class(class).fields().len() as u16).map(move |index| FieldId { class, index })
    }

    pub fn class_count(&self) -> usize {
        self.nodes.len() + self.slots.len()
    }

    /// Sorted by name, without `module-info`.
    pub fn input_classes(&self) -> &[ClassId] {
        &self.input_classes
    }

    pub fn origin(&self, id: ClassId) -> Origin {
        self.split(id).0
    }

    pub fn archive_name(&self, id: ClassId) -> &str {
        self.source(id).map_or("JDK", |(archive, _)| archive.name())
    }

    /// The `module-info` of the class's archive.
    pub fn module_info(&self, id: ClassId) -> Option<&Class> {
        match self.split(id) {
            (Origin::Input, index) => self.input.module_info(index),
            (Origin::ClassPath, index) => self.class_path.module_info(index),
            (Origin::Jdk, _) => None,
        }
    }

    /// All that was skipped, sorted. Ask after the analysis: the class path is read on demand.
    pub fn unreadable(&self) -> Vec<Unreadable> {
        let at_load = self
            .input
            .unreadable
            .iter()
            .chain(self.class_path.unreadable());
        let all: BTreeSet<_> = at_load
            .chain(self.damaged.iter().map(|(_, item)| item))
            .collect();
        all.into_iter().cloned().collect()
    }

    pub fn warnings(&self) -> &[String] {
        &self.input.warnings
    }

    /// Whether nobody provides a class of that name, not even a damaged one.
    pub fn lacks(&self, internal_name: &str) -> bool {
        self.id_of(internal_name).is_none()
    }

    /// The direct supertypes that nobody provides.
    pub fn missing_supertypes(&self, id: ClassId) -> impl Iterator<Item = &str> {
        supertype_names(self.class(id))
            .filter(move |name| self.has_missing_ancestor(id) && self.lacks(name))
    }

    /// The id that a class of this name has, whether or not it can be read.
    fn id_of(&self, name: &str) -> Option<ClassId> {
        let (inputs, jdk) = (self.input.len(), self.jdk.len());
        let fingerprint = Fingerprint::of(name);
        let index = (self.input.index_of(fingerprint))
            .or_else(|| Some(inputs + jdk + self.class_path.index_of(name)?))
            .or_else(|| Some(inputs + self.jdk.index_of(fingerprint)?))?;
        Some(ClassId(index as u32))
    }

    /// A class's origin, and its index there.
    fn split(&self, id: ClassId) -> (Origin, usize) {
        match id.index().checked_sub(self.input.len()) {
            None => (Origin::Input, id.index()),
            Some(index) if index < self.jdk.len() => (Origin::Jdk, index),
            Some(index) => (Origin::ClassPath, index - self.jdk.len()),
        }
    }

    /// `None` for a class of the JDK index.
    fn source(&self, id: ClassId) -> Option<(&Archive, Entry<'_>)> {
        match self.split(id) {
            (Origin::Input, index) => Some(self.input.source(index)),
            (Origin::ClassPath, index) => Some(self.class_path.source(index)),
            (Origin::Jdk, _) => None,
        }
    }

    #[inline]
    fn node(&self, id: ClassId) -> &Node {
        self.nodes.get(id.index()).unwrap_or_else(|| {
            let loaded = self.slots[id.index() - self.nodes.len()].get();
            (loaded.and_then(Option::as_deref))
                .expect("only the ids of classes that were read leave this module")
        })
    }

    fn load_node(&self, id: ClassId) -> Option<&Node> {
        let Some(slot) = id.index().checked_sub(self.nodes.len()) else {
            return Some(&self.nodes[id.index()]);
        };
        let read = || match self.split(id) {
            (Origin::Jdk, index) => Some(self.jdk.read(index)),
            (_, index) => self
                .class_path
                .read(index)
                .map_err(|cause| self.refuse(id, cause))
                .ok(),
        };
        self.slots[slot]
            .get_or_init(|| read().map(Node::new))
            .as_deref()
    }

    fn refuse(&self, id: ClassId, cause: String) {
        // A class of the JDK index fails only through a supertype that shadows the JDK's, which is named itself.
        if let Some((archive, entry)) = self.source(id) {
            self.damaged.push((archive.describe(entry), cause));
        }
    }
}

impl Node {
    fn new(class: Class) -> Box<Self> {
        let methods = MemberTable::new(class.methods().len(), |at| class.method(at).fingerprint());
        let fields = MemberTable::new(class.fields().len(), |at| class.field(at).fingerprint());
        Box::new(Self {
            methods,
            fields,
            class,
            named_supertypes: OnceLock::new(),
            hierarchy: OnceLock::new(),
        })
    }
}

fn supertype_names(class: &Class) -> impl Iterator<Item = &str> {
    class
        .super_name()
        .into_iter()
        .chain(class.interface_names())
}
