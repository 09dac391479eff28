//! Lowers what javac emits, what no compiler emits, and part of the JDK.

mod assembler;
mod compiled;
mod crafted;
mod listing;
mod liveness;

use std::path::{Path, PathBuf};

use super::invariants::assert_well_formed;
use super::*;
use crate::program::Program;

/// The search that checks liveness takes cubic time.
const MAX_SEARCHED_BLOCKS: usize = 32;

fn load(path: &Path) -> Program {
    Program::load(&[path.to_owned()], &[], None).unwrap()
}

/// Stands in for a fault in jarstate, which no input is known to cause.
pub(super) fn sabotage(method: &str, body: &mut Body) {
    match method {
        "failsInLowering" => panic!("sabotage"),
        "failsInAnalysis" => body.registers = 0,
        _ => {}
    }
}

/// Code that the JVM accepts also reads no local before writing it.
fn assert_all_lower(program: &Program) -> usize {
    let bodies = Bodies::new(program);
    let methods = program
        .input_classes()
        .iter()
        .flat_map(|&class| program.methods(class));
    let mut count = 0;
    for (id, lowered) in methods.filter_map(|id| Some((id, bodies.get(id)?))) {
        let name = (program.class(id.class).name(), program.method(id).name());
        let body = lowered.unwrap_or_else(|error| panic!("{name:?}: {error}"));
        assert_well_formed(body);
        if body.blocks.len() <= MAX_SEARCHED_BLOCKS {
            liveness::assert_liveness_is_exact(body);
        }
        for local in (0..body.caught.0)
            .map(Reg)
            .filter(|&local| body.liveness.is_live(BlockId(0), local))
        {
            assert!(
                body.parameters
                    .iter()
                    .any(|&(parameter, _)| parameter == local),
                "{name:?} reads {local:?}"
            );
        }
        count += 1;
    }
    count
}

/// `JARSTATE_LOWER` names other archives to lower, in the form of a class path.
#[test]
fn lowers_every_method_of_the_jdk_compiler() {
    let inputs: Vec<PathBuf> = match std::env::var_os("JARSTATE_LOWER") {
        Some(paths) => std::env::split_paths(&paths).collect(),
        None => vec![jdk_home().join("jmods/jdk.compiler.jmod")],
    };
    for input in inputs {
        let count = assert_all_lower(&load(&input));
        println!("{count} methods in {}", input.display());
        assert!(count > 0);
    }
}

fn jdk_home() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap();
    let javac =
        std::env::split_paths(&path).find_map(|folder| folder.join("javac").canonicalize().ok());
    javac
        .expect("the tests need javac on the PATH")
        .ancestors()
        .nth(2)
        .unwrap()
        .to_owned()
}
