//! The files of `protocols/`, held against the real classes that they describe.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Compilation, Compiler, Jdk, jarstate, repository, run, skip_loudly};

/// The programs in `tests/library`, compiled, and the jars that they need.
static CLASS_PATH: LazyLock<OsString> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("library");
    let (classes, jars) = (folder.join("classes"), folder.join("class-path"));
    let sources = repository("tests/library");
    Compiler::standard().compile(
        &["-Xlint:all", "-Werror"],
        &[Compilation::of_folder(&sources, &classes)],
    );
    let mut maven = Command::new("mvn");
    maven.args(["--batch-mode", "--quiet", "dependency:build-classpath"]);
    maven.arg(format!("-Dmdep.outputFile={}", jars.display()));
    run(maven.current_dir(sources)).expect_status(0);
    let jars = fs::read_to_string(jars).unwrap();
    env::join_paths(env::split_paths(&jars).chain([classes])).unwrap()
});

/// Runs a program on each JDK. It prints its complaints and then how many things it has checked.
fn passes_on_each_jdk(program: &str, at_least: usize) {
    let newest = Jdk::of_version(25);
    if newest.is_none() {
        skip_loudly(&format!("{program} on JDK 25, which is not installed"));
    }
    for jdk in [Jdk::standard()].into_iter().chain(newest) {
        let scratch = TempDir::new().unwrap();
        let mut java = jdk.java();
        java.arg("-cp").arg(&*CLASS_PATH).arg(program);
        let output = run(java.arg(repository("protocols")).arg(scratch.path())).expect_status(0);
        let checked: usize = output.stdout.split(' ').next().unwrap().parse().unwrap();
        assert!(checked >= at_least, "{}", output.stdout);
    }
}

#[test]
fn every_stub_names_a_real_method() {
    passes_on_each_jdk("Signatures", 900);
}

#[test]
fn every_protocol_names_real_methods_and_forbids_only_what_real_objects_refuse() {
    passes_on_each_jdk("Refusals", 600);
}

#[test]
fn a_user_could_have_written_the_built_in_files() {
    let mut audit = jarstate();
    audit.args(["audit", "--no-config", "--format", "json", "--protocols"]);
    audit.arg(repository("protocols"));
    audit.args(["--rules", "invalid-protocol,incompatible-override"]);
    let report = run(audit.arg(repository("jars/examples/demo/demo.jar")));
    assert_eq!(report.expect_status(0).findings(), Vec::<Value>::new());
}
