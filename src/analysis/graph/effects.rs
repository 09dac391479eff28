//! What a call may do, summed over everything it may reach.

use crate::program::FieldId;
use std::sync::Arc;

/// Past this many fields a call counts as writing all, which keeps the sums linear in the input.
const MAX_WRITES: usize = 512;

#[derive(Clone, Debug, Default)]
enum Writes {
    #[default]
    Nothing,
    /// Sorted.
    Fields(Arc<[FieldId]>),
    Everything,
}

#[derive(Clone, Debug, Default)]
pub(in crate::analysis) struct Effects {
    writes: Writes,
    /// Whether it reaches code outside the input, which may write the fields of its own classes.
    pub leaves_input: bool,
    pub calls_protocols: bool,
    pub calls_declared: bool,
}

impl Effects {
    pub fn writing(mut fields: Vec<FieldId>) -> Self {
        fields.sort_unstable();
        fields.dedup();
        let writes = match fields.len() {
            0 => Writes::Nothing,
            1..=MAX_WRITES => Writes::Fields(fields.into()),
            _ => Writes::Everything,
        };
        Self {
            writes,
            ..Self::default()
        }
    }

    /// Leaves out what constructors write into their own new object.
    pub fn writes(&self, field: FieldId) -> bool {
        match &self.writes {
            Writes::Nothing => false,
            Writes::Fields(fields) => fields.binary_search(&field).is_ok(),
            Writes::Everything => true,
        }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.leaves_input |= other.leaves_input;
        self.calls_protocols |= other.calls_protocols;
        self.calls_declared |= other.calls_declared;
        self.writes = match (&self.writes, &other.writes) {
            (_, Writes::Nothing) | (Writes::Everything, _) => return,
            (Writes::Nothing, _) | (_, Writes::Everything) => other.writes.clone(),
            (Writes::Fields(own), Writes::Fields(others)) => {
                let (small, large) = if own.len() <= others.len() {
                    (own, others)
                } else {
                    (others, own)
                };
                if Arc::ptr_eq(own, others)
                    || small.iter().all(|field| large.binary_search(field).is_ok())
                {
                    Writes::Fields(large.clone())
                } else {
                    let mut both = [&own[..], &others[..]].concat();
                    // The stable sort merges the two runs in one pass.
                    both.sort();
                    Self::writing(both).writes
                }
            }
        };
    }
}
