//! Seeded damage through the whole program: it may be refused, but jarstate itself never fails.
//!
//! `JARSTATE_MUTATION_ROUNDS` asks for a longer run.

use fastrand::Rng;

use super::*;
use crate::support::repository;

fn seeds() -> impl Iterator<Item = (u64, Rng)> {
    let rounds = std::env::var("JARSTATE_MUTATION_ROUNDS").map_or(40, |it| it.parse().unwrap());
    (0..rounds).map(|seed| (seed, Rng::with_seed(seed)))
}

/// Changes a few bytes. Small steps and bytes from nearby keep most of the structure valid.
fn mutate(bytes: &mut [u8], random: &mut Rng) {
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..bytes.len());
        bytes[at] = match random.u8(..5) {
            0 => bytes[at].wrapping_add(1),
            1 => bytes[at].wrapping_sub(1),
            2 => bytes[at.saturating_sub(random.usize(..16))],
            3 => [0, 0x7f, 0x80, 0xff][random.usize(..4)],
            _ => random.u8(..),
        };
    }
}

#[track_caller]
fn assert_survived(run: &Run, seed: u64) {
    let has_failed = ["panicked", "internal"]
        .iter()
        .any(|word| run.stderr.contains(word));
    assert!(
        run.status <= 2 && !has_failed,
        "seed {seed}: {}",
        run.stderr
    );
}

/// The examples have protocols, contracts, subclasses and shared objects.
fn examples() -> Vec<Entry> {
    let project = Project::empty();
    project.copy(&repository("jars/examples/src/main/java"), "src");
    project.copy(&repository("tests/shop"), "src");
    project.write(
        "src/Idioms.java",
        include_str!("../../../src/ir/tests/Idioms.java"),
    );
    project.compile(&["-g"]);
    project.files("classes")
}

#[test]
fn mutated_classes_and_protocols() {
    let sound = examples();
    let (mut skipped, mut findings) = (0, 0);
    for (seed, mut random) in seeds() {
        let mut entries = sound.clone();
        for (name, bytes) in &mut entries {
            // A class's code lies in about its last third, behind the constant pool.
            let is_in_code = name.ends_with(".class") && random.u8(..4) > 0;
            let start = if is_in_code { bytes.len() * 2 / 3 } else { 0 };
            if random.bool() {
                mutate(&mut bytes[start..], &mut random);
            }
        }
        let project = Project::empty();
        project.jar("app.jar", entries);
        for command in ["check", "audit"] {
            let run = project.jarstate(&format!(
                "{command} app.jar --format json --report text=out.txt --report html=out.html"
            ));
            assert_survived(&run, seed);
            skipped += summary_list(&run, "unreadable").len();
            findings += run.each("rule").len();
        }
    }
    assert!(
        skipped > 100 && findings > 100,
        "{skipped} skipped, {findings} findings"
    );
}

#[test]
fn mutated_archives() {
    let mut entries = below("WEB-INF/classes", shop_entries());
    entries.push(entry("WEB-INF/lib/shop.jar", jar::pack(&shop_entries())));
    let sound = jar::pack(&entries);
    let mut refusals = 0;
    for (seed, mut random) in seeds() {
        let mut war = sound.clone();
        let directory = war.len() - 400;
        let start = if random.bool() { directory } else { 0 };
        mutate(&mut war[start..], &mut random);
        let run = check_file("app.war", &war, "");
        assert_survived(&run, seed);
        if run.status == 2 {
            run.says("app.war");
            refusals += 1;
        }
    }
    assert!(refusals > 10);
}

#[test]
fn mutated_stubs_and_config_files() {
    let shop = Project::shop();
    shop.copy(&repository("protocols/io"), "specs");
    let sound = shop.files("specs");
    let mut invalid = 0;
    for (seed, mut random) in seeds() {
        for (name, mut bytes) in sound.clone() {
            if !name.ends_with(".protocol") {
                mutate(&mut bytes, &mut random);
            }
            shop.write(&format!("specs/{name}"), bytes);
        }
        let run = shop.jarstate("check classes --protocols specs");
        assert_survived(&run, seed);
        invalid += run.stdout.matches("invalid-protocol").count();
    }
    assert!(invalid > 10);
}
