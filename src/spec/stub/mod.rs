//! `.astub` files: Java declarations without bodies, reduced to their erased types and marks.

mod annotations;
mod cursor;
mod parser;
#[cfg(test)]
mod tests;
mod types;

use std::fmt;

pub(super) use parser::parse;

use super::mark::Mark;
use crate::protocol::Position;

pub(super) const CONSTRUCTOR: &str = "<init>";

#[derive(Debug)]
pub(super) struct Class {
    /// An internal name: `java/util/Map$Entry`.
    pub name: String,
    pub at: Position,
    pub marks: Vec<Mark>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub(super) struct Member {
    pub name: String,
    pub at: Position,
    pub marks: Vec<Mark>,
    /// `None` for a field.
    pub parameters: Option<Vec<Parameter>>,
}

#[derive(Debug)]
pub(super) struct Parameter {
    pub ty: Erased,
    pub marks: Vec<Mark>,
}

/// A type with its imports expanded and its variables replaced by their bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Erased {
    /// With dots only. Lacks the package if no import names the type.
    pub name: String,
    pub dimensions: usize,
}

impl Erased {
    /// `java_name` is a full name as Java writes it: `java.util.Map$Entry[]`.
    pub(super) fn denotes(&self, java_name: &str) -> bool {
        let element = java_name.trim_end_matches("[]");
        java_name.len() - element.len() == 2 * self.dimensions
            && (element.replace('$', ".").strip_suffix(&self.name))
                .is_some_and(|qualifier| qualifier.is_empty() || qualifier.ends_with('.'))
    }
}

impl Member {
    pub(super) fn is_marked(&self) -> bool {
        let mut parameters = self.parameters.iter().flatten();
        !self.marks.is_empty() || parameters.any(|parameter| !parameter.marks.is_empty())
    }
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(parameters) = &self.parameters else {
            return write!(f, "field `{}`", self.name);
        };
        let types: Vec<_> = (parameters.iter())
            .map(|p| format!("{}{}", p.ty.name, "[]".repeat(p.ty.dimensions)))
            .collect();
        match self.name.as_str() {
            CONSTRUCTOR => write!(f, "constructor ({})", types.join(", ")),
            name => write!(f, "method {name}({})", types.join(", ")),
        }
    }
}
