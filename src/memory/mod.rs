//! Ways to wait less for memory. Knows nothing of what it holds.

mod prefetch;
mod recycled;

pub(crate) use prefetch::touch;
pub(crate) use recycled::{Recycle, Recycled, Spares, recycle};
