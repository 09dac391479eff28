//! `jarstate infer PATH...` with `--class NAME`, `--all --out DIR` or `--contracts`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};

use super::states::classes_named;
use super::{Status, input, output, unknown};
use crate::classfile::descriptor::dotted;
use crate::finding::Rule;
use crate::infer::{self, Failure, Inferred, Options};
use crate::program::{ClassId, Program};
use crate::report::printable;
use crate::spec::Spec;

/// The interpreter's steps for one class. One that needs many must not hold up a whole jar.
const WORK_AMONG_ALL: usize = 600_000;
const WORK_ALONE: usize = 60_000_000;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true).multiple(true))]
pub(super) struct Arguments {
    /// Print the protocol of this class; the package may be left out
    #[arg(long, value_name = "NAME", group = "subject", conflicts_with = "all")]
    class: Option<String>,

    /// Infer every public class whose calls have to come in some order
    #[arg(long, group = "subject", requires = "out")]
    all: bool,

    /// Print the contracts of methods as an .astub instead, for one class or for the whole input
    #[arg(long, group = "subject", conflicts_with_all = ["all", "out", "ignore_field", "max_states"])]
    contracts: bool,

    /// Write the protocols to this folder, with the .config file that attaches them
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Leave this field out of the state: `field`, `field.inner` or `Class.field` (repeatable)
    #[arg(long, value_name = "FIELD")]
    ignore_field: Vec<String>,

    /// Give up on a class whose fields have more states than this
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u16).range(1..))]
    max_states: u16,

    #[command(flatten)]
    input: input::Arguments,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    arguments.input.with_program(|program, bodies, spec| {
        let named = (arguments
            .class
            .as_ref()
            .map(|name| one_class(program, name)))
        .transpose()?;
        if arguments.contracts {
            let classes = named
                .as_ref()
                .map_or(program.input_classes(), std::slice::from_ref);
            output::print(&infer::contracts(program, bodies, spec, classes))?;
        } else {
            let classes = named.map_or_else(|| public_classes(program, spec), |it| vec![it]);
            let options = options(arguments, program)?;
            let inferred = infer::protocols(program, bodies, spec, &classes, &options);
            deliver(arguments, program, &inferred)?;
        }
        // What is inferred beside a protocol that did not load may be too permissive.
        let mut faults = spec.findings();
        faults.retain(|it| it.rule == Rule::InvalidProtocol);
        for fault in &faults {
            let place = fault
                .location
                .file
                .as_ref()
                .or(fault.location.class.as_ref());
            output::error(&format!(
                "{}: {}",
                place.map_or("", String::as_str),
                fault.message
            ));
        }
        Ok(match faults.is_empty() && program.unreadable().is_empty() {
            true => Status::Clean,
            false => Status::BadInput,
        })
    })
}

fn options(arguments: &Arguments, program: &Program) -> anyhow::Result<Options> {
    let names = || {
        let classes = program
            .input_classes()
            .iter()
            .flat_map(|&it| program.ancestors(it));
        classes
            .flat_map(|&class| program.class(class).fields())
            .map(|field| field.name())
    };
    for path in &arguments.ignore_field {
        let name = path.rsplit('.').next().unwrap_or(path);
        ensure!(
            name == "super" || names().any(|it| it == name),
            unknown("field", name, names())
        );
    }
    Ok(Options {
        max_states: arguments.max_states.into(),
        max_work: if arguments.all {
            WORK_AMONG_ALL
        } else {
            WORK_ALONE
        },
        ignored: arguments.ignore_field.clone(),
    })
}

fn deliver(arguments: &Arguments, program: &Program, inferred: &[Inferred]) -> anyhow::Result<()> {
    if let (Some(_), [only]) = (&arguments.class, inferred) {
        only.cycle.iter().for_each(|cycle| output::warning(cycle));
        match &only.protocol {
            Err(cause) => bail!(failure(program, only.class, cause)),
            Ok(protocol) if arguments.out.is_none() => output::print(&protocol.text)?,
            Ok(_) => {}
        }
    }
    // One class has a `.config` file to itself, so that several can go to one folder in turn.
    let config = match inferred {
        [only] if !arguments.all => dotted(program.class(only.class).name()) + ".config",
        _ => "inferred.config".to_owned(),
    };
    let folder = arguments.out.as_ref();
    folder.map_or(Ok(()), |folder| {
        write_all(program, inferred, folder, &config)
    })
}

fn one_class(program: &Program, name: &str) -> anyhow::Result<ClassId> {
    let classes = classes_named(program, name)?;
    let [class] = classes[..] else {
        let names = Vec::from_iter(classes.iter().map(|&it| dotted(program.class(it).name())));
        bail!("`{name}` may mean {}", names.join(" or "));
    };
    Ok(class)
}

/// Those that a client can make or be handed as they are, and that have no protocol yet.
fn public_classes(program: &Program, spec: &Spec) -> Vec<ClassId> {
    let is_wanted = |&class: &ClassId| {
        let access = program.class(class).access();
        access.is_public()
            && !(access.is_abstract() || access.is_enum() || access.is_synthetic())
            && spec.protocols_of(class).iter().all(|it| it.built_in)
    };
    (program.input_classes().iter().copied().filter(is_wanted)).collect()
}

fn failure(program: &Program, class: ClassId, cause: &Failure) -> String {
    let name = dotted(program.class(class).name());
    format!("no protocol for {name}: {cause}")
}

/// The `.config` file comes last, so that it names no protocol that is not there.
fn write_all(
    program: &Program,
    inferred: &[Inferred],
    folder: &Path,
    config_file: &str,
) -> anyhow::Result<()> {
    let is_telling = |one: &&Inferred| one.protocol.as_ref().is_ok_and(|it| !it.is_trivial);
    let telling = BTreeSet::from_iter(inferred.iter().filter(is_telling).map(|it| it.class));
    let mut config = "# Attaches the protocols that jarstate inferred.\n".to_owned();
    let mut cycles = BTreeSet::new();
    for one in inferred {
        let name = dotted(program.class(one.class).name());
        // A class that allows everything has to say so if it would else inherit a protocol.
        let is_wanted = (program.ancestors(one.class).iter()).any(|it| telling.contains(it));
        match &one.protocol {
            Ok(protocol) if is_wanted => {
                let file = format!("{name}.protocol");
                output::write_file(&folder.join(&file), &protocol.text)?;
                config += &format!("{name}={file}\n");
                let unit = if protocol.states == 1 {
                    "state"
                } else {
                    "states"
                };
                output::print(&format!(
                    "{}: {} {unit}\n",
                    printable(&name),
                    protocol.states
                ))?;
                cycles.extend(&one.cycle);
            }
            Ok(_) | Err(Failure::NeverConstructed) => {}
            Err(cause @ Failure::TooCostly(_)) => output::warning(&format!(
                "{}. Ask for it with --class, which allows more",
                failure(program, one.class, cause)
            )),
            Err(cause) => output::warning(&failure(program, one.class, cause)),
        }
    }
    cycles.into_iter().for_each(|cycle| output::warning(cycle));
    if config.lines().count() == 1 {
        output::print("no class needs its calls in any order\n")?;
    }
    output::write_file(&folder.join(config_file), config)
}
