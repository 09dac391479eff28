//! Scribble's tokens. Keywords are ordinary words here, so that any of them can be a label.

use crate::protocol::{Fault, Position};

pub(crate) const MAX_BYTES: usize = 1 << 20;
/// Words become parts of file names, which most systems limit to 255 bytes.
const MAX_WORD: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    Quoted,
    Symbol,
    EndOfFile,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub class: Class,
    /// As written, with the quotes of a string.
    pub text: &'t str,
    pub at: Position,
}

/// The last token is always the end of the file.
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, Fault> {
    let mut at = Position { line: 1, column: 1 };
    if text.len() > MAX_BYTES {
        let message = format!("the file is larger than {MAX_BYTES} bytes");
        return Err(Fault::new(at, message));
    }
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (class, length) = scan(first, rest).map_err(|message| Fault::new(at, message))?;
        let (text, after) = rest.split_at(length);
        tokens.extend(class.map(|class| Token { class, text, at }));
        at = text.chars().fold(at, advance);
        rest = after;
    }
    tokens.push(Token {
        class: Class::EndOfFile,
        text: "",
        at,
    });
    Ok(tokens)
}

/// The class and length of what `rest` starts with. Blanks and comments have no class.
fn scan(first: char, rest: &str) -> Result<(Option<Class>, usize), String> {
    if rest.starts_with("//") {
        return Ok((None, rest.find('\n').unwrap_or(rest.len())));
    }
    if let Some(comment) = rest.strip_prefix("/*") {
        let length = comment.find("*/").ok_or("this comment is never closed")?;
        return Ok((None, length + "/**/".len()));
    }
    match first {
        _ if first.is_whitespace() => Ok((None, first.len_utf8())),
        _ if is_word_character(first) => {
            let length = rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
            if length > MAX_WORD {
                return Err(format!("this name is longer than {MAX_WORD} characters"));
            }
            Ok((Some(Class::Word), length))
        }
        '"' => match rest[1..].find(['"', '\n']) {
            Some(length) if rest[1 + length..].starts_with('"') => {
                Ok((Some(Class::Quoted), length + 2))
            }
            _ => Err("this string is never closed".into()),
        },
        '(' | ')' | '{' | '}' | '<' | '>' | ',' | ';' | '.' | ':' | '@' => {
            Ok((Some(Class::Symbol), 1))
        }
        _ => Err(format!("unexpected character `{}`", first.escape_debug())),
    }
}

fn is_word_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn advance(Position { line, column }: Position, character: char) -> Position {
    match character {
        '\n' => Position {
            line: line + 1,
            column: 1,
        },
        _ => Position {
            line,
            column: column + 1,
        },
    }
}
