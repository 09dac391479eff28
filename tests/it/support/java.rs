//! Finds JDKs and compiles Java. Starting a JVM is what costs, so one JVM does many compilations.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use tempfile::{NamedTempFile, TempDir};

use super::{files_below, maven_artifact, repository, run};

#[derive(Debug)]
pub(crate) struct Jdk {
    pub home: PathBuf,
    /// The feature release, such as 17.
    pub version: u32,
}

/// From `JAVA_HOME`, the `PATH` and `/usr/lib/jvm`, in that order.
static INSTALLED: LazyLock<Vec<Jdk>> = LazyLock::new(|| {
    let path = env::var_os("PATH").unwrap_or_default();
    let compilers =
        env::split_paths(&path).filter_map(|folder| folder.join("javac").canonicalize().ok());
    let on_path = compilers.filter_map(|javac| Some(javac.ancestors().nth(2)?.to_owned()));
    let mut packaged: Vec<_> = fs::read_dir("/usr/lib/jvm")
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    packaged.sort();
    let homes = env::var_os("JAVA_HOME")
        .map(PathBuf::from)
        .into_iter()
        .chain(on_path)
        .chain(packaged);
    homes.filter_map(Jdk::at).collect()
});

impl Jdk {
    /// The oldest installed JDK from 17 on.
    pub(crate) fn standard() -> &'static Self {
        let usable = INSTALLED.iter().filter(|jdk| jdk.version >= 17);
        usable
            .min_by_key(|jdk| jdk.version)
            .expect("the tests need a JDK, 17 or newer: set JAVA_HOME")
    }

    pub(crate) fn of_version(version: u32) -> Option<&'static Self> {
        INSTALLED.iter().find(|jdk| jdk.version == version)
    }

    /// A JVM that is set up to start quickly.
    pub(crate) fn java(&self) -> Command {
        let mut java = Command::new(self.home.join("bin/java"));
        java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]);
        java
    }

    fn at(home: PathBuf) -> Option<Self> {
        let release = fs::read_to_string(home.join("release")).ok()?;
        let (_, version) = release.split_once("JAVA_VERSION=\"")?;
        let version = version
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()?;
        home.join("bin/javac")
            .exists()
            .then_some(Self { home, version })
    }
}

/// One run of a compiler.
pub(crate) struct Compilation {
    pub sources: Vec<PathBuf>,
    pub class_path: Vec<PathBuf>,
    pub output: PathBuf,
}

impl Compilation {
    /// Of all Java files below a folder, against [`annotations`].
    pub(crate) fn of_folder(sources: &Path, output: &Path) -> Self {
        Self {
            sources: files_below(sources, "java"),
            class_path: vec![annotations().to_owned()],
            output: output.to_owned(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Compiler {
    Javac(&'static Jdk),
    Ecj,
}

impl Compiler {
    pub(crate) fn standard() -> Self {
        Self::Javac(Jdk::standard())
    }

    /// Runs the compilations in order, and fails the test with the messages of those that fail.
    pub(crate) fn compile(self, flags: &[&str], compilations: &[Compilation]) {
        let jobs = NamedTempFile::new().unwrap();
        let lines: Vec<_> = compilations
            .iter()
            .map(|compilation| job(flags, compilation))
            .collect();
        fs::write(&jobs, lines.join("\n")).unwrap();
        let (mut java, name) = match self {
            Self::Javac(jdk) => (jdk.java(), "javac"),
            Self::Ecj => {
                let mut java = Jdk::standard().java();
                java.arg("-cp").arg(ecj_jar());
                (java, "ecj")
            }
        };
        java.arg(repository("tests/it/support/CompileMany.java"))
            .arg(name)
            .arg(jobs.path());
        run(&mut java).expect_status(0);
    }
}

fn job(flags: &[&str], compilation: &Compilation) -> String {
    fs::create_dir_all(&compilation.output).unwrap();
    let class_path =
        env::join_paths(compilation.class_path.iter().chain([&compilation.output])).unwrap();
    let mut words = vec!["-encoding", "UTF-8", "-nowarn", "-proc:none"];
    words.extend(flags);
    words.extend([
        "-cp",
        class_path.to_str().unwrap(),
        "-d",
        compilation.output.to_str().unwrap(),
    ]);
    words.extend(
        compilation
            .sources
            .iter()
            .map(|source| source.to_str().unwrap()),
    );
    words.join("\t")
}

/// From Debian's `ecj` package, or else the same version from Maven Central.
fn ecj_jar() -> PathBuf {
    let packaged = PathBuf::from("/usr/share/java/eclipse-jdt-core.jar");
    if packaged.exists() {
        packaged
    } else {
        maven_artifact("org.eclipse.jdt:ecj:3.32.0")
    }
}

/// A class folder with `jarstate.lib` and with stand-ins for the annotations of other libraries.
pub(crate) fn annotations() -> &'static Path {
    static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
        let folders = [
            "jars/annotations/src/main/java",
            "tests/foreign-annotations",
        ];
        let sources: Vec<_> = folders
            .iter()
            .flat_map(|folder| files_below(&repository(folder), "java"))
            .collect();
        let mut hasher = DefaultHasher::new();
        sources
            .iter()
            .for_each(|source| fs::read(source).unwrap().hash(&mut hasher));
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let classes = cache.join(format!("annotations-{:016x}", hasher.finish()));
        if !classes.exists() {
            let staging = TempDir::new_in(cache).unwrap();
            let compilation = Compilation {
                sources,
                class_path: Vec::new(),
                output: staging.path().to_owned(),
            };
            Compiler::standard().compile(&["--release", "8"], &[compilation]);
            // Another test process may have been quicker.
            assert!(fs::rename(staging.path(), &classes).is_ok() || classes.exists());
        }
        classes
    });
    &CLASSES
}
