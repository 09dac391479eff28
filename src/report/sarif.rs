//! SARIF 2.1.0, for code-scanning services.

use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use super::{Entry, Report, Sources, escape, names, summary};
use crate::finding::{Location, Rule, Step};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(super) fn render(report: &Report, sources: &Sources) -> String {
    let results: Vec<_> = (report.entries.iter().map(|entry| result(entry, sources))).collect();
    let mut run = json!({
        "tool": { "driver": {
            "name": "jarstate",
            "semanticVersion": env!("CARGO_PKG_VERSION"),
            "rules": Rule::ALL.map(descriptor),
        }},
        "invocations": [invocation(report)],
        "columnKind": "unicodeCodePoints",
        "properties": { "summary": summary::verdict(report) },
    });
    run["results"] = results.into();
    let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
    log["runs"] = vec![run].into();
    escape::json_document(&log)
}

fn descriptor(rule: Rule) -> Value {
    let mut paragraphs = rule.explanation().split("\n\n");
    let reason = paragraphs.nth(1).unwrap_or_default().replace('\n', " ");
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": format!("{} {reason}", rule.summary()) },
        "help": { "text": rule.explanation(), "markdown": rule.explanation() },
        "defaultConfiguration": { "level": rule.default_level().name() },
        "properties": { "tags": ["correctness"] },
    })
}

fn invocation(report: &Report) -> Value {
    let errors = (report.unreadable.iter()).map(|it| ("error", it.to_string()));
    let warnings = report.warnings.iter().map(|text| ("warning", text.clone()));
    let notes = (summary::notes(report).into_iter())
        .map(|note| ("note", [vec![note.text], note.items].concat().join("\n")));
    let notifications: Vec<_> = (errors.chain(warnings).chain(notes))
        .map(|(level, text)| json!({ "level": level, "message": message(&text) }))
        .collect();
    json!({
        "executionSuccessful": report.unreadable.is_empty(),
        "toolExecutionNotifications": notifications,
    })
}

fn result(entry: &Entry, sources: &Sources) -> Value {
    let finding = &entry.finding;
    let text = [std::slice::from_ref(&finding.message), &finding.notes].concat();
    let mut result = json!({
        "ruleId": finding.rule.name(),
        "ruleIndex": Rule::ALL.iter().position(|rule| *rule == finding.rule),
        "level": entry.level.name(),
        "message": message(&text.join("\n")),
        "locations": [location(&finding.location, sources)],
        "partialFingerprints": { "jarstate/v1": entry.fingerprint },
    });
    if let Some(archive) = &finding.location.archive {
        result["properties"] = json!({ "archive": archive });
    }
    if !finding.trace.is_empty() {
        let steps: Vec<_> = finding
            .trace
            .iter()
            .map(|it| flow_step(it, sources))
            .collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
    }
    result
}

fn flow_step(step: &Step, sources: &Sources) -> Value {
    let mut location = location(&step.location, sources);
    location["message"] = message(&step.message);
    json!({ "location": location })
}

fn location(at: &Location, sources: &Sources) -> Value {
    let mut location = json!({});
    let path = sources.repository_path(at);
    if let Some(path) = path.or_else(|| names::file_or_class_file(at).map(Into::into)) {
        location["physicalLocation"] = json!({ "artifactLocation": artifact(&path) });
        if let Some(line) = at.line.filter(|line| *line > 0) {
            let region = &mut location["physicalLocation"]["region"];
            region["startLine"] = line.into();
            if let Some(column) = at.column {
                region["startColumn"] = column.into();
            }
        }
    }
    if let Some(name) = names::member(at) {
        let kind = if at.method.is_some() {
            "function"
        } else {
            "type"
        };
        location["logicalLocations"] = json!([{ "fullyQualifiedName": name, "kind": kind }]);
    }
    location
}

fn artifact(path: &Path) -> Value {
    let uri = percent_encoded(&path.to_string_lossy().replace(MAIN_SEPARATOR, "/"));
    if path.is_absolute() {
        json!({ "uri": format!("file:///{}", uri.trim_start_matches('/')) })
    } else {
        json!({ "uri": uri, "uriBaseId": "%SRCROOT%" })
    }
}

fn percent_encoded(path: &str) -> String {
    let mut uri = String::with_capacity(path.len());
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~$".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}

/// In a SARIF message, `{0}` would be a placeholder and `[a](b)` a link.
fn message(text: &str) -> Value {
    let literal = text
        .replace('{', "{{")
        .replace('}', "}}")
        .replace("](", "] (");
    json!({ "text": literal })
}
