//! The contracts that one class's annotations and stubs declare, before anything is inherited.

use rustc_hash::FxHashMap;

use super::annotations::MethodMarks;
use super::contract::{Contract, Nullness, Role, Source};
use super::mark::{Mark, null_marking_in, nullness_in};
use super::scope::{class_of, is_reference};
use super::signature::TypeVariables;
use super::stubs::Stubbed;
use super::{Spec, stub};
use crate::classfile::descriptor::{self, java_name};
use crate::finding::Rule;
use crate::program::{ClassId, MethodId};
use crate::protocol::{Fault, Position};
use crate::typestate::TreeId;

/// The methods that have a contract, by name.
pub(super) type Declared<'p> = FxHashMap<&'p str, Vec<(MethodId, Contract)>>;

/// Reads the contracts of one class.
struct Reader<'s, 'p> {
    spec: &'s Spec<'p>,
    stubs: Vec<Stubbed<'s>>,
    class_marks: Vec<Mark>,
    is_null_marked: bool,
}

/// Who wrote some marks, and so where a fault in them is reported.
#[derive(Clone, Copy)]
enum Author<'s> {
    Annotations,
    Stub(Stubbed<'s>, Position),
}

impl<'p> Spec<'p> {
    pub(super) fn declared(&self, class: ClassId) -> &Declared<'p> {
        self.facts(class).declared.get_or_init(|| {
            let reader = Reader {
                spec: self,
                stubs: self.stubs_of(class),
                class_marks: self.class_marks(class),
                is_null_marked: self.is_null_marked(class),
            };
            let mut declared = Declared::default();
            for id in self.program.methods(class) {
                if let Some(contract) = reader.contract(id) {
                    declared
                        .entry(self.program.method(id).name())
                        .or_default()
                        .push((id, contract));
                }
            }
            declared
        })
    }
}

