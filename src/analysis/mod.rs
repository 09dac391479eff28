//! The abstract interpreter. Never knows opcodes, files or output formats.

use crate::finding::{ArchiveSummary, Location, Outcome};
use crate::ir::Bodies;
use crate::program::{MethodId, Program};
use crate::spec::Spec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Check,
    Audit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NullnessMode {
    Strict,
    Evident,
    Off,
}

pub(crate) struct Options<'a> {
    pub mode: Mode,
    pub nullness: NullnessMode,
    pub selected: &'a (dyn Fn(&str) -> bool + Sync),
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
}

pub(crate) fn analyse(program: &Program, _: &Bodies, spec: &Spec, _: &Options) -> Outcome {
    let classes = program.input_classes();
    Outcome {
        findings: spec.findings(),
        archives: vec![ArchiveSummary {
            archive: program.archive_name(classes[0]).to_owned(),
            classes: classes.len() as u64,
            ..ArchiveSummary::default()
        }],
        ..Outcome::default()
    }
}

pub(crate) fn states(
    _: &Program,
    _: &Bodies,
    _: &Spec,
    _: MethodId,
) -> Vec<(Location, Vec<String>)> {
    Vec::new()
}
