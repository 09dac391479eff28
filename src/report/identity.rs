//! What makes a finding the same one after its code was edited and compiled again.
//!
//! Lines, offsets, local names and the jar's name are left out, and so are the numbers that
//! compilers give to lambdas, anonymous classes and accessors.

use std::fmt;

use super::names::base_name;
use super::printable;
use crate::finding::{Finding, Rule};

/// Stands for a part that a finding does not have.
const ABSENT: &str = "-";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Identity {
    /// A class, or the name of a protocol file.
    owner: String,
    method: String,
    pub rule: Rule,
    subject: String,
}

impl Identity {
    pub fn of(finding: &Finding) -> Self {
        let at = &finding.location;
        let owner = at.class.as_deref().or(at.file.as_deref().map(base_name));
        let name = at.method.as_deref().unwrap_or_default();
        // A numbered method's parameters are what it captures, and change as freely as its number.
        let is_numbered = without_numbers(name) != name;
        let descriptor = at.descriptor.as_deref().filter(|_| !is_numbered);
        Self {
            owner: column(owner.unwrap_or_default()),
            method: column(&[name, descriptor.unwrap_or_default()].concat()),
            rule: finding.rule,
            subject: column(&finding.subject),
        }
    }

    /// Reads what `Display` wrote.
    pub fn parse(line: &str) -> Option<Self> {
        let columns: Vec<_> = line.split('\t').map(str::trim).collect();
        let [owner, method, rule, subject] = columns[..] else {
            return None;
        };
        Some(Self {
            owner: owner.to_owned(),
            method: method.to_owned(),
            rule: Rule::named(rule)?,
            subject: subject.to_owned(),
        })
    }

    pub fn class(&self) -> Option<&str> {
        (self.method != ABSENT).then_some(&self.owner)
    }

    /// FNV-1a, because the standard library's hash may change between releases.
    pub fn fingerprint(&self, occurrence: usize) -> String {
        let hash = (self.to_string().bytes()).fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
        format!("{hash:016x}:{occurrence}")
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let columns = [&self.owner, &self.method, self.rule.name(), &self.subject];
        out.write_str(&columns.join("\t"))
    }
}

fn column(text: &str) -> String {
    match printable(&without_numbers(text)).trim() {
        "" => ABSENT.to_owned(),
        // At the start of a line this would begin a comment.
        text => text.replace('#', "\\u{23}"),
    }
}

/// Turns `Cart$1`, `lambda$pay$12` and Kotlin's `pay$lambda-3` into `Cart$N`, `lambda$pay$N` and
/// `pay$lambda-N`.
fn without_numbers(name: &str) -> String {
    let mut result = String::with_capacity(name.len());
    let mut characters = name.chars().peekable();
    while let Some(character) = characters.next() {
        if character.is_ascii_digit() && (result.ends_with('$') || result.ends_with("$lambda-")) {
            while characters.next_if(char::is_ascii_digit).is_some() {}
            result.push('N');
        } else {
            result.push(character);
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Location;

    fn identity(class: &str, method: &str, descriptor: &str) -> Identity {
        let location = Location {
            class: Some(class.into()),
            method: Some(method.into()),
            descriptor: Some(descriptor.into()),
            ..Location::default()
        };
        Identity::of(&Finding::new(Rule::IllegalCall, location, String::new()))
    }

    #[test]
    fn numbers_given_by_compilers_do_not_count() {
        for (before, after) in [
            ("lambda$pay$0", "lambda$pay$12"),
            ("pay$lambda-1", "pay$lambda-2"),
            ("$anonfun$pay$1$adapted", "$anonfun$pay$3$adapted"),
        ] {
            assert_eq!(
                identity("A$1", before, "()V"),
                identity("A$2", after, "(I)V")
            );
        }
    }

    #[test]
    fn numbers_and_overloads_written_by_people_do() {
        assert_ne!(identity("A", "md4", "()V"), identity("A", "md5", "()V"));
        assert_ne!(identity("A", "pay", "()V"), identity("A", "pay", "(I)V"));
    }

    #[test]
    fn obfuscated_names_survive_a_round_trip() {
        let odd = identity("#a\tb", " \n", "()V");
        assert!(!odd.to_string().starts_with('#'));
        assert_eq!(Identity::parse(&odd.to_string()), Some(odd));
    }
}