impl<'s> Reader<'s, '_> {
    fn contract(&self, id: MethodId) -> Option<Contract> {
        let method = self.spec.program.method(id);
        // Bridges and lambda bodies carry copies of annotations, with other parameter positions.
        if method.access().is_bridge() || method.access().is_synthetic() {
            return None;
        }
        let annotated = self.spec.method_marks(id);
        let stubbed = self.stubs.iter().find_map(|&stub| {
            let mut members = stub.class.members.iter();
            Some((stub, members.find(|member| self.spec.declares(member, id))?))
        });
        let is_null_marked = null_marking_in(&annotated.own).unwrap_or(self.is_null_marked);
        let is_plain = annotated.own.is_empty() && annotated.parameters.is_empty();
        if is_plain && stubbed.is_none() && self.class_marks.is_empty() && !is_null_marked {
            return None;
        }
        let mut contract = self.read(id, &annotated, Author::Annotations);
        if let Some((stub, member)) = stubbed {
            let annotated = contract;
            contract = self.read(
                id,
                &self.spec.stub_marks(member, id),
                Author::Stub(stub, member.at),
            );
            contract.fall_back_on(&annotated);
            (contract.from_stub, contract.built_in) = (true, stub.file.is_none());
        }
        self.apply_class_marks(id, &mut contract);
        if is_null_marked {
            self.default_to_non_null(id, &mut contract);
        }
        // A user's stub without annotations still stands in the way of an inherited contract.
        (!contract.is_empty() || contract.from_stub).then_some(contract)
    }

    fn read(&self, id: MethodId, marks: &MethodMarks, author: Author<'s>) -> Contract {
        let method = self.spec.program.method(id);
        let types = Vec::from_iter(descriptor::parameters(method.descriptor()));
        let states = |ty: &str, names: &[String]| self.states(id, ty, names, author);
        let mut contract = Contract::with_arity(types.len());
        for ((parameter, ty), marks) in contract
            .parameters
            .iter_mut()
            .zip(types)
            .zip(&marks.parameters)
        {
            parameter.nullness = nullness_of(ty, marks);
            for mark in marks {
                match mark {
                    Mark::Requires(names) => parameter.requires = states(ty, names),
                    Mark::Ensures(names) => parameter.ensures = states(ty, names),
                    Mark::Role(role) => parameter.role = role.clone(),
                    Mark::Guard(guard) => parameter.guard = Some(*guard),
                    Mark::Returned => parameter.returned = true,
                    _ => {}
                }
            }
        }
        let result = match method.name() {
            stub::CONSTRUCTOR => &format!("L{};", self.spec.program.class(id.class).name()),
            _ => descriptor::result(method.descriptor()),
        };
        contract.result.nullness = nullness_of(descriptor::result(method.descriptor()), &marks.own);
        for mark in &marks.own {
            match mark {
                Mark::Ensures(names) => contract.result.ensures = states(result, names),
                Mark::Source(source) => contract.result.add_source(*source),
                Mark::NeverReturns => contract.never_returns = true,
                Mark::Inert => contract.inert = true,
                _ => {}
            }
        }
        contract
    }

    fn apply_class_marks(&self, id: MethodId, contract: &mut Contract) {
        let owes_nothing = Mark::Source(Source::OwesNothing);
        let is_linked = contract
            .parameters
            .iter()
            .any(|p| matches!(p.role, Role::Wraps | Role::Parent));
        let was_empty = contract.is_empty();
        contract.inert |= self.class_marks.contains(&Mark::Inert);
        if self.spec.program.method(id).name() == stub::CONSTRUCTOR
            && self.class_marks.contains(&owes_nothing)
            && contract.result.source == Source::Unspecified
            && !is_linked
        {
            contract.result.add_source(Source::OwesNothing);
        }
        let marking = self.stubs.iter().find(|stub| !stub.class.marks.is_empty());
        if let Some(stub) =
            marking.filter(|_| was_empty && !contract.is_empty() && !contract.from_stub)
        {
            (contract.from_stub, contract.built_in) = (true, stub.file.is_none());
        }
    }

    /// Leaves out type variables, and the parameters that no programmer could annotate.
    fn default_to_non_null(&self, id: MethodId, contract: &mut Contract) {
        let (class, method) = (
            self.spec.program.class(id.class),
            self.spec.program.method(id),
        );
        let is_marked = |ty: &str| is_reference(ty) && ty != "Ljava/lang/Void;";
        let variables = TypeVariables::of(method);
        if is_marked(descriptor::result(method.descriptor())) && !variables.result {
            contract.result.nullness.default_to(Nullness::NonNull);
        }
        let may_capture = method.name() == stub::CONSTRUCTOR
            && class.inner_class().is_some_and(|c| c.outer.is_none());
        if may_capture
            || (method.name(), method.descriptor()) == ("equals", "(Ljava/lang/Object;)Z")
        {
            return;
        }
        let mut are_variables = variables.parameters.iter().rev();
        let types = Vec::from_iter(descriptor::parameters(method.descriptor()));
        for (parameter, ty) in contract.parameters.iter_mut().zip(types).rev() {
            if are_variables.next() != Some(&true) && is_marked(ty) {
                parameter.nullness.default_to(Nullness::NonNull);
            }
        }
    }

    /// A built-in stub is silent where a user's protocol has other states than the built-in one.
    fn states(
        &self,
        id: MethodId,
        ty: &str,
        names: &[String],
        author: Author<'s>,
    ) -> Option<TreeId> {
        let at = match author {
            Author::Annotations => Position::default(),
            Author::Stub(_, at) => at,
        };
        let fault = match self.spec.union_of(ty, names, at) {
            Ok(tree) => return tree,
            Err(fault) => fault,
        };
        match author {
            Author::Stub(stub, _) => self.spec.report(stub.file?.finding(fault)),
            Author::Annotations => {
                let mut finding =
                    self.spec
                        .finding_at_method(Rule::InvalidProtocol, id, fault.message);
                finding.notes.extend(fault.help);
                self.spec.report(finding);
            }
        }
        None
    }
}

impl Spec<'_> {
    /// The union of these states, in the first protocol of the type that has them all. `None` if
    /// the type's protocols cannot be known.
    fn union_of(&self, ty: &str, names: &[String], at: Position) -> Result<Option<TreeId>, Fault> {
        let no_protocol = || {
            Fault::new(
                at,
                format!(
                    "the contract names states, but {} has no protocol",
                    java_name(ty)
                ),
            )
        };
        descriptor::class_name(ty).ok_or_else(no_protocol)?;
        let Some(class) = class_of(self.program, ty) else {
            return Ok(None);
        };
        if names.is_empty() {
            return Err(Fault::new(at, "the contract names no state"));
        }
        let protocols = self.protocols(class);
        let mut first_fault = None;
        for attached in &protocols.attached {
            let automaton = self.universe.automaton(attached.protocol);
            match names
                .iter()
                .map(|name| automaton.state_named(name).ok_or(name))
                .collect()
            {
                Ok::<Vec<_>, _>(states) => {
                    return Ok(Some(self.universe.of_states(attached.protocol, &states)));
                }
                Err(name) => first_fault.get_or_insert_with(|| {
                    let message = format!(
                        "the contract names `{name}`, which is no state of protocol {}",
                        automaton.name()
                    );
                    let known = automaton.states().map(|state| automaton.state_name(state));
                    Fault::new(at, message).suggesting(name, known)
                }),
            };
        }
        if protocols.is_faulty || first_fault.is_none() && self.program.has_missing_ancestor(class)
        {
            return Ok(None);
        }
        Err(first_fault.unwrap_or_else(no_protocol))
    }
}

fn nullness_of(ty: &str, marks: &[Mark]) -> Nullness {
    if is_reference(ty) {
        nullness_in(marks)
    } else {
        Nullness::Unspecified
    }
}
