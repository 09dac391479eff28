//! Where the analysis starts, and the rounds in which its facts settle.

mod collect;
mod compute;
mod hearing;
mod uncalled;
mod warm;

pub(super) use collect::collect;
pub(super) use hearing::Heard;

use super::facts::{Fact, Facts};
use super::graph::Targets;
use super::profile::Code;
use super::summary::{Demand, SummaryId};
use super::{Engine, Options};
use crate::ir::Op;
use crate::program::{ClassId, FieldId, MethodId};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Root {
    /// Called from outside the input, or by nobody.
    Method(MethodId),
    /// Called from the input, by a call that is not followed.
    Unseen(MethodId),
    /// One of the overrides that such a call may run.
    Override(MethodId),
    Walk(ClassId),
}

impl Root {
    fn method(self) -> Option<MethodId> {
        match self {
            Self::Method(method) | Self::Unseen(method) | Self::Override(method) => Some(method),
            Self::Walk(_) => None,
        }
    }
}

/// How many roots are fetched into the cache together.
const BATCH: usize = 32;

type Summaries = SmallVec<[SummaryId; 2]>;

#[derive(Default)]
struct Agenda {
    known: FxHashSet<Root>,
    pending: Vec<Root>,
    done: Vec<(Root, Summaries)>,
    met: FxHashSet<Demand>,
    learned: Vec<Fact>,
}

impl Agenda {
    fn add(&mut self, root: Root) {
        if self.known.insert(root) {
            self.pending.push(root);
        }
    }
}

/// Runs until no root is missing and no summary rests on a fact that has turned out otherwise.
pub(super) fn explore(engine: &mut Engine, options: &Options) -> Heard {
    let mut agenda = Agenda::default();
    let methods = engine.first_roots(&mut agenda, options);
    let (progress, total) = (AtomicU64::new(0), agenda.pending.len() as u64);
    let mut stale = Vec::new();
    engine.add_facts(std::mem::take(&mut agenda.learned));
    let mut heard = Heard::default();
    loop {
        while !agenda.pending.is_empty() {
            let mut roots = std::mem::take(&mut agenda.pending);
            roots.par_sort_by_cached_key(|&root| engine.rank_of(root));
            let shared = &*engine;
            let first_new = agenda.done.len();
            let batches = roots.par_chunks(BATCH).with_max_len(2);
            agenda.done.par_extend(batches.flat_map_iter(|batch| {
                shared.warm(batch.iter().filter_map(|root| root.method()));
                let size = batch.len() as u64;
                let done = progress.fetch_add(size, Ordering::Relaxed) + size;
                if done % 256 < size || done == total {
                    (options.progress)(done.min(total), total);
                }
                batch.iter().map(|&root| (root, shared.compute(root)))
            }));
            engine.hear(&mut agenda, first_new, &mut heard);
        }
        let new_facts = engine.add_facts(std::mem::take(&mut agenda.learned));
        if engine.invalidate(&new_facts, &mut stale)
            || engine.invalidate(&Facts::default(), &mut stale)
        {
            let outdated = agenda.done.extract_if(.., |(_, summaries)| {
                summaries.iter().any(|id| stale[id.index()])
            });
            agenda.pending = outdated.map(|(root, _)| root).collect();
            heard = Heard::default();
            engine.hear(&mut agenda, 0, &mut heard);
            continue;
        }
        // What is left is dead code, and methods that only call each other.
        let entered: FxHashSet<MethodId> = if engine.hears_callees() {
            heard
                .fully()
                .map(|id| engine.summaries[id].method)
                .collect()
        } else {
            return heard;
        };
        methods
            .iter()
            .filter(|method| !entered.contains(method))
            .for_each(|&method| agenda.add(Root::Method(method)));
        if agenda.pending.is_empty() {
            return heard;
        }
    }
}

