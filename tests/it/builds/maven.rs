use std::process::Command;
use std::{env, fs};

use super::{CART, QUICK_JVM, REPOSITORY, add_fault, sample, snippet};
use crate::support::{Project, Run, assert_findings_as_marked, jarstate, repository, run};

fn maven_sample(protocol_folder: &str) -> Project {
    let project = sample("maven", protocol_folder);
    project.edit("pom.xml", "<!-- the README's snippet -->", &snippet("xml"));
    project
}

fn command(project: &Project, arguments: &str) -> Command {
    let mut maven = project.command("mvn");
    maven.env("MAVEN_OPTS", QUICK_JVM).args([
        "--batch-mode",
        "--no-transfer-progress",
        &REPOSITORY,
    ]);
    maven.args(arguments.split(' '));
    maven
}

fn maven(project: &Project, arguments: &str) -> Run {
    run(&mut command(project, arguments))
}

#[test]
fn a_fault_fails_verify_until_it_is_in_the_baseline() {
    let project = maven_sample("protocols");
    let cart = fs::canonicalize(project.path(CART)).unwrap();
    let at_line = |line| format!("[ERROR] {}:[{line}] ", cart.display());
    maven(&project, "verify --threads 2")
        .expect_status(1)
        .says(&at_line(7))
        .omits("thread-safe");
    assert!(
        project
            .read("app/target/jarstate/check.sarif")
            .contains("illegal-call")
    );
    assert!(
        project
            .read("app/target/jarstate/check.html")
            .contains("too late")
    );

    assert!(!project.path("app/target/jarstate/jarstate").exists());

    maven(&project, "verify -Djarstate.writeBaseline").expect_status(0);
    maven(&project, "verify")
        .expect_status(0)
        .says("(2 in the baseline)");

    add_fault(&project);
    maven(&project, "verify")
        .expect_status(1)
        .says(&at_line(4))
        .omits(&at_line(8));
    maven(&project, "verify -Djarstate.skip")
        .expect_status(0)
        .says("jarstate is skipped");
}

#[test]
fn audit_names_the_leaking_dependency() {
    let run = maven(&maven_sample("resources"), "compile jarstate:audit").expect_status(1);
    run.says("[ERROR] dev.jarstate.sample:receipts:1.0 shop/files/Receipts.java:[14] ");
}

#[test]
fn the_program_is_taken_from_the_setting_then_the_artifact_then_the_path() {
    let project = maven_sample("java");
    let check = "--projects orders compile jarstate:check";
    maven(&project, &format!("{check} -Djarstate.executable=absent"))
        .expect_status(1)
        .says("absent does not exist");

    let mut without_artifact =
        command(&project, &format!("{check} --offline -Dos.arch=unheard-of"));
    let mut path: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
    path.retain(|folder| !folder.join("jarstate").exists());
    without_artifact.env("PATH", env::join_paths(&path).unwrap());
    run(&mut without_artifact)
        .expect_status(1)
        .says("run scripts/install");

    path.push(
        std::path::Path::new(jarstate().get_program())
            .parent()
            .unwrap()
            .into(),
    );
    without_artifact.env("PATH", env::join_paths(&path).unwrap());
    run(&mut without_artifact)
        .expect_status(0)
        .says("no findings in 1 class");
}

#[test]
fn the_examples_jar_carries_its_protocols() {
    let checkout = Project::empty();
    checkout.copy(&repository("jars"), "jars");
    maven(&checkout, "-f jars/pom.xml -pl examples -am package").expect_status(0);
    assert_findings_as_marked(
        &mut checkout.prepare("check jars/examples/target/jarstate-examples-0.1.0.jar"),
        &checkout.path("jars/examples/src/main/java"),
    );
}
