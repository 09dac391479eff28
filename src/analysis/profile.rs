//! What the interpreter asks about a method at every call, worked out once.

use super::Engine;
use super::graph::{NodeSlot, Targets};
use super::summary::SummarySlot;
use crate::ir::{Body, Op, Operand, Type, is_template};
use crate::program::{ClassId, FieldId, MethodId, Origin, Program};
use crate::spec::{Contract, Nullness, Parameter, Source};
use fixedbitset::FixedBitSet;
use std::sync::OnceLock;

pub(super) struct Profile<'e> {
    pub id: MethodId,
    pub origin: Origin,
    pub has_receiver: bool,
    pub is_constructor: bool,
    /// Whether callers go by its stub or its built-in protocol, even if it has code.
    pub is_opaque: bool,
    /// For a lambda, the contract of the interface method that it implements.
    pub contract: &'e Contract,
    /// How many arguments come before those that the contract describes: the receiver, captured values.
    pub contract_offset: usize,
    pub throws: Box<[Type]>,
    pub node: NodeSlot,
    /// Its summary for a caller who knows nothing special.
    pub generic: SummarySlot,
    code: OnceLock<Option<Code<'e>>>,
    is_exported: OnceLock<bool>,
}

pub(super) struct Code<'e> {
    pub body: &'e Body,
    /// One for each of the body's calls.
    pub targets: Box<[Targets]>,
    /// Whether it makes, takes or obtains objects with a declared protocol, and so earns more paths.
    pub handles_declared: bool,
    /// Other languages' compilers write null tests of their own, and check no `throws` clauses.
    pub is_java: bool,
    /// A bridge or a template, which has nothing of its own to check.
    pub is_copy: bool,
}

/// By class.
pub(super) struct Profiles<'e> {
    /// Apart from the rest, so that the table that every call reads stays in the cache.
    methods: Box<[OnceLock<MethodProfiles<'e>>]>,
    classes: Box<[OnceLock<Box<ClassProfile>>]>,
}

type MethodProfiles<'e> = Box<[OnceLock<Profile<'e>>]>;

#[derive(Default)]
struct ClassProfile {
    is_described: OnceLock<bool>,
    callbacks: OnceLock<Box<[MethodId]>>,
    /// By index, the fields that a constructor or the class initialiser stores.
    initialised: OnceLock<FixedBitSet>,
    is_java: OnceLock<bool>,
}

impl Profiles<'_> {
    pub fn new(program: &Program) -> Self {
        let classes = 0..program.class_count();
        Self {
            methods: classes.clone().map(|_| OnceLock::new()).collect(),
            classes: classes.map(|_| OnceLock::new()).collect(),
        }
    }
}

impl<'e> Profile<'e> {
    /// The contract's word on an argument, counting the receiver.
    pub fn argument(&self, position: usize) -> &'e Parameter {
        self.contract
            .parameter(position.wrapping_sub(self.contract_offset))
    }

    /// Whether an annotation or a user's stub promises something, which its body has to keep.
    pub fn has_own_contract(&self) -> bool {
        let result = &self.contract.result;
        let speaks = |parameter: &Parameter| {
            parameter.requires.is_some() || parameter.nullness != Nullness::Unspecified
        };
        !self.contract.built_in
            && (result.ensures.is_some()
                || result.nullness != Nullness::Unspecified
                || self.contract.parameters.iter().any(speaks))
    }
}

