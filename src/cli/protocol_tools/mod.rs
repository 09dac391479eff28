//! `jarstate protocol lint|graph|subtype|fmt`: tools for protocol files that need no classes.

mod source;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use annotate_snippets::Level;
use anyhow::{Context, ensure};

use self::source::{Naming, Source, protocols_below};
use super::{Status, output};
use crate::protocol::{self, StateId, diagram};
use crate::report::printable;
use crate::typestate::{ProtocolId, Universe};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(subcommand)]
    tool: Tool,
}

#[derive(clap::Subcommand)]
enum Tool {
    /// Report faults, unreachable states and states that can never finish
    Lint {
        /// Protocol files, or folders to search for them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Draw a protocol as a state diagram
    Graph {
        /// The protocol file
        file: PathBuf,
        /// The kind of diagram [default: by the extension of --output, else dot]
        #[arg(long, value_enum)]
        format: Option<Format>,
        /// Write to this file instead of standard output
        #[arg(long, short, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Say whether one protocol can stand in for another
    Subtype {
        /// The protocol of the subclass
        sub: PathBuf,
        /// The protocol of the superclass
        #[arg(value_name = "SUPER")]
        sup: PathBuf,
    },
    /// Rewrite protocols in the standard layout, keeping their comments
    Fmt {
        /// Protocol files, or folders to search for them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Change nothing; list the files that would change and exit 1 if there are any
        #[arg(long)]
        check: bool,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Dot,
    Mermaid,
    Svg,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    match &arguments.tool {
        Tool::Lint { paths } => for_each_file(paths, lint),
        Tool::Graph {
            file,
            format,
            output,
        } => graph(&Source::read(file)?, *format, output.as_deref()),
        Tool::Subtype { sub, sup } => subtype([&Source::read(sub)?, &Source::read(sup)?]),
        Tool::Fmt { paths, check } => for_each_file(paths, |source| format(source, *check)),
    }
}

fn lint(source: &Source) -> anyhow::Result<Status> {
    let report = match source.automaton(Naming::Full) {
        Ok(automaton) => source.render(&Level::WARNING, &protocol::lint(&automaton)),
        Err(faults) => source.render(&Level::ERROR, &faults),
    };
    output::print(&report)?;
    Ok(if report.is_empty() {
        Status::Clean
    } else {
        Status::Findings
    })
}

fn graph(source: &Source, format: Option<Format>, file: Option<&Path>) -> anyhow::Result<Status> {
    let automaton = source.valid(source.automaton(Naming::Full))?;
    let extension = file
        .and_then(Path::extension)
        .map(|it| it.to_ascii_lowercase());
    let implied = match extension.as_ref().and_then(|it| it.to_str()) {
        Some("svg") => Format::Svg,
        Some("mmd" | "mermaid") => Format::Mermaid,
        _ => Format::Dot,
    };
    let drawing = match format.unwrap_or(implied) {
        Format::Dot => diagram::dot(&automaton),
        Format::Mermaid => diagram::mermaid(&automaton),
        Format::Svg => diagram::svg(&automaton)
            .with_context(|| format!("use `--format dot` for {}", source.name))?,
    };
    match file {
        Some(file) => output::write_file(file, &drawing)?,
        None => output::print(&drawing)?,
    }
    Ok(Status::Clean)
}

/// Without classes a simple name cannot be resolved, so types are compared by their simple names,
/// unless that would merge two overloads.
fn subtype(sources: [&Source; 2]) -> anyhow::Result<Status> {
    let [sub, sup] = match sources.map(|source| source.automaton(Naming::Simple)) {
        [Ok(sub), Ok(sup)] => [Ok(sub), Ok(sup)],
        _ => sources.map(|source| source.valid(source.automaton(Naming::Full))),
    };
    let universe = Universe::new();
    let [sub, sup] = [sub?, sup?].map(|automaton| universe.add(Arc::new(automaton), None));
    let [sub_name, sup_name] = [sub, sup].map(|protocol| universe.automaton(protocol).name());
    match universe.is_subprotocol(sub, sup) {
        Ok(()) => {
            let pairs = related_pairs(&universe, sub, sup);
            output::print(&format!("{sub_name} is a subtype of {sup_name}\n{pairs}"))?;
            Ok(Status::Clean)
        }
        Err(example) => {
            let calls = example.calls.iter().zip(1..);
            let calls: String = calls
                .map(|(call, number)| format!("  {number}. {call}\n"))
                .collect();
            let when = if calls.is_empty() {
                "at the start"
            } else {
                "then"
            };
            let reason = format!("{calls}  {when}, {}\n", example.difference);
            output::print(&format!(
                "{sub_name} is not a subtype of {sup_name}\n{reason}"
            ))?;
            Ok(Status::Findings)
        }
    }
}

fn related_pairs(universe: &Universe, sub: ProtocolId, sup: ProtocolId) -> String {
    let is_subtype = universe.subtyping(sub, sup);
    let [sub, sup] = [sub, sup].map(|protocol| universe.automaton(protocol));
    let line = |state: StateId| {
        let supertypes = sup.states().filter(|&other| is_subtype(state, other));
        let names: Vec<_> = supertypes.map(|other| sup.state_name(other)).collect();
        let names = if names.is_empty() {
            "(no state)".to_owned()
        } else {
            names.join(", ")
        };
        format!("  {} <: {names}\n", sub.state_name(state))
    };
    sub.states().map(line).collect()
}

fn format(source: &Source, check: bool) -> anyhow::Result<Status> {
    let formatted = source.valid(protocol::format(&source.text))?;
    if formatted == source.text {
        return Ok(Status::Clean);
    }
    if check {
        output::print(&format!("{} is not formatted\n", source.name))?;
        return Ok(Status::Findings);
    }
    output::write_file(
        &source.path,
        protocol::encode_like(&formatted, &source.bytes)?,
    )?;
    output::print(&format!("formatted {}\n", source.name))?;
    Ok(Status::Clean)
}

/// A file that is at fault is named, and the others are still worked on.
fn for_each_file(
    paths: &[PathBuf],
    tool: impl Fn(&Source) -> anyhow::Result<Status>,
) -> anyhow::Result<Status> {
    let mut files = BTreeSet::new();
    for path in paths {
        if path.is_dir() {
            let found = protocols_below(path)?;
            ensure!(
                !found.is_empty(),
                "no .protocol file below {}",
                path.display()
            );
            files.extend(found);
        } else {
            files.insert(path.clone());
        }
    }
    let statuses = files.iter().map(|file| {
        Source::read(file)
            .and_then(|source| tool(&source))
            .unwrap_or_else(|error| {
                output::eprint(&format!("error: {}\n", printable(&format!("{error:#}"))));
                Status::BadInput
            })
    });
    Ok(statuses
        .max_by_key(|&status| status as u8)
        .unwrap_or(Status::Clean))
}
