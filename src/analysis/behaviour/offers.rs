//! The calls that a client can make.

use super::Observer;
use crate::classfile::descriptor;
use crate::ir::Type;
use crate::program::{ClassId, MethodId};
use crate::protocol::Label;

/// A method's boolean and enum arguments are tried value by value, up to this many combinations.
const MAX_CASES: usize = 6;

/// A method as clients name it, and the code that stands for it.
#[derive(Clone, Copy)]
pub(super) struct Callable {
    pub named: MethodId,
    pub runs: MethodId,
}

impl Observer<'_> {
    /// Whether the class is meant to be used through its public methods alone.
    pub(super) fn has_public_face(&self, class: ClassId) -> bool {
        let (program, object) = (self.engine.program, self.engine.bodies.well_known().object);
        let is_objects = |method| {
            let above = program.overridden(method);
            above.iter().any(|above| Some(above.class) == object)
        };
        program.class(class).access().is_public()
            && (self.engine.instance_methods(class))
                .any(|method| program.method(method).access().is_public() && !is_objects(method))
    }

    /// In the order of the source, a class's own methods first.
    pub(super) fn callables(&self, class: ClassId) -> Vec<Callable> {
        let (engine, has_public_face) = (&self.engine, self.has_public_face(class));
        let is_offered = |&method: &MethodId| {
            let access = engine.program.method(method).access();
            let is_for_package = || match has_public_face {
                true => false,
                false => self.called.contains(&method) || !engine.has_caller(method),
            };
            engine.is_readable(method)
                && (access.is_public() || (!access.is_private() && is_for_package()))
        };
        let own: Vec<MethodId> = engine.instance_methods(class).filter(is_offered).collect();
        let readable = own.iter().map(|&runs| Callable { named: runs, runs });
        readable.chain(self.shorthands(class, &own)).collect()
    }

    /// A library's `write(byte[])` cannot be read. It is taken to call the longest overload that can.
    fn shorthands(&self, class: ClassId, own: &[MethodId]) -> Vec<Callable> {
        let (engine, program) = (&self.engine, self.engine.program);
        let named: Vec<MethodId> = (engine.protocols_of(class).iter())
            .filter(|attached| attached.built_in)
            .flat_map(|attached| engine.spec.protocol_methods(class, attached.protocol))
            .map(|(_, method)| method)
            .collect();
        let arity = |method| descriptor::parameters(program.method(method).descriptor()).count();
        let shorthand = |&inherited: &MethodId| {
            let overloads = named.iter().copied().filter(|other| {
                program.method(*other).name() == program.method(inherited).name()
                    && own.contains(other)
            });
            Some(Callable {
                named: inherited,
                runs: overloads.max_by_key(|&other| arity(other))?,
            })
        };
        let unreadable = named.iter().filter(|&&it| !engine.is_readable(it));
        unreadable.filter_map(shorthand).collect()
    }

    /// The combinations of constant arguments to try.
    pub(super) fn cases(&self, callable: Callable) -> Vec<Vec<Option<Label>>> {
        let (engine, mut cases) = (&self.engine, vec![Vec::new()]);
        for text in descriptor::parameters(engine.program.method(callable.named).descriptor()) {
            let labels = engine.labels_of_type(Type::of_descriptor(engine.program, text));
            let values: Vec<Option<Label>> = match cases.len() * labels.len() {
                2..=MAX_CASES if callable.named == callable.runs => {
                    labels.into_iter().map(Some).collect()
                }
                _ => vec![None],
            };
            let extend = |case: Vec<_>| {
                (values.iter()).map(move |value| [&case[..], std::slice::from_ref(value)].concat())
            };
            cases = cases.into_iter().flat_map(extend).collect();
        }
        cases
    }
}
