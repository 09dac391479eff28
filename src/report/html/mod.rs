//! One self-contained page. The findings are embedded as JSON, and `script.js` lays them out.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::summary::{self, Note, Totals};
use super::{Entry, Report, Sources, escape, names};
use crate::finding::{ArchiveSummary, Finding, Location, ProtocolPath, Rule};
use crate::protocol::diagram;

/// Lines shown on each side of the one that is meant.
const CONTEXT: u32 = 1;

#[derive(Serialize)]
struct Page<'a> {
    command: &'a str,
    title: String,
    /// A label, a number, and the style for it.
    counts: Vec<(&'a str, u64, &'a str)>,
    findings: Vec<Card<'a>>,
    /// SVG, by [`ProtocolPath::protocol`].
    diagrams: BTreeMap<&'a str, String>,
    advice: BTreeMap<&'a str, &'a str>,
    archives: &'a [ArchiveSummary],
    problems: Vec<Note>,
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Card<'a> {
    level: &'a str,
    rule: &'a str,
    archive: &'a str,
    package: &'a str,
    message: &'a str,
    place: String,
    notes: &'a [String],
    /// Only where the trace does not show this line already.
    source: Option<Excerpt<'a>>,
    trace: Vec<Step<'a>>,
    path: Option<&'a ProtocolPath>,
    /// The methods to mark on the path.
    calls: BTreeSet<&'a str>,
}

#[derive(Serialize)]
struct Step<'a> {
    message: &'a str,
    place: String,
    source: Option<Excerpt<'a>>,
}

#[derive(Serialize)]
struct Excerpt<'a> {
    first: u32,
    marked: u32,
    lines: Vec<&'a str>,
}

pub(super) fn render(report: &Report, sources: &Sources) -> String {
    // The data goes in last, so that nothing in it is taken for a slot.
    include_str!("page.html")
        .replace("<!--style-->", include_str!("style.css"))
        .replace("<!--script-->", include_str!("script.js"))
        .replace("<!--data-->", &escape::json_in_html(&page(report, sources)))
}

fn page<'a>(report: &'a Report, sources: &'a Sources) -> Page<'a> {
    let cards = (report.entries.iter()).map(|entry| card(entry, report, sources));
    Page {
        command: report.command,
        title: match &report.archives[..] {
            [only] => names::base_name(&only.archive).to_owned(),
            all => summary::counted(all.len(), "archive"),
        },
        counts: counts(report),
        findings: cards.collect(),
        diagrams: diagrams(report),
        advice: Rule::ALL.map(|rule| (rule.name(), rule.advice())).into(),
        archives: &report.archives,
        problems: problems(report),
        notes: summary::notes(report),
    }
}

fn counts(report: &Report) -> Vec<(&'static str, u64, &'static str)> {
    let totals = Totals::of(report);
    let mut counts = vec![
        ("Errors", totals.errors as u64, "error"),
        ("Warnings", totals.warnings as u64, "warning"),
    ];
    let hidden = [
        ("Suppressed", report.suppressed as u64, ""),
        ("In the baseline", report.baselined as u64, ""),
    ];
    counts.extend(hidden.into_iter().filter(|&(_, count, _)| count > 0));
    counts.extend([
        ("Classes", totals.classes, ""),
        ("Methods", totals.methods, ""),
        ("Obligations proved", totals.obligations.proved, "good"),
        ("Violated", totals.obligations.violated, ""),
        ("Unproven", totals.obligations.unproven, ""),
    ]);
    counts
}

fn card<'a>(entry: &'a Entry, report: &Report, sources: &'a Sources) -> Card<'a> {
    let finding = &entry.finding;
    let at = &finding.location;
    let is_traced = finding
        .trace
        .iter()
        .any(|step| same_line(&step.location, at));
    let quoted = at.line.zip(finding.snippet.as_deref());
    let quoted = quoted.map(|(marked, line)| Excerpt {
        first: marked,
        marked,
        lines: vec![line],
    });
    let archive = at.archive.clone().filter(|_| report.archives.len() > 1);
    let place = [Some(names::short_position(at)), names::code(at), archive];
    let package = at.class.as_deref().map(names::package);
    Card {
        level: entry.level.name(),
        rule: finding.rule.name(),
        archive: at.archive.as_deref().unwrap_or("(none)"),
        package: package.filter(|name| !name.is_empty()).unwrap_or("(none)"),
        message: &finding.message,
        place: Vec::from_iter(place.into_iter().flatten()).join(" \u{b7} "),
        notes: &finding.notes,
        source: quoted.or_else(|| excerpt(at, sources).filter(|_| !is_traced)),
        trace: trace(finding, sources),
        path: finding.path.as_ref(),
        calls: calls_named(finding).collect(),
    }
}

/// Steps on one line share the excerpt below the last of them.
fn trace<'a>(finding: &'a Finding, sources: &'a Sources) -> Vec<Step<'a>> {
    let steps = finding.trace.iter().enumerate().map(|(index, step)| {
        let next = finding.trace.get(index + 1);
        let is_shared = next.is_some_and(|next| same_line(&next.location, &step.location));
        Step {
            message: &step.message,
            place: names::short_position(&step.location),
            source: excerpt(&step.location, sources).filter(|_| !is_shared),
        }
    });
    steps.collect()
}

/// A step that moves an object through its protocol starts with the call: `next(): Open -> Done`.
/// The last step is the fault, which moves nothing.
fn calls_named(finding: &Finding) -> impl Iterator<Item = &str> {
    let steps = finding.trace.iter().rev().skip(1);
    let starts = steps.filter_map(|step| Some(step.message.split_once('(')?.0));
    starts.filter(|name| !name.contains(' '))
}

/// A protocol that is too large to draw is left out; the trace still names its states.
fn diagrams(report: &Report) -> BTreeMap<&str, String> {
    let mut used = BTreeMap::<&str, BTreeSet<&str>>::new();
    for finding in report.findings() {
        if let Some(path) = &finding.path {
            used.entry(&path.protocol)
                .or_default()
                .extend(calls_named(finding));
        }
    }
    let drawings = used.into_iter().filter_map(|(key, calls)| {
        let svg = diagram::abridged_svg(report.protocols.get(key)?, |name| calls.contains(name));
        Some((key, svg.ok()?))
    });
    drawings.collect()
}

fn same_line(a: &Location, b: &Location) -> bool {
    (&a.file, a.line) == (&b.file, b.line)
}

fn excerpt<'a>(at: &Location, sources: &'a Sources) -> Option<Excerpt<'a>> {
    let marked = at.line.filter(|&line| sources.line(at, line).is_some())?;
    let first = marked.saturating_sub(CONTEXT).max(1);
    let lines = (first..=marked + CONTEXT).filter_map(|line| sources.line(at, line));
    Some(Excerpt {
        first,
        marked,
        lines: lines.collect(),
    })
}

fn problems(report: &Report) -> Vec<Note> {
    let skipped = report.unreadable.iter().map(ToString::to_string);
    let lists = [
        ("These were not analysed:", skipped.collect()),
        ("Warnings about the input:", report.warnings.clone()),
    ];
    (lists.into_iter().filter(|(_, items)| !items.is_empty()))
        .map(|(text, items)| Note {
            text: text.to_owned(),
            items,
        })
        .collect()
}
