//! The small part of Java that generated programs are written in.

use super::protocol::Protocol;

pub(super) type ClassId = usize;
pub(super) type MethodId = usize;
pub(super) type Block = Vec<Stmt>;

/// A value that is no object: `false`, `true`; a constant of `Signal`; `null`, some string.
pub(super) type Label = usize;

pub(super) const OBJECT: ClassId = 0;
pub(super) const RUNNABLE: ClassId = 1;
pub(super) const MAIN: MethodId = 0;
pub(super) const RUN: MethodId = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Type {
    #[default]
    Void,
    Flag,
    Signal,
    Text,
    Object(ClassId),
}

impl Type {
    /// How many values a test can tell apart. For a reference they are null and the rest.
    pub(super) fn labels(self) -> usize {
        match self {
            Self::Void => 1,
            Self::Signal => 3,
            Self::Flag | Self::Text | Self::Object(_) => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Var {
    /// Unique in the program, except for `this`.
    pub id: usize,
    pub ty: Type,
    pub is_final: bool,
}

impl Var {
    pub(super) fn this(class: ClassId) -> Self {
        Self {
            id: 0,
            ty: Type::Object(class),
            is_final: true,
        }
    }

    pub(super) fn is_this(self) -> bool {
        self.id == 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Expr {
    Constant(Type, Label),
    /// A boolean that the monitor chooses.
    Flip,
    Local(Var),
    Field(Box<Expr>, ClassId, usize),
    /// The arguments become the fields.
    New(ClassId, Vec<Expr>),
    /// The receiver, if there is one, is the first argument.
    Call(MethodId, Vec<Expr>),
    Is(Box<Expr>, Label),
    Same(Box<[Expr; 2]>),
    InstanceOf(Box<Expr>, ClassId),
    Cast(Box<Expr>, ClassId),
    /// `a ? b : c`, which also stands for `&&` and `||`.
    Choose(Box<[Expr; 3]>),
}

impl Expr {
    pub(super) fn is(self, label: Label) -> Self {
        Self::Is(Box::new(self), label)
    }

    pub(super) fn negated(self) -> Self {
        self.is(0)
    }

    pub(super) fn choose(self, yes: Self, no: Self) -> Self {
        Self::Choose(Box::new([self, yes, no]))
    }

    /// The variable at which a chain of fields starts.
    pub(super) fn root(&self) -> Option<Var> {
        match self {
            Self::Local(var) => Some(*var),
            Self::Field(owner, ..) => owner.root(),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Break(usize),
    Continue(usize),
    Return,
    /// The checked exception.
    Failure,
    /// An unchecked exception that nobody declares.
    Glitch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Catch {
    Failure,
    RuntimeException,
    Exception,
}

impl Catch {
    pub(super) fn takes(self, exit: Exit) -> bool {
        match exit {
            Exit::Failure => self != Self::RuntimeException,
            Exit::Glitch => self != Self::Failure,
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Stmt {
    Let(Var, Expr),
    Assign(Expr, Expr),
    Do(Expr),
    /// Dereferences a string.
    Measure(Expr),
    If(Expr, Block, Block),
    Switch(Expr, Vec<(Vec<Label>, Block)>),
    Loop {
        label: usize,
        test: Option<Expr>,
        tests_first: bool,
        body: Block,
    },
    Jump(Exit),
    Return(Expr),
    Catch(Block, Catch, Block),
    Finally(Block, Block),
    /// A try-with-resources statement, with the `close` method.
    Using(Var, Expr, MethodId, Block),
}

/// The states of `@Requires` and `@Ensures`. An empty list stands for no annotation.
#[derive(Clone, Debug, Default)]
pub(super) struct Contract {
    pub requires: Vec<usize>,
    pub ensures: Vec<usize>,
    pub result: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Method {
    pub name: String,
    pub owner: Option<ClassId>,
    /// With `this` first, if there is an owner.
    pub parameters: Vec<Var>,
    pub result: Type,
    /// The methods of a device have none: they only ask the monitor.
    pub body: Option<Block>,
    /// Whether a device's method declares the checked exception.
    pub may_fail: bool,
    pub is_recursive: bool,
    pub contract: Option<Contract>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `Object` or `Runnable`.
    Library,
    /// Has a protocol and no fields.
    Device,
    /// Has a protocol and owns a device.
    Wrapper,
    /// Has the protocol "run once", and shares its fields.
    Job,
    /// Has no protocol and shares its fields.
    Holder,
    Lambda,
    Anonymous,
    /// A named class that implements `Runnable`.
    Task,
    Static,
    Array,
    List,
    Map,
}

impl Kind {
    /// Whether it ends the tracking of what is put in.
    pub(super) fn is_store(self) -> bool {
        matches!(self, Self::Static | Self::Array | Self::List | Self::Map)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Class {
    pub kind: Kind,
    pub parent: ClassId,
    pub protocol: Option<Protocol>,
    pub fields: Vec<Type>,
    /// What a wrapper's fields start as.
    pub initialisers: Vec<Expr>,
    /// Those that protocols name, or `run`. Helpers are not listed.
    pub methods: Vec<MethodId>,
}

impl Class {
    pub(super) fn new(kind: Kind, parent: ClassId, fields: Vec<Type>) -> Self {
        Self {
            kind,
            parent,
            protocol: None,
            fields,
            initialisers: Vec::new(),
            methods: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub classes: Vec<Class>,
    pub methods: Vec<Method>,
    /// Whether any call may throw an unchecked exception.
    pub has_glitches: bool,
    /// Bits that choose between ways to write the same thing.
    pub style: u32,
}

impl Program {
    pub(super) fn new(has_glitches: bool, style: u32) -> Self {
        let library = Class::new(Kind::Library, OBJECT, Vec::new());
        let main = Method {
            name: "main".into(),
            ..Method::default()
        };
        let run = Method {
            name: "run".into(),
            owner: Some(RUNNABLE),
            parameters: vec![Var::this(RUNNABLE)],
            ..Method::default()
        };
        Self {
            classes: vec![library.clone(), library],
            methods: vec![main, run],
            has_glitches,
            style,
        }
    }

    pub(super) fn classes_of(&self, kind: Kind) -> Vec<ClassId> {
        (0..self.classes.len())
            .filter(|&class| self.classes[class].kind == kind)
            .collect()
    }

    pub(super) fn extends(&self, class: ClassId, ancestor: ClassId) -> bool {
        class == ancestor || class != OBJECT && self.extends(self.classes[class].parent, ancestor)
    }

    pub(super) fn is_assignable(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            // The generator expects a protocol behind each variable of this type.
            (Type::Object(from), Type::Object(OBJECT)) if from != OBJECT => {
                self.classes[from].protocol.is_some()
            }
            (Type::Object(from), Type::Object(to)) => self.extends(from, to),
            _ => from == to,
        }
    }

    pub(super) fn kind_of(&self, ty: Type) -> Option<Kind> {
        match ty {
            Type::Object(class) => Some(self.classes[class].kind),
            _ => None,
        }
    }

    pub(super) fn protocol(&self, class: ClassId) -> &Protocol {
        self.classes[class]
            .protocol
            .as_ref()
            .expect("the class has a protocol")
    }

    pub(super) fn type_of(&self, expr: &Expr) -> Type {
        match expr {
            Expr::Constant(ty, _) => *ty,
            Expr::Local(var) => var.ty,
            Expr::Field(_, class, index) => self.classes[*class].fields[*index],
            Expr::New(class, _) | Expr::Cast(_, class) => Type::Object(*class),
            Expr::Call(method, _) => self.methods[*method].result,
            Expr::Flip | Expr::Is(..) | Expr::Same(_) | Expr::InstanceOf(..) => Type::Flag,
            Expr::Choose(parts) => self.type_of(&parts[1]),
        }
    }
}
