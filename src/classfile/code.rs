//! The `Code` attribute and its debug tables.

use super::attribute::Attributes;
use super::reader::{Reader, Table};
use super::{ClassError, Pool, Result};

#[derive(Clone, Copy)]
pub(crate) struct Code<'a> {
    max_locals: u16,
    bytes: &'a [u8],
    exception_table: Table<'a, 4>,
    attributes: Attributes<'a>,
}

/// A row of the exception table. Its offsets are not checked against the instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExceptionEntry<'a> {
    pub start: u16,
    /// The first offset that is not covered.
    pub end: u16,
    pub handler: u16,
    /// `None` catches everything.
    pub catch_type: Option<&'a str>,
}

impl<'a> Code<'a> {
    pub(super) fn parse(pool: &'a Pool, content: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::new(content);
        let (_max_stack, max_locals, length) = (reader.u16()?, reader.u16()?, reader.u32()?);
        if !(1..=u32::from(u16::MAX)).contains(&length) {
            return Err(ClassError::CodeLength(length));
        }
        let bytes = reader.take(length as usize)?;
        let exception_table = reader.table()?;
        let attributes = Attributes {
            pool,
            bytes: reader.rest(),
        };
        Ok(Self {
            max_locals,
            bytes,
            exception_table,
            attributes,
        })
    }

    /// The debug tables are left unchecked: a damaged one costs only lines and names.
    pub(super) fn check(self) -> Result<()> {
        let Attributes { pool, bytes } = self.attributes;
        for [.., catch_type] in self.exception_table.rows().filter(|row| row[3] != 0) {
            pool.class_name(catch_type)?;
        }
        Attributes::check(pool, &mut Reader::new(bytes), |_, _| Ok(()))
    }

    /// Between 1 and 65,535 bytes of instructions.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    pub fn max_locals(self) -> u16 {
        self.max_locals
    }

    pub fn exception_table(self) -> impl ExactSizeIterator<Item = ExceptionEntry<'a>> + Clone {
        let pool = self.attributes.pool;
        self.exception_table
            .rows()
            .map(|[start, end, handler, catch_type]| ExceptionEntry {
                start,
                end,
                handler,
                catch_type: pool.class_name(catch_type).ok(),
            })
    }

    pub fn has_lines(self) -> bool {
        self.lines().next().is_some()
    }

    pub fn line_at(self, offset: u16) -> Option<u32> {
        let before = self.lines().filter(|&[start, _]| start <= offset);
        before
            .min_by_key(|&[start, _]| offset - start)
            .map(|[_, line]| line.into())
    }

    /// The line of the first instruction that has one.
    pub(super) fn first_line(self) -> Option<u32> {
        self.lines()
            .min_by_key(|&[start, _]| start)
            .map(|[_, line]| line.into())
    }

    /// The name of the variable in `slot` at `offset`. Its scope starts after its first store.
    pub fn local_name(self, slot: u16, offset: u16) -> Option<&'a str> {
        let [_, _, name, _, _] =
            self.rows("LocalVariableTable")
                .find(|&[start, length, _, _, index]| {
                    index == slot && offset.checked_sub(start).is_some_and(|into| into < length)
                })?;
        self.attributes.pool.utf8(name).ok()
    }

    fn lines(self) -> impl Iterator<Item = [u16; 2]> {
        self.rows("LineNumberTable").filter(|&[_, line]| line != 0)
    }

    fn rows<const N: usize>(self, attribute: &'static str) -> impl Iterator<Item = [u16; N]> {
        self.attributes
            .named(attribute)
            .flat_map(|content| Table::at(content).rows())
    }
}
