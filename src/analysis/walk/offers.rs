//! The calls that a client may make on an object in a given place.

use super::{Place, Walk};
use crate::analysis::Engine;
use crate::classfile::descriptor;
use crate::ir::Type;
use crate::program::{ClassId, MethodId};
use crate::protocol::{Label, MAX_ARGUMENT_CASES};
use crate::typestate::{MethodKey, Step};

pub(super) struct Offer<'e> {
    pub method: MethodId,
    /// The arguments that a transition singles out.
    pub constants: Vec<Option<Label>>,
    /// For each protocol that names the method, with its index in the place.
    pub steps: Vec<(usize, MethodKey, &'e Step)>,
}

impl<'e> Offer<'e> {
    /// Each place that a return can lead to, with what the result has to be for that.
    pub fn results(&self, from: &Place) -> Vec<(Vec<&'e Label>, Place)> {
        self.steps.iter().fold(
            vec![(Vec::new(), from.clone())],
            |so_far, &(index, _, step)| {
                let extend = |(labels, place): (Vec<&'e Label>, Place)| {
                    step.outcomes.iter().map(move |(label, tree)| {
                        let mut next = place.clone();
                        next[index] = *tree;
                        (labels.iter().copied().chain(label).collect(), next)
                    })
                };
                so_far.into_iter().flat_map(extend).collect()
            },
        )
    }

    pub fn thrown(&self, from: &Place) -> Place {
        let mut next = from.clone();
        self.steps
            .iter()
            .for_each(|&(index, _, step)| next[index] = step.thrown.unwrap_or(from[index]));
        next
    }
}

impl<'e> Walk<'_, 'e> {
    pub(super) fn offers(&self, place: &Place, methods: &[MethodId]) -> Vec<Offer<'e>> {
        let (spec, universe) = (self.engine.spec, self.engine.universe);
        let mut offers = Vec::new();
        for &method in methods {
            let keys: Vec<(usize, MethodKey)> = self
                .protocols
                .iter()
                .enumerate()
                .filter_map(|(index, attached)| {
                    Some((index, spec.method_key(attached.protocol, method)?))
                })
                .collect();
            for constants in self.argument_cases(place, method, &keys) {
                let steps: Vec<_> = keys
                    .iter()
                    .map(|&(index, key)| (index, key, universe.step(place[index], key, &constants)))
                    .collect();
                if steps.iter().all(|(.., step)| step.legal) {
                    offers.push(Offer {
                        method,
                        constants,
                        steps,
                    });
                }
            }
        }
        offers
    }

    /// Where some transition names a constant, each value of that argument is a case of its own.
    fn argument_cases(
        &self,
        place: &Place,
        method: MethodId,
        keys: &[(usize, MethodKey)],
    ) -> Vec<Vec<Option<Label>>> {
        let (engine, declaration) = (self.engine, self.engine.program.method(method));
        let is_singled_out = |position| {
            keys.iter()
                .any(|&(index, _)| engine.singles_out(place[index], method, position))
        };
        let mut cases = vec![Vec::new()];
        for (position, text) in descriptor::parameters(declaration.descriptor()).enumerate() {
            let labels = if is_singled_out(position) {
                engine.labels_of_type(Type::of_descriptor(engine.program, text))
            } else {
                Vec::new()
            };
            let values: Vec<Option<Label>> =
                if labels.is_empty() || cases.len() * labels.len() > MAX_ARGUMENT_CASES {
                    vec![None]
                } else {
                    labels.into_iter().map(Some).collect()
                };
            cases = cases
                .iter()
                .flat_map(|case| {
                    values
                        .iter()
                        .map(move |value| [&case[..], std::slice::from_ref(value)].concat())
                })
                .collect();
        }
        cases
    }
}

impl Engine<'_> {
    /// The methods of the input that an object of exactly that class can run, as a programmer wrote them.
    pub(in crate::analysis) fn instance_methods(
        &self,
        class: ClassId,
    ) -> impl Iterator<Item = MethodId> {
        let program = self.program;
        let classes = program
            .ancestors(class)
            .iter()
            .filter(|&&above| self.is_input(above));
        classes
            .flat_map(|&above| program.methods(above))
            .filter(move |&id| {
                let (method, access) = (program.method(id), program.method(id).access());
                let is_run = || access.is_private() || self.implementation(class, id) == Some(id);
                !access.is_static()
                    && !access.is_synthetic()
                    && method.name() != "<init>"
                    && method.code().is_some()
                    && is_run()
            })
    }
}
