//! Faults in released libraries that their authors later mended, and code that only looks faulty.

use crate::support::{jarstate, maven_artifact, run};

/// The rule and line of what an audit reports in the methods of this name, and in their lambdas.
fn findings_in(coordinates: &str, class: &str, method: &str) -> Vec<String> {
    let mut audit = jarstate();
    audit.args(["audit", "--no-config", "--format", "json"]);
    let findings = run(audit.arg(maven_artifact(coordinates))).findings();
    let is_named = |name: &str| name.split('$').any(|part| part == method);
    (findings.iter())
        .filter(|found| found["class"] == class && found["method"].as_str().is_some_and(is_named))
        .map(|found| format!("{} {}", found["rule"].as_str().unwrap(), found["line"]))
        .collect()
}

#[test]
fn a_directory_stream_that_commons_io_left_open_is_found_until_its_fix() {
    let in_version = |version| {
        let jar = format!("commons-io:commons-io:{version}");
        findings_in(&jar, "org.apache.commons.io.FileUtils", "listFiles")
    };
    assert_eq!(in_version("2.14.0"), ["incomplete-protocol 2240"]);
    assert_eq!(in_version("2.15.0"), [""; 0]);
}

#[test]
fn a_constructor_of_commons_io_that_throws_after_opening_its_file_is_found() {
    let class = "org.apache.commons.io.input.ReversedLinesFileReader";
    let findings = findings_in("commons-io:commons-io:2.4", class, "<init>");
    assert_eq!(findings, ["incomplete-on-exception 83"]);
}

#[test]
fn a_connection_that_sql2o_loses_on_an_exception_is_found() {
    let findings = findings_in(
        "org.sql2o:sql2o:1.5.4",
        "org.sql2o.Sql2o",
        "beginTransaction",
    );
    assert_eq!(findings, ["incomplete-on-exception 301"]);
}

#[test]
fn nulls_that_the_compiler_of_another_language_made_up_are_not_reported() {
    let cases = [
        (
            "org.springframework:spring-webflux:7.1.0",
            "org.springframework.web.reactive.function.client.WebClientExtensionsKt",
            "awaitBody",
        ),
        (
            "io.arrow-kt:arrow-core-jvm:2.2.3",
            "arrow.core.raise.IorRaise",
            "raise",
        ),
        (
            "org.typelevel:cats-effect-std_3:3.7.1",
            "cats.effect.std.MapRef$",
            "fromSeqRefs",
        ),
        (
            "org.apache.groovy:groovy-console:5.1.3",
            "groovy.console.ui.HistoryRecord$_getTextToRun_closure1",
            "doCall",
        ),
    ];
    for (jar, class, method) in cases {
        assert_eq!(findings_in(jar, class, method), [""; 0], "{class}");
    }
}
