//! The demo jar and the pairs of programs in `jars/examples`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use crate::support::{Project, assert_findings_as_marked, jarstate, repository, run};

const DEMO: &str = "jars/examples/demo/demo.jar";

/// Each package, what its correct program prints, and how its faulty one fails.
const PAIRS: [(&str, &str, &str); 4] = [
    (
        "casts",
        "boiling\nkeeping warm\npouring\n",
        "heating an empty kettle",
    ),
    ("helper", "come in\n", "the turnstile is locked"),
    (
        "holders",
        "It was a long night. \n",
        "changing an approved manuscript",
    ),
    (
        "queue",
        "a parcel for Ada\na parcel for Ben\na parcel for Cleo\n",
        "NullPointerException",
    ),
];

#[test]
fn each_correct_program_passes_and_each_faulty_one_is_rejected_and_fails() {
    let project = Project::empty();
    project.copy(&repository("jars/examples/src/main/java"), "src");
    project.compile_and_check();
    for (package, output, failure) in PAIRS {
        let execute = |class| run(&mut project.java(&[], &format!("examples.{package}.{class}")));
        assert_eq!(execute("Correct").expect_status(0).stdout, output);
        let errors = execute("Faulty").expect_status(1).stderr;
        assert!(errors.contains(failure), "{package}: {errors}");
    }
}

#[test]
fn the_demo_jar_needs_no_set_up() {
    assert_findings_as_marked(
        jarstate().arg("check").arg(repository(DEMO)),
        &repository("jars/examples/demo/src"),
    );
}

/// Compilers differ in their bytes, so a class stands for what javap says it declares and does.
fn contents(jar: &Path) -> (BTreeMap<String, String>, Vec<String>) {
    let mut archive = zip::ZipArchive::new(File::open(jar).unwrap()).unwrap();
    let mut javap = Command::new("javap");
    javap.args(["-c", "-p", "-constants", "-cp"]).arg(jar);
    let mut resources = BTreeMap::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        if let Some(class) = name.strip_suffix(".class") {
            javap.arg(class);
        } else {
            entry
                .read_to_string(resources.entry(name).or_default())
                .unwrap();
        }
    }
    let listing = run(&mut javap).expect_status(0).stdout;
    let words = listing
        .split_whitespace()
        .filter(|word| !word.starts_with('#'));
    (resources, words.map(str::to_owned).collect())
}

#[test]
fn the_demo_jar_is_what_its_source_builds() {
    let project = Project::empty();
    let rebuilt = project.path("demo.jar");
    run(Command::new(repository("scripts/build-demo")).arg(&rebuilt)).expect_status(0);
    let is_current = contents(&rebuilt) == contents(&repository(DEMO));
    assert!(is_current, "{DEMO} is out of date: run scripts/build-demo");
}
