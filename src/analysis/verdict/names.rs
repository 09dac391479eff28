//! What a programmer calls the things that a fault speaks of.

use super::{Dereference, Event, Fault, Happening, Name, Narrator, NullSource, Problem, Site};
use crate::classfile::descriptor;
use crate::ir::{Op, Operand};
use crate::program::{ClassId, FieldId, MethodId};
use crate::typestate::TreeId;

/// A variable's scope starts a few bytes after the instruction that gives it its value.
const MAX_STORE_DISTANCE: u16 = 8;

impl Narrator<'_, '_> {
    pub(super) fn class(&self, class: ClassId) -> String {
        let name = self.engine.program.class(class).name();
        let simple = name.rsplit('/').next().unwrap_or(name);
        let is_anonymous = simple
            .rsplit('$')
            .next()
            .is_some_and(|last| last.starts_with(|first: char| first.is_ascii_digit()));
        if is_anonymous {
            simple.to_owned()
        } else {
            simple.replace('$', ".")
        }
    }

    /// `next()`, or `new Order()`.
    pub(super) fn call(&self, method: MethodId) -> String {
        match self.engine.program.method(method).name() {
            "<init>" => format!("new {}()", self.class(method.class)),
            _ if self.engine.dispatcher.lambda(method).is_some() => "the lambda".to_owned(),
            name => format!("{name}()"),
        }
    }

    /// `File.listFiles()`.
    pub(super) fn full_call(&self, method: MethodId) -> String {
        let is_plain = !self.engine.profile(method).is_constructor
            && self.engine.dispatcher.lambda(method).is_none();
        if is_plain {
            format!("{}.{}", self.class(method.class), self.call(method))
        } else {
            self.call(method)
        }
    }

    pub(super) fn field(&self, field: FieldId) -> String {
        let name = self.engine.program.field(field).name();
        format!("`{}`", name.strip_prefix("val$").unwrap_or(name))
    }

    pub(super) fn parameter(&self, method: MethodId, position: usize) -> String {
        let register = self.engine.code(method).and_then(|code| {
            code.body
                .parameters
                .get(position + self.engine.profile(method).contract_offset)
        });
        let name = register.and_then(|(register, _)| {
            self.local(Site { method, offset: 0 }, u16::try_from(register.0).ok()?)
        });
        name.unwrap_or_else(|| format!("argument {}", position + 1))
    }

    fn local(&self, site: Site, slot: u16) -> Option<String> {
        Some(format!(
            "`{}`",
            self.engine
                .program
                .method(site.method)
                .code()?
                .local_name(slot, site.offset)?
        ))
    }

    pub(super) fn variable(&self, site: Site, name: Name) -> Option<String> {
        name.local
            .and_then(|slot| self.local(site, slot))
            .or_else(|| name.field.map(|field| self.field(field)))
    }

    pub(super) fn class_of(&self, name: Name, tree: Option<TreeId>) -> Option<ClassId> {
        let is_telling = |&class: &ClassId| Some(class) != self.engine.bodies.well_known().object;
        name.class.filter(is_telling).or_else(|| {
            Some(
                self.engine
                    .spec
                    .attachment(self.engine.universe.root(tree?))
                    .class,
            )
        })
    }

    /// A variable in backquotes, or else "the Order".
    pub(in crate::analysis) fn object(
        &self,
        site: Site,
        name: Name,
        tree: Option<TreeId>,
    ) -> String {
        let by_class = || {
            self.class_of(name, tree)
                .map(|class| format!("the {}", self.class(class)))
        };
        self.variable(site, name)
            .or_else(by_class)
            .unwrap_or_else(|| "the value".to_owned())
    }

    /// The object that is created or obtained at that place, with the place at which its name is valid.
    pub(super) fn born_at(&self, site: Site, name: Name, tree: TreeId) -> (Site, Name) {
        let Some(body) = self.engine.code(site.method).map(|code| code.body) else {
            return (site, name);
        };
        let call = body
            .instructions
            .iter()
            .enumerate()
            .find_map(|(at, instruction)| match instruction.op {
                Op::Call { dst, call } if instruction.offset == site.offset && site.offset > 0 => {
                    Some((at, dst, &body.calls[call as usize]))
                }
                _ => None,
            });
        let Some((at, dst, call)) = call else {
            let class = self.class_of(Name::default(), Some(tree));
            let parameter = body
                .parameters
                .iter()
                .skip(usize::from(self.engine.profile(site.method).has_receiver))
                .find(|(_, ty)| ty.class() == class && site.offset == 0);
            return (
                site,
                Name {
                    local: parameter
                        .and_then(|(register, _)| register.0.try_into().ok())
                        .filter(|_| name.field.is_none()),
                    ..name
                },
            );
        };
        let (made, ty) = if call.callee.is_constructor {
            (call.arguments.first().copied(), call.callee.owner)
        } else {
            let result = dst.filter(|_| call.callee.result.is_reference());
            (result.map(Operand::Reg), call.callee.result)
        };
        let following = body.instructions[at + 1..]
            .iter()
            .take(2)
            .map(|instruction| instruction.op);
        let moved = following.clone().filter_map(|op| {
            if let Op::Move { dst, src } = op {
                (Some(src) == made).then_some(dst)
            } else {
                None
            }
        });
        let stored = following
            .filter_map(|op| {
                if let Op::PutField { field, value, .. } = op {
                    field.id.filter(|_| Some(value) == made)
                } else {
                    None
                }
            })
            .next();
        let registers = moved.chain(made.and_then(|made| {
            if let Operand::Reg(register) = made {
                Some(register)
            } else {
                None
            }
        }));
        let places = registers
            .filter_map(|register| u16::try_from(register.0).ok())
            .flat_map(|slot| {
                (4..=MAX_STORE_DISTANCE).map(move |distance| {
                    (
                        Site {
                            offset: site.offset.saturating_add(distance),
                            ..site
                        },
                        slot,
                    )
                })
            });
        let named = places
            .into_iter()
            .find(|&(site, slot)| self.local(site, slot).is_some())
            .filter(|_| name.field.is_none());
        let name = Name {
            local: named.map(|(_, slot)| slot),
            field: name.field.or(stored),
            class: ty.class(),
        };
        (named.map_or(site, |(site, _)| site), name)
    }

    /// What the fault is about, in words that stay the same when lines move or locals are renamed.
    pub(super) fn subject(&self, fault: &Fault, name: Name) -> String {
        let program = self.engine.program;
        let class = |class: ClassId| descriptor::dotted(program.class(class).name());
        let method = |id: MethodId| format!("{}.{}", class(id.class), program.method(id).name());
        let field = |id: FieldId| format!("{}.{}", class(id.class), program.field(id).name());
        match (&fault.problem, fault.problem.method(), name.field) {
            (_, Some(called), _) => method(called),
            (&Problem::NullDereference(Dereference::Field(Some(used))), ..)
            | (_, _, Some(used)) => field(used),
            (problem, ..) => match self.engine.chronicle.event(fault.history) {
                Some(&Event::At {
                    happening: Happening::Null(NullSource::Result(source)),
                    ..
                }) => method(source),
                _ => self
                    .class_of(name, problem.tree())
                    .map_or("null".to_owned(), class),
            },
        }
    }
}
