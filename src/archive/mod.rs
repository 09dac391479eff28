//! Bytes of classes and resources from jars and folders. Never knows the class-file format.
//!
//! Opening an archive lists it, and only what is listed can be read. A name from a jar is never
//! handed to the file system, so none can lead outside the input.

mod entries;
mod folder;
mod layout;
mod limits;
mod open;
mod reader;
mod zip;

use std::io;
use std::path::{Path, PathBuf};

use entries::Entries;
pub(crate) use entries::Entry;
pub(crate) use folder::archives_in;
pub(crate) use open::{Opened, Unreadable, open_all};
pub(crate) use reader::Reader;

/// A jar, war, jmod or folder, with its entries named as a class loader sees them.
pub(crate) struct Archive {
    name: String,
    store: Store,
    entries: Entries,
}

/// No file is kept open, since a class path may be longer than the limit on open files.
enum Store {
    Folder(PathBuf),
    File(PathBuf),
    /// A jar inside another.
    Memory(Box<[u8]>),
}

/// Why an archive or one of its entries cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ArchiveError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("not a jar, or cut short: it has no zip directory")]
    NotAnArchive,
    #[error("the zip directory is damaged")]
    DamagedDirectory,
    #[error("the entry's data is damaged")]
    DamagedEntry,
    #[error("the entry is encrypted")]
    Encrypted,
    #[error("the entry uses compression method {0}; a jar may only be stored or deflated")]
    Compression(u16),
    #[error("it is larger than the limit of {} MiB for one entry", .0 >> 20)]
    EntryTooLarge(u64),
    #[error("it inflates to more than the limit of {} MiB for one archive", .0 >> 20)]
    ArchiveTooLarge(u64),
    #[error("archives are nested deeper than the limit of {}", limits::NESTING)]
    TooDeep,
}

type Result<T> = std::result::Result<T, ArchiveError>;

impl Archive {
    /// Opens one zip file, and none of the archives inside it.
    pub fn open(path: &Path) -> Result<Self> {
        Self::list_zip(path.display().to_string(), Store::File(path.to_owned()))?.arranged(None)
    }

    /// The name to show: `app.jar`, `target/classes` or `app.war!WEB-INF/lib/x.jar`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All entries, sorted by name.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.entries.iter()
    }

    /// The entry at a position of [`Self::entries`].
    pub fn entry_at(&self, index: u32) -> Entry<'_> {
        self.entries.at(index)
    }

    pub fn entry(&self, name: &str) -> Option<Entry<'_>> {
        self.entries.find(name)
    }

    /// The entries with this file name, in any folder, sorted by name.
    pub fn entries_named(&self, file_name: &str) -> impl Iterator<Item = Entry<'_>> {
        self.entries.with_file_name(file_name)
    }

    /// The most bytes that reading the entry can give.
    pub fn size(&self, entry: Entry) -> u64 {
        match &self.store {
            Store::Folder(folder) => folder
                .join(entry.path())
                .metadata()
                .map_or(0, |file| file.len()),
            Store::File(_) | Store::Memory(_) => entry.packed().map_or(0, |packed| packed.size),
        }
    }

    /// Reads one entry. For many, a [`Reader`] is faster.
    pub fn read(&self, entry: Entry) -> Result<Vec<u8>> {
        Reader::new(self).read(entry)
    }

    /// An entry's name in a message.
    pub fn describe(&self, entry: Entry) -> String {
        match &self.store {
            Store::Folder(folder) => folder.join(entry.path()).display().to_string(),
            Store::File(_) | Store::Memory(_) => format!("{}!{}", self.name, entry.path()),
        }
    }
}

fn has_extension(name: impl AsRef<Path>, extensions: &[&str]) -> bool {
    let found = name.as_ref().extension();
    found.is_some_and(|found| {
        extensions
            .iter()
            .any(|wanted| found.eq_ignore_ascii_case(wanted))
    })
}

/// Whether a file's extension is that of an archive of classes.
pub(crate) fn is_archive_name(name: impl AsRef<Path>) -> bool {
    has_extension(name, &["jar", "war", "ear", "aar", "jmod"])
}
