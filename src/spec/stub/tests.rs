use super::*;

/// One line for each class and member, with its marks.
fn outline(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for class in parse(text).unwrap() {
        lines.push(format!("{} {:?}", class.name, class.marks));
        for member in &class.members {
            let parameters = Vec::from_iter(member.parameters.iter().flatten().map(|p| &p.marks));
            lines.push(format!("{member} {:?} {parameters:?}", member.marks));
        }
    }
    lines
}

fn fault(text: &str) -> String {
    parse(text).unwrap_err().to_string()
}

#[test]
fn erases_generics_and_expands_imports() {
    let text = "import java.util.Map; import java.io.*; import static a.B.c;
        package p.q;
        public sealed class Box<T extends Comparable<T> & Cloneable, U> extends A<T> implements B permits C {
          <V extends T> Box(V first, U... rest) throws IOException, a.Oops;
          Map.Entry<T, ? super U>[] pairs(Box<T, U> this, final Map.Entry<T, List<int[]>> e, int grid[][]) { return \"}\"; }
          non-sealed interface Lid { default void shut(U) {} }
        }";
    let expected = [
        "p/q/Box$Lid []",
        "method shut(java.lang.Object) [] [[]]",
        "p/q/Box []",
        "constructor (Comparable, java.lang.Object[]) [] [[], []]",
        "method pairs(java.util.Map.Entry, int[][]) [] [[], []]",
    ];
    assert_eq!(outline(text), expected);
}

#[test]
fn reads_known_annotations_and_skips_the_rest() {
    let text = r#"import jatyc.lib.Ensures; import com.google.java.contract.Requires;
        @Inert @Pure(a = {@B(")"), 1}) class A { /* note */ // note
          @Ensures(value = {"X", "Y",}) A f(@Requires("x > 0") int x, @Guard(Guard.Kind.TRUE) boolean b);
          @Nullable static final String ONE, TWO = f(';', 2);
          @javax.annotation.Nonnull(when = When.MAYBE) Object g(@Calls("close") A a);
        }"#;
    let expected = [
        "A [Inert]",
        r#"method f(int, boolean) [Ensures(["X", "Y"])] [[], [Guard(True)]]"#,
        "field `ONE` [Nullness(Nullable)] []",
        "field `TWO` [Nullness(Nullable)] []",
        r#"method g(A) [Nullness(Nullable)] [[Role(Calls("close"))]]"#,
    ];
    assert_eq!(outline(text), expected);
}

#[test]
fn a_type_annotation_before_an_array_speaks_of_its_elements() {
    let text = "import jatyc.lib.Nullable; class A {
          void f(@Nullable A[] a, A @Nullable [] b, A[] @Nullable [] c, p.@Nullable A d, @CheckForNull A[] e);
        }";
    let marks = "[[], [Nullness(Nullable)], [], [Nullness(Nullable)], [Nullness(CheckForNull)]]";
    assert_eq!(
        outline(text)[1],
        format!("method f(A[], A[], A[][], p.A, A[]) [] {marks}")
    );
}

#[test]
fn reads_enums_records_and_annotation_types() {
    let text = "package p; enum E { A(1) { void f() {} }, B; E(int n); static {} }
        package q; record R(int x) { int x(); }; @interface N { int[] value() default {1}; } enum F { A }";
    let expected = [
        "p/E []",
        "constructor (int) [] [[]]",
        "q/R []",
        "method x() [] []",
        "q/N []",
        "method value() [] []",
        "q/F []",
    ];
    assert_eq!(outline(text), expected);
}

#[test]
fn a_fault_has_its_line_and_column() {
    let cases = [
        (
            "class A {\n  void f()\n  void g();\n}",
            "3:3: expected `;`, found `void`",
        ),
        ("class A {\n  f(); }", "2:3: method `f` lacks a result type"),
        (
            "class A { void f(int a int b); }",
            "1:24: expected `,` or `)`, found `int`",
        ),
        (
            "class A {",
            "1:10: expected a type, found the end of the file",
        ),
        ("class é /* é", "1:9: this comment is never closed"),
        ("@A(\"x\n\")", "1:4: this string is never closed"),
        ("class A { List<A f(); }", "1:15: this `<` is never closed"),
        (
            "void f();",
            "1:1: expected `import`, `package` or a class, found `void`",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(fault(text), expected);
    }
    assert!(fault("class A { void f(@Guard(YES) boolean b); }").contains("lacks a valid value"));
}

#[test]
fn refuses_what_is_over_a_limit() {
    assert!(fault(&"class A {".repeat(100_000)).contains("limit of 32"));
    assert!(fault(&format!("class {} {{}}", "A".repeat(1001))).contains("limit of 1000"));
    assert!(fault(&format!("package {}a;", "a.".repeat(1000))).contains("limit of 1000"));
    assert!(fault(&format!("class A<{}T> {{}}", "T,".repeat(255))).contains("limit of 255"));
}

#[test]
fn deep_generics_and_circular_bounds_cost_no_stack() {
    let deep = format!("{}A{}", "L<".repeat(100_000), ">".repeat(100_000));
    let text = format!("class A<T extends U, U extends T> {{ void f({deep} a, T t); }}");
    assert_eq!(outline(&text)[1], "method f(L, U) [] [[], []]");
}

#[test]
fn survives_random_damage() {
    let sound = r#"import a.B; package p; @Inert class A<T extends B> { @Ensures({"é"}) T[] f(@X('\'') int... n) throws E; enum E { A; } }"#;
    let pieces = Vec::from_iter(sound.chars());
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let mut damaged = pieces.clone();
        for _ in 0..random.usize(1..4) {
            damaged[random.usize(..pieces.len())] = pieces[random.usize(..pieces.len())];
        }
        damaged.truncate(random.usize(..2 * pieces.len()));
        if let Err(fault) = parse(&String::from_iter(&damaged)) {
            assert!(
                fault.line == 1 && fault.column as usize <= damaged.len() + 1,
                "{fault}"
            );
        }
    }
}
