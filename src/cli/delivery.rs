//! The options that say where a report goes, and the sending of it.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{ValueEnum, ValueHint};

use super::output;
use crate::report::{self, Format, Report, SourceRoot, Sources};

#[derive(clap::Args)]
#[group(id = "delivery")]
#[command(next_help_heading = "Output")]
pub(super) struct Arguments {
    /// The report's format [default: what the extension of --output says, else text]
    #[arg(long)]
    format: Option<Format>,

    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Also write this format to this file (repeatable)
    #[arg(long = "report", value_name = "FORMAT=FILE", value_parser = extra_report)]
    #[arg(value_hint = ValueHint::AnyPath)]
    reports: Vec<(Format, PathBuf)>,

    /// A folder that holds the sources' package folders, or a sources jar (repeatable)
    #[arg(long, value_name = "DIR")]
    source_root: Vec<PathBuf>,

    /// Name the methods that ran out of budget
    #[arg(long)]
    pub list_out_of_budget: bool,
}

impl Arguments {
    pub fn source_roots(&self) -> anyhow::Result<Vec<SourceRoot>> {
        let open = |root: &PathBuf| {
            SourceRoot::open(root)
                .with_context(|| format!("cannot read the source root {}", root.display()))
        };
        self.source_root.iter().map(open).collect()
    }

    pub fn deliver(&self, report: &Report, source_roots: &[SourceRoot]) -> anyhow::Result<()> {
        report
            .warnings()
            .iter()
            .for_each(|text| output::warning(text));
        for skipped in report.unreadable() {
            output::error(&format!("skipped {skipped}"));
        }
        let sources = Sources::load(source_roots, report.findings());
        let write = |format: Format, file: &Path| {
            let text = format.render(report, &sources);
            output::write_file(file, anstream::adapter::strip_str(&text).to_string())
        };
        match &self.output {
            Some(file) => {
                write(self.format.unwrap_or_else(|| format_of(file)), file)?;
                output::eprint(&format!("{}\n", report::verdict(report)));
            }
            None => output::print(&self.format.unwrap_or(Format::Text).render(report, &sources))?,
        }
        (self.reports.iter()).try_for_each(|(format, file)| write(*format, file))
    }
}

fn format_of(file: &Path) -> Format {
    let extension = file.extension().unwrap_or_default().to_string_lossy();
    Format::from_str(&extension, true).unwrap_or(Format::Text)
}

fn extra_report(setting: &str) -> Result<(Format, PathBuf), String> {
    let (format, file) = setting.split_once('=').ok_or("expected FORMAT=FILE")?;
    let format = Format::from_str(format, false)
        .map_err(|_| "the format must be text, compact, json, sarif or html")?;
    Ok((format, file.into()))
}
