//! The types that names in a protocol file stand for, as field descriptors.

use rustc_hash::FxHashSet;

use crate::classfile::descriptor;
use crate::program::{ClassId, Program};
use crate::protocol::syntax::{File, TypeName};

/// Deeper nesting than this is not tried when a dotted name is split into package and classes.
const MAX_NESTING: usize = 16;

pub(super) struct Scope<'a> {
    program: &'a Program,
    file: &'a File,
    class: ClassId,
    /// The classes in the descriptors of the class's methods. They count even if they are missing.
    mentioned: FxHashSet<&'a str>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(program: &'a Program, file: &'a File, class: ClassId) -> Self {
        let mentioned = (program.ancestors(class).iter())
            .flat_map(|&ancestor| program.class(ancestor).methods())
            .map(|method| method.descriptor())
            .flat_map(|d| descriptor::parameters(d).chain([descriptor::result(d)]))
            .filter_map(|ty| descriptor::class_name(ty.trim_start_matches('[')))
            .collect();
        Self {
            program,
            file,
            class,
            mentioned,
        }
    }

    pub(super) fn resolve(&self, written: &TypeName) -> Option<String> {
        let primitive = ["B", "C", "D", "F", "I", "J", "S", "V", "Z"]
            .into_iter()
            .find(|letter| descriptor::java_name(letter) == written.name);
        let element = match primitive {
            Some(letter) => letter.to_owned(),
            None => format!("L{};", self.class_named(&written.name)?),
        };
        Some("[".repeat(written.dimensions) + &element)
    }

    /// The internal names that a misspelt type most likely meant, sorted.
    pub(super) fn mentioned(&self) -> Vec<&'a str> {
        let mut names = Vec::from_iter(self.mentioned.iter().copied());
        names.sort_unstable();
        names
    }

    /// Searches in Java's order: member classes, single imports, packages, wildcards, `java.lang`.
    fn class_named(&self, name: &str) -> Option<String> {
        let class = self.program.class(self.class);
        let (first, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        let within = |qualifier: &str| format!("{qualifier}.{name}");
        let imports = self.file.imports.iter();

        let owners = self.program.ancestors(self.class).iter();
        let members = owners.map(|&owner| within(self.program.class(owner).name()));
        let imported = (imports.clone())
            .filter(|import| !import.wildcard && import.name.rsplit('.').next() == Some(first))
            .map(|import| format!("{}{rest}", import.name));
        let enclosing = class.name().rmatch_indices('$').take(MAX_NESTING);
        let siblings = enclosing.map(|(end, _)| within(&class.name()[..end]));
        let packages = self
            .file
            .package
            .as_deref()
            .into_iter()
            .chain([class.package()]);
        let wildcards = imports
            .filter(|import| import.wildcard)
            .map(|import| import.name.as_str());

        imported
            .chain(members)
            .chain(siblings)
            .chain(
                packages
                    .chain(wildcards)
                    .chain(["java.lang", ""])
                    .map(within),
            )
            .find_map(|dotted| self.existing(dotted.trim_start_matches('.')))
    }

    fn existing(&self, dotted: &str) -> Option<String> {
        let exists =
            |name: &str| self.mentioned.contains(name) || self.program.find(name).is_some();
        spellings(dotted).find(|name| exists(name))
    }
}

/// The internal names that `a.B.C` can stand for: `a/B/C`, `a/B$C`, `a$B$C`.
pub(super) fn spellings(dotted: &str) -> impl Iterator<Item = String> + use<> {
    let nest = |name: &String| {
        name.rsplit_once('/')
            .map(|(outer, inner)| format!("{outer}${inner}"))
    };
    std::iter::successors(Some(dotted.replace('.', "/")), nest).take(MAX_NESTING)
}

/// Whether a value of type `from` is one of type `to`. Both are field descriptors.
pub(super) fn is_assignable(program: &Program, mut from: &str, mut to: &str) -> bool {
    while let (Some(a), Some(b)) = (from.strip_prefix('['), to.strip_prefix('[')) {
        (from, to) = (a, b);
    }
    if from == to || to == "Ljava/lang/Object;" && is_reference(from) {
        return true;
    }
    match (class_of(program, from), class_of(program, to)) {
        (Some(from), Some(to)) => program.is_subtype(from, to),
        _ => false,
    }
}

pub(super) fn is_reference(ty: &str) -> bool {
    ty.starts_with(['L', '['])
}

pub(super) fn class_of(program: &Program, ty: &str) -> Option<ClassId> {
    program.find(descriptor::class_name(ty)?)
}
