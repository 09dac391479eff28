use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::*;
use crate::classfile::javac;

const P: &str = "package p;
    public class Base { void hidden() {} void widened() {} private void own() {} int shared; }
    interface Top { default void run() {} int shared = 1; }
    interface Left extends Top { default void run() {} }
    interface Right extends Top {}
    abstract class Diamond extends Base implements Right, Left {}
    class Leaf extends Diamond { void own() {} void hidden() {} }
    class Gone {}
    class Orphan extends Gone {}
    class OrphanChild extends Orphan {}";
const MIDDLE: &str = "package p; public class Middle extends Base { public void widened() {} }";
const Q: &str =
    "package q; class Far extends p.Middle { void hidden() {} public void widened() {} }";

static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
    let classes = javac::compile(&[("Base.java", P), ("Middle.java", MIDDLE), ("Far.java", Q)]);
    fs::remove_file(classes.path().join("p/Gone.class")).unwrap();
    load(classes.path())
});

fn load(path: &Path) -> Program {
    Program::load(&[path.to_owned()], &[], None).unwrap()
}

fn id(name: &str) -> ClassId {
    PROGRAM.find(name).unwrap()
}

fn names(ids: impl IntoIterator<Item = ClassId>) -> Vec<&'static str> {
    ids.into_iter().map(|id| PROGRAM.class(id).name()).collect()
}

fn resolve(class: &str, name: &str) -> MethodId {
    PROGRAM.resolve_method(id(class), name, "()V").unwrap()
}

fn selected(exact: &str, owner: &str, name: &str) -> &'static str {
    PROGRAM
        .class(
            PROGRAM
                .select_method(id(exact), resolve(owner, name))
                .unwrap()
                .class,
        )
        .name()
}

#[test]
fn lists_superclasses_and_then_interfaces_most_specific_first() {
    let expected = [
        "p/Leaf",
        "p/Diamond",
        "p/Base",
        "java/lang/Object",
        "p/Right",
        "p/Left",
        "p/Top",
    ];
    assert_eq!(names(PROGRAM.ancestors(id("p/Leaf")).to_vec()), expected);
    assert_eq!(
        names(PROGRAM.input_subtypes(id("p/Top")).to_vec()),
        ["p/Diamond", "p/Leaf", "p/Left", "p/Right"]
    );
}

#[test]
fn a_missing_superclass_is_named_and_marks_its_descendants() {
    assert!(PROGRAM.missing_supertypes(id("p/Orphan")).eq(["p/Gone"]));
    assert!(PROGRAM.has_missing_ancestor(id("p/OrphanChild")));
    assert!(!PROGRAM.has_missing_ancestor(id("p/Leaf")));
}

#[test]
fn the_most_specific_default_method_runs() {
    assert_eq!(resolve("p/Leaf", "run").class, id("p/Left"));
    assert_eq!(selected("p/Leaf", "p/Right", "run"), "p/Left");
}

#[test]
fn private_and_foreign_package_methods_are_not_overridden() {
    assert_eq!(selected("p/Leaf", "p/Base", "own"), "p/Base");
    assert_eq!(selected("p/Leaf", "p/Base", "hidden"), "p/Leaf");
    assert_eq!(selected("q/Far", "p/Base", "hidden"), "p/Base");
    assert_eq!(PROGRAM.overridden(resolve("q/Far", "hidden")), []);
}

#[test]
fn a_widened_method_is_overridden_from_another_package() {
    assert_eq!(selected("q/Far", "p/Base", "widened"), "q/Far");
    let overridden = PROGRAM.overridden(resolve("q/Far", "widened"));
    assert_eq!(
        names(overridden.iter().map(|method| method.class)),
        ["p/Middle", "p/Base"]
    );
}

#[test]
fn an_interface_field_comes_before_a_superclass_field() {
    assert_eq!(
        PROGRAM
            .resolve_field(id("p/Leaf"), "shared", "I")
            .unwrap()
            .class,
        id("p/Top")
    );
}

#[test]
fn an_interface_has_only_the_public_methods_of_object() {
    assert_eq!(resolve("p/Top", "notify").class, id("java/lang/Object"));
    assert_eq!(PROGRAM.resolve_method(id("p/Top"), "finalize", "()V"), None);
}

#[test]
fn a_method_handle_is_invoked_with_any_descriptor() {
    let method =
        PROGRAM.resolve_method(id("java/lang/invoke/MethodHandle"), "invokeExact", "(IJ)Z");
    assert_eq!(PROGRAM.method(method.unwrap()).name(), "invokeExact");
}

#[test]
fn finds_every_method_of_a_large_class() {
    let string = id("java/lang/String");
    for declared in PROGRAM.methods(string) {
        let method = PROGRAM.method(declared);
        assert_eq!(
            PROGRAM.declared_method(string, method.name(), method.descriptor()),
            Some(declared)
        );
    }
    assert_eq!(PROGRAM.declared_method(string, "length", "()J"), None);
}

#[test]
fn jdk_enum_constants_are_in_ordinal_order() {
    let constants = PROGRAM.enum_constants(id("java/lang/annotation/RetentionPolicy"));
    assert!(
        constants
            .iter()
            .map(|&field| PROGRAM.field(field).name())
            .eq(["SOURCE", "CLASS", "RUNTIME"])
    );
}

#[test]
fn resources_follow_the_class_and_never_leave_the_input() {
    let compiled = javac::compile(&[("A.java", "package p; class A {}")]);
    let outside = tempfile::TempDir::new().unwrap();
    let package: PathBuf = outside.path().join("build/classes/p");
    fs::create_dir_all(&package).unwrap();
    fs::copy(compiled.path().join("p/A.class"), package.join("A.class")).unwrap();
    fs::write(package.join("Own.protocol"), "own").unwrap();
    let secret = outside.path().join("Secret.protocol");
    fs::write(&secret, "secret").unwrap();

    for input in [
        "build",
        "build/classes",
        "build/classes/p",
        "build/classes/p/A.class",
    ] {
        let program = load(&outside.path().join(input));
        let class = program.find("p/A").unwrap();
        assert_eq!(
            program
                .resource(class, "p/x/../Own.protocol")
                .unwrap()
                .unwrap(),
            b"own"
        );
        assert_eq!(
            program.resources_named(class, "Own.protocol"),
            ["p/Own.protocol"]
        );
        for escape in [
            "p/../../../Secret.protocol",
            "p/..\\..\\..\\Secret.protocol",
            secret.to_str().unwrap(),
        ] {
            assert_eq!(
                program.resource(class, escape).unwrap(),
                None,
                "{escape} from {input}"
            );
        }
    }
}

#[test]
fn finds_each_of_many_members() {
    let names = Vec::from_iter((0..3000).map(|number| format!("m{number}")));
    let members: String = (names.iter())
        .map(|name| format!("native void {name}();"))
        .collect();
    let classes = javac::compile(&[("Wide.java", &format!("class Wide {{ {members} }}"))]);
    let program = load(classes.path());
    let class = program.find("Wide").unwrap();
    for name in &names {
        let found = program.declared_method(class, name, "()V").unwrap();
        assert_eq!(program.method(found).name(), name);
        assert_eq!(program.declared_method(class, name, "()I"), None);
    }
}
