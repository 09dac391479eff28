//! What each method of the input does itself, and whom it calls.

use super::{Effects, Node, Targets};
use crate::analysis::Engine;
use crate::analysis::profile::Code;
use crate::ir::{Body, Op, Operand};
use crate::program::{ClassId, FieldId, MethodId};
use crate::spec::Role;

/// A guess, above the mean.
const CALLS_PER_METHOD: usize = 4;

/// The calls that the methods of one class make, each with its caller.
#[derive(Default)]
pub(super) struct Calls {
    pub made: Vec<(Node, Targets)>,
    /// The methods whose code could be read.
    pub callers: Vec<Node>,
    /// The other classes of the input that a method may be the first to use.
    pub classes_used: Vec<(Node, ClassId)>,
    pub uses_declared: bool,
}

/// `effects` has a place for each method, and `first` is the node of the first.
pub(super) fn of_class(
    engine: &Engine,
    class: ClassId,
    first: Node,
    effects: &mut [Effects],
) -> Calls {
    // The search for lambdas or overrides may have lowered the class long ago.
    let bodies = engine
        .program
        .methods(class)
        .filter_map(|method| engine.bodies.get(method)?.ok());
    bodies.for_each(Body::prefetch);
    let mut calls = Calls::default();
    calls.callers.reserve(effects.len());
    calls.made.reserve(CALLS_PER_METHOD * effects.len());
    for ((method, node), effects) in engine.program.methods(class).zip(first..).zip(effects) {
        let Some(code) = engine.code(method) else {
            continue;
        };
        engine.profile(method).node.set(node);
        *effects = own_effects(engine, method, code);
        calls.uses_declared |= effects.calls_declared || code.handles_declared;
        calls.callers.push(node);
        let closures = (code.body.closures.iter()).map(|closure| engine.targets(&closure.body));
        let all = code.targets.iter().copied().chain(closures);
        calls.made.extend(all.map(|targets| (node, targets)));
        for instruction in &code.body.instructions {
            let used = code.body.class_initialised_by(instruction.op);
            if let Some(used) = used.filter(|&used| used != class && engine.is_input(used)) {
                calls.classes_used.push((node, used));
            }
        }
    }
    calls.made.dedup();
    calls.made.shrink_to_fit();
    calls
}

fn own_effects(engine: &Engine, method: MethodId, code: &Code) -> Effects {
    let body = code.body;
    let mut effects = Effects::writing(written_fields(engine, method, body));
    let closures = body.closures.iter().map(|closure| &closure.body);
    for callee in body.calls.iter().map(|call| &call.callee).chain(closures) {
        let (Some(owner), Some(called)) = (callee.owner.class(), callee.method) else {
            continue;
        };
        for parameter in &engine.profile(called).contract.parameters {
            effects.calls_protocols |= matches!(parameter.role, Role::Calls(_));
            effects.calls_declared |= parameter.requires.is_some();
        }
        for attached in engine.protocols_of(owner) {
            if engine.spec.method_key(attached.protocol, called).is_some() {
                effects.calls_protocols = true;
                effects.calls_declared |= !attached.built_in;
            }
        }
    }
    // It may be the protocol method itself, called through a supertype that has no protocol.
    effects.calls_declared |= engine
        .declared_protocols(method.class)
        .any(|attached| engine.spec.method_key(attached.protocol, method).is_some());
    effects
}

fn written_fields(engine: &Engine, method: MethodId, body: &Body) -> Vec<FieldId> {
    let new_object = body
        .parameters
        .first()
        .filter(|_| engine.profile(method).is_constructor)
        .map(|&(this, _)| Operand::Reg(this));
    let written = body
        .instructions
        .iter()
        .filter_map(|instruction| match instruction.op {
            Op::PutField { object, field, .. } => field
                .id
                .filter(|id| Some(object) != new_object || id.class != method.class),
            Op::PutStatic { field, .. } => field.id,
            _ => None,
        });
    written.collect()
}
