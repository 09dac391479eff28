//! A body as short text, one line per block.

use crate::ir::{BlockId, Body, Callee, Condition, Op, Operand, Terminator, Type};
use crate::program::Program;

pub(super) fn listing(program: &Program, body: &Body) -> String {
    let printer = Printer { program, body };
    let lines = body.blocks.iter().enumerate().map(|(index, block)| {
        let mut parts: Vec<_> = body
            .instructions_of(block)
            .iter()
            .map(|instruction| printer.op(instruction.op))
            .collect();
        parts.push(printer.terminator(&block.terminator));
        for handler in body.handlers_of(block) {
            let caught = handler
                .catches
                .map_or("any".to_owned(), |ty| printer.ty(ty));
            parts.push(format!("catch {caught} b{}", handler.target.0));
        }
        format!("b{index}: {}", parts.join("; "))
    });
    lines.collect::<Vec<_>>().join("\n")
}

struct Printer<'a> {
    program: &'a Program,
    body: &'a Body,
}

impl Printer<'_> {
    fn op(&self, op: Op) -> String {
        let name = match op {
            Op::Move { .. } => String::new(),
            Op::Dereference { why, .. } => format!("{why:?}"),
            Op::Cast { to: ty, .. } => format!("Cast<{}>", self.ty(ty)),
            Op::InstanceOf { of: ty, .. } => format!("InstanceOf<{}>", self.ty(ty)),
            Op::Call { call, .. } => self.callee(&self.body.calls[call as usize].callee),
            Op::Closure { closure, .. } => format!(
                "Closure<{}>",
                self.callee(&self.body.closures[closure as usize].body)
            ),
            _ => format!("{op:?}").split(' ').next().unwrap().to_owned(),
        };
        let mut operands = Vec::new();
        self.body
            .each_operand(op, |operand| operands.push(self.operand(operand)));
        let dst = op
            .dst()
            .map_or(String::new(), |dst| self.operand(Operand::Reg(dst)) + " = ");
        if name.is_empty() {
            dst + &operands[0]
        } else {
            format!("{dst}{name}({})", operands.join(", "))
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let mark = |by_compiler| if by_compiler { " (by compiler)" } else { "" };
        match *terminator {
            Terminator::Goto(BlockId(target)) => format!("goto b{target}"),
            Terminator::If {
                condition,
                then,
                otherwise,
            } => {
                let condition = match condition {
                    Condition::IsNull { value, by_compiler } => {
                        format!("{} is null{}", self.operand(value), mark(by_compiler))
                    }
                    Condition::SameObject(left, right) => {
                        format!("{} is {}", self.operand(left), self.operand(right))
                    }
                    Condition::Ints(how, left, right) => {
                        format!("{} {how:?} {}", self.operand(left), self.operand(right))
                    }
                };
                format!("if {condition} b{} else b{}", then.0, otherwise.0)
            }
            Terminator::Switch {
                value,
                ref cases,
                default,
            } => {
                let cases: Vec<_> = cases
                    .iter()
                    .map(|&(key, target)| format!("{} b{}", self.operand(key), target.0))
                    .collect();
                format!(
                    "switch {} [{}] else b{}",
                    self.operand(value),
                    cases.join(", "),
                    default.0
                )
            }
            Terminator::Return(None) => "return".to_owned(),
            Terminator::Return(Some(value)) => format!("return {}", self.operand(value)),
            Terminator::Throw { value, by_compiler } => {
                format!("throw {}{}", self.operand(value), mark(by_compiler))
            }
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Reg(register) => match register.0.checked_sub(self.body.caught.0) {
                None => format!("r{}", register.0),
                Some(0) => "caught".to_owned(),
                Some(temporary) => format!("t{temporary}"),
            },
            Operand::Int(value) => value.to_string(),
            Operand::Enum(constant) => self.program.field(constant).name().to_owned(),
            _ => format!("{operand:?}"),
        }
    }

    fn callee(&self, callee: &Callee) -> String {
        let name = callee
            .method
            .map_or("?", |method| self.program.method(method).name());
        format!("{}.{name}", self.ty(callee.owner))
    }

    fn ty(&self, ty: Type) -> String {
        match ty {
            Type::Class(class) => self
                .program
                .class(class)
                .name()
                .rsplit(['/', '$'])
                .next()
                .unwrap()
                .to_owned(),
            _ => format!("{ty:?}"),
        }
    }
}
