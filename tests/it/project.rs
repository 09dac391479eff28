//! A user's folder, in which the command line and the build tools are run.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

pub const JARSTATE: &str = env!("CARGO_BIN_EXE_jarstate");

/// A path in this repository.
pub fn checked_in(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Project(TempDir);

/// A finished process.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    /// The folder's name has a space, as users' do.
    pub fn empty() -> Self {
        Self(TempDir::with_prefix("my project ").unwrap())
    }

    /// `src` holds `tests/shop` and `classes` its bytecode, which has one finding of each of
    /// `illegal-call`, `null-dereference`, `incomplete-protocol` and `incomplete-on-exception`.
    pub fn shop() -> Self {
        static COMPILED: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
            let project = Project::empty();
            project.copy(&checked_in("tests/shop"), "src");
            project.compile(&["-g"]);
            files_below(project.0.path())
        });
        let project = Self::empty();
        COMPILED
            .iter()
            .for_each(|(name, bytes)| project.write(name, bytes));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    /// Changes a name in a class file to one that javac would refuse.
    pub fn rename_constant(&self, class_file: &str, old: &str, new: &str) {
        let constant = |text: &str| [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat();
        let (old, mut bytes) = (constant(old), fs::read(self.path(class_file)).unwrap());
        let start = bytes
            .windows(old.len())
            .position(|window| window == old)
            .unwrap();
        bytes.splice(start..start + old.len(), constant(new));
        self.write(class_file, bytes);
    }

    /// Copies a folder, without build output.
    pub fn copy(&self, from: &Path, to: &str) {
        for (name, bytes) in files_below(from) {
            self.write(&format!("{to}/{name}"), bytes);
        }
    }

    /// Compiles `src` afresh into `classes`, and puts its protocols beside them.
    pub fn compile(&self, options: &[&str]) {
        fs::create_dir_all(self.path("classes")).unwrap();
        fs::remove_dir_all(self.path("classes")).unwrap();
        let mut javac = self.command("javac");
        javac.args([
            "-J-XX:TieredStopAtLevel=1",
            "-encoding",
            "UTF-8",
            "-d",
            "classes",
        ]);
        javac.args(options).args(["-implicit:none", "-sourcepath"]);
        javac.arg(checked_in("jars/annotations/src/main/java"));
        for (name, bytes) in files_below(&self.path("src")) {
            if name.ends_with(".java") {
                javac.arg(format!("src/{name}"));
            } else {
                self.write(&format!("classes/{name}"), bytes);
            }
        }
        Run::of(&mut javac).exits(0);
    }

    pub fn jar(&self, name: &str, entries: impl IntoIterator<Item = (String, Vec<u8>)>) {
        let mut jar = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (entry, bytes) in entries {
            jar.start_file(entry, SimpleFileOptions::default()).unwrap();
            jar.write_all(&bytes).unwrap();
        }
        self.write(name, jar.finish().unwrap().into_inner());
    }

    /// The names and contents of the files below a folder.
    pub fn files(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        files_below(&self.path(folder))
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs jarstate with arguments that are separated by spaces.
    pub fn jarstate(&self, arguments: &str) -> Run {
        Run::of(self.command(JARSTATE).args(arguments.split_whitespace()))
    }
}

fn files_below(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let walk = walkdir::WalkDir::new(folder)
        .min_depth(1)
        .sort_by_file_name()
        .into_iter();
    let files = walk
        .filter_entry(|entry| entry.file_name() != "target")
        .map(Result::unwrap);
    (files.filter(|entry| entry.file_type().is_file()))
        .map(|file| {
            let name = file.path().strip_prefix(folder).unwrap().to_str().unwrap();
            (name.replace('\\', "/"), fs::read(file.path()).unwrap())
        })
        .collect()
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = (command.output())
            .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test names the tools"));
        Self {
            status: output.status.code().expect("no signal ended it"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}", self.both());
        self
    }

    /// Asserts that either stream holds the text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.both().contains(text),
            "`{text}` is not in:\n{}",
            self.both()
        );
        self
    }

    #[track_caller]
    pub fn omits(self, text: &str) -> Self {
        assert!(
            !self.both().contains(text),
            "`{text}` is in:\n{}",
            self.both()
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.both()))
    }

    /// One field of each finding in a JSON report.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<Value> {
        let report = self.json();
        let findings = report["findings"].as_array().unwrap();
        findings
            .iter()
            .map(|finding| finding[field].clone())
            .collect()
    }

    fn both(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }
}

/// The code blocks of one language in a Markdown text.
pub fn code_blocks<'a>(markdown: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = markdown.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}
