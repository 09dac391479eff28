//! Cuts what the walk knows of an object down to its state, in one form, so that equal states are equal.

use super::{Content, FieldState, Observer, Scope};
use crate::analysis::state::{
    Constant, Evidence, Id, IsNull, Known, Origin, Shape, Slot, Standing, State, Track, Value,
};
use crate::analysis::verdict::{History, Site};
use crate::ir::Type;
use crate::program::{ClassId, FieldId};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Lens<'a, 'e> {
    observer: &'a Observer<'e>,
    scope: &'a Scope<'a>,
    /// The object, with nothing known of its fields.
    base: &'a State,
    /// Stands for every place of birth, which would keep states apart.
    birthplace: Site,
    /// The object's own fields, with their names.
    own: Vec<(FieldId, String)>,
}

impl<'a, 'e> Lens<'a, 'e> {
    pub fn new(
        observer: &'a Observer<'e>,
        scope: &'a Scope<'a>,
        class: ClassId,
        base: &'a State,
        birthplace: Site,
    ) -> Self {
        let engine = &observer.engine;
        let mut own: Vec<(FieldId, String)> = Vec::new();
        for field in observer.own_fields(class) {
            let name = engine.program.field(field).name();
            for (_, hidden) in &mut own {
                if hidden.trim_start_matches("super.") == name {
                    hidden.insert_str(0, "super.");
                }
            }
            own.push((field, name.to_owned()));
        }
        Self {
            observer,
            scope,
            base,
            birthplace,
            own,
        }
    }

    /// The object's own fields that are part of its state.
    pub fn kept(&self) -> impl Iterator<Item = FieldId> {
        (self.own.iter())
            .filter(|(field, name)| self.counts(*field) && !self.scope.ignored.contains(name))
            .map(|&(field, _)| field)
    }

    pub fn names(&self, is_wanted: impl Fn(FieldId) -> bool) -> Vec<String> {
        let wanted = self.own.iter().filter(|(field, _)| is_wanted(*field));
        wanted.map(|(_, name)| name.clone()).collect()
    }

    /// Whether the field is part of the state, in the object or in one that it holds.
    pub fn has(&self, field: FieldId) -> bool {
        let is_in = |&class: &ClassId| self.observer.engine.program.is_subtype(class, field.class);
        self.kept().any(|own| own == field)
            || (self.counts(field) && self.scope.followed.iter().any(is_in))
    }

    fn counts(&self, field: FieldId) -> bool {
        self.observer.engine.is_state(field)
    }

    /// What a library's object wraps goes by the name of that object.
    fn path(&self, holder: &str, slot: Slot) -> String {
        let Slot::Field(field) = slot else {
            return if holder.is_empty() { "super" } else { holder }.to_owned();
        };
        let name = self.observer.engine.program.field(field).name();
        match self.own.iter().find(|(own, _)| *own == field) {
            Some((_, name)) if holder.is_empty() => name.clone(),
            _ => format!("{holder}.{name}"),
        }
    }

    /// Copies what counts, breadth first. A value that is no object of the state is never shared.
    pub fn focus(&self, seen: &State) -> State {
        let leads_to_track = seen.leading_to(seen.tracks.iter().map(|track| track.object));
        let mut state = self.base.clone();
        let mut objects = vec![(Id::FIRST, Id::FIRST, String::new())];
        let mut next = 0;
        while let Some((holder, copy, path)) = objects.get(next).cloned() {
            next += 1;
            // A chain of objects of one class ends after the first.
            let mut nearer = objects[..next - 1]
                .iter()
                .filter(|it| path.starts_with(&format!("{}.", it.2)));
            let shows_fields = holder == Id::FIRST
                || (self.is_followed(&seen[holder])
                    && nearer.all(|it| seen[it.0].shape != seen[holder].shape));
            for edge in seen.edges_of(holder).iter().filter(|it| it.to != Id::NONE) {
                let path = self.path(&path, edge.slot);
                let is_tracked = leads_to_track[edge.to.index()] && edge.to != Id::FIRST;
                let field = match edge.slot {
                    _ if self.scope.ignored.contains(&path) => continue,
                    Slot::Field(field) if !self.counts(field) => continue,
                    Slot::Field(field) if shows_fields => Some(field),
                    _ if is_tracked => None,
                    _ => continue,
                };
                let value = &seen[edge.to];
                let held = if let Some(known) = objects.iter().find(|it| it.0 == edge.to) {
                    known.1
                } else if is_tracked || self.is_followed(value) {
                    let held = self.copy_object(seen, edge.to, &mut state);
                    objects.push((edge.to, held, path));
                    held
                } else if let Some(plain) = field.and_then(|field| self.plain(field, value)) {
                    state.add(plain)
                } else {
                    continue;
                };
                state.set_edge(copy, edge.slot, held);
            }
        }
        state
    }

