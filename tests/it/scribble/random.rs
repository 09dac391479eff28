//! Properties of random global protocols.

use super::generator::{careless, well_formed};
use super::network::Network;
use crate::support::Project;

const PROTOCOLS: u64 = 100;
const COMPILED: u64 = 8;
/// Moments explored for each protocol.
const BUDGET: usize = 1500;

fn fault(project: &Project, seed: u64) -> Option<String> {
    Network::read(&project.path(&format!("src/random{seed}"))).find_fault(BUDGET)
}

#[test]
fn projections_of_well_formed_protocols_fit_together() {
    let project = Project::empty();
    for seed in 0..PROTOCOLS {
        let module = well_formed(seed);
        project.generate(&module, &[]);
        assert_eq!(fault(&project, seed), None, "{module}");
    }
}

#[test]
fn a_protocol_that_leaves_roles_out_is_refused_or_its_projections_fit_together() {
    let project = Project::empty();
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..2 * PROTOCOLS {
        let module = careless(seed);
        let run = project.try_generate(&module, &[]);
        if run.status == 0 {
            accepted += usize::from(module.split("aux").next().unwrap().contains("choice"));
            assert_eq!(fault(&project, seed), None, "{module}");
        } else {
            refused += 1;
            let errors = run.stderr;
            assert!(errors.contains("is not told"), "{module}{errors}");
        }
    }
    assert!(accepted >= 20 && refused >= 20, "{accepted} and {refused}");
}

#[test]
fn the_search_finds_each_kind_of_misfit() {
    for (a, b, expected) in [
        ("x() from B;", "y() from A;", "the roles are stuck"),
        (
            "x() to B; x() to B;",
            "x() from A;",
            "a message is never read",
        ),
        (
            "x() to B;",
            "y() from A;",
            "a message is not the one awaited",
        ),
    ] {
        let project = Project::empty();
        let module = format!(
            "module random0.P; local protocol P(self A, role B) {{ {a} }}
             local protocol Q(role A, self B) {{ {b} }}"
        );
        project.generate(&module, &[]);
        assert!(fault(&project, 0).unwrap().starts_with(expected));
    }
}

#[test]
fn a_sample_compiles_and_passes_check() {
    let project = Project::empty();
    for seed in 0..COMPILED {
        project.generate(&well_formed(seed), &[]);
    }
    project.compile_and_check();
}
