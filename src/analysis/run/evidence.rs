//! What counts as a sign that a value can be null, where only such signs are reported.

use super::Run;
use crate::analysis::state::{Evidence, Id, Ids, IsNull, Slot, State, Value};
use crate::analysis::verdict::{Event, Happening, NullSource, Problem};
use crate::ir::{BlockId, Callee, Condition, Handler, Op, Operand, Reg, Terminator, Type};

impl Run<'_, '_> {
    /// Whether a test that goes on at `if_null` shows that the programmer expects a null.
    pub(super) fn is_telling_test(&self, state: &State, id: Id, if_null: BlockId) -> bool {
        // `if (x != null)` with nothing to do otherwise is often a mere habit.
        let has_code_for_null = !self.body.blocks[if_null.0 as usize].is_join;
        self.code.is_java
            && (has_code_for_null || self.has_source_of_null(state, id))
            && !self.is_loop_variable(state, id)
            && !self.is_set_by_initialiser(state, id)
    }

    /// Code that finds such a field null loads the class that sets it, often by reflection.
    fn is_set_by_initialiser(&self, state: &State, id: Id) -> bool {
        let initialisers = &self.engine.graph.initialisers;
        state.edges_of(Id::STATICS).iter().any(|edge| {
            edge.to == id && matches!(edge.slot, Slot::Field(field) if initialisers.write(field))
        })
    }

    fn has_source_of_null(&self, state: &State, id: Id) -> bool {
        let (engine, method) = (self.engine, self.profile.id);
        let is_unset_field = || {
            let mut own = state.edges.iter().filter(|edge| {
                edge.from == Id::STATICS || (edge.from == Id::FIRST && self.profile.has_receiver)
            });
            own.any(|edge| {
                edge.to == id
                    && matches!(edge.slot, Slot::Field(field) if engine.starts_unset(field))
            })
        };
        match self.source_of_null(&state[id]) {
            _ if state[id].evidence != Evidence::None => true,
            // An earlier test has lapsed, so the branches since then probably settle the matter.
            Some(NullSource::Test) => false,
            Some(_) => true,
            None if self.cx.is_pinned(id) => {
                !engine.has_caller(method) || engine.is_exported(method)
            }
            None => is_unset_field(),
        }
    }

    fn source_of_null(&self, value: &Value) -> Option<NullSource> {
        match self.engine.chronicle.event(value.history)? {
            &Event::At {
                happening: Happening::Null(source),
                ..
            } => Some(source),
            _ => None,
        }
    }

    /// Whether the code tests the result of such a call in place, and so trusts the next one.
    pub fn was_tested_before(&self, callee: &Callee) -> bool {
        let earlier = &self.body.blocks[..self.position.0.0 as usize];
        earlier.iter().any(|block| {
            let last = self.body.instructions_of(block).last().map(|last| last.op);
            let Some(Op::Call {
                dst: Some(result),
                call,
            }) = last
            else {
                return false;
            };
            let Terminator::If { condition, .. } = block.terminator else {
                return false;
            };
            let is_null_test = match condition {
                Condition::IsNull { .. } => true,
                Condition::SameObject(left, right) => [left, right].contains(&Operand::Null),
                Condition::Ints(..) => false,
            };
            is_null_test
                && result > self.body.caught
                && self.body.calls[call as usize].callee.method == callee.method
        })
    }

    /// A loop's test of its variable says nothing about the value that the variable started from.
    fn is_loop_variable(&self, state: &State, id: Id) -> bool {
        let locals = state.registers[..self.body.caught.0 as usize]
            .iter()
            .filter(|&&held| held == id)
            .count();
        let has_other_name =
            locals > 1 || (locals == 1 && state.edges.iter().any(|edge| edge.to == id));
        let (here, blocks) = (self.position.0, &self.body.blocks);
        // The test may also be the second operand of the loop's condition.
        let follows_head = || {
            let head = BlockId(here.0.saturating_sub(1));
            let mut later = blocks[here.0 as usize..].iter();
            later.any(|block| block.terminator.successors().any(|next| next == head))
        };
        has_other_name
            && (blocks[here.0 as usize].is_join
                || (self.body.liveness.has_loop() && follows_head()))
    }

