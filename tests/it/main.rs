//! Tests that run the `jarstate` binary. They are modules of one crate, so they are linked once.

mod support;

mod cases;
