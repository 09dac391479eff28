//! Matches the declarations of stubs to the members of real classes.

use super::annotations::MethodMarks;
use super::folders::MAX_FAULTS_PER_FILE;
use super::text::TextFile;
use super::{Spec, built_in, stub};
use crate::classfile::descriptor::{self, java_name};
use crate::program::{ClassId, MethodId};
use crate::protocol::Fault;

/// A stub's declaration of a class.
#[derive(Clone, Copy)]
pub(super) struct Stubbed<'s> {
    pub class: &'s stub::Class,
    /// `None` for a built-in stub.
    pub file: Option<&'s TextFile>,
}

impl Spec<'_> {
    /// The user's first.
    pub(super) fn stubs_of(&self, class: ClassId) -> Vec<Stubbed<'_>> {
        let class = self.program.class(class);
        let users = self.folders.stubs.get(class.name()).into_iter().flatten();
        let users = users.map(|stub| Stubbed {
            class: &stub.class,
            file: Some(&stub.file),
        });
        let built_in = built_in::stubs_for(class).map(|class| Stubbed { class, file: None });
        users.chain(built_in).collect()
    }

    pub(super) fn declares(&self, member: &stub::Member, id: MethodId) -> bool {
        let method = self.program.method(id);
        let Some(parameters) = member
            .parameters
            .as_ref()
            .filter(|_| member.name == method.name())
        else {
            return false;
        };
        let real = descriptor::parameters(method.descriptor()).skip(self.added_parameters(id));
        real.clone().count() == parameters.len()
            && real
                .zip(parameters)
                .all(|(ty, written)| written.ty.denotes(&java_name(ty)))
    }

    pub(super) fn stub_marks(&self, member: &stub::Member, id: MethodId) -> MethodMarks {
        let added = std::iter::repeat_n(Vec::new(), self.added_parameters(id));
        let written = member.parameters.iter().flatten().map(|p| p.marks.clone());
        MethodMarks {
            own: member.marks.clone(),
            parameters: added.chain(written).collect(),
        }
    }

    /// Reports each annotated declaration in a user's stub of `class` that would have no effect.
    pub(super) fn check_stubs(&self, class: ClassId) {
        for stub in self.stubs_of(class) {
            let Some(file) = stub.file else { continue };
            (stub.class.members.iter())
                .filter(|member| member.is_marked() && !self.has_member(class, member))
                .take(MAX_FAULTS_PER_FILE)
                .for_each(|member| self.report(file.finding(self.no_member(class, member))));
        }
    }

    fn has_member(&self, class: ClassId, member: &stub::Member) -> bool {
        match member.parameters {
            Some(_) => self
                .program
                .methods(class)
                .any(|id| self.declares(member, id)),
            None => self
                .program
                .class(class)
                .fields()
                .any(|field| field.name() == member.name),
        }
    }

    fn no_member(&self, class: ClassId, member: &stub::Member) -> Fault {
        let fault = Fault::new(
            member.at,
            format!("{} declares no {member}", self.class_name(class)),
        );
        let mut ancestors = self.program.ancestors(class).iter();
        if member.name != stub::CONSTRUCTOR
            && let Some(&owner) = ancestors.find(|&&ancestor| self.has_member(ancestor, member))
        {
            return fault.with_help(format!(
                "it is inherited: annotate it in {}",
                self.class_name(owner)
            ));
        }
        let overloads: Vec<_> = (self.program.methods(class))
            .filter(|&id| self.program.method(id).name() == member.name)
            .map(|id| self.method_name(id))
            .collect();
        if !overloads.is_empty() {
            return fault.with_help(format!("there is {}", overloads.join(", ")));
        }
        let class = self.program.class(class);
        let fields = class.fields().map(|field| field.name());
        fault.suggesting(
            &member.name,
            class.methods().map(|method| method.name()).chain(fields),
        )
    }
}