impl<'e> Engine<'e> {
    #[inline]
    pub(super) fn profile(&self, method: MethodId) -> &Profile<'e> {
        let slots = || self.program.methods(method.class).map(|_| OnceLock::new());
        let slots = self.profiles.methods[method.class.index()].get_or_init(|| slots().collect());
        slots[usize::from(method.index)].get_or_init(|| self.make_profile(method))
    }

    fn class_profile(&self, class: ClassId) -> &ClassProfile {
        self.profiles.classes[class.index()].get_or_init(Box::default)
    }

    /// `None` for a method without code, or with damaged code.
    pub(super) fn code(&self, method: MethodId) -> Option<&Code<'e>> {
        self.profile(method)
            .code
            .get_or_init(|| self.make_code(method))
            .as_ref()
    }

    /// Whether a call to it is judged by its body.
    pub(super) fn is_readable(&self, method: MethodId) -> bool {
        let profile = self.profile(method);
        let has_body = || match profile.code.get() {
            Some(code) => code.is_some(),
            None => matches!(self.bodies.get(method), Some(Ok(_))),
        };
        profile.origin != Origin::Jdk && !profile.is_opaque && has_body()
    }

    /// Whether code outside the input may call it.
    pub(super) fn is_exported(&self, id: MethodId) -> bool {
        *self.profile(id).is_exported.get_or_init(|| {
            let is_visible = |method: MethodId| {
                let access = self.program.method(method).access();
                !self.is_input(method.class)
                    || ((access.is_public() || access.is_protected())
                        && self.program.class(method.class).access().is_public())
            };
            let is_inherited = || {
                self.program.method(id).access().is_public()
                    && self
                        .program
                        .input_subtypes(id.class)
                        .iter()
                        .any(|&class| self.program.class(class).access().is_public())
            };
            is_visible(id)
                || is_inherited()
                || self.program.has_missing_ancestor(id.class)
                || self.program.overridden(id).into_iter().any(is_visible)
        })
    }

    /// The methods through which code outside the input may reach a declared protocol, given such an object.
    pub(super) fn callbacks(&self, class: ClassId) -> impl Iterator<Item = MethodId> {
        let is_callback = |&method: &MethodId| {
            self.effects(method).calls_declared
                && self
                    .program
                    .overridden(method)
                    .iter()
                    .any(|above| !self.is_input(above.class))
        };
        let classes = self
            .program
            .ancestors(class)
            .iter()
            .filter(|&&above| self.is_input(above));
        classes
            .flat_map(move |&above| {
                self.class_profile(above)
                    .callbacks
                    .get_or_init(|| self.program.methods(above).filter(is_callback).collect())
            })
            .copied()
    }

    /// Whether a field of the input gets no value while its object or class is initialised.
    pub(super) fn starts_unset(&self, field: FieldId) -> bool {
        let initialised = || {
            let initialisers = (self.program.methods(field.class))
                .filter(|&method| self.program.method(method).is_initialiser());
            let instructions = initialisers
                .filter_map(|method| self.code(method))
                .flat_map(|code| &code.body.instructions);
            let stored = instructions.filter_map(|instruction| match instruction.op {
                Op::PutField { field, value, .. } | Op::PutStatic { field, value } => {
                    field.id.filter(|_| value != Operand::Null)
                }
                _ => None,
            });
            let own = stored.filter(|stored| stored.class == field.class);
            own.map(|stored| usize::from(stored.index)).collect()
        };
        let known = &self.class_profile(field.class).initialised;
        self.is_input(field.class) && !known.get_or_init(initialised).contains(field.index.into())
    }

    fn make_profile(&self, id: MethodId) -> Profile<'e> {
        let method = self.program.method(id);
        let own_contract = self.spec.contract(id);
        let has_receiver = !method.access().is_static();
        let lambda = (method.access().is_synthetic()).then(|| self.dispatcher.lambda(id));
        let (contract, contract_offset) = match lambda.flatten() {
            Some(lambda) if self.binds_lambdas(lambda.implements) => {
                (self.spec.contract(lambda.implements), lambda.captured)
            }
            _ => (own_contract, usize::from(has_receiver)),
        };
        let find = |name| self.program.find(name).map_or(Type::Missing, Type::Class);
        Profile {
            id,
            origin: self.program.origin(id.class),
            has_receiver,
            is_constructor: method.is_constructor(),
            is_opaque: self.is_opaque(id, own_contract),
            contract,
            contract_offset,
            throws: method.exception_names().map(find).collect(),
            node: NodeSlot::default(),
            generic: SummarySlot::default(),
            code: OnceLock::new(),
            is_exported: OnceLock::new(),
        }
    }

    fn binds_lambdas(&self, interface_method: MethodId) -> bool {
        !self.spec.contract(interface_method).built_in
    }

    /// Whether built-in files say what objects of the class do, so that its code need not be read.
    pub(super) fn is_described(&self, class: ClassId) -> bool {
        *self
            .class_profile(class)
            .is_described
            .get_or_init(|| self.has_built_in_description(class))
    }

    fn has_built_in_description(&self, class: ClassId) -> bool {
        let is_stubbed_constructor = |method| {
            self.program.method(method).is_constructor() && {
                let contract = self.spec.contract(method);
                contract.built_in && contract.has_effects()
            }
        };
        self.protocols_of(class).iter().any(|attached| {
            attached.built_in
                && (attached.class == class
                    || self.program.methods(class).any(is_stubbed_constructor))
        })
    }

    fn is_opaque(&self, id: MethodId, contract: &Contract) -> bool {
        // An override inherits a built-in stub, but its own body says better what it does. Only a
        // child is one whatever it is made of, as a driver's statement is.
        let is_inherited = || {
            let has_effects = |above| self.spec.contract(above).has_effects();
            contract.built_in
                && contract.result.source != Source::ChildOfReceiver
                && (!self.spec.has_own_stub(id)
                    || self.program.overridden(id).into_iter().any(has_effects))
        };
        self.is_described(id.class)
            || (contract.built_in && contract.inert)
            || (contract.from_stub && contract.has_effects() && !is_inherited())
    }

    fn is_java(&self, class: ClassId) -> bool {
        *self.class_profile(class).is_java.get_or_init(|| {
            let file = self.program.class(class).source_file();
            file.is_none_or(|file| !file.contains('.') || file.ends_with(".java"))
        })
    }

    fn make_code(&self, id: MethodId) -> Option<Code<'e>> {
        let body = self.bodies.get(id)?.ok()?;
        let targets: Box<[Targets]> = body
            .calls
            .iter()
            .map(|call| self.targets(&call.callee))
            .collect();
        let is_declared = |ty: Type| self.has_declared_protocol(ty.class());
        let creates = body.instructions.iter().any(
            |instruction| matches!(instruction.op, Op::New { class, .. } if is_declared(class)),
        );
        let obtains = || {
            body.calls.iter().zip(&targets).any(|(call, targets)| {
                let built_in = || {
                    call.callee
                        .method
                        .is_some_and(|method| self.spec.contract(method).built_in)
                };
                *targets != Targets::Unknown && is_declared(call.callee.result) && !built_in()
            })
        };
        let takes = || {
            self.profile(id)
                .contract
                .parameters
                .iter()
                .any(|parameter| parameter.requires.is_some())
        };
        let is_java = self.is_java(id.class);
        Some(Code {
            body,
            handles_declared: creates || obtains() || takes(),
            is_java,
            is_copy: self.program.method(id).access().is_bridge()
                || (!is_java && is_template(self.program, id, body)),
            targets,
        })
    }
}
