//! Text files as editors and shells save them.

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("the file is in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("the file looks like UTF-16 but ends in half a character")]
    TruncatedUtf16,
    #[error("the file looks like UTF-16 but holds an unpaired surrogate")]
    UnpairedSurrogate,
    #[error("the file holds a NUL character, so it is not text")]
    Binary,
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. Every line of the
/// result ends in a bare `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ if high_bytes_are_at(1, bytes) => utf16(bytes, u16::from_le_bytes)?,
        _ if high_bytes_are_at(0, bytes) => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8_or_windows_1252(bytes),
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(text
        .trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Keywords and punctuation are ASCII, so in UTF-16 many bytes are zero, nearly all on one side.
fn high_bytes_are_at(parity: usize, bytes: &[u8]) -> bool {
    let zeros = |start| {
        bytes
            .iter()
            .skip(start)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let high = zeros(parity);
    high * 16 > bytes.len() && high > 4 * zeros(1 - parity)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err(DecodeError::TruncatedUtf16);
    };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| DecodeError::UnpairedSurrogate)
}

/// Decides byte by byte, because a UTF-8 file edited as Windows-1252 holds both.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(windows_1252));
    }
    text
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    byte.checked_sub(0x80)
        .and_then(|index| FROM_0X80.chars().nth(index.into()))
        .unwrap_or(char::from(byte))
}
