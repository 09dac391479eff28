//! The automaton that a protocol denotes.

use std::fmt;

use rustc_hash::FxHashMap;

use super::Position;

/// A state of one automaton. Ids are dense and follow the order of declaration, after `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub(super) u32);

impl StateId {
    pub(crate) const END: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value that a result or an argument is told apart by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label {
    True,
    False,
    Null,
    NonNull,
    Constant(String),
}

impl Label {
    pub(crate) fn named(name: &str) -> Self {
        match name {
            "true" => Self::True,
            "false" => Self::False,
            "null" => Self::Null,
            "nonnull" => Self::NonNull,
            _ => Self::Constant(name.to_owned()),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::True => "true",
            Self::False => "false",
            Self::Null => "null",
            Self::NonNull => "nonnull",
            Self::Constant(name) => name,
        })
    }
}

/// A method as a transition names it. Its name and parameter types identify it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub result: String,
    pub name: String,
    pub parameters: Vec<String>,
    /// For each parameter, the one value that the transition is limited to.
    pub constants: Vec<Option<Label>>,
}

impl Signature {
    /// A signature without constant arguments.
    pub(crate) fn new(
        result: impl Into<String>,
        name: impl Into<String>,
        parameters: Vec<String>,
    ) -> Self {
        let constants = vec![None; parameters.len()];
        Self {
            result: result.into(),
            name: name.into(),
            parameters,
            constants,
        }
    }

    /// The call as messages and diagrams show it, with simple type names: `send(Command = QUIT)`.
    pub(crate) fn call(&self) -> String {
        self.call_with(|name| name.rsplit(['.', '/', '$']).next().unwrap_or(name))
    }

    fn call_with(&self, show: impl Fn(&str) -> &str) -> String {
        let arguments: Vec<_> = (self.parameters.iter().zip(&self.constants))
            .map(|(parameter, constant)| match constant {
                Some(constant) => format!("{} = {constant}", show(parameter)),
                None => show(parameter).to_owned(),
            })
            .collect();
        format!("{}({})", self.name, arguments.join(", "))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.result, self.call_with(|name| name))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    State(StateId),
    Decision(Vec<(Label, StateId)>),
}

impl Target {
    /// The state after returning `result`, where `None` is a result that no label stands for.
    pub(crate) fn after(&self, result: Option<&Label>) -> Option<StateId> {
        let branches = match self {
            Self::State(state) => return Some(*state),
            Self::Decision(branches) => branches,
        };
        let listed = |wanted: &Label| branches.iter().find(|(label, _)| label == wanted);
        let branch = match result? {
            Label::Null => listed(&Label::Null),
            result => listed(result).or_else(|| listed(&Label::NonNull)),
        };
        branch.map(|&(_, state)| state)
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        self.branches().filter_map(|(label, _)| label)
    }

    /// Each state that a normal return can lead to, with the label that selects it.
    pub(crate) fn branches(&self) -> impl Iterator<Item = (Option<&Label>, StateId)> {
        let (plain, decided) = match self {
            Self::State(state) => (Some((None, *state)), &[][..]),
            Self::Decision(branches) => (None, &branches[..]),
        };
        plain
            .into_iter()
            .chain(decided.iter().map(|(label, state)| (Some(label), *state)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub signature: Signature,
    pub target: Target,
    pub throws: Option<StateId>,
    /// Where the method's name is written.
    pub at: Position,
}

impl Transition {
    /// A transition built in code, with no `throws` state.
    pub(crate) fn new(signature: Signature, target: Target) -> Self {
        Self {
            signature,
            target,
            throws: None,
            at: Position::default(),
        }
    }

    /// Every state that the transition names.
    pub(crate) fn successors(&self) -> impl Iterator<Item = StateId> {
        self.target
            .branches()
            .map(|(_, state)| state)
            .chain(self.throws)
    }
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub name: String,
    pub at: Position,
    pub anonymous: bool,
    pub droppable: bool,
    pub reachable: bool,
    pub transitions: Vec<Transition>,
    pub comments: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Automaton {
    pub(super) name: String,
    pub(super) states: Vec<State>,
    pub(super) by_name: FxHashMap<String, StateId>,
    /// The values of `boolean` and of the enums that were declared, by type name.
    pub(super) values: FxHashMap<String, Vec<Label>>,
}

impl Automaton {
    /// Says which values a type in a signature has, so that listing them all counts as complete.
    pub(crate) fn declare_values(&mut self, type_name: &str, values: Vec<Label>) {
        self.values.insert(type_name.to_owned(), values);
    }

    pub(crate) fn values_of(&self, type_name: &str) -> Option<&[Label]> {
        self.values.get(type_name).map(Vec::as_slice)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The first state declared, or `end` if there is none.
    pub(crate) fn initial(&self) -> StateId {
        self.declared_states().next().unwrap_or(StateId::END)
    }

    /// The reachable states, in order of declaration, with `end` last.
    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> {
        self.declared_states()
            .chain([StateId::END])
            .filter(|&state| self.is_reachable(state))
    }

    /// Every state but `end`, reachable or not.
    pub(crate) fn declared_states(&self) -> impl Iterator<Item = StateId> + use<> {
        (1..self.states.len() as u32).map(StateId)
    }

    /// One more than the largest [`StateId::index`].
    pub(crate) fn state_count(&self) -> usize {
        self.states.len()
    }

    /// An anonymous state is called after the way to it: `Placed/poll`.
    pub(crate) fn state_name(&self, state: StateId) -> &str {
        &self.state(state).name
    }

    pub(crate) fn state_named(&self, name: &str) -> Option<StateId> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn position(&self, state: StateId) -> Position {
        self.state(state).at
    }

    pub(crate) fn is_anonymous(&self, state: StateId) -> bool {
        self.state(state).anonymous
    }

    pub(crate) fn is_reachable(&self, state: StateId) -> bool {
        self.state(state).reachable
    }

    /// True for `end`, for a state without transitions and for one with `drop: end`.
    pub(crate) fn is_droppable(&self, state: StateId) -> bool {
        self.state(state).droppable || self.transitions(state).is_empty()
    }

    pub(crate) fn transitions(&self, state: StateId) -> &[Transition] {
        &self.state(state).transitions
    }

    pub(super) fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }
}
