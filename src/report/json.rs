//! The format for scripts. Fields may be added; none changes without a new `version`.

use serde::Serialize;

use super::summary::Totals;
use super::{Entry, Report, escape};
use crate::finding::{ArchiveSummary, Location, Skipped, Tally};

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    findings: Vec<Finding<'a>>,
    summary: Summary<'a>,
}

#[derive(Serialize)]
struct Finding<'a> {
    rule: &'a str,
    level: &'a str,
    message: &'a str,
    #[serde(flatten)]
    location: &'a Location,
    subject: &'a str,
    fingerprint: &'a str,
    notes: &'a [String],
    trace: Vec<Step<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    #[serde(flatten)]
    location: &'a Location,
    message: &'a str,
}

#[derive(Serialize)]
struct Summary<'a> {
    classes: u64,
    methods: u64,
    #[serde(flatten)]
    obligations: Tally,
    errors: usize,
    warnings: usize,
    suppressed: usize,
    baselined: usize,
    stale_baseline: Vec<String>,
    unreadable: &'a [Skipped],
    input_warnings: &'a [String],
    out_of_budget: &'a [String],
    missing_classes: &'a [String],
    archives: &'a [ArchiveSummary],
}

pub(super) fn render(report: &Report) -> String {
    let document = Document {
        version: 1,
        findings: report.entries.iter().map(finding).collect(),
        summary: summary(report),
    };
    escape::json_document(&document)
}

fn finding(entry: &Entry) -> Finding<'_> {
    let found = &entry.finding;
    let steps = found.trace.iter().map(|step| Step {
        location: &step.location,
        message: &step.message,
    });
    Finding {
        rule: found.rule.name(),
        level: entry.level.name(),
        message: &found.message,
        location: &found.location,
        subject: &found.subject,
        fingerprint: &entry.fingerprint,
        notes: &found.notes,
        trace: steps.collect(),
    }
}

fn summary(report: &Report) -> Summary<'_> {
    let totals = Totals::of(report);
    Summary {
        classes: totals.classes,
        methods: totals.methods,
        obligations: totals.obligations,
        errors: totals.errors,
        warnings: totals.warnings,
        suppressed: report.suppressed,
        baselined: report.baselined,
        stale_baseline: report.stale.iter().map(ToString::to_string).collect(),
        unreadable: &report.unreadable,
        input_warnings: &report.warnings,
        out_of_budget: &report.out_of_budget,
        missing_classes: &report.missing_classes,
        archives: &report.archives,
    }
}
