//! The protocols of real classes, against what these classes do on the JVM.

use std::env;
use std::ffi::OsString;
use std::sync::LazyLock;

use super::automaton::Automaton;
use crate::support::{Jdk, Project, maven_artifact, repository, run};

const GUAVA: &str = "com.google.guava:guava:33.5.0-jre";
const LANG: &str = "org.apache.commons:commons-lang3:3.18.0";
const COMPRESS: &str = "org.apache.commons:commons-compress:1.28.0";
const IO: &str = "commons-io:commons-io:2.22.0";

fn class_path() -> OsString {
    let jars = [GUAVA, LANG, COMPRESS, IO].map(maven_artifact);
    env::join_paths(jars.into_iter().chain([".".into()])).unwrap()
}

static HARNESS: LazyLock<Project> = LazyLock::new(|| {
    let project = Project::empty();
    let mut javac = project.command(Jdk::standard().home.join("bin/javac"));
    // Guava's class files name annotations that are not on this class path.
    javac
        .args(["-Xlint:all,-classfile", "-Werror", "-d", ".", "-cp"])
        .arg(class_path());
    run(javac.arg(repository("tests/it/infer/Sequences.java"))).expect_status(0);
    project
});

/// `misfits` are all the ways in which the protocol and the JVM disagree.
#[track_caller]
fn assert_fits(jar: &str, class: &str, states: usize, misfits: &[&str]) {
    let mut infer = HARNESS.prepare(&format!("infer --class {class}"));
    let text = run(infer.arg(maven_artifact(jar))).expect_status(0).stdout;
    let protocol = Automaton::read(&text);
    let mut table = format!("{}\n", protocol.0[0].name);
    for state in &protocol.0 {
        for (signature, branches) in &state.transitions {
            // The harness passes `false` for a boolean.
            let call = signature.split_once(' ').unwrap().1.replace(" = false", "");
            for (label, next) in branches {
                table += &format!("{}|{call}|{label}|{next}\n", state.name);
            }
        }
    }
    // `Stopwatch` and `StopWatch` are one name to some file systems.
    let folder = Project::empty();
    folder.write(class, table);
    let mut java = Jdk::standard().java();
    let paths = env::split_paths(&class_path())
        .chain([HARNESS.path("")])
        .collect::<Vec<_>>();
    java.current_dir(folder.path(""))
        .arg("-cp")
        .arg(env::join_paths(paths).unwrap());
    let output = run(java.args(["Sequences", class])).expect_status(0).stdout;
    let lines = Vec::from_iter(output.lines());
    println!("{class}: {}", lines[0]);
    assert_eq!((protocol.0.len(), &lines[1..]), (states, misfits), "{text}");
    assert!(!lines[0].ends_with(" 0 forbidden"));
}

#[test]
fn guavas_stopwatch() {
    assert_fits(GUAVA, "Stopwatch", 2, &[]);
}

#[test]
fn the_stop_watch_of_commons_lang() {
    assert_fits(LANG, "StopWatch", 10, &[]);
}

/// One kind of entry closes itself, and the helpers for text reach their guard through the JDK.
#[test]
fn tar_archive_output_stream() {
    let misfits = [
        "close() is allowed, and throws: This archive contains unclosed entries.",
        "finish() is allowed, and throws: This archive contains unclosed entries.",
        "write(int) is allowed, and throws: Request to write 'N' bytes exceeds size in header of 'N' bytes for entry 'entry'",
        "writeUsAscii(String) is allowed, and throws: No current tar entry",
        "writeUsAsciiRaw(String) is allowed, and throws: null",
        "writeUtf8(String) is allowed, and throws: No current tar entry",
    ];
    assert_fits(COMPRESS, "TarArchiveOutputStream", 4, &misfits);
}

/// What it refuses depends on the bytes written, which is no state.
#[test]
fn ar_archive_output_stream() {
    let misfit = "putArchiveEntry(ArArchiveEntry) is allowed, and throws: Length does not match entry (N != N";
    assert_fits(COMPRESS, "ArArchiveOutputStream", 3, &[misfit]);
}

#[test]
fn byte_array_channel() {
    assert_fits(IO, "ByteArraySeekableByteChannel", 2, &[]);
}

#[test]
fn reader_input_stream() {
    assert_fits(IO, "ReaderInputStream", 2, &[]);
}

/// Whether there is another line depends on the input, until `hasNext` has told.
#[test]
fn line_iterator() {
    let misfits = [
        "next() is allowed, and throws: No more lines",
        "nextLine() is allowed, and throws: No more lines",
        "remove() is allowed, and throws: remove not supported",
    ];
    assert_fits(IO, "LineIterator", 3, &misfits);
}

/// It keeps its mark in a `long`.
#[test]
fn null_input_stream() {
    let misfits = [
        "reset() is allowed, and throws: Marked position [N] is no longer valid - passed the read limit [N]",
        "reset() is allowed, and throws: No position has been marked",
    ];
    assert_fits(IO, "NullInputStream", 2, &misfits);
}
