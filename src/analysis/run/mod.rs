//! One run of the abstract interpreter: one method, from one entry state to its exits.

mod begin;
mod branch;
mod context;
mod elements;
mod escape;
mod evidence;
mod exceptions;
mod exit;
mod fields;
mod heap;
mod paths;
mod prune;
mod solver;
mod transfer;

pub(super) use context::Context;
pub(super) use exceptions::undeclared;
pub(super) use heap::origin_within;
pub(super) use solver::Arrivals;
pub(super) use transfer::new_object;

use thin_vec::ThinVec;

use super::Engine;
use super::call::{LockLedger, Outcomes};
use super::profile::{Code, Profile};
use super::state::{Constant, Evidence, Id, IsNull, Origin, Path, Shape, State, Value};
use super::summary::{Entry, Frame, Hearing, Summary, SummaryId};
use super::verdict::{Happening, History, NullSource, Obligation, Site};
use crate::ir::{BlockId, Body, Handler, Op, Operand, Reg};
use crate::memory::Recycled;
use crate::program::MethodId;
use solver::Flow;

/// How many dead values a long block may gather before they are dropped.
const MAX_GARBAGE: usize = 48;
const BASE_PATIENCE: usize = 8_000;
const PATIENCE_PER_INSTRUCTION: usize = 24;
/// How much more a run may spend on the proof that a declared protocol is finished.
const PRECISE_FACTOR: usize = 12;
/// How many times its patience a run may take in all.
const BUDGET_FACTOR: usize = 10;

pub(super) struct Run<'a, 'e> {
    pub cx: Context<'a, 'e>,
    pub engine: &'a Engine<'e>,
    pub frame: &'a mut Frame,
    pub profile: &'a Profile<'e>,
    pub code: &'a Code<'e>,
    pub body: &'e Body,
    pub entry: &'a Entry,
    pub locks: LockLedger,
    /// Whether callees are run only for what they do to this run's objects: a class walk checks them.
    pub is_muted: bool,
    /// Kept between calls for its allocations.
    pub outcomes: Option<Recycled<Outcomes>>,
    pub closure_nesting: u8,
    /// Whether the callee being entered is one of very many overrides.
    pub is_wide: bool,
    /// How many states the current instruction is run on.
    pub paths: usize,
    /// The block being run, and what is left of it.
    position: (BlockId, usize),
    /// Those of the block being run.
    pub handlers: &'e [Handler],
    /// Whether one of them may catch an exception that nobody declared.
    pub is_undeclared_caught: bool,
    leaving: Vec<(BlockId, Path)>,
    returns: Arrivals,
    throws: Option<Arrivals>,
    returns_null: bool,
    base_patience: usize,
    /// The positions of the borrowed parameters, which wait in registers past the body's.
    borrowed: Vec<usize>,
}

impl<'a, 'e> Run<'a, 'e> {
    pub fn new(
        engine: &'a Engine<'e>,
        frame: &'a mut Frame,
        method: MethodId,
        entry: &'a Entry,
    ) -> Option<Self> {
        let code = engine.code(method)?;
        let tells_of_throws =
            entry.precise || code.handles_declared || !entry.state.tracks.is_empty();
        Some(Self {
            cx: Context::new(
                engine,
                Site { method, offset: 0 },
                &entry.state,
                entry.precise || code.handles_declared,
            ),
            engine,
            frame,
            profile: engine.profile(method),
            code,
            body: code.body,
            entry,
            locks: LockLedger::default(),
            is_muted: false,
            outcomes: None,
            closure_nesting: 0,
            is_wide: false,
            paths: 0,
            position: (BlockId(0), 0),
            handlers: &[],
            is_undeclared_caught: false,
            leaving: Vec::new(),
            returns: Arrivals::default(),
            throws: tells_of_throws.then(Arrivals::default),
            returns_null: false,
            base_patience: BASE_PATIENCE
                + PATIENCE_PER_INSTRUCTION
                    * (code.body.instructions.len() + code.body.blocks.len()),
            borrowed: Vec::new(),
        })
    }

    /// Returns whether the budget sufficed.
    pub fn solve(&mut self) -> bool {
        let start = self.begin();
        (self.cx.record.obligations).reserve(self.body.instructions.len() + 1);
        self.is_within_budget();
        solver::solve(self, self.body, start)
    }

