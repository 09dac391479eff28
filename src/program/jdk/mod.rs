//! The compiled-in index of the JDK's public types, written by `scripts/jdk-index`.
//!
//! `classes.txt` has the sorted names. `classes.bin` has the same classes as class files without
//! code, deflated in blocks: first a table with each block's end and inflated size, then the blocks.
//! In a block, each class follows its length. All numbers are four bytes, big-endian.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use crate::classfile::{Class, Fingerprint};

static NAMES: &str = include_str!("classes.txt");
static CLASSES: &[u8] = include_bytes!("classes.bin");

/// Larger blocks deflate better, and take longer to get one class out of.
const CLASSES_PER_BLOCK: usize = 8;

pub(super) struct Jdk {
    indexes: FxHashMap<Fingerprint, usize>,
    /// Kept once inflated, for the neighbours of a class and for the next jar of a folder.
    blocks: Box<[OnceLock<Vec<u8>>]>,
}

impl Jdk {
    pub fn open() -> &'static Self {
        static JDK: LazyLock<Jdk> = LazyLock::new(|| {
            let names: Vec<_> = NAMES.lines().map(Fingerprint::of).collect();
            Jdk {
                blocks: vec![OnceLock::new(); names.len().div_ceil(CLASSES_PER_BLOCK)].into(),
                indexes: names.into_iter().zip(0..).collect(),
            }
        });
        &JDK
    }

    pub fn len(&self) -> usize {
        self.indexes.len()
    }

    pub fn index_of(&self, name: Fingerprint) -> Option<usize> {
        self.indexes.get(&name).copied()
    }

    pub fn read(&self, index: usize) -> Class {
        let block = index / CLASSES_PER_BLOCK;
        let mut rest = &self.blocks[block].get_or_init(|| self.inflate(block))[..];
        for _ in 0..index % CLASSES_PER_BLOCK {
            rest = &rest[4 + number(rest, 0)..];
        }
        Class::parse(&rest[4..4 + number(rest, 0)]).expect("a test parses the whole index")
    }

    fn inflate(&self, block: usize) -> Vec<u8> {
        let (table, blocks) = CLASSES.split_at(self.blocks.len() * 8);
        let start = block
            .checked_sub(1)
            .map_or(0, |previous| number(table, previous * 2));
        let (end, size) = (number(table, block * 2), number(table, block * 2 + 1));
        let mut inflated = vec![0; size];
        libdeflater::Decompressor::new()
            .deflate_decompress(&blocks[start..end], &mut inflated)
            .expect("a test inflates the whole index");
        inflated
    }
}

fn number(bytes: &[u8], position: usize) -> usize {
    u32::from_be_bytes(bytes.as_chunks().0[position]) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::supertype_names;

    #[test]
    fn every_class_parses_under_its_name_and_has_its_supertypes() {
        let jdk = Jdk::open();
        for name in NAMES.lines() {
            let class = jdk.read(jdk.index_of(Fingerprint::of(name)).unwrap());
            assert_eq!(class.name(), name);
            assert!(
                supertype_names(&class)
                    .all(|parent| jdk.index_of(Fingerprint::of(parent)).is_some()),
                "{name}"
            );
        }
    }

    #[test]
    fn holds_what_only_one_of_the_two_jdks_has() {
        let jdk = Jdk::open();
        assert!(
            jdk.index_of(Fingerprint::of("java/lang/Compiler"))
                .is_some()
        );
        assert!(
            jdk.index_of(Fingerprint::of("java/util/SequencedCollection"))
                .is_some()
        );
        let thread = jdk.read(jdk.index_of(Fingerprint::of("java/lang/Thread")).unwrap());
        for name in ["suspend", "isVirtual"] {
            assert!(
                thread.methods().any(|method| method.name() == name),
                "{name}"
            );
        }
    }
}
