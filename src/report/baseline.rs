//! Accepted findings, one per line.

use std::collections::BTreeMap;
use std::{fmt, iter};

use super::identity::Identity;
use crate::finding::Finding;

const HEADING: &str = "jarstate baseline";
const VERSION: &str = "1";

/// How many findings of each identity are accepted.
#[derive(Debug, Default)]
pub(crate) struct Baseline(BTreeMap<Identity, usize>);

#[derive(Debug, thiserror::Error)]
pub(crate) enum BaselineError {
    #[error("it does not start with `{HEADING} {VERSION}`")]
    NoHeading,
    #[error("it has version {0}, and this jarstate reads version {VERSION}")]
    Version(String),
    #[error("line {0} is not a class, a method, a known rule and a subject, separated by tabs")]
    Entry(usize),
}

impl Baseline {
    pub fn accepting<'a>(findings: impl Iterator<Item = &'a Finding>) -> Self {
        let mut baseline = Self::default();
        findings.for_each(|finding| baseline.add(Identity::of(finding)));
        baseline
    }

    pub fn parse(text: &str) -> Result<Self, BaselineError> {
        let mut lines = (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
        let version = lines
            .next()
            .and_then(|(_, line)| line.strip_prefix(HEADING));
        let version = version.ok_or(BaselineError::NoHeading)?.trim();
        if version != VERSION {
            return Err(BaselineError::Version(version.to_owned()));
        }
        let mut baseline = Self::default();
        for (number, line) in lines {
            baseline.add(Identity::parse(line).ok_or(BaselineError::Entry(number))?);
        }
        Ok(baseline)
    }

    fn add(&mut self, identity: Identity) {
        *self.0.entry(identity).or_default() += 1;
    }

    pub(super) fn count(&self, identity: &Identity) -> usize {
        self.0.get(identity).copied().unwrap_or(0)
    }

    /// The entries that are left when these counts are taken away.
    pub(super) fn beyond(&self, counts: &BTreeMap<Identity, usize>) -> Vec<Identity> {
        let surplus = self.0.iter().flat_map(|(identity, accepted)| {
            let seen = counts.get(identity).copied().unwrap_or(0);
            iter::repeat_n(identity, accepted.saturating_sub(seen))
        });
        surplus.cloned().collect()
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{HEADING} {VERSION}")?;
        writeln!(
            out,
            "# One accepted finding per line: class, method, rule, subject."
        )?;
        let mut entries = (self.0.iter()).flat_map(|(entry, &count)| iter::repeat_n(entry, count));
        entries.try_for_each(|entry| writeln!(out, "{entry}"))
    }
}
