//! Projects a protocol's graph onto one role, by subset construction.
//!
//! A state of the role is the set of places where the protocol may next involve it. Branches that
//! the role cannot tell apart thereby merge, which is safe if at all those places it
//!
//! - has finished, or
//! - may send the very same messages, or
//! - waits for the same peer, whose next label then says which places remain.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::endpoint::{Direction, Edge, Endpoint, State, Value};
use super::graph::{END, Graph, NodeId, Role, Step, Transfer};
use super::resolve::Types;
use crate::protocol::Fault;

/// Messages and their values, for one role. More could overflow the 64 KiB of a Java method.
const MAX_SIZE: usize = 1500;
/// How many of the choices before a conflict are examined to find the one that causes it.
const MAX_SUSPECTS: usize = 64;

pub(super) fn project(graph: &Graph, role: Role, types: &Types) -> Result<Endpoint, Fault> {
    let view = View::new(graph, role);
    let mut found = Frontiers::default();
    found.intern(view.frontier(&[graph.start], None));
    let mut states = Vec::new();
    let mut size = 0;
    while let Some(frontier) = found.list.get(states.len()) {
        let merged = view.merge(&frontier.places);
        let moves = merged.map_err(|conflict| view.blame(frontier, conflict))?;
        let last_choice = frontier.last_choice;
        let direction = view.direction(moves[0].transfer);
        let chooses = |&place: &NodeId| matches!(graph.nodes[place].step, Step::Choice(_));
        let is_choice = moves.len() > 1 || frontier.places.iter().any(chooses);
        let mut edges = Vec::new();
        for Move { transfer, targets } in moves {
            size += 1 + transfer.message.payload.len();
            if size > MAX_SIZE {
                return Err(view.too_large());
            }
            let next = found.intern(view.frontier(&targets, last_choice));
            edges.push(view.edge(transfer, next, types));
        }
        states.push(State {
            direction,
            is_choice,
            edges,
        });
    }
    Ok(Endpoint {
        role: view.name().to_owned(),
        protocol: graph.protocol.name.to_string(),
        states,
    })
}

/// The places where the protocol may next involve the role, or end for it.
struct Frontier {
    /// In the order in which they are written.
    places: Vec<NodeId>,
    /// The choices of other roles on the way there.
    choices: Vec<NodeId>,
    /// The first of these, else the one before this state: to blame if no other is.
    last_choice: Option<NodeId>,
}

#[derive(Default)]
struct Frontiers {
    list: Vec<Frontier>,
    index: FxHashMap<Vec<NodeId>, usize>,
}

impl Frontiers {
    fn intern(&mut self, frontier: Frontier) -> Option<usize> {
        if frontier.places == [END] {
            return None;
        }
        let mut key = frontier.places.clone();
        key.sort_unstable();
        Some(*self.index.entry(key).or_insert_with(|| {
            self.list.push(frontier);
            self.list.len() - 1
        }))
    }
}

/// One message, with all the places where the protocol may go on after it.
struct Move<'m> {
    transfer: Transfer<'m>,
    targets: Vec<NodeId>,
}

/// Two places that ask different things of the role.
type Conflict = [NodeId; 2];

struct View<'g, 'm> {
    graph: &'g Graph<'m>,
    role: Role,
    /// The nodes at or after which the role still has something to do.
    active: FixedBitSet,
}

impl<'g, 'm> View<'g, 'm> {
    fn new(graph: &'g Graph<'m>, role: Role) -> Self {
        let mut predecessors = vec![Vec::new(); graph.nodes.len()];
        let mut pending = Vec::new();
        for (id, node) in graph.nodes.iter().enumerate() {
            for &next in &node.successors {
                predecessors[next].push(id);
            }
            pending.extend(involves(node.step, role).then_some(id));
        }
        let mut active = FixedBitSet::with_capacity(graph.nodes.len());
        while let Some(id) = pending.pop() {
            if !active.put(id) {
                pending.extend(&predecessors[id]);
            }
        }
        Self {
            graph,
            role,
            active,
        }
    }

