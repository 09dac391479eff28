//! Checks that every name in a module means something, and that every statement can be reached.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::java::JavaType;
use super::syntax::{Block, Kind, Message, Module, Name, Protocol};
use crate::protocol::{Fault, Position};

const MAX_FAULTS: usize = 20;

/// The Java type of each alias.
pub(super) type Types<'t> = BTreeMap<&'t str, JavaType>;

pub(super) fn check<'t>(module: &Module<'t>) -> Result<Types<'t>, Vec<Fault>> {
    let mut checker = Checker {
        module,
        types: JavaType::primitives().collect(),
        loops: Vec::new(),
        faults: Vec::new(),
    };
    checker.declare_types();
    checker.distinct("protocol", module.protocols.iter().map(|found| found.name));
    for protocol in &module.protocols {
        checker.distinct("role", protocol.roles.iter().copied());
        checker.block(protocol, &protocol.body);
    }
    if checker.faults.is_empty() {
        return Ok(checker.types);
    }
    checker.faults.sort_by_key(|it| (it.line, it.column));
    Err(checker.faults)
}

struct Checker<'m, 't> {
    module: &'m Module<'t>,
    types: Types<'t>,
    /// The names of the enclosing `rec` blocks.
    loops: Vec<&'t str>,
    faults: Vec<Fault>,
}

impl<'t> Checker<'_, 't> {
    fn declare_types(&mut self) {
        let declarations = &self.module.types;
        self.distinct("type", declarations.iter().map(|found| found.alias));
        for declaration in declarations {
            let java = declaration.java;
            if !JavaType::is_valid(java.text) {
                let message = "expected a Java class, primitive or array type, with no `<...>`";
                self.report(java.at, message);
            }
            self.types
                .insert(declaration.alias.text, JavaType::new(java.text));
        }
    }

    /// Returns whether the end of the block can be reached.
    fn block(&mut self, protocol: &Protocol, block: &Block<'t>) -> bool {
        let mut is_reached = true;
        for statement in block {
            if !is_reached {
                let message = "this is never reached: what comes before it always loops back";
                self.report(statement.at, message);
                break;
            }
            is_reached = self.statement(protocol, &statement.kind);
        }
        is_reached
    }

    /// Returns whether what follows the statement can be reached.
    fn statement(&mut self, protocol: &Protocol, statement: &Kind<'t>) -> bool {
        let mut completes = false;
        match statement {
            Kind::Message(message) => {
                self.message(protocol, message);
                completes = true;
            }
            Kind::Do(callee, roles) => {
                self.call(protocol, *callee, roles);
                completes = true;
            }
            Kind::Choice(chooser, branches) => {
                self.role(protocol, *chooser);
                for branch in branches {
                    completes |= self.block(protocol, branch);
                }
            }
            Kind::Rec(name, body) => {
                self.loops.push(name.text);
                completes = self.block(protocol, body);
                self.loops.pop();
            }
            Kind::Continue(name) if !self.loops.contains(&name.text) => {
                self.add(|this| unknown("loop", *name, this.loops.iter().copied()));
            }
            Kind::Continue(_) => {}
        }
        completes
    }

    fn message(&mut self, protocol: &Protocol, message: &Message) {
        for alias in message.payload.iter().map(|item| item.alias) {
            if !self.types.contains_key(alias.text) {
                self.add(|this| unknown_type(alias, &this.types));
            }
        }
        self.role(protocol, message.sender);
        self.roles(protocol, &message.receivers);
        let sender = message.sender.text;
        if let Some(same) = message.receivers.iter().find(|it| it.text == sender) {
            self.report(same.at, format!("`{same}` cannot send to itself"));
        }
    }

    fn call(&mut self, caller: &Protocol, name: Name, roles: &[Name]) {
        self.roles(caller, roles);
        let Some(callee) = self.module.protocol(name.text) else {
            return self.add(|this| unknown("protocol", name, this.module.protocol_names()));
        };
        let (wanted, given) = (callee.roles.len(), roles.len());
        let problem = match (caller.own_role, callee.own_role) {
            _ if wanted != given => format!("`{name}` has {wanted} roles, not {given}"),
            (None, Some(_)) => format!("a global protocol cannot use the local `{name}`"),
            (Some(_), None) => format!("a local protocol cannot use the global `{name}`"),
            (Some(own), Some(slot)) if roles[slot].text != caller.roles[own].text => {
                format!("the `self` of `{name}` must be `{}`", caller.roles[own])
            }
            _ => return,
        };
        self.report(name.at, problem);
    }

    fn roles(&mut self, protocol: &Protocol, roles: &[Name]) {
        self.distinct("role", roles.iter().copied());
        for &role in roles {
            self.role(protocol, role);
        }
    }

    fn role(&mut self, protocol: &Protocol, role: Name) {
        if protocol.role_index(role.text).is_none() {
            self.add(|_| unknown("role", role, protocol.roles.iter().map(|it| it.text)));
        }
    }

    fn distinct<'n>(&mut self, what: &str, names: impl Iterator<Item = Name<'n>>) {
        let mut seen = FxHashSet::default();
        for name in names.filter(|name| !seen.insert(name.text)) {
            self.report(name.at, format!("{what} `{name}` appears twice"));
        }
    }

    fn report(&mut self, at: Position, message: impl Into<String>) {
        self.add(|_| Fault::new(at, message));
    }

    /// The fault is built only if it is kept, since a suggestion compares against every name.
    fn add(&mut self, fault: impl FnOnce(&Self) -> Fault) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(fault(self));
        }
    }
}

fn unknown<'n>(what: &str, name: Name, known: impl Iterator<Item = &'n str>) -> Fault {
    Fault::new(name.at, format!("unknown {what} `{name}`")).suggesting(name.text, known)
}

fn unknown_type(alias: Name, types: &Types) -> Fault {
    let fault = unknown("type", alias, types.keys().copied());
    if fault.help.is_some() {
        return fault;
    }
    fault.with_help(format!(
        "declare it: `type <java> \"CLASS\" from \"JAR\" as {alias};`"
    ))
}
