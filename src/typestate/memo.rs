//! Tables that grow through `&self` from any thread and hand out plain references.

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

/// Remembers the results of a pure function.
pub(super) struct Memo<K, V> {
    slots: DashMap<K, usize, FxBuildHasher>,
    values: boxcar::Vec<V>,
}

impl<K: Eq + Hash, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self {
            slots: DashMap::default(),
            values: boxcar::Vec::new(),
        }
    }
}

impl<K: Eq + Hash, V> Memo<K, V> {
    /// No lock is held during `compute`, so it may recurse. Of two racing results the first stays.
    pub(super) fn get(&self, key: K, compute: impl FnOnce() -> V) -> &V {
        let known = self.slots.get(&key).map(|slot| *slot);
        let slot = known.unwrap_or_else(|| {
            let value = compute();
            *self
                .slots
                .entry(key)
                .or_insert_with(|| self.values.push(value))
        });
        &self.values[slot]
    }
}

/// Numbers distinct values.
pub(super) struct Interner<T: ?Sized> {
    numbers: DashMap<Arc<T>, u32, FxBuildHasher>,
    values: boxcar::Vec<Arc<T>>,
}

impl<T: ?Sized + Eq + Hash> Default for Interner<T> {
    fn default() -> Self {
        Self {
            numbers: DashMap::default(),
            values: boxcar::Vec::new(),
        }
    }
}

impl<T: ?Sized + Eq + Hash> Interner<T> {
    pub(super) fn intern(&self, value: impl Borrow<T> + Into<Arc<T>>) -> u32 {
        if let Some(number) = self.numbers.get::<T>(value.borrow()) {
            return *number;
        }
        let value: Arc<T> = value.into();
        let entry = self.numbers.entry(Arc::clone(&value));
        *entry.or_insert_with(|| self.values.push(value) as u32)
    }

    pub(super) fn get(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}
