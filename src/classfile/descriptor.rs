//! Field and method descriptors (JVMS 4.3). No function here panics on a malformed one.

/// The parameter types of a method descriptor, each as a field descriptor.
pub(crate) fn parameters(descriptor: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = descriptor.strip_prefix('(').unwrap_or_default();
    std::iter::from_fn(move || {
        let (first, after) = split_type(rest)?;
        rest = after;
        Some(first)
    })
}

/// Shows each parameter type to `visit`, and gives the result type if all is well formed.
pub(crate) fn scan<'a>(descriptor: &'a str, mut visit: impl FnMut(&'a str)) -> Option<&'a str> {
    let mut rest = descriptor.strip_prefix('(')?;
    while let Some((first, after)) = split_type(rest) {
        visit(first);
        rest = after;
    }
    rest.strip_prefix(')')
        .filter(|&result| result == "V" || is_field(result))
}

/// The result type of a method descriptor: a field descriptor, or `V`.
pub(crate) fn result(descriptor: &str) -> &str {
    match memchr::memchr(b')', descriptor.as_bytes()) {
        Some(end) if end > 0 && is_outside_names(&descriptor.as_bytes()[..end]) => {
            &descriptor[end + 1..]
        }
        _ => after_parameters(descriptor),
    }
}

fn is_outside_names(parameters: &[u8]) -> bool {
    let mut after_last_name = parameters.iter().rev().take_while(|&&byte| byte != b';');
    after_last_name.all(|&byte| byte != b'L')
}

fn after_parameters(descriptor: &str) -> &str {
    // A class name may contain `)`, so the parameters have to be stepped over.
    let length: usize = parameters(descriptor).map(str::len).sum();
    descriptor
        .get(length + 1..)
        .and_then(|rest| rest.strip_prefix(')'))
        .unwrap_or_default()
}

/// `Ljava/lang/String;` gives `java/lang/String`; primitives and arrays give nothing.
pub(crate) fn class_name(descriptor: &str) -> Option<&str> {
    descriptor.strip_prefix('L')?.strip_suffix(';')
}

/// `[Ljava/lang/String;` gives `java.lang.String[]`.
pub(crate) fn java_name(descriptor: &str) -> String {
    let element = descriptor.trim_start_matches('[');
    let name = match element {
        "B" => "byte",
        "C" => "char",
        "D" => "double",
        "F" => "float",
        "I" => "int",
        "J" => "long",
        "S" => "short",
        "V" => "void",
        "Z" => "boolean",
        _ => class_name(element).unwrap_or(element),
    };
    dotted(name) + &"[]".repeat(descriptor.len() - element.len())
}

/// `java/lang/String` gives `java.lang.String`.
pub(crate) fn dotted(internal_name: &str) -> String {
    internal_name.replace('/', ".")
}

pub(super) fn is_field(descriptor: &str) -> bool {
    matches!(split_type(descriptor), Some((_, "")))
}

pub(super) fn is_method(descriptor: &str) -> bool {
    scan(descriptor, |_| ()).is_some()
}

#[inline]
fn split_type(text: &str) -> Option<(&str, &str)> {
    let bytes = text.as_bytes();
    let element = bytes.iter().position(|&byte| byte != b'[')?;
    let last = match bytes[element] {
        b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' => element,
        b'L' => memchr::memchr(b';', bytes).filter(|&end| end > element + 1)?,
        _ => return None,
    };
    text.split_at_checked(last + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_a_method_descriptor() {
        let descriptor = "(I[[La/B);J)[Ljava/lang/String;";
        assert_eq!(
            parameters(descriptor).collect::<Vec<_>>(),
            ["I", "[[La/B);", "J"]
        );
        assert_eq!(java_name(result(descriptor)), "java.lang.String[]");
        assert!(is_method(descriptor));
    }

    #[test]
    fn refuses_malformed_descriptors() {
        for bad in [
            "", "(", "()", "x)V", "(V)V", "(L;)V", "(La)V", "()[", "()II", "é",
        ] {
            assert!(!is_method(bad) && !is_field(bad), "{bad}");
        }
    }
}
