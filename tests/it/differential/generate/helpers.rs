//! Calls of generated methods: helpers, recursion, closures and contracts.

use std::collections::BTreeSet;

use super::{Draft, Generator, Point};
use crate::differential::model::Model;
use crate::differential::protocol::{END, INITIAL, Protocol, Transition};
use crate::differential::syntax::{
    Block, Class, ClassId, Contract, Exit, Expr, Kind, Method, MethodId, OBJECT, RUN, RUNNABLE,
    Stmt, Type, Var,
};

impl Generator {
    pub(super) fn declare(&mut self, prefix: &str, parameters: Vec<Var>, result: Type) -> MethodId {
        let owner = match parameters.first() {
            Some(
                this @ Var {
                    ty: Type::Object(class),
                    ..
                },
            ) if this.is_this() => Some(*class),
            _ => None,
        };
        let id = self.program.methods.len();
        self.program.methods.push(Method {
            name: format!("{prefix}{id}"),
            owner,
            parameters,
            result,
            ..Method::default()
        });
        id
    }

    /// The start of a method that is called with these arguments.
    pub(super) fn entry(&self, at: &Point, method: MethodId, arguments: &[Expr]) -> Option<Point> {
        let Method {
            parameters, result, ..
        } = &self.program.methods[method];
        let mut model = self.model(at);
        let mut worlds = model.evaluate_all(arguments, at.worlds.clone());
        worlds.iter_mut().for_each(|world| world.bind(parameters));
        let entry = Point {
            scope: parameters.clone(),
            loops: Vec::new(),
            result: Some(*result),
            ..at.nested(worlds)
        };
        model.is_clean().then_some(entry)
    }

    pub(super) fn define(&mut self, method: MethodId, mut draft: Draft) -> Option<()> {
        draft.block.extend(self.returning(&draft.end)?);
        draft
            .block
            .pop_if(|last| matches!(last, Stmt::Jump(Exit::Return)));
        self.program.methods[method].body = Some(draft.block).filter(|body| !body.is_empty());
        self.program.methods[method].body.as_ref().map(|_| ())
    }

    /// An object or something that holds one, and up to two other values, which may be the same.
    fn arguments(&mut self, at: &Point) -> Option<Vec<Expr>> {
        let mut objects = self.paths_of(at, |ty| matches!(ty, Type::Object(_)));
        if !self.one_in(5) {
            objects.retain(|path| {
                !self.has_protocol(self.program.type_of(path))
                    || !self.moves(&self.positions(at, path)).is_empty()
            });
        }
        let mut arguments = vec![self.pick(objects)?];
        for _ in 0..self.rng.usize(..3) {
            let is_constant = self.one_in(6);
            let constant = Expr::Constant(Type::Flag, self.rng.usize(..2));
            arguments.push(if is_constant {
                constant
            } else {
                self.pick(self.paths(at))?
            });
        }
        Some(arguments)
    }

    /// Declares a static method, a method of a holder, or a private one of the wrapper.
    fn declare_helper(&mut self, at: &Point, result: Type) -> Option<(MethodId, Vec<Expr>)> {
        let mut arguments = self.arguments(at)?;
        let mut parameters = Vec::new();
        for argument in &arguments {
            let ty = self.widened(self.program.type_of(argument));
            parameters.push(self.variable(ty));
        }
        if let Some(receiver) = self.pick(self.receivers(at)).filter(|_| !self.one_in(4)) {
            let Type::Object(class) = self.program.type_of(&receiver) else {
                return None;
            };
            (arguments[0], parameters[0]) = (receiver, Var::this(class));
        }
        Some((self.declare("helper", parameters, result), arguments))
    }

    fn receivers(&self, at: &Point) -> Vec<Expr> {
        let this = self
            .opened
            .map(Var::this)
            .filter(|this| at.scope.contains(this));
        let mut receivers = self.paths_of(at, |ty| self.program.kind_of(ty) == Some(Kind::Holder));
        receivers.extend(this.map(Expr::Local));
        receivers
    }

    pub(super) fn new_helper(&mut self, at: &Point) -> Option<Block> {
        let subject = self.subject_type();
        let result = self.pick([
            Type::Void,
            Type::Void,
            Type::Flag,
            Type::Flag,
            Type::Signal,
            Type::Text,
            subject,
            subject,
        ])?;
        let (method, arguments) = self.declare_helper(at, result)?;
        let mut body = self.draft(&self.entry(at, method, &arguments)?);
        if result != Type::Void && self.rng.bool() {
            let test = self.test(&body.end)?;
            let [yes, _] = self.split(&body.end, &test)?;
            let mut early = self.draft(&yes);
            early.block.extend(self.returning(&early.end)?);
            self.append(&mut body, vec![Stmt::If(test, early.block, Vec::new())])?;
        }
        self.define(method, body)?;
        Some(vec![self.keep(at, Expr::Call(method, arguments))])
    }

