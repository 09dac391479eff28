//! A protocol as a graph of single messages and choices, with its loops and sub-protocols tied in.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Block, Kind, Message, Module, Name, Protocol};
use crate::protocol::{Fault, Position};

const MAX_NODES: usize = 10_000;
const MAX_CALL_DEPTH: usize = 64;

/// An index into the roles of the main protocol.
pub(super) type Role = usize;
pub(super) type NodeId = usize;
pub(super) const END: NodeId = 0;

pub(super) struct Graph<'m> {
    pub protocol: &'m Protocol<'m>,
    pub nodes: Vec<Node<'m>>,
    pub start: NodeId,
}

pub(super) struct Node<'m> {
    pub at: Position,
    pub step: Step<'m>,
    pub successors: Vec<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) enum Step<'m> {
    End,
    Transfer(Transfer<'m>),
    Choice(Role),
    /// A `rec`, `continue` or `do`.
    Jump,
}

/// A message on its way to one of its receivers.
#[derive(Clone, Copy)]
pub(super) struct Transfer<'m> {
    pub message: &'m Message<'m>,
    pub sender: Role,
    pub receiver: Role,
    pub next: NodeId,
}

impl<'m> Graph<'m> {
    /// The names of `module` must have been checked.
    pub fn build(module: &'m Module<'m>, protocol: &'m Protocol<'m>) -> Result<Self, Fault> {
        let mut builder = Builder {
            module,
            nodes: Vec::new(),
            entries: FxHashMap::default(),
            pending: Vec::new(),
        };
        builder.add(protocol.name.at, Step::End, Vec::new())?;
        let roles = (0..protocol.roles.len()).collect();
        let start = builder.instantiate(protocol, roles, END, Vec::new())?;
        while let Some((entry, mut instance)) = builder.pending.pop() {
            let (body, next) = (&instance.protocol.body, instance.next);
            builder.nodes[entry].successors = vec![builder.block(&mut instance, body, next)?];
        }
        let graph = Self {
            protocol,
            nodes: builder.nodes,
            start,
        };
        graph.check_guarded()?;
        for node in (0..graph.nodes.len()).rev() {
            if let Step::Choice(chooser) = graph.nodes[node].step {
                graph.openings(node, chooser)?;
            }
        }
        Ok(graph)
    }

    pub fn role_name(&self, role: Role) -> &'m str {
        self.protocol.roles[role].text
    }

    /// The first message of each branch of a choice, through directly nested choices.
    pub fn openings(&self, choice: NodeId, chooser: Role) -> Result<Vec<Transfer<'m>>, Fault> {
        let mut openings = Vec::new();
        let mut labels = FxHashSet::default();
        let mut pending = vec![choice];
        while let Some(node) = pending.pop().map(|id| &self.nodes[id]) {
            match node.step {
                Step::Jump => pending.extend(&node.successors),
                Step::Choice(role) if role == chooser => {
                    pending.extend(node.successors.iter().rev());
                }
                Step::Transfer(transfer) if self.can_open(transfer, chooser) => {
                    let label = transfer.message.label;
                    if !labels.insert(label.text) {
                        let message = format!("two branches start with the label `{label}`");
                        return Err(Fault::new(label.at, message));
                    }
                    openings.push(transfer);
                }
                step => {
                    let culprit = match step {
                        Step::End => &self.nodes[choice],
                        _ => node,
                    };
                    let name = self.role_name(chooser);
                    let message = format!(
                        "each branch of a choice at `{name}` must start with a message from `{name}`"
                    );
                    return Err(Fault::new(culprit.at, message));
                }
            }
        }
        Ok(openings)
    }

    fn can_open(&self, transfer: Transfer, chooser: Role) -> bool {
        match self.protocol.own_role {
            // A local protocol may hear of a choice from a third role.
            Some(own) if own != chooser => transfer.receiver == own,
            _ => transfer.sender == chooser,
        }
    }

    /// Every cycle must pass through a message.
    fn check_guarded(&self) -> Result<(), Fault> {
        let mut silent = DiGraph::<(), (), usize>::default();
        for (id, node) in self.nodes.iter().enumerate() {
            if !matches!(node.step, Step::Transfer(_)) {
                silent.extend_with_edges(node.successors.iter().map(|&next| (id, next)));
            }
        }
        // A `continue` or `do` is a node of its own, so no cycle is shorter than two.
        let cycle = kosaraju_scc(&silent).into_iter().find(|it| it.len() > 1);
        let position = |node: NodeIndex<usize>| self.nodes[node.index()].at;
        match cycle.into_iter().flatten().map(position).max() {
            Some(at) => Err(Fault::new(
                at,
                "unguarded recursion: this loops back before any message is sent",
            )),
            None => Ok(()),
        }
    }
}

