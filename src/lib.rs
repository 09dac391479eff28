//! jarstate proves that JVM bytecode obeys its typestate protocols.
//!
//! The modules are listed in the order in which data flows: each uses only those before it.

mod archive;

mod classfile;

mod program;

mod ir;

mod protocol;

mod typestate;

mod finding;

mod spec;

mod analysis;

mod report;

mod cli;
