//! Bounds the protocol text that the classes of one input archive can make jarstate read.
//!
//! A protocol is read, fitted and kept once for each class that names it, so a small jar could ask
//! for a large one thousands of times.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Spec, lookup, mark};
use crate::program::ClassId;

const BYTES_PER_ARCHIVE: u64 = 24 << 20;
/// What a file counts for at least, so that thousands of empty ones run out too.
const FILE_OVERHEAD: u64 = 512;

impl Spec<'_> {
    /// An error is the message of an `invalid-protocol` finding.
    pub(super) fn check_allowance(&self, class: ClassId, value: &str) -> Result<(), String> {
        if !(self.over_allowance.get_or_init(|| self.charge_all())).contains(&class) {
            return Ok(());
        }
        Err(format!(
            "{} does not fit in the limit of {} MiB for the protocols that one archive's classes name",
            lookup::with_extension(value),
            BYTES_PER_ARCHIVE >> 20
        ))
    }

    /// The classes that are refused. They are charged in the order of their names and not in that
    /// of the threads' requests, so every run refuses the same ones.
    fn charge_all(&self) -> FxHashSet<ClassId> {
        let mut used = FxHashMap::<&str, u64>::default();
        let mut searches = FxHashMap::default();
        let mut refused = FxHashSet::default();
        for &class in self.program.input_classes() {
            let marks = self.annotated_marks(class);
            let Some(value) = mark::typestate_in(&marks) else {
                continue;
            };
            let archive = self.program.archive_name(class);
            let path = lookup::below(self.program.class(class).package(), value);
            let cost = path
                .and_then(|path| self.file_cost(class, &path))
                .unwrap_or_else(|| {
                    let name = lookup::file_name(&lookup::with_extension(value)).to_owned();
                    *(searches.entry((archive, name)))
                        .or_insert_with_key(|(_, name)| self.search_cost(class, name))
                });
            let used = used.entry(archive).or_default();
            if cost > BYTES_PER_ARCHIVE - *used {
                refused.insert(class);
            } else {
                *used += cost;
            }
        }
        refused
    }

    /// A search by file name compares all the files that have it.
    fn search_cost(&self, class: ClassId, name: &str) -> u64 {
        let paths = self.program.resources_named(class, name);
        let costs = paths.iter().filter_map(|path| self.file_cost(class, path));
        costs.fold(0, u64::saturating_add)
    }

    fn file_cost(&self, class: ClassId, path: &str) -> Option<u64> {
        let size = self.program.resource_size(class, path)?;
        Some(size.saturating_add(FILE_OVERHEAD))
    }
}
