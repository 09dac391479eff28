//! Builds the call graph, then ranks its methods and sums their effects.

use super::dispatch::Lambda;
use super::{CallGraph, Effects, GroupId, Node, Targets};
use crate::analysis::Engine;
use crate::classfile::descriptor;
use crate::ir::{Body, Op, Operand};
use crate::program::FieldId;
use crate::program::{ClassId, MethodId, Origin};
use crate::spec::Role;
use petgraph::algo::TarjanScc;
use petgraph::graph::DiGraph;
use petgraph::visit::{DfsPostOrder, EdgeFiltered};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The overrides of a larger group are seldom entered, so they need not rank below its callers.
const MAX_RANKED_GROUP: usize = 8;
const STACK_BYTES_PER_NODE: usize = 1024;

/// An edge's weight says whether the interpreter usually follows it.
type Graph = DiGraph<Effects, bool>;

struct Builder<'a, 'e> {
    engine: &'a Engine<'e>,
    graph: Graph,
    unknown_code: Node,
    callbacks: FxHashMap<ClassId, Node>,
    keepers: FxHashMap<ClassId, Keeper>,
    unranked: FxHashSet<(Node, Node)>,
    has_caller: Vec<Node>,
}

/// The input's code that a JDK class may call back.
#[derive(Clone, Copy)]
struct Keeper {
    /// What is handed to the methods that the class declares.
    given: Node,
    /// What a call on an object of that type may run.
    runs: Node,
}

/// What one method does itself, and whom it calls.
struct Direct {
    method: MethodId,
    effects: Effects,
    targets: Vec<Targets>,
    uses_declared: bool,
}

impl CallGraph {
    pub fn build(engine: &Engine) -> Self {
        let classes = engine.program.input_classes().par_iter();
        let mut directs: Vec<Direct> = classes
            .flat_map_iter(|&class| {
                engine
                    .program
                    .methods(class)
                    .filter_map(|method| direct(engine, method))
            })
            .collect();
        let calls: usize = directs.iter().map(|direct| direct.targets.len()).sum();
        let mut graph = Graph::with_capacity(directs.len() * 3 / 2, calls * 3 / 2);
        let unknown_code = graph.add_node(outside_input(true));
        let nodes: Vec<Node> = (directs.iter_mut())
            .map(|direct| graph.add_node(std::mem::take(&mut direct.effects)))
            .collect();
        (directs.par_iter().zip(&nodes))
            .for_each(|(direct, &node)| _ = engine.profile(direct.method).node.set(node));
        // Most callees have their node by now, and all threads can look those up.
        let known: Vec<Option<Node>> = directs
            .par_iter()
            .flat_map_iter(|direct| &direct.targets)
            .map(|&targets| match targets {
                Targets::One(method) => engine.profile(method).node.get().copied(),
                _ => None,
            })
            .collect();
        let mut known = known.into_iter();
        let mut builder = Builder {
            engine,
            graph,
            unknown_code,
            callbacks: FxHashMap::default(),
            keepers: FxHashMap::default(),
            unranked: FxHashSet::default(),
            has_caller: Vec::new(),
        };
        for (direct, &caller) in directs.iter().zip(&nodes) {
            for &targets in &direct.targets {
                let callee = known
                    .next()
                    .flatten()
                    .unwrap_or_else(|| builder.node(targets));
                if callee != caller {
                    builder.graph.add_edge(caller, callee, true);
                    builder.has_caller.push(callee);
                }
            }
        }
        let Builder {
            graph,
            has_caller: called,
            ..
        } = builder;
        let mut has_caller = vec![false; graph.node_count()];
        called
            .into_iter()
            .for_each(|node| has_caller[node.index()] = true);
        let (ranks, effects) = rayon::join(|| ranks(&graph), || summed_effects(&graph));
        let uses_declared = directs.iter().any(|direct| direct.uses_declared);
        Self {
            effects,
            ranks,
            has_caller,
            unknown_code,
            uses_declared,
        }
    }
}

fn outside_input(calls_protocols: bool) -> Effects {
    let mut effects = Effects::default();
    effects.leaves_input = true;
    effects.calls_protocols = calls_protocols;
    effects
}

