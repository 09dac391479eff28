//! Expressions, and the statements that have no blocks.

use std::collections::BTreeSet;

use super::{Draft, Generator, Point};
use crate::differential::protocol::Transition;
use crate::differential::syntax::{Block, ClassId, Expr, Kind, OBJECT, RUNNABLE, Stmt, Type};

/// The class and the state of an object with a protocol.
pub(super) type Position = (ClassId, usize);

impl Generator {
    /// The variables in scope, and the fields that they lead to.
    pub(super) fn paths(&self, at: &Point) -> Vec<Expr> {
        let statics = at.statics.iter().filter(|var| !at.scope.contains(var));
        let mut pending: Vec<_> = at
            .scope
            .iter()
            .chain(statics)
            .map(|&var| Expr::Local(var))
            .collect();
        let mut paths = Vec::new();
        while let Some(path) = pending.pop() {
            let is_this = matches!(path, Expr::Local(var) if var.is_this());
            let mut is_value = !is_this;
            if let Type::Object(id) = self.program.type_of(&path) {
                let class = &self.program.classes[id];
                if is_this || class.kind == Kind::Holder || class.kind.is_store() {
                    pending.extend(
                        (0..class.fields.len())
                            .map(|index| Expr::Field(Box::new(path.clone()), id, index)),
                    );
                }
                is_value = class.kind == Kind::Holder || is_value && class.kind != Kind::Static;
            }
            if is_value {
                paths.push(path);
            }
        }
        paths
    }

    pub(super) fn paths_of(&self, at: &Point, is_wanted: impl Fn(Type) -> bool) -> Vec<Expr> {
        let mut paths = self.paths(at);
        paths.retain(|path| is_wanted(self.program.type_of(path)));
        paths
    }

    pub(super) fn has_protocol(&self, ty: Type) -> bool {
        matches!(ty, Type::Object(class) if class == OBJECT || self.program.classes[class].protocol.is_some())
    }

    /// The paths to objects with protocols.
    pub(super) fn subjects(&self, at: &Point) -> Vec<Expr> {
        self.paths_of(at, |ty| self.has_protocol(ty))
    }

    /// What a path may lead to; nothing stands for null.
    pub(super) fn positions(&self, at: &Point, path: &Expr) -> BTreeSet<Option<Position>> {
        let positions = at.worlds.iter().map(|world| {
            let object = &world.heap[world.peek(&self.program, path)?.object()?];
            Some((object.class, object.state))
        });
        positions.collect()
    }

    /// For each call that all positions allow, its transition from each of them.
    pub(super) fn moves(&self, positions: &BTreeSet<Option<Position>>) -> Vec<Vec<&Transition>> {
        let state = |position: &Option<Position>| {
            position.map(|(class, state)| &self.program.protocol(class).states[state])
        };
        let states: Vec<_> = positions
            .iter()
            .map(state)
            .collect::<Option<_>>()
            .unwrap_or_default();
        let offered = states
            .first()
            .into_iter()
            .flat_map(|state| &state.transitions);
        offered
            .filter_map(|t| {
                states
                    .iter()
                    .map(|state| state.transition(t.method, t.argument))
                    .collect()
            })
            .collect()
    }

    pub(super) fn call(&self, path: &Expr, transition: &Transition) -> Expr {
        let owner = self.program.methods[transition.method].owner.unwrap();
        let needs_cast = !self
            .program
            .is_assignable(self.program.type_of(path), Type::Object(owner));
        let receiver = if needs_cast {
            Expr::Cast(Box::new(path.clone()), owner)
        } else {
            path.clone()
        };
        let argument = transition
            .argument
            .map(|flag| Expr::Constant(Type::Flag, flag.into()));
        Expr::Call(
            transition.method,
            [receiver].into_iter().chain(argument).collect(),
        )
    }

    /// A call that is allowed here and has a wanted result.
    pub(super) fn legal_call(
        &mut self,
        at: &Point,
        is_wanted: impl Fn(Type) -> bool,
    ) -> Option<Expr> {
        let mut calls = Vec::new();
        for path in self.subjects(at) {
            for transitions in self.moves(&self.positions(at, &path)) {
                let method = &self.program.methods[transitions[0].method];
                let weight = match (method.may_fail, at.may_fail) {
                    (true, false) => 0,
                    (true, true) if at.is_caught => 8,
                    // Few statements can follow the end.
                    _ if transitions[0].next == [0] => 1,
                    _ => 3,
                };
                if is_wanted(method.result) {
                    calls.extend(vec![self.call(&path, transitions[0]); weight]);
                }
            }
        }
        let mut call = self.pick(calls)?;
        if let Expr::Call(_, arguments) = &mut call
            && arguments.len() > 1
            && self.one_in(3)
        {
            arguments[1] = self
                .pick(self.paths_of(at, |ty| ty == Type::Flag))
                .unwrap_or(Expr::Flip);
        }
        Some(call)
    }

