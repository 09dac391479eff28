//! Attribute tables (JVMS 4.7).

use super::reader::Reader;
use super::{Pool, Result};

pub(super) const COUNT_BYTES: usize = 2;
/// An attribute's name and length.
pub(super) const HEADER_BYTES: usize = 6;

/// A table whose framing has been checked: a count, then named byte strings.
#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub pool: &'a Pool,
    /// Starts at the count, and may run on past the table's end.
    pub bytes: &'a [u8],
}

impl<'a> Attributes<'a> {
    /// Steps over a table, showing each attribute's name and content to `check`.
    pub fn check(
        pool: &'a Pool,
        reader: &mut Reader<'a>,
        mut check: impl FnMut(&str, &'a [u8]) -> Result<()>,
    ) -> Result<()> {
        for _ in 0..reader.u16()? {
            let (name, content) = next(pool, reader)?;
            check(name, content)?;
        }
        Ok(())
    }

    pub fn iter(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let mut reader = Reader::new(self.bytes);
        (0..reader.u16().unwrap_or(0)).map_while(move |_| next(self.pool, &mut reader).ok())
    }

    pub fn named(self, wanted: &'static str) -> impl Iterator<Item = &'a [u8]> {
        self.iter()
            .filter_map(move |(name, content)| (name == wanted).then_some(content))
    }

    pub fn get(self, name: &'static str) -> Option<&'a [u8]> {
        self.named(name).next()
    }

    /// The pool index with which an attribute starts.
    pub fn index(self, name: &'static str) -> Option<u16> {
        Reader::new(self.get(name)?).u16().ok()
    }
}

#[inline(always)]
fn next<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<(&'a str, &'a [u8])> {
    let name = pool.utf8(reader.u16()?)?;
    let length = reader.u32()?;
    Ok((name, reader.take(length as usize)?))
}
