//! Which registers may still be read, at the start of each block.

use super::error::{Budget, Fault};
use super::order::Adjacency;
use super::{Block, BlockId, Body, Operand, Reg, Terminator};
use crate::memory::{Recycled, recycle};

/// One row of bits per block, in one allocation.
#[derive(Debug, Default)]
pub(crate) struct Liveness {
    words_per_block: u32,
    words: Box<[u64]>,
    has_loop: bool,
}

impl Liveness {
    /// Whether the block, its handlers or what follows may read the register before writing it.
    pub(crate) fn is_live(&self, block: BlockId, register: Reg) -> bool {
        let (word, bit) = position(register);
        self.row(block)
            .get(word)
            .is_some_and(|word| word & bit != 0)
    }

    /// Leaves in `registers` only what the block, its handlers or what follows may read.
    pub(crate) fn keep_live<T: Copy>(&self, block: BlockId, registers: &mut [T], dead: T) {
        for (chunk, word) in registers
            .chunks_mut(u64::BITS as usize)
            .zip(self.row(block))
        {
            for (bit, register) in chunk.iter_mut().enumerate() {
                *register = if word >> bit & 1 == 1 {
                    *register
                } else {
                    dead
                };
            }
        }
    }

    /// Whether any edge leads backward.
    pub(crate) fn has_loop(&self) -> bool {
        self.has_loop
    }

    /// Rows only grow, so the rounds end. Against reverse postorder, a body without loops needs one.
    pub(super) fn of(body: &Body, budget: &mut Budget) -> Result<Self, Fault> {
        let width = body.registers.div_ceil(u64::BITS) as usize;
        let Survey { edges, uses } = &mut *Recycled::default();
        let has_loop = list_edges(body, edges);
        let steps_per_round = width * (body.blocks.len() + edges.count()) + body.instructions.len();
        budget.spend(steps_per_round)?;
        uses.resize(width * body.blocks.len(), Uses::default());
        for (block, row) in body.blocks.iter().zip(uses.chunks_exact_mut(width)) {
            note_uses(body, block, row);
        }
        let mut this = Self {
            words_per_block: width as u32,
            has_loop,
            words: vec![0; uses.len()].into(),
        };
        while this.grow(body, edges, uses) && has_loop {
            budget.spend(steps_per_round)?;
        }
        Ok(this)
    }

    fn grow(&mut self, body: &Body, edges: &Adjacency, uses: &[Uses]) -> bool {
        let (width, mut changed) = (self.width(), false);
        for (index, block) in body.blocks.iter().enumerate().rev() {
            let (handlers, next) = edges
                .successors(index as u32)
                .split_at(block.handlers.len());
            for word in 0..width {
                let live_in = |blocks: &[u32]| {
                    let words = blocks
                        .iter()
                        .map(|&it| self.words[it as usize * width + word]);
                    words.fold(0, |all, live| all | live)
                };
                let uses = uses[index * width + word];
                let live =
                    uses.read | live_in(next) & !uses.written | live_in(handlers) & uses.kept;
                changed |= std::mem::replace(&mut self.words[index * width + word], live) != live;
            }
        }
        changed
    }

    fn width(&self) -> usize {
        self.words_per_block as usize
    }

    fn row(&self, block: BlockId) -> &[u64] {
        &self.words[block.0 as usize * self.width()..][..self.width()]
    }
}

#[derive(Default)]
struct Survey {
    /// A block's handlers, then its other successors.
    edges: Adjacency,
    /// Laid out like the rows.
    uses: Vec<Uses>,
}
recycle!(Survey { edges, uses });

/// What a block does with the registers of one word.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// Before it writes them.
    read: u64,
    written: u64,
    /// Those that a handler may find as they were at the start.
    kept: u64,
}

/// Returns whether one of them leads backward.
fn list_edges(body: &Body, edges: &mut Adjacency) -> bool {
    let mut has_loop = false;
    for (index, block) in (0..).zip(&body.blocks) {
        let handlers = body.handlers_of(block).iter().map(|handler| handler.target);
        handlers
            .chain(block.terminator.successors())
            .for_each(|BlockId(target)| {
                edges.add_edge(target);
                has_loop |= target <= index;
            });
        edges.end_vertex();
    }
    has_loop
}

fn note_uses(body: &Body, block: &Block, row: &mut [Uses]) {
    let read = |row: &mut [Uses], operand| {
        if let Operand::Reg(register) = operand {
            let (word, bit) = position(register);
            row[word].read |= bit & !row[word].written;
        }
    };
    // Later throws find no more than the first does.
    let mut awaits_throw = !block.handlers.is_empty();
    let mut throw = |row: &mut [Uses], can_throw: bool| {
        if awaits_throw && can_throw {
            awaits_throw = false;
            row.iter_mut().for_each(|uses| uses.kept = !uses.written);
            let (word, bit) = position(body.caught);
            row[word].kept &= !bit;
        }
    };
    for instruction in body.instructions_of(block) {
        throw(row, instruction.op.can_throw());
        body.each_operand(instruction.op, |operand| read(row, operand));
        if let Some((word, bit)) = instruction.op.dst().map(position) {
            row[word].written |= bit;
        }
    }
    throw(row, matches!(block.terminator, Terminator::Throw { .. }));
    block.terminator.each_operand(|operand| read(row, operand));
}

fn position(Reg(register): Reg) -> (usize, u64) {
    ((register / u64::BITS) as usize, 1 << (register % u64::BITS))
}
