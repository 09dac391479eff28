//! One concrete state of a running program.

use crate::differential::syntax::{ClassId, Expr, Label, Program, Type, Var};

/// The slot of an operand, which no variable has.
const OPERAND: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Value {
    /// Null is the label 0 of a reference.
    Label(Label),
    Object(usize),
}

impl Value {
    pub(crate) const NULL: Self = Self::Label(0);

    pub(crate) fn label(self) -> Label {
        match self {
            Self::Label(label) => label,
            Self::Object(_) => 1,
        }
    }

    pub(crate) fn object(self) -> Option<usize> {
        match self {
            Self::Label(_) => None,
            Self::Object(index) => Some(index),
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Label(flag.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Object {
    pub class: ClassId,
    pub state: usize,
    pub fields: Vec<Value>,
}

impl Object {
    pub(crate) fn is_finished(&self, program: &Program) -> bool {
        let protocol = program.classes[self.class].protocol.as_ref();
        protocol.is_none_or(|protocol| protocol.states[self.state].is_droppable)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct World {
    /// The variables and operands of all frames. The last slot of a variable is the current one.
    slots: Vec<(usize, Value)>,
    pub heap: Vec<Object>,
    /// What a `return` on its way out carries.
    pub result: Option<Value>,
    pub has_leaked: bool,
}

impl World {
    pub(crate) fn height(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn truncate(&mut self, height: usize) {
        self.slots.truncate(height);
    }

    pub(crate) fn push(&mut self, value: Value) {
        self.slots.push((OPERAND, value));
    }

    pub(crate) fn with(mut self, value: Value) -> Self {
        self.push(value);
        self
    }

    pub(crate) fn with_new(mut self, class: ClassId, state: usize, fields: Vec<Value>) -> Self {
        self.heap.push(Object {
            class,
            state,
            fields,
        });
        let object = Value::Object(self.heap.len() - 1);
        self.with(object)
    }

    pub(crate) fn pop(&mut self) -> Value {
        self.slots.pop().expect("an operand was pushed").1
    }

    pub(crate) fn pop_many(&mut self, count: usize) -> Vec<Value> {
        self.slots
            .drain(self.slots.len() - count..)
            .map(|slot| slot.1)
            .collect()
    }

    /// The first of the last `count` operands.
    pub(crate) fn operand(&self, count: usize) -> Value {
        self.slots[self.slots.len() - count].1
    }

    /// Turns the last operands into variables.
    pub(crate) fn bind(&mut self, vars: &[Var]) {
        let first = self.slots.len() - vars.len();
        for (slot, var) in self.slots[first..].iter_mut().zip(vars) {
            slot.0 = var.id;
        }
    }

    pub(crate) fn slot(&mut self, var: Var) -> Option<&mut Value> {
        self.slots
            .iter_mut()
            .rfind(|slot| slot.0 == var.id)
            .map(|slot| &mut slot.1)
    }

    /// The value of an expression without effects, unless it dereferences null.
    pub(crate) fn peek(&self, program: &Program, expr: &Expr) -> Option<Value> {
        let peek = |expr| self.peek(program, expr);
        Some(match expr {
            Expr::Constant(_, label) => Value::Label(*label),
            Expr::Local(var) => self.slots.iter().rfind(|slot| slot.0 == var.id)?.1,
            Expr::Field(owner, _, index) => {
                *self.heap[peek(owner)?.object()?].fields.get(*index)?
            }
            Expr::Is(value, label) => (peek(value)?.label() == *label).into(),
            Expr::Same(pair) => (peek(&pair[0])? == peek(&pair[1])?).into(),
            Expr::InstanceOf(value, class) => {
                self.is_instance(program, peek(value)?, *class).into()
            }
            _ => return None,
        })
    }

    pub(crate) fn is_instance(&self, program: &Program, value: Value, class: ClassId) -> bool {
        let ty = value
            .object()
            .map(|index| Type::Object(self.heap[index].class));
        ty.is_some_and(|ty| program.is_assignable(ty, Type::Object(class)))
    }

    /// The objects that the result and the slots below `height` lead to, in the order of reach.
    pub(crate) fn reachable(&self, height: usize) -> Vec<usize> {
        let roots = self.slots[..height].iter().map(|slot| slot.1);
        let mut pending: Vec<_> = roots.chain(self.result).rev().collect();
        let mut order = Vec::new();
        while let Some(value) = pending.pop() {
            if let Some(index) = value.object().filter(|index| !order.contains(index)) {
                order.push(index);
                pending.extend(&self.heap[index].fields);
            }
        }
        order
    }

    /// Drops lost objects and numbers the rest, so that equal worlds compare equal. Says whether
    /// an unfinished object was lost.
    pub(crate) fn collect(&mut self, program: &Program) -> bool {
        let order = self.reachable(self.height());
        if order.iter().copied().eq(0..self.heap.len()) {
            return false;
        }
        let mut lost = (0..self.heap.len()).filter(|index| !order.contains(index));
        let leaks = lost.any(|index| !self.heap[index].is_finished(program));
        self.has_leaked |= leaks;
        self.heap = order
            .iter()
            .map(|&index| self.heap[index].clone())
            .collect();
        let fields = self.heap.iter_mut().flat_map(|object| &mut object.fields);
        let slots = self.slots.iter_mut().map(|slot| &mut slot.1);
        for value in slots.chain(fields).chain(&mut self.result) {
            if let Value::Object(index) = value {
                *index = order.iter().position(|old| old == index).unwrap();
            }
        }
        leaks
    }
}
