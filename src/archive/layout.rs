//! Which entries a class loader would see, and by what names.

use super::entries::Placement;
use super::{Archive, Entry, Result, Store, has_extension, is_archive_name};

const MANIFEST: &str = "META-INF/MANIFEST.MF";
const VERSIONS: &str = "META-INF/versions/";
const APPLICATION_ROOTS: [&str; 2] = ["WEB-INF/classes/", "BOOT-INF/classes/"];
const LIBRARY_FOLDERS: [&str; 3] = ["WEB-INF/lib/", "WEB-INF/lib-provided/", "BOOT-INF/lib/"];
const JMOD_ROOT: &str = "classes/";
/// Spring Boot's build copies its launcher here; it is no part of the application.
const BOOT_LAUNCHER: &str = "org/springframework/boot/loader/";

struct Layout {
    is_jmod: bool,
    is_application: bool,
    /// The newest `META-INF/versions/N` to use; 0 unless the archive is multi-release.
    release: u32,
}

impl Archive {
    /// Gives the listed entries their names. Without a `release`, the newest version of each wins.
    pub(super) fn arranged(mut self, release: Option<u32>) -> Result<Self> {
        let layout = Layout {
            is_jmod: !matches!(self.store, Store::Folder(_))
                && has_extension(&self.name, &["jmod"]),
            is_application: self
                .entries()
                .any(|entry| application_root(entry.path()).is_some()),
            release: if self.is_multi_release()? {
                release.unwrap_or(u32::MAX)
            } else {
                0
            },
        };
        self.entries.arrange(|path| layout.place(path));
        Ok(self)
    }

    /// The archives inside this one that hold its code. A jar among a jar's resources is only data.
    pub(super) fn libraries(&self) -> impl Iterator<Item = Entry<'_>> {
        let is_bundle = has_extension(&self.name, &["ear", "aar", "zip"]);
        self.entries().filter(move |entry| {
            let path = entry.path();
            (is_bundle
                || LIBRARY_FOLDERS
                    .iter()
                    .any(|folder| path.starts_with(folder)))
                && is_archive_name(path)
        })
    }

    fn is_multi_release(&self) -> Result<bool> {
        if !self.entries().any(|entry| entry.path().contains(VERSIONS)) {
            return Ok(false);
        }
        match self.entries.iter().rfind(|entry| is_manifest(entry.path())) {
            Some(manifest) => Ok(declares_multi_release(&String::from_utf8_lossy(
                &self.read(manifest)?,
            ))),
            None => Ok(false),
        }
    }
}

impl Layout {
    fn place(&self, path: &str) -> Option<Placement> {
        if is_litter(path) || self.is_application && path.starts_with(BOOT_LAUNCHER) {
            return None;
        }
        let rooted = if self.is_jmod {
            Some(path.strip_prefix(JMOD_ROOT)?)
        } else {
            application_root(path)
        };
        let (version, name) = self.split_version(rooted.unwrap_or(path))?;
        Some(Placement {
            root: path.len() - name.len(),
            rank: u32::from(version) * 2 + u32::from(rooted.is_some()),
        })
    }

    /// `None` for a version that is not in use.
    fn split_version<'a>(&self, name: &'a str) -> Option<(u16, &'a str)> {
        let Some(versioned) = name.strip_prefix(VERSIONS) else {
            return Some((0, name));
        };
        let (version, name) = versioned.split_once('/')?;
        let version: u16 = version.parse().ok()?;
        (9..=self.release)
            .contains(&version.into())
            .then_some((version, name))
    }
}

pub(super) fn is_manifest(path: &str) -> bool {
    path.eq_ignore_ascii_case(MANIFEST)
}

fn application_root(path: &str) -> Option<&str> {
    APPLICATION_ROOTS
        .iter()
        .find_map(|root| path.strip_prefix(root))
}

/// The files in which macOS keeps other files' metadata.
pub(super) fn is_litter(path: &str) -> bool {
    let file_name = path
        .rsplit_once('/')
        .map_or(path, |(_, file_name)| file_name);
    path.starts_with("__MACOSX/") || file_name.starts_with("._")
}

fn declares_multi_release(manifest: &str) -> bool {
    let main_section = manifest.lines().take_while(|line| !line.is_empty());
    main_section
        .filter_map(|line| line.split_once(':'))
        .any(|(key, value)| {
            key.eq_ignore_ascii_case("Multi-Release") && value.trim().eq_ignore_ascii_case("true")
        })
}
