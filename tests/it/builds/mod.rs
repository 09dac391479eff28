//! Both plugins, in real builds of a two-module sample, set up with the README's snippets.

mod gradle;
mod maven;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::support::{Project, code_blocks, jarstate, repository, run};

const CART: &str = "app/src/main/java/shop/Cart.java";
/// These JVMs end before the optimising compiler would pay off.
const QUICK_JVM: &str = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

/// The option that selects a local repository with the current jarstate in it. The user's own is
/// left alone, and only other people's artifacts are kept from the last run.
static REPOSITORY: LazyLock<String> = LazyLock::new(|| {
    let local = local_repository();
    let ours = local.join("dev/jarstate");
    if ours.exists() {
        fs::remove_dir_all(&ours).unwrap();
    }
    let option = format!("-Dmaven.repo.local={}", local.display());

    let checkout = Project::empty();
    checkout.copy(&repository("jars"), "jars");
    checkout.copy(&repository("scripts"), "scripts");
    let mut install = checkout.command("bash");
    install
        .args(["scripts/install", "--binary"])
        .arg(jarstate().get_program())
        .arg(&option);
    run(install.env("MAVEN_OPTS", QUICK_JVM)).expect_status(0);
    publish_leaking_library(&ours.join("sample/receipts/1.0"));
    option
});

fn local_repository() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("maven-repository")
}

fn publish_leaking_library(folder: &Path) {
    const POM: &str = "<project><modelVersion>4.0.0</modelVersion>\
        <groupId>dev.jarstate.sample</groupId><artifactId>receipts</artifactId>\
        <version>1.0</version></project>";
    let shop = Project::shop();
    shop.edit("src/shop/files/Receipts.java", "in.close();", "");
    shop.compile(&["-g"]);
    shop.jar(
        "receipts.jar",
        shop.files("classes")
            .into_iter()
            .filter(|it| it.0.contains("Receipts")),
    );
    fs::create_dir_all(folder).unwrap();
    fs::copy(shop.path("receipts.jar"), folder.join("receipts-1.0.jar")).unwrap();
    fs::write(folder.join("receipts-1.0.pom"), POM).unwrap();
}

/// The README's first snippet in this language that mentions a plugin. The manual has it too.
fn snippet(language: &str) -> String {
    let read = |name| fs::read_to_string(repository(name)).unwrap();
    let readme = read("README.md");
    let mut blocks = code_blocks(&readme, language).into_iter();
    let snippet = blocks.find(|block| block.contains("-plugin")).unwrap();
    assert!(read("docs/builds.md").contains(snippet));
    snippet.to_owned()
}

/// `app` misuses the class of `orders`, which keeps its protocol in the given folder.
fn sample(tool: &str, protocol_folder: &str) -> Project {
    let project = Project::empty();
    project.copy(&repository(&format!("tests/builds/{tool}")), ".");
    let place = |file: &str, folder: &str| {
        let content = fs::read(repository(&format!("tests/shop/shop/{file}"))).unwrap();
        project.write(&format!("{folder}/shop/{file}"), content);
    };
    place("Cart.java", "app/src/main/java");
    place("Order.java", "orders/src/main/java");
    place(
        "Order.protocol",
        &format!("orders/src/main/{protocol_folder}"),
    );
    project
}

/// Puts a fault on line 4 of `Cart.java`, and moves the old one from line 7 to line 8.
fn add_fault(project: &Project) {
    project.edit(
        CART,
        "class Cart {\n",
        "class Cart {\n  void rush() { new Order().ship(); }\n",
    );
}