    /// The result covers `earlier`, the same run's summary from the last pass of a recursion.
    pub fn summarise(mut self, earlier: Option<&Summary>) -> Summary {
        if let Some(earlier) = earlier {
            self.resume(earlier);
        }
        let is_complete = self.solve();
        self.frame.steps += self.cx.steps;
        let mut returns = stored(&self.returns);
        let mut throws = self.throws.as_ref().map(stored);
        self.settle_locks(&mut returns, throws.as_deref_mut().unwrap_or_default());

        let Context {
            mut record,
            blamed,
            captured,
            escaped,
            relies_on_caller,
            is_troubled,
            steps,
            ..
        } = self.cx;
        Obligation::keep_worst(&mut record.obligations);
        // The copy has no spare room.
        record.obligations = record.obligations.clone();
        Summary {
            method: self.profile.id,
            pinned: self.entry.state.values.len(),
            returns,
            throws,
            blamed,
            captured,
            escaped,
            relies_on_caller,
            is_troubled: is_troubled || !record.faults.is_empty(),
            returns_null: self.returns_null,
            is_complete,
            steps,
            record,
        }
    }

    /// Notes that this run rests on a summary.
    pub fn rest_on(&mut self, summary: SummaryId, hearing: Hearing) {
        if self.engine.minds_facts() {
            self.cx.record.link(summary, hearing);
        }
    }

    fn resume(&mut self, earlier: &Summary) {
        let settled =
            |states: &[State]| Arrivals(states.iter().map(|state| (state.fork(), false)).collect());
        self.returns = settled(&earlier.returns);
        self.throws = self
            .throws
            .as_ref()
            .map(|_| settled(earlier.throws.as_deref().unwrap_or_default()));
        self.cx.blamed.clone_from(&earlier.blamed);
        self.cx.captured.clone_from(&earlier.captured);
        self.cx.escaped.clone_from(&earlier.escaped);
        self.cx.relies_on_caller = earlier.relies_on_caller;
    }

    fn is_within_budget(&mut self) -> bool {
        let patience = self.base_patience;
        self.cx.patience = if self.cx.has_debts && self.engine.focus.is_none() {
            patience * PRECISE_FACTOR
        } else {
            patience
        };
        self.cx.steps <= self.cx.patience * BUDGET_FACTOR
    }

    /// Whether anything is at stake that a comparison of numbers might guard.
    pub fn minds_numbers(&self, state: &State) -> bool {
        self.cx.precise
            || !state.tracks.is_empty()
            || state.values.iter().any(|value| value.null == IsNull::Yes)
    }

    /// From the current instruction on; nothing at the block's terminator.
    pub fn rest_of_block(&self) -> impl Iterator<Item = Op> {
        let instructions = self
            .body
            .instructions_of(&self.body.blocks[self.position.0.0 as usize]);
        instructions
            .iter()
            .skip(self.position.1.wrapping_sub(1))
            .map(|instruction| instruction.op)
    }

    /// Whether anything reads what the current instruction writes.
    pub fn is_read_later(&self, register: Reg) -> bool {
        let block = &self.body.blocks[self.position.0.0 as usize];
        let mut is_read = false;
        for instruction in &self.body.instructions_of(block)[self.position.1..] {
            self.body.each_operand(instruction.op, |operand| {
                is_read |= operand == Operand::Reg(register)
            });
            if is_read || instruction.op.dst() == Some(register) {
                return is_read
                    || self
                        .handlers
                        .iter()
                        .any(|handler| self.body.liveness.is_live(handler.target, register));
            }
        }
        block
            .terminator
            .each_operand(|operand| is_read |= operand == Operand::Reg(register));
        is_read
            || block
                .terminator
                .successors()
                .chain(self.handlers.iter().map(|handler| handler.target))
                .any(|next| self.body.liveness.is_live(next, register))
    }

