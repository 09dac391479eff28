//! Past a limit one item is refused by name, and the rest is reported.

use zip::write::SimpleFileOptions;

use super::*;

const MIB: usize = 1 << 20;

/// A valid class of exactly this size.
fn class_of_size(name: &str, size: usize) -> Vec<u8> {
    let padded = |padding| {
        ClassBuilder::new(name)
            .attribute("Padding", &vec![0; padding])
            .build()
    };
    padded(size - padded(0).len())
}

fn quickly() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_level(Some(1))
}

/// Checks a file beside the shop, whose findings must not suffer.
#[track_caller]
fn check_beside_shop(name: &str, bytes: &[u8]) -> Run {
    let project = Project::shop();
    project.write(name, bytes);
    let run = project.jarstate(&format!("check classes {name} --format json"));
    assert_shop_findings(&run);
    run
}

/// A jar whose entries all share the data of the first, as in a zip bomb.
fn overlapping(first: Entry, copies: impl Iterator<Item = String>) -> Vec<u8> {
    let mut writer = jar::start(std::slice::from_ref(&first), quickly());
    copies.for_each(|name| writer.shallow_copy_file(&first.0, &name).unwrap());
    jar::finish(writer)
}

#[test]
fn a_class_may_have_64_mib() {
    let entries = [("Fits", 64 * MIB), ("Over", 64 * MIB + 1)]
        .map(|(name, size)| entry(&format!("{name}.class"), class_of_size(name, size)));
    let run = check_beside_shop("big.jar", &jar::pack_with(&entries, quickly()));
    assert_skipped(&run, &[("big.jar!Over.class", "limit of 64 MiB")]);
    let run = check_beside_shop("Over.class", &entries[1].1);
    assert_skipped(&run, &[("Over.class", "limit of 64 MiB")]);
}

#[test]
fn a_nested_archive_may_have_512_mib() {
    const LIBRARY: &str = "WEB-INF/lib/big.jar";
    let mut war = jar::pack(&[entry(LIBRARY, "only its declared size counts")]);
    jar::patch(
        &mut war,
        LIBRARY,
        jar::SIZE,
        &(512 * MIB as u32 + 1).to_le_bytes(),
    );
    assert_skipped(
        &check_beside_shop("app.war", &war),
        &[(LIBRARY, "limit of 512 MiB")],
    );
}

#[test]
fn a_file_may_inflate_to_256_mib() {
    let class = entry("A.class", class_of_size("A", MIB));
    let bomb = overlapping(class, (1..256).map(|number| format!("{number}.class")));
    assert_skipped(
        &check_beside_shop("bomb.jar", &bomb),
        &[("bomb.jar", "limit of 256 MiB")],
    );
}

#[test]
fn nested_archives_and_their_manifests_count_toward_the_total() {
    let manifest = [
        entry("META-INF/MANIFEST.MF", vec![b'\n'; 32 * MIB]),
        entry("META-INF/versions/9/a", ""),
    ];
    for (library, copies) in [
        (jar::pack(&[]), 4096),
        (jar::pack_with(&manifest, quickly()), 8),
    ] {
        let bomb = overlapping(
            entry("a.jar", library),
            (0..copies).map(|number| format!("{number}.jar")),
        );
        assert_skipped(
            &check_beside_shop("bomb.ear", &bomb),
            &[("bomb.ear", "limit of 256 MiB")],
        );
    }
}

#[test]
fn four_archives_may_enclose_an_archive() {
    let nested = |depth| {
        let innermost = jar::pack(&[entry("A.class", ClassBuilder::new("A").build())]);
        let ear = (0..depth).fold(innermost, |inner, _| jar::pack(&[entry("in.ear", inner)]));
        check_beside_shop("app.ear", &ear)
    };
    assert_eq!(nested(4).expect_status(1).json()["summary"]["classes"], 4);
    assert_skipped(&nested(5), &[(&"!in.ear".repeat(5), "limit of 4")]);
}

/// `value` wraps the `element_value` of a string.
fn check_annotated(value: impl Fn(&[u8]) -> Vec<u8>) -> Run {
    let mut class = ClassBuilder::new("A");
    let [high, low] = class.text("word");
    check_beside_shop(
        "A.class",
        &class
            .annotation("LNote;", &value(&[b's', high, low]))
            .build(),
    )
}

fn array(length: u16, element: &[u8]) -> Vec<u8> {
    [
        &b"["[..],
        &length.to_be_bytes(),
        &element.repeat(length.into()),
    ]
    .concat()
}

#[test]
fn an_annotation_may_be_nested_64_deep() {
    let nested =
        |depth: usize| check_annotated(|word| [&b"[\0\x01".repeat(depth - 1), word].concat());
    nested(64).expect_status(1);
    for depth in [65, 1_000_000] {
        assert_skipped(&nested(depth), &[("A.class", "limit of 64")]);
    }
}

