//! `states`, `protocols`, `explain` and `completions`.

use std::fs;

use crate::support::{Project, code_blocks, repository, run};

#[test]
fn states_are_listed_line_by_line() {
    let shop = Project::shop();
    let run = shop
        .jarstate("states classes --method shop.Cart.addLate")
        .expect_status(0);
    insta::assert_snapshot!(run.stdout);
    assert_eq!(
        shop.jarstate("states classes --method Cart.addLate").stdout,
        run.stdout
    );
    for (method, complaint) in [
        ("Cart.adLate", "did you mean `addLate`?"),
        ("Carts.addLate", "did you mean `Cart`?"),
        ("addLate", "CLASS.NAME"),
    ] {
        shop.jarstate(&format!("states classes --method {method}"))
            .expect_status(2)
            .says(complaint);
    }
}

#[test]
fn built_in_protocols_are_listed_and_printed() {
    let project = Project::empty();
    project
        .jarstate("protocols")
        .expect_status(0)
        .says("\n  java.util.Iterator\n");
    project
        .jarstate("protocols Iterator")
        .expect_status(0)
        .says("typestate")
        .says("hasNext()");
    project
        .jarstate("protocols Iterater")
        .expect_status(2)
        .says("did you mean `Iterator`?");
}

#[test]
fn the_rules_page_is_what_explain_prints() {
    let project = Project::empty();
    let page = fs::read_to_string(repository("docs/rules.md")).unwrap();
    assert!(
        project.jarstate("explain").stdout == page,
        "run: jarstate explain > docs/rules.md"
    );
    let one = project
        .jarstate("explain unproven")
        .expect_status(0)
        .says("## unproven")
        .omits("## illegal");
    assert!(page.contains(&one.stdout));
}

#[test]
fn each_rules_example_gives_that_rule_and_no_other() {
    const IMPORTS: &str = "import jarstate.lib.*; import java.io.*; import java.util.*;";
    let project = Project::empty();
    let page = project.jarstate("explain").stdout;
    let mut rules = Vec::new();
    for section in page.split("\n## ").skip(1) {
        let rule = section.lines().next().unwrap();
        let package = rule.replace('-', "_");
        let java = format!(
            "package {package}; {IMPORTS}\n{}",
            code_blocks(section, "java")[0]
        );
        project.write(&format!("src/{package}/Example.java"), java);
        for protocol in code_blocks(section, "protocol") {
            let name = protocol.split(' ').nth(1).unwrap();
            project.write(&format!("src/{package}/{name}.protocol"), protocol);
        }
        rules.push((rule, package));
    }
    assert_eq!(rules.len(), 8);
    project.compile(&["-g"]);
    for (rule, package) in rules {
        let run = project.jarstate(&format!("check classes/{package} --format json"));
        assert_eq!(run.each("rule"), [rule], "{}", run.stdout);
    }
}

#[test]
fn bash_completes_options() {
    let project = Project::empty();
    project.write(
        "completions",
        project.jarstate("completions bash").expect_status(0).stdout,
    );
    let script = "source ./completions; COMP_WORDS=(jarstate audit --write-b); COMP_CWORD=2; \
                  _jarstate jarstate --write-b audit; echo \"${COMPREPLY[@]}\"";
    let run = run(project.command("bash").args(["-c", script]));
    assert_eq!(run.stdout, "--write-baseline\n");
}
