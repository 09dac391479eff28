//! Runs a program on the set of all its concrete states, with loops taken to their fixpoint.
//!
//! The generator needs this to write programs that are safe. It is not the oracle: the JVM is, and
//! the test fails where the two differ.

mod calls;
mod statements;
mod world;

use std::collections::BTreeSet;

use super::protocol::INITIAL;
use super::syntax::{ClassId, Exit, Expr, Kind, MAIN, MethodId, Program};
pub(super) use world::{Value, World};

pub(super) type Worlds = Vec<World>;

/// Programs that need more are left out, since the JVM could not go through their choices.
const MAX_WORLDS: usize = 200;
const MAX_STEPS: usize = 30_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    /// Contracts and protocols stand for the bodies behind them, and every call may throw. A program
    /// is safe if it has no fault in this view.
    Promised,
    /// What the JVM does. A program is faulty if it has a fault in this view.
    Actual,
}

pub(super) struct Model<'a> {
    program: &'a Program,
    view: View,
    /// Whether a handler could see an unchecked exception.
    pub is_guarded: bool,
    /// The wrapper whose bodies are run in either view.
    pub opened: Option<ClassId>,
    /// The worlds that are leaving a statement other than by its end.
    pub exits: Vec<(Exit, World)>,
    pub has_fault: bool,
    /// Set by what the test is not about, such as a failing cast or null in a collection.
    pub is_unusable: bool,
    /// A contract admits subclasses, which the worlds of its method leave out.
    is_under_contract: bool,
    active: Vec<MethodId>,
    steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Safe,
    /// Some runs fail and some do not.
    SometimesFaulty,
    AlwaysFaulty,
}

/// Nothing for a program that is unusable, or that breaks a promise without failing when it runs.
pub(super) fn judge(program: &Program, methods: &[MethodId]) -> Option<Verdict> {
    let mut promised = Model::new(program, View::Promised);
    let has_clean_run = promised.whole_program();
    methods
        .iter()
        .for_each(|&method| promised.check_contract(method));
    if promised.is_clean() {
        return has_clean_run.then_some(Verdict::Safe);
    }
    let mut actual = Model::new(program, View::Actual);
    let has_clean_run = actual.whole_program();
    let verdict = if has_clean_run {
        Verdict::SometimesFaulty
    } else {
        Verdict::AlwaysFaulty
    };
    (actual.has_fault && !actual.is_unusable).then_some(verdict)
}

impl<'a> Model<'a> {
    pub(super) fn new(program: &'a Program, view: View) -> Self {
        Self {
            program,
            view,
            is_guarded: false,
            opened: None,
            exits: Vec::new(),
            has_fault: false,
            is_unusable: false,
            is_under_contract: false,
            active: Vec::new(),
            steps: 0,
        }
    }

    pub(super) fn is_clean(&self) -> bool {
        !self.has_fault && !self.is_unusable
    }

    /// Says whether some run of `main` ends well.
    fn whole_program(&mut self) -> bool {
        for wrapper in self.program.classes_of(Kind::Wrapper) {
            self.walk(wrapper);
        }
        let mut ends = self.evaluate(&Expr::Call(MAIN, Vec::new()), vec![World::default()]);
        ends.extend(self.take_exits(0, 0, |exit| exit == Exit::Failure));
        self.has_fault |= ends.iter().any(|world| world.has_leaked);
        ends.iter().any(|world| !world.has_leaked)
    }

    /// Uses a wrapper in every way that its protocol allows.
    fn walk(&mut self, class: ClassId) {
        self.opened = Some(class);
        let mut pending = self.evaluate(&Expr::New(class, Vec::new()), vec![World::default()]);
        let mut seen = BTreeSet::new();
        while let Some(world) = self.tidy(pending.pop().into_iter().collect()).pop() {
            if !seen.insert(world.clone()) {
                continue;
            }
            let state = &self.program.protocol(class).states[world.heap[0].state];
            let is_finished = world
                .heap
                .iter()
                .all(|object| object.is_finished(self.program));
            self.has_fault |= state.is_droppable && !is_finished;
            for transition in &state.transitions {
                for mut after in self.call(
                    transition.method,
                    vec![world.clone().with(Value::Object(0))],
                ) {
                    after.pop();
                    pending.push(after);
                }
            }
        }
        self.opened = None;
    }

    /// Drops lost objects and repeated worlds.
    pub(super) fn tidy(&mut self, mut worlds: Worlds) -> Worlds {
        for world in &mut worlds {
            self.has_fault |= world.collect(self.program) && self.view == View::Promised;
        }
        worlds.sort_unstable();
        worlds.dedup();
        self.steps += worlds.len();
        self.is_unusable |= worlds.len() > MAX_WORLDS || self.steps > MAX_STEPS;
        if self.is_unusable || self.has_fault && self.view == View::Promised {
            worlds.clear();
        }
        worlds
    }

