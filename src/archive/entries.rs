//! The listing of an archive, kept compact because a class path has hundreds of thousands of entries.

use std::ops::Range;
use std::sync::OnceLock;

use super::zip::Packed;

#[derive(Default)]
pub(super) struct Entries {
    /// All paths, one after the other.
    paths: String,
    rows: Vec<Row>,
    /// Positions in `rows`, sorted by file name on first use.
    by_file_name: OnceLock<Vec<u32>>,
}

struct Row {
    path: Range<usize>,
    /// The length of the path's prefix that is no part of the name.
    root: u16,
    /// Of the entries with one name, the highest rank wins.
    rank: u32,
    /// `None` for a file in a folder.
    packed: Option<Packed>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    path: &'a str,
    row: &'a Row,
}

/// Where a path belongs among the names that a class loader sees.
pub(super) struct Placement {
    pub root: usize,
    pub rank: u32,
}

impl Row {
    fn name<'a>(&self, paths: &'a str) -> &'a str {
        &paths[self.path.start + usize::from(self.root)..self.path.end]
    }
}

impl Entries {
    pub fn push(&mut self, path: &str, packed: Option<Packed>) {
        let start = self.paths.len();
        self.paths.push_str(path);
        self.rows.push(Row {
            path: start..self.paths.len(),
            root: 0,
            rank: 0,
            packed,
        });
    }

    /// Names and sorts the entries, dropping those without a place. Among equals the last one wins.
    pub fn arrange(&mut self, place: impl Fn(&str) -> Option<Placement>) {
        let paths = &self.paths;
        self.rows.retain_mut(|row| {
            place(&paths[row.path.clone()]).is_some_and(|Placement { root, rank }| {
                row.rank = rank;
                u16::try_from(root).map(|root| row.root = root).is_ok()
            })
        });
        self.rows
            .sort_by(|a, b| (a.name(paths), a.rank).cmp(&(b.name(paths), b.rank)));
        self.rows.dedup_by(|later, kept| {
            let is_same = later.name(paths) == kept.name(paths);
            if is_same {
                std::mem::swap(later, kept);
            }
            is_same
        });
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Entry<'_>> + DoubleEndedIterator {
        self.rows.iter().map(|row| self.view(row))
    }

    pub fn at(&self, index: u32) -> Entry<'_> {
        self.view(&self.rows[index as usize])
    }

    /// Works once the entries are arranged.
    pub fn find(&self, name: &str) -> Option<Entry<'_>> {
        let index = self
            .rows
            .binary_search_by(|row| row.name(&self.paths).cmp(name))
            .ok()?;
        Some(self.view(&self.rows[index]))
    }

    /// The entries with this file name, in any folder. Works once the entries are arranged.
    pub fn with_file_name(&self, wanted: &str) -> impl Iterator<Item = Entry<'_>> {
        let file_name = |&index: &u32| self.at(index).name().rsplit('/').next();
        let sorted = self.by_file_name.get_or_init(|| {
            let mut indexes = Vec::from_iter(0..self.rows.len() as u32);
            indexes.sort_by_cached_key(file_name);
            indexes
        });
        let start = sorted.partition_point(|index| file_name(index) < Some(wanted));
        let end = sorted.partition_point(|index| file_name(index) <= Some(wanted));
        sorted[start..end].iter().map(|&index| self.at(index))
    }

    fn view<'a>(&'a self, row: &'a Row) -> Entry<'a> {
        Entry {
            path: &self.paths[row.path.clone()],
            row,
        }
    }
}

impl<'a> Entry<'a> {
    /// The name that a class loader would ask for: `shop/Cart.class`.
    pub fn name(self) -> &'a str {
        &self.path[self.row.root.into()..]
    }

    /// The name in the archive: `WEB-INF/classes/shop/Cart.class`.
    pub fn path(self) -> &'a str {
        self.path
    }

    /// The internal name of the class that belongs in this entry, if it is a class file.
    pub fn class_name(self) -> Option<&'a str> {
        let name = self.name();
        let (stem, extension) = name.split_at_checked(name.len().checked_sub(".class".len())?)?;
        extension.eq_ignore_ascii_case(".class").then_some(stem)
    }

    /// Reading entries in the order of this key never seeks backward.
    pub fn position(self) -> u64 {
        self.packed().map_or(0, |packed| packed.offset)
    }

    pub(super) fn packed(self) -> Option<&'a Packed> {
        self.row.packed.as_ref()
    }
}
