//! Stand-ins for names. Comparing the text itself would fetch it from all over the memory.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use foldhash::quality::RandomState;

/// The key is drawn anew for each process, so no input can be made to collide. By chance, one
/// comparison in 2^64 takes two texts for the same. Nothing may depend on the bits or their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(text: &str) -> Self {
        static KEY: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        let mut hasher = KEY.build_hasher();
        hasher.write(text.as_bytes());
        Self(hasher.finish())
    }

    /// That of a member, from those of its name and its descriptor.
    pub fn of_member(name: Self, descriptor: Self) -> Self {
        Self(name.0.wrapping_add(descriptor.0.rotate_left(29)))
    }

    pub fn bits(self) -> u64 {
        self.0
    }
}
