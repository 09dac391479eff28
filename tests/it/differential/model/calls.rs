//! Calls: of protocol methods, of bodies, and through contracts.

use std::collections::BTreeMap;

use super::{Model, Value, View, World, Worlds};
use crate::differential::protocol::{END, Transition};
use crate::differential::syntax::{Contract, Exit, Method, MethodId, Program, RUN, Type};

/// Deeper than the longest cycle of a protocol.
const MAX_RECURSION: usize = 10;

impl<'a> Model<'a> {
    /// Replaces the arguments by the result.
    pub(super) fn call(&mut self, id: MethodId, worlds: Worlds) -> Worlds {
        let program = self.program;
        let method = &program.methods[id];
        if let Some(contract) = method
            .contract
            .as_ref()
            .filter(|_| self.view == View::Promised)
        {
            return worlds
                .into_iter()
                .flat_map(|world| self.trust(method, contract, world))
                .collect();
        }
        if method.owner.is_none() {
            return self.enter(id, worlds);
        }
        let mut results = Vec::new();
        let mut by_body = BTreeMap::<_, Worlds>::new();
        for world in worlds {
            let Some(receiver) = world.operand(method.parameters.len()).object() else {
                self.has_fault = true;
                continue;
            };
            let (class, state) = (world.heap[receiver].class, world.heap[receiver].state);
            let declaration = &program.classes[class];
            let target = if id == RUN {
                declaration.methods[0]
            } else {
                id
            };
            let Some(protocol) = declaration
                .protocol
                .as_ref()
                .filter(|protocol| protocol.names(id))
            else {
                by_body.entry((target, None)).or_default().push(world);
                continue;
            };
            let argument = (method.parameters.len() > 1).then(|| world.operand(1).label() == 1);
            match protocol.states[state].transition(id, argument) {
                None => self.has_fault = true,
                Some(transition) if self.is_opaque(class) => {
                    results.extend(self.step(transition, receiver, world))
                }
                Some(transition) => {
                    // The receiver is kept below the call, to be advanced by the result.
                    let world = world.with(Value::Object(receiver));
                    by_body
                        .entry((target, Some(&transition.next)))
                        .or_default()
                        .push(world);
                }
            }
        }
        for ((target, next), worlds) in by_body {
            for mut world in self.enter(target, worlds) {
                if let Some(next) = next {
                    let (result, receiver) = (world.pop(), world.pop());
                    world.heap[receiver.object().unwrap()].state = next[result.label()];
                    world.push(result);
                }
                results.push(world);
            }
        }
        results
    }

    fn step(&mut self, transition: &Transition, receiver: usize, mut world: World) -> Worlds {
        let method = &self.program.methods[transition.method];
        world.pop_many(method.parameters.len());
        let in_state = |state| {
            let mut world = world.clone();
            world.heap[receiver].state = state;
            world
        };
        for (exit, is_possible) in [
            (Exit::Failure, method.may_fail),
            (Exit::Glitch, self.may_glitch()),
        ] {
            if is_possible {
                let old_or_new = || [&transition.next[..], &[world.heap[receiver].state]].concat();
                let states = transition
                    .on_throw
                    .map_or_else(old_or_new, |state| vec![state]);
                self.leave(exit, states.into_iter().map(in_state).collect());
            }
        }
        let outcomes = transition.next.iter().enumerate();
        outcomes
            .map(|(label, &state)| in_state(state).with(Value::Label(label)))
            .collect()
    }

    fn enter(&mut self, id: MethodId, mut worlds: Worlds) -> Worlds {
        let method = &self.program.methods[id];
        let depth = self.active.iter().filter(|&&active| active == id).count();
        if worlds.is_empty() || depth == MAX_RECURSION {
            return Vec::new();
        }
        let Some(body) = &method.body else {
            self.is_unusable = true;
            return Vec::new();
        };
        self.might_throw(&worlds);
        let (mark, height) = (
            self.exits.len(),
            worlds[0].height() - method.parameters.len(),
        );
        worlds
            .iter_mut()
            .for_each(|world| world.bind(&method.parameters));
        self.active.push(id);
        let ends = self.statements(body, worlds);
        self.active.pop();
        self.leave(Exit::Return, ends);
        let mut returns = self.take_exits(mark, height, |exit| exit == Exit::Return);
        for world in &mut returns {
            let result = world.result.take().unwrap_or(Value::NULL);
            world.push(result);
        }
        returns
    }

    /// The caller's side of a contract. A method with one has at most one parameter.
    fn trust(&mut self, method: &Method, contract: &Contract, mut world: World) -> Worlds {
        let mut worlds = Vec::new();
        if method.parameters.is_empty() {
            worlds.push(world);
        } else {
            let argument = world
                .pop()
                .object()
                .filter(|&index| contract.requires.contains(&world.heap[index].state));
            let Some(argument) = argument else {
                self.has_fault = true;
                return Vec::new();
            };
            // An object that is given up allows nothing and owes nothing, as at its end.
            for &state in if contract.ensures.is_empty() {
                &[END]
            } else {
                &contract.ensures[..]
            } {
                world.heap[argument].state = state;
                worlds.push(world.clone());
            }
        }
        let with_result = |world: World| -> Worlds {
            let Type::Object(class) = method.result else {
                return vec![world.with(Value::NULL)];
            };
            contract
                .result
                .iter()
                .map(|&state| world.clone().with_new(class, state, Vec::new()))
                .collect()
        };
        worlds.into_iter().flat_map(with_result).collect()
    }

    /// The method's side of a contract.
    pub(super) fn check_contract(&mut self, id: MethodId) {
        let method = &self.program.methods[id];
        let Some(contract) = &method.contract else {
            return;
        };
        self.is_under_contract = true;
        let is_in = |world: &World, value: Value, states: &[usize]| {
            states.is_empty()
                || value
                    .object()
                    .is_some_and(|index| states.contains(&world.heap[index].state))
        };
        for mut world in self.enter(id, Self::entry_worlds(self.program, id)) {
            let result = world.pop();
            self.has_fault |= !is_in(&world, result, &contract.result);
            if !contract.ensures.is_empty() {
                let lent = world.pop();
                self.has_fault |= lent == result || !is_in(&world, lent, &contract.ensures);
            }
        }
    }

    /// The arguments that a contract admits. A borrowed one is also held by the caller.
    pub(crate) fn entry_worlds(program: &Program, id: MethodId) -> Worlds {
        let method = &program.methods[id];
        let (Some(contract), Some(Type::Object(class))) = (
            &method.contract,
            method.parameters.first().map(|var| var.ty),
        ) else {
            return vec![World::default()];
        };
        let world = |&state| {
            let world = World::default().with_new(class, state, Vec::new());
            if contract.ensures.is_empty() {
                world
            } else {
                world.with(Value::Object(0))
            }
        };
        contract.requires.iter().map(world).collect()
    }
}
