//! The ends of blocks: each way out keeps only the states that do not contradict it.

use super::Run;
use crate::analysis::state::{
    Constant, Id, IsNull, Known, Origin, Path, Shape, Slot, Standing, State,
};
use crate::analysis::verdict::Dereference;
use crate::ir::{BlockId, Comparison, Condition, Operand, Terminator};

/// A switch's default is taken once for each enum constant that it stands for, up to this many.
const MAX_UNLISTED_CONSTANTS: usize = 6;

/// A condition, with its operands read.
#[derive(Clone, Copy)]
enum Test {
    IsNull {
        id: Id,
        is_evidence: bool,
    },
    Is(Id, Known),
    /// Of two references.
    Same([Id; 2]),
    Decided(bool),
    Opaque,
}

impl Run<'_, '_> {
    pub(super) fn terminate(&mut self, mut state: Path, terminator: &Terminator) {
        match *terminator {
            Terminator::Goto(target) => self.leaving.push((target, state)),
            Terminator::If {
                condition,
                then,
                otherwise,
            } => {
                let (mut test, is_negated) = self.read_condition(&mut state, condition);
                if let Test::IsNull { id, is_evidence } = &mut test {
                    *is_evidence = *is_evidence && self.is_telling_test(&state, *id, then);
                }
                self.branch(
                    state,
                    test,
                    if is_negated {
                        [otherwise, then]
                    } else {
                        [then, otherwise]
                    },
                );
            }
            Terminator::Switch {
                value,
                ref cases,
                default,
            } => self.switch(state, value, cases, default),
            Terminator::Return(result) => {
                let result = result.map_or(Id::NONE, |result| self.read(&mut state, result));
                self.leave(state, result);
            }
            // Scala's way to say `throw new NullPointerException()`.
            Terminator::Throw {
                value: Operand::Null,
                ..
            } if !self.code.is_java || !self.engine.is_strict() => self.may_throw(&state),
            Terminator::Throw { value, by_compiler } => {
                if let Some(exception) = self.dereference(&mut state, value, Dereference::Throw) {
                    self.throw(state, exception, by_compiler);
                }
            }
        }
    }

    /// Also gives whether the test is the condition's opposite.
    fn read_condition(&mut self, state: &mut State, condition: Condition) -> (Test, bool) {
        match condition {
            Condition::IsNull { value, by_compiler } => (
                Test::IsNull {
                    id: self.read_named(state, value),
                    is_evidence: !by_compiler,
                },
                false,
            ),
            Condition::SameObject(left, right) => (self.read_equality(state, left, right), false),
            Condition::Ints(Comparison::Equal, left, right) => {
                (self.read_equality(state, left, right), false)
            }
            Condition::Ints(Comparison::NotEqual, left, right) => {
                (self.read_equality(state, left, right), true)
            }
            Condition::Ints(Comparison::Less, left, right) => {
                (self.read_less(state, left, right), false)
            }
            Condition::Ints(Comparison::Greater, left, right) => {
                (self.read_less(state, right, left), false)
            }
            Condition::Ints(Comparison::GreaterOrEqual, left, right) => {
                (self.read_less(state, left, right), true)
            }
            Condition::Ints(Comparison::LessOrEqual, left, right) => {
                (self.read_less(state, right, left), true)
            }
        }
    }

