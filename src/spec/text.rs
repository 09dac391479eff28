//! A protocol, stub or config file as text, and findings that point into it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::finding::{Finding, Location, Rule};
use crate::protocol::{self, Fault, MAX_BYTES, Position};

const MAX_SNIPPET_CHARS: usize = 1000;

pub(super) struct TextFile {
    pub name: String,
    archive: Option<String>,
    pub text: Cow<'static, str>,
}

impl TextFile {
    pub(super) fn built_in(name: &str, text: &'static str) -> Self {
        Self {
            name: name.to_owned(),
            archive: None,
            text: text.into(),
        }
    }

    /// An error names the file and the cause.
    pub(super) fn read(path: &Path) -> Result<Self, String> {
        let name = path.display().to_string();
        match read_within_limit(path) {
            Ok(bytes) => Self::decode(name, None, &bytes),
            Err(cause) => Err(format!("cannot read {name}: {cause}")),
        }
    }

    pub(super) fn decode(
        name: String,
        archive: Option<&str>,
        bytes: &[u8],
    ) -> Result<Self, String> {
        if bytes.len() > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(format!("{name} is larger than the limit of {limit} MiB"));
        }
        let text =
            protocol::decode(bytes).map_err(|cause| format!("cannot read {name}: {cause}"))?;
        Ok(Self {
            name,
            archive: archive.map(str::to_owned),
            text: text.into(),
        })
    }

    /// The location of `at`, and the text of its line.
    pub(super) fn locate(&self, at: Position) -> (Location, String) {
        let location = Location {
            archive: self.archive.clone(),
            file: Some(self.name.clone()),
            line: Some(at.line),
            column: Some(at.column),
            ..Location::default()
        };
        let line = self.text.lines().nth(at.line.saturating_sub(1) as usize);
        let snippet = line.unwrap_or_default().chars().take(MAX_SNIPPET_CHARS);
        (location, snippet.collect())
    }

    pub(super) fn finding(&self, fault: Fault) -> Finding {
        let (line, column) = (fault.line, fault.column);
        let (location, snippet) = self.locate(Position { line, column });
        Finding {
            subject: self
                .name
                .rsplit(['/', '\\'])
                .next()
                .unwrap_or_default()
                .to_owned(),
            notes: Vec::from_iter(fault.help),
            snippet: Some(snippet),
            ..Finding::new(Rule::InvalidProtocol, location, fault.message)
        }
    }
}

/// Reads one byte past the limit at most. Opening a pipe or a device could block for ever.
fn read_within_limit(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
