//! What the tests share: Java compilers, files and jars, Maven Central, and the binary under test.

mod binary;
mod files;
mod java;
mod markers;
mod maven;
mod processes;
mod project;

pub(crate) use binary::{Run, jarstate, run};
pub(crate) use files::{files_below, repository, write_files, write_zip};
pub(crate) use java::{Compilation, Compiler, Jdk, annotations};
pub(crate) use markers::assert_findings_as_marked;
pub(crate) use maven::maven_artifact;
pub(crate) use processes::Running;
pub(crate) use project::{Project, code_blocks};

/// Says that a test did not run, past the test harness's capture of output.
pub(crate) fn skip_loudly(reason: &str) {
    use std::io::Write;
    let notice = format!("\n*** SKIPPED: {reason} ***\n");
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}