    /// The worlds that have left since `mark` in a wanted way, cut back to `height`.
    pub(super) fn take_exits(
        &mut self,
        mark: usize,
        height: usize,
        is_wanted: impl Fn(Exit) -> bool,
    ) -> Worlds {
        let mut worlds = Vec::new();
        for (exit, mut world) in self.exits.extract_if(mark.., |(exit, _)| is_wanted(*exit)) {
            world.truncate(height);
            if exit == Exit::Glitch {
                // What is lost here is a fault only if the program goes on to return.
                world.collect(self.program);
            }
            worlds.push(world);
        }
        self.tidy(worlds)
    }

    fn leave(&mut self, exit: Exit, worlds: Worlds) {
        self.exits
            .extend(worlds.into_iter().map(|world| (exit, world)));
    }

    fn may_glitch(&self) -> bool {
        self.is_guarded && self.program.has_glitches
    }

    /// For a call that could throw for all that a checker knows, although it never does.
    fn might_throw(&mut self, worlds: &Worlds) {
        if self.may_glitch() && self.view == View::Promised {
            self.leave(Exit::Glitch, worlds.clone());
        }
    }

    /// The worlds in which a test holds, and those in which it does not.
    pub(super) fn split(&mut self, test: &Expr, worlds: Worlds) -> (Worlds, Worlds) {
        let (mut yes, mut no) = (Vec::new(), Vec::new());
        for mut world in self.evaluate(test, worlds) {
            if world.pop().label() == 1 {
                &mut yes
            } else {
                &mut no
            }
            .push(world);
        }
        (yes, no)
    }

    pub(super) fn evaluate_all(&mut self, exprs: &[Expr], worlds: Worlds) -> Worlds {
        exprs
            .iter()
            .fold(worlds, |worlds, expr| self.evaluate(expr, worlds))
    }

    /// Pushes the value of an expression.
    pub(super) fn evaluate(&mut self, expr: &Expr, worlds: Worlds) -> Worlds {
        let program = self.program;
        match expr {
            Expr::Constant(..) | Expr::Local(_) | Expr::Field(..) => {
                let read = |world: World| {
                    let value = world.peek(program, expr);
                    // Holders are never null, so only a variable can be missing.
                    self.is_unusable |= value.is_none();
                    Some(world.with(value?))
                };
                worlds.into_iter().filter_map(read).collect()
            }
            Expr::Flip => {
                if self.may_glitch() {
                    self.leave(Exit::Glitch, worlds.clone());
                }
                let both =
                    |world: World| [world.clone().with(false.into()), world.with(true.into())];
                worlds.into_iter().flat_map(both).collect()
            }
            Expr::New(class, arguments) => self.create(*class, arguments, worlds),
            Expr::Call(method, arguments) => {
                let worlds = self.evaluate_all(arguments, worlds);
                self.call(*method, worlds)
            }
            Expr::Is(value, label) => map_top(self.evaluate(value, worlds), |_, top| {
                (top.label() == *label).into()
            }),
            Expr::Same(pair) => map_top(self.evaluate_all(&pair[..], worlds), |world, top| {
                (world.pop() == top).into()
            }),
            Expr::InstanceOf(..) if self.is_under_contract => {
                self.is_unusable = true;
                Vec::new()
            }
            Expr::InstanceOf(value, class) => {
                map_top(self.evaluate(value, worlds), |world, top| {
                    world.is_instance(program, top, *class).into()
                })
            }
            Expr::Cast(value, class) => {
                let worlds = map_top(self.evaluate(value, worlds), |world, top| {
                    self.is_unusable |=
                        top != Value::NULL && !world.is_instance(program, top, *class);
                    top
                });
                if self.is_unusable { Vec::new() } else { worlds }
            }
            Expr::Choose(parts) => {
                let (yes, no) = self.split(&parts[0], worlds);
                [self.evaluate(&parts[1], yes), self.evaluate(&parts[2], no)].concat()
            }
        }
    }

    fn create(&mut self, class: ClassId, arguments: &[Expr], worlds: Worlds) -> Worlds {
        let declaration = &self.program.classes[class];
        let is_open = declaration.kind == Kind::Wrapper && !self.is_opaque(class);
        let fields = if is_open {
            &declaration.initialisers
        } else {
            arguments
        };
        let worlds = self.evaluate_all(fields, worlds);
        self.might_throw(&worlds);
        let create = |mut world: World| {
            let fields = world.pop_many(fields.len());
            fields.iter().for_each(|&value| self.store(class, value));
            world.with_new(class, INITIAL, fields)
        };
        worlds.into_iter().map(create).collect()
    }

    /// A clean check assumes that arrays and collections hold no null.
    fn store(&mut self, class: ClassId, value: Value) {
        let is_collection = matches!(
            self.program.classes[class].kind,
            Kind::Array | Kind::List | Kind::Map
        );
        self.is_unusable |= is_collection && value == Value::NULL;
    }

    fn is_opaque(&self, class: ClassId) -> bool {
        match self.program.classes[class].kind {
            Kind::Device => true,
            Kind::Wrapper => self.view == View::Promised && self.opened != Some(class),
            _ => false,
        }
    }
}

fn map_top(mut worlds: Worlds, mut map: impl FnMut(&mut World, Value) -> Value) -> Worlds {
    for world in &mut worlds {
        let top = world.pop();
        let value = map(world, top);
        world.push(value);
    }
    worlds
}
