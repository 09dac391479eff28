//! Bytecode that today's javac never emits: subroutines, irreducible loops, other compilers' idioms
//! and damage.

use insta::assert_snapshot;

use super::assembler::Assembler;

const ACONST_NULL: u8 = 0x01;
const ICONST_0: u8 = 0x03;
const LDC: u8 = 0x12;
const ALOAD: u8 = 0x19;
const ILOAD_1: u8 = 0x1b;
const ALOAD_0: u8 = 0x2a;
const ASTORE: u8 = 0x3a;
const POP: u8 = 0x57;
const DUP: u8 = 0x59;
const SWAP: u8 = 0x5f;
const IFEQ: u8 = 0x99;
const GOTO: u8 = 0xa7;
const JSR: u8 = 0xa8;
const RET: u8 = 0xa9;
const TABLESWITCH: u8 = 0xaa;
const RETURN: u8 = 0xb1;
const ATHROW: u8 = 0xbf;
const MONITORENTER: u8 = 0xc2;
const IFNULL: u8 = 0xc6;

const YIELD: [&str; 3] = ["java/lang/Thread", "yield", "()V"];
const GC: [&str; 3] = ["java/lang/System", "gc", "()V"];
const CLOSE: [&str; 3] = ["java/io/Reader", "close", "()V"];

fn error(code: &[u8]) -> String {
    Assembler::default().bytes(code).lower().unwrap_err()
}

