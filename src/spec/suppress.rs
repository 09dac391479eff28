//! `@Suppress`, which covers all that is written inside the annotated class or method.

use super::Spec;
use super::annotations::{Enclosure, MAX_NESTING};
use super::mark::Mark;
use crate::finding::Rule;
use crate::program::{ClassId, MethodId};

impl Spec<'_> {
    pub(crate) fn is_suppressed(
        &self,
        class: ClassId,
        method: Option<MethodId>,
        rule: Rule,
    ) -> bool {
        let covers = |mark: &Mark| match mark {
            Mark::Suppress(rules) => {
                rules.is_empty()
                    || rules
                        .iter()
                        .any(|name| name == rule.name() || name == "all")
            }
            _ => false,
        };
        let outward = |&enclosure: &Enclosure| match enclosure {
            Enclosure::Class(class) => self.around(class),
            Enclosure::Method(method) => Some(
                self.lambda_owner(method)
                    .map_or(Enclosure::Class(method.class), Enclosure::Method),
            ),
        };
        let innermost = method.map_or(Enclosure::Class(class), Enclosure::Method);
        std::iter::successors(Some(innermost), outward)
            .take(MAX_NESTING)
            .any(|enclosure| self.marks_on(enclosure).iter().any(covers))
    }

    /// The method in which a lambda is written. Its name would not tell overloads apart.
    fn lambda_owner(&self, lambda: MethodId) -> Option<MethodId> {
        if !self.program.method(lambda).access().is_synthetic() {
            return None;
        }
        self.program.methods(lambda.class).find(|&method| {
            let body = self.bodies.get(method).and_then(Result::ok);
            body.is_some_and(|body| {
                body.closures
                    .iter()
                    .any(|closure| closure.body.method == Some(lambda))
            })
        })
    }
}
