//! The cases below `tests/cases`, each compiled in several ways and held to its markers.
//!
//! A case is a folder of Java files, with any protocols and stubs beside them. Below a folder named
//! `audit` it runs `jarstate audit`, elsewhere `jarstate check`. Comments mark the findings:
//!
//! | marker | meaning |
//! |---|---|
//! | `// expect: RULE` | a finding on this line |
//! | `// expect-in-file: RULE` | at least one in this file |
//! | `// expect-in-case: RULE` | at least one anywhere in the case |
//! | `// allow: RULE` | findings in this file are neither needed nor wrong |
//! | `// needs-java: N` | the file is left out where the language is older than release N |
//!
//! `A|B` accepts either rule. A missing finding fails the case, and so does one that no marker covers.
//! `JARSTATE_CASE=TEXT` runs only the cases whose path contains the text.

use std::path::{Path, PathBuf};
use std::{env, fs};

use rayon::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{
    Compilation, Compiler, Jdk, annotations, files_below, jarstate, repository, run, skip_loudly,
};

#[test]
fn javac_17() {
    check_cases(Compiler::standard(), &["-g", "--release", "17"], 17);
}

#[test]
fn javac_25() {
    match Jdk::of_version(25) {
        Some(jdk) => check_cases(Compiler::Javac(jdk), &["-g"], 25),
        None => skip_loudly("no JDK 25 is installed, so the cases were not compiled with javac 25"),
    }
}

#[test]
fn release_8() {
    check_cases(Compiler::standard(), &["-g", "--release", "8"], 8);
}

#[test]
fn ecj() {
    check_cases(Compiler::Ecj, &["-g", "-17"], 17);
}

#[test]
fn without_debug_information() {
    check_cases(Compiler::standard(), &["-g:none", "--release", "17"], 17);
}

fn check_cases(compiler: Compiler, flags: &[&str], language: u32) {
    let (root, scratch) = (repository("tests/cases"), TempDir::new().unwrap());
    let wanted = env::var("JARSTATE_CASE").unwrap_or_default();
    let mut cases: Vec<_> = case_folders(&root)
        .into_iter()
        .map(|folder| Case::read(&root, folder, language))
        .collect();
    assert!(
        cases.iter().any(|case| case.name.contains(&wanted)),
        "no case is named like {wanted:?}"
    );
    cases.retain(|case| case.name.contains(&wanted) && !case.sources.is_empty());

    let classes = |case: &Case| scratch.path().join(&case.name);
    let compilations: Vec<_> = cases
        .iter()
        .map(|case| Compilation {
            sources: case.sources.clone(),
            ..Compilation::of_folder(&case.folder, &classes(case))
        })
        .collect();
    compiler.compile(flags, &compilations);
    let has_lines = !flags.contains(&"-g:none");
    let failures: Vec<String> = cases
        .par_iter()
        .map(|case| (&case.name, case.problems(&classes(case), has_lines)))
        .filter(|(_, problems)| !problems.is_empty())
        .map(|(name, problems)| format!("{name}\n    {}", problems.join("\n    ")))
        .collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases failed:\n{}",
        failures.len(),
        cases.len(),
        failures.join("\n")
    );
}

fn case_folders(folder: &Path) -> Vec<PathBuf> {
    let mut children: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    children.sort();
    if children.iter().any(|child| {
        child
            .extension()
            .is_some_and(|extension| extension == "java")
    }) {
        return vec![folder.to_owned()];
    }
    children
        .iter()
        .filter(|child| child.is_dir())
        .flat_map(|child| case_folders(child))
        .collect()
}

struct Case {
    name: String,
    folder: PathBuf,
    sources: Vec<PathBuf>,
    markers: Vec<Marker>,
}

impl Case {
    fn read(root: &Path, folder: PathBuf, language: u32) -> Self {
        let name = folder
            .strip_prefix(root)
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned();
        let mut case = Self {
            name,
            folder,
            sources: Vec::new(),
            markers: Vec::new(),
        };
        for path in ["java", "protocol"]
            .map(|extension| files_below(&case.folder, extension))
            .concat()
        {
            let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
            if comments(&text).any(|(_, kind, release)| {
                kind == "needs-java" && language < release.parse().unwrap()
            }) {
                continue;
            }
            case.read_markers(&path, &text);
            if path
                .extension()
                .is_some_and(|extension| extension == "java")
            {
                case.sources.push(path);
            }
        }
        case
    }

