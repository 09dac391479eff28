//! `jarstate.toml`.
//!
//! Each setting is turned into the command-line option of the same name, so the file can hold
//! every option, and both are checked by the same parser.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{text_file, unknown};

const FILE_NAME: &str = "jarstate.toml";
/// The commands that have a section of their own. Between them they have every setting.
const SECTIONS: [&str; 2] = ["check", "audit"];
const NOT_SETTINGS: [&str; 3] = ["config", "no-config", "help"];
/// The command line adds to these settings; any other it replaces.
const CUMULATIVE: [&str; 6] = [
    "classpath",
    "protocols",
    "source-root",
    "exclude",
    "levels",
    "reports",
];

/// The configuration file that applies to a command, if any does.
pub(super) fn locate(given: &ArgMatches) -> Option<PathBuf> {
    if *given.try_get_one::<bool>("no_config").ok()?? {
        return None;
    }
    if let Some(file) = given.get_one::<PathBuf>("config") {
        return Some(file.clone());
    }
    let depth = env::current_dir().ok()?.ancestors().count();
    let mut candidates = (0..depth).map(|up| Path::new(&"../".repeat(up)).join(FILE_NAME));
    candidates.find(|file| file.is_file())
}

/// The arguments that a file adds to those given for one subcommand of `root`.
pub(super) fn arguments(
    file: &Path,
    root: &Command,
    subcommand: &str,
    given: &ArgMatches,
) -> anyhow::Result<Vec<OsString>> {
    let text = text_file::read(file)?;
    let table =
        DeTable::parse(&text).with_context(|| format!("cannot parse {}", file.display()))?;
    let definition = |name| root.find_subcommand(name).expect("the subcommand exists");
    let config = Config {
        file,
        text: &text,
        known: definition(SECTIONS[0]),
    };
    let command = definition(subcommand);

    let mut settings = config.settings(table.get_ref(), &SECTIONS)?;
    for name in SECTIONS {
        let section = config.section(table.get_ref(), name)?;
        if name == subcommand {
            settings.retain(|it| it.is_cumulative() || section.iter().all(|new| new.key != it.key));
            settings.extend(section);
        }
    }
    settings.retain(|setting| {
        let id = setting.option.get_id();
        let is_given = || given.value_source(id.as_str()) == Some(ValueSource::CommandLine);
        let applies = command.get_arguments().any(|option| option.get_id() == id);
        applies && (setting.is_cumulative() || !is_given())
    });
    Ok(settings
        .into_iter()
        .flat_map(|setting| setting.arguments)
        .collect())
}

struct Config<'a> {
    file: &'a Path,
    text: &'a str,
    /// A command that has every setting as an option.
    known: &'a Command,
}

struct Setting<'a> {
    key: String,
    option: &'a Arg,
    arguments: Vec<OsString>,
}

impl Setting<'_> {
    fn is_cumulative(&self) -> bool {
        CUMULATIVE.contains(&self.key.as_str())
    }
}

impl<'a> Config<'a> {
    fn section(&self, table: &DeTable, name: &str) -> anyhow::Result<Vec<Setting<'a>>> {
        let Some(value) = table.get(name) else {
            return Ok(Vec::new());
        };
        match value.get_ref() {
            DeValue::Table(section) => self.settings(section, &[]),
            _ => bail!("{}: `{name}` must be a section", self.place(value)),
        }
    }

    fn settings(&self, table: &DeTable, sections: &[&str]) -> anyhow::Result<Vec<Setting<'a>>> {
        (table
            .iter()
            .filter(|(key, _)| !sections.contains(&key.get_ref().as_ref())))
        .map(|(key, value)| {
            self.setting(key.get_ref(), value.get_ref(), sections)
                .with_context(|| self.place(key))
        })
        .collect()
    }

    fn setting(
        &self,
        key: &str,
        value: &DeValue,
        sections: &[&str],
    ) -> anyhow::Result<Setting<'a>> {
        let options = || {
            self.known
                .get_arguments()
                .filter(|it| !NOT_SETTINGS.contains(&&*key_of(it)))
        };
        let Some(option) = options().find(|option| key_of(option) == key) else {
            let keys: Vec<_> = options().map(key_of).collect();
            bail!(unknown(
                "key",
                key,
                keys.iter()
                    .map(String::as_str)
                    .chain(sections.iter().copied())
            ));
        };
        let arguments = self
            .arguments(option, value)
            .with_context(|| format!("`{key}`"))?;
        self.validate(&arguments)?;
        Ok(Setting {
            key: key.to_owned(),
            option,
            arguments,
        })
    }

    fn arguments(&self, option: &Arg, value: &DeValue) -> anyhow::Result<Vec<OsString>> {
        let flag = option.get_long().map(|long| format!("--{long}"));
        let prefix = flag
            .as_ref()
            .map(|flag| format!("{flag}="))
            .unwrap_or_default();
        match (option.get_action(), value) {
            (ArgAction::SetTrue, DeValue::Boolean(on)) => Ok(flag
                .filter(|_| *on)
                .map(OsString::from)
                .into_iter()
                .collect()),
            (ArgAction::SetTrue, _) => bail!("expected true or false"),
            (ArgAction::Append, DeValue::Array(items)) => (items.iter())
                .map(|item| self.argument(&prefix, option, item.get_ref()))
                .collect(),
            (ArgAction::Append, DeValue::Table(pairs)) if takes_pairs(option) => (pairs.iter())
                .map(|(key, item)| {
                    self.argument(&format!("{prefix}{key}="), option, item.get_ref())
                })
                .collect(),
            _ => Ok(vec![self.argument(&prefix, option, value)?]),
        }
    }

    /// A path is relative to the file that holds it.
    fn argument(&self, prefix: &str, option: &Arg, value: &DeValue) -> anyhow::Result<OsString> {
        let mut argument = OsString::from(prefix);
        match value {
            DeValue::String(path) if option.get_value_hint() == ValueHint::AnyPath => {
                argument.push(self.file.parent().unwrap_or(self.file).join(&**path));
            }
            DeValue::String(text) => argument.push(&**text),
            DeValue::Integer(number) => argument.push(number.to_string()),
            _ => bail!("expected a string or a number, found {}", value.type_str()),
        }
        Ok(argument)
    }

    fn validate(&self, arguments: &[OsString]) -> anyhow::Result<()> {
        let command = self.known.clone().no_binary_name(true);
        command
            .try_get_matches_from(arguments)
            .map(drop)
            .map_err(|error| {
                let text = error.to_string();
                let complaint = text.split("\n\n").next().unwrap_or_default();
                anyhow!(complaint.trim_start_matches("error: ").to_owned())
            })
    }

    fn place<T>(&self, item: &Spanned<T>) -> String {
        let line = self.text[..item.span().start].matches('\n').count() + 1;
        format!("{}:{line}", self.file.display())
    }
}

fn key_of(option: &Arg) -> String {
    option.get_id().as_str().replace('_', "-")
}

/// Whether the option's values have the form `KEY=VALUE`.
fn takes_pairs(option: &Arg) -> bool {
    let names = option.get_value_names().unwrap_or_default();
    names.iter().any(|name| name.contains('='))
}
