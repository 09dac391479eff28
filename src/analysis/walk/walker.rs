//! Runs one object's methods one after another, keeping only what its fields hold in between.

use crate::analysis::Engine;
use crate::analysis::facts::Fact;
use crate::analysis::run::Context;
use crate::analysis::state::{
    Edge, Evidence, Id, IsNull, Origin, Path, Shape, Slot, Standing, State, Value,
};
use crate::analysis::summary::{Entry, Frame, Hearing, Necessity, Summary};
use crate::analysis::verdict::{Cause, Fault, Name, Problem, Site};
use crate::program::{ClassId, MethodId};
use crate::protocol::Label;

pub(in crate::analysis) struct Walker<'a, 'e> {
    pub cx: Context<'a, 'e>,
    class: ClassId,
    pub runs: usize,
    /// False once a method has run out of budget.
    pub is_complete: bool,
}

impl<'a, 'e> Walker<'a, 'e> {
    /// The object with nothing known of its fields. It is the one register of every field state.
    pub fn base(engine: &Engine, class: ClassId) -> State {
        let shape = if engine.program.class(class).access().is_abstract() {
            Shape::Below(class)
        } else {
            Shape::Exact(class)
        };
        let mut base = State::new();
        base.registers = vec![base.add(Value {
            busy: true,
            ..Value::object(shape, Origin::Fresh)
        })];
        base
    }

    /// Gives nothing for a class without methods.
    pub fn new(engine: &'a Engine<'e>, class: ClassId, base: &'a State) -> Option<Self> {
        let site = Site {
            method: engine.program.methods(class).next()?,
            offset: 0,
        };
        Some(Self {
            cx: Context::new(engine, site, base, true),
            class,
            runs: 0,
            is_complete: true,
        })
    }

    /// The fields as the constructors leave them.
    pub fn construct(&mut self) -> Vec<Path> {
        let engine = self.cx.engine;
        let mut blank = self.cx.entry.fork();
        if engine.program.class(self.class).access().is_interface() {
            return vec![blank];
        }
        blank[Id::FIRST].blank = true;
        let mut constructed = Vec::new();
        for constructor in engine
            .program
            .methods(self.class)
            .filter(|&method| engine.profile(method).is_constructor)
        {
            if let Some(summary) = self.call(&blank, constructor, &[]) {
                constructed.extend(
                    summary
                        .returns
                        .iter()
                        .map(|exit| self.settle(exit.fork(), summary)),
                );
            }
        }
        constructed
    }

    /// Gives nothing if the method cannot be followed.
    pub fn call(
        &mut self,
        fields: &State,
        method: MethodId,
        constants: &[Option<Label>],
    ) -> Option<&'a Summary> {
        let engine = self.cx.engine;
        let code = engine.code(method).filter(|_| engine.is_readable(method))?;
        self.cx.site = Site { method, offset: 0 };
        self.runs += 1;
        let mut state = fields.clone();
        for (index, &(_, ty)) in code.body.parameters.iter().skip(1).enumerate() {
            let argument = state.add(engine.value_of(ty, Origin::Given));
            if let Some(Some(label)) = constants.get(index) {
                engine.assume_label(&mut state, argument, label, ty);
            }
            state.registers.push(argument);
        }
        let id = engine.summarise(
            &mut Frame::outermost(),
            method,
            Some(&Entry {
                state,
                depth: 0,
                precise: true,
            }),
            Necessity::Proof,
        )?;
        let summary = &engine.summaries[id];
        self.cx.record.link(id, Hearing::All);
        summary
            .blamed
            .iter()
            .for_each(|(_, fault)| self.cx.record.report(fault.clone()));
        self.is_complete &= summary.is_complete;
        summary.is_complete.then_some(summary)
    }

    /// The fields after a return, as the next call will find them.
    pub fn settle(&mut self, mut state: Path, summary: &Summary) -> Path {
        self.hand_to_client(&mut state, summary);
        self.rest(state, false)
    }

    pub fn settle_throw(&mut self, mut state: Path, summary: &Summary) -> Path {
        self.hand_to_client(&mut state, summary);
        self.rest(state, true)
    }

    /// The client answers for what only the result or an argument holds.
    fn hand_to_client(&mut self, state: &mut State, summary: &Summary) {
        let engine = self.cx.engine;
        let (result, owned) = (state.registers[0], state.reachable([Id::FIRST]));
        let arguments = engine
            .code(summary.method)
            .map_or(0, |code| code.body.parameters.len() - 1);
        let outside = state.reachable(
            (summary.pinned - arguments..summary.pinned)
                .map(Id::at)
                .chain([result].into_iter().filter(|&result| result != Id::FIRST)),
        );
        // A client follows the call only if the result's type has a protocol.
        let is_followed = engine.code(summary.method).is_some_and(|code| {
            code.body
                .result
                .class()
                .is_some_and(|class| !engine.protocols_of(class).is_empty())
        });
        if !is_followed && result != Id::NONE && !owned.contains(&result) {
            self.cx.escape(state, result, Cause::Returned);
        }
        state
            .tracks
            .retain(|track| owned.contains(&track.object) || !outside.contains(&track.object));
        let is_guarded = state.leading_to(
            state
                .tracks
                .iter()
                .filter(|track| !track.built_in)
                .map(|track| track.object),
        );
        for id in outside
            .into_iter()
            .filter(|&id| id != Id::FIRST && !is_guarded[id.index()])
        {
            if state[id].origin.is_local() && !state.reachable([id]).contains(&Id::FIRST) {
                self.cx.escape(state, id, Cause::Returned);
            }
        }
    }

    /// Any code may run between two calls.
    fn rest(&mut self, mut state: Path, thrown: bool) -> Path {
        let engine = self.cx.engine;
        state.registers = vec![Id::FIRST];
        state[Id::FIRST] = self.cx.entry[Id::FIRST];
        let mut is_open = |edge: &&Edge| match edge.slot {
            Slot::Field(field) if edge.from == Id::FIRST => self.cx.holds(Fact::Tampered(field)),
            Slot::Field(field) => {
                edge.from == Id::STATICS
                    || !(state[edge.from].origin.is_local()
                        || engine.program.field(field).access().is_final())
            }
            _ => false,
        };
        for edge in state
            .edges
            .iter()
            .filter(|edge| is_open(edge))
            .copied()
            .collect::<Vec<_>>()
        {
            if state
                .get(edge.to)
                .is_some_and(|held| held.origin.is_local())
                && edge.to != Id::FIRST
            {
                self.cx.escape(&mut state, edge.to, Cause::SharedHolder);
            }
            state.remove_edge(edge.from, edge.slot);
        }
        let State { tracks, values, .. } = &mut *state;
        tracks.retain(|track| {
            !track.is_lock()
                && track.object != Id::FIRST
                && (track.standing != Standing::Guessed
                    || values[track.object.index()].origin == Origin::Fresh)
        });
        for value in values {
            value.evidence = if value.nullable && value.null == IsNull::Yes {
                value.evidence.min(Evidence::Fading)
            } else {
                Evidence::None
            };
        }
        self.cx.compact(&mut state);
        state[Id::FIRST] = self.cx.entry[Id::FIRST];
        for lost in std::mem::take(&mut state.lost) {
            let problem = Problem::Unfinished {
                tree: lost.tree,
                exit: self.cx.site,
                thrown,
            };
            self.cx.record.report(Fault::new(
                problem,
                lost.born.unwrap_or(self.cx.site),
                Name::default(),
                lost.history,
            ));
        }
        state
    }
}
