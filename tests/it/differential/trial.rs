//! Puts programs before the JVM and before jarstate.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, iter};

use fastrand::Rng;
use serde_json::Value;
use tempfile::TempDir;

use super::sample::Sample;
use super::syntax::Kind;
use crate::support::{
    Compilation, Compiler, Jdk, annotations, files_below, jarstate, repository, run, write_files,
};

/// A search stops at its first fault, so one that is known to have a fault can afford more runs.
const RUNS_IF_SAFE: usize = 3_000;
const RUNS_IF_FAULTY: usize = 3_000_000;

/// What a case needs to say to accept any finding.
const RULES: &str = "illegal-call|incomplete-protocol|incomplete-on-exception|null-dereference|contract-violation|unproven";

pub(super) struct Trial {
    pub sample: Sample,
    /// The line that `Explorer` printed.
    observation: String,
    findings: Vec<Value>,
}

impl Trial {
    /// `exhausted`, `bounded`, or the rule that a run broke.
    pub(super) fn outcome(&self) -> &str {
        self.observation.split(' ').next().unwrap()
    }

    pub(super) fn is_safe(&self) -> bool {
        matches!(self.outcome(), "exhausted" | "bounded")
    }

    /// The model has no bound on loops, so this shows that the JVM's bounds hid no fault.
    pub(super) fn is_as_intended(&self) -> bool {
        self.is_safe() == self.sample.is_safe()
    }

    pub(super) fn disagrees(&self) -> bool {
        // An object that an exception leaves behind is only a warning, even if a caller catches it.
        let warning_counts = self.is_safe() || self.outcome().starts_with("incomplete");
        let is_rejected = self
            .findings
            .iter()
            .any(|finding| warning_counts || finding["level"] == "error");
        is_rejected == self.is_safe()
    }

    /// Writes a case in the format of `tests/cases`, which fails as long as the two disagree.
    pub(super) fn keep(&self, folder: &Path) {
        let kind = match (self.is_as_intended(), self.is_safe()) {
            (false, _) => "unintended",
            (true, true) => "false-alarm",
            (true, false) => "missed",
        };
        let folder = folder.join(format!("{kind}-{}", self.sample.seed));
        let mut notes = format!("\n// On the JVM: {}\n", self.observation);
        for finding in &self.findings {
            writeln!(
                notes,
                "// Line {}: {} {}",
                finding["line"], finding["rule"], finding["message"]
            )
            .unwrap();
        }
        if !self.is_safe() {
            writeln!(notes, "// expect-in-case: {RULES}").unwrap();
        }
        write_sources(&self.sample, &folder, "generated", &notes);
        for file in files_below(&repository("tests/it/differential/library"), "java") {
            write_files(
                &folder.join("harness"),
                &[(file.file_name().unwrap(), fs::read(&file).unwrap())],
            );
        }
    }
}

