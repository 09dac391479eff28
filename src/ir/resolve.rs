//! What the constant pool of one class refers to, with each entry resolved once.

use rustc_hash::FxHashMap;

use super::error::Fault;
use super::idioms::{self, CallIdiom, StaticIdiom};
use super::switch_maps::SwitchMaps;
use super::{Callee, Dispatch, FieldRef, Type};
use crate::classfile::{Class, MemberRef, descriptor};
use crate::program::{ClassId, FieldId, MethodId, Program};

pub(super) const CONSTRUCTOR: &str = "<init>";

#[derive(Clone, Copy)]
pub(super) struct ResolvedField {
    pub field: FieldRef,
    pub slots: u8,
    pub idiom: Option<StaticIdiom>,
}

#[derive(Clone, Copy)]
pub(super) struct ResolvedMethod<'p> {
    pub member: MemberRef<'p>,
    pub owner: Type,
    pub id: Option<MethodId>,
    pub result: Type,
    pub result_slots: u8,
    pub idiom: Option<CallIdiom>,
    is_private: bool,
    pool_index: Option<u16>,
}

pub(super) struct Resolver<'p> {
    pub program: &'p Program,
    pub class: &'p Class,
    pub switch_maps: &'p SwitchMaps,
    id: ClassId,
    fields: FxHashMap<u16, ResolvedField>,
    methods: FxHashMap<u16, ResolvedMethod<'p>>,
}

impl<'p> Resolver<'p> {
    pub(super) fn new(program: &'p Program, switch_maps: &'p SwitchMaps, id: ClassId) -> Self {
        let class = program.class(id);
        Self {
            program,
            class,
            switch_maps,
            id,
            fields: FxHashMap::default(),
            methods: FxHashMap::default(),
        }
    }

    pub(super) fn class_type(&self, index: u16) -> Result<Type, Fault> {
        let name = self
            .class
            .pool()
            .class_name(index)
            .map_err(|_| Fault::Constant(index))?;
        Ok(Type::of_class_name(self.program, name))
    }

    pub(super) fn field(&mut self, index: u16) -> Result<ResolvedField, Fault> {
        if let Some(&known) = self.fields.get(&index) {
            return Ok(known);
        }
        let member = self
            .class
            .pool()
            .field_ref(index)
            .map_err(|_| Fault::Constant(index))?;
        let id = field_id(self.program, member);
        let resolved = ResolvedField {
            field: FieldRef {
                id,
                ty: Type::of_descriptor(self.program, member.descriptor),
            },
            slots: slots(member.descriptor),
            idiom: idioms::of_static(self.program, member, id),
        };
        self.fields.insert(index, resolved);
        Ok(resolved)
    }

    pub(super) fn method(&mut self, index: u16) -> Result<ResolvedMethod<'p>, Fault> {
        if let Some(&known) = self.methods.get(&index) {
            return Ok(known);
        }
        let member = self
            .class
            .pool()
            .method_ref(index)
            .map_err(|_| Fault::Constant(index))?;
        let resolved = ResolvedMethod {
            pool_index: Some(index),
            ..self.resolve_method(member)
        };
        self.methods.insert(index, resolved);
        Ok(resolved)
    }

    pub(super) fn resolve_method(&self, member: MemberRef<'p>) -> ResolvedMethod<'p> {
        let program = self.program;
        let owner = Type::of_class_name(program, member.owner);
        let searched = if owner == Type::Array {
            program.find("java/lang/Object")
        } else {
            owner.class()
        };
        let id = searched
            .and_then(|class| program.resolve_method(class, member.name, member.descriptor));
        let result = descriptor::result(member.descriptor);
        ResolvedMethod {
            member,
            owner,
            id,
            result: Type::of_descriptor(program, result),
            result_slots: slots(result),
            idiom: idioms::of_call(member),
            is_private: id.is_some_and(|id| program.method(id).access().is_private()),
            pool_index: None,
        }
    }

    pub(super) fn callee(&self, dispatch: Dispatch, method: &ResolvedMethod) -> Callee {
        let is_constructor = method.member.name == CONSTRUCTOR;
        let (dispatch, id) = match dispatch {
            Dispatch::Virtual if method.is_private => (Dispatch::Special, method.id),
            Dispatch::Special if !is_constructor => {
                (dispatch, self.super_method(method).or(method.id))
            }
            _ => (dispatch, method.id),
        };
        // A library of another version may have made the method static, or the reverse.
        let is_linkable = |&id: &MethodId| {
            self.program.method(id).access().is_static() == (dispatch == Dispatch::Static)
        };
        Callee {
            dispatch,
            owner: method.owner,
            method: id.filter(is_linkable),
            pool_index: method.pool_index,
            is_constructor,
            result: method.result,
        }
    }

    /// A `super` call starts at the direct superclass, though old compilers name the declaring class.
    fn super_method(&self, method: &ResolvedMethod) -> Option<MethodId> {
        let (owner, parent) = (method.owner.class()?, self.program.superclass(self.id)?);
        if owner == self.id || owner == parent || self.program.class(owner).access().is_interface()
        {
            return None;
        }
        self.program
            .resolve_method(parent, method.member.name, method.member.descriptor)
    }
}

pub(super) fn field_id(program: &Program, member: MemberRef) -> Option<FieldId> {
    program.resolve_field(program.find(member.owner)?, member.name, member.descriptor)
}

/// How much of the stack, or of the locals, a value of this type takes.
pub(super) fn slots(descriptor: &str) -> u8 {
    match descriptor {
        "V" => 0,
        "J" | "D" => 2,
        _ => 1,
    }
}
