//! Programs whose shape would overflow the stack of a naive checker, or cost it exponential time.
//!
//! Each has a correct and a faulty entry point. A budget that runs out gives `unproven`, which the
//! markers do not allow, so no clock is needed.

use crate::support::Project;

const VALVE: &str = r#"
@jarstate.lib.Typestate("Valve")
class Valve {
  boolean open() { return System.nanoTime() % 2 == 0; }
  void pour() {}
  void shut() {}
}
"#;

const PROTOCOL: &str = "
typestate Valve {
  Shut = { boolean open(): <true: Open, false: Shut>, drop: end }
  Open = { void pour(): Open, void shut(): Shut }
}
";

fn check(members: &str) {
    let project = Project::empty();
    project.write("src/Valve.java", VALVE);
    project.write("src/Valve.protocol", PROTOCOL);
    project.write("src/Plant.java", format!("class Plant {{\n{members}}}\n"));
    project.compile_and_check();
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// Callers of `step0`, which must pour and then shut.
const CALLERS: &str = "
static void correct(int n) {
  Valve valve = new Valve();
  if (valve.open()) step0(valve, n);
}
static void neverOpens(int n) {
  Valve valve = new Valve();
  step0(valve, n); // expect: illegal-call
}
static void poursAfterwards(int n) {
  Valve valve = new Valve();
  if (valve.open()) {
    step0(valve, n);
    valve.pour(); // expect: illegal-call
  }
}
";

#[test]
fn a_chain_of_5000_helpers() {
    let links = lines(4999, |index| {
        format!(
            "static void step{index}(Valve v, int n) {{ step{}(v, n); }}",
            index + 1
        )
    });
    check(&format!(
        "{CALLERS}{links}static void step4999(Valve v, int n) {{ v.pour(); v.shut(); }}\n"
    ));
}

#[test]
fn a_recursive_group_of_200_methods() {
    let group = lines(200, |index| {
        let (next, far) = ((index + 1) % 200, (7 * index + 3) % 200);
        let way_out = if index == 199 {
            "if (n < 0) { v.shut(); return; }"
        } else {
            ""
        };
        format!(
            "static void step{index}(Valve v, int n) {{
               {way_out}
               v.pour();
               if (n % 3 == 0) step{next}(v, n - 1); else step{far}(v, n - 1);
             }}"
        )
    });
    check(&format!("{CALLERS}{group}"));
}

#[test]
fn thirty_decisions_tested_at_once() {
    let valves = lines(30, |index| format!("Valve v{index} = new Valve();"));
    let uses = lines(30, |index| {
        format!("if (v{index}.open()) {{ v{index}.pour(); v{index}.shut(); }}")
    });
    check(&format!(
        "static void correct() {{\n{valves}{uses}}}
         static void faulty() {{\n{valves}{uses}v17.pour(); // expect: illegal-call\n}}\n"
    ));
}

/// All 2^30 mixtures of answers are possible between the last question and the first test.
#[test]
fn thirty_decisions_stored_and_tested_later() {
    let questions = lines(30, |index| {
        format!("Valve v{index} = new Valve(); boolean open{index} = v{index}.open();")
    });
    let tests = |faulty| {
        lines(30, |index| match Some(index) == faulty {
            true => format!("if (open{index} || open29) v{index}.shut(); // expect: illegal-call"),
            false => format!("if (open{index}) v{index}.shut();"),
        })
    };
    check(&format!(
        "static void correct() {{\n{questions}{}}}\nstatic void faulty() {{\n{questions}{}}}\n",
        tests(None),
        tests(Some(17)),
    ));
}
