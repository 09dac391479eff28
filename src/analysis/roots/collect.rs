//! Turns the summaries that count into findings and figures.

use super::Heard;
use crate::analysis::facts::Fact;
use crate::analysis::summary::{Hearing, Summary};
use crate::analysis::verdict::{Fault, History, Name, Narrator, Obligation, Problem, Site, tally};
use crate::analysis::{Engine, Mode, Options};
use crate::classfile::descriptor;
use crate::finding::{ArchiveSummary, Finding, Outcome, Rule, Skipped};
use crate::memory::touch;
use crate::program::{ClassId, MethodId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use thin_vec::ThinVec;

pub(in crate::analysis) fn collect(engine: &Engine, heard: &Heard, options: &Options) -> Outcome {
    let program = engine.program;
    let classes: Vec<ClassId> = program
        .input_classes()
        .iter()
        .copied()
        .filter(|&class| (options.selected)(program.class(class).name()))
        .collect();
    let reported: FxHashSet<ClassId> = classes.iter().copied().collect();
    let mut outcome = Outcome::default();
    let mut faults = Vec::new();
    let mut runs: Vec<(MethodId, &ThinVec<Obligation>)> = Vec::new();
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
            runs.push((summary.method, &summary.record.obligations));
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
                cause: cause.to_string(),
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
        mut runs: Vec<(MethodId, &ThinVec<Obligation>)>,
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
        runs.par_sort_unstable_by_key(|(method, _)| {
            method.class.index() << 16 | usize::from(method.index)
        });
        let counted: Vec<_> = (classes.par_iter())
            .map(|&class| {
                let first = runs.partition_point(|(method, _)| method.class < class);
                self.count_class(class, &runs[first..], &failed)
            })
            .collect();
        for (&class, (counts, skipped)) in classes.iter().zip(counted) {
            let name = program.archive_name(class);
            let archive = archives.entry(name).or_insert_with(|| ArchiveSummary {
                archive: name.to_owned(),
                ..ArchiveSummary::default()
            });
            archive.classes += 1;
            archive.methods += counts.methods;
            archive.protocols += counts.protocols;
            archive.nullness += counts.nullness;
            unreadable.extend(skipped);
        }
        archives.into_values().collect()
    }

    /// `runs` is sorted, and starts with those of the class.
    fn count_class(
        &self,
        class: ClassId,
        runs: &[(MethodId, &ThinVec<Obligation>)],
        failed: &FxHashMap<MethodId, Vec<Obligation>>,
    ) -> (ArchiveSummary, Vec<Skipped>) {
        let (mut counts, mut unreadable) = (ArchiveSummary::default(), Vec::new());
        let own = runs.iter().take_while(|run| run.0.class == class);
        own.for_each(|run| touch(run.1, |obligation| obligation.offset));
        let mut runs = runs.iter().peekable();
        let mut merged = ThinVec::new();
        for method in self.program.methods(class) {
            match self.bodies.get(method) {
                Some(Ok(_)) => counts.methods += 1,
                Some(Err(error)) => unreadable.push(Skipped {
                    name: format!(
                        "{}: {}",
                        self.program.archive_name(class),
                        self.method_name(method)
                    ),
                    cause: error.to_string(),
                }),
                None => {}
            }
            let own = std::iter::from_fn(|| runs.next_if(|run| run.0 == method));
            let lists: SmallVec<[_; 2]> = (own.map(|run| &run.1[..]))
                .chain(failed.get(&method).map(|failed| &failed[..]))
                .collect();
            let obligations = match lists[..] {
                [only] if !failed.contains_key(&method) => only,
                _ => {
                    merged.clear();
                    lists.iter().for_each(|list| merged.extend_from_slice(list));
                    Obligation::keep_worst(&mut merged);
                    &merged
                }
            };
            tally(obligations, &mut counts.protocols, &mut counts.nullness);
        }
        (counts, unreadable)
    }
}
