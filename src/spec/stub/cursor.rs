//! Java's tokens, one at a time.

use crate::protocol::{Fault, Position};

const MAX_NAME_BYTES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// A string, a text block or a character, with its quotes.
    Quoted,
    Punctuation,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub at: Position,
}

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub current: Token<'a>,
    /// The text after the current token, and where it starts.
    rest: &'a str,
    at: Position,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let at = Position { line: 1, column: 1 };
        let current = Token {
            kind: Kind::EndOfFile,
            text: "",
            at,
        };
        let mut cursor = Self {
            current,
            rest: text,
            at,
        };
        cursor.advance()?;
        Ok(cursor)
    }

    /// Moves on, and returns the token that was current.
    pub(super) fn advance(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_blanks()?;
        let at = self.at;
        let (kind, length) = self.classify()?;
        let text = self.take(length);
        Ok(std::mem::replace(
            &mut self.current,
            Token { kind, text, at },
        ))
    }

    pub(super) fn is(&self, text: &str) -> bool {
        self.current.text == text
    }

    pub(super) fn is_followed_by(&self, text: &str) -> bool {
        let mut ahead = self.clone();
        ahead.advance().is_ok() && ahead.is(text)
    }

    pub(super) fn accept(&mut self, text: &str) -> Result<bool, Fault> {
        let found = self.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Fault> {
        match self.accept(text)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{text}`"))),
        }
    }

    pub(super) fn word(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        match self.current.kind {
            Kind::Word => self.advance(),
            _ => Err(self.expected(what)),
        }
    }

    /// Words joined by dots. The last may be `*`.
    pub(super) fn dotted_name(&mut self, what: &str) -> Result<String, Fault> {
        let mut name = self.word(what)?.text.to_owned();
        while self.accept(".")? {
            let part = if self.is("*") {
                self.advance()
            } else {
                self.word(what)
            }?;
            name.extend([".", part.text]);
            within_limit(&name, part.at)?;
        }
        Ok(name)
    }

    /// Skips from the current `open` to past the `close` that matches it.
    pub(super) fn skip_brackets(&mut self, open: &str, close: &str) -> Result<(), Fault> {
        let start = self.current.at;
        let mut depth = 0;
        loop {
            let token = self.advance()?;
            if token.kind == Kind::EndOfFile {
                return Err(Fault::new(start, format!("this `{open}` is never closed")));
            }
            depth += i32::from(token.text == open) - i32::from(token.text == close);
            if depth <= 0 {
                return Ok(());
            }
        }
    }

    /// Skips tokens, and whole `(...)` and `{...}`, up to one of `stops`.
    pub(super) fn skip_until(&mut self, stops: &[&str]) -> Result<(), Fault> {
        while !stops.contains(&self.current.text) {
            match self.current.text {
                "(" => self.skip_brackets("(", ")")?,
                "{" => self.skip_brackets("{", "}")?,
                "" | ";" | "}" => return Err(self.expected(&format!("`{}`", stops[0]))),
                _ => drop(self.advance()?),
            }
        }
        Ok(())
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match self.current.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            Kind::Quoted => "a string".to_owned(),
            _ => format!("`{}`", self.current.text.escape_debug()),
        };
        Fault::new(self.current.at, format!("expected {what}, found {found}"))
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.take(self.run(|c| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}')));
            if self.rest.starts_with("//") {
                self.take(self.run(|c| c != '\n'));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || Fault::new(self.at, "this comment is never closed");
                self.take(comment.find("*/").ok_or_else(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn classify(&self) -> Result<(Kind, usize), Fault> {
        let is_word = |c: char| c == '$' || unicode_ident::is_xid_continue(c);
        Ok(match self.rest.chars().next() {
            None => (Kind::EndOfFile, 0),
            Some('"' | '\'') => (Kind::Quoted, self.quoted_length()?),
            Some('.') if self.rest.starts_with("...") => (Kind::Punctuation, 3),
            Some(c) if is_word(c) => {
                let length = self.run(is_word);
                within_limit(&self.rest[..length], self.at)?;
                (Kind::Word, length)
            }
            Some(c) => (Kind::Punctuation, c.len_utf8()),
        })
    }

    fn quoted_length(&self) -> Result<usize, Fault> {
        let bytes = self.rest.as_bytes();
        let quote = &bytes[..if self.rest.starts_with(r#"""""#) {
            3
        } else {
            1
        }];
        let mut end = quote.len();
        while end < bytes.len() && (quote.len() == 3 || bytes[end] != b'\n') {
            if bytes[end..].starts_with(quote) {
                return Ok(end + quote.len());
            }
            end += if bytes[end] == b'\\' { 2 } else { 1 };
        }
        Err(Fault::new(self.at, "this string is never closed"))
    }

    fn run(&self, belongs: impl Fn(char) -> bool) -> usize {
        self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        if let Some((before, last_line)) = taken.rsplit_once('\n') {
            self.at.line += 1 + before.matches('\n').count() as u32;
            self.at.column = 1 + last_line.chars().count() as u32;
        } else {
            self.at.column += taken.chars().count() as u32;
        }
        taken
    }
}

pub(super) fn within_limit(name: &str, at: Position) -> Result<(), Fault> {
    if name.len() <= MAX_NAME_BYTES {
        return Ok(());
    }
    let message = format!("this name is over the limit of {MAX_NAME_BYTES} bytes");
    Err(Fault::new(at, message))
}
