//! The protocol language: its syntax, the automaton it denotes, and printing. Knows nothing of the
//! JVM: a type is a string that the caller resolved.

mod automaton;
mod builder;
mod decode;
pub(crate) mod diagram;
mod fault;
mod format;
mod lexer;
mod lint;
mod lower;
mod parser;
mod print;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{Automaton, Label, Signature, StateId, Target, Transition};
pub(crate) use builder::Builder;
pub(crate) use decode::{decode, encode_like};
pub(crate) use fault::{Fault, Position, closest};
pub(crate) use format::format;
pub(crate) use lint::lint;
pub(crate) use lower::MAX_ARGUMENT_CASES;
pub(crate) use parser::{MAX_BYTES, parse};
pub(crate) use print::{Preamble, print};
