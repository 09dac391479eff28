//! Counts obligations. One that is met in several contexts counts once, with its worst verdict.

use crate::finding::Tally;
use thin_vec::ThinVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Concern {
    Nullness,
    Call,
    Completion,
}

/// Worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Violated,
    Unproven,
    Proved,
}

/// An obligation within one method.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Obligation {
    pub offset: u16,
    pub concern: Concern,
    pub verdict: Verdict,
}

impl Obligation {
    /// The states at one instruction are run one after another, so most repeats are neighbours.
    pub fn add_to(self, obligations: &mut ThinVec<Self>) {
        match obligations.last_mut() {
            Some(last) if (last.offset, last.concern) == (self.offset, self.concern) => {
                last.verdict = last.verdict.min(self.verdict);
            }
            _ => obligations.push(self),
        }
    }

    pub fn keep_worst(obligations: &mut ThinVec<Self>) {
        obligations.sort_unstable_by_key(|it| {
            u32::from(it.offset) << 16 | (it.concern as u32) << 8 | it.verdict as u32
        });
        obligations.dedup_by_key(|obligation| (obligation.offset, obligation.concern));
    }
}

/// Adds one method's obligations to the counts for protocols and for nullness.
pub(crate) fn tally(obligations: &[Obligation], protocols: &mut Tally, nullness: &mut Tally) {
    for obligation in obligations {
        let counts = if obligation.concern == Concern::Nullness {
            &mut *nullness
        } else {
            &mut *protocols
        };
        *match obligation.verdict {
            Verdict::Violated => &mut counts.violated,
            Verdict::Unproven => &mut counts.unproven,
            Verdict::Proved => &mut counts.proved,
        } += 1;
    }
}
