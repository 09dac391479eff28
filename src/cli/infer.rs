//! `jarstate infer PATH... --class NAME`, and `--all --out DIR`.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail, ensure};

use super::states::classes_named;
use super::{Status, input, output};
use crate::classfile::descriptor::dotted;
use crate::infer::{self, Inferred, Options};
use crate::program::{ClassId, Program};
use crate::report::printable;
use crate::spec::Spec;

const CONFIG_FILE: &str = "inferred.config";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true).multiple(true))]
pub(super) struct Arguments {
    /// Print the protocol of this class; the package may be left out
    #[arg(long, value_name = "NAME", group = "subject", conflicts_with = "all")]
    class: Option<String>,

    /// Infer every public class whose calls have to come in some order
    #[arg(long, group = "subject", requires = "out")]
    all: bool,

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
        let classes = match &arguments.class {
            Some(name) => vec![one_class(program, name)?],
            None => public_classes(program, spec),
        };
        let options = Options {
            max_states: arguments.max_states.into(),
            ignored: arguments.ignore_field.clone(),
        };
        let inferred = infer::protocols(program, bodies, spec, &classes, &options);
        if let (Some(_), [only]) = (&arguments.class, &inferred[..]) {
            only.cycle.iter().for_each(|cycle| output::warning(cycle));
            let protocol = (only.protocol.as_ref()).map_err(|_| anyhow!(failure(program, only)))?;
            if arguments.out.is_none() {
                output::print(&protocol.text)?;
            }
        }
        if let Some(folder) = &arguments.out {
            write_all(program, &inferred, folder)?;
        }
        Ok(match program.unreadable().is_empty() {
            true => Status::Clean,
            false => Status::BadInput,
        })
    })
}

fn one_class(program: &Program, name: &str) -> anyhow::Result<ClassId> {
    let classes = classes_named(program, name)?;
    let [class] = classes[..] else {
        let names = Vec::from_iter(classes.iter().map(|&it| dotted(program.class(it).name())));
        bail!("`{name}` may mean {}", names.join(" or "));
    };
    ensure!(
        !program.class(class).access().is_interface(),
        "{} is an interface, so it has no fields to infer a protocol from",
        dotted(program.class(class).name())
    );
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

fn failure(program: &Program, inferred: &Inferred) -> String {
    let name = dotted(program.class(inferred.class).name());
    let cause = inferred.protocol.as_ref().err().map(ToString::to_string);
    format!("no protocol for {name}: {}", cause.unwrap_or_default())
}

fn write_all(program: &Program, inferred: &[Inferred], folder: &Path) -> anyhow::Result<()> {
    let mut config = "# Attaches the protocols that jarstate inferred.\n".to_owned();
    for one in inferred {
        let name = dotted(program.class(one.class).name());
        match &one.protocol {
            Ok(protocol) if protocol.is_trivial => {}
            Ok(protocol) => {
                let file = format!("{name}.protocol");
                output::write_file(&folder.join(&file), &protocol.text)?;
                config += &format!("{name}={file}\n");
                output::print(&format!(
                    "{}: {} states\n",
                    printable(&name),
                    protocol.states
                ))?;
            }
            Err(infer::Failure::NeverConstructed) => {}
            Err(_) => output::warning(&failure(program, one)),
        }
    }
    output::write_file(&folder.join(CONFIG_FILE), config)
}
