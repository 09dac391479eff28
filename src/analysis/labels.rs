//! The labels of protocols, as values of the interpreter.

use crate::analysis::Engine;
use crate::analysis::state::{Constant, Id, Known, State, Value};
use crate::ir::Type;
use crate::program::MethodId;
use crate::protocol::Label;
use crate::typestate::TreeId;

impl Engine<'_> {
    /// Whether a transition for the method names a constant at that position.
    pub(super) fn singles_out(&self, tree: TreeId, method: MethodId, position: usize) -> bool {
        let (automaton, name) = (
            self.universe.automaton(self.universe.root(tree)),
            self.program.method(method).name(),
        );
        let transitions = self
            .universe
            .states(tree)
            .into_iter()
            .flat_map(|state| automaton.transitions(state));
        transitions
            .map(|transition| &transition.signature)
            .any(|signature| {
                signature
                    .constants
                    .get(position)
                    .is_some_and(Option::is_some)
                    && signature.name == name
            })
    }

    pub(super) fn label_of(&self, value: &Value) -> Option<Label> {
        match value.as_constant()? {
            Constant::Int(0) => Some(Label::False),
            Constant::Int(1) => Some(Label::True),
            Constant::Int(_) => None,
            Constant::Enum(field) => {
                Some(Label::Constant(self.program.field(field).name().to_owned()))
            }
        }
    }

    /// Takes a value of that type to be what the label says. Returns false if it cannot be.
    pub(super) fn assume_label(&self, state: &mut State, id: Id, label: &Label, ty: Type) -> bool {
        let constant = match label {
            Label::Null => return state.assume_null(id),
            Label::NonNull => return state[id].assume_non_null(),
            Label::True => Some(Constant::Int(1)),
            Label::False => Some(Constant::Int(0)),
            Label::Constant(name) => {
                let constants = ty
                    .class()
                    .into_iter()
                    .flat_map(|class| self.program.enum_constants(class));
                constants
                    .into_iter()
                    .find(|&field| self.program.field(field).name() == name)
                    .map(Constant::Enum)
            }
        };
        state[id].assume_non_null() && state[id].assume(constant.map_or(Known::Nothing, Known::Is))
    }

    /// Empty for a type that is neither boolean nor an enum.
    pub(super) fn labels_of_type(&self, ty: Type) -> Vec<Label> {
        match ty {
            _ if ty == Type::Boolean
                || (ty.class().is_some()
                    && ty.class() == self.bodies.well_known().boxed_boolean) =>
            {
                vec![Label::True, Label::False]
            }
            Type::Class(class) => self
                .program
                .enum_constants(class)
                .into_iter()
                .map(|field| Label::Constant(self.program.field(field).name().to_owned()))
                .collect(),
            _ => Vec::new(),
        }
    }
}