#[test]
fn an_annotation_may_have_4_mib() {
    let of_rows = |rows| check_annotated(|word| array(rows, &array(u16::MAX, word)));
    of_rows(21).expect_status(1);
    assert_skipped(&of_rows(22), &[("A.class", "limit of 4 MiB")]);
}

#[test]
fn a_class_may_have_512_supertypes() {
    let class = |depth: u32| {
        let parent = if depth == 1 {
            "java/lang/Object".to_owned()
        } else {
            format!("C{}", depth - 1)
        };
        entry(
            &format!("C{depth}.class"),
            ClassBuilder::extending(&format!("C{depth}"), &parent).build(),
        )
    };
    let chain = jar::pack(&Vec::from_iter((1..=513).map(class)));
    assert_skipped(
        &check_beside_shop("chain.jar", &chain),
        &[("chain.jar!C513.class", "limit of 512")],
    );
}

#[test]
fn a_method_may_declare_any_number_of_locals_but_not_scatter_them() {
    let storing = |local: u16| {
        let ([high, low], mut class) = (local.to_be_bytes(), ClassBuilder::new("A"));
        class.max_locals = u16::MAX;
        // aconst_null; wide astore
        class.method(["run", "()V"], &[0x01, 0xc4, 0x3a, high, low, RETURN], &[]);
        check_beside_shop("A.class", &class.build())
    };
    storing(1024).expect_status(1);
    assert_skipped(&storing(60_000), &[("A.run", "limit of 1024")]);
}

#[test]
fn very_long_names_are_abridged_in_findings_and_stay_distinct() {
    let long = |last| format!("{}{last}", "I".repeat(60_000));
    let class = |last| {
        entry(
            &format!("{last}.class"),
            faulty_class(&long(last), &long('m')),
        )
    };
    let run = check_jar(&['a', 'b'].map(class)).expect_status(1);
    let classes = run.each("class");
    assert_ne!(classes[0], classes[1]);
    assert!(run.stdout.len() < 10_000);
}

/// Asserts that one `invalid-protocol` finding with this cause joins the shop's findings.
#[track_caller]
fn assert_invalid(run: Run, file: &str, cause: &str) {
    let rules = run.each("rule");
    let invalid = rules.iter().filter(|rule| *rule == "invalid-protocol");
    assert_eq!((invalid.count(), rules.len()), (1, 5), "{run:?}");
    run.expect_status(1).says(file).says(cause);
}

#[test]
fn a_protocol_past_a_limit_is_invalid() {
    let class = entry(
        "Big.class",
        ClassBuilder::new("Big").typestate("Big").build(),
    );
    let texts = [
        (" ".repeat(16 * MIB + 1), "limit of 16 MiB"),
        (
            format!("typestate Big {{ A = {}", "{ void m(): ".repeat(100_000)),
            "limit of 100",
        ),
    ];
    for (text, cause) in texts {
        let entries = shop_with([class.clone(), entry("Big.protocol", text)]);
        assert_invalid(
            check_file("app.jar", &jar::pack_with(&entries, quickly()), ""),
            "Big.protocol",
            cause,
        );
    }
}

#[test]
fn the_classes_of_one_archive_may_name_24_mib_of_protocols() {
    let protocol = format!("typestate Big {{}}{}", " ".repeat(5 * MIB));
    // One value names the file's place, and the other starts a search by file name.
    for value in ["/specs/Big", "Big"] {
        let class = |name| {
            entry(
                &format!("{name}.class"),
                ClassBuilder::new(name).typestate(value).build(),
            )
        };
        let mut entries = shop_with(["A", "B", "C", "D", "E"].map(class));
        entries.push(entry("specs/Big.protocol", protocol.clone()));
        let run = check_file("app.jar", &jar::pack_with(&entries, quickly()), "");
        assert!(run.each("class").contains(&"E".into()));
        assert_invalid(run, "Big.protocol", "limit of 24 MiB");
    }
}

#[test]
fn a_stub_or_config_file_past_a_limit_is_invalid() {
    let huge = " ".repeat(16 * MIB + 1);
    let files = [
        ("big.astub", &huge, "limit of 16 MiB"),
        ("big.config", &huge, "limit of 16 MiB"),
        ("deep.astub", &"class A {".repeat(100_000), "limit of 32"),
        (
            "long.astub",
            &format!("class {} {{}}", "A".repeat(1001)),
            "limit of 1000",
        ),
        (
            "generic.astub",
            &format!("class A<{}T> {{}}", "T,".repeat(255)),
            "limit of 255",
        ),
    ];
    for (name, text, cause) in files {
        let shop = Project::shop();
        shop.write(&format!("specs/{name}"), text);
        assert_invalid(
            shop.jarstate("check classes --protocols specs --format json"),
            name,
            cause,
        );
    }
}
