//! Where an exception goes: to the handlers that may catch it, and out of the method.

use super::{Run, write};
use crate::analysis::facts::Fact;
use crate::analysis::state::{Id, Origin, Path, Shape, Standing, State, Value};
use crate::analysis::verdict::Cause;
use crate::ir::Call;
use crate::ir::{Handler, Op, Type};
use crate::program::ClassId;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Catches {
    No,
    Maybe,
    Yes,
}

/// That an instruction throws into a handler.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Odds {
    FarFetched,
    Possible,
    /// It throws or declares an exception of the handler's class.
    Sure,
}

/// An unchecked exception that nobody declared.
pub(in crate::analysis) fn undeclared() -> Value {
    Value {
        quiet: true,
        ..Value::object(Shape::Undeclared, Origin::Shared)
    }
}

impl Run<'_, '_> {
    /// Whether anybody would notice such an exception in this state.
    pub fn minds_throw(&self, state: &State, is_quiet: bool) -> bool {
        !self.handlers.is_empty()
            || self.throws.is_some()
            || !self.borrowed.is_empty()
            || (!is_quiet
                && (self.cx.precise || !state.tracks.is_empty() || !state.lost.is_empty()))
    }

    /// The same for an undeclared exception, which the handlers of checked ones let pass.
    pub fn minds_undeclared(&self) -> bool {
        self.is_undeclared_caught || self.throws.is_some() || !self.borrowed.is_empty()
    }

    pub(super) fn catches_undeclared(&self) -> bool {
        let mut handlers = self.handlers.iter();
        handlers.any(|handler| self.catches(handler, Shape::Undeclared) != Catches::No)
    }

    pub fn may_throw(&mut self, state: &State) {
        if self.minds_undeclared() {
            self.raise(state.fork(), undeclared());
        }
    }

    pub(super) fn throw(&mut self, mut state: Path, exception: Id, by_compiler: bool) {
        self.cx.escape(&mut state, exception, Cause::Thrown);
        let Value { shape, quiet, .. } = state[exception];
        self.raise(
            state,
            Value {
                quiet: quiet || by_compiler || self.is_assertion(shape),
                ..Value::object(shape, Origin::Shared)
            },
        );
    }

    /// `assert` throws an error, under a switch that the compiler keeps in a field.
    fn is_assertion(&self, thrown: Shape) -> bool {
        let program = self.engine.program;
        let is_error = thrown
            .class()
            .zip(self.engine.bodies.well_known().error)
            .is_some_and(|(class, error)| program.is_subtype(class, error));
        let is_switch = |field| {
            program.field(field).access().is_synthetic() && program.field(field).descriptor() == "Z"
        };
        is_error && program.fields(self.profile.id.class).any(is_switch)
    }

    pub fn raise(&mut self, mut state: Path, exception: Value) {
        if exception.shape == Shape::Undeclared {
            self.excuse_failed_fetch(&mut state);
        }
        for handler in self.handlers {
            let catches = self.catches(handler, exception.shape);
            if catches == Catches::No {
                continue;
            }
            let shape = match handler.catches {
                Some(Type::Class(class))
                    if catches == Catches::Maybe
                        && (exception.shape != Shape::Undeclared || self.is_specific(class)) =>
                {
                    Shape::Below(class)
                }
                _ => exception.shape,
            };
            let odds = match (exception.shape, catches) {
                (Shape::Undeclared, _) if !self.is_expected(shape) => Odds::FarFetched,
                (Shape::Undeclared, _) | (_, Catches::Maybe) => Odds::Possible,
                _ => Odds::Sure,
            };
            if catches == Catches::Yes {
                return self.catch(state, handler, exception, odds);
            }
            self.catch(state.fork(), handler, Value { shape, ..exception }, odds);
        }
        self.leave_by_throw(state, exception);
    }

