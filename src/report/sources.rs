//! The source files that findings point into.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::archive::{Archive, ArchiveError};
use crate::finding::{Finding, Location};
use crate::protocol::decode;

/// Longer lines are generated or minified; showing them whole helps nobody.
const LONGEST_LINE: usize = 240;

/// What holds the sources' package folders.
pub(crate) enum SourceRoot {
    Folder(PathBuf),
    Jar(Archive),
}

pub(crate) struct Sources {
    /// By [`Location::file`].
    files: BTreeMap<String, SourceFile>,
    repository: PathBuf,
}

struct SourceFile {
    /// `None` for a file in a sources jar.
    path: Option<PathBuf>,
    lines: Vec<String>,
}

impl Sources {
    /// Reads the files that these findings name. The first root that has one wins.
    pub fn load<'a>(roots: &[SourceRoot], findings: impl Iterator<Item = &'a Finding>) -> Self {
        let names: BTreeSet<&str> = findings
            .flat_map(|found| {
                found
                    .trace
                    .iter()
                    .map(|step| &step.location)
                    .chain([&found.location])
            })
            .filter_map(|location| location.file.as_deref())
            .filter(|name| stays_below_root(name))
            .collect();
        let found = names.into_iter().filter_map(|name| {
            let file = roots.iter().find_map(|root| root.read(name))?;
            Some((name.to_owned(), file))
        });
        Self {
            files: found.collect(),
            repository: repository(roots),
        }
    }

    /// Where the location's file is on this machine, if it is.
    pub(super) fn path<'a>(&'a self, location: &'a Location) -> Option<&'a Path> {
        let name = location.file.as_ref()?;
        if location.archive.is_none() && Path::new(name).is_file() {
            return Some(Path::new(name));
        }
        self.files.get(name)?.path.as_deref()
    }

    /// The same, relative to the repository if it is inside.
    pub(super) fn repository_path(&self, location: &Location) -> Option<PathBuf> {
        let path = fs::canonicalize(self.path(location)?).ok()?;
        Some(
            path.strip_prefix(&self.repository)
                .unwrap_or(&path)
                .to_owned(),
        )
    }

    /// A line of the location's file, counted from 1.
    pub(super) fn line(&self, location: &Location, number: u32) -> Option<&str> {
        let file = self.files.get(location.file.as_ref()?)?;
        file.lines
            .get(number.checked_sub(1)? as usize)
            .map(String::as_str)
    }

    /// The line that a finding is reported at.
    pub(super) fn faulty_line<'a>(&'a self, finding: &'a Finding) -> Option<&'a str> {
        let at = &finding.location;
        finding
            .snippet
            .as_deref()
            .or_else(|| self.line(at, at.line?))
    }
}

impl SourceRoot {
    pub fn open(path: &Path) -> Result<Self, ArchiveError> {
        if path.is_dir() {
            Ok(Self::Folder(path.to_owned()))
        } else {
            Archive::open(path).map(Self::Jar)
        }
    }

    fn folder(&self) -> Option<&Path> {
        match self {
            Self::Folder(folder) => Some(folder),
            Self::Jar(_) => None,
        }
    }

    fn read(&self, name: &str) -> Option<SourceFile> {
        let bytes = match self {
            Self::Folder(folder) => fs::read(folder.join(name)).ok()?,
            Self::Jar(jar) => jar.read(jar.entry(name)?).ok()?,
        };
        Some(SourceFile {
            path: self.folder().map(|folder| {
                let folder = folder.strip_prefix(".").unwrap_or(folder);
                folder.join(name)
            }),
            lines: decode(&bytes).ok()?.lines().map(shortened).collect(),
        })
    }
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line.to_owned(),
    }
}

/// A class file chooses its source file's name, so that name must not lead out of the root.
fn stays_below_root(name: &str) -> bool {
    let mut parts = Path::new(name).components();
    parts.all(|part| matches!(part, Component::Normal(_)))
}

/// The first Git work tree around a source root or the current folder, or else that folder.
fn repository(roots: &[SourceRoot]) -> PathBuf {
    let current = Path::new(".");
    let starts = roots.iter().filter_map(SourceRoot::folder).chain([current]);
    let mut work_trees = starts.filter_map(|start| {
        let start = fs::canonicalize(start).ok()?;
        let mut folders = start.ancestors();
        Some(folders.find(|it| it.join(".git").exists())?.to_owned())
    });
    (work_trees.next()).unwrap_or_else(|| fs::canonicalize(current).unwrap_or_default())
}
