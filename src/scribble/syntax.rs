//! A Scribble module as it was written.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::protocol::Position;

#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'t> {
    pub text: &'t str,
    pub at: Position,
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

#[derive(Default)]
pub(super) struct Module<'t> {
    /// The parts of the dotted name; none if there is no `module` line.
    pub name: Vec<&'t str>,
    pub types: Vec<TypeDeclaration<'t>>,
    pub protocols: Vec<Protocol<'t>>,
}

pub(super) struct TypeDeclaration<'t> {
    pub java: Name<'t>,
    pub alias: Name<'t>,
}

pub(super) struct Protocol<'t> {
    pub name: Name<'t>,
    pub is_auxiliary: bool,
    pub roles: Vec<Name<'t>>,
    /// The index of the `self` role of a local protocol.
    pub own_role: Option<usize>,
    pub body: Block<'t>,
}

pub(super) type Block<'t> = Vec<Statement<'t>>;

pub(super) struct Statement<'t> {
    pub at: Position,
    pub kind: Kind<'t>,
}

pub(super) enum Kind<'t> {
    Message(Message<'t>),
    Choice(Name<'t>, Vec<Block<'t>>),
    Rec(Name<'t>, Block<'t>),
    Continue(Name<'t>),
    Do(Name<'t>, Vec<Name<'t>>),
}

/// In a local protocol, the end that is not written is the `self` role.
pub(super) struct Message<'t> {
    /// May be empty.
    pub label: Name<'t>,
    pub payload: Vec<Item<'t>>,
    pub sender: Name<'t>,
    pub receivers: Vec<Name<'t>>,
}

/// One value of a payload: `Str`, or `subject: Str`.
pub(super) struct Item<'t> {
    pub name: Option<&'t str>,
    pub alias: Name<'t>,
}

impl<'t> Module<'t> {
    pub fn protocol(&self, name: &str) -> Option<&Protocol<'t>> {
        self.protocols.iter().find(|found| found.name.text == name)
    }

    pub fn protocol_names(&self) -> impl Iterator<Item = &'t str> {
        self.protocols.iter().map(|protocol| protocol.name.text)
    }

    /// The protocols that are neither `aux` nor a part of another. If all call each other, the first.
    pub fn main_protocols(&self) -> Vec<&Protocol<'t>> {
        let mut called = FxHashSet::default();
        for protocol in &self.protocols {
            collect_callees(&protocol.body, protocol.name.text, &mut called);
        }
        let candidates = || self.protocols.iter().filter(|found| !found.is_auxiliary);
        let mut main: Vec<_> = candidates()
            .filter(|found| !called.contains(found.name.text))
            .collect();
        if main.is_empty() {
            main.extend(candidates().next());
        }
        main
    }
}

fn collect_callees<'t>(block: &Block<'t>, caller: &str, called: &mut FxHashSet<&'t str>) {
    for statement in block {
        match &statement.kind {
            Kind::Do(callee, _) if callee.text != caller => {
                called.insert(callee.text);
            }
            Kind::Rec(_, body) => collect_callees(body, caller, called),
            Kind::Choice(_, branches) => {
                for branch in branches {
                    collect_callees(branch, caller, called);
                }
            }
            _ => {}
        }
    }
}

impl Protocol<'_> {
    pub fn role_index(&self, name: &str) -> Option<usize> {
        self.roles.iter().position(|role| role.text == name)
    }

    pub fn projected_roles(&self) -> std::ops::Range<usize> {
        self.own_role
            .map_or(0..self.roles.len(), |own| own..own + 1)
    }
}

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let aliases: Vec<_> = self.payload.iter().map(|item| item.alias.text).collect();
        write!(f, "{}({})", self.label, aliases.join(", "))
    }
}
