//! Writes safe programs, a statement at a time.
//!
//! The generator knows all worlds in which the next statement can start. It proposes a random one,
//! and keeps it if the model finds no fault and the objects can still be finished. Nothing here
//! knows what jarstate can prove.

mod classes;
mod control;
mod helpers;
mod steering;
mod values;

use fastrand::Rng;

use super::model::{Model, View, World, Worlds};
use super::syntax::{Block, ClassId, Exit, Expr, Kind, MAIN, Program, Stmt, Type, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    OneMethod,
    Exceptions,
    AcrossMethods,
    Escapes,
}

/// What one program may use. Each takes a random subset, so that rare mixtures occur.
#[derive(Clone, Copy)]
struct Features {
    subclasses: bool,
    exceptions: bool,
    glitches: bool,
    helpers: bool,
    recursion: bool,
    holders: bool,
    closures: bool,
    wrapper: bool,
    contracts: bool,
    escapes: bool,
}

impl Features {
    fn random(rng: &mut Rng, family: Family) -> Self {
        let calls = matches!(family, Family::AcrossMethods | Family::Escapes);
        let mut one_in = |count: u8| rng.u8(..count) == 0;
        let exceptions = family == Family::Exceptions || calls && one_in(3);
        let glitches = exceptions && one_in(2);
        Self {
            subclasses: one_in(3),
            exceptions,
            glitches,
            helpers: calls,
            recursion: calls && one_in(2),
            holders: calls && one_in(2),
            closures: calls && one_in(2),
            // Neither says what holds after an unchecked exception from the middle of a body.
            wrapper: calls && !glitches && one_in(4),
            contracts: calls && !glitches && one_in(3),
            escapes: family == Family::Escapes,
        }
    }
}

/// A place in a method, and all that can be the case there.
#[derive(Clone, Default)]
struct Point {
    /// The variables of the method, which are the last slots of each world.
    scope: Vec<Var>,
    statics: Vec<Var>,
    worlds: Worlds,
    depth: usize,
    /// The label of each enclosing loop, and the size of the scope outside it.
    loops: Vec<(usize, usize)>,
    /// The method's result, where a `return` is allowed.
    result: Option<Type>,
    may_fail: bool,
    /// Whether a handler will see the checked exception.
    is_caught: bool,
    /// Whether a handler will see unchecked exceptions.
    is_guarded: bool,
    /// Under a contract, objects may be of any subclass, in states that the worlds do not list.
    is_under_contract: bool,
}

impl Point {
    fn with(&self, worlds: Worlds) -> Self {
        Self {
            worlds,
            ..self.clone()
        }
    }

    fn nested(&self, worlds: Worlds) -> Self {
        Self {
            depth: self.depth + 1,
            ..self.with(worlds)
        }
    }

    fn height(&self) -> usize {
        self.worlds.first().map_or(0, World::height)
    }
}

/// Statements, and the point after them.
struct Draft {
    block: Block,
    end: Point,
}

impl Draft {
    fn at(start: &Point) -> Self {
        Self {
            block: Vec::new(),
            end: start.clone(),
        }
    }
}

type Proposal = fn(&mut Generator, &Point) -> Option<Block>;

struct Generator {
    rng: Rng,
    program: Program,
    features: Features,
    /// The wrapper whose methods are being written.
    opened: Option<ClassId>,
    names: usize,
}

/// Nothing if the random choices led nowhere.
pub(super) fn safe_program(rng: &mut Rng, family: Family) -> Option<Program> {
    let features = Features::random(rng, family);
    let program = Program::new(features.glitches, rng.u32(..));
    let mut generator = Generator {
        rng: rng.fork(),
        program,
        features,
        opened: None,
        names: 0,
    };
    generator.add_devices();
    if features.wrapper {
        generator.add_wrapper()?;
    }
    generator.program.methods[MAIN].body = Some(generator.main()?);
    Some(generator.program)
}

impl Generator {
    fn main(&mut self) -> Option<Block> {
        let mut draft = Draft::at(&Point {
            worlds: vec![World::default()],
            result: Some(Type::Void),
            may_fail: self.features.exceptions,
            ..Point::default()
        });
        let first = self.creation(&draft.end)?;
        self.append(&mut draft, first)?;
        let mut ending = self.leave_scope(&draft.end, 0, None)?;
        let most = if self.one_in(5) { 14 } else { 6 };
        for _ in 0..self.rng.usize(3..=most) {
            // The kind is drawn once, or the kinds that always succeed would crowd out the rest.
            let is_stuck =
                self.plain_call(&draft.end).is_none() && self.open_questions(&draft.end).is_empty();
            let propose = if is_stuck {
                Self::creation
            } else {
                self.kind_of_statement(&draft.end)
            };
            for _ in 0..8 {
                let Some(block) = propose(self, &draft.end) else {
                    continue;
                };
                let Some(end) = self
                    .run(&draft.end, &block)
                    .filter(|end| !end.worlds.is_empty())
                else {
                    continue;
                };
                let Some(finish) = self.leave_scope(&end, 0, None) else {
                    continue;
                };
                draft.block.extend(block);
                (draft.end, ending) = (end, finish);
                break;
            }
        }
        draft.block.extend(ending);
        Some(draft.block)
    }

