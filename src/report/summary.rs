//! The closing lines of a report, in words that all formats share.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::{Report, names};
use crate::finding::{Level, Tally};

const PACKAGES_NAMED: usize = 8;
/// `org.apache.commons.io` is enough to tell which library is meant.
const PACKAGE_DEPTH: usize = 4;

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
        unreported_unproven,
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

/// One group for each library, as far as names tell, under the package that its classes share.
fn packages_by_size(classes: &[String]) -> Vec<(&str, Vec<&str>)> {
    let holding: BTreeSet<_> = classes.iter().map(|class| names::package(class)).collect();
    let mut groups = BTreeMap::<&str, Vec<&str>>::new();
    for class in classes {
        let above = || packages_above(class).take(PACKAGE_DEPTH);
        let outermost = above().find(|package| holding.contains(package));
        let group = outermost.or(above().last()).unwrap_or(class);
        groups.entry(group).or_default().push(class);
    }
    let mut packages: Vec<_> = (groups.into_values())
        .map(|classes| (shared_package(&classes), classes))
        .collect();
    packages.sort_by_key(|(_, classes)| Reverse(classes.len()));
    packages
}

/// From the outermost to the class's own.
fn packages_above(class: &str) -> impl Iterator<Item = &str> {
    class.match_indices('.').map(|(end, _)| &class[..end])
}

fn shared_package<'a>(classes: &[&'a str]) -> &'a str {
    let holds_all = |package: &&str| {
        (classes.iter()).all(|class| packages_above(class).any(|it| it == *package))
    };
    packages_above(classes[0])
        .take_while(holds_all)
        .last()
        .unwrap_or_default()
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

/// Without this, a clean `check` that counts something as unproven seems to contradict itself.
fn unreported_unproven(report: &Report) -> Option<Note> {
    let has_unproven = report.archives.iter().any(|it| it.protocols.unproven > 0);
    let text = "for the built-in JDK protocols, what is unproven is counted but not reported";
    (report.command == "check" && has_unproven && report.entries.is_empty())
        .then(|| text.to_owned().into())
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

#[cfg(test)]
mod tests {
    use super::packages_by_size;

    #[test]
    fn missing_classes_are_grouped_by_library() {
        let classes = [
            "Main",
            "org.apache.commons.io.input.Tee",
            "org.apache.commons.io.output.Tee",
            "org.apache.commons.net.ftp.Client",
            "org.apache.commons.net.ftp.Reply",
            "org.slf4j.Logger",
            "org.slf4j.helpers.Util",
            "org.slf4j.spi.Adapter",
        ]
        .map(String::from);
        let groups: Vec<_> = (packages_by_size(&classes).into_iter())
            .map(|(package, classes)| (package, classes.len()))
            .collect();
        let expected = [
            ("org.slf4j", 3),
            ("org.apache.commons.io", 2),
            ("org.apache.commons.net.ftp", 2),
            ("", 1),
        ];
        assert_eq!(groups, expected);
    }
}
