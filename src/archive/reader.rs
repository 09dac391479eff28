//! Reading entries, wherever the archive keeps them.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use super::zip::Unpacker;
use super::{Archive, ArchiveError, Entry, Result, Store, limits};

const BUFFER_BYTES: usize = 32 << 10;

trait Source: Read + Seek {}
impl<T: Read + Seek> Source for T {}

/// Reads entries of one archive, and holds its file open from the first read on.
pub(crate) struct Reader<'a> {
    store: &'a Store,
    unpacker: Option<Unpacker<Box<dyn Source + 'a>>>,
}

impl<'a> Reader<'a> {
    pub fn new(archive: &'a Archive) -> Self {
        Self {
            store: &archive.store,
            unpacker: None,
        }
    }

    pub fn read(&mut self, entry: Entry) -> Result<Vec<u8>> {
        self.read_at_most(entry, limits::ENTRY_BYTES)
    }

    pub(super) fn read_at_most(&mut self, entry: Entry, limit: u64) -> Result<Vec<u8>> {
        let unpacker = match (&mut self.unpacker, self.store) {
            (Some(unpacker), _) => unpacker,
            (None, Store::Folder(folder)) => return read_file(&folder.join(entry.path()), limit),
            (unopened, Store::Memory(bytes)) => {
                unopened.insert(Unpacker::new(Box::new(Cursor::new(bytes))))
            }
            (unopened, Store::File(path)) => {
                let file = BufReader::with_capacity(BUFFER_BYTES, File::open(path)?);
                unopened.insert(Unpacker::new(Box::new(file)))
            }
        };
        unpacker.unpack(entry.packed().ok_or(ArchiveError::DamagedEntry)?, limit)
    }
}

fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Err(ArchiveError::EntryTooLarge(limit));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}
