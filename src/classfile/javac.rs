//! Real class files for unit tests.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// Compiles sources, given as file name and text, into a fresh class folder.
pub(crate) fn compile(sources: &[(&str, &str)]) -> TempDir {
    let (folder, classes) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let mut javac = Command::new("javac");
    javac
        .args(["-g", "-encoding", "UTF-8", "--release", "17", "-d"])
        .arg(classes.path());
    for (name, text) in sources {
        fs::write(folder.path().join(name), text).unwrap();
        javac.arg(folder.path().join(name));
    }
    let output = javac
        .output()
        .expect("the tests need javac 17 or newer on the PATH");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    classes
}
