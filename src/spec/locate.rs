//! How classes and methods appear in findings.

use super::Spec;
use crate::classfile::descriptor::{self, java_name};
use crate::finding::{Finding, Location, Rule};
use crate::program::{ClassId, MethodId};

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
            method: Some(method.name().to_owned()),
            descriptor: Some(method.descriptor().to_owned()),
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
            "" => name.to_owned(),
            package => format!("{package}/{name}"),
        });
        Location {
            archive: Some(self.program.archive_name(id).to_owned()),
            class: Some(self.class_name(id)),
            file,
            ..Location::default()
        }
    }

    pub(super) fn class_name(&self, id: ClassId) -> String {
        self.program.class(id).name().replace('/', ".")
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
