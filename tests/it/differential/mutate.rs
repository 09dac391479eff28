//! Small random changes, of the kind that a programmer makes by mistake.

use std::slice;

use fastrand::Rng;

use super::syntax::{Block, Exit, Expr, Kind, MethodId, Program, Stmt, Type};

/// Changes one of these methods. The result need not compile; the printer refuses what would not.
pub(super) fn mutant(rng: &mut Rng, program: &Program, methods: &[MethodId]) -> Option<Program> {
    edit(rng, program, methods, |rng, body| {
        if rng.bool() {
            return edit_block(rng, body, change_statements);
        }
        let mut all = Vec::new();
        visit_expressions(body, &mut |expr| all.push(expr.clone()));
        let target = rng.choice(0..all.len())?;
        let mut replacement =
            changed_expression(rng, program, &all[target], &all).filter(|new| *new != all[target]);
        replacement.as_ref()?;
        let mut index = 0;
        visit_expressions(body, &mut |expr| {
            if index == target {
                *expr = replacement.take().unwrap();
            }
            index += 1;
        });
        Some(())
    })
}

/// Removes some statements, or puts a block in the place of the statement around it.
pub(super) fn shortened(rng: &mut Rng, program: &Program, methods: &[MethodId]) -> Option<Program> {
    edit(rng, program, methods, |rng, body| {
        edit_block(rng, body, |rng, block| {
            let first = rng.choice(0..block.len())?;
            if rng.u8(..3) == 0 {
                return unwrap(rng, block, first);
            }
            let last = if rng.bool() {
                first
            } else {
                rng.usize(first..block.len())
            };
            block.drain(first..=last);
            Some(())
        })
    })
}

fn edit(
    rng: &mut Rng,
    program: &Program,
    methods: &[MethodId],
    change: impl FnOnce(&mut Rng, &mut Block) -> Option<()>,
) -> Option<Program> {
    let weight = |&id: &MethodId| vec![id; program.methods[id].body.as_ref().map_or(0, Vec::len)];
    let method = rng.choice(methods.iter().flat_map(weight).collect::<Vec<_>>())?;
    let mut body = program.methods[method].body.clone()?;
    change(rng, &mut body)?;
    let mut changed = program.clone();
    changed.methods[method].body = Some(body);
    Some(changed)
}

fn edit_block(
    rng: &mut Rng,
    block: &mut Block,
    change: fn(&mut Rng, &mut Block) -> Option<()>,
) -> Option<()> {
    let inner: Vec<_> = block
        .iter_mut()
        .flat_map(|statement| parts(statement).1)
        .filter(|block| !block.is_empty())
        .collect();
    match rng.choice(inner) {
        Some(inner) if rng.u8(..3) > 0 => edit_block(rng, inner, change),
        _ => change(rng, block),
    }
}

fn change_statements(rng: &mut Rng, block: &mut Block) -> Option<()> {
    let index = rng.choice(0..block.len())?;
    match rng.u8(..8) {
        0 | 1 => drop(block.remove(index)),
        2 => block.insert(index, block[index].clone()),
        3 | 4 => block.get_mut(index..index + 2)?.swap(0, 1),
        5 => block[index] = Stmt::If(Expr::Flip, vec![block[index].clone()], Vec::new()),
        6 => block.insert(
            index,
            Stmt::If(Expr::Flip, vec![Stmt::Jump(Exit::Return)], Vec::new()),
        ),
        _ => unwrap(rng, block, index)?,
    }
    Some(())
}

fn unwrap(rng: &mut Rng, block: &mut Block, index: usize) -> Option<()> {
    let inner = rng.choice(parts(&mut block[index]).1)?.clone();
    block.splice(index..=index, inner);
    Some(())
}

fn changed_expression(
    rng: &mut Rng,
    program: &Program,
    expr: &Expr,
    others: &[Expr],
) -> Option<Expr> {
    let ty = program.type_of(expr);
    Some(match expr {
        Expr::Constant(Type::Object(_), _) => return None,
        Expr::Constant(_, label) => Expr::Constant(ty, (label + 1) % ty.labels()),
        Expr::Is(..) | Expr::Same(_) | Expr::InstanceOf(..) if rng.u8(..3) == 0 => Expr::Flip,
        Expr::Is(value, _) => value
            .clone()
            .is(rng.usize(..program.type_of(value).labels())),
        Expr::Same(_) | Expr::InstanceOf(..) => expr.clone().negated(),
        Expr::Choose(parts) if ty == Type::Flag => rng.choice(&parts[..])?.clone(),
        Expr::Local(_) | Expr::Field(..) => {
            let is_peer = |other: &&Expr| other.root().is_some() && program.type_of(other) == ty;
            rng.choice(others.iter().filter(is_peer).collect::<Vec<_>>())?
                .clone()
        }
        Expr::New(class, _) if program.classes[*class].kind == Kind::Device => {
            Expr::Flip.choose(expr.clone(), Expr::Constant(ty, 0))
        }
        // The monitor would take a call on `this` for a step of the protocol.
        Expr::Call(_, arguments) if matches!(arguments[..], [Expr::Local(var), ..] if var.is_this()) =>
        {
            return None;
        }
        Expr::Call(method, arguments) => {
            let mut siblings = program.classes[program.methods[*method].owner?]
                .methods
                .clone();
            siblings.retain(|&id| {
                program.methods[id].result == ty
                    && program.methods[id].parameters.len() == arguments.len()
            });
            Expr::Call(rng.choice(siblings)?, arguments.clone())
        }
        _ => return None,
    })
}

/// The expression that a statement evaluates, and its blocks.
fn parts(statement: &mut Stmt) -> (Option<&mut Expr>, Vec<&mut Block>) {
    match statement {
        Stmt::Let(_, value)
        | Stmt::Assign(_, value)
        | Stmt::Do(value)
        | Stmt::Measure(value)
        | Stmt::Return(value) => (Some(value), Vec::new()),
        Stmt::If(test, then, otherwise) => (Some(test), vec![then, otherwise]),
        Stmt::Switch(value, arms) => (Some(value), arms.iter_mut().map(|arm| &mut arm.1).collect()),
        Stmt::Loop { test, body, .. } => (test.as_mut(), vec![body]),
        Stmt::Jump(_) => (None, Vec::new()),
        Stmt::Catch(body, _, other) | Stmt::Finally(body, other) => (None, vec![body, other]),
        Stmt::Using(_, value, _, body) => (Some(value), vec![body]),
    }
}

/// Visits operands first, so that a replacement is not visited itself.
fn visit_expressions(block: &mut Block, visit: &mut impl FnMut(&mut Expr)) {
    fn descend(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
        let operands = match expr {
            Expr::New(_, operands) | Expr::Call(_, operands) => &mut operands[..],
            Expr::Is(operand, _) | Expr::InstanceOf(operand, _) | Expr::Cast(operand, _) => {
                slice::from_mut(&mut **operand)
            }
            Expr::Same(operands) => &mut operands[..],
            Expr::Choose(operands) => &mut operands[..],
            Expr::Constant(..) | Expr::Flip | Expr::Local(_) | Expr::Field(..) => &mut [],
        };
        operands
            .iter_mut()
            .for_each(|operand| descend(operand, visit));
        visit(expr);
    }
    for (expr, blocks) in block.iter_mut().map(parts) {
        expr.into_iter().for_each(|expr| descend(expr, visit));
        blocks
            .into_iter()
            .for_each(|block| visit_expressions(block, visit));
    }
}