    /// `x == null ? a : b` is a habit, and often generated. It is no sign that `x` is ever null.
    pub(super) fn ends_null_safe_expression(&self, state: &State, join: BlockId) -> bool {
        let is_tested = |value: &Value| {
            value.evidence != Evidence::None
                && matches!(self.source_of_null(value), Some(NullSource::Test))
        };
        let mut temporaries = (self.body.caught.0 + 1..self.body.registers).map(Reg);
        state.values.iter().any(is_tested)
            && temporaries.any(|temporary| self.body.liveness.is_live(join, temporary))
    }

    /// A handler may know which statement failed. So an exception is evidence mainly of the null
    /// that the failed call was about to replace, and only if `is_sure` to be thrown and caught.
    pub(super) fn weigh_evidence_in_handler(
        &self,
        state: &mut State,
        handler: &Handler,
        exception: &Value,
        is_sure: bool,
    ) {
        let (of_result, of_others) = match (is_sure, exception.quiet, handler.catches) {
            (true, false, None) => return,
            (true, false, Some(_)) => (Evidence::Firm, Evidence::Dormant),
            (true, true, _) => (Evidence::Firm, Evidence::None),
            (false, _, Some(_)) => (Evidence::Dormant, Evidence::None),
            (false, _, None) => return state.forget_evidence(),
        };
        let stores = self.rest_of_block().enumerate().take_while(|(index, op)| {
            if *index == 0 {
                matches!(op, Op::Call { .. })
            } else {
                matches!(op, Op::Move { .. } | Op::Cast { .. })
            }
        });
        let awaited: Ids = stores
            .filter_map(|(_, op)| op.dst())
            .map(|register| state.registers[register.0 as usize])
            .collect();
        for (index, value) in state.values.iter_mut().enumerate() {
            if value.evidence != Evidence::None {
                let is_awaited = awaited.contains(&Id::at(index));
                value.evidence = value
                    .evidence
                    .min(if is_awaited { of_result } else { of_others });
            }
        }
    }

    /// Kotlin marks some results and fields as non-null that it knows to be null, such as `Nothing`.
    pub(super) fn is_compilers_mark(&self, problem: &Problem) -> bool {
        matches!(problem, Problem::NullResult | Problem::NullStored(_))
            && !self.code.is_java
            && !self.engine.is_strict()
    }

    /// Other compilers write null constants of their own: after a test, as for `a?.b`, and in the
    /// overloads without lines that stand for a default argument.
    pub(super) fn evidence_of_constant(&self, state: &State) -> Evidence {
        let is_tested = |value: &Value| value.null == IsNull::Yes && !value.nullable;
        let has_no_line = || {
            let code = self.engine.program.method(self.profile.id).code();
            code.is_some_and(|code| !code.has_lines())
        };
        if !self.code.is_java && (state.values.iter().any(is_tested) || has_no_line()) {
            Evidence::None
        } else {
            Evidence::Firm
        }
    }

    /// Whether the current instruction may fail on a null by design, as in
    /// `try { in.close(); } catch (Exception e) {}`.
    pub fn tolerates_null(&self) -> bool {
        let engine = self.engine;
        let Some(failure) = engine.bodies.well_known().null_pointer else {
            return false;
        };
        let catches = |handler: &&Handler| {
            let caught = handler.catches.and_then(Type::class);
            caught.is_some_and(|class| engine.program.is_subtype(failure, class))
        };
        let is_meant = |handler: &Handler| {
            let block = &self.body.blocks[handler.target.0 as usize];
            let rethrows = matches!(block.terminator, Terminator::Throw { .. });
            let covered = (0..self.body.blocks.len()).filter(|&index| {
                let handlers = self.body.handlers_of(&self.body.blocks[index]);
                handlers.contains(handler)
            });
            handler.catches == Some(Type::Class(failure))
                || (!rethrows && self.calls_in([handler.target.0 as usize]) == 0)
                || self.calls_in(covered) == 1
        };
        !engine.is_strict() && self.handlers.iter().find(catches).is_some_and(is_meant)
    }

    fn calls_in(&self, blocks: impl IntoIterator<Item = usize>) -> usize {
        blocks
            .into_iter()
            .flat_map(|index| self.body.instructions_of(&self.body.blocks[index]))
            .filter(|instruction| matches!(instruction.op, Op::Call { .. }))
            .count()
    }
}
