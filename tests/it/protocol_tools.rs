//! `jarstate protocol`, run on files as people save them.

use std::fs;

use tempfile::TempDir;

use crate::support::{jarstate, run, write_files};

const DOOR: &str = "\
// A café’s door.
typestate Tür {
  Shut = {
    boolean öffnen(): <true: Open, false: Shut> throws: end,
    drop: end
  }
  Open = {
    void close(): Shut
  }
}
";

const UNTIDY_DOOR: &str = "// A café’s door.  \ntypestate Tür{Shut={boolean öffnen():\
<true:Open,false:Shut,>throws:end,drop:end,},\n\tOpen={void close ( ):Shut}}";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        write_files(self.0.path(), &[(name, content)]);
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// Checks the exit status, and returns standard output followed by standard error.
    #[track_caller]
    fn run(&self, arguments: &[&str], status: i32) -> String {
        let output = run(jarstate()
            .current_dir(&self.0)
            .arg("protocol")
            .args(arguments))
        .expect_status(status);
        output.stdout + &output.stderr
    }
}

fn lint(states: &str, status: i32) -> String {
    Folder::with(&[("P.protocol", &format!("typestate P {{\n{states}\n}}"))])
        .run(&["lint", "P.protocol"], status)
}

#[test]
fn lint_shows_a_fault_in_its_line() {
    insta::assert_snapshot!(lint("Open = { void close(): Clsoed }\nClosed = {}", 1), @r"
    error: there is no state `Clsoed`
     --> P.protocol:2:24
      |
    2 | Open = { void close(): Clsoed }
      |                        ^^^^^^ did you mean `Closed`?
    ");
}

#[test]
fn lint_finds_unreachable_states_and_those_that_cannot_finish() {
    let report = lint(
        "A = { void a(): Stuck, void b(): end }\nStuck = { void spin(): Stuck }\nLost = { void c(): { void d(): A } }",
        1,
    );
    let warnings: Vec<_> = report
        .lines()
        .filter(|line| line.starts_with("warning"))
        .collect();
    assert_eq!(
        warnings,
        [
            "warning: state `Stuck` can never finish",
            "warning: state `Lost` is unreachable"
        ]
    );
    assert_eq!(lint("A = { void a(): A, drop: end }", 0), "");
}

#[test]
fn lint_sees_one_type_behind_two_spellings() {
    let report = lint(
        "A = { void a(String): end, void a(java.lang.String): A }",
        1,
    );
    assert!(report.contains("two transitions for a(String)"), "{report}");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let report = lint("A = { void a(): B } // \u{1B}[2J \u{202E}", 1);
    assert!(report.contains("[2J") && !report.contains(['\u{1B}', '\u{202E}']));
}

#[test]
fn folders_are_searched_and_a_bad_path_does_not_stop_the_rest() {
    let folder = Folder::with(&[
        ("my files/a/B.PROTOCOL", "typestate"),
        ("my files/._B.protocol", "\0"),
        ("none/notes.txt", ""),
    ]);
    assert!(
        folder
            .run(&["lint", "my files"], 1)
            .contains("B.PROTOCOL:1:10")
    );
    let report = folder.run(&["lint", "missing.protocol", "my files"], 2);
    assert!(report.contains("cannot read missing.protocol") && report.contains("B.PROTOCOL"));
    assert!(
        folder
            .run(&["lint", "none"], 2)
            .contains("no .protocol file below none")
    );
}

#[test]
fn graph_writes_dot_and_mermaid() {
    let folder = Folder::with(&[("door", DOOR)]);
    insta::assert_snapshot!(folder.run(&["graph", "door"], 0), @r#"
    digraph "Tür" {
      node [shape=box, style=rounded, fontname=Helvetica];
      edge [fontname=Helvetica, fontsize=11];
      "(start)" [shape=point, width=0.12];
      "Shut" [peripheries=2];
      "Open";
      "end" [peripheries=2];
      "(start)" -> "Shut";
      "Shut" -> "Open" [label="öffnen() → true"];
      "Shut" -> "Shut" [label="öffnen() → false"];
      "Shut" -> "end" [label="öffnen() throws", style=dashed];
      "Open" -> "Shut" [label="close()"];
    }
    "#);
    insta::assert_snapshot!(folder.run(&["graph", "door", "--format", "mermaid"], 0), @r#"
    stateDiagram-v2
      state "Shut" as s1
      state "Open" as s2
      state "end" as s0
      [*] --> s1
      s1 --> s2: öffnen() → true
      s1 --> s1: öffnen() → false
      s1 --> s0: öffnen() throws
      s2 --> s1: close()
      s1 --> [*]
      s0 --> [*]
    "#);
}

#[test]
fn graph_writes_an_svg_whose_parts_can_be_marked() {
    let folder = Folder::with(&[("door", DOOR)]);
    assert_eq!(
        folder.run(&["graph", "door", "--output", "out/door.svg"], 0),
        ""
    );
    let svg = String::from_utf8(folder.read("out/door.svg")).unwrap();
    assert!(svg.starts_with("<svg xmlns=") && svg.ends_with("</svg>\n"));
    assert_eq!(svg.matches("data-state=").count(), 3);
    assert_eq!(svg.matches("data-from=").count(), 4);
    assert!(svg.contains(r#"data-method="öffnen" data-label="true">öffnen() → true<"#));
}

#[test]
fn subtype_lists_the_related_states() {
    let folder = Folder::with(&[
        ("car", "import a.Key; typestate Car { Off = { void start(Key): On } On = { void stop(): Off } }"),
        ("van", "package a; typestate Van { Off = { void start(Key): Slow, void tow(): Towed }
                 Slow = { void stop(): Off, void rush(): Fast } Fast = { void stop(): Off } Towed = {} }"),
    ]);
    insta::assert_snapshot!(folder.run(&["subtype", "van", "car"], 0), @r"
    Van is a subtype of Car
      Off <: Off
      Slow <: On
      Fast <: On
      Towed <: (no state)
    ");
}

#[test]
fn subtype_gives_the_shortest_calls_that_tell_two_protocols_apart() {
    let folder = Folder::with(&[("door", DOOR)]);
    let differences = [
        (
            "void close()",
            "void slam()",
            "1. öffnen() returns true\n  then, Tür in state Open allows close()",
        ),
        (
            "drop: end",
            "",
            "at the start, Tür in state Shut may be abandoned",
        ),
        (
            "throws: end",
            "throws: Open",
            "1. öffnen() throws\n  then, Tür in state end may be abandoned",
        ),
    ];
    for (old, new, reason) in differences {
        folder.write("gate", DOOR.replace("Tür", "Gate").replace(old, new));
        let report = folder.run(&["subtype", "gate", "door"], 1);
        assert!(
            report.starts_with(&format!("Gate is not a subtype of Tür\n  {reason}")),
            "{report}"
        );
    }
    folder.write("sure", DOOR.replace(", false: Shut", ""));
    assert!(
        folder
            .run(&["subtype", "door", "sure"], 1)
            .contains("öffnen() may return false")
    );
}

#[test]
fn fmt_checks_without_writing_and_leaves_a_faulty_file_alone() {
    let folder = Folder::with(&[("a.protocol", "typestate {"), ("b.protocol", UNTIDY_DOOR)]);
    assert_eq!(
        folder.run(&["fmt", "--check", "b.protocol"], 1),
        "b.protocol is not formatted\n"
    );
    assert_eq!(folder.read("b.protocol"), UNTIDY_DOOR.as_bytes());
    assert!(
        folder
            .run(&["fmt", "."], 2)
            .contains("a.protocol is not a valid protocol")
    );
    assert_eq!(folder.read("a.protocol"), b"typestate {");
    assert_eq!(folder.read("b.protocol"), DOOR.as_bytes());
    assert_eq!(folder.run(&["fmt", "--check", "b.protocol"], 0), "");
}

#[test]
fn fmt_breaks_a_decision_that_is_too_long_for_its_line() {
    let [a, b] = ["A", "B"].map(|letter| letter.repeat(50));
    let folder = Folder::with(&[(
        "p",
        &format!("typestate P {{ S = {{ E m(): <{a}: S, {b}: end> }} }}"),
    )]);
    folder.run(&["fmt", "p"], 0);
    let expected = format!(
        "typestate P {{\n  S = {{\n    E m(): <\n      {a}: S,\n      {b}: end\n    >\n  }}\n}}\n"
    );
    assert_eq!(folder.read("p"), expected.as_bytes());
}

fn saved_forms(text: &str) -> [Vec<u8>; 8] {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{text}");
    [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.chars()
            .map(|c| if c == '’' { 0x92 } else { c as u8 })
            .collect(),
    ]
}

#[test]
fn every_ordinary_form_reads_alike_and_is_kept_by_fmt() {
    let folder = Folder::with(&[("clean", DOOR), ("old mac", &DOOR.replace('\n', "\r"))]);
    let expected = folder.run(&["graph", "clean"], 0);
    assert_eq!(folder.run(&["graph", "old mac"], 0), expected);
    for (untidy, tidy) in saved_forms(UNTIDY_DOOR).into_iter().zip(saved_forms(DOOR)) {
        folder.write("saved", untidy);
        assert_eq!(folder.run(&["graph", "saved"], 0), expected);
        folder.run(&["fmt", "saved"], 0);
        assert_eq!(folder.read("saved"), tidy);
    }
}

#[test]
fn a_file_that_is_no_text_is_refused_with_the_cause() {
    let folder = Folder::with(&[]);
    let files: [(&[u8], _); 4] = [
        (b"\xFF\xFE\0\0t\0\0\0", "UTF-32"),
        (b"\xFF\xFEt\0y", "half a character"),
        (b"\xFF\xFEt\0\0\xD8", "unpaired surrogate"),
        (b"PK\x03\x04\0\0\0\0", "not text"),
    ];
    for (bytes, cause) in files {
        folder.write("odd", bytes);
        let report = folder.run(&["lint", "odd"], 2);
        assert!(
            report.contains("cannot read odd") && report.contains(cause),
            "{report}"
        );
    }
}

#[test]
fn each_limit_admits_its_value_and_refuses_the_next() {
    type Transition = fn(usize) -> String;
    let limits: [(usize, Transition); 4] = [
        (100, |n| {
            format!("void m(): {}end{}", "{ void m(): ".repeat(n), "}".repeat(n))
        }),
        (1000, |n| format!("void {}(): end", "m".repeat(n))),
        (255, |n| format!("void m({}): end", "int,".repeat(n))),
        (5000, |n| {
            format!("E m(): <{}>", numbered(n, |i| format!("L{i}: end,")))
        }),
    ];
    let cases: Transition = |n| numbered(n - 1, |i| format!("void m(E = C{i}): end,"));
    for (limit, transition) in limits.into_iter().chain([(4096, cases)]) {
        lint(&format!("A = {{ {} }}", transition(limit)), 0);
        let report = lint(&format!("A = {{ {} }}", transition(limit + 1)), 1);
        assert!(report.contains(&format!("limit of {limit}")), "{report}");
    }
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn a_protocol_that_is_too_large_is_refused() {
    assert!(lint(&" ".repeat(16 << 20), 1).contains("limit of 16 MiB"));
    assert!(lint(&" ".repeat(33 << 20), 2).contains("limit of 16 MiB"));
}

#[test]
fn a_diagram_that_is_too_large_for_svg_is_still_written_as_dot() {
    let states = numbered(600, |i| {
        format!("S{i} = {{ void up(): S{}, void reset(): S0 }}\n", i + 1)
    });
    let folder = Folder::with(&[("p", &format!("typestate P {{ {states} S600 = {{}} }}"))]);
    assert!(
        folder
            .run(&["graph", "p", "-o", "p.svg"], 2)
            .contains("too large to draw")
    );
    assert!(!folder.0.path().join("p.svg").exists());
    assert!(
        folder
            .run(&["graph", "p"], 0)
            .contains(r#""S599" -> "S600""#)
    );
}

#[test]
fn the_protocols_in_the_manual_are_clean_and_formatted() {
    let blocks = include_str!("../../docs/protocols.md")
        .split("```java\n")
        .skip(1);
    let examples: Vec<_> = blocks
        .filter_map(|block| block.split("```").next())
        .collect();
    assert!(!examples.is_empty());
    for example in examples {
        let folder = Folder::with(&[("example", example)]);
        folder.run(&["lint", "example"], 0);
        folder.run(&["fmt", "--check", "example"], 0);
    }
}
