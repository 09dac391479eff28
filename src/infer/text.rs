//! Writes a machine as a protocol, with comments that say why a call is missing from a state.

use std::collections::{BTreeMap, BTreeSet};

use super::machine::{Machine, Obstacle, Targets};
use super::names::{Namer, Trait, capitalised};
use super::types::{Types, simple_name, source_name};
use crate::analysis::behaviour::{Behaviour, Content, Refusal, Response};
use crate::classfile::descriptor;
use crate::program::{ClassId, MethodId, Program};
use crate::protocol::{self, Builder, Preamble, Signature, StateId, Target, Transition};

const COMMENT_WIDTH: usize = 94;

pub(super) struct Notes<'a> {
    pub idle: &'a BTreeSet<String>,
    pub cycle: Option<&'a str>,
}

pub(super) fn cycle(program: &Program, members: &[ClassId]) -> String {
    let name = |&class: &ClassId| source_name(program, program.class(class).name());
    let names = Vec::from_iter(members.iter().map(name)).join(", ");
    match members {
        [_] => format!(
            "{names} holds an object of its own class, which is not followed. \
             To break this cycle, declare its protocol"
        ),
        _ => format!(
            "{names} hold each other, and these fields are not followed. \
             To break this cycle, declare the protocol of one of them"
        ),
    }
}

pub(super) fn write(
    program: &Program,
    class: ClassId,
    behaviour: &Behaviour,
    machine: &Machine,
    notes: &Notes,
) -> String {
    let mut writer = Writer {
        program,
        behaviour,
        machine,
        types: Types::new(program),
        builder: Builder::new(simple_name(program, class)),
        ids: Vec::new(),
    };
    writer.add_states();
    let package = descriptor::dotted(program.class(class).package());
    let preamble = Preamble {
        comments: writer.header(class, notes),
        imports: writer.types.imports(&package),
        package: Some(package).filter(|name| !name.is_empty()),
    };
    protocol::print(&writer.builder.finish(), &preamble)
}

struct Writer<'a> {
    program: &'a Program,
    behaviour: &'a Behaviour,
    machine: &'a Machine,
    types: Types<'a>,
    builder: Builder,
    ids: Vec<StateId>,
}

