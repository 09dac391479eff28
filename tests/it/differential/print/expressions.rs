//! Expressions.

use super::{Printer, Style};
use crate::differential::syntax::{
    ClassId, Expr, Kind, Label, MethodId, RUNNABLE, Stmt, Type, Var,
};

pub(super) const SIGNALS: [&str; 3] = ["A", "B", "C"];

impl Printer<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Option<String> {
        Some(match expr {
            Expr::Constant(Type::Flag, label) => (*label == 1).to_string(),
            Expr::Constant(Type::Signal, label) => format!("Signal.{}", SIGNALS[*label]),
            Expr::Constant(_, 0) => "null".into(),
            Expr::Constant(..) => "\"text\"".into(),
            Expr::Flip => "Monitor.flip()".into(),
            Expr::Local(var) => self.variable(*var)?,
            Expr::Field(owner, class, index) => self.field(owner, *class, *index, None)?,
            Expr::New(class, arguments) => self.creation(*class, arguments)?,
            Expr::Call(method, arguments) => self.call(*method, arguments)?,
            Expr::Is(value, label) => self.comparison(value, *label)?,
            Expr::Same(pair) => {
                format!("{} == {}", self.operand(&pair[0])?, self.operand(&pair[1])?)
            }
            Expr::InstanceOf(value, class) => format!(
                "{} instanceof {}",
                self.operand(value)?,
                self.class_name(*class)
            ),
            Expr::Cast(value, class) => {
                format!("({}) {}", self.class_name(*class), self.operand(value)?)
            }
            Expr::Choose(parts) => {
                let test = self.operand(&parts[0])?;
                match &parts[1..] {
                    [second, Expr::Constant(Type::Flag, 0)] => {
                        format!("{test} && {}", self.operand(second)?)
                    }
                    [Expr::Constant(Type::Flag, 1), second] => {
                        format!("{test} || {}", self.operand(second)?)
                    }
                    _ => format!(
                        "{test} ? {} : {}",
                        self.operand(&parts[1])?,
                        self.operand(&parts[2])?
                    ),
                }
            }
        })
    }

    pub(super) fn operand(&mut self, expr: &Expr) -> Option<String> {
        let text = self.expression(expr)?;
        let is_primary = expr.root().is_some()
            || matches!(expr, Expr::Call(..) | Expr::New(..))
            || !text.contains(' ');
        Some(if is_primary {
            text
        } else {
            format!("({text})")
        })
    }

    fn list(&mut self, exprs: &[Expr]) -> Option<String> {
        Some(
            exprs
                .iter()
                .map(|expr| self.expression(expr))
                .collect::<Option<Vec<_>>>()?
                .join(", "),
        )
    }

    fn variable(&self, var: Var) -> Option<String> {
        let name = if var.is_this() {
            "this".into()
        } else {
            format!("v{}", var.id)
        };
        self.frame.scope.contains(&var).then_some(name)
    }

    fn comparison(&mut self, value: &Expr, label: Label) -> Option<String> {
        Some(match (self.program.type_of(value), value, label) {
            (Type::Flag, Expr::Is(inner, label), 0) => match self.program.type_of(inner) {
                Type::Signal => format!("{} != Signal.{}", self.operand(inner)?, SIGNALS[*label]),
                _ => self.comparison(inner, 1 - label)?,
            },
            (Type::Flag, Expr::Call(..), _) if self.has(Style::ComparesFlags) => {
                format!("{} == {}", self.operand(value)?, label == 1)
            }
            (Type::Flag, _, 0) => format!("!{}", self.operand(value)?),
            (Type::Flag, ..) => self.expression(value)?,
            (Type::Signal, Expr::Call(..), 0) if self.has(Style::SwitchExpressions) => {
                format!(
                    "switch ({}) {{ case A -> true; case B, C -> false; }}",
                    self.expression(value)?
                )
            }
            (Type::Signal, ..) => format!("{} == Signal.{}", self.operand(value)?, SIGNALS[label]),
            _ => format!("{} {} null", self.operand(value)?, ["==", "!="][label]),
        })
    }

    /// Reads a field, or writes it if a value is given.
    pub(super) fn field(
        &mut self,
        owner: &Expr,
        class: ClassId,
        index: usize,
        value: Option<String>,
    ) -> Option<String> {
        let assigned = |place: String| {
            value
                .as_ref()
                .map_or(place.clone(), |value| format!("{place} = {value}"))
        };
        let kind = self.program.classes[class].kind;
        if kind == Kind::Static {
            return Some(assigned(format!("{}.f0", self.class_name(class))));
        }
        let owner = self.operand(owner)?;
        Some(match (kind, &value) {
            (Kind::Lambda | Kind::Anonymous, _) => captured(class, index),
            (Kind::Array, _) => assigned(format!("{owner}[0]")),
            (Kind::List, None) => format!("{owner}.get(0)"),
            (Kind::List, Some(value)) => format!("{owner}.set(0, {value})"),
            (Kind::Map, None) => format!("Objects.requireNonNull({owner}.get(\"key\"))"),
            (Kind::Map, Some(value)) => format!("{owner}.put(\"key\", {value})"),
            _ if owner == "this" => assigned(format!("f{index}")),
            (_, None) if self.has(Style::Accessors) => format!("{owner}.get{index}()"),
            (_, Some(value)) if self.has(Style::Accessors) => {
                format!("{owner}.set{index}({value})")
            }
            _ => assigned(format!("{owner}.f{index}")),
        })
    }

    fn creation(&mut self, class: ClassId, arguments: &[Expr]) -> Option<String> {
        let (declaration, name) = (&self.program.classes[class], self.class_name(class));
        let arguments = self.list(arguments)?;
        Some(match declaration.kind {
            Kind::Lambda => {
                let body = self.body(declaration.methods[0])?;
                self.method_reference(class)
                    .unwrap_or_else(|| format!("() -> {{\n{}}}", body.text))
            }
            Kind::Anonymous => format!(
                "new Runnable() {{\npublic void run() {{\n{}}}\n}}",
                self.body(declaration.methods[0])?.text
            ),
            Kind::Static => format!("{name}.f0 = {arguments}"),
            Kind::Array => format!("new {name} {{{arguments}}}"),
            Kind::List => format!("new ArrayList<>(List.of({arguments}))"),
            Kind::Map => format!("new HashMap<>(Map.of(\"key\", {arguments}))"),
            _ => format!("new {name}({arguments})"),
        })
    }

    /// A bound reference dereferences early, so it stands only for a call on what is never null.
    fn method_reference(&self, class: ClassId) -> Option<String> {
        let run = &self.program.methods[self.program.classes[class].methods[0]];
        let [Stmt::Do(Expr::Call(method, arguments))] = run.body.as_deref()? else {
            return None;
        };
        let [Expr::Field(owner, _, index)] = &arguments[..] else {
            return None;
        };
        let method = &self.program.methods[*method];
        let is_on_holder = self.program.classes[method.owner?].kind == Kind::Holder
            || method.owner == Some(RUNNABLE);
        let fits = self.has(Style::MethodReferences)
            && is_on_holder
            && matches!(**owner, Expr::Local(var) if var.is_this());
        fits.then(|| format!("{}::{}", captured(class, *index), method.name))
    }

    /// Copies what lambdas and anonymous classes capture into variables that are effectively final.
    pub(super) fn captures(&mut self, value: &Expr) -> Option<String> {
        let mut text = String::new();
        match value {
            Expr::Choose(parts) => text = self.captures(&parts[1])? + &self.captures(&parts[2])?,
            Expr::New(id, arguments)
                if matches!(
                    self.program.classes[*id].kind,
                    Kind::Lambda | Kind::Anonymous
                ) =>
            {
                for (index, argument) in arguments.iter().enumerate() {
                    let ty = self.type_name(self.program.classes[*id].fields[index]);
                    text += &format!(
                        "{ty} {} = {};\n",
                        captured(*id, index),
                        self.expression(argument)?
                    );
                }
            }
            _ => {}
        }
        Some(text)
    }

    fn call(&mut self, id: MethodId, arguments: &[Expr]) -> Option<String> {
        let method = &self.program.methods[id];
        self.frame.may_fail |= if method.body.is_some() {
            self.body(id)?.may_fail
        } else {
            method.may_fail
        };
        Some(match method.owner {
            Some(_) => format!(
                "{}.{}({})",
                self.operand(&arguments[0])?,
                method.name,
                self.list(&arguments[1..])?
            ),
            None => format!("Main.{}({})", method.name, self.list(arguments)?),
        })
    }
}

fn captured(class: ClassId, index: usize) -> String {
    format!("c{class}_{index}")
}