    fn frontier(&self, starts: &[NodeId], earlier_choice: Option<NodeId>) -> Frontier {
        let (mut places, mut choices) = (Vec::new(), Vec::new());
        let mut seen = FixedBitSet::with_capacity(self.graph.nodes.len());
        let mut pending: Vec<_> = starts.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            // An endless loop among the others is the end for this role.
            let id = if self.active[id] { id } else { END };
            let node = &self.graph.nodes[id];
            if seen.put(id) {
                continue;
            }
            if id == END || involves(node.step, self.role) {
                places.push(id);
            } else {
                choices.extend(matches!(node.step, Step::Choice(_)).then_some(id));
                pending.extend(node.successors.iter().rev());
            }
        }
        Frontier {
            places,
            last_choice: choices.first().copied().or(earlier_choice),
            choices,
        }
    }

    fn merge(&self, places: &[NodeId]) -> Result<Vec<Move<'m>>, Conflict> {
        let first = self.offers(places[0]);
        let mut moves: Vec<Move> = Vec::new();
        let mut by_label = FxHashMap::default();
        for &place in places {
            let offers = self.offers(place);
            if !self.agree(&first, &offers) {
                return Err([places[0], place]);
            }
            for transfer in offers {
                let entry = by_label.entry(transfer.message.label.text);
                let &mut (index, origin) = entry.or_insert((moves.len(), place));
                if index == moves.len() {
                    let targets = Vec::new();
                    moves.push(Move { transfer, targets });
                } else if !same_message(moves[index].transfer, transfer) {
                    return Err([origin, place]);
                }
                moves[index].targets.push(transfer.next);
            }
        }
        Ok(moves)
    }

    /// What the role may do at one place.
    fn offers(&self, place: NodeId) -> Vec<Transfer<'m>> {
        match self.graph.nodes[place].step {
            Step::Transfer(transfer) => vec![transfer],
            Step::Choice(chooser) => {
                let openings = self.graph.openings(place, chooser);
                openings.expect("choices were checked with the graph")
            }
            Step::End | Step::Jump => Vec::new(),
        }
    }

    fn agree(&self, one: &[Transfer], other: &[Transfer]) -> bool {
        match (one, other) {
            ([one], [other]) if one.receiver == self.role => {
                (one.sender, one.receiver) == (other.sender, other.receiver)
            }
            _ => sorted_labels(one) == sorted_labels(other),
        }
    }

    fn direction(&self, transfer: Transfer) -> Direction {
        if transfer.sender == self.role {
            Direction::Send
        } else {
            Direction::Receive
        }
    }

    fn peer(&self, transfer: Transfer) -> &'m str {
        self.graph.role_name(match self.direction(transfer) {
            Direction::Send => transfer.receiver,
            Direction::Receive => transfer.sender,
        })
    }

    fn name(&self) -> &'m str {
        self.graph.role_name(self.role)
    }

    fn edge(&self, transfer: Transfer, next: Option<usize>, types: &Types) -> Edge {
        let payload = transfer.message.payload.iter().map(|item| Value {
            name: item.name.map(str::to_owned),
            alias: item.alias.to_string(),
            java: types[item.alias.text].clone(),
        });
        Edge {
            peer: self.peer(transfer).to_owned(),
            label: transfer.message.label.to_string(),
            payload: payload.collect(),
            next,
        }
    }

    /// Points at the last choice whose own branches conflict.
    fn blame(&self, frontier: &Frontier, conflict: Conflict) -> Fault {
        let conflicting = |&choice: &NodeId| {
            let places = self.frontier(&[choice], None).places;
            Some((choice, self.merge(&places).err()?))
        };
        let suspects = frontier.choices.iter().take(MAX_SUSPECTS);
        let culprit = suspects.rev().find_map(conflicting);
        let fallback = (frontier.last_choice.unwrap_or(self.graph.start), conflict);
        let (choice, conflict) = culprit.unwrap_or(fallback);
        let [one, other] = conflict.map(|place| self.describe(place));
        let name = self.name();
        let message = format!(
            "`{name}` is not told which branch of this choice is taken: \
             in one it {one}, in another it {other}"
        );
        Fault::new(self.graph.nodes[choice].at, message).with_help(format!(
            "in each branch, have the same role send `{name}` a different label first"
        ))
    }

    fn describe(&self, place: NodeId) -> String {
        let node = &self.graph.nodes[place];
        let action = match node.step {
            Step::End | Step::Jump => return "has finished".to_owned(),
            Step::Choice(_) => "makes a choice".to_owned(),
            Step::Transfer(transfer) => {
                let (message, peer) = (transfer.message, self.peer(transfer));
                match self.direction(transfer) {
                    Direction::Send => format!("sends `{message}` to `{peer}`"),
                    Direction::Receive => format!("receives `{message}` from `{peer}`"),
                }
            }
        };
        format!("{action} (line {})", node.at.line)
    }

    fn too_large(&self) -> Fault {
        let role = self.graph.protocol.roles[self.role];
        let message = format!("`{role}` has more than {MAX_SIZE} messages and values in all");
        Fault::new(role.at, message)
    }
}

fn involves(step: Step, role: Role) -> bool {
    match step {
        Step::Transfer(transfer) => transfer.sender == role || transfer.receiver == role,
        Step::Choice(chooser) => chooser == role,
        Step::End | Step::Jump => false,
    }
}

fn sorted_labels<'m>(offers: &[Transfer<'m>]) -> Vec<&'m str> {
    let mut labels: Vec<_> = offers.iter().map(|it| it.message.label.text).collect();
    labels.sort_unstable();
    labels
}

/// For two transfers with the same label.
fn same_message<'m>(one: Transfer<'m>, other: Transfer<'m>) -> bool {
    let aliases = |transfer: Transfer<'m>| transfer.message.payload.iter().map(|it| it.alias.text);
    (one.sender, one.receiver) == (other.sender, other.receiver) && aliases(one).eq(aliases(other))
}