pub(super) fn try_all(samples: Vec<Sample>) -> Vec<Trial> {
    let scratch = TempDir::new().unwrap();
    let [sources, classes, library, oracle] =
        ["sources", "classes", "library", "oracle"].map(|name| scratch.path().join(name));
    let mut list = String::new();
    for (index, sample) in samples.iter().enumerate() {
        let package = format!("p{index}");
        write_sources(sample, &sources.join(&package), &package, "");
        let runs = if sample.is_safe() {
            RUNS_IF_SAFE
        } else {
            RUNS_IF_FAULTY
        };
        let wrappers = sample
            .program
            .classes_of(Kind::Wrapper)
            .into_iter()
            .map(|class| format!(" Wrapper{class}"));
        writeln!(
            list,
            "{package} {runs} {}{}",
            sample.program.has_glitches,
            String::from_iter(wrappers)
        )
        .unwrap();
    }
    write_files(&sources, &[("programs", list)]);

    let harness = repository("tests/it/differential");
    let mut compilations = [
        Compilation::of_folder(&harness.join("library"), &library),
        Compilation::of_folder(&harness.join("oracle"), &oracle),
        Compilation::of_folder(&sources, &classes),
    ];
    compilations[1..]
        .iter_mut()
        .for_each(|compilation| compilation.class_path.push(library.clone()));
    compile(&compilations);

    let mut java = Jdk::standard().java();
    java.arg("-cp")
        .arg(env::join_paths([&oracle, &library, &classes]).unwrap());
    let observations = run(java.arg("harness.Explorer").arg(sources.join("programs")))
        .expect_status(0)
        .stdout;
    let mut trials: Vec<_> = iter::zip(samples, observations.lines())
        .map(|(sample, line)| Trial {
            sample,
            observation: line.into(),
            findings: Vec::new(),
        })
        .collect();

    // Programs that implement the same interface would be possible targets of each other's calls.
    let (alone, together): (Vec<_>, Vec<_>) = (0..trials.len())
        .partition(|&index| trials[index].sample.listing.java.contains("Runnable"));
    let mut findings = Vec::new();
    for group in alone.chunks(1).chain(together.chunks(trials.len())) {
        let mut check = jarstate();
        check.args(["check", "--format", "json", "--classpath"]);
        check.arg(env::join_paths([annotations(), &library]).unwrap());
        check.args(group.iter().map(|index| classes.join(format!("p{index}"))));
        let protocols = match group {
            [index] => sources.join(format!("p{index}")),
            _ => sources.clone(),
        };
        let report = run(check.arg("--protocols").arg(protocols));
        assert!(report.status < 2, "{}", report.stderr);
        findings.extend(report.findings());
    }
    for finding in findings {
        // Either would reject a faulty program for the wrong reason.
        let is_about_protocol = matches!(
            finding["rule"].as_str(),
            Some("invalid-protocol" | "incompatible-override")
        );
        match program_of(&finding).filter(|_| !is_about_protocol) {
            Some(index) => trials[index].findings.push(finding),
            None => panic!("not a finding on a program: {finding}"),
        }
    }
    trials
}

fn program_of(finding: &Value) -> Option<usize> {
    let (package, _) = finding["class"].as_str()?.split_once('.')?;
    package.strip_prefix('p')?.parse().ok()
}

fn compile(compilations: &[Compilation]) {
    match env::var("JARSTATE_COMPILER").as_deref() {
        Ok("ecj") => Compiler::Ecj.compile(&["-g", "-17"], compilations),
        Ok("javac") | Err(_) => Compiler::standard().compile(&["-g"], compilations),
        Ok(other) => panic!("JARSTATE_COMPILER is javac or ecj, not {other}"),
    }
}

fn write_sources(sample: &Sample, folder: &Path, package: &str, notes: &str) {
    write_files(
        folder,
        &[(
            "Main.java",
            format!("package {package};\n{}{notes}", sample.listing.java),
        )],
    );
    for (name, text) in &sample.listing.protocols {
        write_files(folder, &[(format!("{name}.protocol"), text)]);
    }
}

/// Replaces each trial by a shorter one on which the two still disagree.
pub(super) fn shrink(trials: &mut [Trial]) {
    let rng = &mut Rng::with_seed(0);
    for _ in 0..if trials.is_empty() { 0 } else { 5 } {
        // Each chain removes more and more, so one round can take many steps.
        let chains = trials
            .iter()
            .flat_map(|trial| [&trial.sample; 4])
            .flat_map(|sample| {
                let chain =
                    iter::successors(sample.shortened(rng), |shorter| shorter.shortened(rng));
                chain.take(6).collect::<Vec<_>>()
            });
        let candidates: Vec<_> = chains.collect();
        if candidates.is_empty() {
            return;
        }
        for candidate in try_all(candidates).into_iter().filter(Trial::disagrees) {
            let trial = trials
                .iter_mut()
                .find(|trial| trial.sample.seed == candidate.sample.seed)
                .unwrap();
            if candidate.sample.listing.java.len() < trial.sample.listing.java.len() {
                *trial = candidate;
            }
        }
    }
}
