//! Finds the file that a `@Typestate` value names.
//!
//! The value comes from a jar that nobody vouches for. It is only ever compared with the names of
//! listed files and archive entries, so it cannot lead outside them.

use super::Spec;
use super::text::TextFile;
use crate::program::ClassId;
use crate::protocol::closest;

const EXTENSION: &str = ".protocol";

/// A file that has the wanted name, and its path from the root of its archive or folder.
struct Candidate<'a> {
    relative: &'a str,
    /// `None` for an entry of the class's archive.
    on_disk: Option<&'a std::path::Path>,
}

impl Spec<'_> {
    /// An error is the message of an `invalid-protocol` finding.
    pub(super) fn find_protocol(&self, class: ClassId, value: &str) -> Result<TextFile, String> {
        self.check_allowance(class, value)?;
        let path = below(self.program.class(class).package(), value);
        if let Some(path) = &path
            && let Some(file) = self.read_entry(class, path)?
        {
            return Ok(file);
        }
        let written = with_extension(value);
        let name = file_name(&written);
        let entries = self.program.resources_named(class, name);
        let candidates = self.candidates(&entries, name);
        let wanted = path.as_deref().unwrap_or(&written);
        let best = candidates.iter().map(|c| fit(c.relative, wanted)).max();
        let mut found: Option<TextFile> = None;
        for candidate in candidates
            .iter()
            .filter(|c| Some(fit(c.relative, wanted)) == best)
        {
            let file = match candidate.on_disk {
                Some(path) => Some(TextFile::read(path)?),
                None => self.read_entry(class, candidate.relative)?,
            };
            if let (Some(first), Some(other)) = (&found, &file)
                && first.text != other.text
            {
                let (first, other) = (&first.name, &other.name);
                return Err(format!("{name} is ambiguous: {first} and {other} differ"));
            }
            found = found.or(file);
        }
        found.ok_or_else(|| self.not_found(wanted))
    }

    fn candidates<'a>(&'a self, entries: &'a [String], name: &str) -> Vec<Candidate<'a>> {
        let in_archive = entries.iter().map(|entry| Candidate {
            relative: entry,
            on_disk: None,
        });
        let in_folders = self.folders.protocols.iter().map(|listed| Candidate {
            relative: &listed.relative,
            on_disk: Some(&listed.path),
        });
        (in_archive.chain(in_folders))
            .filter(|candidate| file_name(candidate.relative) == name)
            .collect()
    }

    fn read_entry(&self, class: ClassId, path: &str) -> Result<Option<TextFile>, String> {
        let bytes = (self.program.resource(class, path))
            .map_err(|cause| format!("cannot read {path}: {cause}"))?;
        let archive = Some(self.program.archive_name(class));
        (bytes.map(|bytes| TextFile::decode(path.to_owned(), archive, &bytes))).transpose()
    }

    fn not_found(&self, wanted: &str) -> String {
        fn stem(path: &str) -> &str {
            file_name(path).trim_end_matches(EXTENSION)
        }
        let listed = self
            .folders
            .protocols
            .iter()
            .map(|listed| stem(&listed.relative));
        let suggestion = closest(stem(wanted), listed)
            .map(|meant| format!("; did you mean `{meant}`?"))
            .unwrap_or_default();
        format!(
            "{wanted} is neither in the class's archive nor below a --protocols folder{suggestion}"
        )
    }
}

/// Whether the path is the wanted one, and else how many of its last parts are.
fn fit(path: &str, wanted: &str) -> (bool, usize) {
    let parts = path.rsplit('/').zip(wanted.rsplit('/'));
    (path == wanted, parts.take_while(|(a, b)| a == b).count())
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub(super) fn with_extension(value: &str) -> String {
    let has_extension = value.to_ascii_lowercase().ends_with(EXTENSION);
    value.replace('\\', "/") + if has_extension { "" } else { EXTENSION }
}

/// The path of a protocol named from `folder`, or `None` if it leaves the root. A leading `/` stands
/// for that root, as in `Class.getResource`.
pub(super) fn below(folder: &str, value: &str) -> Option<String> {
    let value = with_extension(value);
    let start = if value.starts_with('/') { "" } else { folder };
    let mut parts = Vec::new();
    for part in start.split('/').chain(value.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}
