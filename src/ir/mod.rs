//! Stack code as a small register form with its control-flow graph. Never knows protocols.
