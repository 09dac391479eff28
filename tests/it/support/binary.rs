//! Runs the binary under test.

use std::env;
use std::process::Command;

use serde_json::Value;

/// The binary that Cargo built, or the one that `JARSTATE_BIN` names.
pub(crate) fn jarstate() -> Command {
    let mut command =
        Command::new(env::var_os("JARSTATE_BIN").unwrap_or(env!("CARGO_BIN_EXE_jarstate").into()));
    command.env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE");
    command
}

#[derive(Debug, PartialEq)]
pub(crate) struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs any command to its end.
pub(crate) fn run(command: &mut Command) -> Run {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Run {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("{command:?} was killed: {stderr}")),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr,
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn expect_status(self, status: i32) -> Self {
        assert_eq!(
            self.status, status,
            "wrong exit status\n{}{}",
            self.stdout, self.stderr
        );
        self
    }

    /// Asserts that one of the two streams holds the text.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let both = format!("{}{}", self.stdout, self.stderr);
        assert!(both.contains(text), "`{text}` is not in:\n{both}");
        self
    }

    #[track_caller]
    pub(crate) fn omits(self, text: &str) -> Self {
        let both = format!("{}{}", self.stdout, self.stderr);
        assert!(!both.contains(text), "`{text}` is in:\n{both}");
        self
    }

    /// One field of each finding.
    #[track_caller]
    pub(crate) fn each(&self, field: &str) -> Vec<Value> {
        self.findings().iter().map(|it| it[field].clone()).collect()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        match serde_json::from_str(&self.stdout) {
            Ok(report) => report,
            Err(error) => panic!(
                "exit {} without JSON ({error}): {}",
                self.status, self.stderr
            ),
        }
    }

    /// The findings of a run with `--format json`.
    #[track_caller]
    pub(crate) fn findings(&self) -> Vec<Value> {
        serde_json::from_value(self.json()["findings"].take())
            .expect("a report has a list of findings")
    }
}
