//! The protocol language: syntax, automaton, simulation, printing. Never knows the JVM.