impl Writer<'_> {
    fn add_states(&mut self) {
        let (namer, states) = (
            Namer::new(self.behaviour, self.machine),
            0..self.machine.states.len(),
        );
        for state in states.clone() {
            let name = namer
                .name(state)
                .unwrap_or_else(|| self.name_by_arrival(state));
            self.ids.push(self.builder.add_state(&name));
        }
        let methods = self.named_methods();
        states.for_each(|state| self.fill_state(state, &methods, &namer.traits(state)));
        let is_never_allowed = |cases: &&Vec<usize>| {
            let mut states = self.machine.states.iter();
            states.all(|state| cases.iter().all(|&case| state.steps[case].is_err()))
        };
        let never = Vec::from_iter(methods.iter().filter(is_never_allowed));
        if !never.is_empty() {
            let id = self.builder.add_state("Unreachable");
            let why =
                "No state allows these. A method that is named nowhere would be allowed in all.";
            self.builder.add_comment(id, why);
            for cases in never {
                let transition = Transition::new(self.signature(cases[0], true), Target::State(id));
                self.builder.add_transition(id, transition);
            }
            self.builder.set_droppable(id);
        }
    }

    /// For each method that the protocol names, the offers that are its cases.
    fn named_methods(&self) -> Vec<Vec<usize>> {
        let (offers, machine) = (&self.behaviour.offers, self.machine);
        let supported = (0..offers.len()).filter(|offer| !machine.unsupported.contains(offer));
        Vec::from_iter(supported)
            .chunk_by(|&one, &two| offers[one].method == offers[two].method)
            .filter(|cases| cases.iter().any(|&case| machine.is_named[case]))
            .map(<[usize]>::to_vec)
            .collect()
    }

    fn name_by_arrival(&self, wanted: usize) -> String {
        let mut steps = (self.machine.states.iter()).flat_map(|it| it.steps.iter().enumerate());
        match steps.find(|(_, step)| step.iter().flatten().any(|(_, &it)| it == wanted)) {
            Some((offer, _)) if wanted > 0 => {
                let method = self.program.method(self.behaviour.offers[offer].method);
                format!("After{}", capitalised(method.name()))
            }
            _ => "Initial".to_owned(),
        }
    }

    fn fill_state(&mut self, number: usize, methods: &[Vec<usize>], traits: &[Trait]) {
        let (id, state) = (self.ids[number], &self.machine.states[number]);
        let mut missing: BTreeMap<&Obstacle, Vec<String>> = BTreeMap::new();
        let (behaviour, mut doubtful) = (self.behaviour, Vec::new());
        let may_throw = |case: usize| {
            let mut responses = state
                .members
                .iter()
                .map(|&it| &behaviour.responses[it][case]);
            responses.any(|it| matches!(it, Response::Refuses(_)))
        };
        for cases in methods {
            let target = |&case: &usize| Some(self.target(case, state.steps[case].as_ref().ok()?));
            let targets = Vec::from_iter(cases.iter().map(target));
            let is_general = targets.iter().all(|target| *target == targets[0]);
            let count = if is_general { 1 } else { cases.len() };
            for (&case, target) in cases.iter().zip(targets).take(count) {
                let signature = self.signature(case, is_general);
                if let Err(obstacle) = &state.steps[case] {
                    missing.entry(obstacle).or_default().push(signature.call());
                } else if let Some(target) = target {
                    doubtful.extend(may_throw(case).then(|| signature.call()));
                    (self.builder).add_transition(id, Transition::new(signature, target));
                }
            }
        }
        if state.is_finished {
            self.builder.set_droppable(id);
        }
        for line in self.comments(traits, &missing, &doubtful) {
            self.builder.add_comment(id, line);
        }
    }

    fn comments(
        &self,
        traits: &[Trait],
        missing: &BTreeMap<&Obstacle, Vec<String>>,
        doubtful: &[String],
    ) -> Vec<String> {
        let facts = Vec::from_iter(traits.iter().map(|(path, content)| fact(path, content)));
        let facts = (!facts.is_empty()).then(|| format!("Here {}.", facts.join(", ")));
        let reasons = (missing.iter()).map(|(obstacle, calls)| {
            format!("Not {}: {}.", calls.join(", "), self.reason(obstacle))
        });
        let doubts = (!doubtful.is_empty())
            .then(|| format!("Allowed, but a guard may refuse: {}.", doubtful.join(", ")));
        let sentences = facts.into_iter().chain(reasons).chain(doubts);
        sentences.flat_map(|it| wrap(&it)).collect()
    }

    fn target(&self, offer: usize, targets: &Targets) -> Target {
        let states = BTreeSet::from_iter(targets.values());
        match states.first() {
            Some(&&only) if states.len() == 1 && !self.machine.tells_states_apart(offer) => {
                Target::State(self.ids[only])
            }
            _ => {
                let branch =
                    |(label, &next): (&Option<_>, &usize)| Some((label.clone()?, self.ids[next]));
                Target::Decision(targets.iter().filter_map(branch).collect())
            }
        }
    }

    fn signature(&mut self, offer: usize, is_general: bool) -> Signature {
        let offer = &self.behaviour.offers[offer];
        let method = self.program.method(offer.method);
        let result = self.types.name(descriptor::result(method.descriptor()));
        let parameters = descriptor::parameters(method.descriptor()).map(|it| self.types.name(it));
        let mut signature = Signature::new(result, method.name(), parameters.collect());
        if !is_general {
            signature.constants.clone_from(&offer.constants);
        }
        signature
    }

    fn reason(&self, obstacle: &Obstacle) -> String {
        let quoted = |field: &Option<String>, otherwise: &str| {
            (field.as_ref()).map_or(otherwise.to_owned(), |path| format!("`{path}`"))
        };
        match obstacle {
            Obstacle::Refusal(Refusal::Throws(Some(class))) => {
                format!("would throw {}", simple_name(self.program, *class))
            }
            Obstacle::Refusal(Refusal::Throws(None)) => "would throw".to_owned(),
            Obstacle::Refusal(Refusal::UsesNull(field)) => {
                format!("may use {} while it is null", quoted(field, "a field"))
            }
            Obstacle::Refusal(Refusal::Abandons(field)) => {
                format!("may leave {} unfinished", quoted(field, "an object"))
            }
            Obstacle::Refusal(Refusal::Misuses {
                field,
                method,
                state,
            }) => format!(
                "{} would not allow {}{}",
                quoted(field, "a field"),
                self.call(*method),
                (state.as_ref()).map_or(" any more".to_owned(), |it| format!(" in state {it}"))
            ),
            Obstacle::DeadEnd(fields) => {
                format!("{} could not be finished after that", listed(fields))
            }
        }
    }

    fn call(&self, method: MethodId) -> String {
        let method = self.program.method(method);
        let parameters = descriptor::parameters(method.descriptor()).map(descriptor::java_name);
        Signature::new("", method.name(), parameters.collect()).call()
    }

    fn header(&self, class: ClassId, notes: &Notes) -> Vec<String> {
        let name = source_name(self.program, self.program.class(class).name());
        let mut sentences = vec![format!("Inferred from the bytecode of {name}.")];
        sentences.push(match self.machine.is_trivial() {
            true => "No order of calls was found to matter.".to_owned(),
            false => "A method that is named nowhere may be called at any time.".to_owned(),
        });
        let calls = |methods: &BTreeSet<MethodId>| {
            Vec::from_iter(methods.iter().map(|&method| self.call(method))).join(", ")
        };
        let offers = || self.behaviour.offers.iter().enumerate();
        let is_supported = |method| {
            offers().any(|(number, it)| {
                it.method == method && !self.machine.unsupported.contains(&number)
            })
        };
        let unsupported = BTreeSet::from_iter(
            offers()
                .map(|(_, it)| it.method)
                .filter(|&it| !is_supported(it)),
        );
        if !unsupported.is_empty() {
            sentences.push(format!(
                "Left out, as they throw in every state: {}.",
                calls(&unsupported)
            ));
        }
        if !notes.idle.is_empty() {
            let fields = listed(notes.idle);
            sentences.push(format!(
                "Left out, as they multiply the states and showed no effect: {fields}."
            ));
        }
        if !self.behaviour.unproven.is_empty() {
            let methods = calls(&self.behaviour.unproven);
            sentences.push(format!(
                "Allowed without proof, as they could not be followed: {methods}."
            ));
        }
        sentences.extend(notes.cycle.map(|cycle| format!("{cycle}.")));
        sentences.iter().flat_map(|it| wrap(it)).collect()
    }
}

fn listed(fields: &BTreeSet<String>) -> String {
    Vec::from_iter(fields.iter().map(|path| format!("`{path}`"))).join(", ")
}

fn fact(path: &str, content: &Content) -> String {
    match content {
        Content::Flag(truth) => format!("`{path}` is {truth}"),
        Content::Constant(name) => format!("`{path}` is {name}"),
        Content::AnyBut(name) => format!("`{path}` is not {name}"),
        Content::Number(number) => format!("`{path}` is {number}"),
        Content::Null => format!("`{path}` is null"),
        Content::Nullable => format!("`{path}` may be null"),
        Content::Given | Content::Object => format!("`{path}` is set"),
        Content::In(states) => format!("`{path}` is in state {states}"),
    }
}

/// Breaks at spaces, and indents the lines after the first.
fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COMMENT_WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