    /// The tests without effects that hold in some worlds and not in others.
    pub(super) fn open_questions(&self, at: &Point) -> Vec<Expr> {
        let (paths, mut tests) = (self.paths(at), Vec::new());
        for (index, path) in paths.iter().enumerate() {
            let ty = self.program.type_of(path);
            tests.extend((0..ty.labels()).map(|label| path.clone().is(label)));
            let Type::Object(class) = ty else { continue };
            if self.has_protocol(ty) && !at.is_under_contract {
                let subclasses = self.program.classes_of(Kind::Device).into_iter();
                let subclasses = subclasses
                    .filter(|&other| other != class && self.program.extends(other, class));
                tests.extend(
                    subclasses.map(|other| Expr::InstanceOf(Box::new(path.clone()), other)),
                );
                let peers = paths[..index]
                    .iter()
                    .filter(|other| self.program.type_of(other) == ty);
                tests
                    .extend(peers.map(|other| Expr::Same(Box::new([path.clone(), other.clone()]))));
            }
        }
        tests.retain(|test| {
            let answers: BTreeSet<_> = at
                .worlds
                .iter()
                .map(|world| world.peek(&self.program, test))
                .collect();
            answers.len() == 2 && !answers.contains(&None)
        });
        tests
    }

    pub(super) fn test(&mut self, at: &Point) -> Option<Expr> {
        let first = self.simple_test(at);
        if !self.one_in(5) {
            return Some(first);
        }
        let [yes, no] = self.split(at, &first)?;
        Some(if self.rng.bool() {
            first.choose(self.simple_test(&yes), Expr::Constant(Type::Flag, 0))
        } else {
            first.choose(Expr::Constant(Type::Flag, 1), self.simple_test(&no))
        })
    }

    fn simple_test(&mut self, at: &Point) -> Expr {
        let question = if self.rng.bool() {
            self.pick(self.open_questions(at))
        } else {
            None
        };
        let test = question.or_else(|| {
            let call = self
                .legal_call(at, |ty| ty != Type::Void)
                .filter(|_| !self.one_in(4))?;
            let label = self.rng.usize(..self.program.type_of(&call).labels());
            Some(call.is(label))
        });
        match test {
            Some(test) if self.one_in(4) => test.negated(),
            Some(test) => test,
            None => Expr::Flip,
        }
    }

    pub(super) fn value(&mut self, at: &Point, ty: Type) -> Option<Expr> {
        let is_object = matches!(ty, Type::Object(_));
        if is_object && !self.has_protocol(ty) {
            return self.pick(self.paths_of(at, |other| other == ty));
        }
        match self.rng.u8(..8) {
            0 => {
                let test = self.test(at)?;
                let [yes, no] = self.split(at, &test)?;
                Some(either(test, self.value(&yes, ty)?, self.value(&no, ty)?))
            }
            1..=3 => self.pick(self.paths_of(at, |other| self.program.is_assignable(other, ty))),
            4 if is_object => Some(Expr::Constant(ty, 0)),
            _ if is_object => self.new_object(ty),
            4 | 5 => Some(Expr::Constant(ty, self.rng.usize(..ty.labels()))),
            _ if ty == Type::Flag => self.test(at),
            _ => self.legal_call(at, |other| other == ty),
        }
    }

    fn creatable(&self) -> Vec<ClassId> {
        let wrappers = self
            .program
            .classes_of(Kind::Wrapper)
            .into_iter()
            .filter(|_| self.opened.is_none());
        wrappers
            .flat_map(|wrapper| [wrapper; 3])
            .chain(self.program.classes_of(Kind::Device))
            .collect()
    }

    pub(super) fn new_object(&mut self, ty: Type) -> Option<Expr> {
        let mut classes = self.creatable();
        classes.retain(|&class| self.program.is_assignable(Type::Object(class), ty));
        Some(Expr::New(self.pick(classes)?, Vec::new()))
    }

    /// The type itself, or now and then a supertype.
    pub(super) fn widened(&mut self, ty: Type) -> Type {
        match ty {
            Type::Object(class)
                if self.features.subclasses && self.program.classes[class].kind == Kind::Device =>
            {
                let parent = self.program.classes[class].parent;
                if self.one_in(if parent == OBJECT { 8 } else { 2 }) {
                    self.widened(Type::Object(parent))
                } else {
                    ty
                }
            }
            _ => ty,
        }
    }

