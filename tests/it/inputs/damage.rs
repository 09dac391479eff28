//! What is damaged is named and skipped, and the rest is reported.

use super::*;

#[track_caller]
fn assert_only_skipped(run: &Run, expected: &[(&str, &str)]) {
    assert_skipped(run, expected);
    assert_shop_findings(run);
}

#[test]
fn a_damaged_entry_is_skipped() {
    let sound = jar::pack(&shop_with([entry("Bad.class", faulty_class("Bad", "run"))]));
    let patches: [(usize, &[u8], &str); 6] = [
        (jar::CRC, b"oops", "damaged"),
        (jar::SIZE, &[20, 0, 0, 0], "damaged"),
        (jar::OFFSET, &[1, 0, 0, 0], "damaged"),
        (jar::OFFSET, &[0, 0, 0, 1], "damaged"),
        (jar::FLAGS, &[1], "encrypted"),
        (jar::METHOD, &[12], "compression method 12"),
    ];
    for (field, value, cause) in patches {
        let mut damaged = sound.clone();
        jar::patch(&mut damaged, "Bad.class", field, value);
        assert_only_skipped(
            &check_file("app.jar", &damaged, ""),
            &[("app.jar!Bad.class", cause)],
        );
    }
}

#[test]
fn a_jar_that_is_cut_short_stops_no_other() {
    let project = Project::shop();
    let whole = jar::pack(&[entry("A.class", faulty_class("A", "run"))]);
    project.write("half.jar", &whole[..whole.len() / 2]);
    project.write("empty.jar", "");
    let run = project.jarstate("check half.jar classes empty.jar --format json");
    assert_only_skipped(
        &run,
        &[("empty.jar", "not a jar"), ("half.jar", "cut short")],
    );
}

#[test]
fn a_damaged_library_in_a_war_is_skipped() {
    let mut entries = below("WEB-INF/classes", shop_entries());
    entries.push(entry("WEB-INF/lib/page.jar", "<html>404</html>"));
    let run = check_file("app.war", &jar::pack(&entries), "");
    assert_only_skipped(&run, &[("app.war!WEB-INF/lib/page.jar", "not a jar")]);
}

#[test]
fn a_malformed_class_is_skipped() {
    let empty = ClassBuilder::new("Bad").build();
    // The superclass's index is followed by four empty tables.
    let with_superclass = |index: u8| {
        let mut bytes = empty.clone();
        bytes[empty.len() - 9] = index;
        bytes
    };
    let classes = [
        (b"text".to_vec(), "not a class file"),
        (empty[..empty.len() - 1].to_vec(), "cut short"),
        (with_superclass(200), "constant pool index 200"),
        (with_superclass(1), "constant pool index 1"),
        (
            ClassBuilder::new("Bad")
                .method(["run", "(V"], &[RETURN], &[])
                .build(),
            "descriptor",
        ),
        (
            ClassBuilder::extending("Bad", "Bad").build(),
            "cyclic inheritance",
        ),
    ];
    for (class, cause) in classes {
        assert_only_skipped(
            &check_jar(&shop_with([entry("Bad.class", class)])),
            &[("app.jar!Bad.class", cause)],
        );
    }
}

#[test]
fn each_class_of_a_cycle_is_skipped_also_on_the_class_path() {
    let class = |[name, parent]: [&str; 2]| {
        entry(
            &format!("{name}.class"),
            ClassBuilder::extending(name, parent).build(),
        )
    };
    let project = Project::empty();
    project.jar("cycle.jar", [["A", "B"], ["B", "A"]].map(class));
    project.jar("app.jar", shop_with([class(["Heir", "A"])]));
    let run = project.jarstate("check app.jar cycle.jar --format json");
    assert_only_skipped(
        &run,
        &[
            ("cycle.jar!A.class", "cyclic"),
            ("cycle.jar!B.class", "cyclic"),
        ],
    );
    let run = project.jarstate("check app.jar --classpath cycle.jar --format json");
    assert_only_skipped(&run, &[("cycle.jar!A.class", "cyclic")]);
}

#[test]
fn a_damaged_class_on_the_class_path_counts_only_if_it_is_needed() {
    let project = Project::shop();
    project.jar("lib.jar", [entry("Unused.class", "damaged")]);
    assert_shop_findings(
        &project
            .jarstate("check classes --classpath lib.jar --format json")
            .expect_status(1),
    );
}

#[test]
fn a_malformed_method_is_skipped_and_its_neighbour_checked() {
    let methods: [(&[u8], &str); 6] = [
        (
            &[0xa7, 0, 1],
            "does not lead to the start of an instruction",
        ),
        (&[0x57, RETURN], "stack underflows"),
        (&[0xb8, 0, 200, RETURN], "constant 200"),
        (&[0x19, 64, RETURN], "max_locals"),
        (&[0xfe], "not a valid opcode"),
        (&[0x00], "past the end"),
    ];
    for (code, cause) in methods {
        let mut class = ClassBuilder::new("Half");
        class
            .method(["bad", "()V"], code, &[])
            .method(["sound", "()V"], &LOCK_NULL, &[]);
        let run = check_jar(&[entry("Half.class", class.build())]);
        assert_skipped(&run, &[("Half.bad", cause)]);
        assert_eq!(run.each("method"), ["sound"]);
    }
}

#[test]
fn a_misused_constructor_is_skipped() {
    let mut class = ClassBuilder::new("A");
    let [high, low] = class.method_ref(["java/lang/Object", "<init>", "()V"]);
    class.method(["<init>", "()V"], &[RETURN], &[]);
    class.method(["run", "()V"], &[0xb8, high, low, RETURN], &[]);
    let run = check_jar(&[entry("A.class", class.build())]);
    assert_skipped(
        &run,
        &[("A.<init>", "constructor"), ("A.run", "constructor")],
    );
}

/// The class is valid, but was compiled against another version of its library.
#[test]
fn a_static_call_of_an_instance_method_counts_as_one_into_unknown_code() {
    let mut class = ClassBuilder::new("A");
    let [high, low] = class.method_ref(["shop/Order", "ship", "()V"]);
    class.method(["run", "()V"], &[0xb8, high, low, RETURN], &[]);
    let run = check_jar(&shop_with([entry("A.class", class.build())]));
    assert_shop_findings(&run.expect_status(1));
}
