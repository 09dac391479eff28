//! How classes and methods appear in findings.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Spec;
use crate::classfile::descriptor::{self, java_name};
use crate::finding::{Finding, Location, Rule};
use crate::program::{ClassId, MethodId};

/// Every finding and every step of its trace holds a copy of several names.
const MAX_NAME_BYTES: usize = 2000;

impl Spec<'_> {
    /// Without an offset, the method's first line.
    pub(crate) fn locate(&self, id: MethodId, offset: Option<u16>) -> Location {
        let method = self.program.method(id);
        let line = match offset {
            Some(offset) => method.code().and_then(|code| code.line_at(offset)),
            None => method.first_line(),
        };
        Location {
            line,
            method: Some(abridged(method.name())),
            descriptor: Some(abridged(method.descriptor())),
            offset: offset.map(u32::from),
            ..self.locate_file(id.class)
        }
    }

    /// A class file has no line for the class itself; the first line with code is the nearest.
    pub(crate) fn locate_class(&self, id: ClassId) -> Location {
        let methods = self.program.class(id).methods();
        Location {
            line: methods.filter_map(|method| method.first_line()).min(),
            ..self.locate_file(id)
        }
    }

    fn locate_file(&self, id: ClassId) -> Location {
        let class = self.program.class(id);
        let file = class.source_file().map(|name| match class.package() {
            "" => abridged(name),
            package => format!("{}/{}", abridged(package), abridged(name)),
        });
        Location {
            archive: Some(self.program.archive_name(id).to_owned()),
            class: Some(self.class_name(id)),
            file,
            ..Location::default()
        }
    }

    pub(super) fn class_name(&self, id: ClassId) -> String {
        abridged(self.program.class(id).name()).replace('/', ".")
    }

    /// `add(java.lang.String, int)`.
    pub(super) fn method_name(&self, id: MethodId) -> String {
        let method = self.program.method(id);
        let types = Vec::from_iter(descriptor::parameters(method.descriptor()).map(java_name));
        format!("{}({})", method.name(), types.join(", "))
    }

    pub(super) fn finding_at_class(&self, rule: Rule, class: ClassId, message: String) -> Finding {
        Finding {
            subject: self.class_name(class),
            suppressed: self.is_suppressed(class, None, rule),
            ..Finding::new(rule, self.locate_class(class), message)
        }
    }

    pub(super) fn finding_at_method(
        &self,
        rule: Rule,
        method: MethodId,
        message: String,
    ) -> Finding {
        Finding {
            subject: self.method_name(method),
            suppressed: self.is_suppressed(method.class, Some(method), rule),
            ..Finding::new(rule, self.locate(method, None), message)
        }
    }
}

/// A name that only an obfuscator would choose keeps its start, and a hash keeps it distinct.
fn abridged(name: &str) -> String {
    if name.len() <= MAX_NAME_BYTES {
        return name.to_owned();
    }
    let start = String::from_iter(name.chars().take(100));
    format!("{start}…{:016x}", FxBuildHasher.hash_one(name))
}