    fn is_followed(&self, value: &Value) -> bool {
        value.origin.is_local()
            && matches!(value.shape, Shape::Exact(class) if self.scope.followed.contains(&class))
    }

    fn copy_object(&self, seen: &State, object: Id, state: &mut State) -> Id {
        let value = seen[object];
        let origin = match value.origin {
            Origin::Attached => Origin::Fresh,
            origin => origin,
        };
        let copy = state.add(match value.nullable {
            true => Value {
                nullable: true,
                ..Value::trusted(value.shape, origin)
            },
            false => Value::object(value.shape, origin),
        });
        for &track in seen.tracks_of(object) {
            state.set_track(Track {
                object: copy,
                born: track.born.map(|_| self.birthplace),
                in_holder: false,
                is_excused: false,
                history: History::NONE,
                ..track
            });
        }
        copy
    }

    /// Gives nothing for a primitive that may be anything, and for a reference that is set for good.
    fn plain(&self, field: FieldId, seen: &Value) -> Option<Value> {
        let ty = self.observer.engine.field_type(field);
        let any = self.observer.engine.value_of(ty, Origin::Shared);
        let is_settled = || {
            let engine = &self.observer.engine;
            engine.program.field(field).access().is_final()
                && !engine.spec.field_nullness(field).admits_null()
        };
        Some(match seen.known {
            Known::Is(constant @ Constant::Int(_)) if !seen.nullable => Value::constant(constant),
            _ if !ty.is_reference() => return None,
            _ if seen.nullable && seen.null == IsNull::Yes => {
                Value::null(Evidence::None, History::NONE)
            }
            _ if seen.nullable => Value {
                nullable: true,
                ..any
            },
            known @ Known::Is(Constant::Enum(_)) => Value {
                known,
                ..Value::object(any.shape, Origin::Shared)
            },
            known @ Known::IsNot(Constant::Enum(_)) => Value { known, ..any },
            _ if is_settled() => return None,
            _ if seen.null == IsNull::No => Value::object(any.shape, Origin::Shared),
            _ => any,
        })
    }

    /// The path to each value, the shortest if there are several.
    pub fn paths(&self, state: &State) -> FxHashMap<Id, String> {
        let mut paths = FxHashMap::from_iter([(Id::FIRST, String::new())]);
        for edge in &state.edges {
            if let Some(holder) = paths.get(&edge.from) {
                let path = self.path(holder, edge.slot);
                paths.entry(edge.to).or_insert(path);
            }
        }
        paths
    }

    pub fn describe(&self, state: &State) -> FieldState {
        let (engine, paths) = (&self.observer.engine, self.paths(state));
        let mut fields = BTreeMap::new();
        for edge in &state.edges {
            let path = self.path(&paths[&edge.from], edge.slot);
            let content = self.content(state, edge.to, edge.slot);
            // A wrapper that owes nothing is in the state of what it wraps.
            if matches!(edge.slot, Slot::Field(_)) || matches!(content, Content::In(_)) {
                fields.insert(path, content);
            }
        }
        let unfinished: BTreeSet<String> = (state.tracks.iter())
            .filter(|track| track.is_unfinished(engine.universe))
            .map(|track| paths[&track.object].clone())
            .collect();
        FieldState { fields, unfinished }
    }

    fn content(&self, state: &State, id: Id, slot: Slot) -> Content {
        let (engine, value) = (&self.observer.engine, &state[id]);
        let name = |constant| engine.program.field(constant).name().to_owned();
        let is_number = matches!(slot, Slot::Field(field) if engine.field_type(field) == Type::Int);
        let typestate = state
            .tracks_of(id)
            .next()
            .map(|track| match track.standing {
                Standing::GivenUp => "GivenUp".to_owned(),
                Standing::Failed => "Unknown".to_owned(),
                _ => engine.universe.describe(track.tree),
            });
        match (value.known, value.null) {
            (Known::Is(Constant::Int(number)), _) if is_number => Content::Number(number),
            (Known::Is(Constant::Int(truth)), _) => Content::Flag(truth != 0),
            (Known::Is(Constant::Enum(constant)), _) => Content::Constant(name(constant)),
            (Known::IsNot(Constant::Enum(constant)), _) => Content::AnyBut(name(constant)),
            (_, IsNull::Yes) => Content::Null,
            _ if value.nullable => Content::Nullable,
            (_, IsNull::Maybe) => Content::Given,
            _ => typestate.map_or(Content::Object, Content::In),
        }
    }
}

/// Whether the value is all there is to the field: it has neither a protocol nor fields that count.
pub(super) fn is_plain(state: &State, id: Id) -> bool {
    state
        .get(id)
        .is_none_or(|value| value.origin == Origin::Shared)
        && state.edges_of(id).is_empty()
        && state.tracks_of(id).next().is_none()
}
