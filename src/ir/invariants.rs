//! What the tests and the fuzzer check of every lowered method.

use super::{BlockId, Body, Reg};

/// Holds a body to what the analysis relies on, whatever the bytecode was.
pub(crate) fn assert_well_formed(body: &Body) {
    let mut incoming = vec![Vec::new(); body.blocks.len()];
    for (index, block) in body.blocks.iter().enumerate() {
        block
            .terminator
            .successors()
            .for_each(|next| incoming[next.0 as usize].push(index));
        for handler in body.handlers_of(block) {
            incoming[handler.target.0 as usize].extend([index, index]);
        }
    }
    assert!(incoming[0].is_empty(), "the entry is a jump target");
    for (index, (block, sources)) in body.blocks.iter().zip(&incoming).enumerate().skip(1) {
        assert!(
            sources.iter().any(|&source| source < index),
            "block {index} comes before all its predecessors"
        );
        assert_eq!(block.is_join, sources.len() > 1);
    }
    let undefined = (body.caught.0..body.registers)
        .find(|&temporary| body.liveness.is_live(BlockId(0), Reg(temporary)));
    assert_eq!(undefined, None, "a temporary is read before it is written");
}
