//! The one thing that generic signatures (JVMS 4.7.9.1) are read for: which types are variables.

use crate::classfile::Method;

/// Whether each parameter that the source declares, and the result, is a bare type variable.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct TypeVariables {
    pub parameters: Vec<bool>,
    pub result: bool,
}

impl TypeVariables {
    pub(super) fn of(method: Method<'_>) -> Self {
        method.signature().and_then(Self::parse).unwrap_or_default()
    }

    fn parse(signature: &str) -> Option<Self> {
        let (_, mut rest) = signature.split_once('(')?;
        let mut parameters = Vec::new();
        while !rest.starts_with(')') {
            parameters.push(rest.starts_with('T'));
            rest = after_type(rest)?;
        }
        let result = rest.starts_with(")T");
        Some(Self { parameters, result })
    }
}

fn after_type(signature: &str) -> Option<&str> {
    let element = signature.trim_start_matches('[');
    if !element.starts_with(['L', 'T']) {
        return element.get(1..);
    }
    let mut depth = 0;
    let end = element.bytes().position(|byte| {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>');
        byte == b';' && depth == 0
    })?;
    element.get(end + 1..)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_bare_variables() {
        let found = TypeVariables::parse("<T:La/B;>(ITT;[TT;La/C<TT;La/D<*>;>.E;TU;)TT;^TX;");
        let parameters = vec![false, true, false, false, true];
        assert_eq!(
            found,
            Some(TypeVariables {
                parameters,
                result: true
            })
        );
    }

    #[test]
    fn gives_up_on_a_damaged_signature() {
        for damaged in ["", "(", "(La/B<;)V", "(é)V", "([["] {
            assert_eq!(TypeVariables::parse(damaged), None, "{damaged}");
        }
    }
}
