//! Switches on numbers, enums and patterns.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::stack::Slot;
use crate::classfile::{Constant, Dynamic, descriptor};
use crate::ir::bytecode::{Selector, SwitchTable};
use crate::ir::error::Fault;
use crate::ir::idioms::{self, SiteIdiom};
use crate::ir::{BlockId, Comparison, Condition, Op, Operand, Terminator, Type, Use};
use crate::program::FieldId;

/// What a `case` of a pattern switch asks of the value.
#[derive(Clone, Copy)]
enum Label {
    Type(Type),
    Enum(FieldId),
    /// A string, a number, or a constant that was found nowhere.
    Opaque,
}

/// A switch's table with drafts for its targets.
struct Targets {
    default: BlockId,
    cases: Vec<(i32, BlockId)>,
}

impl Targets {
    fn new(table: &SwitchTable, targets: &[BlockId]) -> Self {
        let keys = table.cases.iter().map(|&(key, _)| key);
        Self {
            default: targets[0],
            cases: keys.zip(targets[1..].iter().copied()).collect(),
        }
    }

    fn on_int(&self, value: Operand) -> Terminator {
        let cases = self
            .cases
            .iter()
            .map(|&(key, target)| (Operand::Int(key), target));
        Terminator::Switch {
            value,
            cases: cases.collect(),
            default: self.default,
        }
    }

