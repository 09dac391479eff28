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

/// The same for a reader, with the names that compilers make up put into words.
pub(super) fn code(location: &Location) -> Option<String> {
    let (class, member) = (location.class.as_deref()?, member(location)?);
    let method = location.method.as_deref().unwrap_or_default();
    let around_lambda = method
        .strip_prefix("lambda$")
        .and_then(|it| it.rsplit_once('$'));
    Some(match (method, around_lambda) {
        ("<init>", _) => format!("new {}", member.replacen(".<init>", "", 1)),
        ("<clinit>", _) => format!("the static initialiser of {class}"),
        (_, Some(("new" | "static" | "null", _))) => format!("a lambda in {class}"),
        (_, Some((around, _))) => format!("a lambda in {class}.{around}"),
        _ => member,
    })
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_compilers_make_up_are_put_into_words() {
        for (method, expected) in [
            ("pay", "shop.Cart.pay(int, String[])"),
            ("<init>", "new shop.Cart(int, String[])"),
            ("<clinit>", "the static initialiser of shop.Cart"),
            ("lambda$pay$7", "a lambda in shop.Cart.pay"),
            ("lambda$new$0", "a lambda in shop.Cart"),
            ("lambda$0", "shop.Cart.lambda$0(int, String[])"),
        ] {
            let location = Location {
                class: Some("shop.Cart".into()),
                method: Some(method.into()),
                descriptor: Some("(I[Ljava/lang/String;)V".into()),
                ..Location::default()
            };
            assert_eq!(code(&location).unwrap(), expected);
        }
    }
}