fn direct(engine: &Engine, method: MethodId) -> Option<Direct> {
    let code = engine.code(method)?;
    let body = code.body;
    let mut effects = Effects::writing(written_fields(engine, method, body));
    let closures = body.closures.iter().map(|closure| &closure.body);
    for callee in body
        .calls
        .iter()
        .map(|call| &call.callee)
        .chain(closures.clone())
    {
        let (Some(owner), Some(called)) = (callee.owner.class(), callee.method) else {
            continue;
        };
        for parameter in &engine.profile(called).contract.parameters {
            effects.calls_protocols |= matches!(parameter.role, Role::Calls(_));
            effects.calls_declared |= parameter.requires.is_some();
        }
        for attached in engine.spec.protocols_of(owner) {
            if engine.spec.method_key(attached.protocol, called).is_some() {
                effects.calls_protocols = true;
                effects.calls_declared |= !attached.built_in;
            }
        }
    }
    // It may be the protocol method itself, called through a supertype that has no protocol.
    effects.calls_declared |= engine
        .declared_protocols(method.class)
        .any(|attached| engine.spec.method_key(attached.protocol, method).is_some());
    let mut targets = code.targets.to_vec();
    targets.extend(closures.map(|callee| engine.targets(callee)));
    targets.dedup();
    Some(Direct {
        uses_declared: effects.calls_declared || code.handles_declared,
        method,
        effects,
        targets,
    })
}

fn written_fields(engine: &Engine, method: MethodId, body: &Body) -> Vec<FieldId> {
    let new_object = body
        .parameters
        .first()
        .filter(|_| engine.profile(method).is_constructor)
        .map(|&(this, _)| Operand::Reg(this));
    let written = body
        .instructions
        .iter()
        .filter_map(|instruction| match instruction.op {
            Op::PutField { object, field, .. } => field
                .id
                .filter(|id| Some(object) != new_object || id.class != method.class),
            Op::PutStatic { field, .. } => field.id,
            _ => None,
        });
    written.collect()
}

impl Builder<'_, '_> {
    fn node(&mut self, targets: Targets) -> Node {
        match targets {
            Targets::Unknown => self.unknown_code,
            Targets::One(method) => self.method_node(method),
            Targets::Many(group) => self.group_node(group),
        }
    }

    /// Code outside the input does nothing to the input but call back into it.
    fn method_node(&mut self, method: MethodId) -> Node {
        let engine = self.engine;
        let profile = engine.profile(method);
        if let Some(&node) = profile.node.get() {
            return node;
        }
        let node = *profile.node.get_or_init(|| {
            self.graph
                .add_node(outside_input(profile.origin != Origin::Jdk))
        });
        let parameters = descriptor::parameters(engine.program.method(method).descriptor());
        let handed = parameters
            .filter_map(|parameter| engine.program.find(descriptor::class_name(parameter)?));
        let is_jdk = profile.origin == Origin::Jdk;
        let keeper = (is_jdk && !profile.contract.inert).then(|| self.keeper(method.class));
        let receiver = (profile.has_receiver && !profile.contract.inert && !profile.is_constructor)
            .then_some(method.class);
        let is_typed = |&class: &ClassId| {
            Some(class) != engine.bodies.well_known().object
                && Some(class) != engine.bodies.well_known().string
        };
        for class in handed.chain(receiver).filter(is_typed) {
            let (callbacks, caller) = (
                self.callbacks_node(class),
                keeper.map_or(node, |keeper| keeper.given),
            );
            self.add_unranked(caller, callbacks);
            self.add_unranked(self.unknown_code, callbacks);
            if keeper.is_some() && Some(class) != receiver {
                let runs = self.keeper(class).runs;
                self.add_unranked(caller, runs);
                self.graph[caller].calls_declared |= engine.has_declared_protocol(Some(class));
            }
        }
        if let Some(keeper) = keeper {
            let result = descriptor::class_name(descriptor::result(
                engine.program.method(method).descriptor(),
            ))
            .and_then(|name| engine.program.find(name));
            if let Some(result) = result.filter(is_typed).map(|class| self.keeper(class)) {
                self.add_unranked(result.given, keeper.runs);
            }
            // A constructor that is handed nothing has nothing to call back.
            if !(profile.is_constructor && engine.program.method(method).descriptor() == "()V") {
                self.add_unranked(node, keeper.runs);
            }
        } else if !profile.contract.inert {
            self.add_unranked(node, self.unknown_code);
        }
        node
    }

