//! The class path: only its zip directories are read until a class is asked for.

use std::hash::BuildHasher;
use std::path::PathBuf;
use std::sync::OnceLock;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::input::read_class;
use super::{LoadError, Place, load};
use crate::archive::{self, Archive, Entry, Opened, Reader, Unreadable};
use crate::classfile::{Class, descriptor};

/// It keeps no classes, so any number of programs can share one.
pub(crate) struct ClassPath {
    opened: Opened,
    modules: Box<[OnceLock<Option<Class>>]>,
    /// The first class file of each name.
    places: Vec<Place>,
    /// Indexes into `places`, by the hash of the class's name. The names stay in the archives.
    indexes: HashTable<u32>,
}

impl ClassPath {
    pub fn open(paths: &[PathBuf], release: Option<u32>) -> Result<Self, LoadError> {
        load::require_all(paths)?;
        let mut opened = archive::open_all(paths, release);
        excuse_other_files(&mut opened, paths);
        let archives = &opened.archives;
        let capacity = archives.iter().map(|archive| archive.entries().len()).sum();
        let mut places: Vec<Place> = Vec::with_capacity(capacity);
        let mut indexes = HashTable::with_capacity(capacity);
        for place in Place::of_classes(archives) {
            let name = class_name(place, archives);
            let name_at = |&index: &u32| class_name(places[index as usize], archives);
            let slot = indexes.entry(
                hash(name),
                |index| name_at(index) == name,
                |index| hash(name_at(index)),
            );
            if let hashbrown::hash_table::Entry::Vacant(slot) = slot {
                slot.insert(places.len() as u32);
                places.push(place);
            }
        }
        let modules = archives.iter().map(|_| OnceLock::new()).collect();
        Ok(Self {
            opened,
            modules,
            places,
            indexes,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    pub(super) fn unreadable(&self) -> &[Unreadable] {
        &self.opened.unreadable
    }

    pub(super) fn warnings(&self) -> &[String] {
        &self.opened.warnings
    }

    pub(super) fn index_of(&self, name: &str) -> Option<usize> {
        let is_named =
            |&index: &u32| class_name(self.places[index as usize], &self.opened.archives) == name;
        self.indexes
            .find(hash(name), is_named)
            .map(|&index| index as usize)
    }

    pub(super) fn source(&self, index: usize) -> (&Archive, Entry<'_>) {
        self.places[index].among(&self.opened.archives)
    }

    /// The error is the cause to show.
    pub(super) fn read(&self, index: usize) -> Result<Class, String> {
        let (archive, entry) = self.source(index);
        let class = read_class(&mut Reader::new(archive), entry)?;
        if entry.class_name() != Some(class.name()) {
            return Err(format!(
                "it holds the class {}",
                descriptor::dotted(class.name())
            ));
        }
        Ok(class)
    }

    pub(super) fn module_info(&self, index: usize) -> Option<&Class> {
        let (archive, _) = self.source(index);
        let read = || {
            read_class(
                &mut Reader::new(archive),
                archive.entry("module-info.class")?,
            )
            .ok()
        };
        self.modules[self.places[index].archive as usize]
            .get_or_init(read)
            .as_ref()
    }
}

/// Build tools put POMs and native libraries on the class path, and the JVM passes over them.
fn excuse_other_files(opened: &mut Opened, paths: &[PathBuf]) {
    let is_other_file = |(name, _): &mut Unreadable| {
        !archive::is_archive_name(&name)
            && paths
                .iter()
                .any(|path| path.as_os_str() == name.as_str() && path.is_file())
    };
    let excused = opened.unreadable.extract_if(.., is_other_file);
    opened.warnings = excused
        .map(|(name, cause)| format!("{name} on the class path is ignored: {cause}"))
        .collect();
}

fn class_name(place: Place, archives: &[Archive]) -> &str {
    place.among(archives).1.class_name().unwrap_or_default()
}

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}
