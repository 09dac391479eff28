//! What `docs/inputs.md` promises: ordinary forms, bad input and limits.

#[path = "../../../src/classfile/builder.rs"]
mod builder;
mod confinement;
mod damage;
mod jar;
mod jar_forms;
mod layouts;
mod limits;
mod mutation;
mod text_files;

use std::path::PathBuf;
use std::sync::LazyLock;

use serde_json::Value;

use crate::support::{Jdk, Project, Run, run};
use builder::ClassBuilder;
use jar::Entry;

const CART: &str = "shop/Cart.class";
const RETURN: u8 = 0xb1;
/// `aconst_null; monitorenter; return`
const LOCK_NULL: [u8; 3] = [0x01, 0xc2, RETURN];

/// The entries of a clean jar of [`Project::shop`].
fn shop_entries() -> Vec<Entry> {
    Project::shop().files("classes")
}

fn shop_with(more: impl IntoIterator<Item = Entry>) -> Vec<Entry> {
    shop_entries().into_iter().chain(more).collect()
}

fn entry(name: &str, content: impl Into<Vec<u8>>) -> Entry {
    (name.to_owned(), content.into())
}

fn below(folder: &str, entries: Vec<Entry>) -> Vec<Entry> {
    let moved = |(name, bytes)| (format!("{folder}/{name}"), bytes);
    entries.into_iter().map(moved).collect()
}

/// A class with one `null-dereference`, in a method of this name.
fn faulty_class(name: &str, method: &str) -> Vec<u8> {
    ClassBuilder::new(name)
        .method([method, "()V"], &LOCK_NULL, &[])
        .build()
}

/// Checks one file, and reports in JSON.
fn check_file(name: &str, bytes: &[u8], options: &str) -> Run {
    let project = Project::empty();
    project.write(name, bytes);
    run(project
        .prepare(&format!("check --format json {options}"))
        .arg(name))
}

fn check_jar(entries: &[Entry]) -> Run {
    check_file("app.jar", &jar::pack(entries), "")
}

/// The report on the shop as a clean `app.jar`.
fn clean_run() -> &'static Run {
    static CLEAN: LazyLock<Run> = LazyLock::new(|| check_jar(&shop_entries()).expect_status(1));
    &CLEAN
}

/// Asserts that the findings are the shop's, whatever archive they are in.
#[track_caller]
fn assert_shop_findings(run: &Run) {
    for field in ["rule", "class", "method", "line", "message"] {
        assert_eq!(run.each(field), clean_run().each(field), "{run:?}");
    }
}

/// Asserts that exactly these items were skipped, each given by its name and a part of the cause.
#[track_caller]
fn assert_skipped(run: &Run, expected: &[(&str, &str)]) {
    let skipped = summary_list(run, "unreadable");
    assert_eq!((run.status, skipped.len()), (2, expected.len()), "{run:?}");
    for (item, (name, cause)) in skipped.iter().zip(expected) {
        let holds = |field: &str, part| item[field].as_str().unwrap().contains(part);
        assert!(holds("name", name) && holds("cause", cause), "{item}");
        assert!(run.stderr.contains(name), "{run:?}");
    }
}

#[track_caller]
fn summary_list(run: &Run, field: &str) -> Vec<Value> {
    run.json()["summary"][field].as_array().unwrap().clone()
}

fn jdk_module(name: &str) -> PathBuf {
    Jdk::standard().home.join(format!("jmods/{name}.jmod"))
}