    fn read_equality(&mut self, state: &mut State, left: Operand, right: Operand) -> Test {
        match [left, right].map(|operand| constant_in(state, operand)) {
            _ if left == Operand::Number || right == Operand::Number => return Test::Opaque,
            [Some(one), Some(two)] => return Test::Decided(one == two),
            [None, Some(constant)] => {
                return Test::Is(self.read_named(state, left), Known::Is(constant));
            }
            [Some(constant), None] => {
                return Test::Is(self.read_named(state, right), Known::Is(constant));
            }
            [None, None] => {}
        }
        let ids = [self.read_named(state, left), self.read_named(state, right)];
        // Code that is not read may hand back the object that it was called on, unless that has a protocol.
        let is_unique = |id: Id| {
            state[id].origin == Origin::Fresh
                && state[id].null == IsNull::No
                && (state.tracks_of(id).next().is_some()
                    || state[id]
                        .shape
                        .class()
                        .is_some_and(|class| self.engine.is_input(class)))
        };
        match ids.map(|id| state[id].null == IsNull::Yes) {
            _ if ids[0] == ids[1] => Test::Decided(true),
            [_, true] => Test::IsNull {
                id: ids[0],
                is_evidence: right == Operand::Null,
            },
            [true, _] => Test::IsNull {
                id: ids[1],
                is_evidence: left == Operand::Null,
            },
            _ if ids.into_iter().any(is_unique) => Test::Decided(false),
            _ => Test::Same(ids),
        }
    }

    fn read_less(&mut self, state: &mut State, left: Operand, right: Operand) -> Test {
        match [left, right].map(|operand| constant_in(state, operand)) {
            [Some(Constant::Int(one)), Some(Constant::Int(two))] => Test::Decided(one < two),
            _ if left == Operand::Number
                || right == Operand::Number
                || !(self.minds_numbers(state)
                    || [left, right]
                        .iter()
                        .any(|&operand| self.is_parameter(state, operand))) =>
            {
                Test::Opaque
            }
            [None, Some(Constant::Int(bound))] if bound > i32::MIN => {
                Test::Is(self.read_named(state, left), Known::AtMost(bound - 1))
            }
            [Some(Constant::Int(bound)), None] => {
                Test::Is(self.read_named(state, right), Known::Above(bound))
            }
            _ => Test::Opaque,
        }
    }

    fn is_parameter(&self, state: &State, operand: Operand) -> bool {
        matches!(operand, Operand::Reg(register) if self.cx.is_pinned(state.registers[register.0 as usize]))
    }

    fn branch(&mut self, mut state: Path, test: Test, [if_true, if_false]: [BlockId; 2]) {
        let can_be = |truth: bool| match test {
            Test::Decided(decided) => decided == truth,
            Test::IsNull { id, .. } => {
                state[id].null != if truth { IsNull::No } else { IsNull::Yes }
            }
            Test::Is(id, claim) => {
                { state[id] }.assume(if truth { claim } else { claim.negated() })
            }
            Test::Same(_) | Test::Opaque => true,
        };
        let truth = can_be(true);
        if truth && can_be(false) {
            state.fade();
            let mut other = state.fork();
            self.assume(&mut other, test, false);
            if let Test::Same([one, two]) = test
                && [one, two]
                    .iter()
                    .all(|&id| other[id].is_suspect(self.engine.is_strict()))
            {
                // Two references that differ are not both null.
                let mut second_is_there = other.clone();
                second_is_there.assume_null(one);
                second_is_there[two].assume_non_null();
                self.leaving.push((if_false, second_is_there));
                other[one].assume_non_null();
            }
            self.leaving.push((if_false, other));
        }
        self.assume(&mut state, test, truth);
        self.leaving
            .push((if truth { if_true } else { if_false }, state));
    }

    fn assume(&mut self, state: &mut State, test: Test, truth: bool) {
        match (test, truth) {
            (Test::IsNull { id, is_evidence }, true) => {
                if is_evidence {
                    self.cx.assume_tested_null(state, id);
                } else {
                    state.assume_null(id);
                }
            }
            (Test::IsNull { id, .. }, false) => _ = state[id].assume_non_null(),
            (Test::Is(id, claim), _) => {
                let claim = if truth { claim } else { claim.negated() };
                // The end of a chain of tests on one value is like a switch's default.
                if matches!((state[id].known, claim), (Known::IsNot(one), Known::IsNot(two)) if one != two)
                {
                    state.forget_evidence();
                }
                state[id].assume(claim);
                self.resolve_decision(state, id);
            }
            (Test::Same([one, two]), true) => {
                for (known, other) in [(one, two), (two, one)] {
                    if !state[known].is_suspect(self.engine.is_strict())
                        && state[known].null == IsNull::No
                    {
                        state[other].assume_non_null();
                    }
                }
                // A resource that turns out to have another name, such as `System.out`, is lost from view.
                let renamed = state.reachable([one, two]);
                state.tracks.retain(|track| {
                    !(track.built_in
                        && track.standing == Standing::Owed
                        && renamed.contains(&track.object))
                });
            }
            _ => {}
        }
    }

