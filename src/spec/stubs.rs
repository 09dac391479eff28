//! Matches the declarations of stubs to the members of real classes.

use super::annotations::MethodMarks;
use super::contract::Contract;
use super::folders::MAX_FAULTS_PER_FILE;
use super::reading::Author;
use super::text::TextFile;
use super::{Spec, built_in, stub};
use crate::classfile::MemberRef;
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

/// A stub's declaration of a method.
#[derive(Clone, Copy)]
pub(super) struct StubbedMethod<'s> {
    member: &'s stub::Member,
    file: Option<&'s TextFile>,
    /// How many parameters the compiler put before the declared ones.
    added: usize,
}

/// The first declaration of the method in these stubs.
pub(super) fn find_method<'s>(
    stubs: &[Stubbed<'s>],
    name: &str,
    descriptor: &str,
    added: usize,
) -> Option<StubbedMethod<'s>> {
    stubs.iter().find_map(|stub| {
        let member =
            (stub.class.members.iter()).find(|member| declares(member, name, descriptor, added))?;
        Some(StubbedMethod {
            member,
            file: stub.file,
            added,
        })
    })
}

fn declares(member: &stub::Member, name: &str, descriptor: &str, added: usize) -> bool {
    let real = descriptor::parameters(descriptor).skip(added);
    member.name == name
        && member.parameters.as_ref().is_some_and(|written| {
            real.clone().count() == written.len()
                && real
                    .zip(written)
                    .all(|(ty, written)| written.ty.denotes(&java_name(ty)))
        })
}

impl Spec<'_> {
    pub(super) fn stubs_of(&self, class: ClassId) -> Vec<Stubbed<'_>> {
        self.stubs_named(self.program.class(class).name())
    }

    /// The user's first.
    pub(super) fn stubs_named(&self, class: &str) -> Vec<Stubbed<'_>> {
        let users = self.folders.stubs.get(class).into_iter().flatten();
        let users = users.map(|stub| Stubbed {
            class: &stub.class,
            file: Some(&stub.file),
        });
        let built_in = built_in::stubs_for(class).map(|class| Stubbed { class, file: None });
        users.chain(built_in).collect()
    }

    pub(super) fn stubbed_method<'s>(
        &self,
        stubs: &[Stubbed<'s>],
        id: MethodId,
    ) -> Option<StubbedMethod<'s>> {
        let method = self.program.method(id);
        let added = if stubs.is_empty() {
            0
        } else {
            self.added_parameters(id)
        };
        find_method(stubs, method.name(), method.descriptor(), added)
    }

    pub(super) fn stub_contract(
        &self,
        method: MemberRef<'_>,
        stubbed: StubbedMethod<'_>,
    ) -> Contract {
        let StubbedMethod {
            member,
            file,
            added,
        } = stubbed;
        let written = member.parameters.iter().flatten().map(|p| p.marks.clone());
        let marks = MethodMarks {
            own: member.marks.clone(),
            parameters: std::iter::repeat_n(Vec::new(), added)
                .chain(written)
                .collect(),
        };
        let author = file.map_or(Author::BuiltInStub, |file| {
            Author::UsersStub(file, member.at)
        });
        Contract {
            from_stub: true,
            built_in: file.is_none(),
            ..self.read_contract(method, &marks, author)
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
            Some(_) => self.program.methods(class).any(|id| {
                let method = self.program.method(id);
                declares(
                    member,
                    method.name(),
                    method.descriptor(),
                    self.added_parameters(id),
                )
            }),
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