    fn add_unranked(&mut self, from: Node, to: Node) {
        if self.unranked.insert((from, to)) {
            self.graph.add_edge(from, to, false);
        }
    }

    /// An object of a JDK class can run what any object of a related class was given.
    fn keeper(&mut self, class: ClassId) -> Keeper {
        if let Some(&keeper) = self.keepers.get(&class) {
            return keeper;
        }
        let keeper = Keeper {
            given: self.graph.add_node(Effects::default()),
            runs: self.graph.add_node(Effects::default()),
        };
        self.keepers.insert(class, keeper);
        let engine = self.engine;
        for &above in engine
            .program
            .ancestors(class)
            .iter()
            .filter(|&&above| Some(above) != engine.bodies.well_known().object)
        {
            let general = self.keeper(above);
            self.add_unranked(keeper.runs, general.given);
            self.add_unranked(general.runs, keeper.given);
        }
        keeper
    }

    fn callbacks_node(&mut self, class: ClassId) -> Node {
        if let Some(&node) = self.callbacks.get(&class) {
            return node;
        }
        let engine = self.engine;
        let node = self.graph.add_node(Effects::default());
        self.callbacks.insert(class, node);
        let is_virtual = |&method: &MethodId| {
            let method = engine.program.method(method);
            !method.access().is_static() && !method.is_initialiser()
        };
        let above = engine
            .program
            .ancestors(class)
            .iter()
            .filter(|&&above| Some(above) != engine.bodies.well_known().object);
        for method in above
            .flat_map(|&above| engine.program.methods(above))
            .filter(is_virtual)
        {
            if let Targets::Many(group) = engine.virtual_targets(class, method) {
                let group = self.group_node(group);
                self.graph.add_edge(node, group, false);
            }
        }
        node
    }

    fn group_node(&mut self, id: GroupId) -> Node {
        let group = self.engine.dispatcher.group(id);
        if let Some(&node) = group.node.get() {
            return node;
        }
        let node = *group
            .node
            .get_or_init(|| self.graph.add_node(Effects::default()));
        let is_followed = !group.is_open && group.bodies.len() <= MAX_RANKED_GROUP;
        for &body in &group.bodies {
            let callee = self.method_node(body);
            self.graph.add_edge(node, callee, is_followed);
            self.has_caller.push(callee);
        }
        for lambda in &group.lambdas {
            let callee = self.node(self.engine.lambda_targets(lambda));
            self.graph.add_edge(node, callee, false);
        }
        if group.is_open {
            let declaration = self.method_node(group.resolved);
            self.graph.add_edge(node, declaration, false);
        }
        node
    }
}

impl Engine<'_> {
    pub(in crate::analysis) fn lambda_targets(&self, lambda: &Lambda) -> Targets {
        lambda
            .virtual_on
            .map_or(Targets::One(lambda.body), |owner| {
                self.virtual_targets(owner, lambda.body)
            })
    }
}

fn ranks(graph: &Graph) -> Vec<i32> {
    let followed = EdgeFiltered::from_fn(graph, |edge| *edge.weight());
    let mut order = DfsPostOrder::empty(&followed);
    let mut ranks = vec![0; graph.node_count()];
    let mut next = 0;
    for start in graph.node_indices() {
        order.move_to(start);
        while let Some(node) = order.next(&followed) {
            ranks[node.index()] = next;
            next += 1;
        }
    }
    ranks
}

fn summed_effects(graph: &Graph) -> Vec<Effects> {
    let mut summed = vec![Effects::default(); graph.node_count()];
    // Components come callees first.
    let sum_component = |component: &[Node]| {
        let mut sum = Effects::default();
        for &node in component {
            sum.absorb(&graph[node]);
            graph
                .neighbors(node)
                .for_each(|callee| sum.absorb(&summed[callee.index()]));
        }
        component
            .iter()
            .for_each(|node| summed[node.index()] = sum.clone());
    };
    // The search recurses, at worst through every node. Only the stack that it uses takes memory.
    let stack = (graph.node_count() + 1024) * STACK_BYTES_PER_NODE;
    stacker::grow(stack, || TarjanScc::new().run(graph, sum_component));
    summed
}
