//! Protocols for tests: from text, at random, and as random subtypes of others.

use fastrand::Rng;

use super::{Automaton, Builder, Fault, Label, Signature, StateId, Target, Transition, parse};

pub(crate) fn try_load(text: &str) -> Result<Automaton, Vec<Fault>> {
    Automaton::build(&parse(text)?, |written| Ok(written.to_string()))
}

pub(crate) fn load(text: &str) -> Automaton {
    try_load(text).unwrap()
}

/// Few methods, so that unrelated states are often subtypes by chance.
pub(crate) fn methods() -> Vec<Signature> {
    let plain = |result, name| Signature::new(result, name, Vec::new());
    let taking = |name, parameter: &str| Signature::new("void", name, vec![parameter.to_owned()]);
    vec![
        plain("void", "open"),
        plain("void", "close"),
        plain("boolean", "test"),
        plain("Colour", "pick"),
        plain("Row", "next"),
        taking("set", "boolean"),
        taking("paint", "Colour"),
    ]
}

/// The values of a type that [`methods`] use.
pub(crate) fn values(type_name: &str) -> Vec<Label> {
    let names: &[&str] = match type_name {
        "boolean" => &["true", "false"],
        "Colour" => &["RED", "GREEN", "BLUE"],
        "Row" => &["null", "nonnull"],
        _ => &[],
    };
    names.iter().copied().map(Label::named).collect()
}

pub(crate) fn random_protocol(rng: &mut Rng, name: &str) -> Automaton {
    let mut builder = Builder::new(name);
    let declared = add_states(&mut builder, rng.usize(2..7));
    let targets = [&declared[..], &[StateId::END]].concat();
    let mut alphabet = methods();
    rng.shuffle(&mut alphabet);
    alphabet.truncate(rng.usize(2..5));
    for &state in &declared {
        let first = rng.usize(..alphabet.len());
        for (index, method) in alphabet.iter().enumerate() {
            if index == first || rng.u8(..3) == 0 {
                offer(rng, &mut builder, state, method, &targets);
            }
        }
        if rng.u8(..4) == 0 {
            builder.set_droppable(state);
        }
    }
    finish(builder)
}

/// Splits the states of `parent`, narrows its decisions, and adds methods and states of its own.
pub(crate) fn random_subprotocol(rng: &mut Rng, parent: &Automaton, name: &str) -> Automaton {
    let mut builder = Builder::new(name);
    let mut copies = vec![vec![StateId::END]; parent.state_count()];
    for state in parent.states().filter(|&state| state != StateId::END) {
        copies[state.index()] = add_states(&mut builder, 1 + usize::from(rng.u8(..3) == 0));
    }
    let extra = add_states(&mut builder, 1)[0];
    let targets = [copies.concat(), vec![extra; 3]].concat();
    let method = pick(rng, &methods());
    offer(rng, &mut builder, extra, &method, &targets);
    for original in parent.states().filter(|&state| state != StateId::END) {
        let inherited = parent.transitions(original);
        for &state in &copies[original.index()] {
            for transition in inherited {
                builder.add_transition(state, refine(rng, original, transition, &copies));
            }
            for method in methods() {
                let is_new = inherited
                    .iter()
                    .all(|each| each.signature.name != method.name);
                if is_new && rng.u8(..4) == 0 {
                    offer(rng, &mut builder, state, &method, &targets);
                }
            }
            if parent.is_droppable(original) || rng.u8(..4) == 0 {
                builder.set_droppable(state);
            }
        }
    }
    finish(builder)
}

pub(crate) fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

/// At least one of the items.
pub(crate) fn some_of<T>(rng: &mut Rng, mut items: Vec<T>) -> Vec<T> {
    rng.shuffle(&mut items);
    items.truncate(rng.usize(1..=items.len() + 1));
    items
}

fn add_states(builder: &mut Builder, count: usize) -> Vec<StateId> {
    (0..count).map(|_| builder.add_state("S")).collect()
}

fn finish(builder: Builder) -> Automaton {
    let mut automaton = builder.finish();
    automaton.declare_values("Colour", values("Colour"));
    automaton
}

fn offer(
    rng: &mut Rng,
    builder: &mut Builder,
    state: StateId,
    method: &Signature,
    targets: &[StateId],
) {
    let arguments = method
        .parameters
        .iter()
        .flat_map(|parameter| values(parameter));
    let general = method.constants.clone();
    let variants = arguments
        .map(|value| vec![Some(value)])
        .chain([general])
        .collect();
    for constants in some_of(rng, variants) {
        let signature = Signature {
            constants,
            ..method.clone()
        };
        let mut transition = Transition::new(signature, random_target(rng, method, targets));
        transition.throws = (rng.u8(..6) == 0).then(|| pick(rng, targets));
        builder.add_transition(state, transition);
    }
}

fn random_target(rng: &mut Rng, method: &Signature, targets: &[StateId]) -> Target {
    let labels = some_of(rng, values(&method.result));
    if labels.is_empty() || rng.u8(..3) == 0 {
        return Target::State(pick(rng, targets));
    }
    Target::Decision(
        labels
            .into_iter()
            .map(|label| (label, pick(rng, targets)))
            .collect(),
    )
}

fn refine(
    rng: &mut Rng,
    from: StateId,
    transition: &Transition,
    copies: &[Vec<StateId>],
) -> Transition {
    let copy = |rng: &mut Rng, state: StateId| pick(rng, &copies[state.index()]);
    let target = match &transition.target {
        Target::State(state) => random_target(rng, &transition.signature, &copies[state.index()]),
        Target::Decision(branches) => {
            let kept = some_of(rng, branches.clone()).into_iter();
            Target::Decision(
                kept.map(|(label, state)| (label, copy(rng, state)))
                    .collect(),
            )
        }
    };
    let throws = transition.throws.or((rng.u8(..6) == 0).then_some(from));
    Transition {
        target,
        throws: throws.map(|state| copy(rng, state)),
        ..transition.clone()
    }
}
