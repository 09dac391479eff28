//! Modules that are refused: each names its line and column, and nothing is written.

use crate::support::Project;

/// Returns the errors, without the `error: m.scr:` before the first.
fn refusal(module: &str) -> String {
    let project = Project::empty();
    let run = project.try_generate(module, &[]);
    assert_eq!(run.status, 2, "{module}");
    assert!(!project.path("src").exists(), "{module}");
    let errors = run.stderr;
    errors
        .trim_start_matches("error: m.scr:")
        .trim_start()
        .to_owned()
}

fn assert_refused(module: &str, expected: &str) {
    let errors = refusal(module);
    assert!(errors.starts_with(expected), "{module}\n{errors}");
}

/// Puts `body` on line 2.
fn global(body: &str) -> String {
    format!("global protocol P(role A, role B, role C) {{\n{body}\n}}\n")
}

/// Each case is two lines: the input, and the start of the error.
fn cases(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.split("\n\n").map(|case| {
        let (input, expected) = case.trim().split_once('\n').unwrap();
        (input, expected.trim())
    })
}

#[test]
fn faulty_statements() {
    for (body, expected) in cases(include_str!("faulty-statements.txt")) {
        assert_refused(&global(body), expected);
    }
}

#[test]
fn faulty_declarations() {
    for (module, expected) in cases(include_str!("faulty-declarations.txt")) {
        assert_refused(module, expected);
    }
}

#[test]
fn all_unknown_names_are_reported_with_suggestions() {
    assert_eq!(
        refusal(&global(
            "m(itn) from A to B;\nrec Loop { m() from A to B; continue Lop; }"
        )),
        "2:3: unknown type `itn`\n  help: did you mean `int`?\n\
         error: m.scr:3:38: unknown loop `Lop`\n  help: did you mean `Loop`?\n"
    );
}

#[test]
fn limits() {
    let chain = |call: &dyn Fn(usize) -> String| {
        let link = |n: usize| {
            format!(
                "global protocol P{n}(role A, role B) {{ {} }}\n",
                call(n + 1)
            )
        };
        (0..100).map(link).collect::<String>()
            + "global protocol P100(role A, role B) { m() from A to B; }"
    };
    let doubling = chain(&|n| match n {
        ..30 => format!("do P{n}(A, B); do P{n}(A, B);"),
        _ => format!("do P{n}(A, B);"),
    });
    let nested = chain(&|n| format!("do P{n}(A, B); m() from A to B;"));
    let wide = format!("m({}int) from A to B;", "int, ".repeat(32));
    for (module, expected) in [
        (" ".repeat((1 << 20) + 1), "larger than 1048576 bytes"),
        (
            global(&"rec X { ".repeat(100_000)),
            "nest more than 64 deep",
        ),
        (global(&"m".repeat(101)), "longer than 100 characters"),
        (global(&wide), "more than 32 entries"),
        (global("").repeat(257), "more than 256 protocols"),
        (global(&"m() from A to B;".repeat(1501)), "more than 1500"),
        (doubling, "more than 10000 steps"),
        (nested, "sub-protocols nest more than 64 deep"),
    ] {
        let errors = refusal(&module);
        assert!(errors.contains(expected), "{expected}: {errors}");
    }
}

#[test]
fn faulty_options() {
    for (options, expected) in [
        (
            ["--role", "D"],
            "no endpoint for role `D`, only for A, B, C",
        ),
        (["--protocol", "Q"], "no protocol `Q`"),
        (["--package", "../up"], "not a Java package name"),
    ] {
        let project = Project::empty();
        let run = project.try_generate(&global("m() from A to B;"), &options);
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains(expected));
        assert!(!project.path("src").exists());
    }
}

#[test]
fn a_folder_in_the_way_of_one_file_stops_all() {
    let project = Project::empty();
    project.write("src/CRole.java/occupied", "");
    let run = project.try_generate(&global("m() from A to B;"), &[]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("cannot write src/CRole.java"));
    assert!(!project.path("src/ARole.java").exists());
}
