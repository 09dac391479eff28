//! Liveness by its definition: a search for a path that reads a register before writing it.

use crate::ir::{BlockId, Body, Operand, Reg, Terminator};

pub(super) fn assert_liveness_is_exact(body: &Body) {
    for block in (0..body.blocks.len() as u32).map(BlockId) {
        let mut kept = vec![true; body.registers as usize];
        body.liveness.keep_live(block, &mut kept, false);
        for (register, is_kept) in (0..).map(Reg).zip(kept) {
            let expected = is_read_from(body, block, register);
            let found = (body.liveness.is_live(block, register), is_kept);
            assert_eq!(found, (expected, expected), "{register:?} at {block:?}");
        }
    }
}

fn is_read_from(body: &Body, start: BlockId, register: Reg) -> bool {
    let (mut seen, mut pending) = (vec![false; body.blocks.len()], vec![start]);
    'blocks: while let Some(BlockId(index)) = pending.pop() {
        if std::mem::replace(&mut seen[index as usize], true) {
            continue;
        }
        let block = &body.blocks[index as usize];
        let handlers = (body.handlers_of(block).iter())
            .filter(|_| register != body.caught)
            .map(|handler| handler.target);
        let mut is_read = false;
        for instruction in body.instructions_of(block) {
            body.each_operand(instruction.op, |it| is_read |= it == Operand::Reg(register));
            if is_read {
                return true;
            }
            pending.extend(handlers.clone().filter(|_| instruction.op.can_throw()));
            if instruction.op.dst() == Some(register) {
                continue 'blocks;
            }
        }
        (block.terminator).each_operand(|it| is_read |= it == Operand::Reg(register));
        if is_read {
            return true;
        }
        pending.extend(handlers.filter(|_| matches!(block.terminator, Terminator::Throw { .. })));
        pending.extend(block.terminator.successors());
    }
    false
}