    /// `Id::NONE` for a number of which nothing is known.
    #[inline]
    pub fn read(&mut self, state: &mut State, operand: Operand) -> Id {
        let value = match operand {
            Operand::Reg(register) => return state.registers[register.0 as usize],
            Operand::Number => return Id::NONE,
            Operand::Null => Value::null(
                self.evidence_of_constant(state),
                self.cx
                    .note(Happening::Null(NullSource::Constant), History::NONE),
            ),
            Operand::Int(int) => Value::constant(Constant::Int(int)),
            Operand::Literal => Value::object(Shape::Literal, Origin::Shared),
            Operand::Enum(constant) => Value {
                shape: Shape::Below(constant.class),
                ..Value::constant(Constant::Enum(constant))
            },
        };
        state.add(value)
    }

    /// Like `read`, but gives an unknown value a name, so that what is learnt of it stays.
    pub fn read_named(&mut self, state: &mut State, operand: Operand) -> Id {
        let known = self.read(state, operand);
        if known != Id::NONE {
            return known;
        }
        let named = state.add(Value::trusted(Shape::Unknown, Origin::Shared));
        if let Operand::Reg(register) = operand {
            write(state, register, named);
        }
        named
    }
}

/// A summary lives long, so it keeps no spare room.
fn stored(exits: &Arrivals) -> ThinVec<State> {
    let mut states = ThinVec::with_capacity(exits.0.len());
    exits
        .0
        .iter()
        .for_each(|(state, _)| states.push(State::clone(state)));
    states
}

pub(super) fn write(state: &mut State, register: Reg, id: Id) {
    state.registers[register.0 as usize] = id;
}

impl Flow for Run<'_, '_> {
    fn run_block(
        &mut self,
        id: BlockId,
        states: &mut Vec<Path>,
        leaving: &mut Vec<(BlockId, Path)>,
    ) -> bool {
        let body = self.body;
        let block = &body.blocks[id.0 as usize];
        let handlers = body.handlers_of(block);
        if std::mem::replace(&mut self.handlers, handlers) != handlers {
            self.is_undeclared_caught = self.catches_undeclared();
        }
        self.position = (id, 0);
        std::mem::swap(&mut self.leaving, leaving);
        let is_watched = self
            .engine
            .watched
            .as_ref()
            .is_some_and(|(method, _)| *method == self.profile.id);
        let mut compact_size = states[0].values.len();
        for (index, instruction) in body.instructions_of(block).iter().enumerate() {
            self.cx.site.offset = instruction.offset;
            self.position = (id, index + 1);
            self.paths = states.len();
            for state in &*states {
                self.cx.steps += 1 + state.values.len() / 64 + state.tracks.len() / 8;
            }
            self.transfer(states, instruction.op);
            if states.len() > 2 && states.len() > self.cx.path_cap(&states[0]) {
                *states = self.cx.thin_out(std::mem::take(states));
            }
            if states
                .first()
                .is_some_and(|state| state.values.len() > 2 * compact_size + MAX_GARBAGE)
            {
                states.iter_mut().for_each(|state| self.cx.compact(state));
                compact_size = states[0].values.len();
            }
            if is_watched {
                let next = body
                    .instructions_of(block)
                    .get(index + 1)
                    .map_or(block.end_offset, |next| next.offset);
                states
                    .iter()
                    .for_each(|state| self.cx.sight(state, next, next == block.end_offset));
            }
            if !self.is_within_budget() {
                return false;
            }
        }
        (self.cx.site.offset, self.position.1) = (block.end_offset, 0);
        for state in states.drain(..) {
            self.cx.steps += 1 + state.values.len() / 8;
            self.terminate(state, &block.terminator);
        }
        std::mem::swap(&mut self.leaving, leaving);
        self.is_within_budget()
    }

    fn join(&mut self, from: BlockId, to: BlockId, mut state: Path, known: &mut Arrivals) -> bool {
        let registers = &mut state.registers[..self.body.registers as usize];
        self.body.liveness.keep_live(to, registers, Id::NONE);
        if self.ends_null_safe_expression(&state, to) {
            state.forget_evidence();
        }
        if to <= from {
            self.forget_volatile(&mut state);
        }
        self.cx.compact(&mut state);
        let is_handler = self.handlers.iter().any(|handler| handler.target == to);
        for value in state.values.iter_mut().filter(|value| {
            value.evidence > Evidence::Dormant
                || (value.evidence == Evidence::Dormant && !is_handler)
        }) {
            value.evidence = Evidence::Fading;
        }
        if to <= from {
            self.report_lost_in_loop(&mut state, to);
        }
        self.cx.admit(state, known)
    }
}
