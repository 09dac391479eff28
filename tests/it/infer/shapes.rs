//! Small classes, one for each thing that `infer` has to get right.

use std::sync::LazyLock;

use super::automaton::Automaton;
use crate::support::{Project, Run, repository};

static SHAPES: LazyLock<Project> = LazyLock::new(|| {
    let project = Project::empty();
    project.copy(&repository("tests/it/infer/shapes"), "src/shapes");
    project.compile(&["-g"]);
    project
});

fn infer(arguments: &str) -> Run {
    SHAPES.jarstate(&format!("infer classes {arguments}"))
}

#[track_caller]
fn assert_arrows(arguments: &str, expected: &str) -> Run {
    let run = infer(&format!("--class {arguments}")).expect_status(0);
    let mut arrows = Automaton::read(&run.stdout).arrows();
    let mut expected = Vec::from_iter(expected.lines().map(str::trim));
    arrows.sort();
    expected.sort_unstable();
    assert_eq!(arrows, expected, "{}", run.stdout);
    run
}

#[test]
fn the_customer_of_the_paper_has_four_states() {
    assert_arrows(
        "Customer",
        "Initial -createDebitAccount()-> DebitReady
         Initial -createSavingsAccount()-> SavingsReady
         Initial drops
         DebitReady -createSavingsAccount()-> DebitReadySavingsReady
         SavingsReady -createDebitAccount()-> DebitReadySavingsReady
         DebitReadySavingsReady -transferFunds()-> DebitReadySavingsReady
         DebitReadySavingsReady -closeAccounts()-> Initial",
    )
    .says("Not createDebitAccount(): may leave `debit` unfinished.")
    .says("Not transferFunds(): may use `savings` while it is null.");
}

#[test]
fn a_guard_makes_states_and_a_setting_does_not() {
    assert_arrows(
        "Door",
        "Closed -open()-> Open
         Closed -isOpen():false-> Closed
         Closed drops
         Open -shut()-> Closed
         Open -pass()-> Open
         Open -isOpen():true-> Open
         Open drops",
    )
    .says("Not shut(), pass(): would throw IllegalStateException.");
}

#[test]
fn an_enum_names_the_states_and_decides() {
    assert_arrows(
        "Download",
        "New -start()-> InProgress
         New drops
         InProgress -poll():IN_PROGRESS-> InProgress
         InProgress -poll():DONE-> Done
         InProgress drops
         Done -save()-> Done
         Done drops",
    );
}

#[test]
fn a_constant_argument_selects_the_state() {
    assert_arrows(
        "Pump",
        "NotEnabled -setEnabled(boolean = true)-> Enabled
         NotEnabled -setEnabled(boolean = false)-> NotEnabled
         NotEnabled drops
         Enabled -setEnabled(boolean = true)-> Enabled
         Enabled -setEnabled(boolean = false)-> NotEnabled
         Enabled -run()-> Enabled
         Enabled drops",
    );
}

#[test]
fn a_socket_has_to_be_closed() {
    assert_arrows(
        "Client",
        "NoSocket -connect(String)-> SocketOpen
         NoSocket drops
         SocketOpen -send(int)-> SocketOpen
         SocketOpen -hangUp()-> NoSocket",
    );
}

#[test]
fn a_state_that_cannot_finish_is_dropped() {
    assert_arrows(
        "Jammable",
        "Initial -open()-> AccountReady
         Initial drops
         AccountReady -close()-> Initial
         Unreachable -jam()-> Unreachable
         Unreachable drops",
    )
    .says("Not jam(): `account` could not be finished after that.");
    (infer("--class Hoarder").expect_status(2))
        .says("no protocol for shapes.Hoarder: no sequence of calls is sure to finish")
        .says("`account`");
}

#[test]
fn the_class_of_a_field_is_inferred_first() {
    assert_arrows(
        "Porch",
        "DoorClosed -enter()-> DoorOpen
         DoorClosed drops
         DoorOpen -leave()-> DoorClosed
         DoorOpen drops",
    );
}

