//! From the paths that the user gave to archives, nested ones included.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::limits::{self, Allowance};
use super::{Archive, ArchiveError, Entry, Reader, Result, Store, has_extension, layout, zip};

/// The name of a file, entry or class that had to be skipped, and the cause.
pub(crate) type Unreadable = (String, String);

#[derive(Default)]
pub(crate) struct Opened {
    /// In class-path order: each archive is followed by those inside it.
    pub archives: Vec<Archive>,
    pub unreadable: Vec<Unreadable>,
    pub warnings: Vec<String>,
}

/// Lists each path, in parallel. `release` selects among the versions of a multi-release jar.
pub(crate) fn open_all(paths: &[PathBuf], release: Option<u32>) -> Opened {
    let opened = paths
        .par_iter()
        .zip(short_names(paths))
        .map(|(path, name)| {
            open(path, name, release)
                .unwrap_or_else(|cause| Opened::refusal(path.display().to_string(), &cause))
        });
    opened.reduce(Opened::default, |mut all, more| {
        all.append(more);
        all
    })
}

/// File names, or whole paths where two file names are equal.
fn short_names(paths: &[PathBuf]) -> Vec<String> {
    let mut uses = FxHashMap::<_, usize>::default();
    for path in paths {
        *uses.entry(path.file_name()).or_default() += 1;
    }
    let shorten = |path: &PathBuf| {
        let unique = path.file_name().filter(|&name| uses[&Some(name)] == 1);
        unique.unwrap_or(path.as_os_str()).display().to_string()
    };
    paths.iter().map(shorten).collect()
}

fn open(path: &Path, name: String, release: Option<u32>) -> Result<Opened> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        open_folder(path, release)
    } else if !metadata.is_file() {
        Err(ArchiveError::NotAnArchive)
    } else if has_extension(path, &["class"]) {
        Ok(Opened::of(
            Archive::list_class_file(path).arranged(release)?,
        ))
    } else {
        let archive = Archive::list_zip(name, Store::File(path.to_owned()))?.arranged(release)?;
        Unnester {
            release,
            allowance: Allowance::for_file_of(metadata.len()),
        }
        .unnest(archive, 0)
    }
}

/// A folder without classes stands for the archives below it. One with classes is read like a jar.
fn open_folder(folder: &Path, release: Option<u32>) -> Result<Opened> {
    let mut opened = Opened::default();
    let archive = Archive::list_folder(folder, &mut opened.unreadable).arranged(release)?;
    let mut jars = archive.archive_files(folder);
    if archive.has_classes() {
        let present = jars.len();
        jars = archive
            .libraries()
            .map(|entry| folder.join(entry.path()))
            .collect();
        if present > jars.len() {
            opened.warnings.push(format!(
                "{} is read as a class folder; name the jars in it to have them read too",
                archive.name
            ));
        }
    }
    opened.archives.push(archive);
    opened.append(open_all(&jars, release));
    Ok(opened)
}

/// Opens the archives inside one file.
struct Unnester {
    release: Option<u32>,
    allowance: Allowance,
}

impl Unnester {
    /// Fails only when the allowance runs out; a library that cannot be read is skipped by name.
    fn unnest(&mut self, archive: Archive, depth: u32) -> Result<Opened> {
        self.allowance.charge(archive.entries().map(cost).sum())?;
        let mut libraries = Opened::default();
        for entry in archive.libraries() {
            self.allowance.charge(
                limits::ARCHIVE_OVERHEAD + size_within(entry, limits::NESTED_ARCHIVE_BYTES),
            )?;
            libraries.append(match self.open_library(&archive, entry, depth + 1) {
                Ok(library) => self.unnest(library, depth + 1)?,
                Err(cause) => Opened::refusal(archive.describe(entry), &cause),
            });
        }
        let mut opened = Opened::of(archive);
        opened.append(libraries);
        Ok(opened)
    }

    fn open_library(&self, outer: &Archive, entry: Entry, depth: u32) -> Result<Archive> {
        if depth > limits::NESTING {
            return Err(ArchiveError::TooDeep);
        }
        let bytes = Reader::new(outer).read_at_most(entry, limits::NESTED_ARCHIVE_BYTES)?;
        Archive::list_zip(outer.describe(entry), Store::Memory(bytes.into()))?
            .arranged(self.release)
    }
}

/// Other resources are free here: they are read only on request.
fn cost(entry: Entry) -> u64 {
    let is_read = entry.class_name().is_some() || layout::is_manifest(entry.path());
    limits::ENTRY_OVERHEAD + u64::from(is_read) * size_within(entry, limits::ENTRY_BYTES)
}

/// An entry past its own limit is never inflated, so it counts for nothing.
fn size_within(entry: Entry, limit: u64) -> u64 {
    entry
        .packed()
        .map(|packed| packed.size)
        .filter(|&size| size <= limit)
        .unwrap_or(0)
}

impl Archive {
    pub(super) fn list_zip(name: String, store: Store) -> Result<Self> {
        let entries = match &store {
            Store::File(path) => zip::list_file(File::open(path)?)?,
            Store::Memory(bytes) => zip::list(&bytes[..], bytes.len() as u64)?,
            Store::Folder(_) => return Err(ArchiveError::NotAnArchive),
        };
        Ok(Self {
            name,
            store,
            entries,
        })
    }
}

impl Opened {
    fn of(archive: Archive) -> Self {
        Self {
            archives: vec![archive],
            ..Self::default()
        }
    }

    fn refusal(name: String, cause: &ArchiveError) -> Self {
        Self {
            unreadable: vec![(name, cause.to_string())],
            ..Self::default()
        }
    }

    fn append(&mut self, more: Self) {
        self.archives.extend(more.archives);
        self.unreadable.extend(more.unreadable);
        self.warnings.extend(more.warnings);
    }
}
