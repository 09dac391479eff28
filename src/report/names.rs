//! Locations as a Java developer writes them.

use crate::classfile::descriptor;
use crate::finding::Location;

/// The last part of a path.
pub(super) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The package of a dotted class name; empty for the unnamed package.
pub(super) fn package(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |(package, _)| package)
}

fn simple_name(class: &str) -> &str {
    class.rsplit_once('.').map_or(class, |(_, name)| name)
}

/// `shop.Cart.add(Item, int)`, or only the class.
pub(super) fn member(location: &Location) -> Option<String> {
    let class = location.class.as_deref()?;
    let Some(method) = &location.method else {
        return Some(class.to_owned());
    };
    let parameters: Vec<_> =
        descriptor::parameters(location.descriptor.as_deref().unwrap_or("()V"))
            .map(|parameter| simple_name(&descriptor::java_name(parameter)).to_owned())
            .collect();
    Some(format!("{class}.{method}({})", parameters.join(", ")))
}

/// `file`, followed by as much of `:line:column` as is known.
pub(super) fn position(file: &str, location: &Location) -> String {
    match (location.line, location.column) {
        (Some(line), Some(column)) => format!("{file}:{line}:{column}"),
        (Some(line), None) => format!("{file}:{line}"),
        (None, _) => file.to_owned(),
    }
}

/// `Cart.java:31`, or `Cart.pay@17` for code without line numbers.
pub(super) fn short_position(location: &Location) -> String {
    let class = location.class.as_deref().map(simple_name);
    match (&location.file, location.line, class, &location.method) {
        (Some(file), Some(line), ..) => format!("{}:{line}", base_name(file)),
        (_, _, Some(class), Some(method)) => match location.offset {
            Some(offset) => format!("{class}.{method}@{offset}"),
            None => format!("{class}.{method}"),
        },
        (file, ..) => (class.or(file.as_deref().map(base_name)).unwrap_or_default()).to_owned(),
    }
}

/// The source file's path below its root, or else the class file's.
pub(super) fn file_or_class_file(location: &Location) -> Option<String> {
    let class_file = |class: &String| format!("{}.class", class.replace('.', "/"));
    (location.file.clone()).or_else(|| location.class.as_ref().map(class_file))
}

pub(super) fn widest(texts: &[impl AsRef<str>]) -> usize {
    let widths = texts.iter().map(|text| text.as_ref().chars().count());
    widths.max().unwrap_or(0)
}

/// A `{:width$}` would panic on a name of more than 65,535 characters.
pub(super) fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width.saturating_sub(text.chars().count()))
}
