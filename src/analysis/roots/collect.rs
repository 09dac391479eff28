//! Turns the summaries that count into findings and figures.

use super::Heard;
use crate::analysis::facts::Fact;
use crate::analysis::summary::{Hearing, Summary};
use crate::analysis::verdict::{Fault, History, Name, Narrator, Obligation, Problem, Site, tally};
use crate::analysis::{Engine, Mode, Options};
use crate::classfile::descriptor;
use crate::finding::{ArchiveSummary, Finding, Outcome, Rule, Skipped};
use crate::program::{ClassId, MethodId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub(in crate::analysis) fn collect(engine: &Engine, heard: &Heard, options: &Options) -> Outcome {
    let program = engine.program;
    let classes: Vec<ClassId> = program
        .input_classes()
        .iter()
        .copied()
        .filter(|&class| (options.selected)(program.class(class).name()))
        .collect();
    let reported: FxHashSet<ClassId> = classes.iter().copied().collect();
    let mut outcome = Outcome {
        missing_classes: program.missing_classes(),
        ..Outcome::default()
    };
    let mut faults = Vec::new();
    let mut runs: Vec<&Summary> = Vec::new();
    for (id, hearing) in heard.iter() {
        let summary = &engine.summaries[id];
        let is_heard = |fault: &&Fault| {
            hearing == Hearing::All || matches!(fault.problem, Problem::UnknownState { .. })
        };
        faults.extend(
            summary
                .record
                .faults
                .iter()
                .filter(is_heard)
                .filter(|fault| engine.stands(fault))
                .cloned(),
        );
        if hearing == Hearing::All && reported.contains(&summary.method.class) {
            runs.push(summary);
            faults.extend(engine.note_unfinished_run(summary, &mut outcome));
        }
    }
    faults.retain(|fault| reported.contains(&fault.site.method.class));
    outcome.archives = engine.count(&classes, runs, &faults, &mut outcome.unreadable);
    faults.retain(|fault| engine.mode == Mode::Check || fault.problem.rule() != Rule::Unproven);
    let narrator = Narrator::new(engine);
    outcome.findings = one_per_mistake(
        faults
            .par_iter()
            .map(|fault| narrator.tell(fault))
            .collect(),
    );
    outcome.protocols = narrator.into_protocols();
    let is_reported = |finding: &Finding| {
        finding
            .location
            .class
            .as_ref()
            .is_none_or(|class| (options.selected)(&class.replace('.', "/")))
    };
    outcome
        .findings
        .extend(engine.spec.findings().into_iter().filter(is_reported));
    outcome
}

/// A compiler copies `finally` blocks and field initialisers, and a leak on return is one on a throw too.
fn one_per_mistake(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.par_sort_unstable_by(|one, two| {
        (one.rule, one.trace.len(), one).cmp(&(two.rule, two.trace.len(), two))
    });
    let mut seen = FxHashSet::default();
    findings.retain(|finding| {
        let at = &finding.location;
        let rule = if finding.rule == Rule::IncompleteOnException {
            Rule::IncompleteProtocol
        } else {
            finding.rule
        };
        let exact = (at.method.clone(), at.descriptor.clone(), at.offset);
        let key = |line, exact, subject: &str| {
            (
                rule,
                at.archive.clone(),
                at.class.clone(),
                at.file.clone(),
                line,
                exact,
                subject.to_owned(),
            )
        };
        let is_new = seen.insert(key(at.line, Some(exact), ""));
        is_new && (at.line.is_none() || seen.insert(key(at.line, None, &finding.subject)))
    });
    findings
}

impl Engine<'_> {
    /// A method that keeps a lock is a helper if some other method releases that lock for it.
    fn stands(&self, fault: &Fault) -> bool {
        let Problem::LockNeverReleased { lock, .. } = fault.problem else {
            return true;
        };
        [
            Fact::ReleasedByHelper(lock),
            Fact::ReleasedByCaller(fault.site.method),
        ]
        .iter()
        .all(|fact| !self.facts.contains(fact))
    }

    fn method_name(&self, id: MethodId) -> String {
        let method = self.program.method(id);
        format!(
            "{}.{}{}",
            descriptor::dotted(self.program.class(id.class).name()),
            method.name(),
            method.descriptor()
        )
    }

    fn note_unfinished_run(&self, summary: &Summary, outcome: &mut Outcome) -> Option<Fault> {
        let is_cut_short = !summary.is_complete
            || summary
                .record
                .faults
                .iter()
                .any(|fault| matches!(fault.problem, Problem::OutOfBudget));
        if let Some(cause) = &summary.record.failure {
            outcome.unreadable.push(Skipped {
                name: self.method_name(summary.method),
                cause: cause.clone(),
            });
        } else if is_cut_short {
            outcome.out_of_budget.push(self.method_name(summary.method));
        }
        (!summary.is_complete && summary.record.failure.is_none()).then(|| {
            Fault::new(
                Problem::OutOfBudget,
                Site {
                    method: summary.method,
                    offset: 0,
                },
                Name::default(),
                History::NONE,
            )
        })
    }

    fn count(
        &self,
        classes: &[ClassId],
        mut runs: Vec<&Summary>,
        faults: &[Fault],
        unreadable: &mut Vec<Skipped>,
    ) -> Vec<ArchiveSummary> {
        let program = self.program;
        let mut archives: BTreeMap<&str, ArchiveSummary> = BTreeMap::new();
        let mut failed: FxHashMap<MethodId, Vec<Obligation>> = FxHashMap::default();
        faults.iter().for_each(|fault| {
            failed
                .entry(fault.site.method)
                .or_default()
                .push(fault.obligation())
        });
        runs.par_sort_unstable_by_key(|summary| summary.method);
        let mut obligations = Vec::new();
        for &class in classes {
            let name = program.archive_name(class);
            let archive = archives.entry(name).or_insert_with(|| ArchiveSummary {
                archive: name.to_owned(),
                ..ArchiveSummary::default()
            });
            archive.classes += 1;
            let mut of_class = runs[runs.partition_point(|summary| summary.method.class < class)..]
                .iter()
                .peekable();
            for method in program.methods(class) {
                match self.bodies.get(method) {
                    Some(Ok(_)) => archive.methods += 1,
                    Some(Err(error)) => unreadable.push(Skipped {
                        name: format!("{name}: {}", self.method_name(method)),
                        cause: error.to_string(),
                    }),
                    None => {}
                }
                obligations.clear();
                obligations.extend(failed.remove(&method).unwrap_or_default());
                while let Some(summary) = of_class.next_if(|summary| summary.method == method) {
                    obligations.extend(&summary.record.obligations);
                }
                Obligation::keep_worst(&mut obligations);
                tally(&obligations, &mut archive.protocols, &mut archive.nullness);
            }
        }
        archives.into_values().collect()
    }
}
