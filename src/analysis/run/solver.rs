//! A worklist over blocks. It knows nothing of what a state means.
//!
//! It ends because a join point keeps boundedly many states, and each of them only loses knowledge.
//! The step budget is the backstop.

use crate::analysis::state::Path;
use crate::ir::{BlockId, Body};
use crate::memory::{Recycled, recycle};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

/// The states that have reached one point, each with whether it has yet to be run.
#[derive(Default)]
pub(in crate::analysis) struct Arrivals(pub SmallVec<[(Path, bool); 2]>);

impl Arrivals {
    /// Copies of the states that have yet to be run, each of which counts as run from then on.
    pub fn take_pending(&mut self) -> impl Iterator<Item = Path> {
        (self.0.iter_mut())
            .filter_map(|(state, pending)| std::mem::take(pending).then(|| state.fork()))
    }

    pub fn into_states(self) -> Vec<Path> {
        self.0.into_iter().map(|(state, _)| state).collect()
    }
}

pub(super) trait Flow {
    /// Drains states through a block, and yields those that leave it. Returns false when out of budget.
    fn run_block(
        &mut self,
        block: BlockId,
        states: &mut Vec<Path>,
        leaving: &mut Vec<(BlockId, Path)>,
    ) -> bool;

    /// Adds a state to those at a join point. Returns whether it brought anything new.
    fn join(&mut self, from: BlockId, to: BlockId, state: Path, known: &mut Arrivals) -> bool;
}

#[derive(Default)]
struct Worklist {
    states: Vec<Path>,
    leaving: Vec<(BlockId, Path)>,
    /// By block.
    arrivals: Vec<Arrivals>,
    /// The lowest block first: in reverse postorder, all forward edges into it have been run.
    queue: BinaryHeap<Reverse<BlockId>>,
}
recycle!(Worklist {
    states,
    leaving,
    arrivals,
    queue
});

/// Returns whether it reached the fixpoint.
pub(super) fn solve(flow: &mut impl Flow, body: &Body, start: Path) -> bool {
    let Worklist {
        states,
        leaving,
        arrivals,
        queue,
    } = &mut *Recycled::default();
    let mut block = BlockId(0);
    states.push(start);
    loop {
        if !states.is_empty() && !flow.run_block(block, states, leaving) {
            return false;
        }
        if arrivals.is_empty() && !leaving.is_empty() {
            arrivals.resize_with(body.blocks.len(), Arrivals::default);
        }
        for (target, state) in leaving.drain(..) {
            let known = &mut arrivals[target.0 as usize];
            let is_queued = known.0.iter().any(|&(_, pending)| pending);
            if !body.blocks[target.0 as usize].is_join {
                known.0.push((state, true));
            } else if !flow.join(block, target, state, known) {
                continue;
            }
            if !is_queued {
                queue.push(Reverse(target));
            }
        }
        let Some(Reverse(next)) = queue.pop() else {
            return true;
        };
        let known = &mut arrivals[next.0 as usize];
        block = next;
        // Without a loop, nothing more will arrive.
        if body.blocks[next.0 as usize].is_join && body.liveness.has_loop() {
            states.extend(known.take_pending());
        } else {
            known.0.drain(..).for_each(|(state, _)| states.push(state));
        }
    }
}
