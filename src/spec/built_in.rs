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
    let wanted = memchr::memrchr(b'/', class.as_bytes()).map_or("", |end| &class[..end]);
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

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::ir::Bodies;
    use crate::program::Program;
    use crate::spec::Spec;

    fn with_spec(test: impl FnOnce(&Spec<'_>)) {
        let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("jars/examples/demo/demo.jar");
        let program = Program::load(&[demo], &[], None).unwrap();
        let bodies = Bodies::new(&program);
        test(&Spec::load(&program, &bodies, &[]).unwrap());
    }

    fn names_of(spec: &Spec<'_>, class: &str) -> Vec<String> {
        let protocols = spec.protocols_of(spec.configured_class(class).expect(class));
        let name = |attached: &crate::spec::Attached| {
            spec.universe.automaton(attached.protocol).name().to_owned()
        };
        protocols.iter().map(name).collect()
    }

    #[test]
    fn every_protocol_is_attached_and_is_a_subtype_of_what_it_replaces() {
        with_spec(|spec| {
            for BuiltInProtocol { file, classes, .. } in built_in_protocols() {
                assert!(!classes.is_empty(), "no class has {file}");
                for name in classes {
                    let class = spec.configured_class(&name).expect(&name);
                    let own = spec
                        .protocols_of(class)
                        .iter()
                        .find(|own| own.class == class);
                    let own = own.expect(&name).protocol;
                    let faults = spec
                        .universe
                        .parent(own)
                        .map(|parent| spec.universe.is_subprotocol(own, parent));
                    if let Some(Err(counterexample)) = faults {
                        panic!("{name}: {counterexample}");
                    }
                    let expected = if name == "java.util.Scanner" { 2 } else { 1 };
                    assert_eq!(spec.protocols_of(class).len(), expected, "{name}");
                }
            }
        });
    }

    #[test]
    fn a_subclass_has_the_most_specific_protocol() {
        with_spec(|spec| {
            assert_eq!(
                names_of(spec, "java.util.zip.GZIPInputStream"),
                ["InputStream"]
            );
            assert_eq!(
                names_of(spec, "java.nio.channels.ServerSocketChannel"),
                ["SelectableChannel"]
            );
            assert_eq!(
                names_of(spec, "java.sql.CallableStatement"),
                ["PreparedStatement"]
            );
            assert_eq!(
                names_of(spec, "java.util.concurrent.ScheduledThreadPoolExecutor"),
                ["ScheduledExecutorService"]
            );
            assert_eq!(names_of(spec, "java.util.Scanner"), ["Iterator", "Scanner"]);
            assert!(names_of(spec, "java.lang.String").is_empty());
        });
    }

    #[test]
    fn the_index_leads_to_every_stubbed_class() {
        for (name, text) in FILES.iter().filter(|(name, _)| name.ends_with(".astub")) {
            for class in stub::parse(text).unwrap_or_else(|fault| panic!("{name}:{fault}")) {
                assert_eq!(
                    stubs_for(&class.name).count(),
                    1,
                    "{} in {name}",
                    class.name
                );
            }
        }
    }
}
