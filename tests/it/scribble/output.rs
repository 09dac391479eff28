//! What is generated: names, numbering, files, and that Java and `check` accept it.

use crate::support::Project;

const HEADER: &str = "module a.b; type <java> \"java.lang.String\" from \"rt.jar\" as Str;";

const GLOBAL: &str = "global protocol Greeting(role C, role S, role L) {
    _220(Str) from S to C;
    rec X {
        choice at C { two(Str, int) from C to S, L; continue X; }
        or { QUIT() from C to S, L; do Farewell(S, C); }
    }
}
aux global protocol Farewell(role P, role Q) {
    choice at P { 250dash(Str) from P to Q; do Farewell(P, Q); } or { _250(Str, int) from P to Q; }
}";

const LOCAL: &str = "local protocol Greeting_C(role S, self C, role L) {
    _220(Str) from S;
    rec X { choice at C { two(Str, int) to S, L; continue X; } or { QUIT() to S, L; } }
    rec Y { choice at S { 250dash(Str) from S; continue Y; } or { _250(Str, int) from S; } }
}";

const TYPESTATE: &str = "typestate CProtocol {
  State0 = { String receive_220StrFromS(): State1 }
  State1 = {
    void send_TWOToS(): State2,
    void send_QUITLabelToS(): State4
  }
  State2 = { void send_twoStrIntToS(String, int): State3 }
  State3 = { void send_twoStrIntToL(String, int): State1 }
  State4 = { void send_QUITToS(): State5 }
  State5 = { void send_QUITToL(): State6 }
  State6 = { CChoice1 receive_CChoice1LabelFromS(): <_250DASH: State7, _250: State8> }
  State7 = { String receive_250dashStrFromS(): State6 }
  State8 = { CPayload1 receive_250StrIntFromS(): end }
}
";

#[test]
fn a_global_protocol_and_its_local_form_give_the_same_typestate() {
    for protocol in [GLOBAL, LOCAL] {
        let project = Project::empty();
        project.generate(&format!("{HEADER}{protocol}"), &[]);
        let text = project.read("src/a/CProtocol.protocol");
        assert_eq!(text.split_once('\n').unwrap().1, TYPESTATE);
    }
}

#[test]
fn branches_merge_until_a_role_can_tell_them_apart() {
    let project = Project::empty();
    let module = "global protocol P(role A, role B, role C) {
        choice at A { x() from A to B; ping() from C to B; same() from B to C; left() from B to C; }
        or { y() from A to B; ping() from C to B; same() from B to C; right() from B to C; }
    }";
    project.generate(module, &[]);
    let expected = "State0 = { void send_pingToB(): State1 }
  State1 = { void receive_sameFromB(): State2 }
  State2 = { CChoice1 receive_CChoice1LabelFromB(): <LEFT: State3, RIGHT: State4> }";
    assert!(project.read("src/CProtocol.protocol").contains(expected));
}

#[test]
fn options_pick_the_role_the_package_and_the_protocol() {
    let project = Project::empty();
    let options = ["--role", "Q", "--package", "x.y", "--protocol", "Farewell"];
    project.generate(&format!("{HEADER}{GLOBAL}"), &options);
    assert!(project.read("src/x/y/QRole.java").contains("package x.y;"));
    assert!(!project.path("src/x/y/PRole.java").exists());
}

#[test]
fn a_skeleton_follows_the_protocol_until_it_is_edited() {
    let project = Project::empty();
    let generate = |label: &str| {
        let module = format!("local protocol P(self C, role S) {{ {label}() to S; }}");
        project.generate(&module, &[]);
        assert!(project.read("src/CRole.java").contains(label));
        project.read("src/CMain.java")
    };
    generate("first");
    let edited = generate("second") + "// mine\n";
    assert!(edited.contains("send_secondToS"));
    project.write("src/CMain.java", &edited);
    assert_eq!(generate("third"), edited);
}

#[test]
fn skeletons_of_awkward_protocols_compile_pass_check_and_run() {
    let project = Project::empty();
    project.generate(include_str!("awkward.scr"), &[]);
    project.generate(include_str!("tangled.scr"), &[]);
    project.compile_and_check();

    let chooser = "int_.native_.classMain OK OK_2 _250 _250_2 UNLABELLED __ NULL";
    let programs = ["int_.native_.roleMain", chooser, "int_.native_.idleMain"];
    let [heard, answers, _] = project.run_together(&["class.role"], programs);
    let expected = "class:  (text, text, text, 0, 0, NEW, [B@";
    assert!(heard.starts_with(expected), "{heard}");
    let labels = ["ok", "OK", "250", "_250", "", "_", "null", "choice"];
    let labels: String = labels.map(|label| format!("class: {label}\n")).concat();
    assert!(heard.ends_with(&labels), "{heard}");
    let values = "role: all (false, 0, a, 0.0, 0.0, 0, 0, text)";
    assert_eq!(answers, format!("{values}\nrole: or\nrole: do 0\n"));

    let programs = ["tangled.BMain", "tangled.AMain RIGHT STAY BACK CROSS"];
    let [heard, _] = project.run_together(&["A.B"], programs);
    let expected = "A: right\nA: stay\nA: back\nA: cross\nA: back\nA: stop\n";
    assert_eq!(heard, expected);
}

#[test]
fn the_largest_protocols_still_compile() {
    let branches = (0..1500).map(|n| format!("{{ m{n}() from A to B; }}"));
    let wide = format!("choice at A {}", branches.collect::<Vec<_>>().join(" or "));
    let step = "choice at A { stop() from A to B; continue X; } or { go() from A to B; }";
    let deep = format!("rec X {{ {} }}", step.repeat(750));
    let project = Project::empty();
    for (package, body) in [("wide", wide), ("deep", deep)] {
        let module = format!("global protocol P(role A, role B) {{ {body} }}");
        project.generate(&module, &["--package", package]);
    }
    project.compile_strictly();
    assert!(project.path("classes/deep/AMain.class").exists());
}
