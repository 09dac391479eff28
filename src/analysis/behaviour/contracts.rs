//! The contracts that a method's body keeps, although nobody wrote them down.

use super::faults::faults_in;
use crate::analysis::state::{Evidence, Id, IsNull, Origin, Standing, State, Value};
use crate::analysis::summary::{Entry, Frame, Necessity, Summary};
use crate::analysis::verdict::History;
use crate::analysis::{Engine, Mode, NullnessMode, Options, roots};
use crate::ir::{Bodies, Body, Condition, Operand, Reg, Terminator, Type};
use crate::program::{ClassId, MethodId, Program};
use crate::protocol::StateId;
use crate::spec::{Nullness, Spec};
use crate::typestate::{ProtocolId, TreeId};
use rayon::prelude::*;
use std::collections::BTreeSet;

pub(crate) struct MethodContract {
    pub method: MethodId,
    pub parameters: Vec<Promise>,
    pub result: Promise,
}

/// The states are given by name. An empty list says nothing.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Promise {
    pub is_nullable: bool,
    pub requires: Vec<String>,
    pub ensures: Vec<String>,
}

/// For each method of the classes that other classes can call, and of which there is news.
pub(crate) fn contracts<'e>(
    program: &'e Program,
    bodies: &'e Bodies<'e>,
    spec: &'e Spec<'e>,
    classes: &[ClassId],
) -> Vec<MethodContract> {
    let options = Options {
        mode: Mode::Check,
        nullness: NullnessMode::Strict,
        selected: &|_| true,
        progress: &|_, _| (),
        is_last: false,
    };
    let mut engine = Engine::new(bodies, program, spec, options.mode, options.nullness);
    // Whether a method returns null depends on what the whole program stores in fields.
    roots::explore(&mut engine, &options);
    let is_callable = |&id: &MethodId| {
        let (method, access) = (program.method(id), program.method(id).access());
        !(access.is_private() || access.is_synthetic() || method.is_initialiser())
    };
    (classes.par_iter())
        .flat_map_iter(|&class| program.methods(class).filter(is_callable))
        .filter_map(|method| engine.contract_of(method))
        .collect()
}

