//! Runs generated typestates against each other through every interleaving, with a queue for each
//! ordered pair of roles. It reads the `.protocol` files, so it tests what users get.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::Path;

/// A sender waits while this many of its messages are unread, which keeps the search finite.
const QUEUE_CAPACITY: usize = 2;
const END: &str = "end";

/// A role is one capital letter.
type Role = char;

enum Action {
    /// Picks a branch, and sends nothing.
    Select,
    Send(Role, String),
    Receive(Role, String),
    /// Looks at the label of the next message, and leaves it in the queue.
    Peek(Role, String),
}

type Machine = BTreeMap<String, Vec<(Action, String)>>;

pub struct Network(BTreeMap<Role, Machine>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Moment<'n> {
    states: BTreeMap<Role, &'n str>,
    /// By sender and receiver. No queue is empty.
    queues: BTreeMap<(Role, Role), Vec<&'n str>>,
}

impl Network {
    pub fn read(package: &Path) -> Self {
        let machines = ('A'..='Z').filter_map(|role| {
            let text = fs::read_to_string(package.join(format!("{role}Protocol.protocol")));
            Some((role, machine(&text.ok()?)))
        });
        Self(machines.collect())
    }

    /// Searches breadth first, through at most `budget` moments.
    pub fn find_fault(&self, budget: usize) -> Option<String> {
        let start = |machine: &Machine| if machine.is_empty() { END } else { "State0" };
        let states = self.0.iter().map(|(&role, machine)| (role, start(machine)));
        let mut moments = vec![Moment {
            states: states.collect(),
            queues: BTreeMap::new(),
        }];
        let mut seen = HashSet::new();
        for index in 0..budget {
            let moment = moments.get(index)?;
            let successors = self.successors(moment);
            if let Some(fault) = self.fault(moment, successors.is_empty()) {
                return Some(format!("{fault}: {moment:?}"));
            }
            moments.extend(successors.into_iter().filter(|it| seen.insert(it.clone())));
        }
        None
    }

    fn fault(&self, moment: &Moment, is_final: bool) -> Option<&'static str> {
        for (&(sender, receiver), queue) in &moment.queues {
            let actions = self.actions(moment, receiver);
            let awaited = actions.iter().any(|(it, _)| it.awaits() == Some(sender));
            if actions.is_empty() {
                return Some("a message is never read");
            } else if awaited && !actions.iter().any(|(it, _)| it.accepts(queue[0])) {
                return Some("a message is not the one awaited");
            }
        }
        let is_over = moment.states.values().all(|&state| state == END);
        (is_final && !is_over).then_some("the roles are stuck")
    }

    fn actions(&self, moment: &Moment, role: Role) -> &[(Action, String)] {
        self.0[&role].get(moment.states[&role]).map_or(&[], |it| it)
    }

    fn successors<'n>(&'n self, moment: &Moment<'n>) -> Vec<Moment<'n>> {
        let moves = self.0.keys().flat_map(|&role| {
            let actions = self.actions(moment, role).iter();
            actions.filter_map(move |(action, next)| moment.after(role, action, next))
        });
        moves.collect()
    }
}

impl<'n> Moment<'n> {
    fn after(&self, role: Role, action: &'n Action, next: &'n str) -> Option<Self> {
        let mut after = self.clone();
        after.states.insert(role, next);
        if let Action::Send(peer, message) = action {
            let queue = after.queues.entry((role, *peer)).or_default();
            (queue.len() < QUEUE_CAPACITY).then(|| queue.push(message))?;
        } else if let Some(peer) = action.awaits() {
            let queue = after.queues.get_mut(&(peer, role))?;
            action.accepts(queue[0]).then_some(())?;
            if matches!(action, Action::Receive(..)) {
                queue.remove(0);
            }
        }
        after.queues.retain(|_, queue| !queue.is_empty());
        Some(after)
    }
}

impl Action {
    fn awaits(&self) -> Option<Role> {
        match self {
            Self::Receive(peer, _) | Self::Peek(peer, _) => Some(*peer),
            Self::Select | Self::Send(..) => None,
        }
    }

    /// A message is its label and then its aliases, which start with a capital.
    fn accepts(&self, message: &str) -> bool {
        match self {
            Self::Receive(_, awaited) => awaited == message,
            Self::Peek(_, label) => message.split(char::is_uppercase).next() == Some(label),
            Self::Select | Self::Send(..) => false,
        }
    }
}

fn machine(text: &str) -> Machine {
    let mut machine = Machine::new();
    let mut state = "";
    for line in text.lines() {
        if let Some((name, _)) = line.split_once(" = ") {
            state = name.trim();
        }
        if let Some((call, target)) = line.split_once("): ") {
            let method = call.split('(').next().unwrap().rsplit(' ').next().unwrap();
            let target = target.trim_matches(['<', '>', ' ', '}', ',']);
            let actions = machine.entry(state.to_owned()).or_default();
            actions.extend(transitions(method, target));
        }
    }
    machine
}

fn transitions(method: &str, target: &str) -> Vec<(Action, String)> {
    let peer = method.chars().last().unwrap();
    let subject = |verb, preposition| {
        let rest = method[..method.len() - 1].strip_prefix(verb)?;
        rest.strip_suffix(preposition).map(str::to_owned)
    };
    let action = match (subject("send_", "To"), subject("receive_", "From")) {
        (Some(message), _) if message.starts_with(char::is_uppercase) => Action::Select,
        (Some(message), _) => Action::Send(peer, message),
        (_, Some(message)) if !message.ends_with("Label") => Action::Receive(peer, message),
        _ => {
            let branches = target.split(", ").map(|it| it.split_once(": ").unwrap());
            let peek = |label: &str| Action::Peek(peer, label.to_lowercase());
            return branches
                .map(|(label, next)| (peek(label), next.to_owned()))
                .collect();
        }
    };
    vec![(action, target.to_owned())]
}
