//! Reads memory ahead of its use.
//!
//! Code that follows pointers waits for each in turn. Reads that depend on nothing wait together.

use std::hint::black_box;

const CACHE_LINE_BYTES: usize = 64;

/// Brings the items into the cache, by calling `read` on one in each cache line.
#[inline]
pub(crate) fn touch<T, R>(items: &[T], read: impl Fn(&T) -> R) {
    let step = (CACHE_LINE_BYTES / size_of::<T>()).max(1);
    (items.iter().step_by(step)).for_each(|item| _ = black_box(read(item)));
}
