//! The closing lines of a report, in words that all formats share.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Report, names};
use crate::finding::{Level, Tally};

const PACKAGES_NAMED: usize = 8;
/// `org.apache.commons` is enough to tell which library is meant.
const PACKAGE_DEPTH: usize = 3;

/// A remark on the run as a whole, with a list below it.
#[derive(serde::Serialize)]
pub(super) struct Note {
    pub text: String,
    pub items: Vec<String>,
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        let items = Vec::new();
        Self { text, items }
    }
}

pub(super) struct Totals {
    pub errors: usize,
    pub warnings: usize,
    pub classes: u64,
    pub methods: u64,
    pub obligations: Tally,
}

impl Totals {
    pub fn of(report: &Report) -> Self {
        let at_level = |level| report.entries.iter().filter(|it| it.level == level).count();
        let archives = || report.archives.iter();
        Self {
            errors: at_level(Level::Error),
            warnings: at_level(Level::Warning),
            classes: archives().map(|it| it.classes).sum(),
            methods: archives().map(|it| it.methods).sum(),
            obligations: archives().flat_map(|it| [it.protocols, it.nullness]).sum(),
        }
    }
}

/// The last line: what was found, and how the obligations ended.
pub(crate) fn verdict(report: &Report) -> String {
    let totals = Totals::of(report);
    let found = match (totals.errors, totals.warnings) {
        (0, 0) => "no findings".to_owned(),
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => format!(
            "{}, {}",
            counted(errors, "error"),
            counted(warnings, "warning")
        ),
    };
    let Tally {
        proved,
        violated,
        unproven,
    } = totals.obligations;
    format!(
        "{found} in {}{}: {proved} proved, {violated} violated, {unproven} unproven",
        counted(totals.classes as usize, "class"),
        left_out(report),
    )
}

fn left_out(report: &Report) -> String {
    let counts = [
        (report.suppressed, "suppressed"),
        (report.baselined, "in the baseline"),
        (report.unreadable.len(), "unreadable"),
    ];
    let parts: Vec<_> = (counts.iter().filter(|(count, _)| *count > 0))
        .map(|(count, what)| format!("{count} {what}"))
        .collect();
    if parts.is_empty() {
        return String::new();
    }
    format!(" ({})", parts.join(", "))
}

pub(super) fn notes(report: &Report) -> Vec<Note> {
    let notes = [
        missing_classes,
        out_of_budget,
        stale_entries,
        evident_nullness,
    ];
    notes.iter().filter_map(|note| note(report)).collect()
}

fn missing_classes(report: &Report) -> Option<Note> {
    let packages = packages_by_size(&report.missing_classes);
    let mut items: Vec<_> = (packages.iter().take(PACKAGES_NAMED))
        .map(|(package, classes)| match classes[..] {
            [class] => class.to_owned(),
            _ => format!("{package} ({})", counted(classes.len(), "class")),
        })
        .collect();
    if packages.len() > PACKAGES_NAMED {
        let rest = packages.len() - PACKAGES_NAMED;
        items.push(format!("and {rest} more; --format json lists every class"));
    }
    let text = format!(
        "{} not found; to follow calls there, add these to --classpath:",
        counted(report.missing_classes.len(), "class")
    );
    (!items.is_empty()).then_some(Note { text, items })
}

fn packages_by_size(classes: &[String]) -> Vec<(&str, Vec<&str>)> {
    let mut packages = BTreeMap::<&str, Vec<&str>>::new();
    for class in classes {
        let package = names::package(class);
        let group = match package.match_indices('.').nth(PACKAGE_DEPTH - 1) {
            Some((end, _)) => &package[..end],
            None if package.is_empty() => class,
            None => package,
        };
        packages.entry(group).or_default().push(class);
    }
    let mut packages: Vec<_> = packages.into_iter().collect();
    packages.sort_by_key(|(_, classes)| Reverse(classes.len()));
    packages
}

fn out_of_budget(report: &Report) -> Option<Note> {
    if report.out_of_budget.is_empty() {
        return None;
    }
    let methods = counted(report.out_of_budget.len(), "method");
    Some(if report.lists_out_of_budget {
        let text = format!("{methods} ran out of budget:");
        let items = report.out_of_budget.clone();
        Note { text, items }
    } else {
        format!("{methods} ran out of budget; --list-out-of-budget shows which").into()
    })
}

fn stale_entries(report: &Report) -> Option<Note> {
    let text = format!(
        "{} in the baseline no longer found; write the baseline again to drop:",
        counted(report.stale.len(), "finding")
    );
    let lines = report.stale.iter().map(ToString::to_string);
    let items: Vec<_> = lines.map(|line| line.replace('\t', " ")).collect();
    (!items.is_empty()).then_some(Note { text, items })
}

fn evident_nullness(report: &Report) -> Option<Note> {
    let text = "most findings are possible nulls; \
                --nullness evident reports only those with evidence on the path";
    (report.suggests_evident_nullness).then(|| text.to_owned().into())
}

/// `1 class`, `2 classes`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}
