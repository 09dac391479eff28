//! The names and state numbers of an endpoint's Java interface, which are StMungo's.

use rustc_hash::FxHashMap;

use super::names::{Scope, capitalised, decapitalised, identifier};
use crate::scribble::endpoint::{Direction, Edge, Endpoint, State};

pub(super) struct Api<'e> {
    pub endpoint: &'e Endpoint,
    /// Parallel to the endpoint's states.
    pub points: Vec<Point<'e>>,
    /// The methods that carry a message, each once, in the order of their first state.
    pub methods: Vec<Method<'e>>,
    /// The methods that pick a branch of the role's own choice, each once.
    pub selectors: Vec<(String, &'e Edge)>,
}

/// A state of the endpoint. A choice takes two calls, so each branch has a typestate of its own.
pub(super) struct Point<'e> {
    pub state: &'e State,
    pub number: usize,
    /// Set where a peer chooses.
    pub decision: Option<Decision>,
    pub branches: Vec<Branch<'e>>,
}

pub(super) struct Decision {
    pub class: String,
    pub method: String,
}

pub(super) struct Branch<'e> {
    pub edge: &'e Edge,
    /// The typestate in which the message itself is due.
    pub number: usize,
    pub constant: String,
    /// An index into [`Api::methods`].
    pub method: usize,
    /// Set where the role chooses.
    pub selector: Option<String>,
}

pub(super) struct Method<'e> {
    pub name: String,
    pub direction: Direction,
    pub edge: &'e Edge,
    /// One for each value of the payload.
    pub variables: Vec<String>,
    /// The class that holds the values, if several are received.
    pub tuple: Option<String>,
}

impl<'e> Api<'e> {
    pub fn new(endpoint: &'e Endpoint) -> Self {
        let mut api = Self {
            endpoint,
            points: endpoint.states.iter().map(Point::new).collect(),
            methods: Vec::new(),
            selectors: Vec::new(),
        };
        let order = api.number_depth_first();
        // Messages go first, so that theirs are the names that stay plain in a collision.
        let mut scope = Scope::default();
        api.name_messages(&order, &mut scope);
        api.name_selectors(&order, &mut scope);
        api.name_decisions(&order, &mut scope);
        api
    }

    /// The points in the order of their numbers.
    pub fn numbered_points(&self) -> Vec<&Point<'e>> {
        let mut points: Vec<_> = self.points.iter().collect();
        points.sort_by_key(|point| point.number);
        points
    }

    /// The typestate after a message; `None` for `end`.
    pub fn number_after(&self, edge: &Edge) -> Option<usize> {
        edge.next.map(|next| self.points[next].number)
    }

    /// Returns each point and branch index in the order visited.
    fn number_depth_first(&mut self) -> Vec<(usize, usize)> {
        let mut order = Vec::new();
        let mut seen = vec![false; self.points.len()];
        let mut count = 0;
        let mut pending = Vec::from_iter(self.points.first().map(|_| (0, 0)));
        while let Some((index, branch)) = pending.pop() {
            let point = &mut self.points[index];
            if branch == 0 {
                if std::mem::replace(&mut seen[index], true) {
                    continue;
                }
                point.number = count;
                count += usize::from(point.state.is_choice);
            }
            point.branches[branch].number = count;
            count += 1;
            order.push((index, branch));
            pending.extend((branch + 1 < point.branches.len()).then_some((index, branch + 1)));
            pending.extend(point.branches[branch].edge.next.map(|next| (next, 0)));
        }
        order
    }

    fn name_messages(&mut self, order: &[(usize, usize)], scope: &mut Scope) {
        let mut known = FxHashMap::default();
        for &(index, branch) in order {
            let direction = self.points[index].state.direction;
            let branch = &mut self.points[index].branches[branch];
            let edge = branch.edge;
            let key = (direction, &edge.peer, &edge.label, edge.aliases());
            branch.method = *known.entry(key).or_insert_with(|| {
                let aliases: String = edge.aliases().into_iter().map(capitalised).collect();
                let name = method_name(direction, &format!("{}{aliases}", edge.label), &edge.peer);
                self.methods.push(Method {
                    name: scope.claim(&name),
                    direction,
                    edge,
                    variables: variables(edge),
                    tuple: None,
                });
                self.methods.len() - 1
            });
        }
        let is_tuple =
            |it: &&mut Method| it.direction == Direction::Receive && it.variables.len() > 1;
        for (method, number) in self.methods.iter_mut().filter(is_tuple).zip(1..) {
            method.tuple = Some(format!("{}Payload{number}", self.endpoint.role));
        }
    }

    fn name_selectors(&mut self, order: &[(usize, usize)], scope: &mut Scope) {
        let mut known = FxHashMap::default();
        for &(index, branch) in order {
            let point = &mut self.points[index];
            if point.state.direction != Direction::Send || !point.state.is_choice {
                continue;
            }
            let Branch { edge, constant, .. } = &point.branches[branch];
            let name = known.entry((&edge.peer, &edge.label)).or_insert_with(|| {
                let mut name = method_name(Direction::Send, constant, &edge.peer);
                if scope.is_taken(&name) {
                    name = method_name(Direction::Send, &format!("{constant}Label"), &edge.peer);
                }
                let name = scope.claim(&name);
                self.selectors.push((name.clone(), edge));
                name
            });
            point.branches[branch].selector = Some(name.clone());
        }
    }

    fn name_decisions(&mut self, order: &[(usize, usize)], scope: &mut Scope) {
        let mut count = 0;
        for &(index, _) in order.iter().filter(|&&(_, branch)| branch == 0) {
            let point = &mut self.points[index];
            if point.state.direction == Direction::Receive && point.state.is_choice {
                count += 1;
                let class = format!("{}Choice{count}", self.endpoint.role);
                let peer = &point.state.edges[0].peer;
                let name = method_name(Direction::Receive, &format!("{class}Label"), peer);
                let method = scope.claim(&name);
                point.decision = Some(Decision { class, method });
            }
        }
    }
}

impl<'e> Point<'e> {
    fn new(state: &'e State) -> Self {
        let mut constants = Scope::default();
        let branches = state.edges.iter().map(|edge| Branch {
            edge,
            number: 0,
            constant: constants.claim(&identifier(&edge.label.to_ascii_uppercase())),
            method: 0,
            selector: None,
        });
        Self {
            state,
            number: 0,
            decision: None,
            branches: branches.collect(),
        }
    }
}

impl Method<'_> {
    pub fn result(&self) -> String {
        match (&self.tuple, self.direction, self.edge.payload.first()) {
            (Some(class), ..) => class.clone(),
            (None, Direction::Receive, Some(value)) => value.java.to_string(),
            _ => "void".to_owned(),
        }
    }
}

fn method_name(direction: Direction, subject: &str, peer: &str) -> String {
    let subject = subject.strip_prefix('_').unwrap_or(subject);
    match direction {
        Direction::Send => format!("send_{subject}To{peer}"),
        Direction::Receive => format!("receive_{subject}From{peer}"),
    }
}

fn variables(edge: &Edge) -> Vec<String> {
    let mut scope = Scope::default();
    // The role's own field.
    scope.claim("session");
    let names = edge.payload.iter().map(|value| {
        let name = value.name.clone();
        scope.claim(&identifier(
            &name.unwrap_or_else(|| decapitalised(&value.alias)),
        ))
    });
    names.collect()
}
