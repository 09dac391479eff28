//! Turns a program into Java and protocol files. Only what `main` leads to is printed.

mod classes;
mod expressions;
mod statements;

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::syntax::{ClassId, Exit, Kind, MAIN, MethodId, OBJECT, Program, RUNNABLE, Type, Var};

const IMPORTS: &str = "import harness.*;\nimport jarstate.lib.*;\nimport java.util.*;\n";

pub(super) struct Listing {
    /// Without a package line.
    pub java: String,
    /// The name of a class and its protocol.
    pub protocols: Vec<(String, String)>,
    /// The printed methods that have bodies.
    pub methods: Vec<MethodId>,
    pub kinds: Vec<Kind>,
}

/// Ways to write the same thing, of which each program takes some.
#[derive(Clone, Copy)]
enum Style {
    Accessors,
    ArrowSwitch,
    DefaultArm,
    ComparesFlags,
    BoxedAnswers,
    MethodReferences,
    SwitchExpressions,
}

/// What is known inside the method that is being printed.
#[derive(Default)]
struct Frame {
    method: MethodId,
    scope: Vec<Var>,
    jumps: Vec<Exit>,
    loops: Vec<usize>,
    may_fail: bool,
}

#[derive(Clone, Default)]
struct Body {
    text: String,
    may_fail: bool,
}

struct Printer<'a> {
    program: &'a Program,
    frame: Frame,
    bodies: BTreeMap<MethodId, Body>,
    classes: BTreeSet<ClassId>,
    handlers: usize,
}

/// Nothing if javac would refuse the program.
pub(super) fn listing(program: &Program) -> Option<Listing> {
    let mut printer = Printer {
        program,
        frame: Frame::default(),
        bodies: BTreeMap::new(),
        classes: BTreeSet::new(),
        handlers: 0,
    };
    printer.body(MAIN)?;
    for class in [Kind::Device, Kind::Wrapper]
        .into_iter()
        .flat_map(|kind| program.classes_of(kind))
    {
        printer.class_name(class);
    }
    let mut declared = BTreeSet::new();
    while let Some(&class) = printer.classes.difference(&declared).next() {
        declared.insert(class);
        printer.prepare_class(class)?;
    }
    let mut java = format!("{IMPORTS}\n{}", printer.main_class());
    let mut protocols = Vec::new();
    for &class in &declared {
        java += &printer.class(class)?;
        if let Some(protocol) = &program.classes[class].protocol {
            let name = printer.class_name(class);
            protocols.push((name.clone(), printer.protocol(&name, protocol)));
        }
    }
    Some(Listing {
        java: indented(&java),
        protocols,
        methods: printer.bodies.into_keys().collect(),
        kinds: declared
            .iter()
            .map(|&class| program.classes[class].kind)
            .collect(),
    })
}

impl Printer<'_> {
    fn has(&self, style: Style) -> bool {
        self.program.style >> style as u32 & 1 == 1
    }

    fn body(&mut self, id: MethodId) -> Option<Body> {
        if let Some(body) = self.bodies.get(&id) {
            return Some(body.clone());
        }
        self.bodies.insert(id, Body::default());
        let method = &self.program.methods[id];
        let frame = Frame {
            method: id,
            scope: method.parameters.clone(),
            ..Frame::default()
        };
        let caller = mem::replace(&mut self.frame, frame);
        let (mut text, completes) = self.block(method.body.as_ref()?)?;
        let may_fail = mem::replace(&mut self.frame, caller).may_fail;
        let has_fixed_signature =
            method.is_recursive || method.contract.is_some() || self.is_listed(id);
        if completes && method.result != Type::Void || may_fail && has_fixed_signature {
            return None;
        }
        if method.is_recursive {
            text.insert_str(0, "Monitor.tick();\n");
        }
        if self.is_monitored(id) && method.result == Type::Void {
            text.insert_str(0, &format!("Monitor.call(id, \"{}\", 1);\n", method.name));
        }
        self.bodies.insert(id, Body { text, may_fail });
        self.bodies.get(&id).cloned()
    }

    fn is_listed(&self, method: MethodId) -> bool {
        self.program.methods[method]
            .owner
            .is_some_and(|owner| self.program.classes[owner].methods.contains(&method))
    }

    fn is_monitored(&self, method: MethodId) -> bool {
        let protocol = self.program.methods[method]
            .owner
            .and_then(|owner| self.program.classes[owner].protocol.as_ref());
        protocol.is_some_and(|protocol| protocol.names(method))
    }

    fn type_name(&mut self, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Flag => "boolean".into(),
            Type::Signal => "Signal".into(),
            Type::Text => "String".into(),
            Type::Object(class) => self.class_name(class),
        }
    }

    /// Notes that the class is needed.
    fn class_name(&mut self, id: ClassId) -> String {
        self.classes.insert(id);
        let class = &self.program.classes[id];
        match class.kind {
            _ if id == OBJECT => "Object".into(),
            _ if id == RUNNABLE => "Runnable".into(),
            Kind::Array => format!("{}[]", self.type_name(class.fields[0])),
            Kind::List => format!("List<{}>", self.type_name(class.fields[0])),
            Kind::Map => format!("Map<String, {}>", self.type_name(class.fields[0])),
            kind => format!("{kind:?}{id}"),
        }
    }
}

fn indented(java: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for line in java.lines() {
        depth -= usize::from(line.starts_with('}'));
        text.extend(["  ".repeat(depth).as_str(), line, "\n"]);
        depth += usize::from(line.ends_with('{'));
    }
    text
}
