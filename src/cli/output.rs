//! Writing to the standard streams and to files.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use anyhow::Context;

use crate::report::{printable, printable_lines};

const RED: Style = AnsiColor::Red.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();

/// Prints results. Colours are dropped unless the stream is a terminal that wants them, and a
/// reader that has gone away is no error.
pub(super) fn print(text: &str) -> anyhow::Result<()> {
    let mut stream = anstream::stdout().lock();
    let written = stream.write_all(text.as_bytes());
    match written.and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

pub(super) fn eprint(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub(super) fn error(message: &str) {
    complain("error", RED, &printable(message));
}

pub(super) fn warning(message: &str) {
    complain("warning", YELLOW, &printable(message));
}

/// Reports the error that ends a command. Unlike a name from the input, it may have several lines.
pub(super) fn failure(error: &anyhow::Error) {
    let message = printable_lines(&format!("{error:#}"));
    complain("error", RED, &message);
}

fn complain(label: &str, style: Style, message: &str) {
    eprint(&format!("{style}{label}{style:#}: {message}\n"));
}

/// Writes a file whole or not at all, creating its folder if need be.
pub(super) fn write_file(path: &Path, content: impl AsRef<[u8]>) -> anyhow::Result<()> {
    replace(path, content.as_ref()).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A rename would put a regular file in the place of `/dev/stdout` or a named pipe.
        return fs::write(path, content);
    }
    // A symbolic link stays one: it is its target that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.write_all(content)?;
    draft.persist(&path)?;
    Ok(())
}
