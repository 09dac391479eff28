//! Objects that a library makes, and the wrappers and children that are finished together.

use super::Invocation;
use super::protocol::Move;
use crate::analysis::run::Run;
use crate::analysis::state::{Edge, Id, Ids, Origin, Slot, Standing, State, Track};
use crate::analysis::verdict::Cause;
use crate::analysis::verdict::Happening;
use crate::program::ClassId;
use crate::spec::{Role, Source};

impl Run<'_, '_> {
    /// Starts the protocols of an object that a constructor or factory has made, as its stub says.
    pub(super) fn start_resource(
        &mut self,
        state: &mut State,
        object: Id,
        class: ClassId,
        call: &Invocation,
    ) {
        let (engine, promise) = (self.engine, call.contract.result);
        let mut links: smallvec::SmallVec<[(Slot, Id); 2]> = call
            .described()
            .filter_map(|(position, argument, parameter)| match parameter.role {
                Role::Wraps => Some((Slot::Wrapped(position as u8), argument)),
                Role::Parent => Some((Slot::Parent, argument)),
                _ => None,
            })
            .collect();
        links.extend(call.receiver().and_then(|receiver| match promise.source {
            Source::WrapsReceiver => Some((Slot::Wrapped(0), receiver)),
            Source::ChildOfReceiver => Some((Slot::Parent, receiver)),
            _ => None,
        }));
        let parent = links
            .iter()
            .find(|link| link.0 == Slot::Parent)
            .map(|link| link.1);
        let is_parents = parent.is_some_and(|parent| {
            state
                .tracks_of(parent)
                .any(|track| track.born.is_some() || track.standing != Standing::Guessed)
        });
        let owes = !promise.owes_nothing
            && !is_parents
            && !links.iter().any(|link| matches!(link.0, Slot::Wrapped(_)));
        for attached in engine.protocols_of(class) {
            // A built-in stub cannot know in which state a user's protocol starts.
            let is_vouched = if attached.built_in {
                promise.source != Source::Unspecified
                    || !links.is_empty()
                    || attached.class == class
                    || promise.ensures.is_some()
            } else {
                !call.contract.built_in && !call.callee.is_constructor
            };
            // The input's own iterators and cursors may allow more than the JDK's.
            let is_homemade = attached.built_in
                && !engine.is_resource_family(attached.family)
                && !attached.nests
                && call.method.is_some_and(|method| {
                    engine.is_input(method.class) && !engine.is_described(method.class)
                });
            if !is_vouched || is_homemade {
                continue;
            }
            let ensured = promise.ensures.filter(|&tree| {
                engine.universe.family(engine.universe.root(tree)) == attached.family
            });
            let initial = ensured.unwrap_or_else(|| engine.universe.initial(attached.protocol));
            let standing = match () {
                () if attached.nests => Standing::Held(0),
                () if owes => Standing::Owed,
                () => Standing::Free,
            };
            let happening = if call.callee.is_constructor {
                Happening::Created(initial)
            } else {
                Happening::Obtained(initial, call.method)
            };
            self.start_track(state, object, initial, standing, happening);
            if let Some(track) = state
                .track(object, attached.family)
                .filter(|_| parent.is_some())
            {
                state.set_track(Track {
                    parent: Some(attached.family),
                    ..track
                });
            }
        }
        links
            .into_iter()
            .filter(|link| link.1 != Id::NONE)
            .for_each(|(slot, target)| self.link(state, object, slot, target));
    }

    /// A child's getter for its parent's kind of resource gives that parent.
    pub(super) fn parent_asked_for(&self, state: &State, call: &Invocation) -> Option<Id> {
        let (engine, &[child]) = (self.engine, call.arguments) else {
            return None;
        };
        let parent = state.edge(child, Slot::Parent)?;
        let (known, asked) = (
            state.get(parent)?.shape.class()?,
            call.callee.result.class()?,
        );
        (call.receiver().is_some()
            && engine.program.is_subtype(known, asked)
            && engine.is_resource(asked))
        .then_some(parent)
    }

    fn link(&mut self, state: &mut State, object: Id, slot: Slot, target: Id) {
        let universe = self.engine.universe;
        // A chain of wrappers is one resource, so each needs to know only the innermost.
        let target = match state.edges_of(target) {
            [
                Edge {
                    slot: Slot::Wrapped(_),
                    to,
                    ..
                },
            ] if slot != Slot::Parent
                && state
                    .tracks_of(target)
                    .all(|track| !track.matters(universe)) =>
            {
                *to
            }
            _ => target,
        };
        let is_idle = state[target].origin == Origin::Fresh
            && state.edges_of(target).is_empty()
            && state
                .tracks_of(target)
                .all(|track| !track.matters(universe));
        if !is_idle || slot == Slot::Parent {
            state.set_edge(object, slot, target);
            self.cx.publish(state, object, target, Cause::SharedHolder);
        }
    }

    /// Closing an object closes what it wraps, its wrappers and its children. With `is_read`, the
    /// body that ran has shown what else it closes.
    pub(super) fn finish_related(&mut self, state: &mut State, one: &Move, is_read: bool) {
        let closed = one.track.object;
        if one.track.born.is_none() {
            // It may be the parent of children that are already out of sight.
            state
                .lost
                .retain(|lost| lost.parent != Some(one.track.family));
        }
        let mut related = Ids::from_slice(&[closed]);
        let mut next = usize::from(is_read);
        while let Some(&object) = related.get(next) {
            for edge in &state.edges {
                let other = match edge.slot {
                    Slot::Wrapped(_) if edge.from == object => edge.to,
                    Slot::Wrapped(_) | Slot::Parent if edge.to == object => edge.from,
                    _ => continue,
                };
                if other != Id::NONE && !related.contains(&other) {
                    related.push(other);
                }
            }
            next += 1;
        }
        related[1..]
            .iter()
            .for_each(|&object| self.finish_like(state, object, one));
        // What a holder opened and fails to close is reported once, at the holder's class.
        let fields = related
            .iter()
            .flat_map(|&object| state.edges_of(object))
            .filter(|edge| matches!(edge.slot, Slot::Field(_)));
        let held = state.reachable(fields.map(|edge| edge.to).collect::<Ids>());
        let universe = self.engine.universe;
        state.tracks.retain(|track| {
            !(track.built_in
                && !track.is_lock()
                && track.is_unfinished(universe)
                && held.contains(&track.object)
                && (track.in_holder || !is_read))
        });
    }

    fn finish_like(&mut self, state: &mut State, object: Id, one: &Move) {
        let Some(track) = state
            .track(object, one.track.family)
            .filter(|track| track.standing != Standing::Failed)
        else {
            return;
        };
        match self.engine.universe.step(track.tree, one.key, &[]).outcomes[..] {
            [(None, to)] if self.engine.universe.is_droppable(to) => {
                let happening = Happening::Stepped {
                    method: one.method,
                    label: None,
                    from: track.tree,
                    to,
                };
                state.set_track(Track {
                    tree: to,
                    history: self.cx.note(happening, track.history),
                    ..track
                });
            }
            _ => state.remove_track(object, track.family),
        }
    }
}
