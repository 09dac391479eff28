//! Findings in each output format. Never knows the analysis' state.

mod escape;

pub(crate) use escape::{printable, printable_lines};
