//! The zip format: the central directory, and one entry's data.

use std::fs::File;
use std::io::{self, Read, Seek};

use libdeflater::Decompressor;
use rawzip::{ReaderAt, ZipArchive, ZipFileHeaderRecord, ZipLocator};

use super::{ArchiveError, Entries, Result};

const STORED: u16 = 0;
const DEFLATED: u16 = 8;
const LOCAL_HEADER_SIGNATURE: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_BYTES: usize = 30;
/// Holds the largest record: a fixed part, then a name, extra fields and a comment of 64 KiB each.
const DIRECTORY_BUFFER_BYTES: usize = 4 << 16;

/// What the central directory says about an entry's data.
pub(super) struct Packed {
    pub offset: u64,
    pub size: u64,
    compressed_size: u64,
    crc: u32,
    method: u16,
    is_encrypted: bool,
}

pub(super) fn list_file(file: File) -> Result<Entries> {
    let length = file.metadata()?.len();
    list(rawzip::FileReader::from(file), length)
}

pub(super) fn list(source: impl ReaderAt, length: u64) -> Result<Entries> {
    let list_from = |start| {
        list_directory(
            Tail {
                source: &source,
                start,
            },
            length - start,
        )
    };
    list_from(0).or_else(|error| zip64_start(&source, length).map_or(Err(error), list_from))
}

/// A file from some position on.
struct Tail<R> {
    source: R,
    start: u64,
}

impl<R: ReaderAt> ReaderAt for Tail<R> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.source
            .read_at(buffer, offset.saturating_add(self.start))
    }
}

/// Where the zip64 data starts behind a launcher script, which `rawzip` finds only for plain zip.
/// The end record lies that much further into the file than its locator says.
fn zip64_start(source: &impl ReaderAt, length: u64) -> Option<u64> {
    const RECORD_BYTES: usize = 56;
    const LOCATOR_BYTES: usize = 20;
    let window = length.saturating_sub(DIRECTORY_BUFFER_BYTES as u64);
    let mut end = vec![0; (length - window) as usize];
    source.read_exact_at(&mut end, window).ok()?;
    let is_record = |bytes: &[u8]| {
        bytes.starts_with(b"PK\x06\x06") && bytes[RECORD_BYTES..].starts_with(b"PK\x06\x07")
    };
    let record = end
        .windows(RECORD_BYTES + LOCATOR_BYTES)
        .rposition(is_record)?;
    let stated = u64::from_le_bytes(*end[record + RECORD_BYTES + 8..].first_chunk()?);
    (window + record as u64).checked_sub(stated)
}

fn list_directory(source: Tail<impl ReaderAt>, length: u64) -> Result<Entries> {
    let start = source.start;
    let mut buffer = vec![0; DIRECTORY_BUFFER_BYTES];
    // The end record is nearly always the last thing in the file, so look through a small window.
    let archive: ZipArchive<_> = ZipLocator::new()
        .locate_in_reader(source, &mut buffer[..4096], length)
        .map_err(|_| ArchiveError::NotAnArchive)?;
    let mut entries = Entries::default();
    let mut records = archive.entries(&mut buffer);
    while let Some(record) = records
        .next_entry()
        .map_err(|_| ArchiveError::DamagedDirectory)?
    {
        if let Some(path) = file_path(&record) {
            // The lossy conversion is several times slower, even on valid text.
            let text =
                str::from_utf8(path).map_or_else(|_| String::from_utf8_lossy(path), Into::into);
            entries.push(&text, Some(Packed::of(&record, start)));
        }
    }
    Ok(entries)
}

/// `None` for a folder. The JVM also loads a class from `A.class/`, which obfuscators rely on.
fn file_path<'a>(record: &ZipFileHeaderRecord<'a>) -> Option<&'a [u8]> {
    let path = record.file_path().as_bytes();
    match path.strip_suffix(b"/") {
        Some(file) => (record.uncompressed_size_hint() > 0).then_some(file),
        None => Some(path),
    }
}

impl Packed {
    fn of(record: &ZipFileHeaderRecord, start: u64) -> Self {
        Self {
            offset: record.local_header_offset().saturating_add(start),
            size: record.uncompressed_size_hint(),
            compressed_size: record.compressed_size_hint(),
            crc: record.crc32(),
            method: record.compression_method().as_u16(),
            is_encrypted: record.flags().is_encrypted(),
        }
    }
}

/// Reads entries from one zip file, without losing its buffer when they lie close together.
pub(super) struct Unpacker<R> {
    source: R,
    /// `None` when an error has left it unknown.
    position: Option<u64>,
    decompressor: Decompressor,
    compressed: Vec<u8>,
}

impl<R: Read + Seek> Unpacker<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            position: None,
            decompressor: Decompressor::new(),
            compressed: Vec::new(),
        }
    }

    /// Never inflates more than the declared size, which must be within `limit`.
    pub fn unpack(&mut self, packed: &Packed, limit: u64) -> Result<Vec<u8>> {
        if packed.size > limit {
            return Err(ArchiveError::EntryTooLarge(limit));
        }
        if packed.is_encrypted {
            return Err(ArchiveError::Encrypted);
        }
        // No compressor grows its input this much. Entries that all claim the whole file would be slow to read.
        if packed.compressed_size > packed.size * 2 + 1024 {
            return Err(ArchiveError::DamagedEntry);
        }
        self.fetch(packed).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof
            | io::ErrorKind::InvalidData
            | io::ErrorKind::InvalidInput => ArchiveError::DamagedEntry,
            _ => error.into(),
        })?;
        let bytes = match packed.method {
            STORED => std::mem::take(&mut self.compressed),
            DEFLATED => self.inflate(packed.size as usize)?,
            method => return Err(ArchiveError::Compression(method)),
        };
        let is_intact =
            bytes.len() as u64 == packed.size && libdeflater::crc32(&bytes) == packed.crc;
        is_intact.then_some(bytes).ok_or(ArchiveError::DamagedEntry)
    }

    fn inflate(&mut self, size: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; size];
        let inflated = self
            .decompressor
            .deflate_decompress(&self.compressed, &mut bytes);
        bytes.truncate(inflated.map_err(|_| ArchiveError::DamagedEntry)?);
        Ok(bytes)
    }

    /// Fills `compressed` with the data behind the entry's local header.
    fn fetch(&mut self, packed: &Packed) -> io::Result<()> {
        let ahead = self
            .position
            .take()
            .and_then(|position| packed.offset.checked_sub(position));
        match ahead.and_then(|ahead| i64::try_from(ahead).ok()) {
            Some(ahead) => self.source.seek_relative(ahead)?,
            None => drop(self.source.seek(io::SeekFrom::Start(packed.offset))?),
        }
        let mut header = [0; LOCAL_HEADER_BYTES];
        self.source.read_exact(&mut header)?;
        if !header.starts_with(LOCAL_HEADER_SIGNATURE) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let [.., name_low, name_high, extra_low, extra_high] = header;
        let skipped = u32::from(u16::from_le_bytes([name_low, name_high]))
            + u32::from(u16::from_le_bytes([extra_low, extra_high]));
        self.source.seek_relative(skipped.into())?;
        self.compressed.resize(packed.compressed_size as usize, 0);
        self.source.read_exact(&mut self.compressed)?;
        self.position = Some(
            packed.offset + LOCAL_HEADER_BYTES as u64 + u64::from(skipped) + packed.compressed_size,
        );
        Ok(())
    }
}
