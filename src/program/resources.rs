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
        let name = translate(path, self.class(beside).name(), class_file.name());
        name.and_then(|name| archive.entry(&name))
            .map(|entry| archive.read(entry))
            .transpose()
    }

    /// The sorted paths, as [`Self::resource`] takes them, of the files with this name in that archive.
    pub fn resources_named(&self, beside: ClassId, file_name: &str) -> Vec<String> {
        let Some((archive, class_file)) = self.source(beside) else {
            return Vec::new();
        };
        let in_folder = format!("/{file_name}");
        (archive.entries().map(|entry| entry.name()))
            .filter(|&name| name == file_name || name.ends_with(&in_folder))
            .filter_map(|name| translate(name, class_file.name(), self.class(beside).name()))
            .collect()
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
