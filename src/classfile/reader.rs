//! A cursor over big-endian bytes.

use super::{ClassError, Result};

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    pub fn rest(self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or(ClassError::Truncated)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk().ok_or(ClassError::Truncated)?;
        self.rest = rest;
        Ok(*taken)
    }

    pub fn u8(&mut self) -> Result<u8> {
        self.array().map(u8::from_be_bytes)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_be_bytes)
    }

    /// A count, then that many rows of `N` two-byte columns.
    pub fn table<const N: usize>(&mut self) -> Result<Table<'a, N>> {
        let rows = usize::from(self.u16()?);
        self.take(rows * N * 2).map(Table)
    }

    /// A count, then that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = usize::from(self.u16()?);
        let mut items = Vec::with_capacity(count.min(self.rest.len()));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

/// Rows of `N` two-byte columns.
#[derive(Clone, Copy, Default)]
pub(super) struct Table<'a, const N: usize>(&'a [u8]);

impl<'a, const N: usize> Table<'a, N> {
    /// The table at the start of `bytes`; empty if it is cut short.
    pub fn at(bytes: &'a [u8]) -> Self {
        Reader::new(bytes).table().unwrap_or_default()
    }

    pub fn rows(self) -> impl ExactSizeIterator<Item = [u16; N]> + Clone + use<'a, N> {
        self.0.chunks_exact(N * 2).map(|row| {
            std::array::from_fn(|column| u16::from_be_bytes([row[column * 2], row[column * 2 + 1]]))
        })
    }
}
