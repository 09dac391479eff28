//! Devices, wrappers around them, holders and stores.

use super::{Draft, Generator, Point};
use crate::differential::model::{World, Worlds};
use crate::differential::protocol::{Alphabet, END, INITIAL, Protocol, State, Transition};
use crate::differential::syntax::{
    Block, Class, ClassId, Expr, Kind, MethodId, OBJECT, Stmt, Type, Var,
};

/// Later states of a wrapper only lead to its end.
const BRANCHING_STATES: usize = 3;

impl Generator {
    pub(super) fn add_devices(&mut self) {
        let mut family = vec![self.add_device(OBJECT)];
        if self.features.subclasses {
            for _ in 0..self.rng.usize(1..=3) {
                let parent = self.pick(family.clone()).unwrap();
                family.push(self.add_device(parent));
            }
        } else if self.one_in(4) {
            self.add_device(OBJECT);
        }
    }

    fn add_device(&mut self, parent: ClassId) -> ClassId {
        let id = self.program.classes.len();
        let count = if parent == OBJECT {
            self.rng.usize(4..=6)
        } else {
            2
        };
        let mut methods: Vec<_> = (0..count)
            .map(|index| self.add_operation(id, index))
            .collect();
        let has_close = parent == OBJECT && (self.features.exceptions || self.one_in(3));
        let close = has_close.then(|| self.declare("", vec![Var::this(id)], Type::Void));
        let alphabet = Alphabet {
            methods: &self.program.methods,
            choices: methods.clone(),
        };
        let mut protocol = match &self.program.classes[parent].protocol {
            Some(inherited) => inherited.refined(&mut self.rng, &alphabet),
            None => Protocol::random(&mut self.rng, &alphabet, close),
        };
        if self.features.escapes && parent == OBJECT {
            // An object can escape without a finding only where it may be dropped.
            protocol
                .states
                .iter_mut()
                .for_each(|state| state.is_droppable |= self.rng.bool());
        }
        if let Some(close) = close {
            self.program.methods[close].name = "close".into();
            methods.push(close);
        }
        methods.retain(|&method| protocol.names(method));
        self.program.classes.push(Class {
            protocol: Some(protocol),
            methods,
            ..Class::new(Kind::Device, parent, Vec::new())
        });
        id
    }

    fn add_operation(&mut self, class: ClassId, index: usize) -> MethodId {
        let results = [
            Type::Void,
            Type::Void,
            Type::Void,
            Type::Flag,
            Type::Flag,
            Type::Signal,
            Type::Text,
        ];
        let result = self.pick(results).unwrap();
        let mut parameters = vec![Var::this(class)];
        if self.one_in(8) {
            parameters.push(self.variable(Type::Flag));
        }
        let method = self.declare("op", parameters, result);
        self.program.methods[method].may_fail = self.features.exceptions && index % 2 == 1;
        method
    }

    /// Writes methods first, and reads the protocol off them: a state is a set of worlds of the fields.
    pub(super) fn add_wrapper(&mut self) -> Option<()> {
        let device = self.subject_type();
        let remembered = self.pick([Type::Flag, Type::Flag, Type::Signal, Type::Text])?;
        let inner = if self.one_in(4) {
            Expr::Constant(device, 0)
        } else {
            self.new_object(device)?
        };
        let id = self.program.classes.len();
        let initialisers = vec![inner, Expr::Constant(remembered, 0)];
        self.program.classes.push(Class {
            initialisers,
            ..Class::new(Kind::Wrapper, OBJECT, vec![device, remembered])
        });
        self.opened = Some(id);

        let nowhere = Point {
            worlds: vec![World::default()],
            ..Point::default()
        };
        let mut points = vec![
            Point::default(),
            self.run(
                &nowhere,
                &[Stmt::Let(Var::this(id), Expr::New(id, Vec::new()))],
            )?,
        ];
        let mut protocol = Protocol::with_states(0);
        while let Some(at) = points.get(protocol.states.len()).cloned() {
            let mut state = State::default();
            for _ in 0..if protocol.states.len() <= BRANCHING_STATES {
                3
            } else {
                0
            } {
                let known = self
                    .pick(self.program.classes[id].methods.clone())
                    .filter(|_| self.one_in(3));
                let Some(method) = known.or_else(|| self.wrapper_method(&at, id)) else {
                    continue;
                };
                if state.transition(method, None).is_none()
                    && let Some(next) = self.states_after(&at, method, &mut points)
                {
                    state.transitions.push(Transition::plain(method, next));
                    self.list_method(id, method);
                }
            }
            let ending = self.leave_scope(&at, 0, None)?;
            state.is_droppable =
                ending.is_empty() && !state.transitions.is_empty() && self.rng.bool();
            let stop = self.declare("stop", vec![Var::this(id)], Type::Void);
            self.program.methods[stop].body = Some(ending);
            self.list_method(id, stop);
            state.transitions.push(Transition::plain(stop, vec![END]));
            protocol.states.push(state);
        }
        self.opened = None;
        self.program.classes[id].protocol = Some(protocol);
        (points.len() > INITIAL + 1).then_some(())
    }

