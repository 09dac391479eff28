//! Arguments, configuration, progress and exit status.

mod completions;
mod config;
mod delivery;
mod explain;
mod infer;
mod input;
mod output;
mod progress;
mod protocol_tools;
mod protocols;
mod scribble;
mod selection;
mod states;
mod survey;
mod text_file;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::analysis::Mode;
use crate::protocol::closest;

const AFTER_HELP: &str = "\
@FILE stands for the lines of FILE, one argument to a line.
Exit status: 0 clean, 1 findings, 2 the call or the input is at fault.";

/// A typestate verifier for JVM bytecode.
#[derive(Parser)]
#[command(name = "jarstate", version, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Prove your own code: report all that is violated or unproven
    Check(verify::Arguments),
    /// Find bugs in any jar: report only what is violated
    Audit(verify::Arguments),
    /// Write the protocol of a class from its bytecode
    Infer(infer::Arguments),
    /// Show the typestate of each tracked object in a method, line by line
    States(states::Arguments),
    /// List the built-in JDK protocols, or print those of one class
    Protocols(protocols::Arguments),
    /// Say what a rule finds, why it matters and how to mend it
    Explain(explain::Arguments),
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
            Self::Check(arguments) => verify::run(&arguments, Mode::Check),
            Self::Audit(arguments) => verify::run(&arguments, Mode::Audit),
            Self::Infer(arguments) => infer::run(&arguments),
            Self::States(arguments) => states::run(&arguments),
            Self::Protocols(arguments) => protocols::run(&arguments),
            Self::Explain(arguments) => explain::run(&arguments),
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
    let result = parse(arguments).and_then(Command::run);
    result.unwrap_or_else(|error| match error.downcast::<clap::Error>() {
        Ok(usage) => print_usage(&usage),
        Err(error) => {
            output::failure(&error);
            Status::BadInput
        }
    })
}

/// Parses the arguments, and again with what the configuration file adds to them.
fn parse(arguments: impl IntoIterator<Item = OsString>) -> anyhow::Result<Command> {
    let mut arguments = text_file::expand_argument_files(arguments)?;
    let mut matches = CommandLine::command().try_get_matches_from(&arguments)?;
    if let Some((name, given)) = matches.subcommand()
        && let Some(file) = config::locate(given)
    {
        let settings = config::arguments(&file, &CommandLine::command(), name, given)?;
        // They go right after the program and the subcommand, so that the command line has the
        // last word.
        arguments.splice(2..2, settings);
        matches = CommandLine::command().try_get_matches_from(&arguments)?;
    }
    Ok(CommandLine::from_arg_matches(&matches)?.command)
}

/// Prints help, the version, or what is wrong with the arguments.
fn print_usage(usage: &clap::Error) -> Status {
    // This fails only when the reader has gone away.
    let _ = usage.print();
    if usage.use_stderr() {
        Status::BadInput
    } else {
        Status::Clean
    }
}

/// Says that there is no such thing, and names the nearest that there is.
fn unknown<'a>(kind: &str, written: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match closest(written, known) {
        Some(nearest) => format!("unknown {kind} `{written}`; did you mean `{nearest}`?"),
        None => format!("unknown {kind} `{written}`"),
    }
}
