//! The Java types of payloads.

use std::fmt;
use std::path::PathBuf;

use super::names::{Package, is_identifier};

const MAX_NAME: usize = 255;

/// Each primitive type, its box, and a value of it.
const PRIMITIVES: [(&str, &str, &str); 8] = [
    ("boolean", "Boolean", "false"),
    ("byte", "Byte", "(byte) 0"),
    ("char", "Character", "'a'"),
    ("double", "Double", "0.0"),
    ("float", "Float", "0.0f"),
    ("int", "Integer", "0"),
    ("long", "Long", "0L"),
    ("short", "Short", "(short) 0"),
];

/// A type as source code names it: in full, unless it is in `java.lang`.
#[derive(Clone, Debug)]
pub(in crate::scribble) struct JavaType(String);

impl JavaType {
    pub fn new(written: &str) -> Self {
        let simple = written.strip_prefix("java.lang.");
        let simple = simple.filter(|name| !name.contains('.'));
        Self(simple.unwrap_or(written).replace('$', "."))
    }

    pub fn is_valid(written: &str) -> bool {
        let element = written.trim_end_matches("[]");
        let is_primitive = PRIMITIVES.iter().any(|&(name, ..)| name == element);
        written.len() <= MAX_NAME && (is_primitive || element.split(['.', '$']).all(is_identifier))
    }

    /// The aliases that need no declaration.
    pub fn primitives<'t>() -> impl Iterator<Item = (&'t str, Self)> {
        PRIMITIVES.iter().map(|&(name, ..)| (name, Self::new(name)))
    }

    pub(super) fn is_array(&self) -> bool {
        self.0.ends_with("[]")
    }

    pub(super) fn boxed(&self) -> &str {
        let primitive = PRIMITIVES.iter().find(|&&(name, ..)| name == self.0);
        primitive.map_or(&self.0, |&(_, boxed, _)| boxed)
    }

    /// A value of the type, where Java has a literal for one.
    pub(super) fn literal(&self) -> Option<String> {
        if let Some((element, dimensions)) = self.0.split_once("[]") {
            return Some(format!("new {element}[0]{dimensions}"));
        }
        let primitive = PRIMITIVES.iter().find(|&&(_, it, _)| it == self.boxed());
        let literal = primitive.map(|&(.., literal)| literal);
        let literal = literal.or((self.0 == "String").then_some("\"text\""));
        literal.map(str::to_owned)
    }

    /// Whether it could be a generic class, of which a Scribble module names only the raw type.
    pub(super) fn may_be_raw(&self) -> bool {
        Self::new(self.element()).literal().is_none()
    }

    /// Where the type's source would lie, seen from code in `package`.
    pub(super) fn source_file(&self, package: &Package) -> PathBuf {
        let file = format!("{}.java", self.element().replace('.', "/"));
        if self.element().contains('.') {
            file.into()
        } else {
            package.path_of(&file)
        }
    }

    fn element(&self) -> &str {
        self.0.trim_end_matches("[]")
    }
}

impl fmt::Display for JavaType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
