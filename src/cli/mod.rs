//! Arguments, configuration, progress and exit status.

mod completions;
mod output;
mod protocol_tools;
mod scribble;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::report::printable_lines;

/// A typestate verifier for JVM bytecode.
#[derive(Parser)]
#[command(name = "jarstate", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Generate verified Java endpoints from a Scribble protocol
    Scribble(scribble::Arguments),
    /// Lint, draw, compare and format protocol files
    Protocol(protocol_tools::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

impl Command {
    fn run(self) -> anyhow::Result<Status> {
        match self {
            Self::Scribble(arguments) => scribble::run(&arguments),
            Self::Protocol(arguments) => protocol_tools::run(&arguments),
            Self::Completions(arguments) => completions::run(&arguments),
        }
    }
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Clean = 0,
    Findings = 1,
    /// The call or the input is at fault.
    BadInput = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

pub(crate) fn main(arguments: impl IntoIterator<Item = OsString>) -> Status {
    let result = CommandLine::parse_from(arguments).command.run();
    result.unwrap_or_else(|error| {
        output::eprint(&format!(
            "error: {}\n",
            printable_lines(&format!("{error:#}"))
        ));
        Status::BadInput
    })
}
