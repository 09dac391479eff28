//! The contracts that one class's annotations and stubs declare, before anything is inherited.

use rustc_hash::FxHashMap;

use super::Spec;
use super::contract::{Contract, Nullness, Role, Source};
use super::mark::{Mark, null_marking_in};
use super::reading::Author;
use super::scope::is_reference;
use super::signature::TypeVariables;
use super::stubs::Stubbed;
use crate::classfile::{MemberRef, descriptor};
use crate::program::{ClassId, MethodId};

const KOTLIN_CONTINUATION: &str = "Lkotlin/coroutines/Continuation;";

/// The methods that have a contract, by the hash of their name.
pub(super) type Declared = FxHashMap<u16, Vec<(MethodId, Contract)>>;

/// Reads the contracts of one class.
struct Reader<'s, 'p> {
    spec: &'s Spec<'p>,
    stubs: Vec<Stubbed<'s>>,
    class_marks: Vec<Mark>,
    is_null_marked: bool,
}

impl<'p> Spec<'p> {
    pub(super) fn declared(&self, class: ClassId) -> &Declared {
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
                        .entry(self.program.method(id).name_hash())
                        .or_default()
                        .push((id, contract));
                }
            }
            declared
        })
    }
}

impl Reader<'_, '_> {
    fn contract(&self, id: MethodId) -> Option<Contract> {
        let method = self.spec.program.method(id);
        // Bridges and lambda bodies carry copies of annotations, with other parameter positions.
        if method.access().is_bridge() || method.access().is_synthetic() {
            return None;
        }
        let is_class_plain =
            self.stubs.is_empty() && self.class_marks.is_empty() && !self.is_null_marked;
        if is_class_plain && !method.has_annotations() {
            return None;
        }
        let annotated = self.spec.method_marks(id);
        let stubbed = self.spec.stubbed_method(&self.stubs, id);
        let is_null_marked = self.spec.reads_null_marked
            && null_marking_in(&annotated.own).unwrap_or(self.is_null_marked);
        let is_plain = annotated.own.is_empty() && annotated.parameters.is_empty();
        if is_plain && stubbed.is_none() && self.class_marks.is_empty() && !is_null_marked {
            return None;
        }
        let callee = MemberRef {
            owner: self.spec.program.class(id.class).name(),
            name: method.name(),
            descriptor: method.descriptor(),
        };
        let mut contract = self
            .spec
            .read_contract(callee, &annotated, Author::Annotations(id));
        let parameters = contract.parameters.iter_mut().map(|it| &mut it.nullness);
        for nullness in parameters.chain([&mut contract.result.nullness]) {
            if *nullness == Nullness::CheckForNull && self.spec.has_mild_checks(id.class) {
                *nullness = Nullness::Nullable;
            }
        }
        if let Some(stubbed) = stubbed {
            let annotated =
                std::mem::replace(&mut contract, self.spec.stub_contract(callee, stubbed));
            contract.fall_back_on(&annotated);
        }
        self.apply_class_marks(id, &mut contract);
        if is_null_marked {
            self.default_to_non_null(id, &mut contract);
        }
        // Kotlin resumes a suspended function by calling it again, with null for each argument.
        if descriptor::parameters(method.descriptor()).last() == Some(KOTLIN_CONTINUATION) {
            for parameter in &mut contract.parameters {
                parameter.nullness = Nullness::Unspecified;
            }
        }
        // A user's stub without annotations still stands in the way of an inherited contract.
        (!contract.is_empty() || contract.from_stub).then_some(contract)
    }

    fn apply_class_marks(&self, id: MethodId, contract: &mut Contract) {
        let owes_nothing = Mark::Source(Source::OwesNothing);
        let is_linked = contract
            .parameters
            .iter()
            .any(|p| matches!(p.role, Role::Wraps | Role::Parent));
        let was_empty = contract.is_empty();
        contract.inert |= self.class_marks.contains(&Mark::Inert);
        if self.spec.program.method(id).is_constructor()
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
        let may_capture =
            method.is_constructor() && class.inner_class().is_some_and(|c| c.outer.is_none());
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
}
