//! Entry points for the targets in `fuzz/`. Each panics only on a fault of jarstate's.

use std::fs;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tempfile::TempDir;

use crate::classfile::Class;
use crate::ir::{self, Bodies};
use crate::program::{ClassId, Program};
use crate::protocol::{self, Automaton, Preamble};
use crate::scribble;
use crate::spec::{self, Spec};

thread_local! {
    /// Work on other threads would make the coverage of one input vary.
    static THIS_THREAD: ThreadPool =
        ThreadPoolBuilder::new().num_threads(1).use_current_thread().build().unwrap();
    static SCRATCH: TempDir = TempDir::new().unwrap();
}

/// Reads a class, lowers its methods, and works out its protocols and contracts.
pub fn class(bytes: &[u8]) {
    if Class::parse(bytes).is_err() {
        return;
    }
    let file = SCRATCH.with(|folder| folder.path().join("Fuzzed.class"));
    fs::write(&file, bytes).unwrap();
    THIS_THREAD.with(|pool| {
        pool.install(|| {
            if let Ok(program) = Program::load(&[file], &[], None) {
                read_everything(&program, program.input_classes()[0]);
            }
        });
    });
}

fn read_everything(program: &Program, class: ClassId) {
    let bodies = Bodies::new(program);
    let spec = Spec::load(program, &bodies, &[]).unwrap();
    for method in program.methods(class) {
        if let Some(Ok(body)) = bodies.get(method) {
            ir::invariants::assert_well_formed(body);
        }
        if let Some(code) = program.method(method).code() {
            code.local_name(0, 0);
        }
        spec.contract(method);
        spec.locate(method, Some(1));
    }
    for field in program.fields(class) {
        spec.field_nullness(field);
    }
    spec.findings();
    bodies.missing_classes();
}

/// Parses a stub and a `.config` file, and checks that each fault lies in the text.
pub fn stub(bytes: &[u8]) {
    let Ok(text) = protocol::decode(bytes) else {
        return;
    };
    let lines = 1..=text.split('\n').count();
    for fault in spec::syntax_faults(&text) {
        assert!(lines.contains(&(fault.line as usize)), "{fault:?}");
    }
}

/// Parses and builds a protocol, and checks that what is printed or formatted from it loads again.
pub fn protocol(bytes: &[u8]) {
    let build = |text: &str| Automaton::build(&protocol::parse(text)?, |name| Ok(name.to_string()));
    let Ok(text) = protocol::decode(bytes) else {
        return;
    };
    let Ok(automaton) = build(&text) else { return };
    protocol::lint(&automaton);
    let printed = protocol::print(&automaton, &Preamble::default());
    let formatted = protocol::format(&text).expect("a valid protocol can be formatted");
    for rewritten in [printed, formatted] {
        let again = build(&rewritten).unwrap_or_else(|faults| panic!("{rewritten}\n{faults:?}"));
        assert_eq!(
            again.states().count(),
            automaton.states().count(),
            "{rewritten}"
        );
    }
}

/// Parses and projects a Scribble module, and generates its endpoints.
pub fn scribble(bytes: &[u8]) {
    let Ok(text) = protocol::decode(bytes) else {
        return;
    };
    if let Ok(projections) = scribble::project(&text, None) {
        drop(scribble::generate(
            &projections.endpoints,
            &projections.package,
        ));
    }
}
