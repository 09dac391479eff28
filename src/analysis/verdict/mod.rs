//! What the interpreter concludes, and how that becomes findings.

mod advice;
mod chronicle;
mod fault;
mod names;
mod tally;
mod trace;
mod wording;

pub(crate) use chronicle::{Chronicle, Event, Happening, History, NullSource};
pub(crate) use fault::{Cause, Dereference, Fault, Name, Problem, Site};
pub(crate) use tally::{Concern, Obligation, Verdict, tally};
pub(crate) use wording::Narrator;
