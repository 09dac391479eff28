//! `jarstate check` and `jarstate audit`.

use anyhow::Context;

use super::survey::Survey;
use super::{Status, delivery, input, output, selection, text_file};
use crate::analysis::{Mode, NullnessMode};
use crate::report::{Baseline, Policy, Report};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: input::Arguments,
    #[command(flatten)]
    selection: selection::Arguments,
    #[command(flatten)]
    delivery: delivery::Arguments,
}

pub(super) fn run(arguments: &Arguments, mode: Mode) -> anyhow::Result<Status> {
    let Arguments {
        input,
        selection,
        delivery,
    } = arguments;
    let source_roots = delivery.source_roots()?;
    let mut baseline = read_baseline(selection)?;
    let outcome = input.on_threads(|| Survey::new(input, selection, mode).run())?;
    let policy = Policy {
        command: match mode {
            Mode::Check => "check",
            Mode::Audit => "audit",
        },
        levels: selection.levels(),
        selected: &|class| selection.selects(class),
        strict_nullness: selection.nullness(mode) == NullnessMode::Strict,
        lists_out_of_budget: delivery.list_out_of_budget,
    };
    if let Some(file) = &selection.write_baseline {
        baseline = Baseline::accepting(outcome.findings.iter().filter(|it| policy.shows(it)));
        output::write_file(file, baseline.to_string())?;
    }
    let report = Report::new(outcome, &policy, &baseline);
    delivery.deliver(&report, &source_roots)?;
    Ok(match report.most_serious() {
        _ if !report.unreadable().is_empty() => Status::BadInput,
        Some(level) if selection.fails_on(level) => Status::Findings,
        _ => Status::Clean,
    })
}

fn read_baseline(selection: &selection::Arguments) -> anyhow::Result<Baseline> {
    let (Some(file), None) = (&selection.baseline, &selection.write_baseline) else {
        return Ok(Baseline::default());
    };
    Baseline::parse(&text_file::read(file)?)
        .with_context(|| format!("cannot use the baseline {}", file.display()))
}
