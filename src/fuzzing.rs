//! Entry points for the targets in `fuzz/`. Each panics only on a fault of jarstate's.

use crate::protocol::{self, Automaton, Preamble};
use crate::scribble;

/// Parses and builds a protocol, and checks that what is printed or formatted from it loads again.
pub fn protocol(bytes: &[u8]) {
    let build = |text: &str| Automaton::build(&protocol::parse(text)?, |name| Ok(name.to_string()));
    let Ok(text) = protocol::decode(bytes) else { return };
    let Ok(automaton) = build(&text) else { return };
    protocol::lint(&automaton);
    let printed = protocol::print(&automaton, &Preamble::default());
    let formatted = protocol::format(&text).expect("a valid protocol can be formatted");
    for rewritten in [printed, formatted] {
        let again = build(&rewritten).unwrap_or_else(|faults| panic!("{rewritten}\n{faults:?}"));
        assert_eq!(again.states().count(), automaton.states().count(), "{rewritten}");
    }
}

/// Parses and projects a Scribble module, and generates its endpoints.
pub fn scribble(bytes: &[u8]) {
    let Ok(text) = protocol::decode(bytes) else { return };
    if let Ok(projections) = scribble::project(&text, None) {
        drop(scribble::generate(&projections.endpoints, &projections.package));
    }
}