    fn list_method(&mut self, class: ClassId, method: MethodId) {
        let methods = &mut self.program.classes[class].methods;
        if !methods.contains(&method) {
            methods.push(method);
        }
    }

    fn wrapper_method(&mut self, at: &Point, class: ClassId) -> Option<MethodId> {
        let result = self.pick([Type::Void, Type::Flag])?;
        let method = self.declare("step", vec![Var::this(class)], result);
        let mut entry = self.entry(at, method, &[Expr::Local(Var::this(class))])?;
        entry.depth = self.rng.usize(1..=2);
        let mut body = self.draft(&entry);
        if self.one_in(4) {
            self.restore(&mut body, &entry);
        }
        self.define(method, body).map(|()| method)
    }

    /// The wrapper's state for each answer of a method. States that are new are added.
    fn states_after(
        &mut self,
        at: &Point,
        method: MethodId,
        points: &mut Vec<Point>,
    ) -> Option<Vec<usize>> {
        let call = Expr::Call(method, vec![Expr::Local(at.scope[0])]);
        let [yes, no] = self.split(at, &call)?;
        let mut outcomes: Vec<Worlds> = vec![no.worlds, yes.worlds];
        outcomes.retain(|worlds| !worlds.is_empty());
        for worlds in &outcomes {
            self.leave_scope(&at.with(worlds.clone()), 0, None)?;
        }
        let mut next = Vec::new();
        for worlds in outcomes {
            let known = points
                .iter()
                .position(|point| worlds.iter().all(|world| point.worlds.contains(world)));
            next.push(known.unwrap_or_else(|| {
                points.push(at.with(worlds));
                points.len() - 1
            }));
        }
        next.resize(self.program.methods[method].result.labels(), *next.first()?);
        Some(next)
    }

    /// Puts an object into one or two new holders, and uses them.
    pub(super) fn holder(&mut self, at: &Point) -> Option<Block> {
        let shared = self.pick(self.paths_of(at, |ty| matches!(ty, Type::Object(_))))?;
        let mut draft = Draft::at(at);
        for _ in 0..self.rng.usize(1..=2) {
            let mut values = vec![shared.clone()];
            if self.rng.bool() {
                values.push(
                    self.pick(
                        self.paths(at)
                            .into_iter()
                            .chain([Expr::Constant(Type::Flag, 0)]),
                    )?,
                );
            }
            let declaration = self.container(Kind::Holder, values);
            self.append(&mut draft, vec![declaration])?;
        }
        for _ in 0..if at.depth == 0 { 2 } else { 0 } {
            if let Some(call) = self.new_helper(&draft.end) {
                self.append(&mut draft, call);
            }
        }
        Some(draft.block)
    }

    /// Lets an object escape, or something that holds one.
    pub(super) fn store(&mut self, at: &Point) -> Option<Block> {
        let is_storable = |ty| {
            self.program
                .kind_of(ty)
                .is_some_and(|kind| !kind.is_store())
        };
        let value = self.pick(self.paths_of(at, is_storable))?;
        // A static field exists once, so only the top level of `main` introduces one.
        let kinds = [
            Kind::Array,
            Kind::List,
            Kind::Map,
            Kind::Static,
            Kind::Static,
        ];
        let kind = kinds[self.rng.usize(..if at.depth == 0 { 5 } else { 3 })];
        let mut draft = Draft::at(at);
        if self.has_protocol(self.program.type_of(&value)) && self.rng.bool() {
            // The escape of an unfinished object is a finding by itself, which would hide any miss.
            self.finish(&mut draft, &value);
        }
        draft.block.push(self.container(kind, vec![value]));
        Some(draft.block)
    }

    fn container(&mut self, kind: Kind, values: Vec<Expr>) -> Stmt {
        let fields: Vec<_> = values
            .iter()
            .map(|value| self.program.type_of(value))
            .collect();
        let known = self
            .program
            .classes
            .iter()
            .position(|class| class.kind == kind && class.fields == fields);
        let class = known
            .filter(|_| kind != Kind::Static && !self.one_in(3))
            .unwrap_or_else(|| {
                self.program.classes.push(Class::new(kind, OBJECT, fields));
                self.program.classes.len() - 1
            });
        Stmt::Let(self.variable(Type::Object(class)), Expr::New(class, values))
    }
}