    /// If some key has no constant, every target stays possible. Negative keys stand for null.
    fn on_enum(&self, value: Operand, constant: impl Fn(i32) -> Option<FieldId>) -> Terminator {
        let cases = self.cases.iter().filter(|&&(key, _)| key >= 0);
        match cases
            .map(|&(key, target)| Some((Operand::Enum(constant(key)?), target)))
            .collect()
        {
            Some(cases) => Terminator::Switch {
                value,
                cases,
                default: self.default,
            },
            None => self.on_int(Operand::Number),
        }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn switch(&mut self, on: Selector, table: &SwitchTable) -> Result<(), Fault> {
        match on {
            Selector::Int => {
                let value = self.stack.pop()?;
                self.finish(|_, targets| Ok(Targets::new(table, targets).on_int(value)))
            }
            Selector::Ordinal(method) => self.ordinal_switch(method, table),
            Selector::MappedOrdinal => self.mapped_switch(table),
            Selector::Pattern(site) => self.pattern_switch(site, table),
        }
    }

    fn ordinal_switch(&mut self, method: u16, table: &SwitchTable) -> Result<(), Fault> {
        let class = self.resolver.method(method)?.owner.class();
        let constants = class
            .map(|class| self.resolver.program.enum_constants(class))
            .unwrap_or_default();
        let value = self.dereference(Use::Switch)?;
        let constant = |key| constants.get(key as usize).copied();
        self.finish(|_, targets| Ok(Targets::new(table, targets).on_enum(value, constant)))
    }

    fn mapped_switch(&mut self, table: &SwitchTable) -> Result<(), Fault> {
        let value = self.dereference(Use::Switch)?;
        match self.stack.pop_slot()? {
            Slot::Map(map) => {
                let keys = self.resolver.switch_maps.keys(self.resolver.program, map);
                let constant = |key| keys.as_ref()?.constant(map, key);
                self.finish(|_, targets| Ok(Targets::new(table, targets).on_enum(value, constant)))
            }
            Slot::Value(array) => {
                self.emit(Op::Dereference {
                    value: array,
                    why: Use::Array,
                });
                self.finish(|_, targets| Ok(Targets::new(table, targets).on_int(Operand::Number)))
            }
        }
    }

    /// The call site gives -1 for null, else the place of the first label from `restart` on that
    /// fits, else the number of labels.
    fn pattern_switch(&mut self, site: u16, table: &SwitchTable) -> Result<(), Fault> {
        let (site, bootstrap) = self.call_site(site)?;
        let on_enum = idioms::of_site(&bootstrap) == Some(SiteIdiom::EnumSwitch);
        let labels = self.labels(site, &bootstrap.arguments, on_enum);
        let (value, restart) = self.stack.pop_pair()?;
        self.finish(|this, targets| {
            let Targets { default, cases } = Targets::new(table, targets);
            let listed: FxHashMap<i32, BlockId> = cases.into_iter().collect();
            let target = |key: i32| listed.get(&key).copied().unwrap_or(default);
            let arms: Vec<(Label, BlockId)> = (0..)
                .zip(labels)
                .map(|(key, label)| (label, target(key)))
                .collect();
            let unmatched = target(arms.len() as i32);
            let dispatch = match enum_cases(&arms).filter(|_| on_enum) {
                Some(cases) => Terminator::Switch {
                    value,
                    cases,
                    default: unmatched,
                },
                None => this.test_chain(value, restart, &arms, unmatched),
            };
            let condition = Condition::IsNull {
                value,
                by_compiler: !listed.contains_key(&-1),
            };
            Ok(Terminator::If {
                condition,
                then: target(-1),
                otherwise: this.add_draft(dispatch),
            })
        })
    }

    /// Only a type pattern can have a guard, so only the test after one can be restarted at.
    fn test_chain(
        &mut self,
        value: Operand,
        restart: Operand,
        arms: &[(Label, BlockId)],
        unmatched: BlockId,
    ) -> Terminator {
        let dst = self.register_after(self.highest_register);
        let mut restarts = Vec::new();
        let mut otherwise = unmatched;
        for (place, &(label, then)) in arms.iter().enumerate().rev() {
            let condition = match label {
                Label::Type(of) => {
                    restarts.push((Operand::Int(place as i32 + 1), otherwise));
                    self.emit(Op::InstanceOf { dst, value, of });
                    is_true(Operand::Reg(dst))
                }
                Label::Enum(constant) => Condition::SameObject(value, Operand::Enum(constant)),
                Label::Opaque => is_true(Operand::Number),
            };
            otherwise = self.add_draft(Terminator::If {
                condition,
                then,
                otherwise,
            });
        }
        Terminator::Switch {
            value: restart,
            cases: restarts.into(),
            default: otherwise,
        }
    }

    fn labels(&self, site: Dynamic, constants: &[Constant], on_enum: bool) -> Vec<Label> {
        let selector = descriptor::parameters(site.descriptor)
            .next()
            .and_then(descriptor::class_name);
        let label = |constant: &Constant| match *constant {
            Constant::Class(name) => Some(Label::Type(Type::of_class_name(
                self.resolver.program,
                name,
            ))),
            Constant::String(name) if on_enum => self.enum_label(selector?, name),
            Constant::Dynamic(description) => self.described_enum(description),
            _ => None,
        };
        constants
            .iter()
            .map(|constant| label(constant).unwrap_or(Label::Opaque))
            .collect()
    }

    /// A qualified constant is `EnumDesc.of(ClassDesc.of(class), name)`, as two dynamic constants.
    fn described_enum(&self, description: Dynamic) -> Option<Label> {
        let arguments = |constant: Dynamic| {
            Some(
                self.resolver
                    .class
                    .bootstrap(constant.bootstrap)
                    .ok()?
                    .arguments,
            )
        };
        let [_, Constant::Dynamic(class), Constant::String(name)] = arguments(description)?[..]
        else {
            return None;
        };
        let [_, Constant::String(class)] = arguments(class)?[..] else {
            return None;
        };
        self.enum_label(&class.replace('.', "/"), name)
    }

    fn enum_label(&self, class: &str, name: &str) -> Option<Label> {
        let program = self.resolver.program;
        program
            .resolve_field(program.find(class)?, name, &format!("L{class};"))
            .map(Label::Enum)
    }
}

/// The cases of a plain switch, if all labels are enum constants.
fn enum_cases(arms: &[(Label, BlockId)]) -> Option<Box<[(Operand, BlockId)]>> {
    let case = |&(label, target): &(Label, BlockId)| match label {
        Label::Enum(constant) => Some((Operand::Enum(constant), target)),
        _ => None,
    };
    arms.iter().map(case).collect()
}

fn is_true(value: Operand) -> Condition {
    Condition::Ints(Comparison::NotEqual, value, Operand::Int(0))
}
