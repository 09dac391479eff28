//! The files of `protocols/`. A stub is parsed when a class of its packages is first needed.
//!
//! The tests load these files as a user's too, so a fault in one never gets this far.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

use super::text::TextFile;
use super::{config, lookup, stub};

include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// One of the built-in protocol files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FileId(usize);

/// A built-in protocol, as `jarstate protocols` lists it.
pub(crate) struct BuiltInProtocol {
    pub file: &'static str,
    pub text: &'static str,
    /// With dots.
    pub classes: Vec<String>,
}

static CONFIGURED: LazyLock<FxHashMap<String, Vec<FileId>>> = LazyLock::new(|| {
    let mut configured = FxHashMap::<_, Vec<_>>::default();
    for (name, text) in FILES.iter().filter(|(name, _)| name.ends_with(".config")) {
        let folder = name.rsplit_once('/').map_or("", |(folder, _)| folder);
        for entry in config::parse(text).into_iter().flatten() {
            let files = entry.protocols.iter().filter_map(|path| find(folder, path));
            configured.entry(entry.class).or_default().extend(files);
        }
    }
    configured
});

static PARSED: LazyLock<Vec<OnceLock<Vec<stub::Class>>>> =
    LazyLock::new(|| FILES.iter().map(|_| OnceLock::new()).collect());

impl FileId {
    pub(super) fn text(self) -> TextFile {
        let (name, text) = FILES[self.0];
        TextFile::built_in(name, text)
    }
}

fn find(folder: &str, path: &str) -> Option<FileId> {
    let path = lookup::below(folder, path)?;
    let index = FILES.binary_search_by_key(&path.as_str(), |(name, _)| name);
    index.ok().map(FileId)
}

/// The protocols that a built-in `.config` gives the class, which is named with dots only.
pub(super) fn protocols_for(class: &str) -> &'static [FileId] {
    CONFIGURED.get(class).map_or(&[], Vec::as_slice)
}

pub(super) fn stubs_for(class: &str) -> impl Iterator<Item = &'static stub::Class> {
    let wanted = class.rsplit_once('/').map_or("", |(package, _)| package);
    let first = STUBS.partition_point(|(package, _)| *package < wanted);
    STUBS[first..]
        .iter()
        .take_while(move |(package, _)| *package == wanted)
        .flat_map(|&(_, file)| {
            PARSED[file].get_or_init(|| stub::parse(FILES[file].1).unwrap_or_default())
        })
        .filter(move |stub| stub.name == class)
}

pub(crate) fn built_in_protocols() -> Vec<BuiltInProtocol> {
    let classes_of = |file: FileId| {
        let configured = CONFIGURED.iter().filter(|(_, files)| files.contains(&file));
        let mut classes: Vec<_> = configured.map(|(class, _)| class.clone()).collect();
        classes.sort();
        classes
    };
    (FILES.iter().enumerate())
        .filter(|(_, (file, _))| file.ends_with(".protocol"))
        .map(|(index, &(file, text))| BuiltInProtocol {
            file,
            text,
            classes: classes_of(FileId(index)),
        })
        .collect()
}