#[test]
fn a_subroutine_is_copied_for_each_caller() {
    let mut code = Assembler::default();
    code.label("try")
        .call(true, YIELD)
        .label("end")
        .jump(JSR, "finally")
        .bytes(&[RETURN]);
    code.label("any")
        .bytes(&[ASTORE, 2])
        .jump(JSR, "finally")
        .bytes(&[ALOAD, 2, ATHROW]);
    code.label("finally")
        .bytes(&[ASTORE, 3])
        .call(true, GC)
        .bytes(&[RET, 3]);
    assert_snapshot!(code.handler(["try", "end", "any"]).lower().unwrap(), @r"
    b0: Thread.yield(); goto b1; catch any b2
    b1: r3 = Number; System.gc(); return
    b2: r2 = caught; r3 = Number; System.gc(); throw r2
    ");
}

/// A `finally` inside a `finally`.
#[test]
fn a_subroutine_returns_after_calling_another() {
    let mut code = Assembler::default();
    code.jump(JSR, "outer").bytes(&[RETURN]);
    code.label("outer")
        .bytes(&[ASTORE, 2])
        .jump(JSR, "inner")
        .call(true, YIELD)
        .bytes(&[RET, 2]);
    code.label("inner")
        .bytes(&[ASTORE, 3])
        .call(true, GC)
        .bytes(&[RET, 3]);
    assert_snapshot!(code.lower().unwrap(), @"b0: r2 = Number; r3 = Number; System.gc(); Thread.yield(); return");
}

#[test]
fn ret_can_leave_two_subroutines_at_once() {
    let mut code = Assembler::default();
    code.jump(JSR, "outer").call(true, GC).bytes(&[RETURN]);
    code.label("outer")
        .bytes(&[ASTORE, 2])
        .jump(JSR, "inner")
        .call(true, YIELD)
        .bytes(&[RET, 2]);
    code.label("inner").bytes(&[ASTORE, 3, RET, 2]);
    assert_snapshot!(code.lower().unwrap(), @"b0: r2 = Number; r3 = Number; System.gc(); return");
}

/// Each subroutine is called twice and may be left by a jump.
#[test]
fn code_after_an_abandoned_subroutine_is_not_copied() {
    let mut code = Assembler::default();
    for local in 2..40 {
        let (subroutine, next) = (format!("subroutine {local}"), format!("next {local}"));
        code.jump(JSR, &subroutine)
            .jump(JSR, &subroutine)
            .jump(GOTO, &next);
        code.label(&subroutine)
            .bytes(&[ASTORE, local, ILOAD_1])
            .jump(IFEQ, &next)
            .bytes(&[RET, local])
            .label(&next);
    }
    assert_eq!(
        code.call(true, GC)
            .bytes(&[RETURN])
            .lower()
            .unwrap()
            .matches("System.gc")
            .count(),
        1
    );
}

#[test]
fn subroutines_that_double_at_each_level_are_refused() {
    let mut code = Assembler::default();
    code.jump(JSR, "2").bytes(&[RETURN]);
    for local in 2..40 {
        let inner = (local + 1).to_string();
        code.label(&local.to_string())
            .bytes(&[ASTORE, local])
            .jump(JSR, &inner)
            .jump(JSR, &inner)
            .bytes(&[RET, local]);
    }
    code.label("40").bytes(&[ASTORE, 40, RET, 40]);
    let error = code.lower().unwrap_err();
    assert!(error.contains("too complex"), "{error}");
}

#[test]
fn a_loop_may_have_two_entries() {
    let mut code = Assembler::default();
    code.bytes(&[ILOAD_1])
        .jump(IFEQ, "second")
        .label("first")
        .call(true, YIELD);
    code.label("second")
        .call(true, GC)
        .bytes(&[ILOAD_1])
        .jump(IFEQ, "first")
        .bytes(&[RETURN]);
    assert_snapshot!(code.lower().unwrap(), @r"
    b0: if r1 Equal 0 b1 else b3
    b1: System.gc(); if r1 Equal 0 b3 else b2
    b2: return
    b3: Thread.yield(); goto b1
    ");
}

#[test]
fn values_swapped_around_a_loop_do_not_overwrite_each_other() {
    let mut code = Assembler::default();
    code.bytes(&[ALOAD_0, ACONST_NULL])
        .label("loop")
        .bytes(&[SWAP, ILOAD_1])
        .jump(IFEQ, "loop");
    assert_snapshot!(code.bytes(&[MONITORENTER, RETURN]).lower().unwrap(), @r"
    b0: t1 = r0; t2 = Null; goto b1
    b1: if r1 Equal 0 b3 else b2
    b2: Lock(t1); return
    b3: t3 = t2; t4 = t1; t1 = t3; t2 = t4; goto b1
    ");
}

#[test]
fn a_handler_may_also_be_reached_normally() {
    let mut code = Assembler::default();
    code.label("try")
        .call(true, GC)
        .bytes(&[ALOAD_0])
        .label("any")
        .bytes(&[ATHROW]);
    assert_snapshot!(code.handler(["try", "any", "any"]).lower().unwrap(), @r"
    b0: System.gc(); caught = r0; goto b1; catch any b1
    b1: throw caught
    ");
}

#[test]
fn lombok_tests_its_resource_itself() {
    let mut code = Assembler::default();
    code.bytes(&[ALOAD_0]).call(
        true,
        [
            "java/util/Collections",
            "singletonList",
            "(Ljava/lang/Object;)Ljava/util/List;",
        ],
    );
    code.bytes(&[ICONST_0])
        .call(false, ["java/util/List", "get", "(I)Ljava/lang/Object;"])
        .jump(IFNULL, "end");
    code.bytes(&[ALOAD_0])
        .call(false, CLOSE)
        .label("end")
        .bytes(&[RETURN]);
    assert_snapshot!(code.lower().unwrap(), @r"
    b0: if r0 is null (by compiler) b2 else b1
    b1: Reader.close(r0); goto b2
    b2: return
    ");
}

#[test]
fn both_guards_of_javac_8_are_the_compilers() {
    let mut code = Assembler::default();
    code.bytes(&[ACONST_NULL, ASTORE, 2, ALOAD, 0])
        .jump(IFNULL, "end")
        .bytes(&[ALOAD, 2])
        .jump(IFNULL, "plain");
    code.label("try")
        .bytes(&[ALOAD_0])
        .call(false, CLOSE)
        .label("tried")
        .jump(GOTO, "end");
    code.label("any").bytes(&[ASTORE, 3, ALOAD, 2, ALOAD, 3]);
    code.call(
        false,
        [
            "java/lang/Throwable",
            "addSuppressed",
            "(Ljava/lang/Throwable;)V",
        ],
    )
    .jump(GOTO, "end");
    code.label("plain")
        .bytes(&[ALOAD_0])
        .call(false, CLOSE)
        .label("end")
        .bytes(&[RETURN]);
    assert_eq!(
        code.handler(["try", "tried", "any"])
            .lower()
            .unwrap()
            .matches("is null (by compiler)")
            .count(),
        2
    );
}

#[test]
fn damage_is_named_with_its_offset() {
    let whole_range = [
        TABLESWITCH,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0x80,
        0,
        0,
        0,
        0x7f,
        0xff,
        0xff,
        0xff,
    ];
    let damaged: [&[u8]; 9] = [
        &[GOTO, 0, 1],
        &[ALOAD_0, POP, POP, RETURN],
        &[ALOAD, 64, RETURN],
        &[LDC, 200, RETURN],
        &[ALOAD_0, POP],
        &[0xfe],
        &[RET, 1],
        &[ILOAD_1, IFEQ, 0, 4, ALOAD_0, RETURN],
        &whole_range,
    ];
    assert_snapshot!(damaged.map(error).join("\n"), @r"
    a jump does not lead to the start of an instruction (bytecode offset 0)
    the operand stack underflows (bytecode offset 2)
    local variable 64 is beyond the method's max_locals (bytecode offset 0)
    constant 200 is missing or of the wrong kind (bytecode offset 0)
    control runs past the end of the code (bytecode offset 1)
    0xfe is not a valid opcode here (bytecode offset 0)
    ret is reached without a return address (bytecode offset 0)
    paths meet with operand stacks of different heights (bytecode offset 4)
    the code ends inside an instruction (bytecode offset 0)
    ");
}

#[test]
fn a_call_with_more_parameters_than_the_jvm_allows_is_refused() {
    let call_with = |count| {
        let descriptor = format!("({})V", "I".repeat(count));
        let mut code = Assembler::default();
        code.bytes(&vec![ICONST_0; count])
            .call(true, ["Other", "take", &descriptor]);
        code.bytes(&[RETURN]).lower()
    };
    assert!(call_with(255).is_ok());
    assert!(call_with(256).unwrap_err().contains("constant"));
}

/// Lowering checks liveness against its definition.
#[test]
fn liveness_holds_for_more_registers_than_a_word_has_bits() {
    let mut code = Assembler::default();
    code.locals(131)
        .bytes(&[ALOAD_0, ASTORE, 63, ALOAD_0, ASTORE, 130]);
    code.label("loop")
        .bytes(&[ALOAD, 63, ASTORE, 64])
        .call(true, YIELD);
    code.bytes(&[ALOAD, 64, ASTORE, 130])
        .label("end")
        .bytes(&[ILOAD_1]);
    code.jump(IFEQ, "loop").bytes(&[RETURN]);
    code.label("any")
        .bytes(&[ALOAD, 130, MONITORENTER, ALOAD, 64, ATHROW]);
    let listing = code.handler(["loop", "end", "any"]).lower().unwrap();
    assert!(listing.contains("r130 = r64"), "{listing}");
}

#[test]
fn a_handler_inside_an_instruction_is_refused() {
    let mut code = Assembler::default();
    code.label("try")
        .bytes(&[ALOAD])
        .label("inside")
        .bytes(&[0, RETURN]);
    assert!(
        code.handler(["try", "inside", "try"])
            .lower()
            .unwrap_err()
            .contains("instruction boundaries")
    );
}

#[test]
fn the_longest_method_needs_no_deep_recursion() {
    let branches = [ILOAD_1, IFEQ, 0, 3].repeat(16_000);
    assert_eq!(
        Assembler::default()
            .bytes(&branches)
            .bytes(&[RETURN])
            .lower()
            .unwrap()
            .lines()
            .count(),
        16_001
    );
}

#[test]
fn an_absurdly_deep_stack_is_refused() {
    assert!(error(&[&[ALOAD_0][..], &[DUP; 60_000], &[RETURN]].concat()).contains("too complex"));
}

#[test]
fn random_code_gives_an_error_or_a_well_formed_body() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut lowered = 0;
    for _ in 0..2_000 {
        let mut code = Assembler::default();
        code.bytes(&[ALOAD_0, ILOAD_1, ACONST_NULL]);
        for label in 0..6 {
            code.label(&label.to_string());
            match random.u8(..8) {
                0 => code.jump([GOTO, JSR][random.usize(..2)], &random.u8(..6).to_string()),
                1 | 2 => code.bytes(&[DUP]).jump(IFNULL, &random.u8(..6).to_string()),
                3 => code.bytes(&[[ASTORE, ALOAD, RET][random.usize(..3)], random.u8(..3)]),
                4 => code.bytes(&[random.u8(..)]),
                5 => code.handler(["0", &label.to_string(), "5"]).call(true, GC),
                _ => code.bytes(&[random.u8(POP..=SWAP)]),
            };
        }
        lowered += usize::from(code.bytes(&[ATHROW]).lower().is_ok());
    }
    assert!(lowered > 100, "only {lowered} of the methods were valid");
}
