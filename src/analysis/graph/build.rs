//! Builds the call graph, then ranks its methods and sums their effects.

use super::dispatch::Lambda;
use super::initialisers::Initialisers;
use super::successors::Successors;
use super::{CLASSES_PER_TASK, CallGraph, Effects, GroupId, Node, Targets, UNKNOWN_CODE, direct};
use crate::analysis::Engine;
use crate::classfile::descriptor;
use crate::program::{ClassId, MethodId, Origin};
use fixedbitset::FixedBitSet;
use petgraph::algo::TarjanScc;
use petgraph::visit::{DfsPostOrder, IntoNeighbors, IntoNodeIdentifiers, NodeIndexable};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The overrides of a larger group are seldom entered, so they need not rank below its callers.
const MAX_RANKED_GROUP: usize = 8;
const STACK_BYTES_PER_NODE: usize = 1024;

struct Builder<'a, 'e> {
    engine: &'a Engine<'e>,
    /// Its effects are each node's own until they are summed.
    graph: CallGraph,
    /// The methods of the input whose code could be read.
    has_code: FixedBitSet,
    /// The edges that the interpreter usually follows.
    followed: Vec<(Node, Node)>,
    others: Vec<(Node, Node)>,
    callbacks: FxHashMap<ClassId, Node>,
    keepers: FxHashMap<ClassId, Keeper>,
    unranked: FxHashSet<(Node, Node)>,
}

/// The input's code that a JDK class may call back.
#[derive(Clone, Copy)]
struct Keeper {
    /// What is handed to the methods that the class declares.
    given: Node,
    /// What a call on an object of that type may run.
    runs: Node,
}

impl CallGraph {
    pub fn build(engine: &Engine) -> Self {
        let (program, classes) = (engine.program, engine.program.input_classes());
        let mut graph = Self::default();
        let mut count = UNKNOWN_CODE + 1;
        for &class in classes {
            graph.first_nodes.resize(class.index() + 1, count);
            count += program.methods(class).len() as Node;
        }
        // Groups and methods outside the input get their nodes later.
        graph.effects.reserve(count as usize * 3 / 2);
        graph.effects.push(outside_input(true));
        graph.effects.resize(count as usize, Effects::default());
        let mut rest = &mut graph.effects[1..];
        let shares: Vec<_> = (classes.iter())
            .filter_map(|&class| Some((class, rest.split_off_mut(..program.methods(class).len())?)))
            .collect();
        let calls: Vec<_> = (shares.into_par_iter().with_max_len(CLASSES_PER_TASK))
            .map(|(class, effects)| {
                direct::of_class(engine, class, graph.first_nodes[class.index()], effects)
            })
            .collect();
        graph.uses_declared = calls.iter().any(|calls| calls.uses_declared);
        graph.initialisers = Initialisers::of_input(engine);
        for &(user, class) in calls.iter().flat_map(|calls| &calls.classes_used) {
            if let Some(first_use) = graph.initialisers.effects(class) {
                graph.effects[user as usize].absorb(first_use);
            }
        }
        let callers = calls.iter().flat_map(|calls| &calls.callers);
        let mut builder = Builder {
            engine,
            graph,
            has_code: callers.map(|&node| node as usize).collect(),
            followed: Vec::with_capacity(calls.iter().map(|calls| calls.made.len()).sum()),
            others: Vec::new(),
            callbacks: FxHashMap::default(),
            keepers: FxHashMap::default(),
            unranked: FxHashSet::default(),
        };
        for (caller, targets) in calls.into_iter().flat_map(|calls| calls.made) {
            let callee = builder.node(targets);
            if callee != caller {
                builder.add_call(caller, callee, true);
            }
        }
        builder.finish()
    }
}

fn outside_input(calls_protocols: bool) -> Effects {
    let mut effects = Effects::default();
    effects.leaves_input = true;
    effects.calls_protocols = calls_protocols;
    effects
}

impl Builder<'_, '_> {
    fn finish(self) -> CallGraph {
        let Self {
            mut graph,
            followed,
            others,
            ..
        } = self;
        let nodes = graph.effects.len();
        (graph.ranks, ()) = rayon::join(
            || ranks(&Successors::new(nodes, followed.iter())),
            || {
                let all = Successors::new(nodes, followed.iter().chain(&others));
                sum_effects(&all, &mut graph.effects);
            },
        );
        graph
    }