    /// Calls a method or a closure that was written for another place.
    pub(super) fn repeated_call(&mut self, at: &Point) -> Option<Block> {
        let mut methods: Vec<_> = (0..self.program.methods.len()).collect();
        methods.retain(|&id| {
            let method = &self.program.methods[id];
            id == RUN || method.name.starts_with("helper") && method.body.is_some()
        });
        self.rng.shuffle(&mut methods);
        methods.into_iter().take(6).find_map(|id| {
            let mut arguments = Vec::new();
            for parameter in self.program.methods[id].parameters.clone() {
                let mut choices = if parameter.is_this() && id != RUN {
                    self.receivers(at)
                } else {
                    self.paths(at)
                };
                choices.retain(|choice| {
                    self.program
                        .is_assignable(self.program.type_of(choice), parameter.ty)
                });
                arguments.push(self.pick(choices)?);
            }
            let block = vec![self.keep(at, Expr::Call(id, arguments))];
            self.run(at, &block).map(|_| block)
        })
    }

    pub(super) fn recursion(&mut self, at: &Point) -> Option<Block> {
        let (method, arguments) = self.declare_helper(at, Type::Void)?;
        self.program.methods[method].is_recursive = true;
        let entry = Point {
            may_fail: false,
            result: None,
            ..self.entry(at, method, &arguments)?
        };
        let test = self.test(&entry)?;
        let [deeper, bottom] = self.split(&entry, &test)?;
        let base = if self.rng.bool() {
            self.draft(&bottom)
        } else {
            Draft::at(&bottom)
        };
        let base = self.close(base, &bottom)?;
        let mut descent = self.draft(&deeper);
        self.restore(&mut descent, &entry);
        let mut step = self
            .close(descent, &deeper)
            .filter(|step| !step.is_empty())?;
        step.push(self.recursive_call(method));
        if self.rng.bool() {
            let returned = bottom.with(self.model(&bottom).block(&base, bottom.worlds.clone()));
            let mut ascent = self.draft(&returned);
            self.restore(&mut ascent, &returned);
            step.extend(self.close(ascent, &returned)?);
        }
        self.program.methods[method].body = Some(vec![Stmt::If(test, step, base)]);
        Some(vec![Stmt::Do(Expr::Call(method, arguments))])
    }

    /// Passes the parameters on, now and then with two exchanged or through a second method.
    fn recursive_call(&mut self, method: MethodId) -> Stmt {
        let mut parameters = self.program.methods[method].parameters.clone();
        let pass_on = |target, vars: &[Var]| {
            Stmt::Do(Expr::Call(
                target,
                vars.iter().copied().map(Expr::Local).collect(),
            ))
        };
        let mut target = method;
        if self.one_in(3) {
            let own: Vec<_> = parameters
                .iter()
                .map(|&var| {
                    if var.is_this() {
                        var
                    } else {
                        self.variable(var.ty)
                    }
                })
                .collect();
            target = self.declare("helper", own.clone(), Type::Void);
            self.program.methods[target].body = Some(vec![pass_on(method, &own)]);
        }
        if let [first, second, ..] = &mut parameters[..]
            && first.ty == second.ty
            && self.rng.bool()
        {
            std::mem::swap(first, second);
        }
        pass_on(target, &parameters)
    }

    /// Captures objects now, and acts on them a little later.
    pub(super) fn closure(&mut self, at: &Point) -> Option<Block> {
        let is_job = !self.features.glitches && self.opened.is_none() && self.one_in(4);
        let (first, mut value) = self.capture(at, is_job)?;
        let mut classes = vec![first];
        if !is_job && self.one_in(4) {
            let (second, other) = self.capture(at, false)?;
            classes.push(second);
            value = Expr::Flip.choose(value, other);
        }
        let var = self.variable(Type::Object(if is_job { first } else { RUNNABLE }));
        let mut draft = Draft::at(at);
        self.append(&mut draft, vec![Stmt::Let(var, value)])?;
        draft.end.depth += 1;
        let between = self.rng.usize(..3);
        self.extend(&mut draft, between);
        for class in classes {
            let method = self.program.classes[class].methods[0];
            let mut entry = self.entry(&draft.end, method, &[Expr::Local(var)])?;
            entry
                .worlds
                .retain(|world| world.is_instance(&self.program, world.operand(1), class));
            (entry.depth, entry.may_fail) = (at.depth + 1, false);
            let body = self.draft(&entry);
            self.define(method, body)?;
        }
        let mut run = if is_job {
            self.program.classes[first].methods[0]
        } else {
            RUN
        };
        if !is_job && self.one_in(3) {
            let task = self.variable(var.ty);
            run = self.declare("helper", vec![task], Type::Void);
            self.program.methods[run].body =
                Some(vec![Stmt::Do(Expr::Call(RUN, vec![Expr::Local(task)]))]);
        }
        draft
            .block
            .push(Stmt::Do(Expr::Call(run, vec![Expr::Local(var)])));
        Some(draft.block)
    }

