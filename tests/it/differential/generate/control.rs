//! Branches, loops, jumps and handlers.

use super::{Draft, Generator, Point};
use crate::differential::syntax::{Block, Catch, Exit, Expr, Kind, Stmt, Type, Var};

impl Generator {
    /// Ends the scope of the draft's own variables.
    pub(super) fn close(&mut self, mut draft: Draft, start: &Point) -> Option<Block> {
        draft
            .block
            .extend(self.leave_scope(&draft.end, start.scope.len(), None)?);
        Some(draft.block)
    }

    /// A block that may end in a jump.
    fn arm(&mut self, at: &Point) -> Option<Block> {
        let mut draft = self.draft(at);
        if !at.worlds.is_empty()
            && self.one_in(4)
            && let Some(jump) = self.jump(&draft.end)
        {
            draft.block.extend(jump);
            return Some(draft.block);
        }
        if self.one_in(3) {
            self.restore(&mut draft, at);
        }
        self.close(draft, at)
    }

    fn jump(&mut self, at: &Point) -> Option<Block> {
        let (exit, first) = match self.pick(at.loops.iter().copied()) {
            Some((label, first)) if self.one_in(2) => (Exit::Break(label), first),
            Some((label, first)) if self.one_in(2) => (Exit::Continue(label), first),
            _ if at.may_fail && self.one_in(2) => {
                (Exit::Failure, if at.is_caught { at.scope.len() } else { 0 })
            }
            _ => return self.returning(at),
        };
        let mut block = self.leave_scope(at, first, None)?;
        block.push(Stmt::Jump(exit));
        Some(block)
    }

    /// Finishes the method's own objects and returns.
    pub(super) fn returning(&mut self, at: &Point) -> Option<Block> {
        let result = at.result?;
        let kept = if self.has_protocol(result) {
            self.value(at, result)
        } else {
            None
        };
        // A `finally` block may be there to finish them.
        let is_left_to_cleanup = at.is_guarded && self.rng.bool();
        let mut block = if is_left_to_cleanup {
            Vec::new()
        } else {
            self.leave_scope(at, 0, kept.as_ref())?
        };
        block.push(match (result, kept) {
            (Type::Void, _) => Stmt::Jump(Exit::Return),
            (_, Some(kept)) => Stmt::Return(kept),
            _ => Stmt::Return(self.value(&self.run(at, &block)?, result)?),
        });
        Some(block)
    }

    pub(super) fn branch(&mut self, at: &Point) -> Option<Block> {
        let test = self.test(at)?;
        let [yes, no] = self.split(at, &test)?;
        let then = self.arm(&yes).filter(|block| !block.is_empty())?;
        let otherwise = if self.rng.bool() {
            self.arm(&no)?
        } else {
            Vec::new()
        };
        Some(vec![Stmt::If(test, then, otherwise)])
    }

    /// Sets a variable in one branch, so that later code can tell which one ran.
    pub(super) fn remembered_branch(&mut self, at: &Point) -> Option<Block> {
        let (declaration, mark) = self.marker()?;
        let mut draft = Draft::at(at);
        self.append(&mut draft, vec![declaration])?;
        let test = self.test(&draft.end)?;
        let [yes, _] = self.split(&draft.end, &test)?;
        let mut then = Draft::at(&yes);
        self.append(&mut then, vec![mark])?;
        self.extend(&mut then, 2);
        draft
            .block
            .push(Stmt::If(test, self.close(then, &yes)?, Vec::new()));
        Some(draft.block)
    }

    /// The declaration of a variable, and a statement that changes it.
    fn marker(&mut self) -> Option<(Stmt, Stmt)> {
        let subject = self.subject_type();
        let ty = self.pick([Type::Flag, Type::Flag, Type::Signal, Type::Text, subject])?;
        let (var, before) = (
            self.variable(ty),
            if ty == subject {
                0
            } else {
                self.rng.usize(..ty.labels())
            },
        );
        let after = if ty == subject {
            self.new_object(ty)?
        } else {
            Expr::Constant(ty, (before + 1) % ty.labels())
        };
        Some((
            Stmt::Let(var, Expr::Constant(ty, before)),
            Stmt::Assign(Expr::Local(var), after),
        ))
    }

    pub(super) fn switch(&mut self, at: &Point) -> Option<Block> {
        let stored = self
            .pick(self.paths_of(at, |ty| ty == Type::Signal))
            .filter(|_| self.rng.bool());
        let value = stored.or_else(|| self.legal_call(at, |ty| ty == Type::Signal))?;
        let mut labels = vec![0, 1, 2];
        self.rng.shuffle(&mut labels);
        let sizes = self.pick([&[1, 1, 1][..], &[1, 1], &[2, 1], &[1, 2], &[2]])?;
        let mut arms = Vec::new();
        for &size in sizes {
            let labels: Vec<_> = labels.drain(..size).collect();
            let mut start = at.nested(Vec::new());
            for &label in &labels {
                let [matching, _] = self.split(at, &value.clone().is(label))?;
                start.worlds.extend(matching.worlds);
            }
            arms.push((labels, self.arm(&start)?));
        }
        Some(vec![Stmt::Switch(value, arms)])
    }

