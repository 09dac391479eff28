//! `jarstate.toml`.

use crate::support::{Project, code_blocks, repository, run};

#[test]
fn the_manuals_example_works() {
    let shop = Project::shop();
    let manual = std::fs::read_to_string(repository("docs/command-line.md")).unwrap();
    shop.write("jarstate.toml", code_blocks(&manual, "toml")[0]);
    shop.copy(&shop.path("classes"), "target/classes");
    shop.copy(&shop.path("src"), "src/main/java");
    shop.jar("lib/empty.jar", []);
    shop.jarstate("check")
        .expect_status(1)
        .says("src/main/java/shop/Cart.java:7")
        .says("null-dereference");
    shop.jarstate("audit")
        .expect_status(1)
        .omits("null-dereference");
    assert!(shop.read("target/jarstate.html").contains("too late"));
}

#[test]
fn it_is_found_above_and_its_paths_are_relative_to_it() {
    let shop = Project::shop();
    shop.write(
        "jarstate.toml",
        "paths = ['classes']\nformat = 'json'\nthreads = 1",
    );
    let below = |arguments| run(shop.prepare(arguments).current_dir(shop.path("src/shop")));
    assert_eq!(below("check").each("rule").len(), 4);
    below("states --method Cart.addLate")
        .expect_status(0)
        .says("Draft");
    below("check --no-config").expect_status(2).says("no input");
}

#[test]
fn the_command_line_wins_over_a_section_and_that_over_the_top() {
    let shop = Project::shop();
    let text = "format = 'json'\nrules = ['illegal-call']\nlevels.illegal-call = 'warning'\n\
                [audit]\nrules = ['null-dereference']";
    shop.write("other.toml", text);
    let run = |arguments| shop.jarstate(&format!("{arguments} classes --config other.toml"));
    assert_eq!(run("check").expect_status(0).each("rule"), ["illegal-call"]);
    assert_eq!(run("audit").each("rule"), ["null-dereference"]);
    assert_eq!(
        run("audit --rules incomplete-protocol").each("rule"),
        ["incomplete-protocol"]
    );
    run("check --level illegal-call=error").expect_status(1);
    run("check --level unproven=off --format text")
        .expect_status(0)
        .says("warning[illegal-call]");
}

#[test]
fn mistakes_name_the_line_and_suggest() {
    let shop = Project::shop();
    for (text, complaint) in [
        (
            "\nfail_on = 'never'",
            "jarstate.toml:2: unknown key `fail_on`; did you mean `fail-on`?",
        ),
        (
            "[audit]\nexlude = ['a']",
            "jarstate.toml:2: unknown key `exlude`; did you mean `exclude`?",
        ),
        ("[chek]", "did you mean `check`?"),
        (
            "[levels]\nilegal-call = 'off'",
            "did you mean `illegal-call`?",
        ),
        ("format = 'xml'", "jarstate.toml:1: invalid value 'xml'"),
        ("format = ['json']", "found array"),
        ("list-out-of-budget = 'yes'", "expected true or false"),
        ("check = 1", "must be a section"),
        ("format = ", "cannot parse jarstate.toml"),
    ] {
        shop.write("jarstate.toml", text);
        shop.jarstate("check classes")
            .expect_status(2)
            .says(complaint);
    }
}

#[test]
fn every_ordinary_encoding_gives_the_same_result() {
    let shop = Project::shop();
    shop.jar("caf\u{e9}.jar", shop.files("classes"));
    let text = "paths = ['caf\u{e9}.jar',]\r\nformat = 'json'\r\n";
    let marked = format!("\u{feff}{text}");
    let forms: [Vec<u8>; 5] = [
        text.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    for form in forms {
        shop.write("jarstate.toml", form);
        assert_eq!(shop.jarstate("check").each("archive"), ["caf\u{e9}.jar"; 4]);
    }
}
