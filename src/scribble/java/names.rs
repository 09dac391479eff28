//! Java's rules for names.

use std::path::PathBuf;
use std::str::FromStr;

use rustc_hash::FxHashSet;

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue \
    default do double else enum extends false final finally float for goto if implements import \
    instanceof int interface long native new null package private protected public return short \
    static strictfp super switch synchronized this throw throws transient true try void volatile \
    while";

fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

pub(super) fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !is_keyword(word)
}

/// Makes an identifier of a Scribble word, which may be empty or start with a digit.
pub(super) fn identifier(word: &str) -> String {
    match word {
        "" => "UNLABELLED".to_owned(),
        _ if is_keyword(word) => format!("{word}_"),
        _ if is_identifier(word) => word.to_owned(),
        _ => format!("_{word}"),
    }
}

pub(super) fn capitalised(word: &str) -> String {
    let (first, rest) = word.split_at(word.len().min(1));
    first.to_ascii_uppercase() + rest
}

pub(super) fn decapitalised(word: &str) -> String {
    let (first, rest) = word.split_at(word.len().min(1));
    first.to_ascii_lowercase() + rest
}

/// The names that are taken in one place.
#[derive(Default)]
pub(super) struct Scope(FxHashSet<String>);

impl Scope {
    pub fn is_taken(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// Takes `wanted`, or else the first free one of `wanted_2`, `wanted_3` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while !self.0.insert(name.clone()) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

/// The parts of a package name; none for the unnamed package.
#[derive(Clone, Debug)]
pub(crate) struct Package(Vec<String>);

impl Package {
    pub(in crate::scribble) fn of_module(name: &[&str]) -> Self {
        let parts = name.split_last().map_or(name, |(_, parts)| parts);
        Self(parts.iter().map(|part| identifier(part)).collect())
    }

    pub(super) fn path_of(&self, file: &str) -> PathBuf {
        self.0.iter().collect::<PathBuf>().join(file)
    }

    pub(super) fn declaration(&self) -> String {
        if self.0.is_empty() {
            return String::new();
        }
        format!("package {};\n\n", self.0.join("."))
    }
}

impl FromStr for Package {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        if name.is_empty() {
            Ok(Self(Vec::new()))
        } else if name.split('.').all(is_identifier) {
            Ok(Self(name.split('.').map(str::to_owned).collect()))
        } else {
            Err("not a Java package name")
        }
    }
}
