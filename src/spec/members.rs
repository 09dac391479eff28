//! When two methods are one: overriding, with generics seen through their bridges.

use smallvec::{SmallVec, smallvec};

use super::Spec;
use crate::classfile::{Method, descriptor};
use crate::ir::bridge_target;
use crate::program::{ClassId, MethodId};

/// The parameter lists by which one method is known, its own first.
pub(super) type Aliases<'p> = SmallVec<[&'p str; 2]>;

/// The part of a method's descriptor that tells overloads apart: `(IJ)`.
pub(super) fn parameter_list(method: Method<'_>) -> &str {
    let whole = method.descriptor();
    &whole[..whole.len() - descriptor::result(whole).len()]
}

pub(super) fn is_instance_method(method: Method<'_>) -> bool {
    !method.access().is_static() && !method.is_initialiser()
}

impl<'p> Spec<'p> {
    /// The instance methods that a class declares or inherits, most specific first, without bridges.
    pub(super) fn instance_methods(&self, class: ClassId) -> impl Iterator<Item = MethodId> {
        let program = self.program;
        (program.ancestors(class).iter())
            .flat_map(move |&ancestor| program.methods(ancestor))
            .filter(move |&id| {
                let (method, access) = (program.method(id), program.method(id).access());
                let is_visible = id.class == class || !access.is_private();
                is_instance_method(method) && is_visible && !access.is_bridge()
            })
    }

    /// The parameter lists of `method` and of the bridges that `classes` have for it.
    pub(super) fn aliases(&self, method: MethodId, classes: &[ClassId]) -> Aliases<'p> {
        let name = self.program.method(method).name();
        let mut aliases: Aliases = smallvec![parameter_list(self.program.method(method))];
        for id in classes
            .iter()
            .flat_map(|&class| self.program.methods(class))
        {
            let bridge = self.program.method(id);
            if !bridge.access().is_bridge() || bridge.name() != name {
                continue;
            }
            let target = self.through_bridge(id);
            let pair = [bridge, self.program.method(target)].map(parameter_list);
            match pair.map(|list| aliases.contains(&list)) {
                [false, true] => aliases.push(pair[0]),
                [true, false] => aliases.push(pair[1]),
                _ => {}
            }
        }
        aliases
    }

    /// The method that a bridge forwards to; any other method is itself.
    pub(super) fn through_bridge(&self, method: MethodId) -> MethodId {
        if !self.program.method(method).access().is_bridge() {
            return method;
        }
        let arity = |id| descriptor::parameters(self.program.method(id).descriptor()).count();
        bridge_target(self.bodies, method)
            .filter(|&target| arity(target) == arity(method))
            .unwrap_or(method)
    }

    /// Whether `method` overrides `other`, a method of the same name in one of its ancestors.
    pub(super) fn overrides(&self, method: MethodId, other: MethodId) -> bool {
        let is_virtual =
            |method: Method<'_>| is_instance_method(method) && !method.access().is_private();
        let (own, inherited) = (self.program.method(method), self.program.method(other));
        let package = |id: MethodId| self.program.class(id.class).package();
        let is_visible = inherited.access().is_public()
            || inherited.access().is_protected()
            || package(method) == package(other);
        let wanted = parameter_list(inherited);
        let arity = |list| descriptor::parameters(list).count();
        is_virtual(own)
            && is_virtual(inherited)
            && is_visible
            && (parameter_list(own) == wanted
                || arity(own.descriptor()) == arity(wanted)
                    && self
                        .aliases(method, self.program.ancestors(method.class))
                        .contains(&wanted))
    }
}
