use fastrand::Rng;

use super::lexer::{Kind, Lexer};
use super::samples::{load, pick, random_protocol, random_subprotocol, try_load};
use super::{
    Automaton, Builder, Preamble, Signature, StateId, Target, Transition, decode, diagram, format,
    lint, parse, print,
};

const WHOLE_LANGUAGE: &str = "package a.b; import java.util.*; import static a.B.C;
typestate Shop {
  Open = {
    void add(final java.util.Map<K, List<? extends V[]>> items, int grid[][], String... more): Open,
    <T extends A & B> Outer<T>.Inner find(T): <nonnull: { void take(): {} }, null: Done,>,
    boolean drop(): Open throws: { void reset(): Open, drop: end },
    void send(Command = Command.QUIT, boolean = true): end,
    drop: end,
  },
  Done = {}
}";

/// Everything that an automaton says, apart from positions.
fn meaning(automaton: &Automaton) -> Vec<String> {
    let state = |state| {
        let transitions = automaton.transitions(state).iter();
        let transitions: Vec<_> = transitions
            .map(|it| (&it.signature, &it.target, it.throws))
            .collect();
        format!(
            "{} {} {transitions:?}",
            automaton.state_name(state),
            automaton.is_droppable(state)
        )
    };
    automaton.declared_states().map(state).collect()
}

fn faults(text: &str) -> String {
    let faults: Vec<_> = try_load(text)
        .unwrap_err()
        .iter()
        .map(ToString::to_string)
        .collect();
    faults.join("\n")
}

#[test]
fn the_whole_language_is_read_and_erased() {
    let automaton = load(WHOLE_LANGUAGE);
    let printed = print(&automaton, &Preamble::default());
    insta::assert_snapshot!(printed, @r"
    typestate Shop {
      Open = {
        void add(java.util.Map, int[][], String[]): Open,
        Outer.Inner find(T): <nonnull: { void take(): end }, null: Done>,
        boolean drop(): Open throws: { void reset(): Open, drop: end },
        void send(Command = QUIT, boolean = true): end,
        drop: end
      }
      Done = {}
    }
    ");
    assert_eq!(meaning(&load(&printed)), meaning(&automaton));
    let names: Vec<_> = automaton
        .states()
        .map(|state| automaton.state_name(state))
        .collect();
    assert_eq!(names, ["Open", "Done", "Open/find", "Open/drop", "end"]);
    assert!(automaton.is_droppable(automaton.state_named("Done").unwrap()));
}

#[test]
fn an_empty_protocol_starts_at_the_end() {
    let automaton = load("typestate Empty {}");
    assert_eq!(automaton.states().collect::<Vec<_>>(), [StateId::END]);
    assert!(
        diagram::svg(&automaton)
            .unwrap()
            .contains(r#"data-state="end""#)
    );
}

#[test]
fn each_fault_has_its_place_and_its_cause() {
    let cases = [
        (
            "A = { void m() A }",
            "2:16: expected `:` before the next state, found `A`",
        ),
        (
            "A = { m(): A }",
            "2:7: `m` has no result type (write `void m(...)` if it returns nothing)",
        ),
        (
            "A = { void m(): A void n(): A }",
            "2:19: expected `,` or `}`, found `void`",
        ),
        (
            "A = { void m(): <> }",
            "2:17: a decision needs at least one label",
        ),
        (
            "A = { drop: A }",
            "2:13: expected `end` after `drop:`, found `A`",
        ),
        (
            "A = { void m(T = null): A }",
            "2:18: an argument can only be `true`, `false` or an enum constant",
        ),
        (
            "A = {",
            "3:2: expected a state or `}`, found the end of the file",
        ),
        ("/* A", "2:1: this comment is never closed"),
        ("É = \u{1B}", "2:5: unexpected character `\\u{1b}`"),
        (
            "Ready = { void m(): Raedy }",
            "2:21: there is no state `Raedy` (did you mean `Ready`?)",
        ),
        (
            "Ready = { void m(): END }",
            "2:21: there is no state `END` (did you mean `end`?)",
        ),
        (
            "Ready = { void m(): Gone }",
            "2:21: there is no state `Gone`",
        ),
        (
            "A = {} A = {}",
            "2:8: state `A` is declared twice (the first is on line 2)",
        ),
        (
            "end = {}",
            "2:1: `end` is predefined and cannot be declared",
        ),
        (
            "A = { T m(): <X: A, X: A> }",
            "2:21: label `X` is listed twice",
        ),
        (
            "A = { T m(): A, U m(): A }",
            "2:19: state `A` has two transitions for m() (the other is on line 2)",
        ),
    ];
    for (states, expected) in cases {
        assert_eq!(faults(&format!("typestate P {{\n{states}\n}}")), expected);
    }
}

#[test]
fn a_random_protocol_prints_and_parses_back_to_itself() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let parent = random_protocol(&mut rng, "Parent");
        for automaton in [&random_subprotocol(&mut rng, &parent, "Child"), &parent] {
            let printed = print(automaton, &Preamble::default());
            assert_eq!(meaning(&load(&printed)), meaning(automaton), "seed {seed}");
            assert_eq!(format(&printed).unwrap(), printed, "seed {seed}");
        }
    }
}

