//! What is legal in a protocol, but hardly meant.

use super::{Automaton, Fault, StateId, Transition};

/// The states that are unreachable or can never finish, in the order they are written. An anonymous
/// state is unreachable only together with the state it is written in.
pub(crate) fn lint(automaton: &Automaton) -> Vec<Fault> {
    let can_finish = states_that_can_finish(automaton);
    let warning = |state: StateId| {
        let fault = |problem| {
            Fault::new(
                automaton.position(state),
                format!("state `{}` {problem}", automaton.state_name(state)),
            )
        };
        if automaton.is_reachable(state) {
            let help = "no calls lead from it to `end` or to a state with `drop: end`";
            (!can_finish[state.index()]).then(|| fault("can never finish").with_help(help))
        } else {
            let initial = automaton.state_name(automaton.initial());
            let help = format!("no calls lead to it from the first state, `{initial}`");
            (!automaton.is_anonymous(state)).then(|| fault("is unreachable").with_help(help))
        }
    };
    let mut warnings: Vec<_> = automaton.declared_states().filter_map(warning).collect();
    warnings.sort_by_key(|warning| (warning.line, warning.column));
    warnings
}

fn states_that_can_finish(automaton: &Automaton) -> Vec<bool> {
    let mut predecessors = vec![Vec::new(); automaton.state_count()];
    for state in automaton.states() {
        for next in automaton
            .transitions(state)
            .iter()
            .flat_map(Transition::successors)
        {
            predecessors[next.index()].push(state);
        }
    }
    let mut can_finish = vec![false; automaton.state_count()];
    let mut pending: Vec<_> = automaton
        .states()
        .filter(|&state| automaton.is_droppable(state))
        .collect();
    while let Some(state) = pending.pop() {
        can_finish[state.index()] = true;
        pending.append(&mut predecessors[state.index()]);
    }
    can_finish
}
