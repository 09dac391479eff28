//! Classes, methods and protocols.

use super::{Printer, Style};
use crate::differential::protocol::{END, INITIAL, Protocol, Transition};
use crate::differential::syntax::{ClassId, Kind, Method, MethodId, OBJECT, Type};

impl Printer<'_> {
    /// Prints the bodies that a class has even if nobody calls them, which may need more classes.
    pub(super) fn prepare_class(&mut self, id: ClassId) -> Option<()> {
        let class = &self.program.classes[id];
        for &field in &class.fields {
            self.type_name(field);
        }
        for &method in class.methods.iter().filter(|_| class.kind != Kind::Device) {
            self.body(method)?;
        }
        Some(())
    }

    pub(super) fn main_class(&mut self) -> String {
        format!("class Main {{\n{}}}\n", self.methods_of(None))
    }

    pub(super) fn class(&mut self, id: ClassId) -> Option<String> {
        let (class, name) = (&self.program.classes[id], self.class_name(id));
        let (mut header, mut members) = (format!("class {name}"), String::new());
        if class.protocol.is_some() {
            header.insert_str(0, &format!("@Typestate(\"{name}\")\n"));
        }
        match class.kind {
            Kind::Device => return Some(self.device(id, header)),
            Kind::Static => {
                return Some(format!(
                    "\n{header} {{\nstatic {} f0;\n}}\n",
                    self.type_name(class.fields[0])
                ));
            }
            Kind::Wrapper | Kind::Job => {
                // A method outside the protocol, which may be called in any state.
                members += "public String toString() { return \"holds \" + (f0 != null); }\n";
                members += &format!("private final int id = Monitor.create(\"{name}\");\n")
            }
            Kind::Task => header += " implements Runnable",
            Kind::Holder => {}
            _ => return Some(String::new()),
        }
        let (mut parameters, mut stores, mut accessors) =
            (Vec::new(), String::new(), String::new());
        for (index, &field) in class.fields.iter().enumerate() {
            let ty = self.type_name(field);
            let is_private = class.kind != Kind::Holder || self.has(Style::Accessors);
            members += &format!(
                "{}{ty} f{index};\n",
                if is_private { "private " } else { "" }
            );
            if let Some(initialiser) = class.initialisers.get(index) {
                stores += &format!("f{index} = {};\n", self.expression(initialiser)?);
            } else {
                parameters.push(format!("{ty} f{index}"));
                stores += &format!("this.f{index} = f{index};\n");
            }
            if class.kind == Kind::Holder && is_private {
                accessors += &format!("{ty} get{index}() {{ return f{index}; }}\n");
                accessors += &format!("void set{index}({ty} value) {{ f{index} = value; }}\n");
            }
        }
        let (parameters, methods) = (parameters.join(", "), self.methods_of(Some(id)));
        Some(format!(
            "\n{header} {{\n{members}{name}({parameters}) {{\n{stores}}}\n{accessors}{methods}}}\n"
        ))
    }

    fn device(&mut self, id: ClassId, mut header: String) -> String {
        let (class, name) = (&self.program.classes[id], self.class_name(id));
        let mut members = format!("{name}() {{ this(\"{name}\"); }}\n");
        if class.parent == OBJECT {
            members += &format!(
                "{name}(String protocol) {{ id = Monitor.create(protocol); }}\nfinal int id;\n"
            );
        } else {
            header += &format!(" extends {}", self.class_name(class.parent));
            members += &format!("{name}(String protocol) {{ super(protocol); }}\n");
        }
        for &method in &class.methods {
            if self.program.methods[method].name == "close" {
                header += " implements AutoCloseable";
            }
            members += &self.operation(method);
        }
        format!("\n{header} {{\n{members}}}\n")
    }

    fn operation(&mut self, id: MethodId) -> String {
        let Method {
            name,
            parameters,
            result,
            may_fail,
            ..
        } = &self.program.methods[id];
        let (parameter, call) = match parameters.len() {
            1 => ("", format!("id, \"{name}\"")),
            _ => (
                "boolean on",
                format!("id, on ? \"{name} true\" : \"{name} false\""),
            ),
        };
        let answer = format!("Monitor.call({call}, {})", result.labels());
        let body = match result {
            Type::Flag => format!("return {answer} == 1;"),
            Type::Signal => format!(
                "int n = {answer}; return n == 0 ? Signal.A : n == 1 ? Signal.B : Signal.C;"
            ),
            Type::Text => format!("return {answer} == 0 ? null : \"text\";"),
            _ => format!("{answer};"),
        };
        let head = format!("public {} {name}({parameter})", self.result_name(id));
        if *may_fail {
            format!(
                "{head} throws Failure {{ if (Monitor.fails({call})) throw new Failure(); {body} }}\n"
            )
        } else {
            format!("{head} {{ {body} }}\n")
        }
    }

    fn result_name(&mut self, id: MethodId) -> String {
        let method = &self.program.methods[id];
        let is_boxed = method.result == Type::Flag
            && method.body.is_none()
            && id.is_multiple_of(2)
            && self.has(Style::BoxedAnswers);
        if is_boxed {
            "Boolean".into()
        } else {
            self.type_name(method.result)
        }
    }

    fn methods_of(&mut self, owner: Option<ClassId>) -> String {
        let mut text = String::new();
        for (id, body) in self.bodies.clone() {
            let method = &self.program.methods[id];
            if method.owner != owner {
                continue;
            }
            let modifier = match owner.map(|owner| self.program.classes[owner].kind) {
                None => "static ",
                Some(Kind::Holder) => "",
                _ if self.is_listed(id) => "public ",
                _ => "private ",
            };
            let contract = method.contract.clone().unwrap_or_default();
            let annotations = annotation("Requires", &contract.requires)
                + &annotation("Ensures", &contract.ensures);
            let parameters = method.parameters.iter().filter(|var| !var.is_this());
            let parameters: Vec<_> = parameters
                .map(|var| format!("{annotations}{} v{}", self.type_name(var.ty), var.id))
                .collect();
            text += &format!(
                "{}{modifier}{} {}({}){} {{\n{}}}\n",
                annotation("Ensures", &contract.result),
                self.result_name(id),
                method.name,
                parameters.join(", "),
                if body.may_fail { " throws Failure" } else { "" },
                body.text,
            );
        }
        text
    }

    /// Has one entry on each line, which is all that the monitor reads.
    pub(super) fn protocol(&mut self, name: &str, protocol: &Protocol) -> String {
        let mut text = format!("import harness.Signal;\ntypestate {name} {{\n");
        for (index, state) in protocol.states.iter().enumerate().skip(INITIAL) {
            let mut entries: Vec<_> = state
                .transitions
                .iter()
                .map(|transition| self.transition(transition))
                .collect();
            entries.extend(state.is_droppable.then(|| "drop: end".into()));
            text += &format!(
                "  {} = {{\n    {}\n  }}\n",
                state_name(index),
                entries.join(",\n    ")
            );
        }
        text + "}\n"
    }

    fn transition(&mut self, transition: &Transition) -> String {
        let method = &self.program.methods[transition.method];
        let labels: &[_] = match method.result {
            Type::Flag => &["false", "true"],
            Type::Signal => &["A", "B", "C"],
            _ => &["null", "nonnull"],
        };
        let branches = labels
            .iter()
            .zip(&transition.next)
            .map(|(label, &next)| format!("{label}: {}", state_name(next)));
        let decision = format!("<{}>", branches.collect::<Vec<_>>().join(", "));
        format!(
            "{} {}({}): {}{}",
            self.result_name(transition.method),
            method.name,
            transition
                .argument
                .map_or(String::new(), |flag| format!("boolean = {flag}")),
            if transition.decides() {
                decision
            } else {
                state_name(transition.next[0])
            },
            transition.on_throw.map_or(String::new(), |state| format!(
                " throws: {}",
                state_name(state)
            )),
        )
    }
}

fn state_name(state: usize) -> String {
    if state == END {
        "end".into()
    } else {
        format!("S{state}")
    }
}

fn annotation(name: &str, states: &[usize]) -> String {
    let names: Vec<_> = states
        .iter()
        .map(|&state| format!("\"{}\"", state_name(state)))
        .collect();
    if states.is_empty() {
        String::new()
    } else {
        format!("@{name}({{{}}}) ", names.join(", "))
    }
}
