//! From the marks of one method to its contract.

use super::annotations::MethodMarks;
use super::contract::{Contract, Nullness};
use super::mark::{Mark, nullness_in};
use super::scope::{class_of, is_reference};
use super::text::TextFile;
use super::{Spec, stub};
use crate::classfile::MemberRef;
use crate::classfile::descriptor::{self, java_name};
use crate::finding::Rule;
use crate::program::MethodId;
use crate::protocol::{Fault, Position};
use crate::typestate::TreeId;

/// Who wrote some marks, and so where a fault in them is reported.
#[derive(Clone, Copy)]
pub(super) enum Author<'s> {
    Annotations(MethodId),
    UsersStub(&'s TextFile, Position),
    /// It is silent where a user's protocol has other states than the built-in one.
    BuiltInStub,
}

impl Spec<'_> {
    pub(super) fn read_contract(
        &self,
        method: MemberRef<'_>,
        marks: &MethodMarks,
        author: Author<'_>,
    ) -> Contract {
        let types = Vec::from_iter(descriptor::parameters(method.descriptor));
        let states = |ty: &str, names: &[String]| self.states(ty, names, author);
        let mut contract = Contract::with_arity(types.len());
        for ((parameter, ty), marks) in contract
            .parameters
            .iter_mut()
            .zip(types)
            .zip(&marks.parameters)
        {
            parameter.nullness = nullness_of(ty, marks);
            for mark in marks {
                match mark {
                    Mark::Requires(names) => parameter.requires = states(ty, names),
                    Mark::Ensures(names) => parameter.ensures = states(ty, names),
                    Mark::Role(role) => parameter.role = role.clone(),
                    Mark::Guard(guard) => parameter.guard = Some(*guard),
                    Mark::NullableElements => parameter.holds_null = true,
                    Mark::Returned => parameter.returned = true,
                    _ => {}
                }
            }
        }
        let result = match method.name {
            stub::CONSTRUCTOR => &format!("L{};", method.owner),
            _ => descriptor::result(method.descriptor),
        };
        contract.result.nullness = nullness_of(descriptor::result(method.descriptor), &marks.own);
        for mark in &marks.own {
            match mark {
                Mark::Ensures(names) => contract.result.ensures = states(result, names),
                Mark::Source(source) => contract.result.add_source(*source),
                Mark::NullableElements => contract.result.holds_null = true,
                Mark::NeverReturns => contract.never_returns = true,
                Mark::Inert => contract.inert = true,
                _ => {}
            }
        }
        contract
    }

    fn states(&self, ty: &str, names: &[String], author: Author<'_>) -> Option<TreeId> {
        let at = match author {
            Author::UsersStub(_, at) => at,
            _ => Position::default(),
        };
        let report = |fault: Fault| match author {
            Author::Annotations(method) => {
                let mut finding =
                    self.finding_at_method(Rule::InvalidProtocol, method, fault.message);
                finding.notes.extend(fault.help);
                self.report(finding);
            }
            Author::UsersStub(file, _) => self.report(file.finding(fault)),
            Author::BuiltInStub => {}
        };
        self.union_of(ty, names, at).map_err(report).ok().flatten()
    }

    /// The union of these states, in the first protocol of the type that has them all. `None` if
    /// the type's protocols cannot be known.
    fn union_of(&self, ty: &str, names: &[String], at: Position) -> Result<Option<TreeId>, Fault> {
        let no_protocol = || {
            Fault::new(
                at,
                format!(
                    "the contract names states, but {} has no protocol",
                    java_name(ty)
                ),
            )
        };
        descriptor::class_name(ty).ok_or_else(no_protocol)?;
        let Some(class) = class_of(self.program, ty) else {
            return Ok(None);
        };
        if names.is_empty() {
            return Err(Fault::new(at, "the contract names no state"));
        }
        let protocols = self.protocols(class);
        let mut first_fault = None;
        for attached in &protocols.attached {
            let automaton = self.universe.automaton(attached.protocol);
            match names
                .iter()
                .map(|name| automaton.state_named(name).ok_or(name))
                .collect()
            {
                Ok::<Vec<_>, _>(states) => {
                    return Ok(Some(self.universe.of_states(attached.protocol, &states)));
                }
                Err(name) => first_fault.get_or_insert_with(|| {
                    let message = format!(
                        "the contract names `{name}`, which is no state of protocol {}",
                        automaton.name()
                    );
                    let known = automaton.states().map(|state| automaton.state_name(state));
                    Fault::new(at, message).suggesting(name, known)
                }),
            };
        }
        if protocols.is_faulty || first_fault.is_none() && self.program.has_missing_ancestor(class)
        {
            return Ok(None);
        }
        Err(first_fault.unwrap_or_else(no_protocol))
    }
}

fn nullness_of(ty: &str, marks: &[Mark]) -> Nullness {
    if is_reference(ty) {
        nullness_in(marks)
    } else {
        Nullness::Unspecified
    }
}
