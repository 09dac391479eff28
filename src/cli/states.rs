//! `jarstate states PATH... --method CLASS.NAME`.

use anyhow::{Context, anyhow, ensure};

use super::{Status, input, output, unknown};
use crate::analysis;
use crate::program::{ClassId, MethodId, Program};
use crate::report;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The method, with all its overloads; the package may be left out
    #[arg(long, value_name = "CLASS.NAME")]
    method: String,

    #[command(flatten)]
    input: input::Arguments,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    arguments.input.with_program(|program, bodies, spec| {
        let listings: Vec<_> = (methods_named(program, &arguments.method)?.into_iter())
            .map(|method| {
                let lines = analysis::states(program, bodies, spec, method);
                report::state_listing(&spec.locate(method, None), &lines)
            })
            .collect();
        output::print(&listings.join("\n"))?;
        let is_damaged = !program.unreadable().is_empty();
        Ok(if is_damaged {
            Status::BadInput
        } else {
            Status::Clean
        })
    })
}

fn methods_named(program: &Program, wanted: &str) -> anyhow::Result<Vec<MethodId>> {
    let (class, name) = (wanted.rsplit_once('.'))
        .with_context(|| format!("--method takes CLASS.NAME, not `{wanted}`"))?;
    let has_own_code = |&method: &MethodId| {
        let method = program.method(method);
        method.code().is_some() && !method.access().is_bridge()
    };
    let classes = classes_named(program, class)?;
    let all = || {
        classes
            .iter()
            .flat_map(|&class| program.methods(class))
            .filter(has_own_code)
    };
    let name_of = |method| program.method(method).name();
    let found: Vec<_> = all().filter(|&method| name_of(method) == name).collect();
    ensure!(
        !found.is_empty(),
        unknown("method", name, all().map(name_of))
    );
    Ok(found)
}

/// The class with this full name, or else those whose name ends with it.
pub(super) fn classes_named(program: &Program, wanted: &str) -> anyhow::Result<Vec<ClassId>> {
    let dotted = |name: &str| name.replace(['/', '$'], ".");
    let classes = program.input_classes();
    let names: Vec<_> = classes
        .iter()
        .map(|&it| dotted(program.class(it).name()))
        .collect();
    let those = |fits: &dyn Fn(&str) -> bool| {
        let fitting = classes.iter().zip(&names).filter(|(_, name)| fits(name));
        Some(fitting.map(|(&class, _)| class).collect::<Vec<_>>()).filter(|it| !it.is_empty())
    };
    let (full, ending) = (dotted(wanted), dotted(&format!(".{wanted}")));
    let simple_names = names.iter().filter_map(|name| name.rsplit('.').next());
    those(&|name| name == full)
        .or_else(|| those(&|name| name.ends_with(&ending)))
        .ok_or_else(|| {
            anyhow!(unknown(
                "class",
                wanted,
                names.iter().map(String::as_str).chain(simple_names)
            ))
        })
}
