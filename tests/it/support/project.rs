//! A user's folder, in which the command line and the build tools are run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

use super::{Jdk, Run, annotations, jarstate, repository, run, write_files, write_zip};

pub(crate) struct Project(TempDir);

impl Project {
    /// The folder's name has a space, as users' do.
    pub(crate) fn empty() -> Self {
        Self(TempDir::with_prefix("my project ").unwrap())
    }

    /// `src` holds `tests/shop` and `classes` its bytecode, which has one finding of each of
    /// `illegal-call`, `null-dereference`, `incomplete-protocol` and `incomplete-on-exception`.
    pub(crate) fn shop() -> Self {
        static COMPILED: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
            let project = Project::empty();
            project.copy(&repository("tests/shop"), "src");
            project.compile(&["-g"]);
            read_folder(project.0.path())
        });
        let project = Self::empty();
        COMPILED
            .iter()
            .for_each(|(name, bytes)| project.write(name, bytes));
        project
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        write_files(self.0.path(), &[(name, content)]);
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    /// Changes a name in a class file to one that javac would refuse.
    pub(crate) fn rename_constant(&self, class_file: &str, old: &str, new: &str) {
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
    pub(crate) fn copy(&self, from: &Path, to: &str) {
        for (name, bytes) in read_folder(from) {
            self.write(&format!("{to}/{name}"), bytes);
        }
    }

    /// Compiles `src` afresh into `classes`, and puts its protocols beside them.
    pub(crate) fn compile(&self, options: &[&str]) {
        fs::create_dir_all(self.path("classes")).unwrap();
        fs::remove_dir_all(self.path("classes")).unwrap();
        let mut javac = self.command(Jdk::standard().home.join("bin/javac"));
        javac.args([
            "-J-XX:TieredStopAtLevel=1",
            "-encoding",
            "UTF-8",
            "-d",
            "classes",
        ]);
        javac.args(options).arg("-cp").arg(annotations());
        for (name, bytes) in read_folder(&self.path("src")) {
            if name.ends_with(".java") {
                javac.arg(format!("src/{name}"));
            } else {
                self.write(&format!("classes/{name}"), bytes);
            }
        }
        run(&mut javac).expect_status(0);
    }

    /// For Java 8, and any warning fails the test.
    pub(crate) fn compile_strictly(&self) {
        self.compile(&["-g", "--release", "8", "-Xlint:all,-options", "-Werror"]);
    }

    pub(crate) fn jar(&self, name: &str, entries: impl IntoIterator<Item = (String, Vec<u8>)>) {
        self.write(name, "");
        write_zip(&self.path(name), &Vec::from_iter(entries));
    }

    /// The names and contents of the files below a folder.
    pub(crate) fn files(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        read_folder(&self.path(folder))
    }

    pub(crate) fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Prepares jarstate with arguments that are separated by spaces.
    pub(crate) fn prepare(&self, arguments: &str) -> Command {
        let mut command = jarstate();
        command
            .current_dir(self.0.path())
            .env_remove("NO_COLOR")
            .args(arguments.split_whitespace());
        command
    }

    pub(crate) fn jarstate(&self, arguments: &str) -> Run {
        run(&mut self.prepare(arguments))
    }
}

fn read_folder(folder: &Path) -> Vec<(String, Vec<u8>)> {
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

/// The code blocks of one language in a Markdown text.
pub(crate) fn code_blocks<'a>(markdown: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = markdown.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}
