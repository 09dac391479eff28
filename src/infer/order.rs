//! The inference graph: a class comes after the classes of the objects that it creates and holds.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use crate::analysis::behaviour::Observer;
use crate::program::ClassId;

pub(super) struct Order {
    holds: DiGraphMap<ClassId, ()>,
    /// Classes that hold each other, or one class; parts before their holders.
    groups: Vec<Vec<ClassId>>,
    group_of: FxHashMap<ClassId, usize>,
}

impl Order {
    pub fn new(observer: &Observer, classes: &[ClassId]) -> Self {
        let mut holds = DiGraphMap::new();
        let mut pending = Vec::from_iter(classes.iter().map(|&class| holds.add_node(class)));
        while let Some(holder) = pending.pop() {
            for part in observer.parts(holder) {
                pending.extend((!holds.contains_node(part)).then_some(part));
                holds.add_edge(holder, part, ());
            }
        }
        let mut groups = kosaraju_scc(&holds);
        groups.iter_mut().for_each(|group| group.sort_unstable());
        let numbered = groups.iter().enumerate();
        let group_of = numbered
            .flat_map(|(number, group)| group.iter().map(move |&class| (class, number)))
            .collect();
        Self {
            holds,
            groups,
            group_of,
        }
    }

    /// Those outside the class's own cycle.
    pub fn parts(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        (self.holds.neighbors(class)).filter(move |it| self.group_of[it] != self.group_of[&class])
    }

    /// Each level needs only those before it.
    pub fn levels(&self) -> Vec<Vec<ClassId>> {
        let mut levels: Vec<Vec<ClassId>> = Vec::new();
        let mut level_of: FxHashMap<ClassId, usize> = FxHashMap::default();
        for &class in self.groups.iter().flatten() {
            let above_parts = self.parts(class).map(|part| level_of[&part] + 1);
            let level = above_parts.max().unwrap_or(0);
            level_of.insert(class, level);
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            levels[level].push(class);
        }
        levels
    }

    /// The members of a cycle that the class, or else one of its parts, is in.
    pub fn cycle_near(&self, class: ClassId) -> Option<&[ClassId]> {
        let mut groups = (std::iter::once(class).chain(self.parts(class)))
            .map(|near| &self.groups[self.group_of[&near]][..]);
        groups.find(|group| group.len() > 1 || self.holds.contains_edge(group[0], group[0]))
    }
}