    fn read_markers(&mut self, path: &Path, text: &str) {
        for (line, kind, argument) in comments(text) {
            let scope = match kind {
                "expect" => Scope::Line(line),
                "expect-in-file" | "allow" => Scope::File,
                "expect-in-case" => Scope::Case,
                _ => continue,
            };
            self.markers.push(Marker {
                rules: argument.to_owned(),
                is_required: kind != "allow",
                scope,
                file: path.file_name().unwrap().to_str().unwrap().to_owned(),
                classes: declared_classes(text),
            });
        }
    }

    fn problems(&self, classes: &Path, has_lines: bool) -> Vec<String> {
        let is_audit = Path::new(&self.name).iter().any(|part| part == "audit");
        let mut command = jarstate();
        command
            .arg(if is_audit { "audit" } else { "check" })
            .arg(classes)
            .args(["--format", "json"]);
        let outcome = run(command
            .arg("--classpath")
            .arg(annotations())
            .arg("--protocols")
            .arg(&self.folder));
        if outcome.stdout.is_empty() {
            return vec![format!(
                "exit {} without a report: {}",
                outcome.status, outcome.stderr
            )];
        }
        let findings = outcome.findings();
        let covers = |marker: &Marker, finding| marker.covers(finding, has_lines);
        let missed = self.markers.iter().filter(|marker| {
            marker.is_required && !findings.iter().any(|finding| covers(marker, finding))
        });
        let surplus = findings
            .iter()
            .filter(|finding| !self.markers.iter().any(|marker| covers(marker, finding)));
        let mut problems: Vec<_> = missed
            .map(Marker::describe_miss)
            .chain(surplus.map(describe_surplus))
            .collect();
        let status = i32::from(findings.iter().any(|finding| finding["level"] == "error"));
        if outcome.status != status {
            problems.push(format!("exit {}, expected {status}", outcome.status));
        }
        problems
    }
}

/// The line, the kind and the argument of each comment of the form `// kind: argument`.
fn comments(text: &str) -> impl Iterator<Item = (u64, &str, &str)> {
    (1..).zip(text.lines()).flat_map(|(line, text)| {
        text.split("// ").skip(1).filter_map(move |comment| {
            let (kind, rest) = comment.split_once(": ")?;
            Some((line, kind, rest.split_whitespace().next()?))
        })
    })
}

#[derive(Debug)]
enum Scope {
    Line(u64),
    File,
    Case,
}

struct Marker {
    rules: String,
    is_required: bool,
    scope: Scope,
    file: String,
    /// The simple names of the types that the file declares.
    classes: Vec<String>,
}

impl Marker {
    fn covers(&self, finding: &Value, has_lines: bool) -> bool {
        let is_in_place = match (&self.scope, finding["file"].as_str()) {
            (Scope::Case, _) => true,
            (Scope::File, Some(file)) => Path::new(file).ends_with(&self.file),
            (Scope::Line(line), Some(file)) => {
                Path::new(file).ends_with(&self.file) && finding["line"] == *line
            }
            (_, None) => !has_lines && self.declares(finding["class"].as_str().unwrap_or_default()),
        };
        is_in_place && self.rules.split('|').any(|rule| finding["rule"] == rule)
    }

    fn declares(&self, class: &str) -> bool {
        let top_level = class
            .rsplit('.')
            .next()
            .and_then(|name| name.split('$').next());
        self.classes
            .iter()
            .any(|declared| Some(declared.as_str()) == top_level)
    }

    fn describe_miss(&self) -> String {
        format!("missed {} in {} ({:?})", self.rules, self.file, self.scope)
    }
}

fn describe_surplus(finding: &Value) -> String {
    let [rule, class, method, line, message] =
        ["rule", "class", "method", "line", "message"].map(|key| &finding[key]);
    format!("unexpected {rule} in {class} {method}, line {line}: {message}")
}

fn declared_classes(source: &str) -> Vec<String> {
    let words: Vec<_> = source
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect();
    let declarations = words
        .windows(2)
        .filter(|pair| matches!(pair[0], "class" | "interface" | "enum" | "record"));
    declarations.map(|pair| pair[1].to_owned()).collect()
}
