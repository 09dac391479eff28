//! Control flow.

use std::collections::BTreeSet;
use std::mem;

use super::{Model, Value, Worlds};
use crate::differential::syntax::{Catch, Exit, Expr, Stmt, Type};

impl Model<'_> {
    /// Leaves the variables that the statements declare in scope.
    pub(crate) fn statements(&mut self, statements: &[Stmt], mut worlds: Worlds) -> Worlds {
        for statement in statements {
            if !worlds.is_empty() {
                worlds = self.statement(statement, worlds);
                worlds = self.tidy(worlds);
            }
        }
        worlds
    }

    pub(crate) fn block(&mut self, block: &[Stmt], worlds: Worlds) -> Worlds {
        let Some(height) = worlds.first().map(|world| world.height()) else {
            return worlds;
        };
        let mut worlds = self.statements(block, worlds);
        worlds.iter_mut().for_each(|world| world.truncate(height));
        self.tidy(worlds)
    }

    fn statement(&mut self, statement: &Stmt, worlds: Worlds) -> Worlds {
        let (mark, height) = (self.exits.len(), worlds[0].height());
        match statement {
            Stmt::Let(var, value) => {
                let mut worlds = self.evaluate(value, worlds);
                worlds.iter_mut().for_each(|world| world.bind(&[*var]));
                worlds
            }
            Stmt::Assign(place, value) => self.assign(place, value, worlds),
            Stmt::Do(value) => {
                let mut worlds = self.evaluate(value, worlds);
                worlds.iter_mut().for_each(|world| world.truncate(height));
                worlds
            }
            Stmt::Measure(text) => {
                let (present, null) = self.split(text, worlds);
                self.has_fault |= !null.is_empty();
                self.might_throw(&present);
                present
            }
            Stmt::If(test, then, otherwise) => {
                let (yes, no) = self.split(test, worlds);
                [self.block(then, yes), self.block(otherwise, no)].concat()
            }
            Stmt::Switch(value, arms) => {
                let mut by_arm = vec![Vec::new(); arms.len() + 1];
                let worlds = self.evaluate(value, worlds);
                self.might_throw(&worlds);
                for mut world in worlds {
                    let label = world.pop().label();
                    by_arm[arms
                        .iter()
                        .position(|arm| arm.0.contains(&label))
                        .unwrap_or(arms.len())]
                    .push(world);
                }
                let unmatched = by_arm.pop().unwrap();
                let matched = arms
                    .iter()
                    .zip(by_arm)
                    .flat_map(|(arm, worlds)| self.block(&arm.1, worlds));
                matched.chain(unmatched).collect()
            }
            Stmt::Loop {
                label,
                test,
                tests_first,
                body,
            } => self.repeat(*label, test.as_ref(), *tests_first, body, worlds),
            Stmt::Jump(exit) => {
                if *exit == Exit::Failure {
                    self.might_throw(&worlds);
                }
                self.leave(*exit, worlds);
                Vec::new()
            }
            Stmt::Return(value) => {
                let mut worlds = self.evaluate(value, worlds);
                worlds
                    .iter_mut()
                    .for_each(|world| world.result = Some(world.pop()));
                self.leave(Exit::Return, worlds);
                Vec::new()
            }
            Stmt::Catch(body, catch, handler) => {
                let ends = self.guarded(body, worlds, *catch != Catch::Failure);
                let caught = self.take_exits(mark, height, |exit| catch.takes(exit));
                if *catch != Catch::Failure {
                    self.might_throw(&caught);
                }
                [ends, self.block(handler, caught)].concat()
            }
            Stmt::Finally(body, cleanup) => self.finally(body, cleanup, false, worlds),
            Stmt::Using(var, value, close, body) => {
                let worlds = self.statements(&[Stmt::Let(*var, value.clone())], worlds);
                let close = Stmt::Do(Expr::Call(*close, vec![Expr::Local(*var)]));
                let cleanup = Stmt::If(Expr::Local(*var).is(1), vec![close], Vec::new());
                let mut worlds = self.finally(body, &[cleanup], true, worlds);
                worlds.iter_mut().for_each(|world| world.truncate(height));
                worlds
            }
        }
    }

    fn assign(&mut self, place: &Expr, value: &Expr, worlds: Worlds) -> Worlds {
        let mut worlds = match place {
            Expr::Field(owner, ..) => self.evaluate(owner, worlds),
            _ => worlds,
        };
        worlds = self.evaluate(value, worlds);
        for world in &mut worlds {
            let value = world.pop();
            let slot = match place {
                Expr::Local(var) => world.slot(*var),
                Expr::Field(_, class, index) => {
                    self.store(*class, value);
                    world
                        .pop()
                        .object()
                        .map(|owner| &mut world.heap[owner].fields[*index])
                }
                _ => None,
            };
            match slot {
                Some(slot) => *slot = value,
                None => self.is_unusable = true,
            }
        }
        worlds
    }

    fn repeat(
        &mut self,
        label: usize,
        test: Option<&Expr>,
        tests_first: bool,
        body: &[Stmt],
        worlds: Worlds,
    ) -> Worlds {
        let (mark, height) = (self.exits.len(), worlds[0].height());
        let test = test.unwrap_or(&Expr::Constant(Type::Flag, 1));
        let (mut entering, mut ends) = if tests_first {
            self.split(test, worlds)
        } else {
            (worlds, Vec::new())
        };
        let mut seen = BTreeSet::new();
        loop {
            entering = self.tidy(entering);
            entering.retain(|world| seen.insert(world.clone()));
            if entering.is_empty() {
                break;
            }
            self.might_throw(&entering);
            let mut again = self.block(body, entering);
            again.extend(self.take_exits(mark, height, |exit| exit == Exit::Continue(label)));
            let (yes, no) = self.split(test, again);
            entering = yes;
            ends.extend(no);
        }
        ends.extend(self.take_exits(mark, height, |exit| exit == Exit::Break(label)));
        ends
    }

    fn guarded(&mut self, body: &[Stmt], worlds: Worlds, sees_glitches: bool) -> Worlds {
        let was_guarded = self.is_guarded;
        self.is_guarded |= sees_glitches;
        let ends = self.block(body, worlds);
        self.is_guarded = was_guarded;
        ends
    }

    /// With `suppresses`, an exception of the body wins over one of the cleanup.
    fn finally(
        &mut self,
        body: &[Stmt],
        cleanup: &[Stmt],
        suppresses: bool,
        worlds: Worlds,
    ) -> Worlds {
        let Some(height) = worlds.first().map(|world| world.height()) else {
            return worlds;
        };
        let mark = self.exits.len();
        let ends = self.guarded(body, worlds, true);
        let mut passing = Vec::new();
        while let Some(&(exit, _)) = self.exits.get(mark) {
            passing.push((exit, self.take_exits(mark, height, |other| other == exit)));
        }
        for (exit, mut worlds) in passing {
            for world in &mut worlds {
                let result = mem::take(&mut world.result);
                world.push(result.unwrap_or(Value::NULL));
            }
            let is_suppressing = suppresses && matches!(exit, Exit::Failure | Exit::Glitch);
            let mark = self.exits.len();
            let mut worlds = self.guarded(cleanup, worlds, is_suppressing);
            worlds.extend(self.take_exits(mark, height + 1, |_| is_suppressing));
            for world in &mut worlds {
                world.result = Some(world.pop()).filter(|_| exit == Exit::Return);
            }
            self.leave(exit, worlds);
        }
        self.block(cleanup, ends)
    }
}
