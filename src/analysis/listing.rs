//! What `jarstate states` shows: the trees of the tracked objects, over every run of one method.

use super::Engine;
use super::run::Context;
use super::state::{Standing, State, Track};
use super::verdict::{Name, Narrator, Site};
use crate::finding::Location;
use std::collections::{BTreeMap, BTreeSet};

/// The objects of one state, after one line.
pub(super) struct Sighting {
    site: Site,
    named_at: Site,
    objects: Vec<(Name, Track)>,
}

impl Context<'_, '_> {
    /// `next` is where the run goes on, by when a new variable has its name.
    pub fn sight(&mut self, state: &State, next: u16, ends_block: bool) {
        let Some((_, sightings)) = &self.engine.watched else {
            return;
        };
        let site = self.site;
        self.site.offset = next;
        let live = state.reachable(state.registers.iter().copied());
        let objects = state
            .tracks
            .iter()
            .filter(|track| live.contains(&track.object))
            .map(|&track| (self.name(state, track.object), track))
            .collect();
        let named_at = std::mem::replace(&mut self.site, site);
        let line = |offset| {
            self.engine
                .program
                .method(site.method)
                .code()
                .and_then(|code| code.line_at(offset))
        };
        if line(site.offset).is_none() || line(site.offset) != line(next) || ends_block {
            sightings.push(Sighting {
                site,
                named_at,
                objects,
            });
        }
    }
}

pub(super) fn lines(engine: &Engine) -> Vec<(Location, Vec<String>)> {
    let narrator = Narrator::new(engine);
    let mut lines: BTreeMap<u32, (Location, BTreeMap<String, BTreeSet<String>>)> = BTreeMap::new();
    for (
        _,
        Sighting {
            site,
            named_at,
            objects,
        },
    ) in engine.watched.iter().flat_map(|(_, sightings)| sightings)
    {
        let location = engine.spec.locate(site.method, Some(site.offset));
        let (_, known) = lines
            .entry(location.line.unwrap_or(site.offset.into()))
            .or_insert((location, BTreeMap::new()));
        for (name, track) in objects {
            let tree = match track.standing {
                Standing::GivenUp => "given up".to_owned(),
                Standing::Failed => "not followed after a finding".to_owned(),
                Standing::Held(depth) => format!("held {depth:+}"),
                _ => engine.universe.describe_tree(track.tree),
            };
            known
                .entry(narrator.object(*named_at, *name, Some(track.tree)))
                .or_default()
                .insert(tree);
        }
    }
    let row = |(name, trees): (String, BTreeSet<String>)| {
        format!("{name}  {}", Vec::from_iter(trees).join("  or  "))
    };
    lines
        .into_values()
        .map(|(location, objects)| (location, objects.into_iter().map(row).collect()))
        .collect()
}
