//! What a run has to say, as plain data. Never knows how it was found or how it is printed.

mod rule;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use rule::{Level, Rule};

use crate::protocol::Automaton;

/// A place in compiled code or in a protocol file.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub(crate) struct Location {
    pub archive: Option<String>,
    /// A binary name with dots: `shop.Cart$Line`.
    pub class: Option<String>,
    /// `shop/Cart.java`, or the path of a protocol, stub or config file.
    pub file: Option<String>,
    pub line: Option<u32>,
    pub column: Option<u32>,
    pub method: Option<String>,
    pub descriptor: Option<String>,
    pub offset: Option<u32>,
}

/// One step on the path that leads to a finding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Step {
    pub location: Location,
    pub message: String,
}

/// The way an object took through its protocol, for drawing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct ProtocolPath {
    /// The key of the protocol in [`Outcome::protocols`].
    pub protocol: String,
    /// The states passed, in order; the last is where the fault happens.
    pub states: Vec<String>,
    /// The name of the method that the last state refuses.
    pub refused: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Finding {
    pub location: Location,
    pub rule: Rule,
    pub message: String,
    /// What the finding is about (a class, a field, a method), free of line numbers and local names.
    pub subject: String,
    pub notes: Vec<String>,
    pub trace: Vec<Step>,
    /// The text of the faulty line, for files that are not below a source root.
    pub snippet: Option<String>,
    pub path: Option<ProtocolPath>,
    /// Whether a `@Suppress` annotation covers it.
    pub suppressed: bool,
}

impl Finding {
    pub fn new(rule: Rule, location: Location, message: String) -> Self {
        Self {
            location,
            rule,
            message,
            subject: String::new(),
            notes: Vec::new(),
            trace: Vec::new(),
            snippet: None,
            path: None,
            suppressed: false,
        }
    }
}

/// How a set of obligations ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Tally {
    pub proved: u64,
    pub violated: u64,
    pub unproven: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.proved += other.proved;
        self.violated += other.violated;
        self.unproven += other.unproven;
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let mut total = Self::default();
        tallies.for_each(|tally| total += tally);
        total
    }
}

/// What was analysed in one archive.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct ArchiveSummary {
    pub archive: String,
    pub classes: u64,
    pub methods: u64,
    /// Protocol calls, contracts and ends of life.
    pub protocols: Tally,
    /// Dereferences and non-null contracts.
    pub nullness: Tally,
}

/// Something that was not analysed, and why.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Skipped {
    pub name: String,
    pub cause: String,
}

impl std::fmt::Display for Skipped {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}: {}", self.name, self.cause)
    }
}

/// The result of analysing one program.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub findings: Vec<Finding>,
    pub archives: Vec<ArchiveSummary>,
    /// Damaged code, and methods on which jarstate itself failed.
    pub unreadable: Vec<Skipped>,
    /// Methods that ran out of budget, as `shop.Cart.pay()V`.
    pub out_of_budget: Vec<String>,
    /// Classes that the input uses and that were found nowhere, with dots.
    pub missing_classes: Vec<String>,
    /// The protocols that findings have a [`ProtocolPath`] through.
    pub protocols: BTreeMap<String, Arc<Automaton>>,
    /// Oddities of the input that did not keep it from being read.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// Adds the result of analysing another program.
    pub fn absorb(&mut self, other: Self) {
        self.findings.extend(other.findings);
        self.archives.extend(other.archives);
        self.unreadable.extend(other.unreadable);
        self.out_of_budget.extend(other.out_of_budget);
        self.missing_classes.extend(other.missing_classes);
        self.protocols.extend(other.protocols);
        self.warnings.extend(other.warnings);
    }

    pub fn rename_archive(&mut self, old: &str, new: &str) {
        let summaries = self.archives.iter_mut().map(|summary| &mut summary.archive);
        let locations = self.findings.iter_mut().flat_map(|finding| {
            let steps = finding.trace.iter_mut().map(|step| &mut step.location);
            steps.chain([&mut finding.location])
        });
        let names = summaries.chain(locations.filter_map(|at| at.archive.as_mut()));
        names
            .filter(|name| *name == old)
            .for_each(|name| new.clone_into(name));
    }

    /// Sorts every list and drops repeats, so that the order of discovery does not show.
    pub fn normalise(&mut self) {
        sort_unique(&mut self.findings);
        sort_unique(&mut self.unreadable);
        sort_unique(&mut self.out_of_budget);
        sort_unique(&mut self.missing_classes);
        sort_unique(&mut self.warnings);
        self.archives.sort_by(|a, b| a.archive.cmp(&b.archive));
    }
}

fn sort_unique<T: Ord>(items: &mut Vec<T>) {
    items.sort_unstable();
    items.dedup();
}