    fn kind_of_statement(&mut self, at: &Point) -> Proposal {
        let Features {
            exceptions,
            helpers,
            recursion,
            holders,
            closures,
            contracts,
            escapes,
            ..
        } = self.features;
        let nesting = [4, 1, 0][at.depth.min(2)];
        let only = |is_on: bool, weight: usize| usize::from(is_on) * weight;
        let kinds: [(usize, Proposal); 18] = [
            (12 - 2 * nesting, Self::plain_call),
            (6, Self::stored_result),
            (1 + nesting, Self::creation),
            (1 + nesting / 2, Self::alias),
            (4, Self::assignment),
            (3, Self::measurement),
            (1 + 3 * nesting, Self::branch),
            (nesting, Self::remembered_branch),
            (nesting, Self::switch),
            (3 * nesting, Self::repetition),
            (only(exceptions, 7 * nesting), Self::handler),
            (only(helpers, 4 * nesting), Self::new_helper),
            (only(helpers, 6), Self::repeated_call),
            (only(recursion, 2 * nesting), Self::recursion),
            (only(holders, 3 * nesting), Self::holder),
            (only(closures, 4 * nesting), Self::closure),
            (only(contracts, 6 * nesting), Self::contract),
            (only(escapes, 2 + 5 * nesting), Self::store),
        ];
        let mut lot = self
            .rng
            .usize(..kinds.iter().map(|kind| kind.0).sum::<usize>());
        let mut drawn = kinds
            .iter()
            .skip_while(|kind| lot.checked_sub(kind.0).map(|rest| lot = rest).is_some());
        drawn.next().unwrap().1
    }

    /// Adds up to `count` random statements.
    fn extend(&mut self, draft: &mut Draft, count: usize) {
        let mut missing = count;
        for _ in 0..3 * count {
            if missing == 0 || draft.end.worlds.is_empty() {
                return;
            }
            let Some(block) = self.kind_of_statement(&draft.end)(self, &draft.end) else {
                continue;
            };
            if let Some(end) = self
                .run(&draft.end, &block)
                .filter(|end| !end.worlds.is_empty())
            {
                draft.block.extend(block);
                draft.end = end;
                missing -= 1;
            }
        }
    }

    /// A few random statements, with their variables still in scope. Most drafts call a protocol
    /// method, since statements that do not are always safe and would take over.
    fn draft(&mut self, at: &Point) -> Draft {
        let (mut draft, count) = (Draft::at(at), self.rng.usize(1..=2));
        self.extend(&mut draft, count - 1);
        let propose: Proposal = self
            .pick([
                Self::plain_call,
                Self::plain_call,
                Self::stored_result,
                Self::branch,
            ])
            .unwrap();
        let call = if at.depth < 3 {
            propose(self, &draft.end)
        } else {
            self.plain_call(&draft.end)
        };
        let is_added = call.is_some_and(|call| self.append(&mut draft, call).is_some());
        if !is_added || self.one_in(4) {
            self.extend(&mut draft, 1);
        }
        draft
    }

    fn append(&self, draft: &mut Draft, block: Block) -> Option<()> {
        draft.end = self.run(&draft.end, &block)?;
        draft.block.extend(block);
        Some(())
    }

    fn model(&self, at: &Point) -> Model<'_> {
        let mut model = Model::new(&self.program, View::Promised);
        (model.is_guarded, model.opened) = (at.is_guarded, self.opened);
        model
    }

    /// The point after some statements, if they are safe.
    fn run(&self, at: &Point, block: &[Stmt]) -> Option<Point> {
        let mut model = self.model(at);
        let mut end = at.with(model.statements(block, at.worlds.clone()));
        let may_leave = |world: &World| {
            at.may_fail
                && (at.is_caught
                    || world
                        .heap
                        .iter()
                        .all(|object| object.is_finished(&self.program)))
        };
        let is_safe = model.is_clean()
            && end.worlds.iter().all(|world| !world.has_leaked)
            && model
                .exits
                .iter()
                .all(|(exit, world)| *exit != Exit::Failure || may_leave(world));
        for statement in block {
            if let Stmt::Let(var, _) = statement {
                end.scope.push(*var);
                if self.program.kind_of(var.ty) == Some(Kind::Static) {
                    end.statics.push(*var);
                }
            }
        }
        is_safe.then_some(end)
    }

    /// The points at which a test has come out true, and false.
    fn split(&self, at: &Point, test: &Expr) -> Option<[Point; 2]> {
        let mut model = self.model(at);
        let (yes, no) = model.split(test, at.worlds.clone());
        let points = [yes, no].map(|worlds| at.nested(model.tidy(worlds)));
        model.is_clean().then_some(points)
    }

    fn name(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn variable(&mut self, ty: Type) -> Var {
        Var {
            id: self.name(),
            ty,
            is_final: false,
        }
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn pick<T>(&mut self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(choices.into_iter().collect::<Vec<_>>())
    }
}
