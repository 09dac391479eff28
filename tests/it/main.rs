//! Tests that run the `jarstate` binary. They are modules of one crate, so they are linked once.

mod baseline;
mod builds;
mod cases;
mod cli;
mod differential;
mod examples;
mod infer;
mod inputs;
mod layering;
mod library;
mod library_faults;
mod protocol_tools;
mod reports;
mod scribble;
mod stress;
mod support;
mod tutorial;
