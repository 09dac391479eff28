//! Code that brings an object into one of some states, whatever the decisions on the way say.

use std::collections::{BTreeMap, BTreeSet};

use super::values::Position;
use super::{Draft, Generator, Point};
use crate::differential::model::World;
use crate::differential::protocol::Transition;
use crate::differential::syntax::{Block, Expr, Stmt, Type};

const FAR: usize = 99;
const MAX_NESTING: usize = 3;

/// How many calls each position is from the goal.
type Distances = BTreeMap<Position, usize>;

impl Generator {
    pub(super) fn finish(&mut self, draft: &mut Draft, path: &Expr) -> Option<()> {
        self.steer(draft, path, |generator, (class, state)| {
            generator.program.protocol(class).states[state].is_droppable
        })
    }

    /// Brings the objects back to states that they had at an earlier point, as far as that is possible.
    pub(super) fn restore(&mut self, draft: &mut Draft, earlier: &Point) {
        for path in self.subjects(earlier) {
            let goal = self.positions(earlier, &path);
            self.steer(draft, &path, |_, position| goal.contains(&Some(position)));
        }
    }

    /// Finishes what would be lost with the variables from `first` on, except what `kept` leads to.
    pub(super) fn leave_scope(
        &mut self,
        at: &Point,
        first: usize,
        kept: Option<&Expr>,
    ) -> Option<Block> {
        let mut draft = Draft::at(at);
        let mut paths = self.subjects(at);
        self.rng.shuffle(&mut paths);
        let height = at.height().saturating_sub(at.scope.len() - first);
        let is_at_risk = |generator: &Self, world: &World, path: &Expr| {
            let value = world.peek(&generator.program, path);
            let is_kept = kept.is_some_and(|kept| world.peek(&generator.program, kept) == value);
            value.and_then(|value| value.object()).is_some_and(|index| {
                !is_kept
                    && !world.heap[index].is_finished(&generator.program)
                    && !world.reachable(height).contains(&index)
            })
        };
        for path in &paths {
            if draft
                .end
                .worlds
                .iter()
                .any(|world| is_at_risk(self, world, path))
            {
                self.finish(&mut draft, path);
            }
        }
        let is_settled = draft
            .end
            .worlds
            .iter()
            .all(|world| paths.iter().all(|path| !is_at_risk(self, world, path)));
        is_settled.then_some(draft.block)
    }

    /// Leaves the draft as it is where it finds no way.
    pub(super) fn steer(
        &mut self,
        draft: &mut Draft,
        path: &Expr,
        is_goal: impl Fn(&Self, Position) -> bool,
    ) -> Option<()> {
        let mut distances = Distances::new();
        let classes: BTreeSet<_> = self
            .positions(&draft.end, path)
            .into_iter()
            .flatten()
            .map(|position| position.0)
            .collect();
        for class in classes {
            let states = &self.program.protocol(class).states;
            for index in 0..states.len() {
                distances.insert(
                    (class, index),
                    if is_goal(self, (class, index)) {
                        0
                    } else {
                        FAR
                    },
                );
            }
            for (index, state) in (0..states.len()).flat_map(|_| states.iter().enumerate()) {
                let position = (class, index);
                let best = state
                    .transitions
                    .iter()
                    .map(|t| 1 + self.distance_after(&distances, position, t))
                    .min();
                distances.insert(position, best.unwrap_or(FAR).min(distances[&position]));
            }
        }
        let block = self.route(&draft.end, path, &distances, 0)?;
        self.append(draft, block)
    }

    /// An answer that changes nothing does not count, since a loop can ask again.
    fn distance_after(
        &self,
        distances: &Distances,
        (class, state): Position,
        transition: &Transition,
    ) -> usize {
        let may_repeat = transition.next.len() == 2;
        let outcomes = transition
            .next
            .iter()
            .filter(|&&next| next != state || !may_repeat);
        let worst = outcomes.map(|&next| distances[&(class, next)]).max();
        worst
            .filter(|_| !self.program.methods[transition.method].may_fail)
            .unwrap_or(FAR)
    }

