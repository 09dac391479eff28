//! Jars as tools leave them give the same result as a clean one.

use std::io::Write;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

const LAUNCHER: &[u8] = b"#!/bin/sh\nexec java -jar \"$0\" \"$@\"\n";

#[track_caller]
fn assert_reads_as_clean(jar: &[u8]) {
    assert_eq!(&check_file("app.jar", jar, ""), clean_run());
}

fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(CompressionMethod::Stored)
}

#[test]
fn a_launcher_script_may_precede_the_jar() {
    assert_reads_as_clean(&[LAUNCHER, &jar::pack(&shop_entries())].concat());
}

/// `zip -A` and Spring Boot count offsets from the start of the file.
#[test]
fn offsets_may_include_the_launcher_script() {
    let mut file = std::io::Cursor::new(Vec::new());
    file.write_all(LAUNCHER).unwrap();
    let mut writer = ZipWriter::new(file);
    for (name, bytes) in shop_entries() {
        writer.start_file(name, stored()).unwrap();
        writer.write_all(&bytes).unwrap();
    }
    assert_reads_as_clean(&jar::finish(writer));
}

#[test]
fn zip64_with_and_without_a_launcher_script() {
    let mut writer = jar::start(&shop_entries(), stored().large_file(true));
    for number in 0..66_000 {
        writer
            .start_file(format!("{number}.txt"), stored())
            .unwrap();
    }
    let jar = jar::finish(writer);
    assert_reads_as_clean(&jar);
    assert_reads_as_clean(&[LAUNCHER, &jar].concat());
}

#[test]
fn sizes_may_follow_the_data_and_a_comment_the_directory() {
    let mut writer = ZipWriter::new_stream(Vec::new());
    writer.set_comment("signed ".repeat(9000)).unwrap();
    writer
        .add_directory("shop", SimpleFileOptions::default())
        .unwrap();
    for (name, bytes) in shop_entries() {
        writer
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(&bytes).unwrap();
    }
    assert_reads_as_clean(&writer.finish().unwrap().into_inner());
}

#[test]
fn of_two_entries_with_one_name_the_last_wins() {
    let twin = entry("shop/Twin.class", faulty_class("shop/Cart", "twin"));
    let mut entries = shop_with([twin]);
    let with_duplicate = |entries: &[Entry]| {
        let mut jar = jar::pack(entries);
        jar::replace(&mut jar, b"shop/Twin.class", CART.as_bytes());
        jar
    };
    let run = check_file("app.jar", &with_duplicate(&entries), "--include shop.Cart");
    assert_eq!(run.each("method"), ["twin"]);
    entries.reverse();
    assert_reads_as_clean(&with_duplicate(&entries));
}

#[test]
fn litter_from_macos_is_ignored() {
    let litter = [
        "__MACOSX/shop/._Cart.class",
        "__MACOSX/shop/._Order.protocol",
        "shop/._Cart.class",
        "shop/.DS_Store",
    ];
    let entries = shop_with(litter.map(|name| entry(name, b"\0\x05\x16\x07Mac OS X")));
    assert_reads_as_clean(&jar::pack(&entries));
}

#[test]
fn a_resource_may_have_a_name_that_is_not_utf_8() {
    let mut jar = jar::pack(&shop_with([entry("caf?.txt", "menu")]));
    jar::replace(&mut jar, b"caf?.txt", b"caf\x82.txt");
    assert_reads_as_clean(&jar);
}

#[test]
fn the_file_may_have_any_name() {
    let jar = jar::pack(&shop_entries());
    for (path, shown) in [
        ("APP.JAR", "APP.JAR"),
        ("my libs/café 日本.jar", "café 日本.jar"),
        ("app", "app"),
    ] {
        let run = check_file(path, &jar, "");
        assert_shop_findings(&run);
        assert_eq!(run.each("archive"), [shown; 4]);
    }
}

#[test]
fn a_folder_of_jars_has_those_with_an_upper_case_extension() {
    let project = Project::empty();
    project.jar("lib/SHOP.JAR", shop_entries());
    let run = project.jarstate("audit lib --format json");
    assert_eq!(run.each("archive"), ["SHOP.JAR"; 4]);
}

#[test]
fn obfuscated_names_stay_distinct() {
    let long = "I".repeat(4000);
    let names = ["A", "a", "do/if", "nul", " ", "\u{200b}", &long];
    let class = |name| entry(&format!("{name}.class"), faulty_class(name, "for"));
    let mut entries = Vec::from(names.map(class));
    entries.push(entry("hidden.class/", faulty_class("hidden", "1 + 1")));
    for (name, lone_surrogate) in [("s1", b"\xED\xA0\x80"), ("s2", b"\xED\xA0\x81")] {
        let mut bytes = faulty_class("???", "for");
        jar::replace(&mut bytes, b"???", lone_surrogate);
        entries.push(entry(&format!("{name}.class"), bytes));
    }
    let run = check_jar(&entries).expect_status(1);
    let mut classes = run.each("class");
    classes.dedup();
    assert_eq!(classes.len(), entries.len(), "{run:?}");
    assert!(summary_list(&run, "input_warnings").is_empty());
}

#[test]
fn of_one_class_in_two_jars_the_first_wins_with_a_note() {
    let project = Project::empty();
    for name in ["old", "new"] {
        project.jar(
            &format!("{name}.jar"),
            [entry("a/B.class", faulty_class("a/B", name))],
        );
    }
    for [first, second] in [["old", "new"], ["new", "old"]] {
        let run = project.jarstate(&format!("check {first}.jar {second}.jar --format json"));
        assert_eq!(run.each("method"), [first]);
        let note = format!("a.B is in both {first}.jar and {second}.jar; the first is used");
        assert_eq!(
            summary_list(&run.expect_status(1), "input_warnings"),
            [note]
        );
    }
}

#[test]
fn newer_classes_are_read_with_one_warning() {
    let with_version = |major: u8| {
        let mut entries = shop_entries();
        for (_, bytes) in entries
            .iter_mut()
            .filter(|(name, _)| name.ends_with(".class"))
        {
            bytes[7] = major;
        }
        check_jar(&entries)
    };
    assert_eq!(&with_version(45), clean_run());
    assert_eq!(&with_version(69), clean_run());
    let run = with_version(70).expect_status(1);
    assert_shop_findings(&run);
    assert_eq!(run.stderr.matches("version 70").count(), 1, "{run:?}");
}

/// A library has enough classes, calls and findings for threads to race.
#[test]
fn threads_and_entry_order_do_not_show_in_the_report_on_a_library() {
    let mut entries = jar::unpack(&jdk_module("jdk.httpserver"));
    entries.extend(["x/Bad.class", "y/Bad.class"].map(|name| entry(name, "damaged")));
    entries.extend(
        ["x", "y"].map(|name| entry(&format!("{name}/Twice.class"), faulty_class("Twice", name))),
    );
    let mut random = fastrand::Rng::with_seed(1);
    let [first, others @ ..] = [1, 2, 8].map(|threads| {
        random.shuffle(&mut entries);
        check_file(
            "app.jar",
            &jar::pack_with(&entries, stored()),
            &format!("--threads {threads}"),
        )
    });
    assert!(first.each("rule").len() > 10);
    assert!(others.iter().all(|run| *run == first));
}