/// One use of a protocol: who plays its roles, and what follows it.
struct Instance<'m> {
    protocol: &'m Protocol<'m>,
    roles: Vec<Role>,
    next: NodeId,
    /// The `do` statements that have yet to return; one in tail position is not among them.
    callers: Vec<Position>,
    loops: Vec<(&'m str, NodeId)>,
}

impl Instance<'_> {
    fn role(&self, name: Name) -> Role {
        let index = self.protocol.role_index(name.text);
        self.roles[index.expect("roles were resolved")]
    }
}

/// Builds each block from its end backwards, so that a node's successor exists before it does.
struct Builder<'m> {
    module: &'m Module<'m>,
    nodes: Vec<Node<'m>>,
    /// Equal instances share their nodes, which is what turns tail recursion into a loop.
    entries: FxHashMap<(&'m str, Vec<Role>, NodeId), NodeId>,
    pending: Vec<(NodeId, Instance<'m>)>,
}

impl<'m> Builder<'m> {
    fn block(
        &mut self,
        instance: &mut Instance<'m>,
        block: &'m Block<'m>,
        after: NodeId,
    ) -> Result<NodeId, Fault> {
        block.iter().try_rfold(after, |next, statement| {
            let at = statement.at;
            match &statement.kind {
                Kind::Message(message) => self.message(instance, message, next),
                Kind::Choice(chooser, branches) => {
                    let starts = branches.iter().map(|it| self.block(instance, it, next));
                    let starts = starts.collect::<Result<_, _>>()?;
                    self.add(at, Step::Choice(instance.role(*chooser)), starts)
                }
                Kind::Rec(name, body) => {
                    let head = self.add(at, Step::Jump, Vec::new())?;
                    instance.loops.push((name.text, head));
                    self.nodes[head].successors = vec![self.block(instance, body, next)?];
                    instance.loops.pop();
                    Ok(head)
                }
                Kind::Continue(name) => {
                    let found = instance.loops.iter().rfind(|(it, _)| *it == name.text);
                    self.add(at, Step::Jump, vec![found.expect("loops were resolved").1])
                }
                Kind::Do(callee, roles) => {
                    let entry = self.call(instance, *callee, roles, next)?;
                    self.add(at, Step::Jump, vec![entry])
                }
            }
        })
    }

    fn message(
        &mut self,
        instance: &Instance,
        message: &'m Message<'m>,
        after: NodeId,
    ) -> Result<NodeId, Fault> {
        message.receivers.iter().try_rfold(after, |next, receiver| {
            let transfer = Transfer {
                message,
                sender: instance.role(message.sender),
                receiver: instance.role(*receiver),
                next,
            };
            self.add(message.label.at, Step::Transfer(transfer), vec![next])
        })
    }

    fn call(
        &mut self,
        caller: &Instance,
        name: Name,
        roles: &[Name],
        next: NodeId,
    ) -> Result<NodeId, Fault> {
        let mut callers = caller.callers.clone();
        if next != caller.next {
            if callers.contains(&name.at) {
                let message = "a recursive `do` must be the last thing its protocol does";
                return Err(Fault::new(name.at, message));
            }
            if callers.len() == MAX_CALL_DEPTH {
                let message = format!("sub-protocols nest more than {MAX_CALL_DEPTH} deep");
                return Err(Fault::new(name.at, message));
            }
            callers.push(name.at);
        }
        let callee = self.module.protocol(name.text);
        let callee = callee.expect("protocols were resolved");
        let roles = roles.iter().map(|&role| caller.role(role)).collect();
        self.instantiate(callee, roles, next, callers)
    }

    fn instantiate(
        &mut self,
        protocol: &'m Protocol<'m>,
        roles: Vec<Role>,
        next: NodeId,
        callers: Vec<Position>,
    ) -> Result<NodeId, Fault> {
        let key = (protocol.name.text, roles.clone(), next);
        if let Some(&entry) = self.entries.get(&key) {
            return Ok(entry);
        }
        let entry = self.add(protocol.name.at, Step::Jump, Vec::new())?;
        self.entries.insert(key, entry);
        let instance = Instance {
            protocol,
            roles,
            next,
            callers,
            loops: Vec::new(),
        };
        self.pending.push((entry, instance));
        Ok(entry)
    }

    fn add(
        &mut self,
        at: Position,
        step: Step<'m>,
        successors: Vec<NodeId>,
    ) -> Result<NodeId, Fault> {
        if self.nodes.len() == MAX_NODES {
            let message = format!("the protocol has more than {MAX_NODES} steps once written out");
            return Err(Fault::new(at, message));
        }
        self.nodes.push(Node {
            at,
            step,
            successors,
        });
        Ok(self.nodes.len() - 1)
    }
}
