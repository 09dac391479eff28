//! Writes inferred contracts as an `.astub` file.

use super::types::source_name;
use crate::analysis::behaviour::{MethodContract, Promise};
use crate::classfile::descriptor;
use crate::program::{ClassId, Program};

const HEADER: &str = "// Inferred from bytecode.\nimport jarstate.lib.*;\n";

pub(super) fn write(program: &Program, mut contracts: Vec<MethodContract>) -> String {
    let package = |class: ClassId| program.class(class).package();
    // The unnamed package has no `package` line, so it has to come first.
    contracts.sort_by_key(|it| (package(it.method.class), it.method));
    let (mut text, mut open_package) = (HEADER.to_owned(), "");
    for of_class in contracts.chunk_by(|one, two| one.method.class == two.method.class) {
        let class = of_class[0].method.class;
        let name = source_name(program, program.class(class).name());
        let lines = String::from_iter(of_class.iter().filter_map(|it| declaration(program, it)));
        if lines.is_empty() || !is_writable(&name) {
            continue;
        }
        if std::mem::replace(&mut open_package, package(class)) != open_package {
            text += &format!("\npackage {};\n", descriptor::dotted(open_package));
        }
        let name = name[open_package.len()..].trim_start_matches('.');
        text += &format!("\nclass {name} {{\n{lines}}}\n");
    }
    text
}

/// Gives nothing for a method whose name Java cannot spell.
fn declaration(program: &Program, contract: &MethodContract) -> Option<String> {
    let method = program.method(contract.method);
    let typed = |(promise, ty): (&Promise, &str)| annotations(promise) + &type_name(program, ty);
    let parameters = contract.parameters.iter();
    let parameters = (parameters
        .zip(descriptor::parameters(method.descriptor()))
        .zip(1..))
    .map(|(parameter, number)| format!("{} p{number}", typed(parameter)));
    let modifier = if method.access().is_static() {
        "static "
    } else {
        ""
    };
    is_writable(method.name()).then(|| {
        format!(
            "  {modifier}{} {}({});\n",
            typed((&contract.result, descriptor::result(method.descriptor()))),
            method.name(),
            Vec::from_iter(parameters).join(", ")
        )
    })
}

fn is_writable(dotted: &str) -> bool {
    (dotted.chars()).all(|letter| letter.is_alphanumeric() || "._$".contains(letter))
}

/// A stub file has many packages and one list of imports, so names stay in full.
fn type_name(program: &Program, ty: &str) -> String {
    let element = ty.trim_start_matches('[');
    let Some(class) = descriptor::class_name(element) else {
        return descriptor::java_name(ty);
    };
    let full = source_name(program, class);
    let short = full
        .strip_prefix("java.lang.")
        .filter(|it| !it.contains('.'));
    short.unwrap_or(&full).to_owned() + &"[]".repeat(ty.len() - element.len())
}

fn annotations(promise: &Promise) -> String {
    let listing = |annotation: &str, states: &[String]| match states {
        [] => String::new(),
        [only] => format!("@{annotation}(\"{only}\") "),
        _ => format!("@{annotation}({{\"{}\"}}) ", states.join("\", \"")),
    };
    let nullable = if promise.is_nullable {
        "@Nullable "
    } else {
        ""
    };
    listing("Requires", &promise.requires) + &listing("Ensures", &promise.ensures) + nullable
}
