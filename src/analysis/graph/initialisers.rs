//! What the first use of a class may change. Its initialiser runs then, though nothing calls it.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CLASSES_PER_TASK, Effects};
use crate::analysis::Engine;
use crate::ir::{Instruction, Op};
use crate::program::{ClassId, FieldId, MethodId};

/// How much of the code that an initialiser calls is searched, nearest first. The supertypes of the
/// classes that it uses count too.
const MAX_INSTRUCTIONS: usize = 1000;

#[derive(Default)]
pub(in crate::analysis) struct Initialisers {
    /// Only for the few classes whose first use sets a static field of another class.
    effects: FxHashMap<ClassId, Effects>,
    written: FxHashSet<FieldId>,
}

impl Initialisers {
    pub(super) fn of_input(engine: &Engine) -> Self {
        let program = engine.program;
        let found: Vec<_> = (program.input_classes().par_iter())
            .with_max_len(CLASSES_PER_TASK)
            .map(|&class| (class, foreign_writes(engine, class)))
            .filter(|(_, fields)| !fields.is_empty())
            .collect();
        let mut all = Self::default();
        for (class, fields) in found {
            all.written.extend(&fields);
            let effects = Effects::writing(fields);
            for &below in program.input_subtypes(class).iter().chain([&class]) {
                all.effects.entry(below).or_default().absorb(&effects);
            }
        }
        all
    }

    pub fn effects(&self, class: ClassId) -> Option<&Effects> {
        self.effects.get(&class)
    }

    /// Whether the initialiser of some other class sets the field.
    pub fn write(&self, field: FieldId) -> bool {
        self.written.contains(&field)
    }
}

/// A method, and the class for whose initialisation it runs.
type Visit = (MethodId, ClassId);

/// A class's own fields are left out, since nobody knows what they hold before it is initialised.
fn foreign_writes(engine: &Engine, class: ClassId) -> Vec<FieldId> {
    let Some(first) = initialisation(engine, class) else {
        return Vec::new();
    };
    let (mut queue, mut seen) = (VecDeque::from([first]), FxHashSet::from_iter([first]));
    let (mut written, mut used, mut searched) = (Vec::new(), FxHashSet::default(), 0);
    while let Some(visit @ (method, initialised)) = queue.pop_front() {
        let Some(code) = engine.code(method) else {
            continue;
        };
        if visit != first {
            searched += code.body.instructions.len() + 1;
            if searched > MAX_INSTRUCTIONS {
                break;
            }
        }
        for &Instruction { op, .. } in &code.body.instructions {
            if let Op::PutStatic { field, .. } = op {
                written.extend((field.id).filter(|id| ![class, initialised].contains(&id.class)));
            }
            let nested = (code.body.class_initialised_by(op))
                .filter(|&class| class != method.class && engine.is_input(class))
                .filter(|&class| searched <= MAX_INSTRUCTIONS && used.insert(class))
                .map_or(&[][..], |class| engine.program.ancestors(class));
            searched += nested.len();
            let nested = nested
                .iter()
                .filter_map(|&above| initialisation(engine, above));
            let call = match op {
                Op::Call { call, .. } => code.targets[call as usize].only(),
                _ => None,
            };
            let call = call.filter(|callee| engine.is_input(callee.class));
            let next = nested.chain(call.zip(Some(initialised)));
            queue.extend(next.filter(|&visit| seen.insert(visit)));
        }
    }
    written
}

fn initialisation(engine: &Engine, class: ClassId) -> Option<Visit> {
    let initialiser = engine
        .is_input(class)
        .then(|| engine.program.class_initialiser(class))?;
    initialiser.zip(Some(class))
}