    pub(super) fn subject_type(&mut self) -> Type {
        let class = self.pick(self.creatable()).unwrap();
        self.widened(Type::Object(class))
    }

    pub(super) fn plain_call(&mut self, at: &Point) -> Option<Block> {
        Some(vec![Stmt::Do(self.legal_call(at, |_| true)?)])
    }

    pub(super) fn stored_result(&mut self, at: &Point) -> Option<Block> {
        let value = if self.one_in(4) {
            self.test(at)?
        } else {
            self.legal_call(at, |ty| ty != Type::Void)?
        };
        Some(vec![self.keep(at, value)])
    }

    /// Puts a value in a new variable or in an old place.
    pub(super) fn keep(&mut self, at: &Point, value: Expr) -> Stmt {
        let ty = self.program.type_of(&value);
        if ty == Type::Void {
            return Stmt::Do(value);
        }
        let places = self
            .places(at)
            .into_iter()
            .filter(|place| self.program.type_of(place) == ty);
        match self.pick(places.collect::<Vec<_>>()) {
            Some(place) if !self.one_in(3) => Stmt::Assign(place, value),
            _ => Stmt::Let(self.variable(ty), value),
        }
    }

    fn places(&self, at: &Point) -> Vec<Expr> {
        let mut places = self.paths(at);
        places.retain(|path| match path {
            Expr::Local(var) => !var.is_final,
            Expr::Field(_, class, _) => {
                let class = &self.program.classes[*class];
                class.parent != RUNNABLE && class.kind != Kind::Job
            }
            _ => false,
        });
        places
    }

    pub(super) fn creation(&mut self, at: &Point) -> Option<Block> {
        let ty = self.subject_type();
        let mut value = self.new_object(ty)?;
        if self.one_in(if self.features.subclasses { 2 } else { 8 }) {
            let other = if self.one_in(4) {
                self.value(at, ty)?
            } else {
                self.new_object(ty)?
            };
            value = either(Expr::Flip, value, other);
        }
        Some(vec![Stmt::Let(self.variable(ty), value)])
    }

    pub(super) fn alias(&mut self, at: &Point) -> Option<Block> {
        let mut value = self.pick(self.subjects(at))?;
        let ty = self.widened(self.program.type_of(&value));
        if self.rng.bool() {
            value = either(Expr::Flip, value, self.value(at, ty)?);
        }
        Some(vec![Stmt::Let(self.variable(ty), value)])
    }

    pub(super) fn assignment(&mut self, at: &Point) -> Option<Block> {
        let place = self.pick(self.places(at))?;
        let ty = self.program.type_of(&place);
        let mut draft = Draft::at(at);
        if self.has_protocol(ty) && self.one_in(4) {
            let mut others = self.places(at);
            others.retain(|other| *other != place && self.program.type_of(other) == ty);
            let (other, spare) = (self.pick(others)?, self.variable(ty));
            let save = Stmt::Let(spare, place.clone());
            return Some(vec![
                save,
                Stmt::Assign(place, other.clone()),
                Stmt::Assign(other, Expr::Local(spare)),
            ]);
        }
        if self.has_protocol(ty) && !self.one_in(3) {
            self.finish(&mut draft, &place)?;
        }
        let value = self.value(&draft.end, ty).filter(|value| *value != place)?;
        draft.block.push(Stmt::Assign(place, value));
        Some(draft.block)
    }

    /// Dereferences a string, if need be under a test that implies that it is there.
    pub(super) fn measurement(&mut self, at: &Point) -> Option<Block> {
        let mut draft = Draft::at(at);
        if self.paths_of(at, |ty| ty == Type::Text).is_empty() {
            let call = self.legal_call(at, |ty| ty == Type::Text)?;
            let declaration = self.keep(at, call);
            self.append(&mut draft, vec![declaration])?;
        }
        let at = &draft.end;
        let measure = vec![Stmt::Measure(
            self.pick(self.paths_of(at, |ty| ty == Type::Text))?,
        )];
        let guarded = self
            .open_questions(at)
            .into_iter()
            .map(|test| vec![Stmt::If(test, measure.clone(), Vec::new())]);
        let safe: Vec<_> = guarded
            .chain([measure.clone()])
            .filter(|block| self.run(at, block).is_some())
            .collect();
        Some([draft.block, self.pick(safe)?].concat())
    }
}

fn either(test: Expr, yes: Expr, no: Expr) -> Expr {
    if yes == no { yes } else { test.choose(yes, no) }
}
