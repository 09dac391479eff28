//! Joins the typestates of one pair of objects.

use super::Joiner;
use crate::analysis::state::{Id, IsNull, Standing, Track};

impl Joiner<'_> {
    pub(super) fn join_tracks(&mut self, object: Id, pair: [Id; 2]) {
        for side in 0..2 {
            let other = self.sides[1 - side];
            for track in self.sides[side].tracks_of(pair[side]) {
                let joined = match other.track(pair[1 - side], track.family) {
                    Some(_) if side == 1 => continue,
                    Some(twin) => self.join_twins(track, &twin),
                    None if other[pair[1 - side]].null == IsNull::Yes
                        || track.standing == Standing::Failed =>
                    {
                        self.difference.state_stakes += u32::from(track.matters(self.universe));
                        Some(*track)
                    }
                    None => None,
                };
                match joined {
                    Some(joined) => self.state.tracks.push(Track { object, ..joined }),
                    None => self.give_up(track, pair),
                }
            }
        }
    }

    fn give_up(&mut self, track: &Track, pair: [Id; 2]) {
        self.difference.state_stakes += u32::from(!track.built_in);
        for (side, id) in pair.into_iter().enumerate() {
            let twin = self.sides[side].track(id, track.family);
            if twin.is_some_and(|twin| twin.matters(self.universe)) {
                self.losses.loose.push((side, id));
                self.difference.lossy = true;
            }
        }
    }

    fn join_twins(&mut self, one: &Track, two: &Track) -> Option<Track> {
        if one == two || two.standing == Standing::Failed {
            return Some(*one);
        }
        if one.standing == Standing::Failed {
            return Some(*two);
        }
        if one.standing != two.standing {
            return None;
        }
        let tree = self.universe.merge(one.tree, two.tree)?;
        let unfinished = [one, two].map(|track| track.is_unfinished(self.universe));
        let difference = &mut self.difference;
        difference.state_stakes +=
            u32::from(one.tree != two.tree && (!one.built_in || unfinished[0] != unfinished[1]));
        if unfinished == [true, true] && one.born != two.born {
            // Only one of the two places could be reported.
            difference.tellers += 1;
            difference.state_stakes += 1;
            difference.places += 1;
        }
        let leading = if unfinished == [false, true] {
            two
        } else {
            one
        };
        let history = if tree == one.tree {
            one.history
        } else {
            self.chronicle.either(one, two)
        };
        let is_excused = (one.is_excused || !unfinished[0])
            && (two.is_excused || !unfinished[1])
            && unfinished.contains(&true);
        Some(Track {
            tree,
            history,
            is_excused,
            ..*leading
        })
    }
}
