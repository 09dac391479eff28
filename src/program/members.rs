//! The members that one class declares.

use std::sync::OnceLock;

use super::{ClassId, FieldId, MethodId, Program};
use crate::classfile::{MemberKey, Method};

/// A name and a descriptor, hashed once for all the classes in which it is looked up.
#[derive(Clone, Copy)]
pub(super) enum Key<'a> {
    Text((&'a str, &'a str), u16),
    /// Those of this method, whose text is fetched only if a hash agrees.
    Of(Method<'a>),
}

impl<'a> Key<'a> {
    pub fn new(name: &'a str, descriptor: &'a str) -> Self {
        Self::Text((name, descriptor), MemberKey::of(name, descriptor).whole)
    }

    fn hash(self) -> u16 {
        match self {
            Self::Text(_, hash) => hash,
            Self::Of(method) => method.key().whole,
        }
    }

    fn text(self) -> (&'a str, &'a str) {
        match self {
            Self::Text(text, _) => text,
            Self::Of(method) => (method.name(), method.descriptor()),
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
        hashes: impl Iterator<Item = u16>,
        text: impl Fn(u16) -> (&'a str, &'a str),
        wanted: Key,
    ) -> Option<u16> {
        let sorted = self.0.get_or_init(|| {
            let mut sorted: Box<[_]> = hashes.zip(0..=u16::MAX).collect();
            sorted.sort_unstable();
            for alike in sorted.chunk_by_mut(|one, two| one.0 == two.0) {
                alike.sort_by_key(|&(_, index)| text(index));
            }
            sorted
        });
        let hash = wanted.hash();
        let candidates = &sorted[sorted.partition_point(|entry| entry.0 < hash)..];
        let index = match *candidates {
            [_, (second, _), ..] if second == hash => {
                let is_before = |&(own, index): &_| own == hash && text(index) < wanted.text();
                candidates.get(candidates.partition_point(is_before))?.1
            }
            [(first, index), ..] if first == hash => index,
            _ => return None,
        };
        (text(index) == wanted.text()).then_some(index)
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
        let hashes = node.class.methods().map(|method| method.key().whole);
        let text = |index| Key::Of(node.class.method(index)).text();
        let index = node.method_order.find(hashes, text, wanted)?;
        Some(MethodId { class, index })
    }

    pub(super) fn field_with(&self, class: ClassId, wanted: Key) -> Option<FieldId> {
        let node = self.node(class);
        let hashes = node.class.fields().map(|field| field.key().whole);
        let text = |index| {
            let field = node.class.field(index);
            (field.name(), field.descriptor())
        };
        let index = node.field_order.find(hashes, text, wanted)?;
        Some(FieldId { class, index })
    }

    /// In the order of declaration, which compilers make the order of the ordinals.
    pub fn enum_constants(&self, class: ClassId) -> Vec<FieldId> {
        self.fields(class)
            .filter(|&field| self.field(field).access().is_enum())
            .collect()
    }
}
