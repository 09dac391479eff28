//! State diagrams, as DOT, Mermaid and SVG.

mod layout;
mod svg;
mod text;

use rustc_hash::FxHashMap;

pub(crate) use svg::{abridged_svg, svg};
pub(crate) use text::{dot, mermaid};

use super::{Automaton, Label, StateId, Transition};

/// Everything that leads from one state to another, drawn as one arrow.
struct Edge<'a> {
    from: StateId,
    to: StateId,
    captions: Vec<Caption<'a>>,
    /// How many more captions it had before it was abridged.
    left_out: usize,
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

    /// Keeps the captions of the wanted methods, and the first of the others while there is room.
    fn abridge(&mut self, is_wanted: impl Fn(&str) -> bool) {
        const ROOM: usize = 3;
        let all = self.captions.len();
        if all <= ROOM + 1 {
            return;
        }
        let mut methods = Vec::new();
        // One overload stands for the rest.
        let mut is_first_wanted = |caption: &Caption| {
            let key = (
                caption.transition.signature.name.clone(),
                caption.result.cloned(),
            );
            let is_first = is_wanted(&key.0) && !methods.contains(&key);
            methods.extend(is_first.then_some(key));
            is_first
        };
        let (mut kept, rest): (Vec<_>, Vec<_>) =
            self.captions.drain(..).partition(&mut is_first_wanted);
        let room = ROOM.saturating_sub(kept.len());
        kept.extend(rest.into_iter().take(room));
        self.left_out = all - kept.len();
        self.captions = kept;
    }

    /// The label's last line, if it was abridged.
    fn remainder(&self) -> Option<String> {
        (self.left_out > 0).then(|| format!("and {} more", self.left_out))
    }

    fn lines(&self) -> usize {
        self.captions.len() + usize::from(self.left_out > 0)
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
                        left_out: 0,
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
