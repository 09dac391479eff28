//! Drops what nothing points at and names the rest by order of reach, so that equal states compare equal.

use super::{Edge, Id, Ids, Slot, State};
use crate::typestate::Universe;
use smallvec::{SmallVec, smallvec};

/// Chains of fields are followed no deeper, which bounds the states of a loop that builds a list.
const MAX_DEPTH: usize = 6;

struct Reach {
    /// The live values that are not pinned, in their new order.
    order: SmallVec<[Id; 32]>,
    names: SmallVec<[Id; 64]>,
    too_deep: SmallVec<[Edge; 2]>,
}

impl State {
    /// Keeps the first `pinned` values where they are. Unfinished objects that fall away become lost.
    ///
    /// Fails with values that fall out of sight while other code may still reach them. The caller
    /// lets those escape and tries again.
    pub fn compact(&mut self, pinned: usize, universe: &Universe) -> Result<(), Ids> {
        let reach = self.reach(pinned);
        let slipping = self.slipping(&reach, universe);
        for edge in &reach.too_deep {
            self.remove_edge(edge.from, edge.slot);
        }
        if !slipping.is_empty() {
            return Err(slipping);
        }
        self.rename(&reach, pinned, universe);
        Ok(())
    }

    fn reach(&self, pinned: usize) -> Reach {
        let mut reach = Reach {
            order: SmallVec::new(),
            names: smallvec![Id::NONE; self.values.len()],
            too_deep: SmallVec::new(),
        };
        (0..pinned).for_each(|index| reach.names[index] = Id::at(index));
        let visit = |id: Id, reach: &mut Reach| {
            if id != Id::NONE && reach.names[id.index()] == Id::NONE {
                reach.names[id.index()] = Id::at(pinned + reach.order.len());
                reach.order.push(id);
            }
        };
        self.registers.iter().for_each(|&id| visit(id, &mut reach));
        if self.edges.is_empty() {
            return reach;
        }
        let (mut next, mut depth, mut level_end) = (0, 0, pinned + reach.order.len());
        while next < pinned + reach.order.len() {
            if next == level_end {
                (depth, level_end) = (depth + 1, pinned + reach.order.len());
            }
            let holder = if next < pinned {
                Id::at(next)
            } else {
                reach.order[next - pinned]
            };
            for edge in self.edges_of(holder) {
                if depth < MAX_DEPTH {
                    visit(edge.to, &mut reach);
                } else if edge.to != Id::NONE && reach.names[edge.to.index()] == Id::NONE {
                    reach.too_deep.push(*edge);
                }
            }
            next += 1;
        }
        reach
    }

    fn slipping(&self, reach: &Reach, universe: &Universe) -> Ids {
        let mut slipping: Ids = reach.too_deep.iter().map(|edge| edge.to).collect();
        if self
            .tracks
            .iter()
            .any(|track| track.matters(universe) && !track.is_lock())
        {
            let leads = self.leading_to(
                self.tracks
                    .iter()
                    .filter(|track| track.matters(universe) && !track.is_lock())
                    .map(|track| track.object),
            );
            let forgotten_holder = |edge: &&Edge| {
                reach.names[edge.from.index()] == Id::NONE
                    && !self[edge.from].origin.is_local()
                    && !matches!(edge.slot, Slot::Decides(_))
                    && edge.to != Id::NONE
                    && leads[edge.to.index()]
            };
            slipping.extend(
                self.edges
                    .iter()
                    .filter(forgotten_holder)
                    .map(|edge| edge.to),
            );
        }
        slipping
    }

    fn rename(&mut self, reach: &Reach, pinned: usize, universe: &Universe) {
        let name = |id: Id| reach.names.get(id.index()).copied().unwrap_or(Id::NONE);
        if reach.order.is_sorted() {
            for (new, &old) in (pinned..).zip(&reach.order) {
                self.values[new] = self[old];
            }
            self.values.truncate(pinned + reach.order.len());
        } else {
            let kept: Vec<_> = reach.order.iter().map(|&id| self[id]).collect();
            self.values.truncate(pinned);
            self.values.extend_from_slice(&kept);
        }
        self.registers.iter_mut().for_each(|id| *id = name(*id));
        self.edges.retain_mut(|edge| {
            (edge.from, edge.to) = (name(edge.from), name(edge.to));
            edge.from != Id::NONE
        });
        self.edges.sort_by_key(|edge| edge.from);
        for mut track in std::mem::take(&mut self.tracks) {
            track.object = name(track.object);
            if track.object != Id::NONE {
                self.tracks.push(track);
            } else if track.is_unfinished(universe) {
                self.add_lost(track);
            }
        }
        self.tracks.sort_by_key(|track| track.object);
    }
}
