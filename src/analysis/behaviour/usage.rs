//! Who uses which field, as a scan of the code shows it.

use super::Observer;
use crate::analysis::Engine;
use crate::ir::{Body, Callee, Dispatch, Op, Operand, Reg, Type};
use crate::program::{ClassId, FieldId, MethodId, Origin};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The fields of its own object that a method uses, by itself or through other methods of its class.
#[derive(Default)]
pub(super) struct Footprint {
    pub used: FxHashSet<FieldId>,
    pub written: FxHashSet<FieldId>,
    /// Whether other code is handed the object, and so may use any field.
    pub lends_this: bool,
}

impl Footprint {
    pub fn covers(&self, field: FieldId) -> bool {
        self.lends_this || self.used.contains(&field)
    }
}

impl Engine<'_> {
    fn body(&self, method: MethodId) -> Option<&Body> {
        self.bodies.get(method)?.ok()
    }

    /// For an object of exactly that class.
    pub(super) fn footprint(&self, class: ClassId, method: MethodId) -> Arc<Footprint> {
        let known = self.focus.as_ref().map(|focus| &focus.footprints);
        if let Some(footprint) = known.and_then(|known| known.get(&(class, method))) {
            return Arc::clone(&footprint);
        }
        let footprint = Arc::new(self.scan(class, method));
        known.inspect(|known| _ = known.insert((class, method), Arc::clone(&footprint)));
        footprint
    }

    fn scan(&self, class: ClassId, method: MethodId) -> Footprint {
        let mut footprint = Footprint::default();
        let own_target = |callee: &Callee| {
            let owner = callee.owner.class()?;
            let named = callee.method?;
            match callee.dispatch {
                _ if !self.program.is_subtype(class, owner) => None,
                Dispatch::Virtual => self.implementation(class, named),
                _ => Some(named),
            }
        };
        let (mut seen, mut pending) = (FxHashSet::from_iter([method]), vec![method]);
        while let Some(method) = pending.pop() {
            let Some(body) = self.body(method) else {
                continue;
            };
            for instruction in &body.instructions {
                match instruction.op {
                    Op::GetField { field, .. } => footprint.used.extend(field.id),
                    Op::PutField { field, .. } => footprint.written.extend(field.id),
                    _ => {}
                }
            }
            footprint.lends_this |= self.profile(method).has_receiver && lends_this(body);
            let targets = body.calls.iter().filter_map(|it| own_target(&it.callee));
            pending.extend(targets.filter(|&target| seen.insert(target)));
        }
        footprint.used.extend(&footprint.written);
        footprint
    }
}

impl Observer<'_> {
    /// Finds the counters, and what static methods, lambdas and other classes do to an object
    /// behind its client's back.
    pub(super) fn find_outside_uses(&mut self) {
        let program = self.engine.program;
        let methods = (program.input_classes().par_iter()).flat_map_iter(|&it| program.methods(it));
        let (written, called): (Vec<_>, Vec<_>) = methods.map(|it| self.outside_uses(it)).unzip();
        self.called = called.into_iter().flatten().collect();
        let hidden = (self.called.par_iter().copied()).filter(|&method| {
            let access = program.method(method).access();
            !access.is_public() && (access.is_private() || self.has_public_face(method.class))
        });
        let through_calls: Vec<FieldId> = hidden
            .flat_map_iter(|method| {
                let written = self.engine.scan(method.class, method).written.into_iter();
                written.filter(move |field| program.is_subtype(method.class, field.class))
            })
            .collect();
        let stateless = written
            .into_iter()
            .flatten()
            .chain(through_calls)
            .chain(self.engine.inert_fields());
        self.engine.focus.get_or_insert_default().stateless = stateless.collect();
    }

    fn outside_uses(&self, method: MethodId) -> (Vec<FieldId>, Vec<MethodId>) {
        let program = self.engine.program;
        let Some(body) = self.engine.body(method) else {
            return Default::default();
        };
        let access = program.method(method).access();
        let is_outside = |owner: ClassId| {
            access.is_static()
                || (access.is_synthetic() && !access.is_bridge())
                || !program.is_subtype(method.class, owner)
        };
        let written = body.instructions.iter().filter_map(|it| match it.op {
            Op::PutField { field, value, .. } => {
                let is_counted = field.ty == Type::Int && !matches!(value, Operand::Int(_));
                field
                    .id
                    .filter(|field| is_counted || is_outside(field.class))
            }
            _ => None,
        });
        let instance_method = |callee: &Callee| {
            let is_one = callee.dispatch != Dispatch::Static && !callee.is_constructor;
            callee.method.filter(|_| is_one)
        };
        let called = body
            .calls
            .iter()
            .filter_map(|it| instance_method(&it.callee));
        let referred = body
            .closures
            .iter()
            .filter_map(|it| instance_method(&it.body));
        let called = called.filter(|it| is_outside(it.class)).chain(referred);
        (written.collect(), called.collect())
    }

    /// The instance fields, inherited ones first.
    pub(super) fn own_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        let program = self.engine.program;
        (program.ancestors(class).iter().rev())
            .flat_map(|&above| program.fields(above))
            .filter(|&field| !program.field(field).access().is_static())
    }

    fn own_bodies(&self, class: ClassId) -> impl Iterator<Item = &Body> {
        let program = self.engine.program;
        (program.ancestors(class).iter())
            .flat_map(|&above| program.methods(above))
            .filter_map(|method| self.engine.body(method))
    }

    /// The classes without a protocol whose objects the class may create and keep in a field.
    pub fn parts(&self, class: ClassId) -> BTreeSet<ClassId> {
        let (engine, program) = (&self.engine, self.engine.program);
        let held: Vec<ClassId> = (self.own_fields(class))
            .filter(|&field| {
                engine.is_state(field) && !program.field(field).access().is_synthetic()
            })
            .filter_map(|field| engine.field_type(field).class())
            .filter(|&ty| Some(ty) != engine.bodies.well_known().object)
            .collect();
        let made = self.own_bodies(class).flat_map(made_in);
        made.filter(|&part| {
            let access = program.class(part).access();
            program.origin(part) != Origin::Jdk
                && !(access.is_abstract() || access.is_enum())
                && !engine.has_declared_protocol(Some(part))
                && held.iter().any(|&ty| program.is_subtype(part, ty))
        })
        .collect()
    }
}

/// The classes that the code instantiates, or gets from a static factory.
fn made_in(body: &Body) -> impl Iterator<Item = ClassId> {
    let created = body.instructions.iter().filter_map(|it| match it.op {
        Op::New { class, .. } => class.class(),
        _ => None,
    });
    let factories = (body.calls.iter()).filter(|it| it.callee.dispatch == Dispatch::Static);
    created.chain(factories.filter_map(|it| it.callee.result.class()))
}

fn lends_this(body: &Body) -> bool {
    const THIS: Operand = Operand::Reg(Reg(0));
    let is_copied = |op| match op {
        Op::Move { src: value, .. }
        | Op::PutField { value, .. }
        | Op::PutStatic { value, .. }
        | Op::PutElement { value, .. } => value == THIS,
        _ => false,
    };
    let is_passed = |call: &crate::ir::Call| {
        let receivers = usize::from(call.callee.dispatch != Dispatch::Static);
        call.arguments.iter().skip(receivers).any(|&it| it == THIS)
    };
    body.instructions.iter().any(|it| is_copied(it.op))
        || body.calls.iter().any(is_passed)
        || body.closures.iter().any(|it| it.captured.contains(&THIS))
}
