//! What a run or a class walk concludes as it goes: faults, verdicts, facts.

use crate::analysis::facts::Fact;
use crate::analysis::state::{Id, Slot, Standing, State, Track};
use crate::analysis::summary::Record;
use crate::analysis::verdict::{
    Concern, Fault, Happening, History, Name, Obligation, Problem, Site, Verdict,
};
use crate::analysis::{Engine, NullnessMode};
use thin_vec::ThinVec;

pub(in crate::analysis) struct Context<'a, 'e> {
    pub engine: &'a Engine<'e>,
    /// The instruction being run.
    pub site: Site,
    pub entry: &'a State,
    pub precise: bool,
    pub record: Record,
    pub blamed: ThinVec<(Id, Fault)>,
    pub captured: ThinVec<Id>,
    pub escaped: ThinVec<Id>,
    pub relies_on_caller: bool,
    pub is_troubled: bool,
    /// The work done so far, which the budget limits.
    pub steps: usize,
    /// Whether an object with a declared protocol has been unfinished where paths met.
    pub has_debts: bool,
    /// After this many steps, paths merge as if nothing were at stake.
    pub patience: usize,
}

impl<'a, 'e> Context<'a, 'e> {
    pub fn new(engine: &'a Engine<'e>, site: Site, entry: &'a State, precise: bool) -> Self {
        Self {
            engine,
            site,
            entry,
            precise,
            record: Record::default(),
            blamed: ThinVec::new(),
            captured: ThinVec::new(),
            escaped: ThinVec::new(),
            relies_on_caller: false,
            is_troubled: false,
            steps: 0,
            has_debts: false,
            patience: usize::MAX,
        }
    }

    pub fn pinned(&self) -> usize {
        self.entry.values.len()
    }

    pub fn is_pinned(&self, id: Id) -> bool {
        id.index() < self.pinned()
    }

    pub fn holds(&mut self, fact: Fact) -> bool {
        debug_assert!(self.engine.minds_facts());
        let holds = self.engine.facts.contains(&fact);
        if !holds {
            self.record.assume_false(fact);
        }
        holds
    }

    pub fn learn(&mut self, fact: Fact) {
        if !self.engine.facts.contains(&fact) {
            self.record.learn(fact);
        }
    }

    pub fn note(&self, happening: Happening, before: History) -> History {
        self.engine.chronicle.add(self.site, happening, before)
    }

    pub fn conclude(&mut self, concern: Concern, verdict: Verdict) {
        self.conclude_at(self.site, concern, verdict);
    }

    pub fn conclude_at(&mut self, site: Site, concern: Concern, verdict: Verdict) {
        let is_counted = concern != Concern::Nullness || self.engine.nullness != NullnessMode::Off;
        if is_counted && site.method == self.site.method {
            let obligation = Obligation {
                offset: site.offset,
                concern,
                verdict,
            };
            obligation.add_to(&mut self.record.obligations);
        }
    }

    pub fn capture(&mut self, id: Id) {
        if self.is_pinned(id) && !self.captured.contains(&id) {
            self.captured.push(id);
        }
    }

    pub fn report(&mut self, state: &State, culprit: Id, problem: Problem, history: History) {
        self.blame(
            culprit,
            Fault::new(problem, self.site, self.name(state, culprit), history),
        );
    }

    /// Reports a fault of an object's typestate, after which the object raises nothing more.
    pub fn fail(&mut self, state: &mut State, track: Track, problem: Problem) {
        self.report(state, track.object, problem, track.history);
        state.set_track(Track {
            standing: Standing::Failed,
            ..track
        });
    }

    /// A fault is the caller's if the caller handed in the null, or the object in its state.
    pub fn blame(&mut self, culprit: Id, fault: Fault) {
        let is_null = fault.problem.is_about_null();
        let is_callers = self.entry.get(culprit).is_some_and(|given| {
            if is_null {
                given.is_suspect(self.engine.is_strict()) && self.entry.registers.contains(&culprit)
            } else {
                self.entry.tracks_of(culprit).next().is_some()
            }
        });
        if !is_callers {
            self.record.report(fault);
        } else if !self
            .blamed
            .iter()
            .any(|(id, known)| *id == culprit && known.problem.rule() == fault.problem.rule())
        {
            self.blamed.push((culprit, fault));
        }
    }

    pub fn name(&self, state: &State, id: Id) -> Name {
        let Some(value) = state.get(id) else {
            return Name::default();
        };
        let code = self.engine.program.method(self.site.method).code();
        let is_named = |slot: &u16| {
            code.is_some_and(|code| code.local_name(*slot, self.site.offset).is_some())
        };
        let slots = state
            .registers
            .iter()
            .zip(0..=u16::MAX)
            .filter(|&(&held, _)| held == id);
        let field = state.edges.iter().find_map(|edge| match edge.slot {
            Slot::Field(field) if edge.to == id => Some(field),
            _ => None,
        });
        Name {
            local: slots.map(|(_, slot)| slot).find(is_named),
            field,
            class: value.shape.class(),
        }
    }
}