    fn resolve_decision(&self, state: &mut State, result: Id) {
        let (&[edge], Some(Constant::Int(truth))) =
            (state.edges_of(result), state[result].as_constant())
        else {
            return;
        };
        let Slot::Decides(trees) = edge.slot else {
            return;
        };
        let (universe, tree) = (self.engine.universe, trees[usize::from(truth != 0)]);
        state.remove_edge(result, edge.slot);
        let decided = state.tracks.iter_mut().filter(|track| {
            track.object == edge.to && universe.root(track.tree) == universe.root(tree)
        });
        decided.for_each(|track| track.tree = tree);
    }

    fn take_default(
        &mut self,
        mut state: Path,
        id: Id,
        cases: &[(Operand, BlockId)],
        default: BlockId,
    ) {
        let all = match cases.first() {
            Some((Operand::Enum(constant), _)) if self.cx.precise => {
                self.engine.program.enum_constants(constant.class)
            }
            _ => Vec::new(),
        };
        if (1..=cases.len() + MAX_UNLISTED_CONSTANTS).contains(&all.len()) {
            for constant in all.into_iter().filter(|&constant| {
                cases
                    .iter()
                    .all(|&(case, _)| case != Operand::Enum(constant))
            }) {
                let mut taken = state.clone();
                if taken[id].assume(Known::Is(Constant::Enum(constant))) {
                    self.leaving.push((default, taken));
                }
            }
            return;
        }
        if let Some(first) = cases
            .first()
            .and_then(|&(case, _)| constant_in(&state, case))
        {
            state[id].assume(Known::IsNot(first));
        }
        self.leaving.push((default, state));
    }

    fn switch(
        &mut self,
        mut state: Path,
        value: Operand,
        cases: &[(Operand, BlockId)],
        default: BlockId,
    ) {
        if let Some(known) = constant_in(&state, value) {
            let case = cases
                .iter()
                .find(|&&(case, _)| constant_in(&state, case) == Some(known));
            return self
                .leaving
                .push((case.map_or(default, |&(_, target)| target), state));
        }
        state.fade();
        let id = self.read_named(&mut state, value);
        for shared in cases.chunk_by(|one, two| one.1 == two.1 && !self.cx.precise) {
            let mut taken = state.clone();
            let is_possible = match (shared, constant_in(&state, shared[0].0)) {
                ([_], Some(constant)) => taken[id].assume(Known::Is(constant)),
                _ => true,
            };
            if is_possible {
                self.leaving.push((shared[0].1, taken));
            }
        }
        let is_exhaustive = match cases.first() {
            Some((Operand::Enum(constant), _)) => {
                let all = self.engine.program.enum_constants(constant.class);
                all.len() <= cases.len()
                    && all.iter().all(|&constant| {
                        cases
                            .iter()
                            .any(|&(case, _)| case == Operand::Enum(constant))
                    })
            }
            _ => {
                state[id].shape == Shape::Boolean
                    && cases.len() == 2
                    && cases
                        .iter()
                        .all(|(case, _)| matches!(case, Operand::Int(0 | 1)))
            }
        };
        if !is_exhaustive {
            // Programmers leave out the default when they know that no other value occurs.
            state.forget_evidence();
            self.take_default(state, id, cases, default);
        }
    }
}

fn constant_in(state: &State, operand: Operand) -> Option<Constant> {
    match operand {
        Operand::Int(int) => Some(Constant::Int(int)),
        Operand::Enum(constant) => Some(Constant::Enum(constant)),
        Operand::Reg(register) => state
            .get(state.registers[register.0 as usize])?
            .as_constant(),
        _ => None,
    }
}
