//! Subtyping of states, union and intersection types, and typestate trees. Never knows bytecode.
//!
//! The theory is that of *Behavioural Up/down Casting For Statically Typed Languages*, extended to
//! constant arguments and `throws` states.

mod calls;
mod cast;
mod counterexample;
mod evolve;
mod memo;
mod parts;
mod rules;
mod simulation;
#[cfg(test)]
mod tests;
mod tree;
mod types;
mod universe;

pub(crate) use evolve::Step;
pub(crate) use tree::TreeId;
pub(crate) use universe::{MethodKey, ProtocolId, Universe};
