//! Types in a stub, and their erasure.

use super::Erased;
use super::cursor::within_limit;
use super::parser::Parser;
use crate::protocol::Fault;
use crate::spec::mark::Mark;

/// A type, and the marks written inside it that speak of the value itself.
pub(super) struct Written {
    pub erased: Erased,
    pub marks: Vec<Mark>,
}

/// Bounds may name each other, even in a circle.
const MAX_BOUND_CHAIN: usize = 16;
const MAX_VARIABLES: usize = 255;

impl Parser<'_> {
    pub(super) fn written_type(&mut self) -> Result<Written, Fault> {
        let (name, marks) = self.class_type()?;
        let erased = Erased {
            name: self.erase(&name),
            dimensions: 0,
        };
        let mut written = Written { erased, marks };
        self.dimensions(&mut written)?;
        Ok(written)
    }

    /// `String @Nullable [] @NonNull []`: the first pair of brackets is the value itself.
    pub(super) fn dimensions(&mut self, written: &mut Written) -> Result<(), Fault> {
        while ["[", "...", "@"].contains(&self.cursor.current.text) {
            let marks = self.marks()?;
            if !self.cursor.accept("...")? {
                self.cursor.expect("[")?;
                self.cursor.expect("]")?;
            }
            if written.erased.dimensions == 0 {
                written.marks = marks;
            }
            written.erased.dimensions += 1;
        }
        Ok(())
    }

    /// Brings the variables of `<T extends Bound, U>` into scope, if there are any.
    pub(super) fn type_parameters(&mut self) -> Result<(), Fault> {
        if !self.cursor.accept("<")? {
            return Ok(());
        }
        loop {
            self.marks()?;
            let variable = self.cursor.word("a type variable")?;
            let bound = self.first_bound()?;
            if self.variables.len() == MAX_VARIABLES {
                let message = format!("the type variables are over the limit of {MAX_VARIABLES}");
                return Err(Fault::new(variable.at, message));
            }
            self.variables.push((variable.text, bound));
            if !self.cursor.accept(",")? {
                return self.cursor.expect(">");
            }
        }
    }

    /// The name with its first part replaced by what a single-type import says.
    pub(super) fn imported(&self, name: &str) -> String {
        let (first, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        let first = self.imports.get(first).map_or(first, String::as_str);
        [first, rest].concat()
    }

    fn first_bound(&mut self) -> Result<String, Fault> {
        let mut first = None;
        while self.cursor.accept("extends")? || self.cursor.accept("&")? {
            self.marks()?;
            let (bound, _) = self.class_type()?;
            first.get_or_insert(bound);
        }
        Ok(first.unwrap_or_else(|| "java.lang.Object".to_owned()))
    }

    /// `java.util.Map<K, V>.@Nullable Entry<K, V>`, without its type arguments.
    fn class_type(&mut self) -> Result<(String, Vec<Mark>), Fault> {
        let (mut name, mut marks) = (String::new(), Vec::new());
        loop {
            let part = self.cursor.word("a type")?;
            name.push_str(part.text);
            within_limit(&name, part.at)?;
            if self.cursor.is("<") {
                self.cursor.skip_brackets("<", ">")?;
            }
            if !self.cursor.accept(".")? {
                return Ok((name, marks));
            }
            name.push('.');
            marks = self.marks()?;
        }
    }

    fn erase(&self, name: &str) -> String {
        let bound_of = |name: &&str| {
            let mut innermost_first = self.variables.iter().rev();
            let (_, bound) = innermost_first.find(|(variable, _)| variable == name)?;
            Some(bound.as_str())
        };
        let chain = std::iter::successors(Some(name), bound_of).take(MAX_BOUND_CHAIN);
        self.imported(chain.last().unwrap_or(name))
            .replace('$', ".")
    }
}
