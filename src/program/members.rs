//! The members that one class declares.

use hashbrown::HashTable;

use super::{ClassId, FieldId, MethodId, Program};
use crate::classfile::Fingerprint;

/// A name and a descriptor, hashed once for all the classes in which they are looked up.
pub(super) fn key(name: &str, descriptor: &str) -> Fingerprint {
    Fingerprint::of_member(Fingerprint::of(name), Fingerprint::of(descriptor))
}

/// The indexes of a class's fields or methods. Of two alike, the first counts.
pub(super) struct MemberTable {
    /// Two bits for each member. Most searches fail, and then need not fetch the table.
    filter: u64,
    indexes: HashTable<u16>,
}

fn filter_bits(key: Fingerprint) -> u64 {
    1 << ((key.bits() >> 32) % 64) | 1 << ((key.bits() >> 40) % 64)
}

impl MemberTable {
    pub fn new(count: usize, key_at: impl Fn(u16) -> Fingerprint) -> Self {
        let (mut filter, mut indexes) = (0, HashTable::with_capacity(count));
        for index in 0..count as u16 {
            let key = key_at(index);
            let is_alike = |&old: &u16| key_at(old) == key;
            filter |= filter_bits(key);
            (indexes.entry(key.bits(), is_alike, |&old| key_at(old).bits())).or_insert(index);
        }
        Self { filter, indexes }
    }

    fn find(&self, wanted: Fingerprint, key_at: impl Fn(u16) -> Fingerprint) -> Option<u16> {
        if filter_bits(wanted) & !self.filter != 0 {
            return None;
        }
        let found = self
            .indexes
            .find(wanted.bits(), |&index| key_at(index) == wanted);
        found.copied()
    }
}

impl Program {
    pub fn declared_method(
        &self,
        class: ClassId,
        name: &str,
        descriptor: &str,
    ) -> Option<MethodId> {
        self.method_with(class, key(name, descriptor))
    }

    pub fn class_initialiser(&self, class: ClassId) -> Option<MethodId> {
        self.declared_method(class, "<clinit>", "()V")
    }

    pub(super) fn method_with(&self, class: ClassId, wanted: Fingerprint) -> Option<MethodId> {
        let node = self.node(class);
        let key_at = |index| node.class.method(index).fingerprint();
        let index = node.methods.find(wanted, key_at)?;
        Some(MethodId { class, index })
    }

    pub(super) fn field_with(&self, class: ClassId, wanted: Fingerprint) -> Option<FieldId> {
        let node = self.node(class);
        let key_at = |index| node.class.field(index).fingerprint();
        let index = node.fields.find(wanted, key_at)?;
        Some(FieldId { class, index })
    }

    /// In the order of declaration, which compilers make the order of the ordinals.
    pub fn enum_constants(&self, class: ClassId) -> Vec<FieldId> {
        self.fields(class)
            .filter(|&field| self.field(field).access().is_enum())
            .collect()
    }
}