#[test]
fn names_and_comments_from_code_cannot_break_the_file() {
    let mut builder = Builder::new("Odd name");
    let states = ["end", "1st", "1st"].map(|name| builder.add_state(name));
    builder.add_comment(states[0], "why\n}\r*/");
    let go = Signature::new("void", "go", Vec::new());
    builder.add_transition(states[0], Transition::new(go, Target::State(states[2])));
    let preamble = Preamble {
        comments: vec!["Generated.".into()],
        package: Some("a.b".into()),
        imports: vec!["c.D".into()],
    };
    insta::assert_snapshot!(print(&builder.finish(), &preamble), @r"
    // Generated.
    package a.b;

    import c.D;

    typestate Odd_name {
      // why
      // } */
      end2 = {
        void go(): _1st2
      }
      _1st = {}
      _1st2 = {}
    }
    ");
}

fn tokens(text: &str) -> Vec<(Kind, &str)> {
    let mut lexer = Lexer::new(text);
    let tokens = std::iter::from_fn(|| {
        lexer
            .next_token()
            .ok()
            .map(|token| (token.kind, token.text))
    });
    tokens
        .take_while(|&(kind, _)| kind != Kind::EndOfFile)
        .collect()
}

fn comments(text: &str) -> Vec<(Kind, &str)> {
    tokens(text)
        .into_iter()
        .filter(|(kind, _)| *kind == Kind::Comment)
        .collect()
}

#[test]
fn formatting_keeps_meaning_and_comments_wherever_they_stand_and_is_stable() {
    let expected = meaning(&load(WHOLE_LANGUAGE));
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let mut gap = |index| match rng.u8(..40) {
            0 => format!(" // {index}\n"),
            1 => format!("\n\n// {index}\n"),
            2 => format!("/* {index} */"),
            3 => format!("\n/* {index}\n */ "),
            4 => "\n\n".to_owned(),
            _ => " ".to_owned(),
        };
        let pieces = tokens(WHOLE_LANGUAGE).into_iter().enumerate();
        let messy: String = pieces.map(|(index, (_, text))| gap(index) + text).collect();
        let tidy = format(&messy).unwrap();
        assert_eq!(meaning(&load(&tidy)), expected, "seed {seed}");
        assert_eq!(comments(&tidy), comments(&messy), "seed {seed}");
        assert_eq!(format(&tidy).unwrap(), tidy, "seed {seed}");
    }
}

#[test]
fn a_damaged_file_is_refused_or_goes_through_every_tool() {
    let mut accepted = 0;
    for seed in 0..5000 {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = WHOLE_LANGUAGE.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            let end = bytes.len().min(at + rng.usize(..4));
            bytes.splice(at..end, [pick(&mut rng, b"{}<>(),;:=./* \n\0\xE9\xFFaZ")]);
        }
        let Ok(text) = decode(&bytes) else { continue };
        assert_eq!(format(&text).is_ok(), parse(&text).is_ok(), "seed {seed}");
        let Ok(automaton) = try_load(&text) else {
            continue;
        };
        assert_eq!(
            meaning(&load(&format(&text).unwrap())),
            meaning(&automaton),
            "seed {seed}"
        );
        assert!(
            lint(&automaton).iter().all(|warning| warning.line > 0),
            "seed {seed}"
        );
        assert!(
            !diagram::svg(&automaton).unwrap().contains("NaN"),
            "seed {seed}"
        );
        accepted += 1;
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn names_from_class_files_stay_text_in_diagrams() {
    let mut builder = Builder::new("P");
    let state = builder.add_state("A");
    let call = Signature::new("void", "<b>\"&\\\u{1}", Vec::new());
    builder.add_transition(state, Transition::new(call, Target::State(state)));
    let automaton = builder.finish();
    let svg = diagram::svg(&automaton).unwrap();
    assert!(
        svg.contains(">&lt;b&gt;&quot;&amp;\\\u{FFFD}()<")
            && !svg.contains("<b>")
            && !svg.contains('\u{1}')
    );
    assert!(diagram::dot(&automaton).contains("label=\"<b>\\\"&\\\\\u{FFFD}()\""));
    assert!(diagram::mermaid(&automaton).contains(": #60;b#62;#34;#38;#92;#65533;()"));
}
