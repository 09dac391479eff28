//! The options that say which findings count.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::unknown;
use crate::analysis::{Mode, NullnessMode};
use crate::finding::{Level, Rule};

#[derive(clap::Args)]
#[group(id = "selection")]
#[command(next_help_heading = "Findings")]
pub(super) struct Arguments {
    /// Report only on these packages or classes; * matches any text
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    include: Vec<String>,

    /// Do not report on these packages or classes
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    exclude: Vec<String>,

    /// Report only these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_parser())]
    #[arg(hide_possible_values = true)]
    rules: Vec<Rule>,

    /// Set a rule to error, warning or off (repeatable)
    #[arg(long = "level", value_name = "RULE=LEVEL", value_parser = level_setting)]
    levels: Vec<(Rule, Option<Level>)>,

    /// Which possible nulls count [default: strict for check, evident for audit]
    #[arg(long, value_name = "MODE")]
    nullness: Option<Nullness>,

    /// Leave out the findings that this file accepts
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,

    /// Accept all of this run's findings, and write them to this file
    #[arg(long, value_name = "FILE")]
    pub write_baseline: Option<PathBuf>,

    /// The lowest level that makes the exit status 1
    #[arg(long, value_name = "LEVEL", default_value = "error")]
    fail_on: FailOn,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Nullness {
    Strict,
    Evident,
    Off,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FailOn {
    Error,
    Warning,
    Never,
}

impl Arguments {
    /// Whether a class, given by its dotted name, is reported on.
    pub fn selects(&self, class: &str) -> bool {
        let any_covers = |patterns: &[String]| patterns.iter().any(|it| covers(it, class));
        (self.include.is_empty() || any_covers(&self.include)) && !any_covers(&self.exclude)
    }

    pub fn filters_classes(&self) -> bool {
        !(self.include.is_empty() && self.exclude.is_empty())
    }

    /// The rules that are on, each with its level.
    pub fn levels(&self) -> BTreeMap<Rule, Level> {
        let chosen = |rule: &Rule| match (rule, self.nullness) {
            (Rule::NullDereference, Some(Nullness::Off)) => false,
            _ => self.rules.is_empty() || self.rules.contains(rule),
        };
        let with_level = |rule: Rule| match self.levels.iter().rfind(|(it, _)| *it == rule) {
            Some(&(_, level)) => Some((rule, level?)),
            None => Some((rule, rule.default_level())),
        };
        Rule::ALL
            .into_iter()
            .filter(chosen)
            .filter_map(with_level)
            .collect()
    }

    pub fn nullness(&self, mode: Mode) -> NullnessMode {
        match (self.nullness, mode) {
            (Some(Nullness::Strict), _) | (None, Mode::Check) => NullnessMode::Strict,
            (Some(Nullness::Evident), _) | (None, Mode::Audit) => NullnessMode::Evident,
            (Some(Nullness::Off), _) => NullnessMode::Off,
        }
    }

    pub fn fails_on(&self, level: Level) -> bool {
        match self.fail_on {
            FailOn::Error => level == Level::Error,
            FailOn::Warning => true,
            FailOn::Never => false,
        }
    }
}

pub(super) fn rule_parser() -> impl TypedValueParser<Value = Rule> {
    let names = Rule::ALL.map(|rule| PossibleValue::new(rule.name()));
    PossibleValuesParser::new(names).try_map(|name| rule_named(&name))
}

fn rule_named(name: &str) -> Result<Rule, String> {
    Rule::named(name).ok_or_else(|| unknown("rule", name, Rule::ALL.map(Rule::name)))
}

fn level_setting(setting: &str) -> Result<(Rule, Option<Level>), String> {
    let (rule, level) = setting.split_once('=').ok_or("expected RULE=LEVEL")?;
    let level = match level {
        "error" => Some(Level::Error),
        "warning" => Some(Level::Warning),
        "off" => None,
        _ => return Err("the level must be error, warning or off".into()),
    };
    Ok((rule_named(rule)?, level))
}

/// Whether the pattern matches the class, a class around it or a package above it.
fn covers(pattern: &str, class: &str) -> bool {
    let outer = class
        .match_indices(['.', '$'])
        .map(|(end, _)| &class[..end]);
    outer.chain([class]).any(|name| matches(pattern, name))
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((prefix, rest)) = pattern.split_once('*') else {
        return pattern == name;
    };
    let (middle, suffix) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name
        .strip_prefix(prefix)
        .and_then(|it| it.strip_suffix(suffix));
    let consume = |inside| {
        let mut pieces = middle.split('*');
        pieces.try_fold(inside, |text: &str, piece| Some(text.split_once(piece)?.1))
    };
    inside.and_then(consume).is_some()
}

#[cfg(test)]
mod tests {
    use super::covers;

    #[test]
    fn patterns_cover_whole_names_and_what_is_inside_them() {
        let class = "com.shop.db.Cart$Line";
        for pattern in [
            "com",
            "com.shop",
            "com.shop.*",
            "*.db",
            "*.Cart",
            "c*.s*.*Line",
            "*",
        ] {
            assert!(covers(pattern, class), "{pattern}");
        }
        for pattern in [
            "com.sh",
            "shop",
            "*.Car",
            "com.*.db.*.db",
            "com.shop.db.Cart.*",
            "",
        ] {
            assert!(!covers(pattern, class), "{pattern}");
        }
    }
}
