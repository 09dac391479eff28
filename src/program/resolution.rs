//! Which member a name means, and which method a call runs (JVMS 5.4.3 to 5.4.6).

use smallvec::SmallVec;

use super::{ClassId, FieldId, MethodId, Program, members};
use crate::classfile::Fingerprint;

/// The classes whose native varargs methods accept any descriptor (JVMS 2.9.3).
const SIGNATURE_POLYMORPHIC: [&str; 2] = [
    "java/lang/invoke/MethodHandle",
    "java/lang/invoke/VarHandle",
];

type Methods = SmallVec<[MethodId; 4]>;

impl Program {
    /// The method that a reference to `owner` means, for classes and interfaces alike.
    pub fn resolve_method(&self, owner: ClassId, name: &str, descriptor: &str) -> Option<MethodId> {
        let key = members::key(name, descriptor);
        if let Some(declared) = self.method_with(owner, key) {
            return Some(declared);
        }
        if name.starts_with('<') {
            return None;
        }
        let is_interface = self.class(owner).access().is_interface();
        let superclasses = &self.chain_and_interfaces(owner).0[1..];
        (superclasses.iter())
            .filter_map(|&class| self.method_with(class, key))
            // An interface has only the public methods of `Object`.
            .find(|&method| !is_interface || self.method(method).access().is_public())
            .or_else(|| self.signature_polymorphic(owner, name))
            .or_else(|| {
                let candidates = self.maximally_specific(owner, key);
                self.only_concrete(&candidates)
                    .or(candidates.first().copied())
            })
    }

    pub fn resolve_field(&self, owner: ClassId, name: &str, descriptor: &str) -> Option<FieldId> {
        let key = members::key(name, descriptor);
        let declared = |&class: &ClassId| self.field_with(class, key);
        // At each level, the class's interfaces come before its superclass.
        self.chain_and_interfaces(owner).0.iter().find_map(|class| {
            declared(class).or_else(|| {
                self.interfaces(*class)
                    .iter()
                    .flat_map(|&direct| self.ancestors(direct))
                    .find_map(declared)
            })
        })
    }

    /// The method that a virtual call of `resolved` runs on an object of class `exact`.
    ///
    /// It is abstract if a class in between declares it so. `None` if no single default method applies.
    pub fn select_method(&self, exact: ClassId, resolved: MethodId) -> Option<MethodId> {
        if !self.is_virtual(resolved) {
            return Some(resolved);
        }
        let key = self.method(resolved).fingerprint();
        (self.chain_and_interfaces(exact).0.iter())
            .filter_map(|&class| match class == resolved.class {
                true => Some(resolved),
                false => self.method_with(class, key),
            })
            .find(|&candidate| candidate == resolved || self.overrides(candidate, resolved))
            .or_else(|| self.only_concrete(&self.maximally_specific(exact, key)))
    }

    /// The methods of the same name and descriptor that this one overrides, nearest first.
    pub fn overridden(&self, id: MethodId) -> Vec<MethodId> {
        if !self.is_virtual(id) {
            return Vec::new();
        }
        let key = self.method(id).fingerprint();
        (self.ancestors(id.class)[1..].iter())
            .filter_map(|&class| self.method_with(class, key))
            .filter(|&inherited| self.overrides(id, inherited))
            .collect()
    }

    fn is_virtual(&self, id: MethodId) -> bool {
        let method = self.method(id);
        !(method.access().is_static() || method.access().is_private() || method.is_initialiser())
    }

    /// JVMS 5.4.5, for two methods of one name and descriptor.
    fn overrides(&self, sub: MethodId, sup: MethodId) -> bool {
        if !self.is_virtual(sub) || !self.is_virtual(sup) {
            return false;
        }
        let is_open =
            |id| self.method(id).access().is_public() || self.method(id).access().is_protected();
        let shares_package = |class| self.class(class).package() == self.class(sup.class).package();
        if is_open(sup) || shares_package(sub.class) {
            return true;
        }
        // From another package, only through an override in between that widened the access.
        let method = self.method(sup);
        (self.chain_and_interfaces(sub.class).0.iter())
            .take_while(|&&class| class != sup.class)
            .filter(|&&class| shares_package(class))
            .filter_map(|&class| self.declared_method(class, method.name(), method.descriptor()))
            .any(|between| self.is_virtual(between) && is_open(between))
    }

    fn signature_polymorphic(&self, owner: ClassId, name: &str) -> Option<MethodId> {
        if !SIGNATURE_POLYMORPHIC.contains(&self.class(owner).name()) {
            return None;
        }
        self.methods(owner).find(|&id| {
            let method = self.method(id);
            method.name() == name && method.access().is_native() && method.access().is_varargs()
        })
    }

    /// The interface methods of `class` that no other one overrides.
    fn maximally_specific(&self, class: ClassId, key: Fingerprint) -> Methods {
        let mut found = Methods::new();
        // Subinterfaces come first, so whatever hides a method has been seen before it.
        for &interface in self.chain_and_interfaces(class).1 {
            if let Some(method) = self.method_with(interface, key)
                && self.is_virtual(method)
                && !found
                    .iter()
                    .any(|earlier| self.is_subtype(earlier.class, interface))
            {
                found.push(method);
            }
        }
        found
    }

    fn only_concrete(&self, methods: &[MethodId]) -> Option<MethodId> {
        let mut concrete = methods
            .iter()
            .filter(|&&id| !self.method(id).access().is_abstract());
        concrete
            .next()
            .filter(|_| concrete.next().is_none())
            .copied()
    }
}
