//! The files that an archive holds beside its classes.

use super::{ClassId, Program};
use crate::archive::ArchiveError;

impl Program {
    /// Reads `path`, taken from the root of the packages, out of the archive that holds `beside`.
    ///
    /// `.` and `..` are understood. A path that leaves the archive finds nothing.
    pub fn resource(&self, beside: ClassId, path: &str) -> Result<Option<Vec<u8>>, ArchiveError> {
        let Some((archive, class_file)) = self.source(beside) else {
            return Ok(None);
        };
        let name = entry_name(self.class(beside).name(), class_file.name(), path);
        name.and_then(|name| archive.entry(&name))
            .map(|entry| archive.read(entry))
            .transpose()
    }

    /// Each file with this name anywhere in the archive that holds `beside`: its path and its bytes.
    pub fn resources_named<'a>(
        &'a self,
        beside: ClassId,
        file_name: &'a str,
    ) -> impl Iterator<Item = (&'a str, Result<Vec<u8>, ArchiveError>)> {
        self.source(beside)
            .into_iter()
            .flat_map(move |(archive, _)| {
                let named = archive
                    .entries()
                    .filter(move |entry| entry.name().rsplit('/').next() == Some(file_name));
                named.map(|entry| (entry.name(), archive.read(entry)))
            })
    }
}

/// Finds `path` by the way to it from the class, since an input folder may start above or below the
/// root of the packages.
fn entry_name(class: &str, class_file: &str, path: &str) -> Option<String> {
    let (package, folder, target) = (folders_of(class), folders_of(class_file), normalise(path)?);
    let shared = package
        .iter()
        .zip(&target)
        .take_while(|(a, b)| a == b)
        .count();
    let kept = folder.len().checked_sub(package.len() - shared)?;
    Some([&folder[..kept], &target[shared..]].concat().join("/"))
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