    /// Whether a handler for that class is a sign that the current instruction throws it.
    fn is_expected(&self, caught: Shape) -> bool {
        let (Some(caught), Some(Op::Call { call, .. })) =
            (caught.class(), self.rest_of_block().next())
        else {
            return false;
        };
        let Some(callee) = self.body.calls[call as usize].callee.method else {
            return false;
        };
        let declares = |ty: &Type| {
            ty.class()
                .is_some_and(|class| self.engine.program.is_subtype(class, caught))
        };
        self.engine.is_input(callee.class)
            || self.engine.profile(callee).throws.iter().any(declares)
    }

    fn catch(&mut self, mut state: Path, handler: &Handler, exception: Value, odds: Odds) {
        self.weigh_evidence_in_handler(&mut state, handler, &exception, odds == Odds::Sure);
        for track in state
            .tracks
            .iter()
            .filter(|track| !track.built_in && track.standing != Standing::Failed)
        {
            self.cx.learn(Fact::Survives(track.family));
        }
        if odds == Odds::FarFetched {
            let State { tracks, lost, .. } = &mut *state;
            // The call that failed may be the one that takes the lock, inside its `try`.
            tracks.retain(|track| track.standing != Standing::Held(0));
            let resources = (tracks.iter_mut().chain(lost))
                .filter(|track| track.built_in && track.standing == Standing::Owed);
            resources.for_each(|track| track.is_excused = true);
        }
        let caught = state.add(Value {
            is_caught: true,
            ..exception
        });
        write(&mut state, self.body.caught, caught);
        self.leaving.push((handler.target, state));
    }

    fn catches(&self, handler: &Handler, thrown: Shape) -> Catches {
        let program = self.engine.program;
        let caught = match handler.catches {
            Some(Type::Class(class))
                if Some(class) != self.engine.bodies.well_known().throwable =>
            {
                class
            }
            None | Some(Type::Class(_)) => return Catches::Yes,
            Some(_) => return Catches::Maybe,
        };
        let may = |condition: bool| {
            if condition {
                Catches::Maybe
            } else {
                Catches::No
            }
        };
        match thrown {
            Shape::Exact(class) | Shape::Below(class) if program.is_subtype(class, caught) => {
                Catches::Yes
            }
            Shape::Exact(class) => may(program.has_missing_ancestor(class)),
            Shape::Below(class) => may(program.is_subtype(caught, class)
                || program.has_missing_ancestor(class)
                || program.has_missing_ancestor(caught)),
            Shape::Undeclared => may(!self.is_checked(caught)
                || !self.is_specific(caught)
                || self.is_thrown_undeclared(caught)),
            _ => Catches::Maybe,
        }
    }

    pub fn is_checked(&self, exception: ClassId) -> bool {
        let (program, known) = (self.engine.program, self.engine.bodies.well_known());
        let is_below =
            |root: Option<ClassId>| root.is_some_and(|root| program.is_subtype(exception, root));
        !is_below(known.runtime_exception)
            && !is_below(known.error)
            && !program.has_missing_ancestor(exception)
    }

    /// False for the classes above the unchecked exceptions, which catch every kind.
    fn is_specific(&self, exception: ClassId) -> bool {
        let unchecked = self.engine.bodies.well_known().runtime_exception;
        !unchecked.is_some_and(|unchecked| {
            unchecked != exception && self.engine.program.is_subtype(unchecked, exception)
        })
    }

    /// Only javac insists that a checked exception be declared, and even it can be tricked.
    fn is_thrown_undeclared(&self, caught: ClassId) -> bool {
        let program = self.engine.program;
        if !self.code.is_java {
            return true;
        }
        let is_related = |ty: &Type| {
            ty.class().is_none_or(|class| {
                program.is_subtype(class, caught) || program.is_subtype(caught, class)
            })
        };
        let declares = |call: &Call| {
            call.callee
                .method
                .is_some_and(|method| self.engine.profile(method).throws.iter().any(is_related))
        };
        let creates = |call: &Call| call.callee.is_constructor && is_related(&call.callee.owner);
        !self
            .body
            .calls
            .iter()
            .any(|call| declares(call) || creates(call))
    }
}
