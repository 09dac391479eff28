//! What holds for every class, tried on random ones. `JARSTATE_INFER_CLASSES` sets their number.

use std::collections::BTreeSet;
use std::env;
use std::sync::LazyLock;

use fastrand::Rng;

use super::automaton::{Automaton, State};
use super::generate::{self, Class};
use crate::support::{Project, repository};

const DEFAULT_CLASSES: u64 = 40;
/// How many other protocols are tried for each class.
const RIVALS: usize = 16;

struct Subject {
    class: Class,
    /// `None` if every order of calls is safe.
    text: Option<String>,
    inferred: Automaton,
}

struct Sample {
    project: Project,
    subjects: Vec<Subject>,
    /// What `infer --all` printed.
    listing: String,
}

static SAMPLE: LazyLock<Sample> = LazyLock::new(|| {
    let count =
        env::var("JARSTATE_INFER_CLASSES").map_or(DEFAULT_CLASSES, |it| it.parse().unwrap());
    let (project, classes) = (
        Project::empty(),
        Vec::from_iter((0..count).map(generate::class)),
    );
    for file in ["Account.java", "Account.protocol"] {
        let original = repository(&format!("tests/it/infer/shapes/{file}"));
        project.write(
            &format!("src/shapes/{file}"),
            std::fs::read(original).unwrap(),
        );
    }
    for class in &classes {
        project.write(&format!("src/shapes/{}.java", class.name), &class.source);
    }
    project.compile(&["-g"]);
    let run = project.jarstate("infer classes --all --out inferred");
    let listing = run.expect_status(0).omits("warning").stdout;
    let subject = |class: Class| {
        let file = format!("inferred/shapes.{}.protocol", class.name);
        let text = project.path(&file).exists().then(|| project.read(&file));
        let anything = "typestate Any {\nAny = {\ndrop: end\n}\n}";
        let inferred = Automaton::read(text.as_deref().unwrap_or(anything));
        Subject {
            class,
            text,
            inferred,
        }
    };
    let subjects = classes.into_iter().map(subject).collect();
    Sample {
        project,
        subjects,
        listing,
    }
});

/// Whether `check` accepts each class under its protocol.
fn passes(folder: &str, protocols: &[Automaton]) -> Vec<bool> {
    let Sample {
        project, subjects, ..
    } = &*SAMPLE;
    let mut config = String::new();
    for (subject, protocol) in subjects.iter().zip(protocols) {
        let name = &subject.class.name;
        project.write(&format!("{folder}/{name}.protocol"), protocol.write());
        config += &format!("shapes.{name}={name}.protocol\n");
    }
    project.write(&format!("{folder}/all.config"), config);
    let findings = project
        .jarstate(&format!("check classes --protocols {folder} --format json"))
        .findings();
    let places = Vec::from_iter(findings.iter().map(|it| it["file"].as_str().unwrap()));
    let is_clean = |subject: &Subject| {
        let stem = format!("/{}.", subject.class.name);
        !places.iter().any(|file| file.contains(&stem))
    };
    subjects.iter().map(is_clean).collect()
}

#[test]
fn a_class_passes_check_under_its_inferred_protocol() {
    let several = SAMPLE.subjects.iter().filter(|it| it.inferred.0.len() > 2);
    assert!(
        several.count() * 3 > SAMPLE.subjects.len(),
        "{}",
        SAMPLE.listing
    );
    SAMPLE
        .project
        .jarstate("check classes --protocols inferred")
        .expect_status(0);
}

#[test]
fn no_protocol_that_passes_check_allows_more() {
    let (mut rng, mut accepted, mut bolder) = (Rng::with_seed(7), 0, 0);
    for round in 0..RIVALS {
        let rival = |subject| match round % 2 {
            0 => widened(subject, &mut rng),
            _ => one_sequence(subject, &mut rng),
        };
        let rivals = Vec::from_iter(SAMPLE.subjects.iter().map(rival));
        let verdicts = passes(&format!("rivals{round}"), &rivals);
        for ((subject, rival), passes) in SAMPLE.subjects.iter().zip(&rivals).zip(verdicts) {
            let excess = excess(subject, rival).filter(|_| !subject.class.has_guards);
            assert!(
                !passes || excess.is_none(),
                "{}\n{}\npasses under\n{}\nwhich allows {excess:?}",
                subject.class.source,
                subject.inferred.write(),
                rival.write()
            );
            accepted += usize::from(passes);
            bolder += usize::from(excess.is_some());
        }
    }
    let enough = SAMPLE.subjects.len();
    assert!(
        accepted > enough && bolder > enough,
        "{accepted} passed, {bolder} allow more"
    );
}

