//! Decides which findings are shown, at what level and in what order.

use std::collections::BTreeMap;

use super::identity::Identity;
use super::summary::counted;
use super::{Baseline, Entry, Report};
use crate::finding::{Finding, Level, Outcome, Rule};

/// Fewer null findings than this are quicker read than switched off.
const MANY_NULL_FINDINGS: usize = 5;

/// What the user asked to see.
pub(crate) struct Policy<'a> {
    pub command: &'static str,
    /// The rules that are on.
    pub levels: BTreeMap<Rule, Level>,
    /// Whether a class, given by its dotted name, is reported on.
    pub selected: &'a dyn Fn(&str) -> bool,
    pub strict_nullness: bool,
    pub lists_out_of_budget: bool,
}

impl Policy<'_> {
    pub fn covers(&self, rule: Rule, class: Option<&str>) -> bool {
        self.levels.contains_key(&rule) && class.is_none_or(self.selected)
    }

    pub fn shows(&self, finding: &Finding) -> bool {
        !finding.suppressed && self.covers(finding.rule, finding.location.class.as_deref())
    }
}

impl Report {
    pub fn new(mut outcome: Outcome, policy: &Policy, baseline: &Baseline) -> Self {
        outcome.normalise();
        let mut findings = outcome.findings;
        findings.retain(|found| policy.covers(found.rule, found.location.class.as_deref()));
        let covered = findings.len();
        findings.retain(|found| !found.suppressed);
        let unsuppressed = findings.len();

        let (mut entries, stale) = subtract(findings, baseline, policy);
        entries.sort_by_key(|entry| (entry.level, entry.finding.rule));
        Self {
            command: policy.command,
            suppressed: covered - unsuppressed,
            baselined: unsuppressed - entries.len(),
            suggests_evident_nullness: policy.strict_nullness && null_findings_dominate(&entries),
            entries,
            stale,
            archives: outcome.archives,
            protocols: outcome.protocols,
            unreadable: outcome.unreadable,
            warnings: outcome.warnings,
            out_of_budget: outcome.out_of_budget,
            lists_out_of_budget: policy.lists_out_of_budget,
            missing_classes: outcome.missing_classes,
        }
    }
}

/// The findings that the baseline lacks, and the baseline's entries that the findings lack.
fn subtract(
    findings: Vec<Finding>,
    baseline: &Baseline,
    policy: &Policy,
) -> (Vec<Entry>, Vec<Identity>) {
    let mut seen = BTreeMap::<Identity, usize>::new();
    let mut entries = Vec::new();
    for mut finding in findings {
        let identity = Identity::of(&finding);
        let occurrence = seen.entry(identity.clone()).or_default();
        *occurrence += 1;
        let accepted = baseline.count(&identity);
        if *occurrence <= accepted {
            continue;
        }
        if accepted > 0 {
            finding.notes.push(format!(
                "the baseline accepts {} like this here, so the new one may be on an earlier line",
                counted(accepted, "finding")
            ));
        }
        entries.push(Entry {
            level: policy.levels[&finding.rule],
            fingerprint: identity.fingerprint(*occurrence),
            finding,
        });
    }
    let mut stale = baseline.beyond(&seen);
    stale.retain(|identity| policy.covers(identity.rule, identity.class()));
    (entries, stale)
}

fn null_findings_dominate(entries: &[Entry]) -> bool {
    let is_null = |entry: &&Entry| entry.finding.rule == Rule::NullDereference;
    let count = entries.iter().filter(is_null).count();
    count >= MANY_NULL_FINDINGS && 2 * count > entries.len()
}
