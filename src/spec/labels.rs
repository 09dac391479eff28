//! Whether the labels and constant arguments of a transition are values of their types.

use super::scope::{class_of, is_reference};
use crate::classfile::descriptor::{self, java_name};
use crate::program::Program;
use crate::protocol::syntax::Name;
use crate::protocol::{Fault, Label, Position};

const NULLNESS: [&str; 2] = ["null", "nonnull"];

/// The values of one type that a protocol can tell apart.
pub(super) struct Values<'p> {
    type_name: String,
    /// `true` and `false`, or an enum's constants. `None` if the type's class is missing.
    constants: Option<Vec<&'p str>>,
    is_reference: bool,
}

impl<'p> Values<'p> {
    pub(super) fn of(program: &'p Program, ty: &str) -> Self {
        let constants = match (ty, class_of(program, ty)) {
            ("Z" | "Ljava/lang/Boolean;", _) => Some(vec!["true", "false"]),
            (_, Some(class)) => {
                let constants = program.enum_constants(class).into_iter();
                Some(constants.map(|id| program.field(id).name()).collect())
            }
            (_, None) => descriptor::class_name(ty).is_none().then(Vec::new),
        };
        Self {
            type_name: java_name(ty),
            constants,
            is_reference: is_reference(ty),
        }
    }

    pub(super) fn check_constant(&self, name: &str, at: Position) -> Result<(), Fault> {
        match &self.constants {
            Some(constants) if !constants.contains(&name) => {
                let fault =
                    Fault::new(at, format!("`{name}` is no constant of {}", self.type_name));
                Err(match constants[..] {
                    [] => fault.with_help("only booleans and enums have constants"),
                    _ => fault.suggesting(name, constants.iter().copied()),
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_labels(&self, labels: &[&Name]) -> Result<(), Fault> {
        let has_nonnull = lists(labels, "nonnull");
        for label in labels {
            if self.is_reference && NULLNESS.contains(&label.text.as_str()) {
                continue;
            }
            self.check_constant(&label.text, label.at)?;
            if has_nonnull {
                let message = format!("the labels `{}` and `nonnull` overlap", label.text);
                return Err(Fault::new(label.at, message));
            }
        }
        Ok(())
    }

    /// For a method without a body. One with a body may never return some value, which the class
    /// walk judges.
    pub(super) fn check_complete(&self, method: &Name, labels: &[&Name]) -> Result<(), Fault> {
        let needed = match &self.constants {
            Some(constants) if !constants.is_empty() && !lists(labels, "nonnull") => &constants[..],
            Some(_) => &NULLNESS[..],
            None => &[],
        };
        let missing = Vec::from_iter(needed.iter().copied().filter(|name| !lists(labels, name)));
        if missing.is_empty() {
            return Ok(());
        }
        let message = format!(
            "the decision of {}() lacks `{}`",
            method.text,
            missing.join("`, `")
        );
        Err(Fault::new(method.at, message)
            .with_help("a method without a body may return any value"))
    }

    /// The labels that together cover every value that is not null.
    pub(super) fn labels(&self) -> Option<Vec<Label>> {
        let constants = self
            .constants
            .as_ref()
            .filter(|constants| !constants.is_empty())?;
        Some(constants.iter().copied().map(Label::named).collect())
    }
}

fn lists(labels: &[&Name], wanted: &str) -> bool {
    labels.iter().any(|label| label.text == wanted)
}
