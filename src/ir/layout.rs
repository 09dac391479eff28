//! From the blocks as they were drafted to the final ones: fewer, longer, and in reverse postorder.

use std::ops::Range;

use super::order::Adjacency;
use super::queries::slice;
use super::{Block, BlockId, Handler, Instruction, Terminator};
use crate::memory::{Recycled, recycle};

/// Following no more empty blocks than this keeps `while (true) {}` and long chains cheap.
const MOST_SKIPPED: usize = 4;

#[derive(Default)]
pub(super) struct Blocks {
    pub blocks: Vec<Block>,
    pub instructions: Vec<Instruction>,
    pub handlers: Vec<Handler>,
}

/// What is known of each draft.
#[derive(Default)]
struct Survey {
    throws: Vec<bool>,
    edges: Adjacency,
    order: Vec<u32>,
    incoming: Vec<u32>,
    /// The final block that it has become part of.
    homes: Vec<Option<BlockId>>,
}
recycle!(Survey {
    throws,
    edges,
    order,
    incoming,
    homes
});

impl Blocks {
    pub(super) fn clear(&mut self) {
        self.blocks.clear();
        self.instructions.clear();
        self.handlers.clear();
    }

    /// Drops what `entry` cannot reach, skips empty blocks and merges straight lines.
    pub(super) fn lay_out(&mut self, entry: BlockId) -> Self {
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
        let Survey {
            throws,
            edges,
            order,
            incoming,
            homes,
        } = &mut *Recycled::default();
        throws.extend(self.blocks.iter().map(|block| self.can_throw(block)));
        self.simplify_edges(throws, edges);
        edges.reverse_postorder(entry.0, order);
        self.mark_joins(order, edges, incoming);

        let mut merged = Self {
            instructions: Vec::with_capacity(self.instructions.len()),
            blocks: Vec::with_capacity(order.len() - 1),
            handlers: Vec::new(),
        };
        homes.resize(self.blocks.len(), None);
        for &mut draft in order {
            if homes[draft as usize].is_none() {
                self.merge_chain(draft as usize, throws, homes, &mut merged);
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

    fn simplify_edges(&mut self, throws: &[bool], edges: &mut Adjacency) {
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

    fn mark_joins(&mut self, reachable: &[u32], edges: &Adjacency, incoming: &mut Vec<u32>) {
        incoming.resize(self.blocks.len(), 0);
        for &draft in reachable {
            let handlers = self.blocks[draft as usize].handlers.len();
            for (position, &next) in edges.successors(draft).iter().enumerate() {
                incoming[next as usize] += if position < handlers { 2 } else { 1 };
            }
        }
        self.blocks
            .iter_mut()
            .zip(incoming)
            .for_each(|(block, edges)| block.is_join = *edges > 1);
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
