//! Fits a protocol file to a class: each transition finds its method.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Spec;
use super::folders::dotted;
use super::labels::Values;
use super::members::{Aliases, parameter_list};
use super::scope::{Scope, is_assignable};
use super::signature::TypeVariables;
use crate::classfile::descriptor::{self, java_name};
use crate::program::{ClassId, MethodId};
use crate::protocol::syntax::{File, Target, Transition, TypeName};
use crate::protocol::{Automaton, Fault, Signature};
use crate::typestate::ProtocolId;

/// A protocol whose transitions name the methods of one class.
pub(super) struct Fitted<'p> {
    pub automaton: Automaton,
    pub methods: Vec<Named<'p>>,
}

/// A method that a protocol names.
pub(super) struct Named<'p> {
    pub name: &'p str,
    /// The first is the one that the automaton uses.
    pub aliases: Aliases<'p>,
}

pub(super) struct Fitter<'s, 'p> {
    spec: &'p Spec<'p>,
    class: ClassId,
    file: &'s File,
    scope: Scope<'s>,
    /// The protocols of the supertypes, whose way of naming a method is kept.
    inherited: &'s [ProtocolId],
    overloads: BTreeMap<&'p str, Vec<MethodId>>,
    /// Descriptors by name as written, dimensions included.
    types: FxHashMap<String, Option<String>>,
    named: BTreeMap<MethodId, Named<'p>>,
    values: BTreeMap<String, Values<'p>>,
}

