//! Which summaries count, what they teach, and which have to be computed again because of it.

use super::{Agenda, Root};
use crate::analysis::Engine;
use crate::analysis::facts::{Fact, Facts};
use crate::analysis::graph::{Group, Targets};
use crate::analysis::summary::Demand;
use crate::analysis::summary::{Hearing, SummaryId};
use crate::program::MethodId;

/// How much each summary counts, by its index.
#[derive(Default)]
pub(in crate::analysis) struct Heard(Vec<Hearing>);

impl Heard {
    pub(super) fn iter(&self) -> impl Iterator<Item = (SummaryId, Hearing)> {
        let all = self
            .0
            .iter()
            .enumerate()
            .map(|(index, &hearing)| (SummaryId::at(index), hearing));
        all.filter(|&(_, hearing)| hearing != Hearing::Nothing)
    }

    pub(super) fn fully(&self) -> impl Iterator<Item = SummaryId> {
        self.iter()
            .filter(|&(_, hearing)| hearing == Hearing::All)
            .map(|(id, _)| id)
    }
}

impl Engine<'_> {
    /// Takes in the roots that are done, from that index on.
    pub(super) fn hear(&self, agenda: &mut Agenda, first: usize, heard: &mut Heard) {
        heard.0.resize(self.summaries.count(), Hearing::Nothing);
        let mut stack = Vec::new();
        for index in first..agenda.done.len() {
            let (root, summaries) = &agenda.done[index];
            let goes_deep = self.hears_callees() || matches!(root, Root::Walk(_));
            stack.extend(summaries.iter().map(|&id| (id, Hearing::All)));
            while let Some((id, hearing)) = stack.pop() {
                if heard.0[id.index()] >= hearing {
                    continue;
                }
                heard.0[id.index()] = hearing;
                let summary = &self.summaries[id];
                stack.extend(
                    summary
                        .record
                        .links
                        .iter()
                        .filter(|_| goes_deep)
                        .map(|link| (link.summary, link.hearing.min(hearing))),
                );
                if hearing == Hearing::All {
                    agenda.learned.extend(&summary.record.learned);
                    summary
                        .record
                        .demands
                        .iter()
                        .for_each(|&demand| self.meet(demand, agenda));
                    if !summary.is_complete {
                        self.meet_all_callees(summary.method, agenda);
                    }
                }
            }
        }
    }

    /// A run that was cut short has not seen all its calls.
    fn meet_all_callees(&self, method: MethodId, agenda: &mut Agenda) {
        for &targets in self.code(method).iter().flat_map(|code| &code.targets) {
            self.meet(Demand::Call(targets), agenda);
        }
    }

    /// Gives those that are new, with all that follows from them.
    pub(super) fn add_facts(&mut self, mut learned: Vec<Fact>) -> Facts {
        let mut new = Facts::default();
        loop {
            while let Some(fact) = learned.pop() {
                if self.facts.insert(fact) {
                    new.insert(fact);
                    self.spread_to_members(fact, &mut learned);
                }
            }
            let groups = self.dispatcher.groups().filter(|&(id, group)| {
                self.is_strict()
                    && !self.facts.contains(&Fact::GroupReturnsNull(id))
                    && self.member_returns_null(group)
            });
            learned.extend(groups.map(|(id, _)| Fact::GroupReturnsNull(id)));
            if learned.is_empty() {
                return new;
            }
        }
    }

    fn spread_to_members(&self, fact: Fact, learned: &mut Vec<Fact>) {
        let Fact::GroupReceivesNull(id, position) = fact else {
            return;
        };
        let group = self.dispatcher.group(id);
        learned.extend(
            group
                .bodies
                .iter()
                .map(|&body| Fact::ReceivesNull(body, position)),
        );
        for lambda in group.lambdas.iter().filter(|_| position > 0) {
            let position = position - 1 + lambda.captured;
            learned.push(match self.lambda_targets(lambda) {
                Targets::Many(group) => Fact::GroupReceivesNull(group, position),
                _ => Fact::ReceivesNull(lambda.body, position),
            });
        }
    }

    fn member_returns_null(&self, group: &Group) -> bool {
        let bodies = group
            .bodies
            .iter()
            .copied()
            .chain(group.lambdas.iter().map(|lambda| lambda.body));
        bodies
            .into_iter()
            .any(|body| self.facts.contains(&Fact::ReturnsNull(body)))
    }

    /// Marks and forgets the summaries that took a new fact to be false, and those that used a stale
    /// one. Returns whether there were any.
    ///
    /// While facts still come in, the callers of exported methods wait: most of a program would
    /// otherwise run again for each link in a chain of facts. With no new fact, all catch up.
    pub(super) fn invalidate(&self, new: &Facts, stale: &mut Vec<bool>) -> bool {
        if !self.minds_facts() || (new.is_empty() && !stale.contains(&true)) {
            return false;
        }
        let can_wait =
            |callee: SummaryId| !new.is_empty() && self.is_exported(self.summaries[callee].method);
        stale.resize(self.summaries.count(), false);
        let mut has_changed = false;
        for (id, summary) in self.summaries.iter() {
            let record = &summary.record;
            if !stale[id.index()]
                && (record.assumed.iter().any(|fact| new.contains(fact))
                    || record
                        .links
                        .iter()
                        .any(|link| stale[link.summary.index()] && !can_wait(link.summary)))
            {
                (stale[id.index()], has_changed) = (true, true);
                let slot = &self.profile(summary.method).generic;
                if slot.get() == Some(id) {
                    slot.set(None);
                }
            }
        }
        self.summaries.forget(|id| stale[id.index()]);
        has_changed
    }
}
