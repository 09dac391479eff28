//! Values whose memory is used again. Most methods are so small that allocating for each would
//! cost as much as the work on it.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

/// For each type and thread.
const MAX_SPARES: usize = 256;

pub(crate) type Spares<T> = RefCell<Vec<Box<T>>>;

/// Implemented by [`recycle`].
pub(crate) trait Recycle: Default + 'static {
    /// Makes it like a new one, except for its capacity.
    fn clear(&mut self);

    fn spares() -> &'static LocalKey<Spares<Self>>;
}

/// Makes a struct recyclable. Each of its fields must be named, and have a method `clear`.
macro_rules! recycle {
    ($name:ident { $($field:ident),+ }) => {
        impl $crate::memory::Recycle for $name {
            fn clear(&mut self) {
                let Self { $($field),+ } = self;
                $($field.clear();)+
            }

            fn spares() -> &'static std::thread::LocalKey<$crate::memory::Spares<Self>> {
                thread_local! {
                    static SPARES: $crate::memory::Spares<$name> =
                        const { std::cell::RefCell::new(Vec::new()) };
                }
                &SPARES
            }
        }
    };
}
pub(crate) use recycle;

/// Starts empty, and goes to its thread's spares when dropped. It is `None` only then.
pub(crate) struct Recycled<T: Recycle>(Option<Box<T>>);

impl<T: Recycle> Default for Recycled<T> {
    #[inline]
    fn default() -> Self {
        let spare = T::spares().with_borrow_mut(Vec::pop);
        Self(Some(spare.unwrap_or_default()))
    }
}

impl<T: Recycle> Drop for Recycled<T> {
    fn drop(&mut self) {
        let Some(mut used) = self.0.take() else {
            return;
        };
        used.clear();
        // A thread that is ending has no spares any more.
        _ = T::spares().try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() < MAX_SPARES {
                spares.push(used);
            }
        });
    }
}

impl<T: Recycle> Deref for Recycled<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_deref().expect("it has not been dropped")
    }
}

impl<T: Recycle> DerefMut for Recycled<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_deref_mut().expect("it has not been dropped")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Sheet {
        lines: Vec<u32>,
    }
    recycle!(Sheet { lines });

    #[test]
    fn a_used_value_comes_back_empty_with_its_capacity() {
        let mut first = Recycled::<Sheet>::default();
        first.lines.extend(0..100);
        drop(first);
        let second = Recycled::<Sheet>::default();
        assert!(second.lines.is_empty());
        assert!(second.lines.capacity() >= 100);
    }

    #[test]
    fn spares_are_bounded() {
        let many: Vec<Recycled<Sheet>> = (0..2 * MAX_SPARES).map(|_| Default::default()).collect();
        drop(many);
        assert_eq!(Sheet::spares().with_borrow(Vec::len), MAX_SPARES);
    }
}
