//! Compares `jarstate check` with the JVM on random programs over random protocols.
//!
//! Half of the programs are safe, and the rest are one or two small changes away from a safe one.
//! The JVM runs each through its choices under a monitor. No program that faults there may be
//! accepted, and nearly all others must be.
//!
//! | variable | meaning |
//! |---|---|
//! | `JARSTATE_PROGRAMS` | how many programs each test generates |
//! | `JARSTATE_SEED` | the number of the first one; a number always gives the same program |
//! | `JARSTATE_KEEP` | a folder for the programs on which the two disagree, as cases |
//! | `JARSTATE_SHRINK` | how many of those to make smaller first |
//! | `JARSTATE_COMPILER` | `javac` or `ecj` |
//! | `JARSTATE_BIN` | another binary to test |

mod generate;
mod model;
mod mutate;
mod print;
mod protocol;
mod sample;
mod syntax;
mod trial;

use std::collections::BTreeMap;
use std::env;
use std::path::PathBuf;

use rayon::prelude::*;

use generate::Family;
use sample::Sample;
use trial::{Trial, try_all};

/// Programs for each start of javac, the JVM and jarstate.
const BATCH: usize = 1000;

#[test]
fn one_method() {
    compare(Family::OneMethod, 98);
}

#[test]
fn exceptions() {
    compare(Family::Exceptions, 95);
}

#[test]
fn across_methods() {
    compare(Family::AcrossMethods, 95);
}

/// An escape ends the tracking, so safe programs need not be accepted.
#[test]
fn escapes() {
    compare(Family::Escapes, 0);
}

fn compare(family: Family, least_percent_accepted: usize) {
    let first = setting("JARSTATE_SEED", 0);
    let seeds: Vec<_> = (first..first + setting("JARSTATE_PROGRAMS", 80)).collect();
    let folder = env::var_os("JARSTATE_KEEP").map_or(
        PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("differential"),
        PathBuf::from,
    );
    let folder = folder.join(format!("{family:?}"));
    let mut unintended = Vec::new();
    let mut outcomes = BTreeMap::<_, usize>::new();
    let (mut safe, mut disagreements) = (0, Vec::new());
    for batch in seeds.chunks(BATCH) {
        for trial in try_all(
            batch
                .par_iter()
                .map(|&seed| Sample::generate(family, seed))
                .collect(),
        ) {
            *outcomes.entry(trial.outcome().to_owned()).or_default() += 1;
            safe += usize::from(trial.is_safe());
            if !trial.is_as_intended() {
                trial.keep(&folder);
                unintended.push(trial.sample.seed);
            }
            if trial.disagrees() {
                disagreements.push(trial);
            }
        }
    }
    disagreements.sort_by_key(|trial| (trial.is_safe(), trial.sample.listing.java.len()));
    let shrunk = disagreements.len().min(setting("JARSTATE_SHRINK", 0));
    trial::shrink(&mut disagreements[..shrunk]);
    disagreements.iter().for_each(|trial| trial.keep(&folder));

    let (rejected, missed): (Vec<_>, Vec<_>) =
        disagreements.iter().partition(|trial| trial.is_safe());
    let numbers = |trials: &[&Trial]| {
        trials
            .iter()
            .take(20)
            .map(|trial| trial.sample.seed)
            .collect::<Vec<_>>()
    };
    let report = format!(
        "{family:?}: accepted {} of {safe} safe programs and {} of {} faulty ones\n  \
         on the JVM: {outcomes:?}\n  missed: {:?}\n  false alarms: {:?}\n  kept in {}",
        safe - rejected.len(),
        missed.len(),
        seeds.len() - safe,
        numbers(&missed),
        numbers(&rejected),
        folder.display(),
    );
    println!("{report}");
    assert!(
        unintended.is_empty(),
        "the model and the JVM differ on {unintended:?}\n{report}"
    );
    assert!(missed.is_empty(), "{report}");
    assert!(
        100 * (safe - rejected.len()) >= least_percent_accepted * safe,
        "{report}"
    );
}

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |text| {
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is not a number: {text}"))
    })
}
