//! Class folders, single class files and folders of jars.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Archive, Entries, Store, Unreadable, has_extension, is_archive_name, layout};

/// The archives below a folder of jars, sorted. Empty for a class folder and for a file.
pub(crate) fn archives_in(folder: &Path) -> Vec<PathBuf> {
    if !folder.is_dir() {
        return Vec::new();
    }
    let listed = Archive::list_folder(folder, &mut Vec::new());
    if listed.has_classes() {
        Vec::new()
    } else {
        listed.archive_files(folder)
    }
}

impl Archive {
    pub(super) fn list_folder(folder: &Path, unreadable: &mut Vec<Unreadable>) -> Self {
        let entries = list(folder, usize::MAX, |_| true, unreadable);
        Self {
            name: folder.display().to_string(),
            store: Store::Folder(folder.to_owned()),
            entries,
        }
    }

    /// One class file, with the files beside it as its resources.
    pub(super) fn list_class_file(file: &Path) -> Self {
        let folder = file.parent().unwrap_or(Path::new(""));
        let walked = if folder.as_os_str().is_empty() {
            Path::new(".")
        } else {
            folder
        };
        let is_resource = |path: &Path| !has_extension(path, &["class"]);
        let mut entries = list(walked, 1, is_resource, &mut Vec::new());
        entries.push(
            &file.file_name().unwrap_or_default().to_string_lossy(),
            None,
        );
        Self {
            name: file.display().to_string(),
            store: Store::Folder(folder.to_owned()),
            entries,
        }
    }

    pub(super) fn has_classes(&self) -> bool {
        self.entries()
            .any(|entry| entry.class_name().is_some() && !layout::is_litter(entry.path()))
    }

    pub(super) fn archive_files(&self, folder: &Path) -> Vec<PathBuf> {
        let paths = self.entries().map(|entry| entry.path());
        let archives = paths.filter(|path| is_archive_name(path) && !layout::is_litter(path));
        let mut files: Vec<_> = archives.map(|path| folder.join(path)).collect();
        files.sort();
        files
    }
}

/// Follows links, of which some build tools make whole output folders.
fn list(
    folder: &Path,
    depth: usize,
    wanted: impl Fn(&Path) -> bool,
    unreadable: &mut Vec<Unreadable>,
) -> Entries {
    let mut entries = Entries::default();
    for found in WalkDir::new(folder).follow_links(true).max_depth(depth) {
        match found {
            Ok(file) if file.file_type().is_file() && wanted(file.path()) => {
                let relative = file.path().strip_prefix(folder).unwrap_or(file.path());
                entries.push(
                    &relative
                        .to_string_lossy()
                        .replace(std::path::MAIN_SEPARATOR, "/"),
                    None,
                );
            }
            Ok(_) => {}
            Err(error) => unreadable.extend(hidden_code(&error)),
        }
    }
    entries
}

/// A link in a circle hides nothing, and neither does a dead link to a resource.
fn hidden_code(error: &walkdir::Error) -> Option<Unreadable> {
    let (path, cause) = error.path().zip(error.io_error())?;
    let is_code = is_archive_name(path) || has_extension(path, &["class"]);
    (is_code || cause.kind() == io::ErrorKind::PermissionDenied)
        .then(|| (path.display().to_string(), cause.to_string()))
}
