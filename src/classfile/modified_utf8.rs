//! The JVM's string encoding (JVMS 4.4.7), turned into UTF-8 so that distinct names stay distinct.

use super::reader::Reader;
use super::{ClassError, Result};

/// UTF-8 cannot hold a lone surrogate, so the last 2,048 private-use characters stand in for them.
const FIRST_STAND_IN: u32 = 0x10_F800;

/// Appends `encoded` to `text` as UTF-8.
pub(super) fn decode(encoded: &[u8], text: &mut Vec<u8>) -> Result<()> {
    if encoded.is_ascii() {
        text.extend_from_slice(encoded);
        return Ok(());
    }
    let mut push = |c: char| text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    for decoded in char::decode_utf16(code_units(encoded)?) {
        match decoded {
            Ok(c) if u32::from(c) < FIRST_STAND_IN => push(c),
            // A real stand-in is spelt as its two halves, which never occur alone in that order.
            Ok(c) => c
                .encode_utf16(&mut [0; 2])
                .iter()
                .for_each(|&half| push(stand_in(half))),
            Err(lone) => push(stand_in(lone.unpaired_surrogate())),
        }
    }
    Ok(())
}

fn stand_in(surrogate: u16) -> char {
    char::from_u32(FIRST_STAND_IN + u32::from(surrogate & 0x7FF)).expect("at most U+10FFFF")
}

fn code_units(encoded: &[u8]) -> Result<Vec<u16>> {
    let mut reader = Reader::new(encoded);
    let mut units = Vec::with_capacity(encoded.len());
    while let Ok(first) = reader.u8() {
        let (bits, following) = match first {
            0x00..=0x7F => (first, 0),
            0xC0..=0xDF => (first & 0x1F, 1),
            0xE0..=0xEF => (first & 0x0F, 2),
            _ => return Err(ClassError::Encoding),
        };
        let mut unit = u16::from(bits);
        for _ in 0..following {
            match reader.u8() {
                Ok(byte @ 0x80..=0xBF) => unit = unit << 6 | u16::from(byte & 0x3F),
                _ => return Err(ClassError::Encoding),
            }
        }
        units.push(unit);
    }
    Ok(units)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(encoded: &[u8]) -> Result<String> {
        let mut text = Vec::new();
        decode(encoded, &mut text).map(|()| String::from_utf8(text).unwrap())
    }

    fn encoded(surrogates: &[u16]) -> Vec<u8> {
        let tail = |bits: u16| 0x80 | (bits & 0x3F) as u8;
        surrogates
            .iter()
            .flat_map(|&unit| [0xED, tail(unit >> 6), tail(unit)])
            .collect()
    }

    #[test]
    fn decodes_nul_accents_and_surrogate_pairs() {
        assert_eq!(decoded(b"a\xC0\x80\xC3\xA9").unwrap(), "a\0é");
        assert_eq!(decoded(&encoded(&[0xD83D, 0xDE00])).unwrap(), "😀");
    }

    #[test]
    fn lone_surrogates_collide_with_nothing() {
        // The last name is U+10F800, the stand-in for the first.
        let names: [&[u16]; 4] = [&[0xD800], &[0xD801], &[0xDC00, 0xD800], &[0xDBFE, 0xDC00]];
        let distinct: std::collections::HashSet<_> = names
            .iter()
            .map(|name| decoded(&encoded(name)).unwrap())
            .collect();
        assert_eq!(distinct.len(), names.len());
    }

    #[test]
    fn refuses_what_the_jvm_refuses() {
        for bad in [&b"\x80"[..], b"\xC3", b"\xE2\x28\xA1", "😀".as_bytes()] {
            assert_eq!(decoded(bad), Err(ClassError::Encoding));
        }
    }
}
