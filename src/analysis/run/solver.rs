//! A worklist over blocks. It knows nothing of what a state means.
//!
//! It ends because a join point keeps boundedly many states, and each of them only loses knowledge.
//! The step budget is the backstop.

use crate::ir::{BlockId, Body};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

/// The states that have reached one point, each with whether it has yet to be run.
pub(in crate::analysis) struct Arrivals<S>(pub SmallVec<[(S, bool); 1]>);

impl<S> Default for Arrivals<S> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<S: Clone> Arrivals<S> {
    pub fn take_pending(&mut self) -> Vec<S> {
        self.pending().cloned().collect()
    }

    /// The states that have yet to be run, each of which counts as run from then on.
    fn pending(&mut self) -> impl Iterator<Item = &S> {
        (self.0.iter_mut())
            .filter_map(|(state, pending)| std::mem::take(pending).then_some(&*state))
    }

    pub fn into_states(self) -> Vec<S> {
        self.0.into_iter().map(|(state, _)| state).collect()
    }
}

pub(super) trait Flow {
    type State: Clone;

    /// Drains states through a block, and yields those that leave it. Returns false when out of budget.
    fn run_block(
        &mut self,
        block: BlockId,
        states: &mut Vec<Self::State>,
        leaving: &mut Vec<(BlockId, Self::State)>,
    ) -> bool;

    /// A copy to go on with, while the state stays at its join point.
    fn fork(state: &Self::State) -> Self::State;

    /// Adds a state to those at a join point. Returns whether it brought anything new.
    fn join(
        &mut self,
        from: BlockId,
        to: BlockId,
        state: Self::State,
        known: &mut Arrivals<Self::State>,
    ) -> bool;
}

/// Returns whether it reached the fixpoint.
pub(super) fn solve<F: Flow>(flow: &mut F, body: &Body, start: F::State) -> bool {
    let mut leaving = Vec::new();
    let mut arrivals: Vec<Arrivals<F::State>> = Vec::new();
    // The lowest block first: in reverse postorder, all forward edges into it have been run.
    let mut queue = BinaryHeap::new();
    let (mut block, mut states) = (BlockId(0), Vec::with_capacity(4));
    states.push(start);
    loop {
        if !states.is_empty() && !flow.run_block(block, &mut states, &mut leaving) {
            return false;
        }
        if !leaving.is_empty() {
            arrivals.resize_with(body.blocks.len(), Arrivals::default);
        }
        for (target, state) in leaving.drain(..) {
            let known = &mut arrivals[target.0 as usize];
            if !body.blocks[target.0 as usize].is_join {
                known.0.push((state, true));
            } else if !flow.join(block, target, state, known) {
                continue;
            }
            queue.push(Reverse(target));
        }
        let Some(Reverse(next)) = queue.pop() else {
            return true;
        };
        let known = &mut arrivals[next.0 as usize];
        block = next;
        // Without a loop, nothing more will arrive.
        if body.blocks[next.0 as usize].is_join && body.liveness.has_loop() {
            states.extend(known.pending().map(F::fork));
        } else {
            states.extend(known.0.drain(..).map(|(state, _)| state));
        }
    }
}
