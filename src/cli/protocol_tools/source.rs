//! Protocol files on disk: finding them, reading them and showing their faults.

use std::borrow::Cow;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Context, bail, ensure};
use rustc_hash::FxHashMap;

use crate::cli::output;
use crate::protocol::syntax::{File, TypeName};
use crate::protocol::{self, Automaton, Fault};
use crate::report::printable;

/// How many problems of one file are shown.
const MAX_SHOWN: usize = 100;
const LONGEST_LINE_SHOWN: usize = 10_000;

/// Passes over hidden entries, such as `.git` and macOS's `._` files, and links to folders.
pub(super) fn protocols_below(folder: &Path) -> anyhow::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let entry = entry?;
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            found.extend(protocols_below(&path)?);
        } else if path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("protocol"))
        {
            found.push(path);
        }
    }
    Ok(found)
}

/// How types are told apart, there being no classes to resolve them against.
#[derive(Clone, Copy)]
pub(super) enum Naming {
    Simple,
    /// With imports spelt out, and without a package that needs no import.
    Full,
}

fn full_names(file: &File) -> impl Fn(&TypeName) -> String {
    let imports = file.imports.iter().filter(|import| !import.wildcard);
    let imports = imports.filter_map(|import| import.name.rsplit_once('.'));
    let packages: FxHashMap<_, _> = imports.map(|(package, class)| (class, package)).collect();
    move |written| {
        let outermost = written.name.split('.').next().unwrap_or_default();
        let name = match packages.get(outermost) {
            Some(package) => format!("{package}.{written}"),
            None => written.to_string(),
        };
        let mut implicit = file.package.as_deref().into_iter().chain(["java.lang"]);
        let shortened = implicit.find_map(|package| name.strip_prefix(package)?.strip_prefix('.'));
        shortened.unwrap_or(&name).to_owned()
    }
}

fn simple_name(written: &TypeName) -> String {
    let name = written.to_string();
    name.rsplit('.').next().unwrap_or(&name).to_owned()
}

pub(super) struct Source {
    pub path: PathBuf,
    /// The path, safe to print.
    pub name: String,
    pub bytes: Vec<u8>,
    pub text: String,
}

impl Source {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let name = printable(&path.to_string_lossy()).into_owned();
        let context = || format!("cannot read {name}");
        // Room for the largest protocol in UTF-16.
        let limit = 2 * protocol::MAX_BYTES + 2;
        let mut bytes = Vec::new();
        let file = fs::File::open(path).with_context(context)?;
        file.take(limit as u64 + 1)
            .read_to_end(&mut bytes)
            .with_context(context)?;
        ensure!(
            bytes.len() <= limit,
            "{name} is larger than the limit of {} MiB",
            protocol::MAX_BYTES >> 20
        );
        let text = protocol::decode(&bytes).with_context(context)?;
        Ok(Self {
            path: path.to_owned(),
            name,
            bytes,
            text,
        })
    }

    pub(super) fn automaton(&self, naming: Naming) -> Result<Automaton, Vec<Fault>> {
        let file = protocol::parse(&self.text)?;
        let full_name = full_names(&file);
        Automaton::build(&file, |written| match naming {
            Naming::Simple => Ok(simple_name(written)),
            Naming::Full => Ok(full_name(written)),
        })
    }

    /// Shows the faults, if there are any, and fails.
    pub(super) fn valid<T>(&self, result: Result<T, Vec<Fault>>) -> anyhow::Result<T> {
        result.or_else(|faults| {
            output::eprint(&self.render(&Level::ERROR, &faults));
            bail!("{} is not a valid protocol", self.name)
        })
    }

    pub(super) fn render(&self, level: &Level, faults: &[Fault]) -> String {
        let shown = faults.iter().take(MAX_SHOWN);
        let mut text: String = shown.map(|fault| self.render_fault(level, fault)).collect();
        if faults.len() > MAX_SHOWN {
            text += &format!("and {} more in {}\n", faults.len() - MAX_SHOWN, self.name);
        }
        text
    }

    fn render_fault(&self, level: &Level, fault: &Fault) -> String {
        let line = self
            .text
            .lines()
            .nth(fault.line as usize - 1)
            .unwrap_or_default();
        if line.len() > LONGEST_LINE_SHOWN {
            return format!("{}:{fault}\n", self.name);
        }
        let line: String = line.chars().map(visible).collect();
        let start = line
            .char_indices()
            .nth(fault.column as usize - 1)
            .map_or(line.len(), |(offset, _)| offset);
        let rest = line[start..].trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let mark = AnnotationKind::Primary
            .span(start..line.len() - rest.len())
            .label(fault.help.as_deref());
        let snippet = Snippet::source(&line)
            .path(&self.name)
            .line_start(fault.line as usize);
        let report = level
            .clone()
            .primary_title(&fault.message)
            .element(snippet.annotation(mark));
        Renderer::styled().render(&[report]) + "\n\n"
    }
}

/// Replaces one character by one, so that columns stay true.
fn visible(character: char) -> char {
    let is_safe = character == '\t'
        || matches!(
            printable(character.encode_utf8(&mut [0; 4])),
            Cow::Borrowed(_)
        );
    if is_safe {
        character
    } else {
        char::REPLACEMENT_CHARACTER
    }
}
