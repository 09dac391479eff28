//! A method's whole contract: what it declares, and what it takes from the methods it overrides.

use std::sync::OnceLock;

use super::Spec;
use super::contract::{Contract, Nullness};
use crate::classfile::descriptor;
use crate::program::{ClassId, MethodId, Origin};

impl Spec<'_> {
    /// A bridge has its target's.
    pub(crate) fn contract(&self, method: MethodId) -> &Contract {
        let declaration = self.program.method(method);
        if self.contract_names(method.class) & name_bit(declaration.name_hash()) == 0 {
            return &self.no_contract;
        }
        let slots = self.facts(method.class).contracts.get_or_init(|| {
            self.program
                .methods(method.class)
                .map(|_| OnceLock::new())
                .collect()
        });
        let slot = slots[usize::from(method.index)]
            .get_or_init(|| self.compose(self.through_bridge(method)).map(Box::new));
        slot.as_deref().unwrap_or(&self.no_contract)
    }

    /// A bit for the name of each method that has a contract in the class or above it. Few have one.
    fn contract_names(&self, class: ClassId) -> u128 {
        *self.facts(class).contract_names.get_or_init(|| {
            let ancestors = self.program.ancestors(class).iter();
            let names = ancestors.flat_map(|&ancestor| self.declared(ancestor).keys());
            names.fold(0, |bits, &name| bits | name_bit(name))
        })
    }

    /// Whether a stub is about this very method, and not about one that it overrides.
    pub(crate) fn has_own_stub(&self, method: MethodId) -> bool {
        self.declared_contract(self.through_bridge(method))
            .is_some_and(|contract| contract.from_stub)
    }

    /// The contract that the method's own annotations and stub give it.
    pub(super) fn declared_contract(&self, method: MethodId) -> Option<&Contract> {
        let overloads = self
            .declared(method.class)
            .get(&self.program.method(method).name_hash())?;
        overloads
            .iter()
            .find_map(|(id, contract)| (*id == method).then_some(contract))
    }

    fn compose(&self, id: MethodId) -> Option<Contract> {
        let method = self.program.method(id);
        let mut contract = self.declared_contract(id).cloned();
        let is_users_stub = contract
            .as_ref()
            .is_some_and(|own| own.from_stub && !own.built_in);
        let overridden = (self.program.ancestors(id.class).iter().skip(1))
            .filter_map(|&ancestor| self.declared(ancestor).get(&method.name_hash()))
            .flatten()
            .filter(|(other, inherited)| {
                !(is_users_stub && inherited.built_in)
                    && self.program.method(*other).name() == method.name()
                    && self.overrides(id, *other)
            });
        for (_, inherited) in overridden {
            let arity = descriptor::parameters(method.descriptor()).count();
            let own = contract.get_or_insert_with(|| Contract::with_arity(arity));
            let passed_down = self.passed_down(inherited, id);
            if !own.has_effects() && (own.is_empty() || passed_down.has_effects()) {
                (own.from_stub, own.built_in) = (inherited.from_stub, inherited.built_in);
            }
            own.fall_back_on(&passed_down);
        }
        contract.filter(|contract| !contract.is_empty())
    }

    /// The part of a contract that binds an override. Within the JDK that is all of it. Elsewhere a
    /// body says more than a built-in stub's nullness, and may be more lenient than any annotation.
    fn passed_down(&self, inherited: &Contract, to: MethodId) -> Contract {
        let mut contract = inherited.clone();
        if self.program.origin(to.class) == Origin::Jdk {
            return contract;
        }
        contract.inert = false;
        let has_body = self.program.method(to).has_code();
        let result = &mut contract.result.nullness;
        if has_body && (inherited.built_in || result.admits_null()) {
            *result = Nullness::Unspecified;
        }
        for parameter in &mut contract.parameters {
            let is_binding = !inherited.built_in && parameter.nullness.admits_null();
            parameter.nullness = match parameter.nullness {
                _ if is_binding => Nullness::Nullable,
                nullness if !has_body && !inherited.built_in => nullness,
                _ => Nullness::Unspecified,
            };
        }
        contract
    }
}

fn name_bit(hash: u16) -> u128 {
    1 << (u32::from(hash) % u128::BITS)
}
