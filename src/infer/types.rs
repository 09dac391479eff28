//! Writes the types of one file briefly, and gathers the imports for that.

use std::collections::BTreeMap;

use crate::classfile::descriptor;
use crate::program::{ClassId, Program};

/// `Map$Entry` gives `Entry`.
pub(super) fn simple_name(program: &Program, class: ClassId) -> &str {
    let class = program.class(class);
    let declared = class.inner_class().and_then(|inner| inner.simple_name);
    declared.unwrap_or_else(|| class.name().rsplit('/').next().unwrap_or_default())
}

/// The name in source code: `java.util.Map.Entry`.
pub(super) fn source_name(program: &Program, internal: &str) -> String {
    let is_member = |class| {
        let inner = program.class(class).inner_class();
        inner.is_some_and(|inner| inner.outer.is_some())
    };
    match program.find(internal).is_some_and(is_member) {
        true => internal.replace(['/', '$'], "."),
        false => descriptor::dotted(internal),
    }
}

pub(super) struct Types<'p> {
    program: &'p Program,
    /// The full name that each simple one stands for.
    meanings: BTreeMap<String, String>,
}

impl<'p> Types<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            meanings: BTreeMap::new(),
        }
    }

    /// Of two classes with one simple name, the second keeps its full name.
    pub fn name(&mut self, ty: &str) -> String {
        let element = ty.trim_start_matches('[');
        let Some(class) = descriptor::class_name(element) else {
            return descriptor::java_name(ty);
        };
        let full = source_name(self.program, class);
        let simple = full.rsplit('.').next().unwrap_or(&full);
        let meaning = self.meanings.entry(simple.to_owned());
        let is_free = *meaning.or_insert_with(|| full.clone()) == full;
        let name = if is_free { simple } else { &full };
        name.to_owned() + &"[]".repeat(ty.len() - element.len())
    }

    /// Sorted, without what a file in that package sees anyway.
    pub fn imports(&self, package: &str) -> Vec<String> {
        let is_needed = |full: &&String| {
            let qualifier = full.rsplit_once('.').map_or("", |(it, _)| it);
            !["", "java.lang", package].contains(&qualifier)
        };
        let mut imports = Vec::from_iter(self.meanings.values().filter(is_needed).cloned());
        imports.sort();
        imports
    }
}
