//! Diagrams in the languages of Graphviz and Mermaid.

use super::{Edge, edges};
use crate::protocol::Automaton;

pub(crate) fn dot(automaton: &Automaton) -> String {
    let quote = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"");
    let name = |state| quote(automaton.state_name(state));
    let mut lines = vec![
        format!("digraph \"{}\" {{", quote(automaton.name())),
        "  node [shape=box, style=rounded, fontname=Helvetica];".to_owned(),
        "  edge [fontname=Helvetica, fontsize=11];".to_owned(),
        "  \"(start)\" [shape=point, width=0.12];".to_owned(),
    ];
    lines.extend(automaton.states().map(|state| {
        let border = if automaton.is_droppable(state) {
            " [peripheries=2]"
        } else {
            ""
        };
        format!("  \"{}\"{border};", name(state))
    }));
    lines.push(format!(
        "  \"(start)\" -> \"{}\";",
        name(automaton.initial())
    ));
    lines.extend(edges(automaton).iter().map(|edge| {
        let style = if edge.is_exceptional() {
            ", style=dashed"
        } else {
            ""
        };
        let label = label(edge, quote, "\\n");
        format!(
            "  \"{}\" -> \"{}\" [label=\"{label}\"{style}];",
            name(edge.from),
            name(edge.to)
        )
    }));
    lines.join("\n") + "\n}\n"
}

/// States are numbered, because Mermaid reserves words such as `end` and `state`.
pub(crate) fn mermaid(automaton: &Automaton) -> String {
    let mut lines = vec!["stateDiagram-v2".to_owned()];
    lines.extend(automaton.states().map(|state| {
        format!(
            "  state \"{}\" as s{}",
            mermaid_text(automaton.state_name(state)),
            state.index()
        )
    }));
    lines.push(format!("  [*] --> s{}", automaton.initial().index()));
    lines.extend(edges(automaton).iter().map(|edge| {
        let label = label(edge, mermaid_text, "<br>");
        format!("  s{} --> s{}: {label}", edge.from.index(), edge.to.index())
    }));
    let droppable = automaton
        .states()
        .filter(|&state| automaton.is_droppable(state));
    lines.extend(droppable.map(|state| format!("  s{} --> [*]", state.index())));
    lines.join("\n") + "\n"
}

fn label(edge: &Edge, escape: impl Fn(&str) -> String, line_break: &str) -> String {
    let captions: Vec<_> = edge
        .captions
        .iter()
        .map(|caption| escape(&caption.text()))
        .collect();
    captions.join(line_break)
}

/// Mermaid reads labels as Markdown, in which `_` and `$` mean something too.
fn mermaid_text(text: &str) -> String {
    let escape = |c: char| match c.is_alphanumeric() || " (),=/→".contains(c) {
        true => c.to_string(),
        false => format!("#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
