//! The lowered methods of a program, made on first use.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::lower::lower;
use super::resolve::Resolver;
use super::switch_maps::SwitchMaps;
use super::{Body, IrError, Type};
use crate::classfile::descriptor;
use crate::program::{ClassId, MethodId, Origin, Program};

/// The classes that the JVM's own rules speak of.
pub(crate) struct WellKnown {
    pub object: Option<ClassId>,
    pub throwable: Option<ClassId>,
    pub runtime_exception: Option<ClassId>,
    pub error: Option<ClassId>,
    pub null_pointer: Option<ClassId>,
    pub cloneable: Option<ClassId>,
    pub clone_refused: Option<ClassId>,
    /// Thrown for the name of a charset or an algorithm that the platform lacks.
    pub unknown_name: [Option<ClassId>; 2],
    pub string: Option<ClassId>,
    pub boxed_boolean: Option<ClassId>,
    pub auto_closeable: Option<ClassId>,
    /// What a `for` loop walks, and with what.
    pub sequences: [Option<ClassId>; 2],
    pub to_string: Option<MethodId>,
}

/// `None` for a method without code.
type Lowered = Option<Result<Body, IrError>>;

enum Methods {
    AtOnce(Box<[Lowered]>),
    OnDemand(Box<[OnceLock<Lowered>]>),
}

pub(crate) struct Bodies<'p> {
    program: &'p Program,
    classes: Box<[OnceLock<Methods>]>,
    /// What the classes of the input that have been lowered name, and nobody provides.
    missing: boxcar::Vec<Box<str>>,
    switch_maps: SwitchMaps,
    well_known: WellKnown,
}

impl<'p> Bodies<'p> {
    pub(crate) fn new(program: &'p Program) -> Self {
        let object = program.find("java/lang/Object");
        Self {
            program,
            classes: (0..program.class_count())
                .map(|_| OnceLock::new())
                .collect(),
            missing: boxcar::Vec::new(),
            switch_maps: SwitchMaps::default(),
            well_known: WellKnown {
                object,
                throwable: program.find("java/lang/Throwable"),
                runtime_exception: program.find("java/lang/RuntimeException"),
                error: program.find("java/lang/Error"),
                null_pointer: program.find("java/lang/NullPointerException"),
                cloneable: program.find("java/lang/Cloneable"),
                clone_refused: program.find("java/lang/CloneNotSupportedException"),
                unknown_name: [
                    program.find("java/io/UnsupportedEncodingException"),
                    program.find("java/security/NoSuchAlgorithmException"),
                ],
                string: program.find("java/lang/String"),
                boxed_boolean: program.find("java/lang/Boolean"),
                auto_closeable: program.find("java/lang/AutoCloseable"),
                sequences: [
                    program.find("java/lang/Iterable"),
                    program.find("java/util/Iterator"),
                ],
                to_string: object.and_then(|object| {
                    program.declared_method(object, "toString", "()Ljava/lang/String;")
                }),
            },
        }
    }

    pub(crate) fn well_known(&self) -> &WellKnown {
        &self.well_known
    }

    /// `None` for a method without code.
    pub(crate) fn get(&self, method: MethodId) -> Option<Result<&Body, &IrError>> {
        let index = usize::from(method.index);
        let lowered = match self.methods(method.class) {
            Methods::AtOnce(all) => &all[index],
            Methods::OnDemand(slots) => {
                slots[index].get_or_init(|| lower(method, &mut self.resolver(method.class)))
            }
        };
        lowered.as_ref().map(Result::as_ref)
    }

    /// The supertypes and owners of members that the input names and nobody provides; sorted, with dots.
    pub(crate) fn missing_classes(&self) -> Vec<String> {
        (self.program.input_classes().par_iter()).for_each(|&class| _ = self.methods(class));
        let missing: BTreeSet<_> = self.missing.iter().map(|(_, name)| &**name).collect();
        missing.into_iter().map(descriptor::dotted).collect()
    }

    fn methods(&self, class: ClassId) -> &Methods {
        self.classes[class.index()].get_or_init(|| self.make_methods(class))
    }

    /// All of an input class will be needed, so its methods share one resolver, which can then be
    /// dropped. Lowering all of a library class would load classes that nothing else asks for.
    fn make_methods(&self, class: ClassId) -> Methods {
        let methods = self.program.methods(class);
        if self.program.origin(class) != Origin::Input {
            return Methods::OnDemand(methods.map(|_| OnceLock::new()).collect());
        }
        self.program.class(class).prefetch();
        let mut resolver = self.resolver(class);
        let pool = self.program.class(class).pool();
        let owners = (pool.member_owners())
            .filter(|&owner| matches!(resolver.class_type(owner), Ok(Type::Missing)))
            .filter_map(|owner| pool.class_name(owner).ok())
            .filter(|name| self.program.lacks(name));
        for name in owners.chain(self.program.missing_supertypes(class)) {
            self.missing.push(name.into());
        }
        Methods::AtOnce(methods.map(|method| lower(method, &mut resolver)).collect())
    }

    fn resolver(&self, class: ClassId) -> Resolver<'_> {
        Resolver::new(self.program, &self.switch_maps, class)
    }
}

/// The method to which a bridge forwards, or `None` if this is no bridge.
pub(crate) fn bridge_target(bodies: &Bodies, bridge: MethodId) -> Option<MethodId> {
    let program = bodies.program;
    let method = program.method(bridge);
    if !method.access().is_bridge() {
        return None;
    }
    let body = bodies.get(bridge)?.ok()?;
    // Kotlin and Scala also box and unbox in a bridge.
    let mut callees = body.calls.iter().filter_map(|call| call.callee.method);
    callees.find(|&callee| callee != bridge && program.method(callee).name() == method.name())
}
