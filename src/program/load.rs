//! From paths to a [`Program`].

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{ClassId, ClassPath, Input, Jdk, Program};
use crate::archive::{self, Unreadable};

/// Why there is nothing to analyse.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LoadError {
    #[error("cannot read {}: {cause}", path.display())]
    Missing { path: PathBuf, cause: io::Error },
    #[error("no classes in {}", .0.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", "))]
    NoClasses(Vec<PathBuf>),
    /// No class could be read, for these causes.
    #[error("{}", .0.iter().map(|(name, cause)| format!("cannot read {name}: {cause}")).collect::<Vec<_>>().join("\n"))]
    Unreadable(Vec<Unreadable>),
}

impl Program {
    #[cfg(any(test, fuzzing))]
    pub fn load(
        inputs: &[PathBuf],
        class_path: &[PathBuf],
        release: Option<u32>,
    ) -> Result<Self, LoadError> {
        Self::load_with(
            inputs,
            Arc::new(ClassPath::open(class_path, release)?),
            release,
        )
    }

    /// Loads with a class path that several programs share.
    pub fn load_with(
        inputs: &[PathBuf],
        class_path: Arc<ClassPath>,
        release: Option<u32>,
    ) -> Result<Self, LoadError> {
        require_all(inputs)?;
        let program = Self::assemble(archive::open_all(inputs, release), class_path);
        if !program.input_classes.is_empty() {
            return Ok(program);
        }
        let mut unreadable = program.unreadable();
        unreadable.retain(|item| {
            !program.class_path.unreadable().contains(item)
                || program.input.unreadable.contains(item)
        });
        Err(if unreadable.is_empty() {
            LoadError::NoClasses(inputs.to_vec())
        } else {
            LoadError::Unreadable(unreadable)
        })
    }

    fn assemble(opened: archive::Opened, class_path: Arc<ClassPath>) -> Self {
        let (mut input, nodes) = Input::read(opened);
        input.warnings.extend_from_slice(class_path.warnings());
        let jdk = Jdk::open();
        let unread = std::iter::repeat_with(OnceLock::new).take(jdk.len() + class_path.len());
        let mut program = Self {
            input,
            jdk,
            class_path,
            nodes: nodes.map(|node| *node).collect(),
            slots: unread.collect(),
            damaged: boxcar::Vec::new(),
            input_classes: Vec::new(),
            input_subtypes: OnceLock::new(),
        };
        let ids = (0..program.input.len() as u32).into_par_iter().map(ClassId);
        program.input_classes = ids.filter(|&id| program.is_usable(id)).collect();
        program
    }
}

pub(super) fn require_all(paths: &[PathBuf]) -> Result<(), LoadError> {
    paths.iter().try_for_each(|path| match path.metadata() {
        Ok(_) => Ok(()),
        Err(cause) => Err(LoadError::Missing {
            path: path.clone(),
            cause,
        }),
    })
}
