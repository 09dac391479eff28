//! What the constant pool of one class refers to, with each entry resolved once.

use super::error::Fault;
use super::idioms::{self, CallIdiom, StaticIdiom};
use super::switch_maps::SwitchMaps;
use super::{Callee, Dispatch, FieldRef, Type};
use crate::classfile::{Access, Class, MemberRef};
use crate::program::{ClassId, FieldId, MethodId, Program};

pub(super) const CONSTRUCTOR: &str = "<init>";
/// JVMS 4.3.3.
const MAX_PARAMETERS: usize = 255;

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
    pub is_constructor: bool,
    /// Empty if it was not found.
    access: Access,
    /// A range of the resolver's parameter slots.
    parameters: [u32; 2],
    pool_index: Option<u16>,
}

#[derive(Clone, Copy)]
enum Place {
    Unresolved,
    Type(u16),
    Field(u16),
    Method(u16),
}

pub(super) struct Resolver<'p> {
    pub program: &'p Program,
    pub class: &'p Class,
    pub switch_maps: &'p SwitchMaps,
    id: ClassId,
    /// By pool index, for an entry that has been resolved: its place in the list of its kind.
    places: Vec<Place>,
    types: Vec<Type>,
    fields: Vec<ResolvedField>,
    methods: Vec<ResolvedMethod<'p>>,
    /// The stack slots of each parameter of each of the methods.
    parameter_slots: Vec<u8>,
}

impl<'p> Resolver<'p> {
    pub(super) fn new(program: &'p Program, switch_maps: &'p SwitchMaps, id: ClassId) -> Self {
        let class = program.class(id);
        Self {
            program,
            class,
            switch_maps,
            id,
            places: vec![Place::Unresolved; class.pool().count()],
            types: Vec::with_capacity(32),
            fields: Vec::with_capacity(16),
            methods: Vec::with_capacity(32),
            parameter_slots: Vec::with_capacity(64),
        }
    }

    fn place(&self, index: u16) -> Place {
        let known = self.places.get(usize::from(index));
        known.copied().unwrap_or(Place::Unresolved)
    }

    pub(super) fn class_type(&mut self, index: u16) -> Result<Type, Fault> {
        if let Place::Type(at) = self.place(index) {
            return Ok(self.types[usize::from(at)]);
        }
        let name = self
            .class
            .pool()
            .class_name(index)
            .map_err(|_| Fault::Constant(index))?;
        let resolved = Type::of_class_name(self.program, name);
        self.places[usize::from(index)] = Place::Type(self.types.len() as u16);
        self.types.push(resolved);
        Ok(resolved)
    }

    /// The class that a field or method reference names.
    fn owner(&mut self, member: u16) -> Result<Type, Fault> {
        let owner = self.class.pool().owner_index(member);
        self.class_type(owner.ok_or(Fault::Constant(member))?)
    }

    pub(super) fn field(&mut self, index: u16) -> Result<ResolvedField, Fault> {
        if let Place::Field(at) = self.place(index) {
            return Ok(self.fields[usize::from(at)]);
        }
        let member = self
            .class
            .pool()
            .field_ref(index)
            .map_err(|_| Fault::Constant(index))?;
        let owner = self.owner(index)?.class();
        let id = owner.and_then(|it| {
            self.program
                .resolve_field(it, member.name, member.descriptor)
        });
        let resolved = ResolvedField {
            field: FieldRef {
                id,
                ty: Type::of_descriptor(self.program, member.descriptor),
            },
            slots: slots(member.descriptor),
            idiom: idioms::of_static(self.program, member, id),
        };
        self.places[usize::from(index)] = Place::Field(self.fields.len() as u16);
        self.fields.push(resolved);
        Ok(resolved)
    }

    #[inline]
    pub(super) fn method(&mut self, index: u16) -> Result<ResolvedMethod<'p>, Fault> {
        let at = match self.place(index) {
            Place::Method(at) => at,
            _ => self.add_method(index)?,
        };
        Ok(self.methods[usize::from(at)])
    }

    fn add_method(&mut self, index: u16) -> Result<u16, Fault> {
        let first = self.parameter_slots.len();
        let scanned = (self.class.pool()).scan_method_ref(index, |parameter| {
            self.parameter_slots.push(slots(parameter))
        });
        let is_short = self.parameter_slots.len() - first <= MAX_PARAMETERS;
        let (Ok((member, result)), true) = (scanned, is_short) else {
            self.parameter_slots.truncate(first);
            return Err(Fault::Constant(index));
        };
        let owner = self.owner(index)?;
        let resolved = ResolvedMethod {
            pool_index: Some(index),
            parameters: [first, self.parameter_slots.len()].map(|at| at as u32),
            ..self.resolve_method(member, owner, result)
        };
        let at = self.methods.len() as u16;
        self.places[usize::from(index)] = Place::Method(at);
        self.methods.push(resolved);
        Ok(at)
    }

    pub(super) fn parameter_slots(&self, method: &ResolvedMethod) -> &[u8] {
        &self.parameter_slots[method.parameters[0] as usize..method.parameters[1] as usize]
    }

    #[inline]
    pub(super) fn resolve_method(
        &self,
        member: MemberRef<'p>,
        owner: Type,
        result: &str,
    ) -> ResolvedMethod<'p> {
        let program = self.program;
        let searched = if owner == Type::Array {
            program.find("java/lang/Object")
        } else {
            owner.class()
        };
        let id = searched
            .and_then(|class| program.resolve_method(class, member.name, member.descriptor));
        ResolvedMethod {
            member,
            owner,
            id,
            result: Type::of_descriptor(program, result),
            result_slots: slots(result),
            idiom: idioms::of_call(member),
            access: id.map_or(Access::default(), |id| program.method(id).access()),
            is_constructor: member.name == CONSTRUCTOR,
            parameters: [0; 2],
            pool_index: None,
        }
    }

    #[inline]
    pub(super) fn callee(&self, dispatch: Dispatch, method: &ResolvedMethod) -> Callee {
        let is_constructor = method.is_constructor;
        let (dispatch, id) = match dispatch {
            Dispatch::Virtual if method.access.is_private() => (Dispatch::Special, method.id),
            Dispatch::Special if !is_constructor => {
                (dispatch, self.super_method(method).or(method.id))
            }
            _ => (dispatch, method.id),
        };
        // A library of another version may have made the method static, or the reverse.
        let is_linkable = |&id: &MethodId| {
            let access = match method.id {
                Some(named) if named == id => method.access,
                _ => self.program.method(id).access(),
            };
            access.is_static() == (dispatch == Dispatch::Static)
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
