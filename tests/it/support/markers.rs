//! Example programs say what `check` finds in them, with `// expect: RULE` on the faulty line.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{Project, files_below, run};

/// Holds a `check` to the markers below a source root: no more findings and no fewer.
#[track_caller]
pub(crate) fn assert_findings_as_marked(check: &mut Command, sources: &Path) {
    let mut expected = Vec::new();
    for file in files_below(sources, "java") {
        let name = file.strip_prefix(sources).unwrap().display();
        for (text, line) in fs::read_to_string(&file).unwrap().lines().zip(1..) {
            let marker = text.split_once("// expect: ");
            expected.extend(marker.map(|(_, rule)| format!("\"{name}\":{line} \"{rule}\"")));
        }
    }
    let report = run(check.args(["--format", "json"]));
    let findings = report.findings().into_iter();
    let mut found: Vec<_> = findings
        .map(|it| format!("{}:{} {}", it["file"], it["line"], it["rule"]))
        .collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected, "{:#?}", report.each("message"));
    report.expect_status(i32::from(!expected.is_empty()));
}

impl Project {
    /// Compiles `src` without a warning, and holds `check` to its markers.
    #[track_caller]
    pub(crate) fn compile_and_check(&self) {
        self.compile_strictly();
        assert_findings_as_marked(&mut self.prepare("check classes"), &self.path("src"));
    }
}
