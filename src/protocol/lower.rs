//! From syntax to automaton: resolves names, and finds what is declared twice or not at all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{self, Body, Destination, Name, TypeName};
use super::{Automaton, Builder, Fault, Label, Signature, StateId, Target, Transition};

/// Each fault may search all states for a suggestion, and nobody reads more than these.
const MAX_FAULTS: usize = 20;

impl Automaton {
    /// `resolve_type` gives the name under which a type is compared, array dimensions included.
    pub(crate) fn build(
        file: &syntax::File,
        mut resolve_type: impl FnMut(&TypeName) -> Result<String, Fault>,
    ) -> Result<Self, Vec<Fault>> {
        let mut lowering = Lowering {
            file,
            builder: Builder::new(&file.name.text),
            resolve_type: &mut resolve_type,
            faults: Vec::new(),
        };
        let ids: Vec<_> = file
            .states
            .iter()
            .map(|state| lowering.declare(&state.name))
            .collect();
        for (state, id) in file.states.iter().zip(ids) {
            if let Some(id) = id {
                lowering.body(id, &state.body, &state.name.text);
            }
        }
        let Lowering {
            builder,
            mut faults,
            ..
        } = lowering;
        faults.sort_by_key(|fault| (fault.line, fault.column));
        if faults.is_empty() {
            Ok(builder.finish())
        } else {
            Err(faults)
        }
    }
}

struct Lowering<'a> {
    file: &'a syntax::File,
    builder: Builder,
    resolve_type: &'a mut dyn FnMut(&TypeName) -> Result<String, Fault>,
    faults: Vec<Fault>,
}

/// The way to an anonymous state, which it is named after.
#[derive(Clone, Copy)]
struct Route<'a> {
    named_state: &'a str,
    method: &'a str,
}

impl Lowering<'_> {
    fn declare(&mut self, name: &Name) -> Option<StateId> {
        let known = self.builder.so_far();
        let fault = match known.state_named(&name.text) {
            None => return Some(self.builder.push(name.text.clone(), name.at, false)),
            Some(StateId::END) => Fault::new(name.at, "`end` is predefined and cannot be declared"),
            Some(first) => {
                Fault::new(name.at, format!("state `{}` is declared twice", name.text)).with_help(
                    format!("the first is on line {}", known.position(first).line),
                )
            }
        };
        self.report(|| fault);
        None
    }

    fn body(&mut self, state: StateId, body: &Body, named_state: &str) {
        if body.droppable {
            self.builder.set_droppable(state);
        }
        let mut first_lines = FxHashMap::default();
        for written in &body.transitions {
            let transition = self.transition(written, named_state);
            let Signature {
                name,
                parameters,
                constants,
                ..
            } = transition.signature.clone();
            if let Some(line) =
                first_lines.insert((name, parameters, constants), transition.at.line)
            {
                let state = self.builder.so_far().state_name(state);
                let call = transition.signature.call();
                let message = format!("state `{state}` has two transitions for {call}");
                let help = format!("the other is on line {line}");
                self.report(|| Fault::new(transition.at, message).with_help(help));
            }
            self.builder.add_transition(state, transition);
        }
    }

    fn transition(&mut self, written: &syntax::Transition, named_state: &str) -> Transition {
        let route = Route {
            named_state,
            method: &written.name.text,
        };
        let signature = Signature {
            result: self.resolve(&written.result),
            name: written.name.text.clone(),
            parameters: written
                .parameters
                .iter()
                .map(|p| self.resolve(&p.type_name))
                .collect(),
            constants: written
                .parameters
                .iter()
                .map(|p| p.constant.clone())
                .collect(),
        };
        let target = match &written.target {
            syntax::Target::State(next) => Target::State(self.destination(next, route)),
            syntax::Target::Decision(branches) => self.decision(branches, route),
        };
        let throws = written
            .throws
            .as_ref()
            .map(|next| self.destination(next, route));
        Transition {
            signature,
            target,
            throws,
            at: written.name.at,
        }
    }

    fn decision(&mut self, branches: &[(Name, Destination)], route: Route<'_>) -> Target {
        let mut seen = FxHashSet::default();
        let lower = |(label, next): &(Name, Destination)| {
            if !seen.insert(label.text.clone()) {
                self.report(|| {
                    Fault::new(label.at, format!("label `{}` is listed twice", label.text))
                });
            }
            (Label::named(&label.text), self.destination(next, route))
        };
        Target::Decision(branches.iter().map(lower).collect())
    }

    fn destination(&mut self, destination: &Destination, route: Route<'_>) -> StateId {
        match destination {
            Destination::Named(name) => self.look_up(name),
            Destination::Anonymous(body) if body.transitions.is_empty() => StateId::END,
            Destination::Anonymous(body) => {
                let name = format!("{}/{}", abridged(route.named_state), abridged(route.method));
                let state = self.builder.push(name, body.at, true);
                self.body(state, body, route.named_state);
                state
            }
        }
    }

    fn look_up(&mut self, name: &Name) -> StateId {
        self.builder
            .so_far()
            .state_named(&name.text)
            .unwrap_or_else(|| {
                let declared = self
                    .file
                    .states
                    .iter()
                    .map(|state| state.name.text.as_str());
                self.report(|| {
                    Fault::new(name.at, format!("there is no state `{}`", name.text))
                        .suggesting(&name.text, declared.chain(["end"]))
                });
                StateId::END
            })
    }

    fn resolve(&mut self, type_name: &TypeName) -> String {
        (self.resolve_type)(type_name).unwrap_or_else(|fault| {
            self.report(|| fault);
            type_name.to_string()
        })
    }

    fn report(&mut self, fault: impl FnOnce() -> Fault) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(fault());
        }
    }
}

/// Keeps one long name from being copied into very many anonymous states.
fn abridged(name: &str) -> &str {
    name.char_indices()
        .nth(40)
        .map_or(name, |(end, _)| &name[..end])
}
