//! What the user's `--protocols` folders hold.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::TextFile;
use super::{config, lookup, mark, stub};
use crate::finding::{Finding, Location, Rule};
use crate::protocol::{Fault, Position};

/// Each finding searches its file for the line, and nobody reads more than these.
pub(super) const MAX_FAULTS_PER_FILE: usize = 20;

/// Folders and files that merely look like ours.
const FOREIGN: &[&str] = &["__MACOSX", "node_modules", "lombok.config"];

#[derive(Debug, thiserror::Error)]
#[error("cannot read the protocol folder {}: {cause}", folder.display())]
pub(crate) struct SpecError {
    folder: PathBuf,
    cause: io::Error,
}

/// A protocol file below a folder.
pub(super) struct Listed {
    /// From the folder, with `/`.
    pub relative: String,
    pub path: PathBuf,
}

/// A line that attaches a protocol to a class.
pub(super) struct Configured {
    pub protocol: PathBuf,
    pub file: Arc<TextFile>,
    pub at: Position,
}

pub(super) struct Stub {
    pub class: stub::Class,
    pub file: Arc<TextFile>,
}

#[derive(Default)]
pub(super) struct Folders {
    pub protocols: Vec<Listed>,
    /// By class name, with dots only.
    pub configured: FxHashMap<String, Vec<Configured>>,
    /// By internal name.
    pub stubs: FxHashMap<String, Vec<Stub>>,
    pub findings: Vec<Finding>,
    /// Real paths, since folders may overlap.
    read: FxHashSet<PathBuf>,
}

impl Folders {
    pub(super) fn load(folders: &[PathBuf]) -> Result<Self, SpecError> {
        let mut loaded = Self::default();
        for folder in folders {
            loaded.walk(folder, "")?;
        }
        Ok(loaded)
    }

    /// Does not follow links to folders, so it ends.
    fn walk(&mut self, folder: &Path, prefix: &str) -> Result<(), SpecError> {
        let listing = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let mut entries = listing.map_err(|cause| SpecError {
            folder: folder.to_owned(),
            cause,
        })?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with('.') || FOREIGN.contains(&name.as_str()) {
                continue;
            }
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.walk(&entry.path(), &format!("{prefix}{name}/"))?;
            } else {
                self.add(entry.path(), format!("{prefix}{name}"));
            }
        }
        Ok(())
    }

    fn add(&mut self, path: PathBuf, relative: String) {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let add = match extension.to_str() {
            Some("protocol") => return self.protocols.push(Listed { relative, path }),
            Some("config") => Self::add_config,
            Some("astub") => Self::add_stub,
            _ => return,
        };
        if !self
            .read
            .insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
        {
            return;
        }
        match TextFile::read(&path).map(Arc::new) {
            Ok(file) => {
                let faults = add(self, &path, &file)
                    .into_iter()
                    .take(MAX_FAULTS_PER_FILE);
                self.findings
                    .extend(faults.map(|fault| file.finding(fault)));
            }
            Err(message) => {
                let location = Location {
                    file: Some(path.display().to_string()),
                    ..Location::default()
                };
                self.findings
                    .push(Finding::new(Rule::InvalidProtocol, location, message));
            }
        }
    }

    fn add_config(&mut self, path: &Path, file: &Arc<TextFile>) -> Vec<Fault> {
        let mut faults = Vec::new();
        for entry in config::parse(&file.text) {
            match entry {
                Ok(entry) => entry.protocols.iter().for_each(|protocol| {
                    self.configure(&entry.class, beside(path, protocol), file, entry.at);
                }),
                Err(fault) => faults.push(fault),
            }
        }
        faults
    }

    fn add_stub(&mut self, path: &Path, file: &Arc<TextFile>) -> Vec<Fault> {
        let classes = match stub::parse(&file.text) {
            Ok(classes) => classes,
            Err(fault) => return vec![fault],
        };
        for class in classes {
            if let Some(protocol) = mark::typestate_in(&class.marks) {
                self.configure(&dotted(&class.name), beside(path, protocol), file, class.at);
            }
            let file = Arc::clone(file);
            self.stubs
                .entry(class.name.clone())
                .or_default()
                .push(Stub { class, file });
        }
        Vec::new()
    }

    fn configure(&mut self, class: &str, protocol: PathBuf, file: &Arc<TextFile>, at: Position) {
        let file = Arc::clone(file);
        let lines = self.configured.entry(class.to_owned()).or_default();
        lines.push(Configured { protocol, file, at });
    }
}

fn beside(file: &Path, protocol: &str) -> PathBuf {
    file.parent()
        .unwrap_or(file)
        .join(lookup::with_extension(protocol))
}

/// An internal name as a `.config` file is searched for it.
pub(super) fn dotted(internal_name: &str) -> String {
    // One character at a time takes a much faster way through the standard library.
    crate::classfile::descriptor::dotted(internal_name).replace('$', ".")
}
