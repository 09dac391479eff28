//! What happened to objects on the way, kept as shared chains so that a state carries one word of it.

use super::Site;
use crate::analysis::state::Track;
use crate::program::{FieldId, MethodId};
use crate::protocol::Label;
use crate::typestate::TreeId;
use std::hash::{Hash, Hasher};

/// The latest event of a chain. All histories compare equal: they must not keep states apart.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct History(u32);

impl History {
    pub const NONE: Self = Self(u32::MAX);

    pub fn is_none(self) -> bool {
        self.0 == u32::MAX
    }
}

impl PartialEq for History {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for History {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum NullSource {
    Constant,
    Test,
    Field(FieldId),
    Unassigned(FieldId),
    Result(MethodId),
    Parameter,
    Element,
}

#[derive(Clone, Debug)]
pub(crate) enum Happening {
    Created(TreeId),
    /// It arrived as an argument, or as the result of that method.
    Obtained(TreeId, Option<MethodId>),
    Stepped {
        method: MethodId,
        label: Option<Box<Label>>,
        from: TreeId,
        to: TreeId,
    },
    Threw {
        method: MethodId,
        to: TreeId,
    },
    /// A helper changed it, as the inner chain tells.
    Passed {
        method: MethodId,
        inner: History,
        to: TreeId,
    },
    /// A helper made it, as the inner chain tells.
    Made {
        method: MethodId,
        inner: History,
        to: TreeId,
    },
    Cast(TreeId),
    GivenUp(MethodId),
    Null(NullSource),
}

#[derive(Clone, Debug)]
pub(crate) enum Event {
    At {
        site: Site,
        happening: Happening,
        before: History,
    },
    /// Two paths joined, each with the tree that it brought.
    Either([(TreeId, History); 2]),
}

/// Threads that wrote to one list would take its memory from each other at every event.
const VOLUMES: usize = 8;

#[derive(Default)]
pub(crate) struct Chronicle([Volume; VOLUMES]);

#[derive(Default)]
#[repr(align(128))]
struct Volume(boxcar::Vec<Event>);

impl Chronicle {
    pub fn add(&self, site: Site, happening: Happening, before: History) -> History {
        self.push(Event::At {
            site,
            happening,
            before,
        })
    }

    pub fn either(&self, one: &Track, two: &Track) -> History {
        self.push(Event::Either(
            [one, two].map(|track| (track.tree, track.history)),
        ))
    }

    pub fn event(&self, history: History) -> Option<&Event> {
        if history.is_none() {
            None
        } else {
            let place = history.0 as usize;
            self.0[place % VOLUMES].0.get(place / VOLUMES)
        }
    }

    fn push(&self, event: Event) -> History {
        let volume = rayon::current_thread_index().unwrap_or(0) % VOLUMES;
        u32::try_from(self.0[volume].0.push(event) * VOLUMES + volume)
            .map_or(History::NONE, History)
    }
}
