//! Findings in each output format. Never knows the analysis' state.
