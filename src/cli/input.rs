//! The options that say what to read, and the loading of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use anyhow::{Context, ensure};
use clap::ValueHint;

use super::output;
use crate::analysis::NullnessMode;
use crate::ir::Bodies;
use crate::program::{ClassPath, LoadError, Program};
use crate::spec::Spec;

/// Address space only: a page is not backed by memory until deep recursion reaches it.
const STACK_BYTES: usize = 256 << 20;

#[derive(clap::Args)]
#[group(id = "input")]
#[command(next_help_heading = "Input")]
pub(super) struct Arguments {
    /// Jars, wars, jmods, class files, and folders of classes or of jars
    #[arg(value_name = "PATH", help_heading = None)]
    paths: Vec<PathBuf>,

    /// Read for hierarchy, protocols and bodies, but not reported on; DIR/* is every jar in DIR
    #[arg(long, value_name = "CP", visible_alias = "class-path", value_hint = ValueHint::AnyPath)]
    classpath: Vec<std::ffi::OsString>,

    /// A folder with .protocol, .astub and .config files (repeatable)
    #[arg(long, value_name = "DIR")]
    protocols: Vec<PathBuf>,

    /// The Java release to read from multi-release jars [default: the newest]
    #[arg(long, value_name = "N")]
    release: Option<u32>,

    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Take options from this file [default: the nearest jarstate.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Ignore jarstate.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,
}

/// What becomes of a program after use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Afterwards {
    Free,
    /// The process is about to end, and freeing a large program takes noticeable time.
    Leak,
}

impl Arguments {
    /// Loads all the paths as one program, for a command that has no report of its own.
    pub fn with_program<T: Send>(
        &self,
        work: impl FnOnce(&Program, &Bodies, &Spec) -> anyhow::Result<T> + Send,
    ) -> anyhow::Result<T> {
        self.on_threads(|| {
            let program = self.load(self.paths()?, self.class_path(&[])?)?;
            program
                .warnings()
                .iter()
                .for_each(|text| output::warning(text));
            for (name, cause) in program.unreadable() {
                output::warning(&format!("skipped {name}: {cause}"));
            }
            self.with_spec(program, NullnessMode::Strict, Afterwards::Leak, work)
        })
    }

    pub fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> anyhow::Result<T> + Send,
    ) -> anyhow::Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .stack_size(STACK_BYTES)
            .build();
        pool.context("cannot start threads")?.install(work)
    }

    pub fn paths(&self) -> anyhow::Result<&[PathBuf]> {
        ensure!(
            !self.paths.is_empty(),
            "no input: name a jar or a folder of classes"
        );
        Ok(&self.paths)
    }

    /// Opens `--classpath`, with more entries after it.
    pub fn class_path(&self, more: &[PathBuf]) -> anyhow::Result<Arc<ClassPath>> {
        let mut entries = Vec::new();
        for entry in self.classpath.iter().flat_map(env::split_paths) {
            match entry.parent() {
                Some(folder) if entry.ends_with("*") => entries.extend(jars_in(folder)?),
                _ if entry.as_os_str().is_empty() => {}
                _ => entries.push(entry),
            }
        }
        entries.extend_from_slice(more);
        Ok(Arc::new(ClassPath::open(&entries, self.release)?))
    }

    pub fn load(
        &self,
        inputs: &[PathBuf],
        class_path: Arc<ClassPath>,
    ) -> Result<Program, LoadError> {
        Program::load_with(inputs, class_path, self.release)
    }

    pub fn with_spec<T>(
        &self,
        program: Program,
        nullness: NullnessMode,
        afterwards: Afterwards,
        work: impl FnOnce(&Program, &Bodies, &Spec) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let bodies = Bodies::new(&program);
        let spec = Spec::load(&program, &bodies, &self.protocols)?
            .reading_null_marked(nullness == NullnessMode::Strict);
        let result = work(&program, &bodies, &spec);
        afterwards.dispose(spec);
        afterwards.dispose(bodies);
        afterwards.dispose(program);
        result
    }
}

impl Afterwards {
    fn dispose<T>(self, value: T) {
        if self == Self::Leak {
            std::mem::forget(value);
        }
    }
}

/// What `FOLDER/*` stands for on a class path.
fn jars_in(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let folder = Path::new(".").join(folder);
    let entries: Vec<_> = (fs::read_dir(&folder).and_then(Iterator::collect))
        .with_context(|| format!("cannot list {}", folder.display()))?;
    let mut jars: Vec<_> = entries.iter().map(fs::DirEntry::path).collect();
    jars.retain(|path| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("jar"))
    });
    jars.sort();
    Ok(jars)
}
