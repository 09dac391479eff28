//! The text, compact and JSON formats, and what holds for all formats.

mod html;
mod sarif;

use serde_json::{Value, json};

use crate::support::{Project, run};

const CART: &str = "classes/shop/Cart.class";
const FORMATS: [&str; 5] = ["text", "compact", "json", "sarif", "html"];

#[test]
fn text() {
    insta::assert_snapshot!(
        Project::shop()
            .jarstate("audit classes --source-root src")
            .stdout
    );
}

#[test]
fn compact_names_the_source_file_or_else_the_archive() {
    let shop = Project::shop();
    shop.jar("shop.jar", shop.files("classes"));
    let first_line = |options| {
        let run = shop.jarstate(&format!("check shop.jar --format compact {options}"));
        run.stdout.lines().next().unwrap().to_owned()
    };
    assert!(first_line("").starts_with("shop.jar!/shop/Cart.java:7: error: "));
    assert!(first_line("--source-root src").starts_with("src/shop/Cart.java:7: error: "));
    assert!(first_line("").ends_with(" [illegal-call]"));
}

#[test]
fn a_faulty_protocol_is_quoted_with_a_caret() {
    let shop = Project::shop();
    shop.edit(
        "classes/shop/Order.protocol",
        "  Placed = { void ship(): end",
        "\tPlaced = { void ship(): ent",
    );
    let quoted = format!(
        " 3 |     Placed = {{ void ship(): ent }}\n   | {}^\n",
        " ".repeat(28)
    );
    shop.jarstate("check classes")
        .says("Order.protocol:3:26")
        .says(&quoted);
}

#[test]
fn json_has_the_documented_fields() {
    let report = Project::shop()
        .jarstate("check classes --format json")
        .json();
    let (finding, summary) = (&report["findings"][0], &report["summary"]);
    let expected = json!({
        "rule": "illegal-call", "level": "error", "archive": "classes", "class": "shop.Cart",
        "method": "addLate", "descriptor": "()V", "file": "shop/Cart.java", "line": 7, "offset": 18,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&finding[field], value, "{field}");
    }
    assert_eq!(report["version"], 1);
    assert_eq!(finding["trace"][0]["line"], 5);
    assert_eq!(
        (&summary["classes"], &summary["unreadable"]),
        (&json!(3), &json!([]))
    );
    assert!(
        ["methods", "proved", "violated", "unproven"]
            .iter()
            .all(|it| summary[it].is_u64())
    );
}

#[test]
fn without_debug_information_the_offset_stands_in() {
    let shop = Project::shop();
    shop.compile(&["-g:none"]);
    let run = shop.jarstate("check classes --format json");
    assert!(
        [run.each("file"), run.each("line")]
            .concat()
            .iter()
            .all(Value::is_null)
    );
    shop.jarstate("check classes")
        .says("--> shop.Cart.addLate() at offset 18")
        .says("Cart.addLate@18");
}

#[test]
fn a_sources_jar_is_a_source_root() {
    let shop = Project::shop();
    shop.jar("shop-sources.jar", shop.files("src"));
    shop.jarstate("check classes").omits("too late");
    shop.jarstate("check classes --source-root shop-sources.jar")
        .says("too late");
}

#[test]
fn a_class_cannot_name_a_source_outside_the_roots() {
    let shop = Project::shop();
    shop.write("Private.java", "private words\n".repeat(20));
    shop.rename_constant(CART, "Cart.java", "../../Private.java");
    shop.jarstate("check classes --source-root src")
        .expect_status(1)
        .omits("private words");
}

#[test]
fn one_run_writes_every_format_the_same_for_any_threads_and_entry_order() {
    let shop = Project::shop();
    let reports = FORMATS
        .map(|format| format!("--report {format}=out/{format}"))
        .join(" ");
    let mut entries = shop.files("classes");
    let outputs = [1, 2, 7].map(|threads| {
        entries.reverse();
        shop.jar("shop.jar", entries.clone());
        shop.jarstate(&format!(
            "audit shop.jar --source-root src --threads {threads} {reports}"
        ))
        .expect_status(1);
        shop.files("out")
    });
    assert!(outputs[0] == outputs[1] && outputs[1] == outputs[2]);
    for format in FORMATS {
        let alone = shop.jarstate(&format!(
            "audit shop.jar --source-root src --format {format}"
        ));
        assert!(
            alone.stdout == shop.read(&format!("out/{format}")),
            "{format}"
        );
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    const NAME: &str = "a\x1b]0\x07\r\n\u{9b}2J\u{202e}z";
    let shop = Project::shop();
    shop.rename_constant(CART, "addLate", NAME);
    shop.edit("src/shop/Cart.java", "too late", "\x1b[2J");
    shop.write("classes/\x1b[2J.class", "damaged");
    for format in FORMATS {
        // With colours forced, the stream strips nothing by itself.
        let mut command = shop.prepare(&format!(
            "check classes --source-root src --format {format}"
        ));
        let run = run(command.env("CLICOLOR_FORCE", "1")).expect_status(2);
        let unwanted = ["\x1b]", "\x1b[2J", "\x07", "\r", "\u{9b}", "\u{202e}"];
        unwanted.into_iter().fold(run, |run, text| run.omits(text));
    }
    assert_eq!(
        shop.jarstate("check classes --format json").each("method")[0],
        NAME
    );
}
