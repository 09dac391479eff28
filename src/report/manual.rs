//! The rules' texts, for `jarstate explain` and for `docs/rules.md`.

use crate::finding::Rule;

const INTRODUCTION: &str = "\
# Rules

`jarstate explain` prints this page, and `jarstate explain RULE` one section of it. To change it,
edit `src/finding/rules/` and run `jarstate explain > docs/rules.md`.

| rule | level | meaning |
|---|---|---|
";

pub(crate) fn explain(rule: Rule) -> String {
    let level = rule.default_level().name();
    format!(
        "## {}\n\nDefault level: {level}.\n\n{}",
        rule.name(),
        rule.explanation()
    )
}

pub(crate) fn rules_page() -> String {
    let rows = Rule::ALL.map(|rule| {
        let (name, level) = (rule.name(), rule.default_level().name());
        format!("| [`{name}`](#{name}) | {level} | {} |\n", rule.summary())
    });
    let sections = Rule::ALL.map(explain);
    format!("{INTRODUCTION}{}\n{}", rows.concat(), sections.join("\n"))
}
