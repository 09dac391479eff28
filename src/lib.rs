//! jarstate proves that JVM bytecode obeys its typestate protocols.
//!
//! The modules are listed in the order in which data flows: each uses only those before it.

mod memory;

mod archive;

mod classfile;

mod program;

mod ir;

mod protocol;

mod typestate;

mod finding;

mod spec;

mod analysis;

mod infer;

mod scribble;

mod report;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

#[cfg(test)]
mod tests;

/// Runs the `jarstate` command line; the first argument is the program's name.
///
/// Results go to standard output and errors to standard error. The status is 0 for a clean run,
/// 1 for findings, and 2 if the call or the input is at fault.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> std::process::ExitCode {
    cli::main(arguments).into()
}
