//! Worked examples, for what the theorems leave open.

use std::sync::Arc;

use rayon::prelude::*;

use crate::protocol::Label;
use crate::protocol::samples::load;
use crate::typestate::evolve::Call;
use crate::typestate::{ProtocolId, TreeId, Universe};

/// Each protocol is the parent of the next, and is named by its position: `P0`, `P1`.
fn chain<const N: usize>(bodies: [&str; N]) -> (Universe, [ProtocolId; N]) {
    let universe = Universe::new();
    let mut parent = None;
    let protocols = std::array::from_fn(|index| {
        let automaton = load(&format!("typestate P{index} {{ {} }}", bodies[index]));
        *parent.insert(universe.add(Arc::new(automaton), parent))
    });
    (universe, protocols)
}

impl Universe {
    fn at(&self, protocol: ProtocolId, state: &str) -> TreeId {
        self.of_states(
            protocol,
            &[self.automaton(protocol).state_named(state).unwrap()],
        )
    }

    /// The outcomes of a call on one line, with the tree after a throw behind `!`.
    fn after(&self, tree: TreeId, method: &str, arguments: &[(&str, Option<&str>)]) -> String {
        let parameters: Vec<_> = arguments.iter().map(|(name, _)| name.to_string()).collect();
        let constants: Vec<_> = arguments
            .iter()
            .map(|(_, value)| value.map(Label::named))
            .collect();
        let step = self.step(tree, self.method_key(method, &parameters), &constants);
        let outcomes = step.outcomes.iter().map(|(label, tree)| match label {
            Some(label) => format!("{label} -> {}", self.describe_tree(*tree)),
            None => self.describe_tree(*tree),
        });
        let refused = (!step.legal).then(|| "refused".to_owned());
        let thrown = step.thrown.map(|tree| format!("! {}", self.describe(tree)));
        refused
            .into_iter()
            .chain(outcomes)
            .chain(thrown)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

#[test]
fn states_that_do_not_decide_go_to_every_label() {
    let (universe, [p]) =
        chain(["A = { boolean go(): <true: B, false: end> } B = { boolean go(): A throws: B }"]);
    assert_eq!(
        universe.after(universe.any_state(p), "go", &[]),
        "refused, true -> P0: A | B, false -> P0: A | end, P0: A, ! A | B | end"
    );
    assert_eq!(universe.after(universe.at(p, "B"), "go", &[]), "P0: A, ! B");
}

#[test]
fn an_unknown_argument_has_to_fit_every_value() {
    let (universe, [p]) = chain([
        "Both = { void set(boolean = true): One, void set(boolean = false): Any }
         One = { void set(boolean = true): end }
         Any = { void set(boolean): Any, void set(boolean = true): end }",
    ]);
    let set = |state, value| universe.after(universe.at(p, state), "set", &[("boolean", value)]);
    assert_eq!(set("Both", None), "P0: One | Any, ! Both | One | Any");
    assert_eq!(set("One", None), "refused");
    assert_eq!(set("One", Some("false")), "refused");
    assert_eq!(set("Any", Some("true")), "P0: end, ! Any | end");
    assert_eq!(set("Any", Some("false")), "P0: Any, ! Any");
    assert_eq!(set("Any", Some("nonnull")), set("Any", None));
}

#[test]
fn an_upcast_goes_level_by_level_and_a_downcast_finds_the_state_again() {
    let (universe, [top, middle, low]) = chain([
        "A = { void use(): end }",
        "A = { void use(): end, void swap(): end }",
        "A = { void use(): end, void swap(): end, void give(): Given } Given = { void use(): end }",
    ]);
    let given = universe.at(low, "Given");
    let upcast = universe.cast(given, top);
    assert_eq!(
        universe.describe_tree(upcast),
        "P0: top (P1: top (P2: Given))"
    );
    assert_eq!(universe.after(upcast, "use", &[]), "refused");
    assert!(!universe.is_droppable(upcast));
    assert_eq!(universe.cast(universe.cast(upcast, middle), low), given);
    assert!(!universe.satisfies(given, universe.initial(top)));
}

#[test]
fn an_intersection_allows_what_any_of_its_states_allows() {
    let (universe, [parent, child]) = chain([
        "Start = { void a(): Reads, void b(): Writes } Reads = { void read(): end } Writes = { void write(): end, drop: end }",
        "Start = { void a(): Both, void b(): Both } Both = { void read(): end, void write(): end, drop: end }",
    ]);
    let both = universe.cast(universe.at(child, "Both"), parent);
    assert_eq!(universe.describe(both), "Reads & Writes");
    assert!(universe.is_droppable(both));
    assert!(
        universe
            .after(both, "read", &[])
            .starts_with("P0: end (P1: end)")
    );
}

#[test]
fn a_method_that_only_a_child_names_widens_the_root() {
    let (universe, [parent, child]) = chain([
        "Off = { void start(): On } On = { void stop(): end }",
        "Off = { void start(): On, void kick(): On } On = { void stop(): end }",
    ]);
    let kick = |state| {
        universe.after(
            universe.cast(universe.at(child, state), parent),
            "kick",
            &[],
        )
    };
    assert_eq!(kick("Off"), "P0: Off | On (P1: On), ! Off | On");
    assert_eq!(kick("On"), "P0: On (P1: On), ! On");
}

#[test]
fn unrelated_protocols_are_compared_directly_and_never_merged() {
    let (universe, [door]) = chain(["Open = { void knock(): Open, void close(): end }"]);
    let closeable = universe.add(
        Arc::new(load("typestate C { Live = { void close(): end } }")),
        None,
    );
    assert_eq!(
        universe.cast(universe.initial(door), closeable),
        universe.initial(closeable)
    );
    assert_eq!(
        universe.merge(universe.initial(door), universe.initial(closeable)),
        None
    );
    assert_eq!(
        universe
            .is_subprotocol(closeable, door)
            .unwrap_err()
            .to_string(),
        "at the start, P0 in state Open allows knock() but C in state Live does not"
    );
}

fn ladder(rungs: usize, extra: &str) -> String {
    let rung = |index| format!("S{index} = {{ void up(): S{}, {extra} }}", index + 1);
    (0..rungs).map(rung).collect::<String>() + &format!("S{rungs} = {{ void off(): end }}")
}

#[test]
fn a_long_protocol_is_compared_without_looking_at_every_pair() {
    const RUNGS: usize = 10_000;
    let (universe, [parent, child, short]) = chain([
        &ladder(RUNGS, ""),
        &ladder(RUNGS, "void rest(): S0"),
        &ladder(RUNGS - 1, ""),
    ]);
    assert_eq!(universe.is_subprotocol(child, parent), Ok(()));
    assert_eq!(
        universe.states(universe.cast(universe.any_state(child), parent)),
        universe.states(universe.any_state(parent))
    );
    let example = universe.is_subprotocol(short, parent).unwrap_err();
    assert!(
        example
            .to_string()
            .starts_with("after 9999 calls that end in up(), ")
    );
}

#[test]
fn threads_that_race_get_the_same_trees() {
    let (universe, [parent, child]) = chain([&ladder(40, ""), &ladder(40, "void rest(): S0")]);
    let merge_all = |_| {
        let trees = universe
            .automaton(child)
            .states()
            .map(|state| universe.of_states(child, &[state]));
        trees.fold(universe.initial(parent), |all, tree| {
            universe.merge(all, tree).unwrap()
        })
    };
    let merged: Vec<_> = (0..16).into_par_iter().map(merge_all).collect();
    assert_eq!(merged, [merged[0]; 16]);
    assert_eq!(universe.states(merged[0]).len(), 42);
}

#[test]
fn a_part_that_lists_only_nonnull_follows_the_constants_of_other_parts() {
    let (universe, [protocol]) = chain(["A = { Mode f(): <ON: A, OFF: B, null: end> }
         B = { Mode f(): <nonnull: C, null: B> }
         C = { Mode f(): A }"]);
    let states = ["A", "B", "C"].map(|name| universe.states(universe.at(protocol, name))[0]);
    let tree = universe.of_states(protocol, &states);
    let call = Call {
        universe: &universe,
        method: universe.method_key("f", &[]),
        constants: &[],
    };
    let whole = call.step(tree);
    assert_eq!(whole.outcomes.len(), 5);
    assert_eq!(call.step_in_parts(tree, 1), Some(whole));
}
