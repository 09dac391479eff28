//! Carries the stack from node to node. Only slots on which paths disagree go through a temporary.

use super::Lowering;
use super::stack::{Slot, Stack};
use crate::ir::error::Fault;
use crate::ir::graph::Node;
use crate::ir::{BlockId, Op, Operand, Reg, Terminator};

/// What is known of the stack at the start of a node.
pub(super) enum Arrivals {
    /// The edges that have come with a stack so far, each with a draft for its moves.
    Open(Vec<(BlockId, Stack)>),
    /// Every further edge has to bring its stack into this form.
    Settled(Stack),
}

impl Arrivals {
    pub(super) fn at(node: &Node, caught: Reg) -> Self {
        if node.is_handler {
            Self::Settled(Stack(vec![Slot::of(caught)]))
        } else {
            Self::Open(Vec::new())
        }
    }

    fn height(&self) -> Option<usize> {
        match self {
            Self::Open(edges) => edges.first().map(|(_, stack)| stack.0.len()),
            Self::Settled(stack) => Some(stack.0.len()),
        }
    }
}

impl Lowering<'_, '_> {
    /// Where to jump in order to reach a node with the current stack.
    pub(super) fn link(&mut self, node: u32) -> Result<BlockId, Fault> {
        let height = self.stack.0.len();
        let arrivals = &mut self.arrivals[node as usize];
        if arrivals.height().is_some_and(|expected| expected != height) {
            return Err(Fault::StackMismatch);
        }
        if height == 0 {
            *arrivals = Arrivals::Settled(Stack::default());
            return Ok(BlockId(node));
        }
        self.budget.spend(height)?;
        let stack = self.stack.clone();
        let edge = self.add_draft(Terminator::Goto(BlockId(node)));
        match &mut self.arrivals[node as usize] {
            Arrivals::Open(edges) => edges.push((edge, stack)),
            Arrivals::Settled(settled) => {
                let settled = settled.clone();
                self.fill_edge(edge, &stack, &settled);
            }
        }
        Ok(edge)
    }

    /// Settles the stack at the start of a node, and makes it the current one.
    pub(super) fn enter(&mut self, node: u32) {
        if let Arrivals::Open(edges) = &mut self.arrivals[node as usize] {
            let edges = std::mem::take(edges);
            let settled = self.common_stack(&edges, self.graph.nodes[node as usize].is_loop_head);
            for (edge, stack) in &edges {
                self.fill_edge(*edge, stack, &settled);
            }
            self.arrivals[node as usize] = Arrivals::Settled(settled);
        }
        if let Arrivals::Settled(settled) = &self.arrivals[node as usize] {
            self.stack.clear();
            self.stack.0.extend_from_slice(&settled.0);
        }
    }

    /// At a loop head there are edges yet to come, which may bring anything.
    fn common_stack(&mut self, edges: &[(BlockId, Stack)], is_loop_head: bool) -> Stack {
        let mut taken = edges.iter().fold(self.caught, |highest, (_, stack)| {
            stack.highest_register(highest)
        });
        let mut common = edges
            .first()
            .map(|(_, stack)| stack.clone())
            .unwrap_or_default();
        for (depth, slot) in common.0.iter_mut().enumerate() {
            if is_loop_head || edges.iter().any(|(_, stack)| stack.0[depth] != *slot) {
                taken = self.register_after(taken);
                *slot = Slot::of(taken);
            }
        }
        common
    }

    /// The moves happen at once, so a source that is also a destination is saved first.
    fn fill_edge(&mut self, edge: BlockId, from: &Stack, to: &Stack) {
        let offset = std::mem::replace(
            &mut self.at.offset,
            self.drafts.blocks[edge.0 as usize].end_offset,
        );
        self.take_instructions();
        let differing = std::iter::zip(&from.0, &to.0).filter(|(from, to)| from != to);
        let mut moves: Vec<(Reg, Operand)> = differing
            .filter_map(|(from, to)| match to.operand() {
                Operand::Reg(dst) => Some((dst, from.operand())),
                _ => None,
            })
            .collect();
        let written = moves
            .first()
            .zip(moves.last())
            .map(|(first, last)| first.0..=last.0);
        let mut taken = to.highest_register(from.highest_register(self.caught));
        for (_, src) in &mut moves {
            if matches!((*src, &written), (Operand::Reg(read), Some(written)) if written.contains(&read))
            {
                taken = self.register_after(taken);
                self.emit(Op::Move {
                    dst: taken,
                    src: *src,
                });
                *src = Operand::Reg(taken);
            }
        }
        moves
            .into_iter()
            .for_each(|(dst, src)| self.emit(Op::Move { dst, src }));
        self.drafts.blocks[edge.0 as usize].instructions = self.take_instructions();
        self.at.offset = offset;
    }
}