#[test]
fn a_cycle_is_named_until_a_member_is_declared() {
    (infer("--class Hen").expect_status(0))
        .says("warning: shapes.Egg, shapes.Hen hold each other")
        .says("declare the protocol of one of them");
    SHAPES.write(
        "egg/Egg.protocol",
        "typestate Egg { Laid = { void hatch(): end } }",
    );
    SHAPES.write("egg/egg.config", "shapes.Egg=Egg.protocol");
    assert_arrows(
        "Hen --protocols egg",
        "Initial -lay()-> EggLaid
         Initial drops
         EggLaid -brood()-> Initial",
    )
    .omits("cycle");
}

#[test]
fn a_field_that_others_change_is_no_state() {
    assert_arrows("Lender", "Initial drops").says("No order of calls was found to matter");
}

#[test]
fn fields_without_effect_are_left_out() {
    assert_arrows(
        "Printer",
        "Open -print()-> Open
         Open -close()-> Closed
         Open drops
         Closed -close()-> Closed
         Closed drops",
    )
    .says("showed no effect: `a`, `b`");
}

#[test]
fn past_the_limit_it_names_the_fields_to_leave_out() {
    (infer("--class Form --max-states 4").expect_status(2))
        .says("it has more than 4 states")
        .says("`name` (2 values), `street` (2 values), `town` (2 values)")
        .says("--ignore-field");
    let run = infer("--class Form --max-states 4 --ignore-field Form.town").expect_status(0);
    assert_eq!(Automaton::read(&run.omits("town()").stdout).0.len(), 4);
}

#[test]
fn all_attaches_the_protocols_for_a_client() {
    let run = infer("--all --out all").expect_status(0);
    assert_eq!(
        run.stdout,
        "shapes.Archway: 1 state\nshapes.Door: 2 states\n"
    );
    let client = Project::empty();
    client.copy(&SHAPES.path("src"), "src");
    client.copy(&SHAPES.path("all"), "protocols");
    client.write(
        "src/Visit.java",
        "class Visit {
            void rude() { new shapes.Door().pass(); }
            void polite() { shapes.Door door = new shapes.Door(); door.open(); door.pass(); }
            void free() { new shapes.Archway().pass(); }
        }",
    );
    client.compile(&["-g"]);
    for command in ["check", "audit"] {
        let arguments = "classes/Visit.class --classpath classes --protocols protocols";
        let run = client.jarstate(&format!("{command} {arguments} --format json"));
        assert_eq!(run.each("method"), ["rude"], "{}", run.stdout);
        assert_eq!(run.each("rule"), ["illegal-call"]);
    }
}

#[test]
fn single_classes_can_share_a_folder() {
    infer("--class Door --out some").expect_status(0);
    infer("--class Pump --out some").expect_status(0);
    assert!(
        SHAPES
            .read("some/shapes.Door.config")
            .ends_with("shapes.Door=shapes.Door.protocol\n")
    );
    assert!(
        SHAPES
            .read("some/shapes.Pump.protocol")
            .contains("typestate Pump")
    );
}

#[test]
fn the_contracts_are_a_stub_that_the_class_keeps() {
    let stub = infer("--class Teller --contracts").expect_status(0).stdout;
    let declarations = Vec::from_iter(stub.lines().filter_map(|it| it.strip_prefix("  static ")));
    let expected = [
        r#"@Ensures("Ready") shapes.Account opened();"#,
        r#"void payIn(@Requires("Ready") @Ensures("Ready") shapes.Account p1);"#,
        r#"void settle(@Requires("Ready") shapes.Account p1, @Nullable String p2);"#,
        "@Nullable String remark(int p1);",
    ];
    assert_eq!(declarations, expected);
    SHAPES.write("stubs/inferred.astub", stub);
    (SHAPES.jarstate("check classes/shapes/Teller.class --classpath classes --protocols stubs"))
        .expect_status(0);
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    infer("").expect_status(2).says("--class");
    infer("--all").expect_status(2).says("--out");
    (infer("--class Dor").expect_status(2)).says("did you mean `Door`?");
    (infer("--class Door --ignore-field verbos").expect_status(2)).says("did you mean `verbose`?");
    SHAPES.write("taken", "");
    (infer("--all --out taken").expect_status(2)).says("cannot write taken");
    SHAPES.write("broken/Door.protocol", "typestate Door {");
    SHAPES.write("broken/door.config", "shapes.Door=Door.protocol");
    (infer("--class Porch --protocols broken").expect_status(2))
        .says("error: broken/Door.protocol");
}
