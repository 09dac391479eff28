//! Supertypes and subtypes. Every class that [`Program::find`] returns has a finite, acyclic ancestry.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};
use thin_vec::ThinVec;

use super::{ClassId, Node, Program, supertype_names};

/// Scala's collections, the deepest in common use, have about 50.
const MAX_ANCESTORS: usize = 512;

pub(super) struct Hierarchy {
    superclass: Option<ClassId>,
    interfaces: Box<[ClassId]>,
    ancestors: Box<[ClassId]>,
    /// How many of the ancestors are the class itself and its superclasses.
    chain_length: usize,
    has_missing_ancestor: bool,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum HierarchyError {
    #[error("cyclic inheritance: the class is its own supertype")]
    Cyclic,
    #[error("the class has more supertypes than the limit of {MAX_ANCESTORS}")]
    TooManyAncestors,
}

impl Program {
    /// `None` for `Object`, and if the superclass is missing. That of an interface is `Object`.
    pub fn superclass(&self, id: ClassId) -> Option<ClassId> {
        self.hierarchy(id).superclass
    }

    /// The direct superinterfaces that were found.
    pub fn interfaces(&self, id: ClassId) -> &[ClassId] {
        &self.hierarchy(id).interfaces
    }

    /// The class itself, its superclasses upward, then all its interfaces, each before its supertypes.
    pub fn ancestors(&self, id: ClassId) -> &[ClassId] {
        &self.hierarchy(id).ancestors
    }

    /// A class is a subtype of itself.
    pub fn is_subtype(&self, sub: ClassId, sup: ClassId) -> bool {
        self.ancestors(sub).contains(&sup)
    }

    /// Whether no object can be of both, as with two classes of which neither extends the other.
    pub fn are_disjoint(&self, one: ClassId, two: ClassId) -> bool {
        [(one, two), (two, one)].into_iter().all(|(this, other)| {
            !self.class(this).access().is_interface()
                && !self.has_missing_ancestor(this)
                && !self.is_subtype(this, other)
        })
    }

    /// The class, then those in whose source it is declared. Endless if damaged ones enclose each other.
    pub fn outward_from(&self, id: ClassId) -> impl Iterator<Item = ClassId> {
        let outer = |&inner: &ClassId| self.find(self.class(inner).enclosing_class()?);
        std::iter::successors(Some(id), outer)
    }

    pub fn has_missing_ancestor(&self, id: ClassId) -> bool {
        self.hierarchy(id).has_missing_ancestor
    }

    /// All proper subtypes among the input, direct or not; sorted.
    pub fn input_subtypes(&self, id: ClassId) -> &[ClassId] {
        let subtypes = self.input_subtypes.get_or_init(|| {
            let mut subtypes = vec![ThinVec::new(); self.class_count()];
            for &class in &self.input_classes {
                for &ancestor in &self.ancestors(class)[1..] {
                    subtypes[ancestor.index()].push(class);
                }
            }
            subtypes.into()
        });
        &subtypes[id.index()]
    }

    /// The ancestors in two parts: the class with its superclasses, and the interfaces.
    pub(super) fn chain_and_interfaces(&self, id: ClassId) -> (&[ClassId], &[ClassId]) {
        let hierarchy = self.hierarchy(id);
        hierarchy.ancestors.split_at(hierarchy.chain_length)
    }

    /// Reads the class and its supertypes if that has not happened yet.
    pub(super) fn is_usable(&self, id: ClassId) -> bool {
        let Some(node) = self.load_node(id) else {
            return false;
        };
        let link = || {
            // The check comes first: `link` enters the supertypes' cells, and in a cycle would wait for itself.
            self.check_ancestry(id)
                .inspect_err(|cause| self.refuse(id, cause.to_string()))?;
            Ok(self.link(id, node))
        };
        node.hierarchy.get_or_init(link).is_ok()
    }

    fn hierarchy(&self, id: ClassId) -> &Hierarchy {
        let linked = self
            .node(id)
            .hierarchy
            .get()
            .and_then(|result| result.as_ref().ok());
        linked.expect("only the ids of usable classes leave this module")
    }

    fn named_supertypes(&self, id: ClassId) -> &[ClassId] {
        self.load_node(id).map_or(&[], |node| {
            node.named_supertypes.get_or_init(|| {
                let mut ids: Vec<_> = supertype_names(&node.class)
                    .filter_map(|name| self.id_of(name))
                    .collect();
                ids.sort_unstable();
                ids.dedup();
                ids.into()
            })
        })
    }

    fn check_ancestry(&self, id: ClassId) -> Result<(), HierarchyError> {
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[ClassId; 16]> = smallvec![id];
        while let Some(next) = pending.pop() {
            for &supertype in self.named_supertypes(next) {
                if supertype == id {
                    return Err(HierarchyError::Cyclic);
                }
                if seen.insert(supertype) {
                    pending.push(supertype);
                }
            }
            if seen.len() > MAX_ANCESTORS {
                return Err(HierarchyError::TooManyAncestors);
            }
        }
        Ok(())
    }

    fn link(&self, id: ClassId, node: &Node) -> Hierarchy {
        let mut has_missing_ancestor = false;
        let mut find = |name| {
            let found = self.find(name);
            has_missing_ancestor |= found.is_none_or(|found| self.has_missing_ancestor(found));
            found
        };
        let superclass = node.class.super_name().and_then(&mut find);
        let interfaces = last_occurrences(node.class.interface_names().filter_map(find).collect());

        let (superclasses, inherited) = superclass.map_or((&[][..], &[][..]), |parent| {
            self.chain_and_interfaces(parent)
        });
        let implemented = interfaces
            .iter()
            .flat_map(|&direct| self.ancestors(direct))
            .chain(inherited);
        let implemented = implemented.filter(|ancestor| !superclasses.contains(ancestor));
        // Each list has subtypes before their supertypes, and keeping last occurrences preserves that.
        let ancestors = [
            &[id],
            superclasses,
            &last_occurrences(implemented.copied().collect()),
        ]
        .concat();
        Hierarchy {
            superclass,
            interfaces: interfaces.into(),
            ancestors: ancestors.into(),
            chain_length: superclasses.len() + 1,
            has_missing_ancestor,
        }
    }
}

fn last_occurrences(mut ids: Vec<ClassId>) -> Vec<ClassId> {
    if ids.len() > 1 {
        let mut seen = FxHashSet::default();
        ids.reverse();
        ids.retain(|&id| seen.insert(id));
        ids.reverse();
    }
    ids
}
