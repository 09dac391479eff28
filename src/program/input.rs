//! The classes to report on. Each is known by the name inside it, wherever its file lies.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Node, Place};
use crate::archive::{Archive, Entry, Opened, Reader, Unreadable};
use crate::classfile::{Class, Fingerprint, NEWEST_VERSION, descriptor};

/// How many neighbouring entries one task reads through one open file.
const BATCH: usize = 64;
const MODULE_INFO: &str = "module-info";

pub(super) struct Input {
    archives: Vec<Archive>,
    /// The `module-info` of each archive that has one.
    modules: FxHashMap<u32, Class>,
    /// In the order of the classes' names.
    places: Vec<Place>,
    indexes: FxHashMap<Fingerprint, u32>,
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
}

struct Candidate {
    name: Box<str>,
    node: Box<Node>,
    place: Place,
    /// Whether the entry's name differs from the class's, so that a class loader would not find it.
    is_misplaced: bool,
}

impl Candidate {
    fn name(&self) -> &str {
        &self.name
    }

    /// Of the classes with one name, the least wins.
    fn precedence(&self) -> (u32, bool, u32) {
        (self.place.archive, self.is_misplaced, self.place.entry)
    }
}

impl Input {
    /// Also returns the classes, sorted by name.
    pub fn read(opened: Opened) -> (Self, impl ExactSizeIterator<Item = Box<Node>>) {
        let Opened {
            archives,
            mut unreadable,
            mut warnings,
        } = opened;
        let (mut candidates, damaged) = read_classes(&archives);
        unreadable.extend(damaged);
        let descriptors = candidates.extract_if(.., |found| found.name() == MODULE_INFO);
        let modules = descriptors
            .map(|found| (found.place.archive, found.node.class))
            .collect();
        candidates.par_sort_unstable_by(|a, b| {
            (a.name(), a.precedence()).cmp(&(b.name(), b.precedence()))
        });
        warnings.extend(drop_duplicates(&mut candidates, &archives));
        warnings.extend(version_warning(&candidates, &archives));
        let input = Self {
            archives,
            modules,
            places: candidates.iter().map(|found| found.place).collect(),
            indexes: candidates
                .iter()
                .map(|found| Fingerprint::of(found.name()))
                .zip(0..)
                .collect(),
            unreadable,
            warnings,
        };
        (input, candidates.into_iter().map(|found| found.node))
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn index_of(&self, name: Fingerprint) -> Option<usize> {
        self.indexes.get(&name).map(|&index| index as usize)
    }

    pub fn source(&self, index: usize) -> (&Archive, Entry<'_>) {
        self.places[index].among(&self.archives)
    }

    pub fn module_info(&self, index: usize) -> Option<&Class> {
        self.modules.get(&self.places[index].archive)
    }
}

fn read_classes(archives: &[Archive]) -> (Vec<Candidate>, Vec<Unreadable>) {
    let mut places: Vec<_> = Place::of_classes(archives).collect();
    places.sort_by_cached_key(|place| (place.archive, place.among(archives).1.position()));
    let by_archive = places.chunk_by(|a, b| a.archive == b.archive);
    let batches: Vec<_> = by_archive.flat_map(|places| places.chunks(BATCH)).collect();
    let results = batches
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(|batch| {
            let mut reader = Reader::new(batch[0].among(archives).0);
            batch.iter().map(move |&place| {
                let (archive, entry) = place.among(archives);
                let class = read_class(&mut reader, entry)
                    .map_err(|cause| (archive.describe(entry), cause))?;
                let is_misplaced = entry.class_name() != Some(class.name());
                Ok(Candidate {
                    name: class.name().into(),
                    node: Node::new(class),
                    place,
                    is_misplaced,
                })
            })
        });
    results.partition_map(|result| match result {
        Ok(candidate) => rayon::iter::Either::Left(candidate),
        Err(unreadable) => rayon::iter::Either::Right(unreadable),
    })
}

/// The error is the cause to show.
pub(super) fn read_class(reader: &mut Reader, entry: Entry) -> Result<Class, String> {
    let bytes = reader.read(entry).map_err(|cause| cause.to_string())?;
    Class::parse(&bytes).map_err(|cause| cause.to_string())
}

/// Keeps the first class of each name, and gives one note for each pair of archives that overlap.
fn drop_duplicates(sorted: &mut Vec<Candidate>, archives: &[Archive]) -> Vec<String> {
    let mut overlaps = BTreeMap::new();
    sorted.dedup_by(|loser, winner| {
        let is_same = loser.name() == winner.name();
        if is_same {
            let pair = (winner.place.archive, loser.place.archive);
            let example = || (descriptor::dotted(winner.name()), winner.place, loser.place);
            overlaps.entry(pair).or_insert_with(|| (example(), 0)).1 += 1;
        }
        is_same
    });
    let note = |((class, winner, loser), count): ((String, Place, Place), usize)| {
        let show = |place: Place| match place.among(archives) {
            (archive, entry) if winner.archive == loser.archive => archive.describe(entry),
            (archive, _) => archive.name().to_owned(),
        };
        let subject = if count == 1 {
            format!("{class} is")
        } else {
            format!("{class} and {} more are", count - 1)
        };
        format!(
            "{subject} in both {} and {}; the first is used",
            show(winner),
            show(loser)
        )
    };
    overlaps.into_values().map(note).collect()
}

fn version_warning(candidates: &[Candidate], archives: &[Archive]) -> Option<String> {
    let newer = candidates
        .iter()
        .find(|found| found.node.class.major_version() > NEWEST_VERSION)?;
    Some(format!(
        "{} has class file version {}, and the newest known is {NEWEST_VERSION}; such classes are read anyway",
        newer.place.among(archives).0.name(),
        newer.node.class.major_version(),
    ))
}
