//! Writes an automaton as a `.protocol` file.

use super::format::lay_out;
use super::{Automaton, StateId, Target, Transition};

/// What stands above the `typestate` line.
#[derive(Debug, Default)]
pub(crate) struct Preamble {
    pub comments: Vec<String>,
    pub package: Option<String>,
    pub imports: Vec<String>,
}

/// The result is in the standard layout, and parses back to the same automaton.
pub(crate) fn print(automaton: &Automaton, preamble: &Preamble) -> String {
    let mut text = comment_lines(&preamble.comments, "");
    if let Some(package) = &preamble.package {
        text += &format!("package {package};\n\n");
    }
    text.extend(
        preamble
            .imports
            .iter()
            .map(|import| format!("import {import};\n")),
    );
    if !preamble.imports.is_empty() {
        text.push('\n');
    }
    text += &format!("typestate {} {{\n", automaton.name());
    for state in automaton
        .declared_states()
        .filter(|&state| !automaton.is_anonymous(state))
    {
        text += &comment_lines(&automaton.state(state).comments, "  ");
        let name = automaton.state_name(state);
        text += &match &entries(automaton, state)[..] {
            [] => format!("  {name} = {{}}\n"),
            entries => format!("  {name} = {{\n    {}\n  }}\n", entries.join(",\n    ")),
        };
    }
    text += "}\n";
    // A name from an obfuscated class may be no identifier; such a protocol is shown as it is.
    lay_out(&text).unwrap_or(text)
}

/// Comments may quote names from class files, which can hold any character.
fn comment_lines(comments: &[String], indent: &str) -> String {
    (comments.iter().flat_map(|comment| comment.split('\n')))
        .map(|line| format!("{indent}// {}", line.replace(char::is_control, " ")))
        .map(|line| line.trim_end().to_owned() + "\n")
        .collect()
}

fn entries(automaton: &Automaton, state: StateId) -> Vec<String> {
    let transitions = automaton
        .transitions(state)
        .iter()
        .map(|each| transition(automaton, each));
    transitions
        .chain(
            automaton
                .state(state)
                .droppable
                .then(|| "drop: end".to_owned()),
        )
        .collect()
}

fn transition(automaton: &Automaton, transition: &Transition) -> String {
    let target = match &transition.target {
        Target::State(state) => destination(automaton, *state),
        Target::Decision(branches) => {
            let branch =
                |(label, state): &_| format!("{label}: {}", destination(automaton, *state));
            format!(
                "<{}>",
                branches.iter().map(branch).collect::<Vec<_>>().join(", ")
            )
        }
    };
    let throws = transition
        .throws
        .map(|state| format!(" throws: {}", destination(automaton, state)));
    format!(
        "{}: {target}{}",
        transition.signature,
        throws.unwrap_or_default()
    )
}

fn destination(automaton: &Automaton, state: StateId) -> String {
    if automaton.is_anonymous(state) {
        format!("{{ {} }}", entries(automaton, state).join(", "))
    } else {
        automaton.state_name(state).to_owned()
    }
}
