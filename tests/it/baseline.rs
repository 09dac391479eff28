//! Baselines and suppressions.

use crate::support::Project;

const CART: &str = "src/shop/Cart.java";
const FAULTY_LAMBDA: &str = "Runnable faulty() { return () -> new Order().ship(); }\n";

/// Puts a member first in the class, so that all lines below move.
fn add_to_cart(shop: &Project, member: &str) {
    shop.edit(CART, "class Cart {\n", &format!("class Cart {{\n{member}"));
}

fn accepted_shop() -> Project {
    let shop = Project::shop();
    shop.jarstate("check classes --write-baseline accepted")
        .expect_status(0)
        .says("(4 in the baseline)");
    shop
}

#[test]
fn the_file_is_versioned_sorted_and_free_of_lines() {
    insta::assert_snapshot!(accepted_shop().read("accepted"));
}

#[test]
fn moved_lines_renumbered_lambdas_and_a_new_jar_version_change_nothing() {
    let shop = Project::shop();
    let release = |jar: &str| {
        shop.compile(&["-g"]);
        shop.jar(jar, shop.files("classes"));
        shop.jarstate(&format!("check {jar} --format json"))
    };
    add_to_cart(&shop, FAULTY_LAMBDA);
    let old = release("shop-1.0.jar");
    shop.jarstate("check shop-1.0.jar --write-baseline accepted")
        .expect_status(0);

    add_to_cart(&shop, "Runnable first() { return () -> {}; }\n");
    shop.edit(
        CART,
        "Order order = new Order();\n    order.",
        "Order renamed = new Order();\n    renamed.",
    );
    let new = release("shop-1.1.jar");
    assert_ne!(old.each("line"), new.each("line"));
    assert_ne!(old.each("method"), new.each("method"));
    assert_eq!(old.each("fingerprint"), new.each("fingerprint"));
    let run = shop.jarstate("check shop-1.1.jar --baseline accepted --fail-on warning");
    run.expect_status(0)
        .says("(5 in the baseline)")
        .omits("no longer");
}

#[test]
fn a_second_equal_fault_in_an_accepted_method_is_new() {
    let shop = accepted_shop();
    shop.edit(
        CART,
        "    order.submit();\n",
        "    order.submit();\n    new Order().submit();\n",
    );
    shop.compile(&["-g"]);
    let run = shop
        .jarstate("check classes --baseline accepted --format json")
        .expect_status(1);
    assert_eq!(
        run.says("the baseline accepts 1 finding like this")
            .each("line"),
        [15]
    );
}

#[test]
fn mended_findings_are_reported_unless_they_were_not_looked_for() {
    let shop = accepted_shop();
    for narrower in ["--rules unproven", "--exclude shop.Cart", "--nullness off"] {
        let run = shop.jarstate(&format!("check classes --baseline accepted {narrower}"));
        run.expect_status(0).omits("no longer");
    }
    shop.edit(CART, "order.add(\"tea\");", "");
    shop.compile(&["-g"]);
    let run = shop
        .jarstate("check classes --baseline accepted")
        .expect_status(0);
    run.says("1 finding in the baseline no longer found")
        .says("shop.Cart addLate()V illegal-call");
}

#[test]
fn a_baseline_with_windows_line_ends_works() {
    let shop = accepted_shop();
    shop.write("accepted", shop.read("accepted").replace('\n', "\r\n"));
    shop.jarstate("check classes --baseline accepted")
        .expect_status(0)
        .says("(4 in the baseline)");
}

#[test]
fn a_faulty_baseline_is_an_error() {
    let shop = Project::shop();
    shop.jarstate("check classes --baseline absent")
        .expect_status(2)
        .says("cannot read absent");
    for (text, complaint) in [
        ("{}", "does not start with"),
        ("jarstate baseline 2", "it has version 2"),
        ("jarstate baseline 1\n\n<<<<<<< HEAD", "line 3"),
    ] {
        shop.write("accepted", text);
        shop.jarstate("check classes --baseline accepted")
            .expect_status(2)
            .says("accepted")
            .says(complaint);
    }
}

#[test]
fn suppression_goes_by_rule_covers_lambdas_and_is_counted() {
    let shop = Project::shop();
    let suppress = |rule| format!("@jarstate.lib.Suppress(\"{rule}\") ");
    add_to_cart(&shop, &(suppress("illegal-call") + FAULTY_LAMBDA));
    shop.edit(
        CART,
        "public class",
        &(suppress("incomplete-protocol") + "public class"),
    );
    shop.compile(&["-g"]);
    let run = shop.jarstate("check classes --include shop.Cart --format json");
    assert_eq!(run.each("method"), ["addLate"]);
    assert_eq!(run.json()["summary"]["suppressed"], 2);
    let run = shop.jarstate("check classes --write-baseline accepted");
    run.expect_status(0)
        .says("(2 suppressed, 3 in the baseline)");
}
