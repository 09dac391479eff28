//! `jarstate infer`.

mod automaton;
mod generate;
mod properties;
mod real;
mod shapes;
