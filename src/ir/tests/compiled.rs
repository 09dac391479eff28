//! What javac emits for the methods of `Idioms.java`.

use std::sync::LazyLock;

use insta::assert_snapshot;

use super::listing::listing;
use super::{assert_all_lower, load};
use crate::classfile::javac;
use crate::ir::{BlockId, Bodies, Reg, bridge_target};
use crate::program::{MethodId, Program};

static PROGRAM: LazyLock<Program> =
    LazyLock::new(|| load(javac::compile(&[("Idioms.java", include_str!("Idioms.java"))]).path()));
static BODIES: LazyLock<Bodies> = LazyLock::new(|| Bodies::new(&PROGRAM));

fn method(class: &str, name: &str) -> MethodId {
    let mut methods = PROGRAM.methods(PROGRAM.find(class).unwrap());
    methods
        .find(|&method| PROGRAM.method(method).name() == name)
        .unwrap()
}

fn lowered(class: &str, name: &str) -> String {
    listing(&PROGRAM, BODIES.get(method(class, name)).unwrap().unwrap())
}

fn idiom(name: &str) -> String {
    lowered("Idioms", name)
}

#[test]
fn every_body_is_well_formed() {
    assert!(assert_all_lower(&PROGRAM) > 20);
}

#[test]
fn loads_and_stores_leave_no_moves() {
    assert_snapshot!(idiom("copies"), @"b0: r1 = String.trim(r0); t1 = String.length(r1); return Number");
    assert_snapshot!(idiom("assignedInTest"), @r"
    b0: r1 = 0; goto b1
    b1: r2 = Supplier.get(r0); if r2 is null b3 else b2
    b2: r1 = Number; goto b1
    b3: return r1
    ");
}

#[test]
fn a_local_on_the_stack_is_saved_before_it_is_overwritten() {
    assert_snapshot!(idiom("overwritten"), @"b0: t1 = r0; r0 = r1; Idioms.take(t1, r1); return");
}

#[test]
fn only_the_slots_that_differ_are_moved_at_a_join() {
    assert_snapshot!(idiom("ternary"), @r"
    b0: if r1 Equal 0 b2 else b1
    b1: t2 = Null; goto b3
    b2: t1 = New(); Object.<init>(t1); t2 = t1; goto b3
    b3: Idioms.take(r0, t2); return
    ");
}

#[test]
fn wide_values_are_numbers() {
    assert_snapshot!(idiom("wide"), @"b0: Array(r1); t1 = GetField(r0); PutField(r0, Number); MayThrow(); Array(r1); return Number");
}

#[test]
fn concatenation_and_record_methods_call_nothing() {
    assert_snapshot!(idiom("concatenation"), @"b0: return Literal");
    assert_snapshot!(lowered("Point", "equals"), @"b0: MayThrow(); return Number");
}

#[test]
fn enum_switches_name_their_constants() {
    assert_snapshot!(idiom("enumSwitch"), @r"
    b0: if r2 Equal 0 b2 else b1
    b1: t1 = r0; goto b3
    b2: t1 = r1; goto b3
    b3: Switch(t1); switch t1 [GREEN b5, RED b4] else b6
    b4: return 2
    b5: return 1
    b6: return 3
    ");
    assert_snapshot!(idiom("ordinal"), @r"
    b0: Switch(r0); switch r0 [AMBER b1] else b2
    b1: return 5
    b2: return 6
    ");
}

#[test]
fn the_default_of_an_exhaustive_switch_is_the_compilers() {
    assert!(idiom("exhaustive").contains("throw t1 (by compiler)"));
}

#[test]
fn booleans_are_followed_through_boxes() {
    assert_snapshot!(idiom("boxed"), @"b0: r1 = BoxBoolean(r0); t1 = UnboxBoolean(r1); t2 = BoxBoolean(1); t2 = UnboxBoolean(t2); t1 = Logic(t1, t2); return t1");
}

#[test]
fn only_an_inserted_null_check_is_a_dereference() {
    assert_snapshot!(idiom("bound"), @"b0: t1 = Objects.requireNonNull(r0); Bind(r0); t1 = Closure<String.length>(r0); return t1");
}

#[test]
fn constructor_references_and_array_methods_resolve() {
    assert_snapshot!(idiom("constructor"), @"b0: t1 = Closure<StringBuilder.<init>>(); return t1");
    assert_snapshot!(idiom("cloned"), @"b0: t1 = Array.clone(r0); Cast<Array>(t1); return t1");
}

#[test]
fn a_synchronized_block_keeps_no_handler_that_covers_itself() {
    assert_snapshot!(idiom("locked"), @r"
    b0: r1 = r0; Lock(r0); goto b1
    b1: Idioms.take(r0, Null); return; catch any b2
    b2: r2 = caught; throw r2
    ");
}

#[test]
fn an_assertion_may_or_may_not_run() {
    assert!(idiom("asserted").starts_with("b0: if Number NotEqual 0"));
}

#[test]
fn only_the_guards_of_try_with_resources_are_the_compilers() {
    let guards = |name, mark| idiom(name).matches(mark).count();
    assert_eq!(guards("resource", "is null (by compiler)"), 2);
    assert_eq!(guards("handWritten", "is null b"), 2);
}

#[test]
fn a_loop_at_the_start_gets_an_entry_of_its_own() {
    assert_snapshot!(idiom("forever"), @r"
    b0: goto b1
    b1: goto b1
    ");
}

#[test]
fn what_a_handler_reads_is_live_where_something_can_throw() {
    let body = BODIES
        .get(method("Idioms", "handlerNeeds"))
        .unwrap()
        .unwrap();
    let live = |block| [0, 1, 2].map(|local| body.liveness.is_live(BlockId(block), Reg(local)));
    assert_eq!(live(0), [true, true, false]);
    assert_eq!(live(body.handlers[0].target.0), [true, false, false]);
}

#[test]
fn a_bridge_leads_to_the_method_it_calls() {
    let target = method("Idioms", "get");
    let bridge = PROGRAM
        .declared_method(target.class, "get", "()Ljava/lang/Object;")
        .unwrap();
    assert_eq!(bridge_target(&BODIES, bridge), Some(target));
    assert_eq!(bridge_target(&BODIES, target), None);
}
