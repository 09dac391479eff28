use std::{env, fs};

use super::{CART, QUICK_JVM, REPOSITORY, add_fault, local_repository, sample, snippet};
use crate::support::{Jdk, Project, Run, code_blocks, files_below, jarstate, repository, run};

/// A sample with a Gradle home and daemon of its own.
struct Build(Project);

impl Build {
    fn new() -> Self {
        let project = sample("gradle", "protocols");
        let manual = fs::read_to_string(repository("docs/builds.md")).unwrap();
        let blocks = code_blocks(&manual, "groovy");
        for (script, slot, text) in [
            (
                "orders/build.gradle",
                "// the README's snippet",
                &*snippet("groovy"),
            ),
            ("settings.gradle", "// the manual's repositories", blocks[1]),
            (
                "app/build.gradle",
                "// the manual's plugins block",
                blocks[2],
            ),
        ] {
            project.edit(script, slot, text);
        }
        // The timeout ends the daemon even if the tests are killed.
        let settings =
            format!("org.gradle.jvmargs={QUICK_JVM}\norg.gradle.daemon.idletimeout=120000");
        project.write("gradle.properties", settings);
        Self(project)
    }

    fn gradle(&self, arguments: &str) -> Run {
        let mut gradle = self.0.command("gradle");
        gradle
            .env("GRADLE_USER_HOME", self.0.path("home"))
            .env("GRADLE_OPTS", QUICK_JVM);
        run(gradle
            .args(["--console=plain", &REPOSITORY])
            .args(arguments.split(' ')))
    }
}

impl Drop for Build {
    fn drop(&mut self) {
        self.gradle("--stop");
    }
}

#[test]
fn check_baseline_up_to_date_and_audit() {
    let build = Build::new();
    let at_line = |line| format!("/{CART}:{line}: error: ");
    build.gradle("check").expect_status(1).says(&at_line(7));
    assert!(
        build
            .0
            .read("app/build/reports/jarstateCheck/check.sarif")
            .contains("illegal-call")
    );

    build
        .gradle("check -Pjarstate.writeBaseline")
        .expect_status(0);
    build
        .gradle("check")
        .expect_status(0)
        .says("(2 in the baseline)");
    build
        .gradle("check")
        .expect_status(0)
        .says(":app:jarstateCheck UP-TO-DATE");

    add_fault(&build.0);
    build
        .gradle("check")
        .expect_status(1)
        .says(&at_line(4))
        .omits(&at_line(8));
    build
        .gradle("check -Pjarstate.skip")
        .expect_status(0)
        .says(":app:jarstateCheck SKIPPED");

    build
        .0
        .write("jarstate.toml", "levels.illegal-call = 'warning'");
    build
        .gradle("check")
        .expect_status(0)
        .says("Cart.java:4: warning: ");
    build.0.write("jarstate.toml", "levles = {}");
    build
        .gradle("check")
        .expect_status(1)
        .says("did you mean `levels`?");

    build.0.write("jarstate.toml", "");
    let audit = build.gradle("jarstateAudit").expect_status(1);
    audit.says("dev.jarstate.sample:receipts:1.0 shop/files/Receipts.java:14: error: ");
}

#[test]
fn both_tasks_run_in_the_test_fixture_of_a_current_gradle() {
    const LIBRARIES: [&str; 6] = [
        "dev/jarstate/jarstate-gradle-plugin",
        "dev/jarstate/jarstate-runner",
        "dev/gradleplugins",
        "org/codehaus/groovy",
        "org/apache/ant",
        "org/jetbrains/kotlin",
    ];
    let (shop, project) = (Project::shop(), Project::empty());
    project.copy(&shop.path("src"), "src/main/java");
    project.copy(&shop.path("classes"), "build/classes/java/main");
    let mut java = Jdk::standard().java();
    java.arg(&*REPOSITORY);
    let jars = LIBRARIES.map(|folder| files_below(&local_repository().join(folder), "jar"));
    java.args(["--add-opens", "java.base/java.lang=ALL-UNNAMED", "-cp"])
        .arg(env::join_paths(jars.concat()).unwrap())
        .arg(repository("tests/it/builds/CurrentGradle.java"))
        .arg(project.path(""))
        .arg(jarstate().get_program());
    run(&mut java)
        .expect_status(0)
        .says("Gradle 8.11.1")
        .says("src/main/java/shop/Cart.java:7: error: ")
        .says("dev.jarstate.sample:receipts:1.0 shop/files/Receipts.java:14: error: ")
        .says("jarstate check has findings")
        .says("jarstate audit has findings");
}
