//! How much an archive may make us inflate. `docs/inputs.md` lists these limits.

use super::{ArchiveError, Result};

/// The inflated size of one class or resource.
pub(super) const ENTRY_BYTES: u64 = 64 << 20;
/// The inflated size of an archive inside another.
pub(super) const NESTED_ARCHIVE_BYTES: u64 = 512 << 20;
/// How many archives may enclose an archive.
pub(super) const NESTING: u32 = 4;

const TOTAL_BYTES: u64 = 256 << 20;
/// Classes deflate to about 40%, so a file that is simply huge stays below this.
const TOTAL_RATIO: u64 = 8;

/// What an entry and a nested archive count for at least, so that millions of empty ones run out too.
pub(super) const ENTRY_OVERHEAD: u64 = 256;
pub(super) const ARCHIVE_OVERHEAD: u64 = 64 << 10;

/// What one file may inflate to, with all the archives inside it.
///
/// It is charged with the sizes that the zip directory declares, which no read may exceed. So the
/// verdict comes before the work, and does not depend on the order of the reads.
pub(super) struct Allowance {
    limit: u64,
    used: u64,
}

impl Allowance {
    pub fn for_file_of(bytes: u64) -> Self {
        Self {
            limit: TOTAL_BYTES.max(bytes.saturating_mul(TOTAL_RATIO)),
            used: 0,
        }
    }

    pub fn charge(&mut self, bytes: u64) -> Result<()> {
        self.used = self.used.saturating_add(bytes);
        if self.used > self.limit {
            Err(ArchiveError::ArchiveTooLarge(self.limit))
        } else {
            Ok(())
        }
    }
}
