//! `jarstate explain [RULE]`.

use super::{Status, output, selection};
use crate::finding::Rule;
use crate::report;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The rule to explain [default: every rule]
    #[arg(value_parser = selection::rule_parser())]
    rule: Option<Rule>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    output::print(
        &arguments
            .rule
            .map_or_else(report::rules_page, report::explain),
    )?;
    Ok(Status::Clean)
}