    fn add_node(&mut self, effects: Effects) -> Node {
        self.graph.effects.push(effects);
        self.graph.effects.len() as Node - 1
    }

    fn add_call(&mut self, caller: Node, callee: Node, is_followed: bool) {
        let edges = if is_followed {
            &mut self.followed
        } else {
            &mut self.others
        };
        edges.push((caller, callee));
        self.graph.has_caller.grow_and_insert(callee as usize);
    }

    fn node(&mut self, targets: Targets) -> Node {
        match targets {
            Targets::Unknown => UNKNOWN_CODE,
            Targets::One(method) => self.method_node(method),
            Targets::Many(group) => self.group_node(group),
        }
    }

    /// Code outside the input does nothing to the input but call back into it.
    fn method_node(&mut self, method: MethodId) -> Node {
        let own = self.graph.input_node(method);
        if let Some(node) = own.filter(|&node| self.has_code.contains(node as usize)) {
            return node;
        }
        let engine = self.engine;
        let profile = engine.profile(method);
        if let Some(node) = profile.node.get() {
            return node;
        }
        let node = self.add_node(outside_input(profile.origin != Origin::Jdk));
        profile.node.set(node);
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
            self.add_unranked(UNKNOWN_CODE, callbacks);
            if keeper.is_some() && Some(class) != receiver {
                let runs = self.keeper(class).runs;
                self.add_unranked(caller, runs);
                self.graph.effects[caller as usize].calls_declared |=
                    engine.has_declared_protocol(Some(class));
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
            self.add_unranked(node, UNKNOWN_CODE);
        }
        node
    }

    fn add_unranked(&mut self, from: Node, to: Node) {
        if self.unranked.insert((from, to)) {
            self.others.push((from, to));
        }
    }

    /// An object of a JDK class can run what any object of a related class was given.
    fn keeper(&mut self, class: ClassId) -> Keeper {
        if let Some(&keeper) = self.keepers.get(&class) {
            return keeper;
        }
        let keeper = Keeper {
            given: self.add_node(Effects::default()),
            runs: self.add_node(Effects::default()),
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
        let node = self.add_node(Effects::default());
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
                self.others.push((node, group));
            }
        }
        node
    }

    fn group_node(&mut self, id: GroupId) -> Node {
        let group = self.engine.dispatcher.group(id);
        if let Some(node) = group.node.get() {
            return node;
        }
        let node = self.add_node(Effects::default());
        group.node.set(node);
        let is_followed = !group.is_open && group.bodies.len() <= MAX_RANKED_GROUP;
        for &body in &group.bodies {
            let callee = self.method_node(body);
            self.add_call(node, callee, is_followed);
        }
        for lambda in &group.lambdas {
            let callee = self.node(self.engine.lambda_targets(lambda));
            self.others.push((node, callee));
        }
        if group.is_open {
            let declaration = self.method_node(group.resolved);
            self.others.push((node, declaration));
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

fn ranks(followed: &Successors) -> Vec<i32> {
    let mut order = DfsPostOrder::empty(followed);
    let mut ranks = vec![0; followed.node_bound()];
    let mut next = 0;
    for start in followed.node_identifiers() {
        order.move_to(start);
        while let Some(node) = order.next(followed) {
            ranks[node as usize] = next;
            next += 1;
        }
    }
    ranks
}

/// Adds to each node's effects those of all that it reaches.
fn sum_effects(graph: &Successors, effects: &mut [Effects]) {
    // Components come callees first.
    let sum_component = |component: &[Node]| {
        let mut sum = Effects::default();
        for &node in component {
            sum.absorb(&effects[node as usize]);
            (graph.neighbors(node)).for_each(|callee| sum.absorb(&effects[callee as usize]));
        }
        (component.iter()).for_each(|&node| effects[node as usize] = sum.clone());
    };
    // The search recurses, at worst through every node. Only the stack that it uses takes memory.
    let stack = (graph.node_bound() + 1024) * STACK_BYTES_PER_NODE;
    stacker::grow(stack, || TarjanScc::new().run(graph, sum_component));
}
