//! Contracts for the methods of classes that are found nowhere.
//!
//! A jar is often audited without its dependencies, and its calls to their guards and closing
//! helpers still have to be understood.

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::Spec;
use super::contract::Contract;
use super::mark::Mark;
use super::stubs::{Stubbed, find_method};
use crate::classfile::MemberRef;
use crate::ir::Callee;
use crate::program::ClassId;

#[derive(Default)]
pub(super) struct Contracts {
    /// By the calling class and the index in its constant pool.
    positions: DashMap<(ClassId, u16), usize, FxBuildHasher>,
    contracts: boxcar::Vec<Contract>,
}

impl Spec<'_> {
    /// The contract of what an instruction in `caller` calls, even if that is found nowhere.
    pub(crate) fn callee_contract(&self, caller: ClassId, callee: &Callee) -> &Contract {
        match (callee.method, callee.pool_index) {
            (Some(method), _) => self.contract(method),
            (None, Some(index)) => self
                .absent_contract(caller, index)
                .unwrap_or(&self.no_contract),
            (None, None) => &self.no_contract,
        }
    }

    fn absent_contract(&self, caller: ClassId, index: u16) -> Option<&Contract> {
        let known = self.absent.positions.get(&(caller, index));
        if let Some(position) = known.map(|position| *position) {
            return self.absent.contracts.get(position);
        }
        let method = self.program.class(caller).pool().method_ref(index).ok()?;
        let contract =
            self.described(method, &self.stubs_named(self.absent_owner(method.owner)?))?;
        let position = self.absent.contracts.push(contract);
        self.absent.positions.insert((caller, index), position);
        self.absent.contracts.get(position)
    }

    /// The named class, or the superclass at which its known ancestry ends.
    fn absent_owner<'a>(&'a self, named: &'a str) -> Option<&'a str> {
        let known = std::iter::successors(self.program.find(named), |&class| {
            self.program.superclass(class)
        });
        known
            .last()
            .map_or(Some(named), |class| self.program.class(class).super_name())
    }

    fn described(&self, method: MemberRef<'_>, stubs: &[Stubbed<'_>]) -> Option<Contract> {
        let inert = stubs
            .iter()
            .find(|stub| stub.class.marks.contains(&Mark::Inert));
        let mut contract = match find_method(stubs, method.name, method.descriptor, 0) {
            Some(stubbed) => self.stub_contract(method, stubbed),
            None => Contract {
                from_stub: true,
                built_in: inert?.file.is_none(),
                ..Contract::default()
            },
        };
        contract.inert |= inert.is_some();
        Some(contract)
    }
}
