//! Findings in each output format. Never knows the analysis' state.

mod baseline;
mod compact;
mod escape;
mod html;
mod identity;
mod json;
mod manual;
mod names;
mod sarif;
mod sources;
mod states;
mod summary;
mod text;
mod triage;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use baseline::Baseline;
pub(crate) use escape::{printable, printable_lines};
pub(crate) use manual::{explain, rules_page};
pub(crate) use sources::{SourceRoot, Sources};
pub(crate) use states::state_listing;
pub(crate) use summary::verdict;
pub(crate) use triage::Policy;

use crate::finding::{ArchiveSummary, Finding, Level, Skipped};
use crate::protocol::Automaton;
use identity::Identity;

/// The outcome of a run, reduced to what the user asked to see.
pub(crate) struct Report {
    /// `check` or `audit`.
    command: &'static str,
    /// Most serious first.
    entries: Vec<Entry>,
    archives: Vec<ArchiveSummary>,
    protocols: BTreeMap<String, Arc<Automaton>>,
    suppressed: usize,
    baselined: usize,
    /// Baseline entries that no longer occur.
    stale: Vec<Identity>,
    unreadable: Vec<Skipped>,
    warnings: Vec<String>,
    out_of_budget: Vec<String>,
    lists_out_of_budget: bool,
    missing_classes: Vec<String>,
    suggests_evident_nullness: bool,
}

/// A finding that is shown.
struct Entry {
    finding: Finding,
    level: Level,
    /// Tells it from every other finding, and survives edits around it.
    fingerprint: String,
}

impl Report {
    pub fn most_serious(&self) -> Option<Level> {
        self.entries.first().map(|entry| entry.level)
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.entries.iter().map(|entry| &entry.finding)
    }

    pub fn unreadable(&self) -> &[Skipped] {
        &self.unreadable
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Like a compiler's errors, with traces and source lines
    Text,
    /// FILE:LINE: LEVEL: MESSAGE, for editors and build logs
    Compact,
    /// For scripts
    Json,
    /// SARIF 2.1.0, for code-scanning services
    Sarif,
    /// One self-contained page
    Html,
}

impl Format {
    /// Only [`Format::Text`] holds terminal styles.
    pub fn render(self, report: &Report, sources: &Sources) -> String {
        match self {
            Self::Text => text::render(report, sources),
            Self::Compact => compact::render(report, sources),
            Self::Json => json::render(report),
            Self::Sarif => sarif::render(report, sources),
            Self::Html => html::render(report, sources),
        }
    }
}
