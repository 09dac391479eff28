//! Text files that people edit: argument files, configuration and baselines.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::Context;

use crate::protocol::decode;

/// Reads a file in any of the encodings that protocols may have.
pub(super) fn read(path: &Path) -> anyhow::Result<String> {
    let failure = || format!("cannot read {}", path.display());
    decode(&fs::read(path).with_context(failure)?).with_context(failure)
}

/// Replaces each `@FILE` by the lines of that file, one argument to a line.
pub(super) fn expand_argument_files(
    arguments: impl IntoIterator<Item = OsString>,
) -> anyhow::Result<Vec<OsString>> {
    let mut expanded = Vec::new();
    for argument in arguments {
        match argument.to_str().and_then(|text| text.strip_prefix('@')) {
            Some(file) => {
                let text = read(Path::new(file))?;
                expanded.extend(
                    text.lines()
                        .filter(|line| !line.is_empty())
                        .map(OsString::from),
                );
            }
            None => expanded.push(argument),
        }
    }
    Ok(expanded)
}
