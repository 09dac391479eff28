//! The format for terminals. Styles are always written; the stream drops them where unwanted.

use std::fmt::{self, Formatter};

use anstyle::{AnsiColor, Style};

use super::names::{padded, widest};
use super::{Entry, Report, Sources, names, printable, summary};
use crate::finding::{ArchiveSummary, Level, Location, Step};

const STRONG: Style = Style::new().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();
const TAB: &str = "    ";

pub(super) fn render(report: &Report, sources: &Sources) -> String {
    Text { report, sources }.to_string()
}

struct Text<'a> {
    report: &'a Report,
    sources: &'a Sources,
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let report = self.report;
        for entry in &report.entries {
            self.entry(out, entry)?;
        }
        if report.command == "audit" || report.archives.len() > 1 {
            table(out, &report.archives)?;
        }
        for note in summary::notes(report) {
            writeln!(out, "{STRONG}note{STRONG:#}: {}", note.text)?;
            for item in &note.items {
                writeln!(out, "  {}", printable(item))?;
            }
        }
        writeln!(out, "{STRONG}{}{STRONG:#}", summary::verdict(report))
    }
}

impl Text<'_> {
    fn entry(&self, out: &mut Formatter, entry: &Entry) -> fmt::Result {
        let Entry { finding, level, .. } = entry;
        let style = style_of(*level);
        writeln!(
            out,
            "{style}{}[{}]{style:#}{STRONG}: {}{STRONG:#}",
            level.name(),
            finding.rule.name(),
            printable(&finding.message)
        )?;
        let place = self.place(&finding.location);
        let quoted = finding.location.line.zip(self.sources.faulty_line(finding));
        let width = quoted
            .map_or(0, |(number, _)| number.to_string().len())
            .max(2);
        let gutter = " ".repeat(width);
        writeln!(out, "{gutter}{MARGIN}-->{MARGIN:#} {}", printable(&place))?;
        if let Some((number, line)) = quoted {
            let text = shown(line);
            writeln!(
                out,
                "{MARGIN}{number:>width$} |{MARGIN:#} {}",
                text.trim_end()
            )?;
            if let Some(column) = finding.location.column {
                let indent = indent_to(line, column);
                writeln!(
                    out,
                    "{gutter} {MARGIN}|{MARGIN:#} {indent}{style}^{style:#}"
                )?;
            }
        }
        for note in &finding.notes {
            writeln!(out, "{gutter} {MARGIN}={MARGIN:#} {}", printable(note))?;
        }
        trace(out, &finding.trace, width + 2)?;
        writeln!(out)
    }

    fn place(&self, at: &Location) -> String {
        let path = self.sources.path(at).map(|path| path.to_string_lossy());
        let file = path.as_deref().or(at.file.as_deref());
        let parts = [file.map(|file| names::position(file, at)), names::code(at)];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        let mut place = parts.join(" in ");
        if let (None, Some(offset)) = (at.line, at.offset) {
            place += &format!(" at offset {offset}");
        }
        if let Some(archive) = at
            .archive
            .as_ref()
            .filter(|_| self.report.archives.len() > 1)
        {
            place += &format!(" ({archive})");
        }
        place
    }
}

/// Blanks as wide as what a line shows before a column.
fn indent_to(line: &str, column: u32) -> String {
    let before: String = line
        .chars()
        .take(column.saturating_sub(1) as usize)
        .collect();
    " ".repeat(shown(&before).chars().count())
}

fn style_of(level: Level) -> Style {
    match level {
        Level::Error => AnsiColor::Red.on_default().bold(),
        Level::Warning => AnsiColor::Yellow.on_default().bold(),
    }
}

fn shown(source: &str) -> String {
    printable(&source.replace('\t', TAB)).into_owned()
}

fn trace(out: &mut Formatter, steps: &[Step], margin: usize) -> fmt::Result {
    let places: Vec<_> = (steps.iter())
        .map(|step| printable(&names::short_position(&step.location)).into_owned())
        .collect();
    let width = widest(&places);
    for (number, (step, place)) in (1..).zip(steps.iter().zip(&places)) {
        let place = padded(place, width);
        writeln!(
            out,
            "{number:>margin$}. {place}  {}",
            printable(&step.message)
        )?;
    }
    Ok(())
}

fn table(out: &mut Formatter, archives: &[ArchiveSummary]) -> fmt::Result {
    const FIRST: &str = "archive";
    const HEADINGS: &str = "   proved  violated  unproven";
    let names: Vec<_> = archives.iter().map(|it| printable(&it.archive)).collect();
    let width = widest(&names).max(FIRST.len());
    let group = HEADINGS.trim_start().len();
    let (blank, first) = (padded("", width), padded(FIRST, width));
    writeln!(
        out,
        "{STRONG}{blank} {:8}    {:-^group$}    {:-^group$}",
        "", " protocols ", " nullness "
    )?;
    writeln!(out, "{first}  classes {HEADINGS} {HEADINGS}{STRONG:#}")?;
    for (archive, name) in archives.iter().zip(&names) {
        write!(out, "{} {:>8}", padded(name, width), archive.classes)?;
        for tally in [archive.protocols, archive.nullness] {
            write!(
                out,
                "{:>10}{:>10}{:>10}",
                tally.proved, tally.violated, tally.unproven
            )?;
        }
        writeln!(out)?;
    }
    writeln!(out)
}
