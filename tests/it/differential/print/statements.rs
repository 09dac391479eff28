//! Statements, with Java's rules on scope, reachability and checked exceptions.

use std::mem;

use super::expressions::SIGNALS;
use super::{Printer, Style};
use crate::differential::syntax::{Block, Catch, Exit, Expr, Kind, Label, Stmt, Type, Var};

/// Some lines, and whether they can complete normally.
type Code = (String, bool);

impl Printer<'_> {
    /// Leaves out what javac would call unreachable.
    pub(super) fn block(&mut self, block: &[Stmt]) -> Option<Code> {
        let (mut text, mut completes, outer) = (String::new(), true, self.frame.scope.len());
        for statement in block {
            if completes {
                let code = self.statement(statement)?;
                text += &code.0;
                completes = code.1;
            }
        }
        self.frame.scope.truncate(outer);
        Some((text, completes))
    }

    fn statement(&mut self, statement: &Stmt) -> Option<Code> {
        let simple = |text: String| Some((text + ";\n", true));
        match statement {
            Stmt::Let(var, value) => {
                simple(self.captures(value)? + &self.declaration(*var, value)?)
            }
            Stmt::Assign(Expr::Field(owner, class, index), value) => {
                let value = self.expression(value)?;
                simple(self.field(owner, *class, *index, Some(value))?)
            }
            Stmt::Assign(place, value) => simple(format!(
                "{} = {}",
                self.expression(place)?,
                self.expression(value)?
            )),
            Stmt::Do(value) => simple(self.expression(value)?),
            Stmt::Measure(text) => simple(self.operand(text)? + ".length()"),
            Stmt::If(test, then, otherwise) => {
                let (test, then, otherwise) = (
                    self.expression(test)?,
                    self.block(then)?,
                    self.block(otherwise)?,
                );
                let tail = if otherwise.0.is_empty() {
                    String::new()
                } else {
                    format!("}} else {{\n{}", otherwise.0)
                };
                Some((
                    format!("if ({test}) {{\n{}{tail}}}\n", then.0),
                    then.1 || otherwise.1,
                ))
            }
            Stmt::Switch(value, arms) => self.switch(value, arms),
            Stmt::Loop {
                label,
                test,
                tests_first,
                body,
            } => self.repetition(*label, test.as_ref(), *tests_first, body),
            Stmt::Jump(exit) => Some((self.jump(*exit)? + ";\n", false)),
            Stmt::Return(value) => {
                let (value, name) = (
                    self.expression(value)?,
                    &self.program.methods[self.frame.method].name,
                );
                let reported = format!(
                    "boolean answer = {value};\nMonitor.answer(id, \"{name}\", answer);\nreturn answer;\n"
                );
                Some((
                    if self.is_monitored(self.frame.method) {
                        reported
                    } else {
                        format!("return {value};\n")
                    },
                    false,
                ))
            }
            Stmt::Catch(body, catch, handler) => self.catch(body, *catch, handler),
            Stmt::Finally(body, cleanup) => {
                let (code, cleanup) = (self.block(body)?, self.block(cleanup)?);
                let attempt = match body[..] {
                    [Stmt::Catch(..)] => code.0.trim_end().to_owned(),
                    _ => format!("try {{\n{}}}", code.0),
                };
                cleanup
                    .1
                    .then(|| (format!("{attempt} finally {{\n{}}}\n", cleanup.0), code.1))
            }
            Stmt::Using(var, value, _, body) => {
                let (resource, (body, completes)) =
                    (self.declaration(*var, value)?, self.block(body)?);
                self.frame.scope.pop();
                Some((format!("try ({resource}) {{\n{body}}}\n"), completes))
            }
        }
    }

    fn declaration(&mut self, var: Var, value: &Expr) -> Option<String> {
        let value = self
            .expression(value)
            .filter(|_| !self.frame.scope.contains(&var))?;
        self.frame.scope.push(var);
        let is_static = self.program.kind_of(var.ty) == Some(Kind::Static);
        Some(if is_static {
            value
        } else {
            format!("{} v{} = {value}", self.type_name(var.ty), var.id)
        })
    }

    fn jump(&mut self, exit: Exit) -> Option<String> {
        self.frame.jumps.push(exit);
        match exit {
            Exit::Break(label) => self
                .frame
                .loops
                .contains(&label)
                .then(|| format!("break loop{label}")),
            Exit::Continue(label) => self
                .frame
                .loops
                .contains(&label)
                .then(|| format!("continue loop{label}")),
            Exit::Return => (self.program.methods[self.frame.method].result == Type::Void)
                .then(|| "return".into()),
            Exit::Failure => {
                self.frame.may_fail = true;
                Some("throw new Failure()".into())
            }
            Exit::Glitch => None,
        }
    }

    fn switch(&mut self, value: &Expr, arms: &[(Vec<Label>, Block)]) -> Option<Code> {
        let has_default = self.has(Style::DefaultArm)
            && arms.iter().map(|arm| arm.0.len()).sum::<usize>() == SIGNALS.len();
        let (mut text, mut completes) = (
            format!("switch ({}) {{\n", self.expression(value)?),
            !has_default,
        );
        for (index, (labels, block)) in arms.iter().enumerate() {
            let labels: Vec<_> = labels.iter().map(|&label| SIGNALS[label]).collect();
            let is_default = has_default && index + 1 == arms.len();
            let head = if is_default {
                "default".into()
            } else {
                format!("case {}", labels.join(", "))
            };
            let (body, reaches_end) = self.block(block)?;
            completes |= reaches_end;
            text += &match self.has(Style::ArrowSwitch) {
                true => format!("{head} -> {{\n{body}}}\n"),
                false => format!(
                    "{head}: {{\n{body}{}}}\n",
                    if reaches_end { "break;\n" } else { "" }
                ),
            };
        }
        Some((text + "}\n", completes))
    }

    fn repetition(
        &mut self,
        label: usize,
        test: Option<&Expr>,
        tests_first: bool,
        body: &[Stmt],
    ) -> Option<Code> {
        if test.is_some_and(is_constant) {
            return None;
        }
        let condition = test.map_or(Some("true".into()), |test| self.expression(test))?;
        let earlier = self.frame.jumps.len();
        self.frame.loops.push(label);
        let (mut body, reaches_end) = self.block(body)?;
        self.frame.loops.pop();
        if !test.is_some_and(|test| self.always_asks(test)) {
            body.insert_str(0, "Monitor.tick();\n");
        }
        let [breaks, continues] = [Exit::Break(label), Exit::Continue(label)]
            .map(|exit| self.frame.jumps[earlier..].contains(&exit));
        let name = if breaks || continues {
            format!("loop{label}: ")
        } else {
            String::new()
        };
        Some(if tests_first {
            (
                format!("{name}while ({condition}) {{\n{body}}}\n"),
                test.is_some() || breaks,
            )
        } else {
            (
                format!("{name}do {{\n{body}}} while ({condition});\n"),
                reaches_end || continues || breaks,
            )
        })
    }

    /// Whether a test calls the monitor, which can then stop an endless loop.
    fn always_asks(&self, test: &Expr) -> bool {
        match test {
            Expr::Flip => true,
            Expr::Call(method, _) => self.is_monitored(*method),
            Expr::Is(value, _) => self.always_asks(value),
            Expr::Choose(parts) => self.always_asks(&parts[0]),
            _ => false,
        }
    }

    fn catch(&mut self, body: &[Stmt], catch: Catch, handler: &[Stmt]) -> Option<Code> {
        let failed_before = mem::take(&mut self.frame.may_fail);
        let body = self
            .block(body)
            .filter(|_| self.frame.may_fail || catch != Catch::Failure)?;
        self.frame.may_fail = failed_before || self.frame.may_fail && !catch.takes(Exit::Failure);
        self.handlers += 1;
        let (name, handler) = (format!("e{}", self.handlers), self.block(handler)?);
        // A handler must not hide a null dereference from the monitor.
        let report = if catch == Catch::Failure {
            String::new()
        } else {
            format!("Monitor.caught({name});\n")
        };
        Some((
            format!(
                "try {{\n{}}} catch ({catch:?} {name}) {{\n{report}{}}}\n",
                body.0, handler.0
            ),
            body.1 || handler.1,
        ))
    }
}

/// A constant test changes what javac takes to be reachable.
fn is_constant(test: &Expr) -> bool {
    match test {
        Expr::Constant(..) => true,
        Expr::Is(value, _) => is_constant(value),
        Expr::Choose(parts) => parts.iter().all(is_constant),
        _ => false,
    }
}
