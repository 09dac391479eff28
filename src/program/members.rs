//! The members that one class declares.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;

use super::{ClassId, FieldId, MethodId, Program};

/// A name and a descriptor, hashed once for all the classes in which it is looked up.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    text: (&'a str, &'a str),
    hash: u16,
}

impl<'a> Key<'a> {
    pub fn new(name: &'a str, descriptor: &'a str) -> Self {
        let hash = FxBuildHasher.hash_one((name, descriptor)) as u16;
        Self {
            text: (name, descriptor),
            hash,
        }
    }
}

/// The hashes and indexes of a class's fields or methods, sorted on first use. Most lookups miss,
/// and this way they touch no text.
#[derive(Default)]
pub(super) struct MemberOrder(OnceLock<Box<[(u16, u16)]>>);

impl MemberOrder {
    fn find<'a>(
        &self,
        count: usize,
        text: impl Fn(u16) -> (&'a str, &'a str),
        wanted: Key,
    ) -> Option<u16> {
        let sorted = self.0.get_or_init(|| {
            let hashed = |index| (Key::new(text(index).0, text(index).1).hash, index);
            let mut sorted: Box<[_]> = (0..count as u16).map(hashed).collect();
            sorted.sort_unstable_by(|one, two| {
                one.0
                    .cmp(&two.0)
                    .then_with(|| (text(one.1), one.1).cmp(&(text(two.1), two.1)))
            });
            sorted
        });
        let first = sorted.partition_point(|&(hash, index)| {
            hash < wanted.hash || (hash == wanted.hash && text(index) < wanted.text)
        });
        let &(hash, index) = sorted.get(first)?;
        (hash == wanted.hash && text(index) == wanted.text).then_some(index)
    }
}

impl Program {
    pub fn declared_method(
        &self,
        class: ClassId,
        name: &str,
        descriptor: &str,
    ) -> Option<MethodId> {
        self.method_with(class, Key::new(name, descriptor))
    }

    pub(super) fn method_with(&self, class: ClassId, wanted: Key) -> Option<MethodId> {
        let node = self.node(class);
        let key = |index| {
            (
                node.class.method(index).name(),
                node.class.method(index).descriptor(),
            )
        };
        let index = node
            .method_order
            .find(node.class.methods().len(), key, wanted)?;
        Some(MethodId { class, index })
    }

    pub(super) fn declared_field(
        &self,
        class: ClassId,
        name: &str,
        descriptor: &str,
    ) -> Option<FieldId> {
        let node = self.node(class);
        let key = |index| {
            (
                node.class.field(index).name(),
                node.class.field(index).descriptor(),
            )
        };
        let index =
            node.field_order
                .find(node.class.fields().len(), key, Key::new(name, descriptor))?;
        Some(FieldId { class, index })
    }

    /// In the order of declaration, which compilers make the order of the ordinals.
    pub fn enum_constants(&self, class: ClassId) -> Vec<FieldId> {
        self.fields(class)
            .filter(|&field| self.field(field).access().is_enum())
            .collect()
    }
}
