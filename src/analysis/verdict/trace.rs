//! The path that leads to a fault, read back from the chronicle.

use super::{Event, Fault, Happening, History, Narrator, NullSource, Problem, Site};
use crate::finding::{ProtocolPath, Step};
use crate::typestate::TreeId;

/// A longer trace keeps its first and last steps.
const MAX_STEPS: usize = 24;
/// A chain through nested helpers can be exponentially long.
const MAX_EVENTS: usize = 2_000;

impl Narrator<'_, '_> {
    /// `object` is what the steps call the culprit.
    pub(super) fn trace(&self, fault: &Fault, object: &str) -> (Vec<Step>, Option<ProtocolPath>) {
        let (mut steps, mut trees) = (Vec::new(), Vec::new());
        for link in fault.chain() {
            for (site, happening) in self.events(link.history, &fault.problem) {
                trees.extend(happening.tree());
                steps.extend(
                    self.describe(happening, object)
                        .map(|message| self.step(site, message)),
                );
            }
            steps.push(match &link.inner {
                Some(inner) => self.step(
                    link.site,
                    format!("{object} is passed to {}", self.call(inner.site.method)),
                ),
                None => self.last_step(link),
            });
        }
        steps.dedup();
        if steps.len() > MAX_STEPS {
            let left_out = steps
                .drain(MAX_STEPS / 2..steps.len() - MAX_STEPS / 2)
                .count();
            steps[MAX_STEPS / 2]
                .message
                .insert_str(0, &format!("({left_out} steps later) "));
        }
        (steps, self.path(&fault.problem, trees))
    }

    pub(super) fn step(&self, site: Site, message: String) -> Step {
        Step {
            location: self.engine.spec.locate(site.method, Some(site.offset)),
            message,
        }
    }

    /// Oldest first. Where paths joined, it takes one on which the problem arises.
    fn events(&self, history: History, problem: &Problem) -> Vec<(Site, &Happening)> {
        let mut events = Vec::new();
        let mut chains = vec![history];
        for _ in 0..MAX_EVENTS {
            let Some(history) = chains.pop() else { break };
            match self.engine.chronicle.event(history) {
                Some(Event::At {
                    site,
                    happening,
                    before,
                }) => {
                    events.push((*site, happening));
                    chains.push(*before);
                    chains.extend(
                        if let Happening::Passed { inner, .. } | Happening::Made { inner, .. } =
                            happening
                        {
                            Some(*inner)
                        } else {
                            None
                        },
                    );
                }
                Some(Event::Either(sides)) => chains.push(
                    sides
                        .iter()
                        .find(|(tree, _)| self.shows(problem, *tree))
                        .unwrap_or(&sides[0])
                        .1,
                ),
                None => {}
            }
        }
        events.reverse();
        events
    }

    fn shows(&self, problem: &Problem, tree: TreeId) -> bool {
        let universe = self.engine.universe;
        match problem {
            Problem::IllegalCall { refusing, .. } => universe
                .states(tree)
                .iter()
                .any(|state| refusing.contains(state)),
            Problem::Requires { required, .. } | Problem::Ensures { required, .. } => {
                !universe.satisfies(tree, *required)
            }
            _ => !universe.is_droppable(tree),
        }
    }

    fn describe(&self, happening: &Happening, object: &str) -> Option<String> {
        let state = |tree: &TreeId| self.engine.universe.describe(*tree);
        Some(match happening {
            Happening::Created(tree) => format!("{object} is created in state {}", state(tree)),
            Happening::Obtained(tree, None) => format!("{object} arrives in state {}", state(tree)),
            Happening::Obtained(tree, Some(method)) => format!(
                "{object} comes from {} in state {}",
                self.full_call(*method),
                state(tree)
            ),
            Happening::Stepped {
                method,
                label,
                from,
                to,
            } => {
                let result = label
                    .as_ref()
                    .map(|label| format!(" returned {label}"))
                    .unwrap_or_default();
                let is_vague = self.engine.universe.states(*from).len() > 3;
                format!(
                    "{}{result}: {} -> {}",
                    self.call(*method),
                    if is_vague {
                        "any state".to_owned()
                    } else {
                        state(from)
                    },
                    state(to)
                )
            }
            Happening::Threw { method, to } => format!(
                "{} throws, which leaves state {}",
                self.call(*method),
                state(to)
            ),
            Happening::Made { method, to, .. } => format!(
                "{object} comes from {} in state {}",
                self.call(*method),
                state(to)
            ),
            Happening::Cast(to) => format!(
                "{object} is cast to {}, as which it is in state {}",
                self.class(
                    self.engine
                        .spec
                        .attachment(self.engine.universe.root(*to))
                        .class
                ),
                state(to)
            ),
            Happening::Passed { method, to, .. } => format!(
                "after {}, {object} is in state {}",
                self.call(*method),
                state(to)
            ),
            Happening::GivenUp(method) => {
                format!("{object} is handed over to {}", self.call(*method))
            }
            Happening::Null(NullSource::Constant) => "null is written here".to_owned(),
            Happening::Null(NullSource::Test) => {
                "compared with null, and found to be null".to_owned()
            }
            Happening::Null(NullSource::Field(field)) => {
                format!("the field {} may be null", self.field(*field))
            }
            Happening::Null(NullSource::Unassigned(field)) => {
                format!("the field {} is not assigned yet", self.field(*field))
            }
            Happening::Null(NullSource::Result(method)) => {
                format!("{} may return null", self.full_call(*method))
            }
            Happening::Null(NullSource::Element) => {
                "the elements are marked as nullable".to_owned()
            }
            Happening::Null(NullSource::Parameter) => format!("{object} may be null on entry"),
        })
    }

    fn path(&self, problem: &Problem, mut trees: Vec<TreeId>) -> Option<ProtocolPath> {
        let universe = self.engine.universe;
        let last = problem.tree()?;
        let protocol = universe.root(last);
        trees.push(last);
        let automaton = universe.automaton(protocol);
        let telling = |tree: TreeId| {
            let states = universe.states(tree);
            states
                .iter()
                .copied()
                .find(|&state| self.shows(problem, universe.of_states(protocol, &[state])))
                .or(states.first().copied())
        };
        let states = trees
            .into_iter()
            .filter(|&tree| universe.root(tree) == protocol)
            .filter_map(telling);
        let mut states: Vec<String> = states
            .map(|state| automaton.state_name(state).to_owned())
            .collect();
        states.dedup();
        let refused = if let Problem::IllegalCall { method, .. } = problem {
            Some(self.engine.program.method(*method).name().to_owned())
        } else {
            None
        };
        Some(ProtocolPath {
            protocol: self.remember(protocol),
            states,
            refused,
        })
    }
}

impl Happening {
    fn tree(&self) -> Option<TreeId> {
        match *self {
            Self::Created(to)
            | Self::Obtained(to, _)
            | Self::Stepped { to, .. }
            | Self::Threw { to, .. }
            | Self::Made { to, .. }
            | Self::Cast(to)
            | Self::Passed { to, .. } => Some(to),
            Self::GivenUp(_) | Self::Null(_) => None,
        }
    }
}
