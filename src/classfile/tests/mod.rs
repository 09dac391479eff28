mod oracle;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::*;

const SOURCE: &str = include_str!("Sample.java");

/// javac's output for `Sample.java`, by file stem.
static FILES: LazyLock<BTreeMap<String, Vec<u8>>> = LazyLock::new(|| {
    let classes = javac::compile(&[("Sample.java", SOURCE)]);
    let files = classes
        .path()
        .join("sample")
        .read_dir()
        .unwrap()
        .map(|file| file.unwrap().path());
    files
        .map(|path| {
            (
                path.file_stem().unwrap().display().to_string(),
                std::fs::read(path).unwrap(),
            )
        })
        .collect()
});

fn class(name: &str) -> Class {
    Class::parse(&FILES[name]).unwrap()
}

fn method<'a>(class: &'a Class, name: &str) -> Method<'a> {
    class
        .methods()
        .find(|method| method.name() == name)
        .unwrap()
}

fn line_of(text: &str) -> Option<u32> {
    SOURCE
        .lines()
        .zip(1..)
        .find_map(|(line, number)| line.contains(text).then_some(number))
}

#[test]
fn reads_visible_and_invisible_annotations_with_their_elements() {
    let sample = class("Sample");
    let [kept, dropped] = &sample.annotations()[..] else {
        panic!("expected two annotations")
    };
    assert_eq!(
        (kept.type_name, kept.simple_name()),
        ("sample/Sample$Kept", "Kept")
    );
    assert_eq!(kept.strings("value"), ["a", "é\0😀"]);
    assert_eq!(kept.element("kind"), Some(&ElementValue::Enum("B")));
    assert_eq!(kept.element("flag"), Some(&ElementValue::Boolean(true)));
    assert_eq!(dropped.strings("value"), ["one"]);
}

#[test]
fn merges_visible_and_invisible_parameter_annotations() {
    let sample = class("Sample");
    let parameters = method(&sample, "annotated").parameter_annotations();
    let names: Vec<Vec<_>> = parameters
        .iter()
        .map(|all| all.iter().map(Annotation::simple_name).collect())
        .collect();
    assert_eq!(names, [vec![], vec!["Kept", "Dropped"]]);
}

#[test]
fn tells_what_a_type_annotation_is_on() {
    let sample = class("Sample");
    let targets: Vec<_> = method(&sample, "annotated")
        .type_annotations()
        .iter()
        .map(|found| found.target)
        .collect();
    assert_eq!(targets, [TypeTarget::Result, TypeTarget::Parameter(1)]);
    let on_fields: Vec<_> = (sample.fields())
        .filter_map(|field| {
            Some((
                field.name(),
                field.type_annotations().first()?.is_top_level(),
            ))
        })
        .collect();
    assert_eq!(
        on_fields,
        [("inner", true), ("names", false), ("elements", false)]
    );
}

#[test]
fn reads_lines_variables_and_throws_clauses() {
    let sample = class("Sample");
    let read = method(&sample, "read");
    let code = read.code().unwrap();
    let last = code.bytes().len() as u16 - 1;
    assert_eq!(sample.source_file(), Some("Sample.java"));
    assert_eq!(read.first_line(), line_of("int first"));
    assert_eq!(code.line_at(last), line_of("1.5f"));
    assert_eq!(
        (code.local_name(2, 0), code.local_name(2, last)),
        (None, Some("first"))
    );
    assert!(
        read.exception_names()
            .eq(["java/io/IOException", "java/lang/InterruptedException"])
    );
}

#[test]
fn follows_a_call_site_to_its_lambda() {
    let sample = class("Sample");
    let mut sites = (0..u16::MAX).filter_map(|index| sample.pool().call_site(index).ok());
    let site = sites.find(|site| site.name == "get").unwrap();
    let bootstrap = sample.bootstrap(site.bootstrap).unwrap();
    let Constant::MethodHandle(body) = bootstrap.arguments[1] else {
        panic!("expected a handle")
    };
    assert_eq!(bootstrap.method.member.name, "metafactory");
    assert_eq!(body.member.name, "lambda$closure$0");
    assert_eq!(sample.bootstrap(999), Err(ClassError::Bootstrap(999)));
}

#[test]
fn knows_where_a_class_is_declared() {
    let (inner, anonymous) = (class("Sample$Inner"), class("Sample$1"));
    assert_eq!(class("Sample").enclosing_class(), None);
    assert_eq!(inner.enclosing_class(), Some("sample/Sample"));
    assert!(inner.inner_class().unwrap().access.is_private());
    assert_eq!(anonymous.enclosing_class(), Some("sample/Sample"));
    assert_eq!(
        anonymous.enclosing_method(),
        Some(("anonymous", "()Ljava/lang/Object;"))
    );
}

#[test]
fn refuses_a_class_cut_short_at_any_byte() {
    let bytes = &FILES["Sample"];
    for length in 4..bytes.len() {
        assert_eq!(
            Class::parse(&bytes[..length]).err(),
            Some(ClassError::Truncated),
            "{length}"
        );
    }
}
