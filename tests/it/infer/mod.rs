//! `jarstate infer`.

mod automaton;
mod generate;
mod properties;
mod shapes;