#[test]
fn a_printed_protocol_parses_back_to_its_automaton() {
    let project = &SAMPLE.project;
    project
        .jarstate("protocol fmt --check inferred")
        .expect_status(0);
    for Subject {
        class, inferred, ..
    } in SAMPLE.subjects.iter().filter(|it| it.text.is_some())
    {
        let reachable = Vec::from_iter(inferred.0.iter().filter(|it| it.name != "Unreachable"));
        let counted = format!("shapes.{}: {} state", class.name, reachable.len());
        assert!(SAMPLE.listing.contains(&counted), "{counted}");
        let graph = format!("protocol graph inferred/shapes.{}.protocol", class.name);
        let parsed = arrows_of_dot(&project.jarstate(&graph).expect_status(0).stdout);
        let is_reachable = |arrow: &String| !arrow.starts_with("Unreachable");
        let [parsed, printed] = [parsed, inferred.arrows()]
            .map(|arrows| BTreeSet::from_iter(arrows.into_iter().filter(is_reachable)));
        assert_eq!(parsed, printed, "{}", class.name);
    }
}

fn arrows_of_dot(dot: &str) -> Vec<String> {
    let arrows = |line: &str| match line.split('"').collect::<Vec<_>>()[..] {
        [_, state, style] if style.contains("peripheries=2") => vec![format!("{state} drops")],
        [_, from, _, to, _, calls, _] => (calls.split("\\n"))
            .map(|call| format!("{from} -{}-> {to}", call.replace(" → ", ":")))
            .collect(),
        _ => Vec::new(),
    };
    dot.lines().flat_map(arrows).collect()
}

/// The inferred protocol, with one transition added or redirected, or one more state droppable.
fn widened(subject: &Subject, rng: &mut Rng) -> Automaton {
    let mut rival = subject.inferred.clone();
    let count = rival.0.iter().filter(|it| it.name != "Unreachable").count();
    let (from, to) = (rng.usize(..count), rival.0[rng.usize(..count)].name.clone());
    if rng.u8(..4) == 0 {
        rival.0[from].is_droppable = true;
    } else {
        let signature = rng.choice(&subject.class.signatures).unwrap().clone();
        rival.0[from]
            .transitions
            .insert(signature, vec![(String::new(), to)]);
    }
    if can_always_finish(&rival) {
        rival
    } else {
        subject.inferred.clone()
    }
}

/// Allows a few calls in one order, and nothing else. It owes nothing to the inferred protocol.
fn one_sequence(subject: &Subject, rng: &mut Rng) -> Automaton {
    let signatures = &subject.class.signatures;
    let mut calls = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.choice(signatures).unwrap()));
    if rng.bool() {
        calls = [&[&signatures[0]], &calls[..], &[&signatures[1]]].concat();
    }
    let state = |number: usize, calls: &[&String], next: usize| State {
        name: format!("S{number}"),
        is_droppable: calls.is_empty(),
        transitions: (calls.iter())
            .map(|&call| (call.clone(), vec![(String::new(), format!("S{next}"))]))
            .collect(),
    };
    let last = calls.len();
    let mut states = Vec::from_iter((0..last).map(|at| state(at, &calls[at..=at], at + 1)));
    states.push(state(last, &[], last));
    // A state that nothing leads to names every method, so that none is free.
    states.push(state(last + 1, &Vec::from_iter(signatures), last));
    Automaton(states)
}

fn can_always_finish(protocol: &Automaton) -> bool {
    let mut finishing: BTreeSet<&str> = BTreeSet::new();
    for _ in &protocol.0 {
        for state in &protocol.0 {
            let mut next = state.transitions.values().flatten();
            if state.is_droppable || next.any(|(_, it)| finishing.contains(it.as_str())) {
                finishing.insert(&state.name);
            }
        }
    }
    finishing.len() == protocol.0.len()
}

/// A sequence of calls that the rival allows and the inferred protocol does not.
fn excess(subject: &Subject, rival: &Automaton) -> Option<Vec<String>> {
    let inferred = &subject.inferred;
    let mut seen = BTreeSet::new();
    let mut pending = vec![(&rival.0[0], &inferred.0[0], Vec::new())];
    while let Some((theirs, ours, path)) = pending.pop() {
        let then = |step: &str| [&path[..], &[step.to_owned()]].concat();
        if !seen.insert((&theirs.name, &ours.name)) {
            continue;
        } else if theirs.is_droppable && !ours.is_droppable {
            return Some(then("drop"));
        }
        for call in &subject.class.signatures {
            let Some(their_branches) = rival.step(theirs, call) else {
                continue;
            };
            let Some(our_branches) = inferred.step(ours, call) else {
                return Some(then(call));
            };
            for (label, next) in &their_branches {
                let fits =
                    |(it, _): &&(String, _)| it.is_empty() || label.is_empty() || it == label;
                let pair =
                    |(_, own): &(_, String)| (rival.state(next), inferred.state(own), then(call));
                pending.extend(our_branches.iter().filter(fits).map(pair));
            }
        }
    }
    None
}
