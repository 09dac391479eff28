//! What a run has to say to the analysis as a whole, rather than to its caller.

use thin_vec::ThinVec;

use super::SummaryId;
use crate::analysis::facts::Fact;
use crate::analysis::graph::Targets;
use crate::analysis::verdict::{Fault, Obligation};
use crate::program::{ClassId, FieldId, MethodId};

/// Code that may run although no run followed a call into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::analysis) enum Demand {
    Call(Targets),
    /// The methods that give this field of a class-path class its values.
    Writers(FieldId),
    /// What unknown code may call on an instance of this class.
    Callbacks(ClassId),
    /// The body of a closure that code outside the input gets hold of.
    FromOutside(MethodId),
    /// A method whose class walk had to stop.
    Unwalked(MethodId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::analysis) struct Link {
    pub summary: SummaryId,
    pub hearing: Hearing,
}

/// How much of a summary's record counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::analysis) enum Hearing {
    /// It was only consulted.
    Nothing,
    /// A class walk checks the same code, but leaves the states of the arguments to the caller.
    Doubts,
    All,
}

#[derive(Debug, Default)]
pub(in crate::analysis) struct Record {
    /// Sorted, with one for each site and rule.
    pub faults: ThinVec<Fault>,
    pub obligations: ThinVec<Obligation>,
    pub learned: ThinVec<Fact>,
    /// Facts that it took to be false.
    pub assumed: ThinVec<Fact>,
    pub demands: ThinVec<Demand>,
    pub links: ThinVec<Link>,
    /// For the head of a frame, what all its passes and members cost.
    pub steps: usize,
    /// Why jarstate itself failed on this method, if it did.
    pub failure: Option<Box<str>>,
}

impl Record {
    pub fn is_empty(&self) -> bool {
        self.faults.is_empty()
            && self.learned.is_empty()
            && self.links.is_empty()
            && self.assumed.is_empty()
            && self.demands.is_empty()
    }

    pub fn report(&mut self, fault: Fault) {
        let key = |fault: &Fault| (fault.site, fault.problem.rule());
        if let Err(at) = self.faults.binary_search_by_key(&key(&fault), key) {
            self.faults.insert(at, fault);
        }
    }

    pub fn learn(&mut self, fact: Fact) {
        add_new(&mut self.learned, fact);
    }

    pub fn assume_false(&mut self, fact: Fact) {
        add_new(&mut self.assumed, fact);
    }

    pub fn demand(&mut self, demand: Demand) {
        add_new(&mut self.demands, demand);
    }

    pub fn link(&mut self, summary: SummaryId, hearing: Hearing) {
        add_new(&mut self.links, Link { summary, hearing });
    }
}

/// Repeats do no harm, so it looks back only a little and stays cheap in a huge method.
fn add_new<T: PartialEq>(items: &mut ThinVec<T>, item: T) {
    if !items.iter().rev().take(16).any(|known| *known == item) {
        items.push(item);
    }
}
