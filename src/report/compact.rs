//! `FILE:LINE: LEVEL: MESSAGE [RULE]`, which editors link and the build plugins read.
//!
//! A line that starts with a space belongs to the finding above it.

use super::{Entry, Report, Sources, names, printable, summary};
use crate::finding::Location;

pub(super) fn render(report: &Report, sources: &Sources) -> String {
    let mut lines = Vec::new();
    for Entry { finding, level, .. } in &report.entries {
        let place = place(&finding.location, sources);
        let (level, rule) = (level.name(), finding.rule.name());
        lines.push(format!("{place}: {level}: {} [{rule}]", finding.message));
        lines.extend(names::code(&finding.location).map(|member| format!("  in {member}")));
        lines.extend(finding.notes.iter().map(|note| format!("  {note}")));
        lines.extend((1..).zip(&finding.trace).map(|(number, step)| {
            let place = names::short_position(&step.location);
            format!("  {number}. {place}: {}", step.message)
        }));
    }
    for note in summary::notes(report) {
        lines.push(format!("note: {}", note.text));
        lines.extend(note.items.iter().map(|item| format!("  {item}")));
    }
    lines.push(summary::verdict(report));
    lines
        .iter()
        .map(|line| printable(line).into_owned() + "\n")
        .collect()
}

/// The source file if it was found, else `ARCHIVE!/FILE`.
fn place(at: &Location, sources: &Sources) -> String {
    let name = names::file_or_class_file(at).unwrap_or_default();
    let file = match (sources.path(at), &at.archive) {
        (Some(path), _) => path.display().to_string(),
        (None, Some(archive)) => format!("{archive}!/{name}"),
        (None, None) => name,
    };
    names::position(&file, at)
}
