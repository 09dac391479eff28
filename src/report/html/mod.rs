//! One self-contained page. The findings are embedded as JSON, and `script.js` lays them out.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::summary::{self, Note, Totals};
use super::{Entry, Report, Sources, escape, names};
use crate::finding::{ArchiveSummary, Location, ProtocolPath, Rule};
use crate::protocol::diagram;

/// Lines shown on each side of the one that is meant.
const CONTEXT: u32 = 1;

#[derive(Serialize)]
struct Page<'a> {
    command: &'a str,
    title: String,
    verdict: String,
    /// A label, a number, and the style for it.
    counts: [(&'a str, u64, &'a str); 7],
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
    let totals = Totals::of(report);
    let cards = (report.entries.iter()).map(|entry| card(entry, report, sources));
    Page {
        command: report.command,
        title: match &report.archives[..] {
            [only] => names::base_name(&only.archive).to_owned(),
            all => summary::counted(all.len(), "archive"),
        },
        verdict: summary::verdict(report),
        counts: [
            ("Errors", totals.errors as u64, "error"),
            ("Warnings", totals.warnings as u64, "warning"),
            ("Classes", totals.classes, ""),
            ("Methods", totals.methods, ""),
            ("Proved", totals.obligations.proved, "good"),
            ("Violated", totals.obligations.violated, ""),
            ("Unproven", totals.obligations.unproven, ""),
        ],
        findings: cards.collect(),
        diagrams: diagrams(report),
        advice: Rule::ALL.map(|rule| (rule.name(), rule.advice())).into(),
        archives: &report.archives,
        problems: problems(report),
        notes: summary::notes(report),
    }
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
    let place = [Some(names::short_position(at)), names::member(at), archive];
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
        trace: (finding.trace.iter())
            .map(|step| Step {
                message: &step.message,
                place: names::short_position(&step.location),
                source: excerpt(&step.location, sources),
            })
            .collect(),
        path: finding.path.as_ref(),
    }
}

/// A protocol that is too large to draw is left out; the trace still names its states.
fn diagrams(report: &Report) -> BTreeMap<&str, String> {
    let paths = report
        .findings()
        .filter_map(|finding| finding.path.as_ref());
    let used: BTreeSet<_> = paths.map(|path| path.protocol.as_str()).collect();
    let draw = |key| Some((key, diagram::svg(report.protocols.get(key)?).ok()?));
    used.into_iter().filter_map(draw).collect()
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
