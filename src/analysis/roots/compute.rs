//! What is run for one root, and what is checked beside its summary.

use super::{Root, Summaries};
use crate::analysis::Engine;
use crate::analysis::facts::Fact;
use crate::analysis::state::{Origin, Shape, Standing};
use crate::analysis::summary::{Demand, Frame, Hearing, Necessity, Record, Summary, SummaryId};
use crate::analysis::verdict::{Cause, Fault, Name, Problem};
use crate::program::{ClassId, MethodId};
use smallvec::smallvec;

impl Engine<'_> {
    pub(super) fn compute(&self, root: Root) -> Summaries {
        let (method, mut record) = match root {
            Root::Walk(class) => {
                return self
                    .program
                    .methods(class)
                    .take(1)
                    .map(|method| self.add_record(method, self.walk(class)))
                    .collect();
            }
            Root::Method(method) | Root::Unseen(method) | Root::Override(method) => {
                (method, Record::default())
            }
        };
        let Some(mut id) = self.summarise(&mut Frame::outermost(), method, None, Necessity::Proof)
        else {
            return Summaries::new();
        };
        if root != Root::Method(method) {
            if root == Root::Unseen(method)
                || !self.summaries[id].relies_on_caller
                || self.may_be_loose(method.class, &mut record)
            {
                id = self.as_unseen(id, &mut record);
            }
        } else if self.summaries[id].relies_on_caller
            && (!self.has_caller(method) || self.dispatcher.lambda(method).is_some())
        {
            self.try_every_state(method, &mut record);
        }
        self.hand_out_results(&self.summaries[id], &mut record);
        self.check_closer(&self.summaries[id], &mut record);
        if record.is_empty() {
            smallvec![id]
        } else {
            smallvec![id, self.add_record(method, record)]
        }
    }

    /// Whether an object that inherits from the class may be out of the sight of the runs that know it.
    fn may_be_loose(&self, class: ClassId, record: &mut Record) -> bool {
        let mut facts = self
            .program
            .input_subtypes(class)
            .iter()
            .chain([&class])
            .map(|&class| Fact::Loose(class));
        facts.any(|fact| {
            record.assume_false(fact);
            self.facts.contains(&fact)
        })
    }

    /// Nobody follows the objects and closures that a root leaves with its caller.
    fn hand_out_results(&self, summary: &Summary, record: &mut Record) {
        for value in summary
            .returns
            .iter()
            .flat_map(|exit| &exit.values[summary.pinned..])
            .filter(|_| self.hears_callees())
        {
            if let (Shape::Exact(class), true) = (value.shape, self.has_declarations) {
                record.learn(Fact::Loose(class));
            }
            if let Some(body) = self
                .closure_of(value)
                .and_then(|closure| closure.body.method)
            {
                record.demand(Demand::FromOutside(body));
            }
        }
    }

    fn add_record(&self, method: MethodId, record: Record) -> SummaryId {
        self.summaries.add(Summary {
            record,
            ..Summary::bottom(method, 0)
        })
    }

    /// No caller answers for the arguments of such a call, nor for what it returns.
    fn as_unseen(&self, generic: SummaryId, record: &mut Record) -> SummaryId {
        let method = self.summaries[generic].method;
        let mut id = generic;
        if self.summaries[generic].relies_on_caller {
            record.link(generic, Hearing::Nothing);
            id = self
                .summarise(
                    &mut Frame::outermost(),
                    method,
                    Some(&self.entry_from(method, Origin::Shared)),
                    Necessity::Proof,
                )
                .unwrap_or(generic);
        }
        let summary = &self.summaries[id];
        if summary.returns_null || !summary.is_complete {
            record.learn(Fact::ReturnsNull(method));
        }
        for track in summary
            .returns
            .iter()
            .flat_map(|exit| &exit.tracks)
            .filter(|track| !track.built_in && track.standing == Standing::Owed)
        {
            record.learn(Fact::Escaped(track.family));
            if let Some(born) = track.born.filter(|_| track.is_unfinished(self.universe)) {
                record.report(Fault::new(
                    Problem::Escape {
                        tree: track.tree,
                        cause: Cause::Returned,
                    },
                    born,
                    Name::default(),
                    track.history,
                ));
            }
        }
        id
    }
}
