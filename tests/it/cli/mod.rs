//! The command line: exit statuses, bad input, selection and streams.

mod commands;
mod config;
mod folders;

use crate::support::{Project, run};

#[test]
fn findings_come_most_serious_first() {
    let run = Project::shop()
        .jarstate("check classes --format json")
        .expect_status(1);
    let expected = [
        "illegal-call",
        "null-dereference",
        "incomplete-protocol",
        "incomplete-on-exception",
    ];
    assert_eq!(run.each("rule"), expected);
    assert_eq!(run.each("level"), ["error", "error", "error", "warning"]);
}

#[test]
fn the_exit_status_follows_levels_and_fail_on() {
    let shop = Project::shop();
    for (options, status) in [
        ("--fail-on never", 0),
        ("--rules incomplete-on-exception", 0),
        ("--rules incomplete-on-exception --fail-on warning", 1),
        (
            "--rules incomplete-on-exception --level incomplete-on-exception=error",
            1,
        ),
        ("--rules illegal-call --level illegal-call=warning", 0),
        (
            "--rules illegal-call --level illegal-call=off --fail-on warning",
            0,
        ),
        ("--include shop.files --nullness off", 0),
    ] {
        shop.jarstate(&format!("check classes {options}"))
            .expect_status(status);
    }
}

#[test]
fn patterns_select_classes() {
    let shop = Project::shop();
    let classes = |options| {
        shop.jarstate(&format!("audit classes --format json {options}"))
            .each("class")
    };
    assert_eq!(classes("--include shop.files"), ["shop.files.Receipts"; 2]);
    assert_eq!(
        classes("--include shop --exclude *.files"),
        ["shop.Cart"; 2]
    );
    shop.jarstate("audit classes --include shoop")
        .expect_status(2)
        .says("--include");
}

#[test]
fn bad_input_is_named() {
    let shop = Project::shop();
    shop.write("notes.jar", "no zip file");
    shop.jar("sources.jar", shop.files("src"));
    for (arguments, complaint) in [
        ("check", "no input"),
        ("check absent.jar", "absent.jar"),
        ("audit notes.jar", "notes.jar"),
        ("audit sources.jar", "no classes in sources.jar"),
        ("check src", "no classes in src"),
        ("check classes --classpath absent.jar", "absent.jar"),
        ("check classes --protocols absent", "absent"),
        ("check classes --source-root absent", "absent"),
        ("check classes --rules ilegal-call", "illegal-call"),
        (
            "check classes --level unprooven=off",
            "did you mean `unproven`?",
        ),
        ("check classes --threads 0", "--threads"),
        ("check @absent.txt", "absent.txt"),
        (
            "check classes --output notes.jar/out.txt",
            "cannot write notes.jar/out.txt",
        ),
    ] {
        let run = shop.jarstate(arguments).expect_status(2).says(complaint);
        assert_eq!(run.stdout, "", "{arguments}");
    }
}

#[test]
fn a_damaged_class_is_skipped_and_the_rest_reported() {
    let shop = Project::shop();
    shop.write("classes/shop/Broken.class", b"\xCA\xFE\xBA\xBE\0\0");
    let run = shop
        .jarstate("check classes --format json --fail-on never")
        .expect_status(2);
    assert!(run.stderr.contains("Broken.class"), "{run:?}");
    assert_eq!(run.each("rule").len(), 4);
    assert!(
        run.json()["summary"]["unreadable"][0]["name"]
            .to_string()
            .contains("Broken.class")
    );
    shop.jarstate("check classes").says("(1 unreadable)");
}

#[test]
fn missing_classes_are_named_until_the_class_path_has_them() {
    let shop = Project::shop();
    let (order, rest): (Vec<_>, Vec<_>) =
        (shop.files("classes").into_iter()).partition(|(name, _)| name.contains("Order"));
    shop.jar("lib/order.jar", order);
    shop.jar("app.jar", rest);
    shop.jarstate("audit app.jar")
        .says("1 class not found")
        .says("\n  shop.Order\n");
    let joined = std::env::join_paths(["src", "lib/order.jar"]).unwrap();
    for class_path in [joined.to_str().unwrap(), "lib/*"] {
        let run = shop.jarstate(&format!("audit app.jar --classpath {class_path}"));
        run.omits("not found").says("illegal-call");
    }
}

#[test]
fn an_argument_file_holds_one_argument_to_a_line() {
    let shop = Project::shop();
    shop.jar("my app.jar", shop.files("classes"));
    shop.write(
        "arguments",
        "\u{feff}check\r\nmy app.jar\r\n\r\n--format\r\njson\r\n",
    );
    assert_eq!(
        shop.jarstate("@arguments --rules illegal-call")
            .each("archive"),
        ["my app.jar"]
    );
}

#[test]
fn many_null_findings_point_to_evident_nullness() {
    let shop = Project::shop();
    shop.jarstate("check classes").omits("--nullness evident");
    let methods = (0..6).map(|n| {
        format!("int m{n}(java.util.Map<String, String> m) {{ return m.get(\"\").length(); }}\n")
    });
    shop.write(
        "src/Lookups.java",
        format!("class Lookups {{\n{}}}", String::from_iter(methods)),
    );
    shop.compile(&[]);
    shop.jarstate("check classes").says("--nullness evident");
    shop.jarstate("check classes --nullness evident")
        .omits("Lookups")
        .omits("--nullness");
}

#[test]
fn colours_appear_only_where_wanted() {
    let shop = Project::shop();
    let with = |variables: &[&str]| {
        let mut command = shop.prepare("check classes --report text=out.txt");
        run(command.envs(variables.iter().map(|name| (name, "1"))))
    };
    with(&[]).omits("\x1b");
    with(&["CLICOLOR_FORCE", "NO_COLOR"]).omits("\x1b");
    with(&["CLICOLOR_FORCE"]).says("\x1b[31m");
    assert!(!shop.read("out.txt").contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let shop = Project::shop();
    for (arguments, status) in [("check classes", 1), ("explain", 0), ("--help", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let done = run(shop.prepare(arguments).stdout(writer));
        assert_eq!(done.expect_status(status).stderr, "");
    }
}

#[test]
fn a_failed_run_leaves_the_old_output_and_no_litter() {
    let shop = Project::shop();
    shop.jarstate("check classes --output out/report.json")
        .expect_status(1)
        .says("3 errors, 1 warning");
    let before = shop.files("out");
    assert!(before.len() == 1 && before[0].1.starts_with(b"{"));
    shop.jarstate("check absent --output out/report.json")
        .expect_status(2);
    assert_eq!(shop.files("out"), before);
}

#[test]
fn a_clean_check_explains_what_it_counts_as_unproven() {
    const NOTE: &str = "counted but not reported";
    let shop = Project::shop();
    shop.write(
        "src/Drain.java",
        "class Drain { int next(java.io.Reader[] all) throws Exception { return all[0].read(); } }",
    );
    shop.compile(&[]);
    let check = |class| shop.jarstate(&format!("check classes --include {class}"));
    check("Drain").expect_status(0).says(NOTE);
    check("shop.Order").expect_status(0).omits(NOTE);
}