    fn route(
        &mut self,
        at: &Point,
        path: &Expr,
        distances: &Distances,
        nesting: usize,
    ) -> Option<Block> {
        let positions = self.positions(at, path);
        let distance = positions
            .iter()
            .flatten()
            .map(|position| distances.get(position).map_or(FAR, |&known| known));
        match distance.max() {
            None | Some(0) => return Some(Vec::new()),
            Some(FAR) => return None,
            Some(_) if nesting > MAX_NESTING => return None,
            Some(_) => {}
        }
        let Some(transitions) = self.best_move(&positions, distances) else {
            let test = self.best_question(at, path)?;
            return self.route_both(at, test, path, distances, nesting);
        };
        let call = self.call(path, &transitions[0]);
        let steps = || positions.iter().flatten().zip(&transitions);
        let arrives = steps()
            .all(|(&(class, _), t)| t.next.iter().all(|&next| distances[&(class, next)] == 0));
        let labels = transitions[0].next.len();
        let repeats = (0..labels)
            .find(|&label| labels == 2 && steps().all(|(&(_, state), t)| t.next[label] == state));
        let statement = if arrives || !transitions.iter().any(Transition::decides) {
            Stmt::Do(call)
        } else if let Some(label) = repeats {
            Stmt::Loop {
                label: self.name(),
                test: Some(call.is(label)),
                tests_first: true,
                body: Vec::new(),
            }
        } else if self.program.type_of(&call) == Type::Signal {
            let mut arms = Vec::new();
            for label in 0..labels {
                let [arm, _] = self.split(at, &call.clone().is(label))?;
                arms.push((vec![label], self.route(&arm, path, distances, nesting + 1)?));
            }
            arms.retain(|arm| !arm.1.is_empty());
            return Some(vec![Stmt::Switch(call, arms)]);
        } else {
            return self.route_both(at, call.is(1), path, distances, nesting);
        };
        let mut block = vec![statement];
        let after = self.run(at, &block)?;
        block.extend(self.route(&after, path, distances, nesting)?);
        Some(block)
    }

    fn route_both(
        &mut self,
        at: &Point,
        test: Expr,
        path: &Expr,
        distances: &Distances,
        nesting: usize,
    ) -> Option<Block> {
        let [yes, no] = self.split(at, &test)?;
        let then = self.route(&yes, path, distances, nesting + 1)?;
        let otherwise = self.route(&no, path, distances, nesting + 1)?;
        Some(vec![if then.is_empty() {
            Stmt::If(test.negated(), otherwise, then)
        } else {
            Stmt::If(test, then, otherwise)
        }])
    }

    /// A call after which the farthest position is nearer.
    fn best_move(
        &mut self,
        positions: &BTreeSet<Option<Position>>,
        distances: &Distances,
    ) -> Option<Vec<Transition>> {
        let distance = positions
            .iter()
            .flatten()
            .map(|position| distances[position])
            .max()?;
        let nearer = self.moves(positions).into_iter().filter(|transitions| {
            let mut steps = positions.iter().flatten().zip(transitions);
            steps.all(|(&position, transition)| {
                self.distance_after(distances, position, transition) < distance
            })
        });
        let nearer: Vec<Vec<_>> = nearer
            .map(|transitions| transitions.into_iter().cloned().collect())
            .collect();
        self.pick(nearer)
    }

    /// The test that says most about the object.
    fn best_question(&mut self, at: &Point, path: &Expr) -> Option<Expr> {
        let mut tests = self.open_questions(at);
        self.rng.shuffle(&mut tests);
        let doubt = |test: &Expr| {
            let cases = at.worlds.iter().map(|world| {
                let object = world
                    .peek(&self.program, path)
                    .and_then(|value| value.object());
                (
                    world.peek(&self.program, test),
                    object.map(|index| (world.heap[index].class, world.heap[index].state)),
                )
            });
            cases.collect::<BTreeSet<_>>().len()
        };
        let best = tests.into_iter().min_by_key(doubt)?;
        (doubt(&best) < 2 * self.positions(at, path).len()).then_some(best)
    }
}
