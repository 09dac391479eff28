//! The constants of a pool as they are read, before any is checked.

use super::reader::Reader;
use super::{ClassError, Result, modified_utf8};
use crate::memory::{Recycle, Recycled, recycle};

#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// Index 0, the slot after a long or double, and the names that only a module descriptor uses.
    Unusable,
    Utf8 {
        ordinal: u16,
    },
    Integer([u8; 4]),
    Float,
    Long,
    Double,
    Class {
        name: u16,
    },
    String {
        text: u16,
    },
    Field {
        owner: u16,
        signature: u16,
    },
    Method {
        owner: u16,
        signature: u16,
    },
    NameAndType {
        name: u16,
        descriptor: u16,
    },
    MethodHandle {
        kind: u8,
        member: u16,
    },
    MethodType {
        descriptor: u16,
    },
    Dynamic {
        bootstrap: u16,
        signature: u16,
    },
    CallSite {
        bootstrap: u16,
        signature: u16,
    },
}

#[derive(Default)]
pub(super) struct RawPool {
    pub entries: Vec<Entry>,
    /// All Utf8 constants, decoded, one after the other.
    pub text: Vec<u8>,
    pub bounds: Vec<u32>,
}
recycle!(RawPool {
    entries,
    text,
    bounds
});

impl RawPool {
    pub fn read(reader: &mut Reader) -> Result<Recycled<Self>> {
        let mut raw = Recycled::<Self>::default();
        // Nearly all pools are ASCII, which is quickest to see in the whole text.
        let mut end = raw.fill(*reader, |bytes, text| {
            text.extend_from_slice(bytes);
            Ok(())
        })?;
        if !raw.text.is_ascii() {
            raw.clear();
            end = raw.fill(*reader, modified_utf8::decode)?;
        }
        *reader = end;
        Ok(raw)
    }

    /// Gives the reader back at the end of the pool.
    fn fill<'a>(
        &mut self,
        mut reader: Reader<'a>,
        append: impl Fn(&[u8], &mut Vec<u8>) -> Result<()>,
    ) -> Result<Reader<'a>> {
        let Self {
            entries,
            text,
            bounds,
        } = self;
        entries.resize(reader.u16()?.max(1).into(), Entry::Unusable);
        bounds.push(0);
        let mut slots = entries[1..].iter_mut();
        while let Some(slot) = slots.next() {
            *slot = match reader.u8()? {
                1 => {
                    let length = reader.u16()?;
                    append(reader.take(length.into())?, text)?;
                    bounds.push(u32::try_from(text.len()).map_err(|_| ClassError::Encoding)?);
                    Entry::Utf8 {
                        ordinal: (bounds.len() - 2) as u16,
                    }
                }
                tag => Entry::parse(tag, &mut reader)?,
            };
            if matches!(slot, Entry::Long | Entry::Double) {
                slots.next();
            }
        }
        Ok(reader)
    }
}

impl Entry {
    #[inline(always)]
    fn parse(tag: u8, reader: &mut Reader) -> Result<Self> {
        Ok(match tag {
            3 => Self::Integer(reader.array()?),
            4 => reader.take(4).map(|_| Self::Float)?,
            5 => reader.take(8).map(|_| Self::Long)?,
            6 => reader.take(8).map(|_| Self::Double)?,
            7 => Self::Class {
                name: reader.u16()?,
            },
            8 => Self::String {
                text: reader.u16()?,
            },
            9 => Self::Field {
                owner: reader.u16()?,
                signature: reader.u16()?,
            },
            10 | 11 => Self::Method {
                owner: reader.u16()?,
                signature: reader.u16()?,
            },
            12 => Self::NameAndType {
                name: reader.u16()?,
                descriptor: reader.u16()?,
            },
            15 => Self::MethodHandle {
                kind: reader.u8()?,
                member: reader.u16()?,
            },
            16 => Self::MethodType {
                descriptor: reader.u16()?,
            },
            17 => Self::Dynamic {
                bootstrap: reader.u16()?,
                signature: reader.u16()?,
            },
            18 => Self::CallSite {
                bootstrap: reader.u16()?,
                signature: reader.u16()?,
            },
            19 | 20 => reader.take(2).map(|_| Self::Unusable)?,
            _ => return Err(ClassError::PoolTag(tag)),
        })
    }
}
