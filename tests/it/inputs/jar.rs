//! Zip files, also those that a zip library refuses to write.

use std::fs::File;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub(super) type Entry = (String, Vec<u8>);

/// Offsets of fields in a record of the central directory.
pub(super) const FLAGS: usize = 8;
pub(super) const METHOD: usize = 10;
pub(super) const CRC: usize = 16;
pub(super) const SIZE: usize = 24;
pub(super) const OFFSET: usize = 42;
const NAME: usize = 46;

pub(super) fn pack(entries: &[Entry]) -> Vec<u8> {
    pack_with(entries, SimpleFileOptions::default())
}

pub(super) fn pack_with(entries: &[Entry], options: SimpleFileOptions) -> Vec<u8> {
    finish(start(entries, options))
}

/// A writer that has written these entries.
pub(super) fn start(entries: &[Entry], options: SimpleFileOptions) -> ZipWriter<Cursor<Vec<u8>>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer
}

pub(super) fn finish(writer: ZipWriter<Cursor<Vec<u8>>>) -> Vec<u8> {
    writer.finish().unwrap().into_inner()
}

/// Overwrites a field of an entry's record in the central directory.
pub(super) fn patch(jar: &mut [u8], name: &str, field: usize, value: &[u8]) {
    let is_record = |&start: &usize| {
        jar[start..].starts_with(b"PK\x01\x02") && jar[start + NAME..].starts_with(name.as_bytes())
    };
    let record = (0..jar.len()).rfind(is_record).unwrap();
    jar[record + field..][..value.len()].copy_from_slice(value);
}

/// Replaces each occurrence of some bytes by as many others.
pub(super) fn replace(bytes: &mut [u8], old: &[u8], new: &[u8]) {
    let starts = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at..].starts_with(old)));
    assert!(!starts.is_empty());
    for start in starts {
        bytes[start..][..old.len()].copy_from_slice(new);
    }
}

/// The files in a jar.
pub(super) fn unpack(jar: &Path) -> Vec<Entry> {
    let mut archive = ZipArchive::new(File::open(jar).unwrap()).unwrap();
    let count = archive.len();
    let read = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        file.is_file()
            .then(|| (file.name().unwrap().to_string(), bytes))
    };
    (0..count).filter_map(read).collect()
}
