//! Third-party jars, which the repository does not hold.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use super::run;

/// The jar with the coordinates `group:artifact:version`, fetched by Maven once per build folder.
pub(crate) fn maven_artifact(coordinates: &str) -> PathBuf {
    // Two Mavens must not write to the local repository at once.
    static FETCHING: Mutex<()> = Mutex::new(());
    let _alone = FETCHING.lock().unwrap_or_else(PoisonError::into_inner);

    let [group, artifact, version] = coordinates.split(':').collect::<Vec<_>>()[..] else {
        panic!("{coordinates} is not group:artifact:version");
    };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("maven")
        .join(group);
    let jar = folder.join(format!("{artifact}-{version}.jar"));
    if !jar.exists() {
        fs::create_dir_all(&folder).unwrap();
        let mut maven = Command::new("mvn");
        maven.args(["--batch-mode", "--quiet", "dependency:copy"]);
        run(maven
            .arg(format!("-Dartifact={coordinates}"))
            .arg(format!("-DoutputDirectory={}", folder.display()))
            .current_dir(&folder))
        .expect_status(0);
    }
    jar
}
