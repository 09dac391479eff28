//! Data flows one way: a module uses only those before it.

use std::fs;

use crate::support::{files_below, repository};

const ORDER: [&str; 14] = [
    "memory",
    "archive",
    "classfile",
    "program",
    "ir",
    "protocol",
    "typestate",
    "finding",
    "spec",
    "analysis",
    "infer",
    "scribble",
    "report",
    "cli",
];

/// What a module must not know, although it comes earlier.
const BLIND: [(&str, &[&str]); 4] = [
    ("protocol", &["archive", "classfile", "program", "ir"]),
    ("typestate", &["archive", "classfile", "program", "ir"]),
    ("analysis", &["archive"]),
    (
        "report",
        &["program", "ir", "typestate", "spec", "analysis"],
    ),
];

/// The name after each path that starts at the crate's root, which is `depth` modules up.
fn roots_named(source: &str, depth: usize) -> Vec<&str> {
    let starts = ["crate::".to_owned(), "super::".repeat(depth)];
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    // An indented `super` belongs to an inline module, which is one level further down.
    let paths = code.flat_map(|line| {
        let count = if line.starts_with(' ') { 1 } else { 2 };
        starts[..count]
            .iter()
            .flat_map(|start| line.split(start.as_str()).skip(1))
            .collect::<Vec<_>>()
    });
    paths
        .map(|path| path.split([':', ';', ' ']).next().unwrap())
        .collect()
}

#[test]
fn modules_use_only_those_before_them() {
    let src = repository("src");
    let mut faults = Vec::new();
    for (position, module) in ORDER.into_iter().enumerate() {
        let blind = BLIND
            .iter()
            .find(|(name, _)| *name == module)
            .map_or(&[][..], |it| it.1);
        for file in files_below(&src.join(module), "rs") {
            let parts = file.strip_prefix(&src).unwrap().components().count();
            let depth = parts - usize::from(file.ends_with("mod.rs"));
            let source = fs::read_to_string(&file).unwrap();
            for used in roots_named(&source, depth) {
                let is_later = ORDER[position + 1..].contains(&used);
                // `crate::{a, b}` would hide its modules from this test.
                if is_later || blind.contains(&used) || used.starts_with('{') {
                    faults.push(format!("{} uses {used}", file.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_module_has_its_place() {
    let entries = fs::read_dir(repository("src")).unwrap().map(Result::unwrap);
    for folder in entries.filter(|entry| entry.path().is_dir()) {
        let name = folder.file_name();
        assert!(
            ORDER.iter().any(|it| name == *it),
            "{name:?} is not in ORDER"
        );
    }
}

#[test]
fn both_ways_to_reach_the_root_are_seen() {
    let source =
        "use crate::cli::Status;\nuse super::super::report;\nuse super::near;\n// crate::spec";
    assert_eq!(roots_named(source, 2), ["cli", "report"]);
}
