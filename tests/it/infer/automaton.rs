//! A protocol as the tests read and write it, apart from the program's own parser.

use std::collections::BTreeMap;

/// Each label with its next state. The label is empty where the result decides nothing.
pub(super) type Branches = Vec<(String, String)>;

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub name: String,
    pub is_droppable: bool,
    /// By signature: `void open(String)`.
    pub transitions: BTreeMap<String, Branches>,
}

/// The first state is the initial one.
#[derive(Clone, Debug)]
pub(super) struct Automaton(pub Vec<State>);

impl Automaton {
    /// Reads the layout that `infer` prints: one transition to a line, but for long decisions.
    pub fn read(text: &str) -> Self {
        let mut states: Vec<State> = Vec::new();
        let mut entry = String::new();
        let body = text
            .lines()
            .skip_while(|line| !line.starts_with("typestate"));
        for line in body.skip(1).map(str::trim) {
            if let Some(name) = line.strip_suffix(" = {") {
                states.push(State {
                    name: name.to_owned(),
                    ..State::default()
                });
            } else if !line.starts_with(['/', '}']) {
                entry += line;
                if entry.contains('<') == entry.contains('>') {
                    let entry = std::mem::take(&mut entry);
                    states.last_mut().unwrap().add(entry.trim_end_matches(','));
                }
            }
        }
        Self(states)
    }

    pub fn write(&self) -> String {
        let states = String::from_iter(self.0.iter().map(State::write));
        format!("typestate Other {{\n{states}}}\n")
    }

    pub fn state(&self, name: &str) -> &State {
        self.0.iter().find(|state| state.name == name).unwrap()
    }

    /// `None` if the call is forbidden. A method that is named nowhere is allowed everywhere.
    pub fn step(&self, state: &State, signature: &str) -> Option<Branches> {
        let is_named = self
            .0
            .iter()
            .any(|it| it.transitions.contains_key(signature));
        let stay = || (!is_named).then(|| vec![(String::new(), state.name.clone())]);
        state.transitions.get(signature).cloned().or_else(stay)
    }

    /// `From -call-> To` or `From -call:label-> To`, without result types, and `State drops`.
    pub fn arrows(&self) -> Vec<String> {
        let mut arrows = Vec::new();
        for state in &self.0 {
            for (signature, branches) in &state.transitions {
                let (_, call) = signature.split_once(' ').unwrap();
                arrows.extend(branches.iter().map(|(label, next)| {
                    let colon = if label.is_empty() { "" } else { ":" };
                    format!("{} -{call}{colon}{label}-> {next}", state.name)
                }));
            }
            arrows.extend(state.is_droppable.then(|| format!("{} drops", state.name)));
        }
        arrows
    }
}

impl State {
    fn add(&mut self, entry: &str) {
        let (signature, target) = entry.split_once(':').unwrap();
        if signature == "drop" {
            self.is_droppable = true;
            return;
        }
        let branch = |text: &str| {
            let (label, next) = text.split_once(':').unwrap_or(("", text));
            (label.trim().to_owned(), next.trim().to_owned())
        };
        let branches = target.trim_matches([' ', '<', '>']).split(',').map(branch);
        self.transitions
            .insert(signature.to_owned(), branches.collect());
    }

    fn write(&self) -> String {
        let transition = |(signature, branches): (&String, &Branches)| match &branches[..] {
            [(label, next)] if label.is_empty() => format!("{signature}: {next}"),
            _ => {
                let branches = branches
                    .iter()
                    .map(|(label, next)| format!("{label}: {next}"));
                format!("{signature}: <{}>", Vec::from_iter(branches).join(", "))
            }
        };
        let drop = self.is_droppable.then(|| "drop: end".to_owned());
        let entries = Vec::from_iter(self.transitions.iter().map(transition).chain(drop));
        format!("  {} = {{ {} }}\n", self.name, entries.join(", "))
    }
}
