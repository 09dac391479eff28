//! From syntax to automaton: resolves names, and finds what is declared twice or not at all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{self, Body, Destination, Name, TypeName};
use super::{Automaton, Builder, Fault, Label, Signature, StateId, Target, Transition};

/// Each fault may search all states for a suggestion, and nobody reads more than these.
const MAX_FAULTS: usize = 20;

/// How many combinations of constant arguments one state may tell apart for one method.
pub(crate) const MAX_ARGUMENT_CASES: usize = 4096;

impl Automaton {
    /// `resolve_type` gives the name under which a type is compared, array dimensions included.
    pub(crate) fn build(
        file: &syntax::File,
        mut resolve_type: impl FnMut(&TypeName) -> Result<String, Fault>,
    ) -> Result<Self, Vec<Fault>> {
        Self::build_with(file, |written| {
            let parameters = written
                .parameters
                .iter()
                .map(|each| resolve_type(&each.type_name));
            let parameters = parameters.collect::<Result<_, _>>()?;
            Ok(Signature {
                constants: written.constants(),
                ..Signature::new(
                    resolve_type(&written.result)?,
                    &written.name.text,
                    parameters,
                )
            })
        })
    }

    /// `resolve` gives the signature under which a transition's method is compared.
    pub(crate) fn build_with(
        file: &syntax::File,
        mut resolve: impl FnMut(&syntax::Transition) -> Result<Signature, Fault>,
    ) -> Result<Self, Vec<Fault>> {
        let mut lowering = Lowering {
            file,
            builder: Builder::new(&file.name.text),
            resolve: &mut resolve,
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
    resolve: &'a mut dyn FnMut(&syntax::Transition) -> Result<Signature, Fault>,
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
            let Some(transition) = self.transition(written, named_state) else {
                continue;
            };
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
        if let Some(fault) = too_many_cases(self.builder.so_far().transitions(state)) {
            self.report(|| fault);
        }
    }

    fn transition(
        &mut self,
        written: &syntax::Transition,
        named_state: &str,
    ) -> Option<Transition> {
        let route = Route {
            named_state,
            method: &written.name.text,
        };
        let signature = (self.resolve)(written).map_err(|fault| self.report(|| fault));
        let target = match &written.target {
            syntax::Target::State(next) => Target::State(self.destination(next, route)),
            syntax::Target::Decision(branches) => self.decision(branches, route),
        };
        let throws = written
            .throws
            .as_ref()
            .map(|next| self.destination(next, route));
        Some(Transition {
            signature: signature.ok()?,
            target,
            throws,
            at: written.name.at,
        })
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

    fn report(&mut self, fault: impl FnOnce() -> Fault) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(fault());
        }
    }
}

/// Each parameter has a case for each of its constants, and one for all other values.
fn too_many_cases(transitions: &[Transition]) -> Option<Fault> {
    let mut methods = FxHashMap::<_, Vec<FxHashSet<&Label>>>::default();
    transitions.iter().find_map(|Transition { signature, at, .. }| {
        let seen = methods.entry((&signature.name, &signature.parameters)).or_default();
        seen.resize_with(signature.constants.len(), FxHashSet::default);
        let mut cases = 1_usize;
        for (values, constant) in seen.iter_mut().zip(&signature.constants) {
            values.extend(constant);
            cases = cases.saturating_mul(values.len() + 1);
        }
        (cases > MAX_ARGUMENT_CASES).then(|| {
            let name = &signature.name;
            Fault::new(*at, format!("the constant arguments of {name} make more cases than the limit of {MAX_ARGUMENT_CASES}"))
        })
    })
}

/// Keeps one long name from being copied into very many anonymous states.
fn abridged(name: &str) -> &str {
    name.char_indices()
        .nth(40)
        .map_or(name, |(end, _)| &name[..end])
}
