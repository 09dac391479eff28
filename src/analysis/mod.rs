//! The abstract interpreter, its summaries and the class walk. Never knows opcodes, files, output
//! formats or any JDK class by name.
//!
//! `roots` picks the code to start from, `summary` hands each method and entry state to one `run`,
//! and `call` ties runs together. They work on a `state`, and `verdict` words what they conclude.

pub(crate) mod behaviour;
mod call;
mod engine;
mod facts;
mod graph;
mod labels;
mod listing;
mod ownership;
mod profile;
mod roots;
mod run;
mod state;
mod summary;
mod verdict;
mod walk;

use crate::finding::{Location, Outcome};
use crate::ir::Bodies;
use crate::program::{MethodId, Program};
use crate::spec::Spec;
use engine::Engine;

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
    /// Whether to report on the class of that internal name.
    pub selected: &'a (dyn Fn(&str) -> bool + Sync),
    /// Is told how many methods are done, and how many there are.
    pub progress: &'a (dyn Fn(u64, u64) + Sync),
    /// Whether the process ends soon after, so that the memory need not be freed.
    pub is_last: bool,
}

pub(crate) fn analyse<'e>(
    program: &'e Program,
    bodies: &'e Bodies<'e>,
    spec: &'e Spec<'e>,
    options: &Options,
) -> Outcome {
    let mut engine = Engine::new(bodies, program, spec, options.mode, options.nullness);
    let heard = roots::explore(&mut engine, options);
    let outcome = roots::collect(&engine, &heard, options);
    if options.is_last {
        std::mem::forget(engine);
    }
    outcome
}

/// For each line of the method, the tracked objects and their trees after it.
pub(crate) fn states<'e>(
    program: &'e Program,
    bodies: &'e Bodies<'e>,
    spec: &'e Spec<'e>,
    method: MethodId,
) -> Vec<(Location, Vec<String>)> {
    let mut engine = Engine::new(bodies, program, spec, Mode::Check, NullnessMode::Off);
    engine.watched = Some((method, boxcar::Vec::new()));
    let options = Options {
        mode: Mode::Check,
        nullness: NullnessMode::Off,
        selected: &|_| true,
        progress: &|_, _| (),
        is_last: false,
    };
    roots::explore(&mut engine, &options);
    listing::lines(&engine)
}
