//! A protocol file as it is written, before names are resolved.

use std::fmt;

use super::{Label, Position};

#[derive(Debug)]
pub(crate) struct File {
    pub package: Option<String>,
    pub imports: Vec<Import>,
    pub name: Name,
    pub states: Vec<State>,
}

#[derive(Debug)]
pub(crate) struct Import {
    /// With dots, and without the `.*` of a wildcard.
    pub name: String,
    pub wildcard: bool,
}

#[derive(Debug)]
pub(crate) struct Name {
    pub text: String,
    pub at: Position,
}

#[derive(Debug)]
pub(crate) struct State {
    pub name: Name,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) struct Body {
    pub at: Position,
    pub transitions: Vec<Transition>,
    pub droppable: bool,
}

#[derive(Debug)]
pub(crate) struct Transition {
    pub result: TypeName,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub target: Target,
    pub throws: Option<Destination>,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub type_name: TypeName,
    pub constant: Option<Label>,
}

/// An erased type: `void`, a primitive, or a simple or dotted class name, and array dimensions.
#[derive(Debug)]
pub(crate) struct TypeName {
    pub name: String,
    pub dimensions: usize,
    pub at: Position,
}

#[derive(Debug)]
pub(crate) enum Target {
    State(Destination),
    Decision(Vec<(Name, Destination)>),
}

#[derive(Debug)]
pub(crate) enum Destination {
    Named(Name),
    Anonymous(Body),
}

impl Transition {
    /// The constant argument of each parameter.
    pub(crate) fn constants(&self) -> Vec<Option<Label>> {
        self.parameters
            .iter()
            .map(|parameter| parameter.constant.clone())
            .collect()
    }
}

impl fmt::Display for TypeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, "[]".repeat(self.dimensions))
    }
}