    fn capture(&mut self, at: &Point, is_job: bool) -> Option<(ClassId, Expr)> {
        let captured = self.arguments(at)?;
        let fields = captured
            .iter()
            .map(|value| self.program.type_of(value))
            .collect();
        let kind = self.pick([Kind::Lambda, Kind::Lambda, Kind::Anonymous, Kind::Task])?;
        let mut class = if is_job {
            Class::new(Kind::Job, OBJECT, fields)
        } else {
            Class::new(kind, RUNNABLE, fields)
        };
        let id = self.program.classes.len();
        let run = self.declare("", vec![Var::this(id)], Type::Void);
        self.program.methods[run].name = "run".into();
        class.methods.push(run);
        if is_job {
            let protocol = class.protocol.insert(Protocol::with_states(1));
            protocol.states[INITIAL]
                .transitions
                .push(Transition::plain(run, vec![END]));
        }
        self.program.classes.push(class);
        Some((id, Expr::New(id, captured)))
    }

    /// Calls a new method that takes, borrows or hands out a device under a contract.
    pub(super) fn contract(&mut self, at: &Point) -> Option<Block> {
        let argument =
            self.pick(self.paths_of(at, |ty| self.program.kind_of(ty) == Some(Kind::Device)));
        let argument = argument.filter(|_| !self.one_in(5));
        let class = match argument
            .as_ref()
            .map(|argument| self.program.type_of(argument))
        {
            Some(Type::Object(class)) => class,
            _ => self.pick(self.program.classes_of(Kind::Device))?,
        };
        // The model has no downcasts of states, so what comes back must have an exact class.
        let is_exact = self
            .program
            .classes
            .iter()
            .all(|other| other.parent != class);
        let borrows = is_exact && argument.is_some() && self.rng.bool();
        let hands_out = is_exact && !borrows && (argument.is_none() || self.rng.bool());
        let ty = Type::Object(class);
        let parameters: Vec<_> = argument
            .iter()
            .map(|_| Var {
                is_final: true,
                ..self.variable(ty)
            })
            .collect();
        let method = self.declare(
            "helper",
            parameters.clone(),
            if hands_out { ty } else { Type::Void },
        );
        let mut contract = Contract::default();
        match &argument {
            Some(argument) => contract.requires = self.states_for_contract(at, argument, class)?,
            None if hands_out => {}
            None => return None,
        }
        if borrows {
            contract.ensures = contract.requires.clone();
        }
        self.program.methods[method].contract = Some(contract.clone());
        let mut worlds = Model::entry_worlds(&self.program, method);
        worlds.iter_mut().for_each(|world| world.bind(&parameters));
        let entry = Point {
            scope: parameters.clone(),
            worlds,
            depth: at.depth + 1,
            is_under_contract: true,
            ..Point::default()
        };

        let mut body = Draft::at(&entry);
        let subject = parameters
            .first()
            .copied()
            .unwrap_or_else(|| self.variable(ty));
        if parameters.is_empty() {
            self.append(
                &mut body,
                vec![Stmt::Let(subject, Expr::New(class, Vec::new()))],
            )?;
        }
        self.extend(&mut body, 2);
        let subject = Expr::Local(subject);
        let ending = self.leave_scope(&body.end, 0, hands_out.then_some(&subject))?;
        self.append(&mut body, ending)?;
        if borrows {
            contract.ensures = self.states_for_contract(&body.end, &subject, class)?;
        } else if hands_out {
            contract.result = self.states_for_contract(&body.end, &subject, class)?;
            body.block.push(Stmt::Return(subject));
        }
        let declaration = &mut self.program.methods[method];
        (declaration.contract, declaration.body) = (Some(contract), Some(body.block));
        Some(vec![self.keep(
            at,
            Expr::Call(method, argument.into_iter().collect()),
        )])
    }

    /// The states that an object may have, and now and then one more.
    fn states_for_contract(
        &mut self,
        at: &Point,
        path: &Expr,
        class: ClassId,
    ) -> Option<Vec<usize>> {
        let named = INITIAL..self.program.protocol(class).states.len();
        let state = |position: Option<(ClassId, usize)>| {
            Some(position?.1).filter(|state| named.contains(state))
        };
        let mut states: BTreeSet<_> = self
            .positions(at, path)
            .into_iter()
            .map(state)
            .collect::<Option<_>>()?;
        if self.one_in(4) {
            states.insert(self.rng.usize(named));
        }
        Some(Vec::from_iter(states)).filter(|states| !states.is_empty())
    }
}
