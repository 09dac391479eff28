//! Protocols from the behaviour of classes. Never knows the analysis' state, or files.
//!
//! `order` says which classes come first, `slice` which fields matter, and `machine` turns the
//! field states into the smallest automaton. `names` and `text` write it down.

mod machine;
mod names;
mod order;
mod slice;
mod stub;
mod text;
mod types;

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::behaviour::{self, Behaviour, Observer, Scope};
use crate::ir::Bodies;
use crate::program::{ClassId, Program};
use crate::protocol;
use crate::spec::Spec;
use machine::Machine;
use order::Order;

/// Within this many field states and steps of the interpreter, every field is followed. Past that,
/// those that show no effect are left out.
const EXACT_STATES: usize = 64;
const EXACT_WORK: usize = 10_000;
/// How much the limits grow when no field can be left out.
const GROWTH: usize = 4;

pub(crate) struct Options {
    pub max_states: usize,
    /// How many steps the interpreter may take for one class.
    pub max_work: usize,
    /// Paths of fields, each alone or after the simple name of its class.
    pub ignored: Vec<String>,
}

pub(crate) struct Inferred {
    pub class: ClassId,
    pub protocol: Result<Protocol, Failure>,
    /// Classes that hold each other, this one or one of its parts among them.
    pub cycle: Option<String>,
}

pub(crate) struct Protocol {
    pub text: String,
    pub states: usize,
    /// Whether it allows every call at any time, and demands none.
    pub is_trivial: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(
        "it has more than {limit} states. These fields multiply them: {}. \
         Leave some out with --ignore-field, or raise --max-states",
        fields.join(", ")
    )]
    TooManyStates { limit: usize, fields: Vec<String> },
    #[error(
        "no sequence of calls is sure to finish what it holds in `{}`. \
         Mend the class, or leave that out with --ignore-field",
        .0.join("`, `")
    )]
    NeverFinishes(Vec<String>),
    #[error("it has no constructor that returns")]
    NeverConstructed,
    #[error("its methods take too many steps in all its states{}", match &.0[..] { [] => String::new(), fields => format!(". These fields multiply them: {}", fields.join(", ")) })]
    TooCostly(Vec<String>),
    #[error("it is an interface, and so has no fields to tell its state")]
    Interface,
    #[error("it has a name that a protocol file cannot spell")]
    Unwritable,
}

/// One result for each of the classes, in their order.
pub(crate) fn protocols<'e>(
    program: &'e Program,
    bodies: &'e Bodies<'e>,
    spec: &'e Spec<'e>,
    classes: &[ClassId],
    options: &Options,
) -> Vec<Inferred> {
    let mut observer = Observer::new(program, bodies, spec, options.max_work);
    let order = Order::new(&observer, classes);
    let mut done: FxHashMap<ClassId, Inferred> = FxHashMap::default();
    // The classes whose state their holders have to follow.
    let mut stateful: FxHashMap<ClassId, FxHashSet<ClassId>> = FxHashMap::default();
    for level in order.levels() {
        let infer = |&class: &ClassId| {
            let parts = order.parts(class).filter_map(|part| stateful.get(&part));
            let followed: FxHashSet<ClassId> = parts.flatten().copied().collect();
            let cycle = order.cycle_near(class).map(|it| text::cycle(program, it));
            let protocol = Job {
                program,
                observer: &observer,
                class,
                followed: &followed,
                options,
            }
            .run(cycle.as_deref());
            let inferred = Inferred {
                class,
                protocol,
                cycle,
            };
            (inferred, followed)
        };
        let results: Vec<_> = level.par_iter().with_max_len(1).map(infer).collect();
        for (inferred, mut followed) in results {
            if inferred.protocol.as_ref().is_ok_and(|it| !it.is_trivial) {
                observer.follow(inferred.class);
                followed.insert(inferred.class);
                stateful.insert(inferred.class, followed);
            }
            done.insert(inferred.class, inferred);
        }
    }
    classes.iter().filter_map(|it| done.remove(it)).collect()
}

/// The contracts of the classes' methods, as the text of an `.astub` file.
pub(crate) fn contracts<'e>(
    program: &'e Program,
    bodies: &'e Bodies<'e>,
    spec: &'e Spec<'e>,
    classes: &[ClassId],
) -> String {
    stub::write(
        program,
        behaviour::contracts(program, bodies, spec, classes),
    )
}

struct Job<'a, 'e> {
    program: &'e Program,
    observer: &'a Observer<'e>,
    class: ClassId,
    followed: &'a FxHashSet<ClassId>,
    options: &'a Options,
}

impl Job<'_, '_> {
    fn run(&self, cycle: Option<&str>) -> Result<Protocol, Failure> {
        if self.program.class(self.class).access().is_interface() {
            return Err(Failure::Interface);
        }
        let (behaviour, idle) = self.explore()?;
        let machine = Machine::of(&behaviour, self.options.max_states)?;
        let notes = text::Notes { idle: &idle, cycle };
        let text = text::write(self.program, self.class, &behaviour, &machine, &notes);
        if !machine.is_trivial() && protocol::parse(&text).is_err() {
            return Err(Failure::Unwritable);
        }
        Ok(Protocol {
            text,
            states: machine.states.len(),
            is_trivial: machine.is_trivial(),
        })
    }

    /// Also gives the fields that were left out because they multiply the states to no effect.
    fn explore(&self) -> Result<(Behaviour, BTreeSet<String>), Failure> {
        let max_states = self.options.max_states;
        let prefix = format!("{}.", types::simple_name(self.program, self.class));
        let unqualified = |path: &String| path.strip_prefix(&prefix).unwrap_or(path).to_owned();
        let mut ignored: BTreeSet<String> = self.options.ignored.iter().map(unqualified).collect();
        let mut idle = BTreeSet::new();
        let (mut states, mut work) = (EXACT_STATES.min(max_states), EXACT_WORK);
        let mut max_work = self.options.max_work;
        loop {
            let scope = Scope {
                ignored: &ignored,
                followed: self.followed,
                states,
                work,
                max_work,
            };
            let behaviour = self.observer.behaviour(self.class, &scope);
            if behaviour.is_complete() {
                return Ok((behaviour, idle));
            }

            let is_last_resort = behaviour.responses.len() == max_states;
            let found = slice::idle_fields(&behaviour, is_last_resort);
            if behaviour.is_exhausted {
                return Err(Failure::TooCostly(slice::multipliers(&behaviour)));
            } else if !found.is_subset(&ignored)
                && (found.len() > 1 || behaviour.responses.len() == states)
            {
                // Starting anew wastes the runs so far, which one field is worth only if states are short.
                max_work = max_work.saturating_sub(behaviour.work);
                ignored.extend(found.iter().cloned());
                idle.extend(found);
            } else if is_last_resort {
                return Err(slice::too_many_states(&behaviour, max_states));
            } else {
                (states, work) = (max_states.min(states * GROWTH), work.saturating_mul(GROWTH));
            }
        }
    }
}
