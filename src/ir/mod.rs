//! Stack code as a small register form with its control-flow graph. Never knows protocols.
//!
//! A method goes through these steps, each of which is linear in its size:
//!
//! 1. `decode` reads the instructions, and `idioms` fuses those that together make one switch.
//! 2. `spans` cuts them into basic blocks; `graph` finds the reachable ones and inlines subroutines.
//! 3. `lower` runs each block on a stack of operands, which leaves draft blocks in register form.
//! 4. `layout` merges and orders the drafts, and `liveness` finds the registers that each needs.

mod bodies;
mod body;
mod bytecode;
mod decode;
mod error;
mod graph;
mod idioms;
#[cfg(any(test, fuzzing))]
pub(crate) mod invariants;
mod layout;
mod liveness;
mod lower;
mod order;
mod queries;
mod resolve;
mod spans;
mod subroutines;
mod switch_maps;

pub(crate) use bodies::{Bodies, bridge_target};
pub(crate) use body::*;
pub(crate) use error::IrError;
pub(crate) use idioms::{is_template, may_have_closures};
pub(crate) use liveness::Liveness;

#[cfg(test)]
mod tests;
