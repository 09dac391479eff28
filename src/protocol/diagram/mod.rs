//! State diagrams, as DOT, Mermaid and SVG.

mod layout;
mod svg;
mod text;

use rustc_hash::FxHashMap;

pub(crate) use svg::svg;
pub(crate) use text::{dot, mermaid};

use super::{Automaton, Label, StateId, Transition};

/// Everything that leads from one state to another, drawn as one arrow.
struct Edge<'a> {
    from: StateId,
    to: StateId,
    captions: Vec<Caption<'a>>,
}

/// One line of an edge's label.
struct Caption<'a> {
    transition: &'a Transition,
    result: Option<&'a Label>,
    throws: bool,
}

impl Edge<'_> {
    fn is_exceptional(&self) -> bool {
        self.captions.iter().all(|caption| caption.throws)
    }
}

impl Caption<'_> {
    fn text(&self) -> String {
        let call = self
            .transition
            .signature
            .call()
            .replace(char::is_control, "\u{FFFD}");
        match self.result {
            Some(label) => format!("{call} → {label}"),
            None if self.throws => format!("{call} throws"),
            None => call,
        }
    }
}

/// The edges between reachable states, in the order they are written.
fn edges(automaton: &Automaton) -> Vec<Edge<'_>> {
    let mut edges = Vec::new();
    let mut positions = FxHashMap::default();
    for from in automaton.states() {
        for transition in automaton.transitions(from) {
            let returns = transition
                .target
                .branches()
                .map(|(result, to)| (to, result, false));
            for (to, result, throws) in returns.chain(transition.throws.map(|to| (to, None, true)))
            {
                let position = *positions.entry((from, to)).or_insert_with(|| {
                    edges.push(Edge {
                        from,
                        to,
                        captions: Vec::new(),
                    });
                    edges.len() - 1
                });
                edges[position].captions.push(Caption {
                    transition,
                    result,
                    throws,
                });
            }
        }
    }
    edges
}
