//! Tests that run the `jarstate` binary. They are modules of one crate, so they are linked once.

mod baseline;
mod builds;
mod cases;
mod cli;
mod examples;
mod inputs;
mod layering;
mod library;
mod protocol_tools;
mod reports;
mod scribble;
mod support;
mod tutorial;
