//! From the blocks as they were drafted to the final ones: fewer, longer, and in reverse postorder.

use std::ops::Range;

use super::order::Adjacency;
use super::queries::slice;
use super::{Block, BlockId, Handler, Instruction, Terminator};

/// Following no more empty blocks than this keeps `while (true) {}` and long chains cheap.
const MOST_SKIPPED: usize = 4;

#[derive(Default)]
pub(super) struct Blocks {
    pub blocks: Vec<Block>,
    pub instructions: Vec<Instruction>,
    pub handlers: Vec<Handler>,
}

impl Blocks {
    /// Drops what `entry` cannot reach, skips empty blocks and merges straight lines.
    pub(super) fn lay_out(mut self, entry: BlockId) -> Self {
        if let [only, _entry] = &self.blocks[..]
            && only.handlers.is_empty()
            && only.terminator.successors().next().is_none()
        {
            return Self {
                blocks: vec![only.clone()],
                instructions: self.instructions.to_vec(),
                handlers: Vec::new(),
            };
        }
        let throws: Vec<bool> = self
            .blocks
            .iter()
            .map(|block| self.can_throw(block))
            .collect();
        let edges = self.simplify_edges(&throws);
        let order = edges.reverse_postorder(entry.0);
        self.mark_joins(&order);

        let mut merged = Self {
            instructions: Vec::with_capacity(self.instructions.len()),
            blocks: Vec::with_capacity(order.len() - 1),
            handlers: Vec::new(),
        };
        let mut homes = vec![None; self.blocks.len()];
        for draft in order {
            if homes[draft as usize].is_none() {
                self.merge_chain(draft as usize, &throws, &mut homes, &mut merged);
            }
        }
        let home = |draft: BlockId| {
            homes[draft.0 as usize].expect("a reachable block's targets are reachable")
        };
        merged
            .blocks
            .iter_mut()
            .for_each(|block| block.terminator.retarget(home));
        merged
            .handlers
            .iter_mut()
            .for_each(|handler| handler.target = home(handler.target));
        merged
    }

    fn can_throw(&self, block: &Block) -> bool {
        matches!(block.terminator, Terminator::Throw { .. })
            || slice(&self.instructions, &block.instructions)
                .iter()
                .any(|instruction| instruction.op.can_throw())
    }

    fn simplify_edges(&mut self, throws: &[bool]) -> Adjacency {
        let mut edges = Adjacency::with_capacity(self.blocks.len());
        for (index, &throws) in throws.iter().enumerate() {
            let mut terminator = self.take_terminator(index);
            terminator.retarget(|target| self.skip_empty(target));
            let block = &mut self.blocks[index];
            if !throws {
                block.handlers = 0..0;
            }
            slice(&self.handlers, &block.handlers)
                .iter()
                .for_each(|handler| edges.add_edge(handler.target.0));
            terminator
                .successors()
                .for_each(|next| edges.add_edge(next.0));
            edges.end_vertex();
            block.terminator = terminator;
        }
        edges
    }

    fn take_terminator(&mut self, draft: usize) -> Terminator {
        std::mem::replace(&mut self.blocks[draft].terminator, Terminator::Return(None))
    }

    fn skip_empty(&self, mut target: BlockId) -> BlockId {
        for _ in 0..MOST_SKIPPED {
            match &self.blocks[target.0 as usize] {
                Block {
                    instructions,
                    terminator: Terminator::Goto(next),
                    ..
                } if instructions.is_empty() => {
                    target = *next;
                }
                _ => break,
            }
        }
        target
    }

    fn mark_joins(&mut self, reachable: &[u32]) {
        let mut incoming = vec![0_u32; self.blocks.len()];
        for &draft in reachable {
            let block = &self.blocks[draft as usize];
            block
                .terminator
                .successors()
                .for_each(|next| incoming[next.0 as usize] += 1);
            for handler in slice(&self.handlers, &block.handlers) {
                incoming[handler.target.0 as usize] += 2;
            }
        }
        self.blocks
            .iter_mut()
            .zip(incoming)
            .for_each(|(block, edges)| block.is_join = edges > 1);
    }

    /// Appends to `merged` one block made of `first` and the drafts that only continue it.
    fn merge_chain(
        &mut self,
        first: usize,
        throws: &[bool],
        homes: &mut [Option<BlockId>],
        merged: &mut Self,
    ) {
        let start = merged.instructions.len() as u32;
        // Drafts that cannot throw fit under any handlers.
        let mut handlers = None;
        let mut last = first;
        loop {
            let draft = &self.blocks[last];
            homes[last] = Some(BlockId(merged.blocks.len() as u32));
            merged
                .instructions
                .extend_from_slice(slice(&self.instructions, &draft.instructions));
            if throws[last] {
                handlers = Some(slice(&self.handlers, &draft.handlers));
            }
            let Terminator::Goto(BlockId(next)) = draft.terminator else {
                break;
            };
            let following = &self.blocks[next as usize];
            let differs =
                handlers.is_some_and(|ours| ours != slice(&self.handlers, &following.handlers));
            if following.is_join || throws[next as usize] && differs {
                break;
            }
            last = next as usize;
        }
        let handlers = merged.add_handlers(handlers.unwrap_or_default());
        merged.blocks.push(Block {
            instructions: start..merged.instructions.len() as u32,
            terminator: self.take_terminator(last),
            end_offset: self.blocks[last].end_offset,
            handlers,
            is_join: self.blocks[first].is_join,
        });
    }

    /// Neighbours mostly have the same handlers, and then share them.
    pub(super) fn add_handlers(&mut self, handlers: &[Handler]) -> Range<u32> {
        if !self.handlers.ends_with(handlers) {
            self.handlers.extend_from_slice(handlers);
        }
        (self.handlers.len() - handlers.len()) as u32..self.handlers.len() as u32
    }
}