    pub(super) fn repetition(&mut self, at: &Point) -> Option<Block> {
        let label = self.name();
        let mut inside = at.nested(at.worlds.clone());
        inside.loops.push((label, at.scope.len()));
        let shape = self.rng.u8(..6);
        let mut test = if shape > 1 {
            Some(self.test(at)?)
        } else {
            None
        };
        if let Some(test) = &test {
            let [entering, _] = self.split(at, test)?;
            inside.worlds = entering.worlds;
        }
        let mut body = self.draft(&inside);
        if shape == 0 {
            let exit = Stmt::If(
                self.test(&body.end)?,
                vec![Stmt::Jump(Exit::Break(label))],
                Vec::new(),
            );
            self.append(&mut body, vec![exit])?;
            self.extend(&mut body, 1);
        }
        if !self.one_in(4) {
            self.restore(&mut body, at);
        }
        if let Some(refresh) = test.as_ref().and_then(|test| self.refresh(&body.end, test)) {
            self.append(&mut body, vec![refresh])?;
        }
        let body = self.close(body, at).filter(|body| !body.is_empty())?;
        if shape == 1 {
            let ends = self.model(at).block(&body, at.worlds.clone());
            test = Some(self.test(&at.with(ends))?);
        }
        let block = vec![Stmt::Loop {
            label,
            test,
            tests_first: shape != 1,
            body,
        }];
        self.run(at, &block).map(|_| block)
    }

    /// A new value for the variable that a loop tests.
    fn refresh(&mut self, at: &Point, test: &Expr) -> Option<Stmt> {
        let Expr::Is(operand, _) = test else {
            return None;
        };
        let Expr::Local(
            var @ Var {
                is_final: false, ..
            },
        ) = **operand
        else {
            return self.refresh(at, operand);
        };
        let value = self
            .legal_call(at, |ty| ty == var.ty)
            .or_else(|| self.value(at, var.ty))?;
        Some(Stmt::Assign(Expr::Local(var), value))
    }

    pub(super) fn handler(&mut self, at: &Point) -> Option<Block> {
        let mut draft = Draft::at(at);
        let mut mark = None;
        if self.one_in(3) {
            let (declaration, assignment) = self.marker()?;
            self.append(&mut draft, vec![declaration])?;
            mark = Some(assignment);
        }
        let statement = match self.rng.u8(..if self.features.glitches { 6 } else { 1 }) {
            0 | 1 => self.catch(&draft.end, mark)?,
            2..=4 => self.finally(&draft.end, mark)?,
            _ => self.using(&draft.end, mark)?,
        };
        draft.block.push(statement);
        Some(draft.block)
    }

    fn tried(&mut self, inside: &Point, mark: Option<Stmt>) -> Option<Block> {
        let mut body = self.draft(inside);
        if self.features.helpers
            && inside.depth == 1
            && let Some(call) = self.new_helper(&body.end)
        {
            self.append(&mut body, call)?;
        }
        self.append(&mut body, mark.into_iter().collect())?;
        let more = self.rng.usize(..2);
        self.extend(&mut body, more);
        self.close(body, inside).filter(|body| !body.is_empty())
    }

    fn catch(&mut self, at: &Point, mark: Option<Stmt>) -> Option<Stmt> {
        let catches = [Catch::Failure, Catch::RuntimeException, Catch::Exception];
        let catch = catches[self.rng.usize(..if self.features.glitches { 3 } else { 1 })];
        let mut inside = at.nested(at.worlds.clone());
        inside.may_fail |= catch.takes(Exit::Failure);
        inside.is_caught |= catch.takes(Exit::Failure);
        inside.is_guarded |= catch.takes(Exit::Glitch);
        let body = self.tried(&inside, mark)?;
        let mut model = self.model(&inside);
        model.block(&body, at.worlds.clone());
        let caught = model.take_exits(0, at.height(), |exit| catch.takes(exit));
        let caught = Some(at.nested(caught)).filter(|caught| !caught.worlds.is_empty())?;
        let handler = match self.rng.u8(..4) {
            0 => Vec::new(),
            1 => self.jump(&caught)?,
            _ => self.arm(&caught)?,
        };
        Some(Stmt::Catch(body, catch, handler))
    }

    fn under_cleanup(at: &Point) -> Point {
        Point {
            is_caught: true,
            is_guarded: true,
            ..at.nested(at.worlds.clone())
        }
    }

    fn finally(&mut self, at: &Point, mark: Option<Stmt>) -> Option<Stmt> {
        let inside = Self::under_cleanup(at);
        let body = if self.one_in(3) {
            vec![self.catch(&inside, mark)?]
        } else {
            self.tried(&inside, mark)?
        };
        let mut model = self.model(&inside);
        let mut worlds = model.block(&body, at.worlds.clone());
        worlds.extend(model.take_exits(0, at.height(), |_| true));
        worlds.iter_mut().for_each(|world| world.result = None);
        let start = Point {
            loops: Vec::new(),
            result: None,
            may_fail: false,
            ..at.nested(worlds)
        };
        let mut cleanup = if self.one_in(3) {
            self.draft(&start)
        } else {
            Draft::at(&start)
        };
        for path in self.subjects(&start) {
            if !self.one_in(4) {
                self.finish(&mut cleanup, &path);
            }
        }
        Some(Stmt::Finally(
            body,
            self.close(cleanup, &start)
                .filter(|cleanup| !cleanup.is_empty())?,
        ))
    }

    fn using(&mut self, at: &Point, mark: Option<Stmt>) -> Option<Stmt> {
        let class = self.pick(self.program.classes_of(Kind::Device))?;
        let mut methods = self.program.methods.iter().enumerate();
        let (close, _) = methods.rfind(|(id, method)| {
            method.name == "close"
                && method.owner.is_some_and(|owner| {
                    self.program.extends(class, owner)
                        && self.program.classes[owner].methods.contains(id)
                })
        })?;
        let var = Var {
            is_final: true,
            ..self.variable(Type::Object(class))
        };
        let value = self.value(at, var.ty)?;
        let inside = Self::under_cleanup(&self.run(at, &[Stmt::Let(var, value.clone())])?);
        Some(Stmt::Using(var, value, close, self.tried(&inside, mark)?))
    }
}
