//! `jarstate scribble`: Java endpoints from a Scribble protocol.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::{Status, output};
use crate::protocol::{self, Fault};
use crate::report::printable;
use crate::scribble::{self, File, Package, Projections};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A Scribble module with global or local protocols
    file: PathBuf,
    /// The source root to write below
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Generate this role only
    #[arg(long, value_name = "R")]
    role: Option<String>,
    /// The Java package [default: `a` for `module a.b;`]
    #[arg(long, value_name = "P")]
    package: Option<Package>,
    /// Generate this protocol only [default: all that are neither `aux` nor used by another]
    #[arg(long, value_name = "NAME")]
    protocol: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Status> {
    let path = &arguments.file;
    let text = read(path).with_context(|| format!("cannot read {}", path.display()))?;
    match scribble::project(&text, arguments.protocol.as_deref()) {
        Ok(projections) => {
            let files = generate(projections, arguments);
            write(&files.context(path.display().to_string())?, &arguments.out)?;
            Ok(Status::Clean)
        }
        Err(faults) => {
            faults.iter().for_each(|fault| report(path, fault));
            Ok(Status::BadInput)
        }
    }
}

fn read(path: &Path) -> anyhow::Result<String> {
    let mut bytes = Vec::new();
    let limit = scribble::MAX_BYTES;
    let file = fs::File::open(path)?;
    if file.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        bail!("the file is larger than {limit} bytes");
    }
    Ok(protocol::decode(&bytes)?)
}

fn report(path: &Path, fault: &Fault) {
    let path = path.to_string_lossy();
    let Fault { line, column, .. } = fault;
    let (path, message) = (printable(&path), printable(&fault.message));
    output::eprint(&format!("error: {path}:{line}:{column}: {message}\n"));
    if let Some(help) = &fault.help {
        output::eprint(&format!("  help: {}\n", printable(help)));
    }
}

fn generate(projections: Projections, arguments: &Arguments) -> anyhow::Result<Vec<File>> {
    let mut endpoints = projections.endpoints;
    if let Some(role) = &arguments.role {
        let roles: Vec<_> = endpoints.iter().map(|it| it.role.clone()).collect();
        if !roles.contains(role) {
            bail!(
                "there is no endpoint for role `{role}`, only for {}",
                roles.join(", ")
            );
        }
        endpoints.retain(|endpoint| endpoint.role == *role);
    }
    let package = arguments.package.as_ref().unwrap_or(&projections.package);
    Ok(scribble::generate(&endpoints, package)?)
}

/// Reads what is in the way before it writes anything. A file that would not change keeps its date,
/// so that a build does not compile it again.
fn write(files: &[File], root: &Path) -> anyhow::Result<()> {
    let existing = files.iter().map(|file| content(&root.join(&file.path)));
    let existing = existing.collect::<anyhow::Result<Vec<_>>>()?;
    for (file, existing) in files.iter().zip(existing) {
        let path = root.join(&file.path);
        let outcome = match existing {
            Some(old) if old == file.text.as_bytes() => "unchanged",
            Some(old) if !file.may_replace(&old) => "kept your",
            _ => output::write_file(&path, &file.text).map(|()| "wrote")?,
        };
        let path = path.to_string_lossy();
        output::print(&format!("{outcome} {}\n", printable(&path)))?;
    }
    Ok(())
}

fn content(path: &Path) -> anyhow::Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error).with_context(|| format!("cannot write {}", path.display())),
    }
}
