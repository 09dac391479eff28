//! `jarstate protocols [NAME]`.

use anyhow::ensure;

use super::{Status, output, unknown};
use crate::spec::{BuiltInProtocol, built_in_protocols};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A class, with or without its package, or a file from the list
    name: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    let all = built_in_protocols();
    let sections: Vec<_> = match &arguments.name {
        None => all.iter().map(listing).collect(),
        Some(wanted) => {
            let fitting = all.iter().filter(|it| names(it).any(|name| name == wanted));
            let texts: Vec<_> = fitting
                .map(|it| format!("// {}\n{}", it.file, it.text))
                .collect();
            ensure!(
                !texts.is_empty(),
                unknown("class", wanted, all.iter().flat_map(names))
            );
            texts
        }
    };
    output::print(&sections.join("\n"))?;
    Ok(Status::Clean)
}

fn listing(protocol: &BuiltInProtocol) -> String {
    let mut lines = vec![protocol.file];
    lines.extend(protocol.classes.iter().map(String::as_str));
    lines.join("\n  ") + "\n"
}

/// Everything by which a user may ask for the protocol.
fn names(protocol: &BuiltInProtocol) -> impl Iterator<Item = &str> {
    let classes = protocol.classes.iter().map(String::as_str);
    let simple_names = classes.clone().filter_map(|class| class.rsplit('.').next());
    classes.chain(simple_names).chain([protocol.file])
}
