//! Splits a protocol into words, punctuation and comments.

use super::{Fault, Position};

const MAX_NAME_BYTES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Punctuation,
    Comment,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub at: Position,
}

pub(super) struct Lexer<'a> {
    rest: &'a str,
    at: Position,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            at: Position { line: 1, column: 1 },
        }
    }

    pub(super) fn next_token(&mut self) -> Result<Token<'a>, Fault> {
        self.take(self.length_of_run(is_blank));
        let at = self.at;
        let (kind, length) = self.classify()?;
        Ok(Token {
            kind,
            text: self.take(length),
            at,
        })
    }

    fn classify(&self) -> Result<(Kind, usize), Fault> {
        let fault = |message: String| Err(Fault::new(self.at, message));
        match self.rest.chars().next() {
            None => Ok((Kind::EndOfFile, 0)),
            Some('/') if self.rest.starts_with("//") => {
                Ok((Kind::Comment, self.length_of_run(|c| c != '\n')))
            }
            Some('/') if self.rest.starts_with("/*") => match self.rest[2..].find("*/") {
                Some(inside) => Ok((Kind::Comment, inside + 4)),
                None => fault("this comment is never closed".into()),
            },
            Some('.') if self.rest.starts_with("...") => Ok((Kind::Punctuation, 3)),
            Some(c) if "{}()<>[]=:,;.*?&".contains(c) => Ok((Kind::Punctuation, 1)),
            Some(c) if starts_name(c) => match self.length_of_run(continues_name) {
                length @ ..=MAX_NAME_BYTES => Ok((Kind::Word, length)),
                _ => fault(format!(
                    "this name is longer than the limit of {MAX_NAME_BYTES} bytes"
                )),
            },
            Some(c) => fault(format!("unexpected character `{}`", c.escape_debug())),
        }
    }

    fn length_of_run(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        for c in taken.chars() {
            self.at = match c {
                '\n' => Position {
                    line: self.at.line + 1,
                    column: 1,
                },
                _ => Position {
                    column: self.at.column + 1,
                    ..self.at
                },
            };
        }
        taken
    }
}

/// Includes what pasting leaves behind unseen, and the end-of-file mark that Java ignores.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c) || matches!(c, '_' | '$' | '¢'..='¥' | '€')
}

pub(super) fn continues_name(c: char) -> bool {
    starts_name(c) || unicode_ident::is_xid_continue(c)
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}