impl Engine<'_> {
    /// Gives the methods that have to be run one way or another.
    fn first_roots(&self, agenda: &mut Agenda, options: &Options) -> Vec<MethodId> {
        let program = self.program;
        let classes: Vec<ClassId> = program
            .input_classes()
            .iter()
            .copied()
            .filter(|&class| {
                self.hears_callees() || (options.selected)(program.class(class).name())
            })
            .collect();
        for &class in &classes {
            let is_concrete = |&class: &ClassId| !program.class(class).access().is_abstract();
            if self.has_declarations
                && self.has_declared_protocol(Some(class))
                && (is_concrete(&class) || !program.input_subtypes(class).iter().any(is_concrete))
            {
                agenda.add(Root::Walk(class));
            }
            self.learn_unset_statics(class, agenda);
        }
        let has_own_code = |&method: &MethodId| {
            self.code(method).is_some_and(|code| !code.is_copy) && !self.is_walked(method)
        };
        let methods: Vec<MethodId> = classes
            .par_iter()
            .flat_map_iter(|&class| program.methods(class).filter(has_own_code))
            .collect();
        let is_root = |&method: &MethodId| {
            !self.hears_callees()
                || self.is_exported(method)
                || self.profile(method).has_own_contract()
                || !self.has_caller(method)
        };
        let roots: Vec<Root> = methods
            .par_iter()
            .copied()
            .filter(is_root)
            .map(Root::Method)
            .collect();
        agenda
            .known
            .extend(roots.iter().filter(|_| self.hears_callees()));
        agenda.pending.extend(roots);
        methods
    }

    /// Whether a class walk runs the method, with the fields as they really are.
    fn is_walked(&self, method: MethodId) -> bool {
        let (program, access) = (self.program, self.program.method(method).access());
        let is_only_inherited = || {
            let mut concrete = program
                .input_subtypes(method.class)
                .iter()
                .filter(|&&class| !program.class(class).access().is_abstract())
                .peekable();
            program.class(method.class).access().is_abstract()
                && concrete.peek().is_some()
                && concrete.all(|&class| self.has_declared_protocol(Some(class)))
        };
        self.has_declarations
            && !access.is_static()
            && !access.is_synthetic()
            && (self.has_declared_protocol(Some(method.class)) || is_only_inherited())
    }

    fn learn_unset_statics(&self, class: ClassId, agenda: &mut Agenda) {
        if self.is_strict() && self.program.class_initialiser(class).is_none() {
            let statics = self.program.fields(class).filter(|&field| {
                self.program.field(field).access().is_static() && self.is_inferred(field)
            });
            agenda.learned.extend(statics.map(Fact::StartsNull));
        }
    }

    /// Callees first, so that threads seldom wait for or repeat each other's work.
    fn rank_of(&self, root: Root) -> i32 {
        root.method().map_or(i32::MAX, |method| {
            let node = self.graph.input_node(method);
            node.map_or(0, |node| self.graph.rank(node))
        })
    }

    fn meet(&self, demand: Demand, agenda: &mut Agenda) {
        if !agenda.met.insert(demand) {
            return;
        }
        let bodies = match &demand {
            Demand::Call(Targets::One(method)) => std::slice::from_ref(method),
            Demand::Call(Targets::Many(group)) => &self.dispatcher.group(*group).bodies[..],
            Demand::Call(Targets::Unknown) => &[],
            Demand::Unwalked(method) if self.is_readable(*method) => {
                return agenda.add(Root::Unseen(*method));
            }
            Demand::FromOutside(method)
                if self.is_input(method.class)
                    && self.is_readable(*method)
                    && !self.is_walked(*method) =>
            {
                return agenda.add(Root::Method(*method));
            }
            Demand::FromOutside(_) | Demand::Unwalked(_) => &[],
            Demand::Callbacks(class) => {
                return self
                    .callbacks(*class)
                    .for_each(|method| self.meet(Demand::Call(Targets::One(method)), agenda));
            }
            Demand::Writers(field) => return self.add_writers(*field, agenda),
        };
        for &body in bodies
            .iter()
            .filter(|&&body| self.is_input(body.class) && self.is_readable(body))
        {
            if self.is_walked(body) {
                agenda.learned.push(Fact::CalledFromOutside(body));
            } else if self.hears_callees() {
                agenda.add(if matches!(demand, Demand::Call(Targets::Many(_))) {
                    Root::Override(body)
                } else {
                    Root::Unseen(body)
                });
            }
        }
    }

    fn add_writers(&self, field: FieldId, agenda: &mut Agenda) {
        self.learn_unset_statics(field.class, agenda);
        for method in self.program.methods(field.class) {
            let stores = |op: Op| matches!(op, Op::PutField { field: stored, .. } | Op::PutStatic { field: stored, .. } if stored.id == Some(field));
            let is_writer = |code: &Code| {
                self.program.method(method).is_initialiser()
                    || code
                        .body
                        .instructions
                        .iter()
                        .any(|instruction| stores(instruction.op))
            };
            if self.code(method).is_some_and(is_writer) {
                agenda.add(Root::Method(method));
            }
        }
    }
}