impl Engine<'_> {
    fn contract_of(&self, method: MethodId) -> Option<MethodContract> {
        let (body, profile) = (self.code(method)?.body, self.profile(method));
        let generic = self.run_from(method, None)?;
        let parameters = body.parameters.iter().enumerate();
        let parameters: Vec<Promise> = (parameters.skip(usize::from(profile.has_receiver)))
            .map(|(position, &(register, ty))| Promise {
                is_nullable: is_tested(body, register) && self.accepts_null(generic, position),
                ..self.typestates(method, position, ty).unwrap_or_default()
            })
            .collect();
        let declared = profile.contract.result;
        let result = Promise {
            is_nullable: generic.returns_null && declared.nullness == Nullness::Unspecified,
            requires: Vec::new(),
            ensures: (self.result_states(generic, body.result))
                .filter(|_| declared.ensures.is_none())
                .unwrap_or_default(),
        };
        let is_news = |promise: &Promise| *promise != Promise::default();
        (is_news(&result) || parameters.iter().any(is_news)).then_some(MethodContract {
            method,
            parameters,
            result,
        })
    }

    fn run_from(&self, method: MethodId, entry: Option<&Entry>) -> Option<&Summary> {
        let id = self.summarise(&mut Frame::outermost(), method, entry, Necessity::Proof)?;
        Some(&self.summaries[id]).filter(|summary| summary.is_complete)
    }

    /// Whether null gets through the method, and is neither used nor kept nor handed to unknown code.
    fn accepts_null(&self, generic: &Summary, position: usize) -> bool {
        if self.profile(generic.method).argument(position).nullness != Nullness::Unspecified {
            return false;
        }
        let mut entry = self.generic_entry(generic.method);
        let argument = entry.state.registers[position];
        entry.state[argument] = Value::null(Evidence::Fading, History::NONE);
        let known = faults_in(self, &generic.record);
        self.run_from(generic.method, Some(&entry))
            .is_some_and(|run| {
                let is_known = |fault| known.iter().any(|it| it.is_same(fault));
                !run.returns.is_empty()
                    && run.blamed.is_empty()
                    && run.record.learned.is_empty()
                    && faults_in(self, &run.record).iter().all(is_known)
            })
    }

    /// Tries the argument in each state. Gives nothing for one that the method keeps, or leaves alone.
    fn typestates(&self, method: MethodId, position: usize, ty: Type) -> Option<Promise> {
        let protocol = self.declared_protocols(ty.class()?).next()?.protocol;
        // An override may not require more than the method above it.
        if self.profile(method).argument(position).requires.is_some()
            || !self.program.overridden(method).is_empty()
        {
            return None;
        }
        let automaton = self.universe.automaton(protocol);
        let (mut required, mut ensured, mut is_moved) = (BTreeSet::new(), BTreeSet::new(), false);
        for state in automaton.states() {
            let tree = self.universe.of_states(protocol, &[state]);
            let mut entry = self.generic_entry(method);
            let argument = entry.state.registers[position];
            let track = self.track(argument, protocol, tree, Standing::Free);
            entry.state[argument].assume_non_null();
            entry.state.set_track(track);
            entry.precise = true;
            let run = self.run_from(method, Some(&entry))?;
            if run.returns.is_empty() || !run.blamed.is_empty() {
                continue;
            }
            for exit in &run.returns {
                let after = exit.track(argument, track.family)?;
                if after.standing != Standing::Free || is_held(exit, argument) {
                    return None;
                }
                is_moved |= after.tree != tree;
                ensured.extend(self.states_in(after.tree, protocol));
            }
            required.insert(state);
        }
        if required.is_empty() || (!is_moved && required.len() == automaton.states().count()) {
            return None;
        }
        if ensured.iter().all(|&state| state == StateId::END) {
            ensured.clear();
        }
        Some(Promise {
            is_nullable: false,
            requires: self.names_of(protocol, &required)?,
            ensures: self.names_of(protocol, &ensured)?,
        })
    }

    /// For a method that hands over an object which nothing else refers to.
    fn result_states(&self, generic: &Summary, ty: Type) -> Option<Vec<String>> {
        let attached = self.declared_protocols(ty.class()?).next()?;
        let mut ensured = BTreeSet::new();
        for exit in &generic.returns {
            let result = exit.registers[0];
            if exit.get(result)?.null == IsNull::Yes {
                continue;
            }
            let track = exit.track(result, attached.family)?;
            if track.standing != Standing::Owed || exit[result].origin != Origin::Fresh {
                return None;
            }
            ensured.extend(self.states_in(track.tree, attached.protocol));
        }
        self.names_of(attached.protocol, &ensured)
    }

    fn states_in(&self, tree: TreeId, protocol: ProtocolId) -> Vec<StateId> {
        self.universe.states(self.universe.cast(tree, protocol))
    }

    /// Gives nothing if one of the states has no name that a contract could use.
    fn names_of(&self, protocol: ProtocolId, states: &BTreeSet<StateId>) -> Option<Vec<String>> {
        let automaton = self.universe.automaton(protocol);
        let name = |&state: &StateId| {
            (!automaton.is_anonymous(state)).then(|| automaton.state_name(state).to_owned())
        };
        states.iter().map(name).collect()
    }
}

fn is_held(exit: &State, object: Id) -> bool {
    exit.registers[0] == object || exit.edges.iter().any(|edge| edge.to == object)
}

/// A parameter that the method never compares with null may well survive one, but not by design.
fn is_tested(body: &Body, parameter: Reg) -> bool {
    let test = Condition::IsNull {
        value: Operand::Reg(parameter),
        by_compiler: false,
    };
    let mut ends = body.blocks.iter().map(|block| &block.terminator);
    ends.any(|end| matches!(end, Terminator::If { condition, .. } if *condition == test))
}
