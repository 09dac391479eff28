//! Analyses everything that one command names, as one program or jar by jar.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::slice;

use anyhow::ensure;

use super::input::{self, Afterwards};
use super::progress::Progress;
use super::selection;
use crate::analysis::{self, Mode, Options};
use crate::archive::{self, Unreadable};
use crate::classfile::descriptor::dotted;
use crate::finding::{Outcome, Skipped};
use crate::program::{LoadError, Program};

pub(super) struct Survey<'a> {
    input: &'a input::Arguments,
    selection: &'a selection::Arguments,
    mode: Mode,
    progress: Progress,
}

impl<'a> Survey<'a> {
    pub fn new(
        input: &'a input::Arguments,
        selection: &'a selection::Arguments,
        mode: Mode,
    ) -> Self {
        let progress = Progress::on_terminal();
        Self {
            input,
            selection,
            mode,
            progress,
        }
    }

    pub fn run(&self) -> anyhow::Result<Outcome> {
        let paths = self.input.paths()?;
        let (mut named, mut jars) = (Vec::new(), Vec::new());
        for path in paths {
            match (self.mode == Mode::Audit).then(|| archive::archives_in(path)) {
                Some(found) if !found.is_empty() => jars.extend(found),
                _ => named.push(path.clone()),
            }
        }
        let mut outcome = self.jar_by_jar(&jars)?;
        if !named.is_empty() {
            let program = self.input.load(&named, self.input.class_path(&[])?)?;
            outcome.absorb(self.analyse(program, Afterwards::Leak)?);
        }
        outcome.normalise();
        let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        ensure!(
            outcome.archives.iter().any(|it| it.classes > 0) || !outcome.unreadable.is_empty(),
            "no classes in {}{}",
            names.join(", "),
            if self.selection.filters_classes() {
                " pass --include and --exclude"
            } else {
                ""
            }
        );
        Ok(outcome)
    }

    /// Only one jar's classes are in memory at a time. The jars beside it are its class path, as in
    /// an application's `lib` folder; those further away may be other versions of it.
    fn jar_by_jar(&self, jars: &[PathBuf]) -> anyhow::Result<Outcome> {
        let mut outcome = Outcome::default();
        let namesakes = grouped(jars, Path::file_name);
        let mut numbers = 1..;
        for neighbours in grouped(jars, Path::parent).values() {
            let class_path = self.input.class_path(neighbours)?;
            for (jar, number) in neighbours.iter().zip(&mut numbers) {
                let name = jar.file_name().unwrap_or_default().to_string_lossy();
                self.progress
                    .start(&format!("{number}/{} {name}", jars.len()));
                let loaded = self.input.load(slice::from_ref(jar), class_path.clone());
                let mut part = self.analyse_if_loaded(loaded)?;
                if namesakes[&jar.file_name()].len() > 1 {
                    part.rename_archive(&name, &jar.to_string_lossy());
                }
                outcome.absorb(part);
            }
        }
        Ok(outcome)
    }

    /// In a folder, a jar of sources or resources is no mistake, and a damaged one stops no other.
    fn analyse_if_loaded(&self, loaded: Result<Program, LoadError>) -> anyhow::Result<Outcome> {
        match loaded {
            Err(LoadError::NoClasses(_)) => Ok(Outcome::default()),
            Err(LoadError::Unreadable(causes)) => Ok(Outcome {
                unreadable: skipped(causes),
                ..Outcome::default()
            }),
            loaded => self.analyse(loaded?, Afterwards::Free),
        }
    }

    fn analyse(&self, program: Program, afterwards: Afterwards) -> anyhow::Result<Outcome> {
        let options = Options {
            mode: self.mode,
            nullness: self.selection.nullness(self.mode),
            selected: &|class| {
                !self.selection.filters_classes() || self.selection.selects(&dotted(class))
            },
            progress: &|done, total| self.progress.update(done, total),
            is_last: afterwards == Afterwards::Leak,
        };
        self.input.with_spec(
            program,
            options.nullness,
            afterwards,
            |program, bodies, spec| {
                let mut outcome = analysis::analyse(program, bodies, spec, &options);
                outcome.missing_classes.extend(bodies.missing_classes());
                outcome.warnings.extend_from_slice(program.warnings());
                outcome.warnings.extend(spec.warnings());
                outcome.unreadable.extend(skipped(program.unreadable()));
                Ok(outcome)
            },
        )
    }
}

fn grouped<'a, K: Ord>(paths: &'a [PathBuf], key: fn(&'a Path) -> K) -> BTreeMap<K, Vec<PathBuf>> {
    let mut groups = BTreeMap::<K, Vec<PathBuf>>::new();
    for path in paths {
        groups.entry(key(path)).or_default().push(path.clone());
    }
    groups
}

fn skipped(causes: Vec<Unreadable>) -> Vec<Skipped> {
    (causes
        .into_iter()
        .map(|(name, cause)| Skipped { name, cause }))
    .collect()
}
