//! Annotations and modifiers in a stub.

use super::cursor::Kind;
use super::parser::Parser;
use crate::protocol::Fault;
use crate::spec::mark::{Mark, VOCABULARY};

const MODIFIERS: &[&str] = &[
    "public",
    "protected",
    "private",
    "static",
    "final",
    "abstract",
    "default",
    "native",
    "synchronized",
    "transient",
    "volatile",
    "strictfp",
    "sealed",
];

/// Packages whose nullness annotations speak of the elements when they stand before an array type.
const TYPE_USE_PACKAGES: &[&str] = &["jatyc.lib", "org.checkerframework.", "org.jspecify."];

/// The marks written before a declaration.
#[derive(Default)]
pub(super) struct Prefix {
    on_declaration: Vec<Mark>,
    on_type: Vec<Mark>,
}

impl Prefix {
    /// The marks on a declared value that is an array, or is not.
    pub(super) fn into_marks(mut self, is_array: bool) -> Vec<Mark> {
        if !is_array {
            self.on_declaration.append(&mut self.on_type);
        }
        self.on_declaration
    }
}

impl<'a> Parser<'a> {
    /// Adds the annotations here to `prefix`, and skips the modifiers among them.
    pub(super) fn modifiers(&mut self, prefix: &mut Prefix) -> Result<(), Fault> {
        loop {
            if self.cursor.is("@") && !self.cursor.is_followed_by("interface") {
                self.annotation(prefix)?;
            } else if self.cursor.is("non") && self.cursor.is_followed_by("-") {
                self.cursor.advance()?;
                self.cursor.advance()?;
            } else if MODIFIERS.contains(&self.cursor.current.text) {
                self.cursor.advance()?;
            } else {
                return Ok(());
            }
        }
    }

    pub(super) fn marks(&mut self) -> Result<Vec<Mark>, Fault> {
        let mut prefix = Prefix::default();
        self.modifiers(&mut prefix)?;
        Ok(prefix.into_marks(false))
    }

    fn annotation(&mut self, prefix: &mut Prefix) -> Result<(), Fault> {
        let at = self.cursor.advance()?.at;
        let written = self.cursor.dotted_name("an annotation's name")?;
        let elements = self.elements()?;
        let element = |wanted: &str| {
            let values = elements.iter().filter(|(name, _)| *name == wanted);
            values.map(|&(_, value)| value.to_owned()).collect()
        };
        let qualified = self.imported(&written);
        let (package, name) = qualified.rsplit_once('.').unwrap_or((VOCABULARY, &written));
        let is_type_use = TYPE_USE_PACKAGES.iter().any(|p| package.starts_with(p));
        match Mark::of(package, name, &element) {
            Some(mark @ Mark::Nullness(_)) if is_type_use => prefix.on_type.push(mark),
            Some(mark) => prefix.on_declaration.push(mark),
            None if package == VOCABULARY && matches!(name, "Guard" | "Calls") => {
                let help = "write `@Calls(\"close\")`, or `@Guard` with NON_NULL, TRUE, FALSE, \
                            RESULT_IS_NULL or RESULT_IS_NON_NULL";
                return Err(
                    Fault::new(at, format!("`@{name}` lacks a valid value")).with_help(help)
                );
            }
            None => {}
        }
        Ok(())
    }

    /// Each string and constant between the parentheses, with the name of its element.
    fn elements(&mut self) -> Result<Vec<(&'a str, &'a str)>, Fault> {
        let mut elements = Vec::new();
        if !self.cursor.is("(") {
            return Ok(elements);
        }
        let mut inside = self.cursor.clone();
        self.cursor.skip_brackets("(", ")")?;
        let mut name = "value";
        while inside.current.at < self.cursor.current.at {
            let token = inside.advance()?;
            let value = match token.kind {
                Kind::Word if inside.is("=") => {
                    name = token.text;
                    continue;
                }
                Kind::Word if !inside.is(".") => token.text,
                Kind::Quoted => token.text.trim_matches('"'),
                _ => continue,
            };
            elements.push((name, value));
        }
        Ok(elements)
    }
}
