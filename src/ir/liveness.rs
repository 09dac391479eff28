//! Which registers may still be read, at the start of each block.

use super::error::{Budget, Fault};
use super::{Block, BlockId, Body, Operand, Reg, Terminator};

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

    /// Whether any edge leads backward.
    pub(crate) fn has_loop(&self) -> bool {
        self.has_loop
    }

    /// Rows only grow, so the rounds end. Against reverse postorder, a body without loops needs one.
    pub(super) fn of(body: &Body, budget: &mut Budget) -> Result<Self, Fault> {
        let words_per_block = body.registers.div_ceil(u64::BITS) as usize;
        let (edges, has_loop) = survey(body);
        let steps_per_round =
            words_per_block * (body.blocks.len() + edges) + body.instructions.len();
        budget.spend(steps_per_round)?;
        let mut this = Self {
            words_per_block: words_per_block as u32,
            has_loop,
            words: vec![0; words_per_block * body.blocks.len()].into(),
        };
        while this.grow(body) && has_loop {
            budget.spend(steps_per_round)?;
        }
        Ok(this)
    }

    fn grow(&mut self, body: &Body) -> bool {
        let mut live = Row::from_elem(0, self.width());
        let mut changed = false;
        for (index, block) in body.blocks.iter().enumerate().rev() {
            self.transfer(body, block, &mut live);
            let row = &mut self.words[index * live.len()..][..live.len()];
            for (word, &new) in row.iter_mut().zip(&live) {
                changed |= std::mem::replace(word, new) != new;
            }
        }
        changed
    }

    fn transfer(&self, body: &Body, block: &Block, live: &mut [u64]) {
        let mut on_throw = Row::new();
        if !block.handlers.is_empty() {
            on_throw.resize(self.width(), 0);
            body.handlers_of(block)
                .iter()
                .for_each(|handler| unite(&mut on_throw, self.row(handler.target)));
            remove(&mut on_throw, body.caught);
        }
        live.fill(0);
        block
            .terminator
            .successors()
            .for_each(|next| unite(live, self.row(next)));
        block
            .terminator
            .each_operand(|operand| insert(live, operand));
        if matches!(block.terminator, Terminator::Throw { .. }) {
            unite(live, &on_throw);
        }
        for instruction in body.instructions_of(block).iter().rev() {
            if let Some(dst) = instruction.op.dst() {
                remove(live, dst);
            }
            body.each_operand(instruction.op, |operand| insert(live, operand));
            if instruction.op.can_throw() {
                unite(live, &on_throw);
            }
        }
    }

    fn width(&self) -> usize {
        self.words_per_block as usize
    }

    fn row(&self, block: BlockId) -> &[u64] {
        &self.words[block.0 as usize * self.width()..][..self.width()]
    }
}

type Row = smallvec::SmallVec<[u64; 2]>;

/// The number of edges, and whether one of them leads backward.
fn survey(body: &Body) -> (usize, bool) {
    let (mut edges, mut has_loop) = (0, false);
    for (index, block) in (0..).zip(&body.blocks) {
        let handlers = body.handlers_of(block).iter().map(|handler| handler.target);
        for target in block.terminator.successors().chain(handlers) {
            edges += 1;
            has_loop |= target.0 <= index;
        }
    }
    (edges, has_loop)
}

fn position(Reg(register): Reg) -> (usize, u64) {
    ((register / u64::BITS) as usize, 1 << (register % u64::BITS))
}

fn insert(row: &mut [u64], operand: Operand) {
    if let Operand::Reg(register) = operand {
        let (word, bit) = position(register);
        row[word] |= bit;
    }
}

fn remove(row: &mut [u64], register: Reg) {
    let (word, bit) = position(register);
    row[word] &= !bit;
}

fn unite(row: &mut [u64], other: &[u64]) {
    row.iter_mut()
        .zip(other)
        .for_each(|(word, more)| *word |= more);
}