impl<'s, 'p: 's> Fitter<'s, 'p> {
    pub(super) fn new(
        spec: &'p Spec<'p>,
        class: ClassId,
        file: &'s File,
        inherited: &'s [ProtocolId],
    ) -> Self {
        let mut overloads = BTreeMap::<_, Vec<_>>::new();
        for id in spec.instance_methods(class) {
            overloads
                .entry(spec.program.method(id).name())
                .or_default()
                .push(id);
        }
        Self {
            spec,
            class,
            file,
            scope: Scope::new(spec.program, file, class),
            inherited,
            overloads,
            types: FxHashMap::default(),
            named: BTreeMap::new(),
            values: BTreeMap::new(),
        }
    }

    /// With `lenient`, a transition that fits no method stays as it is written: the built-in
    /// protocols name methods that an older JDK lacks.
    pub(super) fn fit(mut self, lenient: bool) -> Result<Fitted<'p>, Vec<Fault>> {
        let mut automaton =
            Automaton::build_with(self.file, |transition| match self.signature(transition) {
                Err(_) if lenient => Ok(as_written(transition)),
                fitted => fitted,
            })?;
        for (type_name, values) in self.values {
            if let Some(labels) = values.labels() {
                automaton.declare_values(&type_name, labels);
            }
        }
        let methods = self.named.into_values().collect();
        Ok(Fitted { automaton, methods })
    }

    fn signature(&mut self, transition: &Transition) -> Result<Signature, Fault> {
        let result = self.resolve(&transition.result)?;
        let written = (transition.parameters.iter())
            .map(|parameter| self.resolve(&parameter.type_name))
            .collect::<Result<Vec<_>, _>>()?;
        let mut signature = as_written(transition);
        let Some(method) = self.method_for(transition, &written)? else {
            signature.parameters = written.iter().map(|ty| java_name(ty)).collect();
            return Ok(signature);
        };
        signature.parameters = descriptor::parameters(self.name(method))
            .map(java_name)
            .collect();
        for ((parameter, ty), name) in transition
            .parameters
            .iter()
            .zip(&written)
            .zip(&signature.parameters)
        {
            if let Some(constant) = &parameter.constant {
                self.values_of(ty, name)
                    .check_constant(&constant.to_string(), parameter.type_name.at)?;
            }
        }
        let result = self.result_of(method, transition, &result)?;
        signature.result = java_name(result);
        if let Target::Decision(branches) = &transition.target {
            let has_body = self.spec.program.method(method).code().is_some();
            let labels = Vec::from_iter(branches.iter().map(|(label, _)| label));
            let values = self.values_of(result, &signature.result);
            values.check_labels(&labels)?;
            if !has_body {
                values.check_complete(&transition.name, &labels)?;
            }
        }
        Ok(signature)
    }

    /// The values of `ty`, which the automaton knows as `name`.
    fn values_of(&mut self, ty: &str, name: &str) -> &Values<'p> {
        (self.values.entry(name.to_owned())).or_insert_with(|| Values::of(self.spec.program, ty))
    }

    fn resolve(&mut self, written: &TypeName) -> Result<String, Fault> {
        let resolved = self.types.entry(written.to_string());
        let resolved = resolved
            .or_insert_with(|| self.scope.resolve(written))
            .clone();
        resolved.ok_or_else(|| self.unknown_type(written))
    }

    fn unknown_type(&self, written: &TypeName) -> Fault {
        fn simple(name: &str) -> &str {
            name.rsplit(['/', '$']).next().unwrap_or(name)
        }
        let fault = Fault::new(written.at, format!("there is no type `{}`", written.name));
        let mentioned = self.scope.mentioned();
        match mentioned.iter().find(|name| simple(name) == written.name) {
            Some(name) => fault.with_help(format!("add `import {};`", dotted(name))),
            None if written.name.len() == 1 => {
                fault.with_help("types are erased: write a type variable's bound, or `Object`")
            }
            None => {
                let names = mentioned.into_iter().map(simple);
                fault.suggesting(
                    &written.name,
                    names.chain(["void", "boolean", "int", "long"]),
                )
            }
        }
    }

    /// The most specific method that accepts these types. `None` if a missing supertype may have it.
    fn method_for(
        &self,
        transition: &Transition,
        types: &[String],
    ) -> Result<Option<MethodId>, Fault> {
        let program = self.spec.program;
        let parameters = |id| descriptor::parameters(program.method(id).descriptor());
        let accepts = |id: MethodId, types: &[&str]| {
            parameters(id).count() == types.len()
                && parameters(id)
                    .zip(types)
                    .all(|(to, from)| is_assignable(program, from, to))
        };
        let types = Vec::from_iter(types.iter().map(String::as_str));
        let name = &transition.name;
        let overloads = self
            .overloads
            .get(name.text.as_str())
            .map_or(&[][..], Vec::as_slice);
        let fitting: Vec<_> = overloads
            .iter()
            .copied()
            .filter(|&id| accepts(id, &types))
            .collect();
        let is_most_specific = |&id: &MethodId| {
            let own = Vec::from_iter(parameters(id));
            fitting.iter().all(|&other| accepts(other, &own))
        };
        match fitting.iter().copied().find(is_most_specific) {
            None if !fitting.is_empty() => {
                let message = format!("several methods `{}` fit equally well", name.text);
                Err(Fault::new(name.at, message).with_help(self.listing(&fitting)))
            }
            None if !program.has_missing_ancestor(self.class) => {
                Err(self.no_method(transition, overloads))
            }
            found => Ok(found),
        }
    }

    fn no_method(&self, transition: &Transition, overloads: &[MethodId]) -> Fault {
        let name = &transition.name;
        let types = as_written(transition).parameters;
        let class = self.spec.class_name(self.class);
        let message = format!(
            "{class} has no instance method {}({})",
            name.text,
            types.join(", ")
        );
        let fault = Fault::new(name.at, message);
        match overloads {
            [] => fault.suggesting(&name.text, self.overloads.keys().copied()),
            _ => fault.with_help(self.listing(overloads)),
        }
    }

    fn listing(&self, methods: &[MethodId]) -> String {
        let mut calls = Vec::from_iter(methods.iter().map(|&id| self.spec.method_name(id)));
        calls.sort();
        calls.dedup();
        format!("there is {}", calls.join(", "))
    }

    /// The narrower of the written and the real result type, if the method's fits the transition's.
    fn result_of<'a>(
        &self,
        id: MethodId,
        transition: &Transition,
        written: &'a str,
    ) -> Result<&'a str, Fault>
    where
        'p: 'a,
    {
        let program = self.spec.program;
        let real = descriptor::result(program.method(id).descriptor());
        if is_assignable(program, real, written) {
            return Ok(real);
        }
        if TypeVariables::of(program.method(id)).result && is_assignable(program, written, real) {
            return Ok(written);
        }
        let (method, real) = (self.spec.method_name(id), java_name(real));
        let message = format!("{method} returns {real}, not {}", transition.result);
        Err(Fault::new(transition.result.at, message))
    }

    /// Records that the protocol names `method`, and returns the parameter list that identifies it.
    fn name(&mut self, method: MethodId) -> &'p str {
        let (spec, class, inherited) = (self.spec, self.class, self.inherited);
        let named = self.named.entry(method).or_insert_with(|| {
            let name = spec.program.method(method).name();
            let mut aliases = spec.aliases(method, spec.program.ancestors(class));
            let own = parameter_list(spec.program.method(method));
            let chosen = (inherited.iter())
                .find_map(|&protocol| spec.registered(protocol).canonical(name, &aliases))
                .unwrap_or(own);
            aliases.retain(|alias| *alias != chosen);
            aliases.insert(0, chosen);
            Named { name, aliases }
        });
        named.aliases[0]
    }
}

fn as_written(transition: &Transition) -> Signature {
    let parameters = transition.parameters.iter();
    Signature {
        result: transition.result.to_string(),
        name: transition.name.text.clone(),
        parameters: parameters
            .map(|parameter| parameter.type_name.to_string())
            .collect(),
        constants: transition.constants(),
    }
}
