//! Which protocols a class has: its own, and those that it inherits and does not replace.

use super::built_in::{self, FileId};
use super::fit::{Fitted, Fitter};
use super::folders::dotted;
use super::text::TextFile;
use super::{Spec, mark};
use crate::finding::Rule;
use crate::program::ClassId;
use crate::protocol::{self, Fault};
use crate::typestate::ProtocolId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attached {
    pub protocol: ProtocolId,
    /// The protocol's topmost ancestor.
    pub family: ProtocolId,
    /// The class that carries the annotation, or that a `.config` file names.
    pub class: ClassId,
    pub built_in: bool,
    pub nests: bool,
}

#[derive(Default)]
pub(super) struct Protocols {
    pub attached: Vec<Attached>,
    /// Whether one is left out for a fault, which has been reported.
    pub is_faulty: bool,
}

impl Spec<'_> {
    /// At most one of each family.
    pub(crate) fn protocols_of(&self, class: ClassId) -> &[Attached] {
        &self.protocols(class).attached
    }

    pub(super) fn protocols(&self, class: ClassId) -> &Protocols {
        self.facts(class)
            .protocols
            .get_or_init(|| self.attach(class))
    }

    pub(super) fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let interfaces = self.program.interfaces(class).iter().copied();
        self.program.superclass(class).into_iter().chain(interfaces)
    }

    fn attach(&self, class: ClassId) -> Protocols {
        let mut protocols = self.inherited(class);
        let name = dotted(self.program.class(class).name());
        match self.declared_files(class, &name) {
            Some(files) => self.attach_declared(class, files, &mut protocols),
            None => (built_in::protocols_for(&name).iter())
                .for_each(|&file| self.attach_built_in(class, file, &mut protocols.attached)),
        }
        let (declared, built_in): (Vec<_>, _) =
            protocols.attached.iter().partition(|a| !a.built_in);
        let is_replaced = |a: &Attached| {
            declared
                .iter()
                .any(|d: &Attached| self.overlap(d.protocol, a.protocol))
        };
        let kept = Vec::into_iter(built_in).filter(|a| !is_replaced(a));
        protocols.attached = declared.iter().copied().chain(kept).collect();
        protocols
    }

    /// Of two protocols of one family the more specific wins, and else the superclass's.
    fn inherited(&self, class: ClassId) -> Protocols {
        let mut merged = Protocols::default();
        for protocols in self
            .supertypes(class)
            .map(|supertype| self.protocols(supertype))
        {
            merged.is_faulty |= protocols.is_faulty;
            for &new in &protocols.attached {
                match merged
                    .attached
                    .iter_mut()
                    .find(|old| old.family == new.family)
                {
                    Some(old) if self.descends_from(new.protocol, old.protocol) => *old = new,
                    Some(_) => {}
                    None => merged.attached.push(new),
                }
            }
        }
        merged
    }

    /// Whether `ancestor` is a proper ancestor of `protocol`.
    pub(super) fn descends_from(&self, protocol: ProtocolId, ancestor: ProtocolId) -> bool {
        let parent = |&protocol: &ProtocolId| self.universe.parent(protocol);
        std::iter::successors(parent(&protocol), parent).any(|protocol| protocol == ancestor)
    }

    fn overlap(&self, one: ProtocolId, other: ProtocolId) -> bool {
        let other = self.registered(other);
        (self.registered(one).named_methods())
            .any(|(name, list)| other.canonical(name, &[list]).is_some())
    }

    /// The files that the user gives the class, if any. One that cannot be read is reported and `None`.
    fn declared_files(&self, class: ClassId, name: &str) -> Option<Vec<Option<TextFile>>> {
        let Some(lines) = self.folders.configured.get(name) else {
            let marks = self.annotated_marks(class);
            let found = self.find_protocol(class, mark::typestate_in(&marks)?);
            let report =
                |message| self.report(self.finding_at_class(Rule::InvalidProtocol, class, message));
            return Some(vec![found.map_err(report).ok()]);
        };
        let mut files: Vec<Option<TextFile>> = Vec::new();
        for line in lines {
            let report = |message| self.report(line.file.finding(Fault::new(line.at, message)));
            let file = TextFile::read(&line.protocol).map_err(report).ok();
            let is_repeated =
                |new: &TextFile| files.iter().flatten().any(|old| old.text == new.text);
            if !file.as_ref().is_some_and(is_repeated) {
                files.push(file);
            }
        }
        Some(files)
    }

    /// The first file continues the family of the nearest declared protocol; all of them together
    /// replace what the class would inherit.
    fn attach_declared(
        &self,
        class: ClassId,
        files: Vec<Option<TextFile>>,
        protocols: &mut Protocols,
    ) {
        let declared = protocols
            .attached
            .iter()
            .filter(|attached| !attached.built_in);
        let inherited = Vec::from_iter(declared.map(|attached| attached.protocol));
        let mut parent = inherited.first().copied();
        protocols.attached.retain(|attached| attached.built_in);
        protocols.is_faulty = false;
        for file in files {
            let fitted =
                file.and_then(|file| Some((self.fit(class, &file, &inherited, false)?, file)));
            match fitted {
                Some((fitted, file)) => {
                    protocols
                        .attached
                        .push(self.register(class, fitted, parent.take(), file, None))
                }
                None => protocols.is_faulty = true,
            }
        }
        if protocols.is_faulty {
            protocols.attached.clear();
        }
    }

    /// A built-in protocol replaces an inherited one if it names all of that one's methods.
    fn attach_built_in(&self, class: ClassId, id: FileId, attached: &mut Vec<Attached>) {
        let is_same = |a: &&mut Attached| self.registered(a.protocol).built_in == Some(id);
        if let Some(shared) = attached.iter_mut().find(is_same) {
            shared.class = class;
            return;
        }
        let file = id.text();
        let Some(fitted) = self.fit(class, &file, &[], true) else {
            return;
        };
        let is_named = |(name, list)| {
            fitted
                .methods
                .iter()
                .any(|m| m.name == name && m.aliases.contains(&list))
        };
        let is_replaced =
            |a: &Attached| a.built_in && self.registered(a.protocol).named_methods().all(is_named);
        let parent = attached.iter().find(|a| is_replaced(a)).map(|a| a.protocol);
        attached.retain(|a| !is_replaced(a));
        attached.push(self.register(class, fitted, parent, file, Some(id)));
    }

    /// Reports the faults, if there are any.
    fn fit(
        &self,
        class: ClassId,
        file: &TextFile,
        inherited: &[ProtocolId],
        lenient: bool,
    ) -> Option<Fitted<'_>> {
        protocol::parse(&file.text)
            .and_then(|syntax| Fitter::new(self, class, &syntax, inherited).fit(lenient))
            .map_err(|faults| {
                faults
                    .into_iter()
                    .for_each(|fault| self.report(file.finding(fault)))
            })
            .ok()
    }
}
