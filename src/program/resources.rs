//! The files that an archive holds beside its classes.

use super::{ClassId, Program};
use crate::archive::{Archive, ArchiveError, Entry};

impl Program {
    /// Reads `path`, taken from the root of the packages, out of the archive that holds `beside`.
    ///
    /// `.` and `..` are understood. A path that leaves the archive finds nothing.
    pub fn resource(&self, beside: ClassId, path: &str) -> Result<Option<Vec<u8>>, ArchiveError> {
        let found = self.resource_entry(beside, path);
        found
            .map(|(archive, entry)| archive.read(entry))
            .transpose()
    }

    /// The size of what [`Self::resource`] would read.
    pub fn resource_size(&self, beside: ClassId, path: &str) -> Option<u64> {
        let (archive, entry) = self.resource_entry(beside, path)?;
        Some(archive.size(entry))
    }

    /// The sorted paths, as [`Self::resource`] takes them, of the files with this name in that archive.
    pub fn resources_named(&self, beside: ClassId, file_name: &str) -> Vec<String> {
        let Some((archive, class_file)) = self.source(beside) else {
            return Vec::new();
        };
        (archive.entries_named(file_name))
            .filter_map(|entry| {
                translate(entry.name(), class_file.name(), self.class(beside).name())
            })
            .collect()
    }

    fn resource_entry(&self, beside: ClassId, path: &str) -> Option<(&Archive, Entry<'_>)> {
        let (archive, class_file) = self.source(beside)?;
        let name = translate(path, self.class(beside).name(), class_file.name())?;
        Some((archive, archive.entry(&name)?))
    }
}

/// The path that lies to `to` as `path` lies to `from`.
///
/// An input folder may start above or below the root of the packages, so paths in the one are
/// turned into paths in the other by way of a class that is known in both.
fn translate(path: &str, from: &str, to: &str) -> Option<String> {
    let (path, from, to) = (normalise(path)?, folders_of(from), folders_of(to));
    let shared = from.iter().zip(&path).take_while(|(a, b)| a == b).count();
    let kept = to.len().checked_sub(from.len() - shared)?;
    Some([&to[..kept], &path[shared..]].concat().join("/"))
}

fn folders_of(path: &str) -> Vec<&str> {
    let mut parts: Vec<_> = path.split('/').collect();
    parts.pop();
    parts
}

/// `None` if the path climbs above its root.
fn normalise(path: &str) -> Option<Vec<&str>> {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts)
}
