//! Drops what nothing points at and names the rest by order of reach, so that equal states compare equal.

use super::{Edge, Id, Ids, Slot, State, Track, Value};
use crate::memory::{Recycled, recycle};
use crate::typestate::Universe;

/// Chains of fields are followed no deeper, which bounds the states of a loop that builds a list.
const MAX_DEPTH: usize = 6;

#[derive(Default)]
struct Reach {
    /// The live values that are not pinned, in their new order.
    order: Vec<Id>,
    names: Vec<Id>,
    too_deep: Vec<Edge>,
    /// Room for putting these in order.
    values: Vec<Value>,
    tracks: Vec<Track>,
}
recycle!(Reach {
    order,
    names,
    too_deep,
    values,
    tracks
});

impl State {
    /// Keeps the first `pinned` values where they are. Unfinished objects that fall away become lost.
    ///
    /// Fails with values that fall out of sight while other code may still reach them. The caller
    /// lets those escape and tries again.
    pub fn compact(&mut self, pinned: usize, universe: &Universe) -> Result<(), Ids> {
        if self.values.len() == pinned {
            return Ok(());
        }
        let reach = &mut *Recycled::<Reach>::default();
        self.reach(pinned, reach);
        if self.tracks.is_empty() && reach.too_deep.is_empty() {
            self.rename(reach, pinned, universe);
            return Ok(());
        }
        let slipping = self.slipping(reach, universe);
        for edge in &reach.too_deep {
            self.remove_edge(edge.from, edge.slot);
        }
        if !slipping.is_empty() {
            return Err(slipping);
        }
        self.rename(reach, pinned, universe);
        Ok(())
    }

    fn reach(&self, pinned: usize, reach: &mut Reach) {
        let Reach {
            order,
            names,
            too_deep,
            ..
        } = reach;
        names.resize(self.values.len(), Id::NONE);
        let names = &mut names[..];
        (names.iter_mut().zip(0..pinned as u32)).for_each(|(name, index)| *name = Id(index));
        let mut visit = |id: Id, order: &mut Vec<Id>| {
            if let Some(name @ &mut Id::NONE) = names.get_mut(id.index()) {
                *name = Id::at(pinned + order.len());
                order.push(id);
            }
        };
        self.registers.iter().for_each(|&id| visit(id, order));
        if self.edges.is_empty() {
            return;
        }
        // The pinned holders come first among the edges, and in order.
        let mut level = 0..order.len();
        let own = self
            .edges
            .iter()
            .take_while(|edge| edge.from.index() < pinned);
        own.for_each(|edge| visit(edge.to, order));
        for _ in 0..MAX_DEPTH {
            for next in level.clone() {
                let holder = order[next];
                self.edges_of(holder)
                    .iter()
                    .for_each(|edge| visit(edge.to, order));
            }
            level = level.end..order.len();
            if level.is_empty() {
                return;
            }
        }
        let deepest = order[level]
            .iter()
            .flat_map(|&holder| self.edges_of(holder));
        too_deep.extend(
            deepest
                .filter(|edge| names.get(edge.to.index()) == Some(&Id::NONE))
                .copied(),
        );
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

    fn rename(&mut self, reach: &mut Reach, pinned: usize, universe: &Universe) {
        let (names, order) = (&reach.names[..], &reach.order[..]);
        let name = |id: Id| names.get(id.index()).copied().unwrap_or(Id::NONE);
        if order.is_sorted() {
            if pinned + order.len() == self.values.len() {
                return;
            }
            for (new, &old) in (pinned..).zip(order) {
                self.values[new] = self[old];
            }
            self.values.truncate(pinned + order.len());
        } else {
            reach.values.extend(order.iter().map(|&id| self[id]));
            self.values.truncate(pinned);
            self.values.append(&mut reach.values);
        }
        self.registers.iter_mut().for_each(|id| *id = name(*id));
        if !self.edges.is_empty() {
            self.edges.retain_mut(|edge| {
                (edge.from, edge.to) = (name(edge.from), name(edge.to));
                edge.from != Id::NONE
            });
            self.edges.sort_by_key(|edge| edge.from);
        }
        if self.tracks.is_empty() {
            return;
        }
        reach.tracks.append(&mut self.tracks);
        for mut track in reach.tracks.drain(..) {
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
