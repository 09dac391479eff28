use super::{CART, QUICK_JVM, REPOSITORY, add_fault, sample, snippet};
use crate::support::{Project, Run, run};

/// A sample with a Gradle home and daemon of its own.
struct Build(Project);

impl Build {
    fn new() -> Self {
        let project = sample("gradle", "resources");
        for script in ["orders/build.gradle", "app/build.gradle"] {
            project.edit(script, "// the README's snippet", &snippet("groovy"));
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
