//! Which faults of a call are the state's doing, and so a reason to refuse it.

use super::Refusal;
use super::fields::Lens;
use crate::analysis::Engine;
use crate::analysis::state::{Id, Shape, Slot, State};
use crate::analysis::summary::{Hearing, Record, Summary};
use crate::analysis::verdict::{Event, Fault, Happening, NullSource, Problem};
use crate::finding::Rule;
use crate::program::ClassId;
use rustc_hash::FxHashSet;

/// The runs behind a record that were told of the state. Only those tell of their throws.
pub(super) fn runs_in<'a>(engine: &'a Engine, record: &'a Record) -> Vec<&'a Summary> {
    let (mut runs, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![record]);
    while let Some(record) = pending.pop() {
        for link in record.links.iter().filter(|it| it.hearing == Hearing::All) {
            let summary = &engine.summaries[link.summary];
            if summary.throws.is_some() && seen.insert(link.summary) {
                runs.push(summary);
                pending.push(&summary.record);
            }
        }
    }
    runs
}

pub(super) fn faults_in(engine: &Engine, record: &Record) -> Vec<Fault> {
    let inner = runs_in(engine, record).into_iter().map(|run| &run.record);
    let faults = std::iter::once(record)
        .chain(inner)
        .flat_map(|it| &it.faults);
    let is_error = |fault: &&Fault| fault.problem.rule() != Rule::IncompleteOnException;
    faults.filter(is_error).cloned().collect()
}

/// Whether the fault counts although the method has it in a harmless state too.
pub(super) fn is_own_doing(engine: &Engine, fault: &Fault, before: &State) -> bool {
    let was_null = |field| {
        before
            .edge(Id::FIRST, Slot::Field(field))
            .is_some_and(|held| before[held].nullable)
    };
    let is_assigned_null = matches!(
        engine.chronicle.event(fault.history),
        Some(Event::At {
            happening: Happening::Null(NullSource::Constant),
            ..
        })
    );
    let is_declared = |tree| !engine.spec.attachment(engine.universe.root(tree)).built_in;
    match fault.problem {
        Problem::NullDereference(_) => fault
            .name
            .field
            .is_some_and(|field| is_assigned_null || was_null(field)),
        Problem::IllegalCall { tree, .. } => is_declared(tree) && fault.name.field.is_some(),
        Problem::Unfinished { tree, .. } => is_declared(tree),
        _ => false,
    }
}

/// Gives nothing for a fault that no protocol can prevent.
pub(super) fn refusal(
    engine: &Engine,
    lens: &Lens,
    fault: &Fault,
    before: &State,
    summary: &Summary,
) -> Option<Refusal> {
    let paths = lens.paths(before);
    let field = fault.chain().find_map(|fault| {
        let field = fault.name.field?;
        let edge = before.edges.iter().find(|it| it.slot == Slot::Field(field));
        Some(
            edge.map_or(engine.program.field(field).name(), |it| &paths[&it.to])
                .to_owned(),
        )
    });
    match fault.problem {
        Problem::NullDereference(_) | Problem::NullArgument { .. } => {
            let mut named = fault.chain().filter_map(|it| it.name.field).peekable();
            let is_ours = named.peek().is_none() || named.any(|field| lens.has(field));
            let holds_null =
                || before.values.iter().any(|it| it.nullable) || fault.name.field.is_some();
            (is_ours && holds_null()).then_some(Refusal::UsesNull(field))
        }
        Problem::NullResult | Problem::NullStored(_) => None,
        Problem::Unfinished { .. } => {
            let is_dropped = |object| {
                let mut exits = summary.returns.iter();
                exits.any(|exit| !exit.reachable([Id::FIRST]).contains(&object))
            };
            let lost = (before.tracks.iter())
                .find(|track| track.is_unfinished(engine.universe) && is_dropped(track.object));
            Some(Refusal::Abandons(lost.map(|it| paths[&it.object].clone())))
        }
        _ => Some(Refusal::Misuses {
            field,
            method: fault.problem.method().unwrap_or(summary.method),
            state: (fault.problem.tree()).map(|tree| engine.universe.describe(tree)),
        })
        .filter(|_| {
            matches!(
                fault.problem.rule(),
                Rule::IllegalCall | Rule::ContractViolation
            )
        }),
    }
}

/// The one kind of exception that a method which never returns creates.
pub(super) fn thrown_class(summary: &Summary) -> Option<ClassId> {
    let exits = summary.throws.iter().flatten();
    let mut created = exits.filter_map(|exit| match exit[exit.registers[0]].shape {
        Shape::Exact(class) => Some(class),
        _ => None,
    });
    let first = created.next()?;
    created.all(|other| other == first).then_some(first)
}
