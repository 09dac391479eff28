//! One object's place in one protocol.

use super::Id;
use crate::analysis::verdict::{History, Site};
use crate::typestate::{ProtocolId, TreeId, Universe};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Standing {
    /// The code under analysis has to finish it.
    Owed,
    /// Its state is known, and somebody else, or nobody, has to finish it.
    Free,
    /// It came from an unknown place: the tree holds the states not yet ruled out.
    Guessed,
    /// Handed over under `@Requires`.
    GivenUp,
    /// A fault was reported, so it raises nothing more.
    Failed,
    /// A lock, taken this many times more than released since the method began. Zero is kept
    /// only for a lock that is known to be free.
    Held(i8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Track {
    pub object: Id,
    pub family: ProtocolId,
    pub tree: TreeId,
    pub standing: Standing,
    pub built_in: bool,
    /// Where it was created or obtained. Entries leave it out, so that callers share summaries.
    pub born: Option<Site>,
    /// Whether a holder made it in its constructor, so that closing the holder should finish it.
    pub in_holder: bool,
    /// Whether only an undeclared exception kept it from being finished, which is no cause for a
    /// warning, nor with a built-in protocol for an error. For a lock: whether it was only tried for.
    pub is_excused: bool,
    /// For a child, the protocol of the parent that would finish it.
    pub parent: Option<ProtocolId>,
    pub history: History,
}

impl Track {
    pub fn is_unfinished(&self, universe: &Universe) -> bool {
        match self.standing {
            Standing::Owed => !universe.is_droppable(self.tree),
            Standing::Held(depth) => depth > 0,
            _ => false,
        }
    }

    /// Whether forgetting it would cost a proof or a finding.
    pub fn matters(&self, universe: &Universe) -> bool {
        match self.standing {
            Standing::Guessed | Standing::Failed => false,
            Standing::Held(depth) => depth != 0,
            _ => !self.built_in || self.is_unfinished(universe),
        }
    }

    /// Whether a callee that can reach the object has to be told of it. Locks are relative, so never.
    pub fn is_passed(&self, universe: &Universe) -> bool {
        !self.built_in || (self.standing == Standing::Owed && self.is_unfinished(universe))
    }

    /// Whether the method has it under a contract that wants it back.
    pub fn is_borrowed(&self) -> bool {
        self.standing == Standing::Free && self.born.is_some() && !self.built_in
    }

    /// Whether it is a lock that the method has taken more often than released.
    pub fn is_held(&self) -> bool {
        matches!(self.standing, Standing::Held(1..))
    }

    pub fn is_lock(&self) -> bool {
        matches!(self.standing, Standing::Held(_))
    }
}
