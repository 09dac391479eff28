//! The members that one class declares.

use std::sync::OnceLock;

use super::{ClassId, FieldId, MethodId, Program};

/// Up to this many members, a scan beats sorting them.
const MAX_SCANNED: u16 = 24;

/// A name and a descriptor.
type Key<'a> = (&'a str, &'a str);

/// The indexes of a large class's fields or methods, sorted by key on first use.
#[derive(Default)]
pub(super) struct MemberOrder(OnceLock<Box<[u16]>>);

impl MemberOrder {
    fn find<'a>(&self, count: usize, key: impl Fn(u16) -> Key<'a>, wanted: Key) -> Option<u16> {
        let mut indexes = 0..count as u16;
        if indexes.end <= MAX_SCANNED {
            return indexes.find(|&index| key(index) == wanted);
        }
        let sorted = self.0.get_or_init(|| {
            let mut sorted: Box<[u16]> = indexes.collect();
            sorted.sort_by_cached_key(|&index| key(index));
            sorted
        });
        let first = sorted.partition_point(|&index| key(index) < wanted);
        sorted
            .get(first)
            .copied()
            .filter(|&index| key(index) == wanted)
    }
}

impl Program {
    pub fn declared_method(
        &self,
        class: ClassId,
        name: &str,
        descriptor: &str,
    ) -> Option<MethodId> {
        let node = self.node(class);
        let key = |index| {
            (
                node.class.method(index).name(),
                node.class.method(index).descriptor(),
            )
        };
        let index = node
            .method_order
            .find(node.class.methods().len(), key, (name, descriptor))?;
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
        let index = node
            .field_order
            .find(node.class.fields().len(), key, (name, descriptor))?;
        Some(FieldId { class, index })
    }

    /// In the order of declaration, which compilers make the order of the ordinals.
    pub fn enum_constants(&self, class: ClassId) -> Vec<FieldId> {
        self.fields(class)
            .filter(|&field| self.field(field).access().is_enum())
            .collect()
    }
}
