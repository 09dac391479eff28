//! Text files as editors and shells save them.

use rustc_hash::FxHashMap;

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
    let text = decode_verbatim(bytes)?;
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok(text
        .trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Encodes `text` with the encoding, byte-order mark and line ends of the file `original`.
pub(crate) fn encode_like(text: &str, original: &[u8]) -> Result<Vec<u8>, DecodeError> {
    let model = decode_verbatim(original)?;
    let mark = if model.starts_with('\u{FEFF}') {
        "\u{FEFF}"
    } else {
        ""
    };
    let line_end = if model.contains("\r\n") { "\r\n" } else { "\n" };
    let text = format!("{mark}{}", text.replace('\n', line_end));
    Ok(match encoding(original)? {
        Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Bytes if model.as_bytes() == original => text.into_bytes(),
        Encoding::Bytes => {
            let code_page: FxHashMap<_, _> = (0..=u8::MAX)
                .map(|byte| (windows_1252(byte), byte))
                .collect();
            let bytes: Option<Vec<u8>> = text.chars().map(|c| code_page.get(&c).copied()).collect();
            bytes.unwrap_or_else(|| text.into_bytes())
        }
    })
}

enum Encoding {
    Utf16Le,
    Utf16Be,
    /// UTF-8 or Windows-1252.
    Bytes,
}

fn encoding(bytes: &[u8]) -> Result<Encoding, DecodeError> {
    Ok(match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xFF, 0xFE, ..] => Encoding::Utf16Le,
        [0xFE, 0xFF, ..] => Encoding::Utf16Be,
        _ if high_bytes_are_at(1, bytes) => Encoding::Utf16Le,
        _ if high_bytes_are_at(0, bytes) => Encoding::Utf16Be,
        _ => Encoding::Bytes,
    })
}

fn decode_verbatim(bytes: &[u8]) -> Result<String, DecodeError> {
    match encoding(bytes)? {
        Encoding::Utf16Le => utf16(bytes, u16::from_le_bytes),
        Encoding::Utf16Be => utf16(bytes, u16::from_be_bytes),
        Encoding::Bytes => Ok(utf8_or_windows_1252(bytes)),
    }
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
