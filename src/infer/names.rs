//! Names states after the fields that tell them from the initial one.

use std::collections::BTreeMap;

use super::machine::{Machine, State};
use crate::analysis::behaviour::{Behaviour, Content};

/// A name is made of no more fields than this.
const MAX_WORDS: usize = 3;

pub(super) type Traits<'b> = BTreeMap<&'b str, &'b Content>;

/// For each state, what its field states agree on and some other state contradicts.
pub(super) fn traits<'b>(behaviour: &'b Behaviour, machine: &Machine) -> Vec<Traits<'b>> {
    let agreed = |state: &State| -> Traits<'b> {
        let members = || state.members.iter().map(|&it| &behaviour.states[it].fields);
        let is_agreed = |&(path, content): &(&String, &Content)| {
            members().all(|other| other.get(path).is_some_and(|it| is_like(it, content)))
        };
        let candidates = members().take(1).flatten().filter(is_agreed);
        candidates.map(|(path, it)| (path.as_str(), it)).collect()
    };
    let all: Vec<Traits> = machine.states.iter().map(agreed).collect();
    let telling = |traits: &Traits<'b>| {
        let mut telling = traits.clone();
        telling.retain(|path, content| all.iter().any(|other| denies(other, path, content)));
        telling
    };
    all.iter().map(telling).collect()
}

fn is_like(one: &Content, two: &Content) -> bool {
    let is_set = |content| matches!(content, &Content::Given | &Content::Object);
    one == two || (is_set(one) && is_set(two))
}

fn denies(traits: &Traits, path: &str, content: &Content) -> bool {
    traits.get(path).is_some_and(|it| !is_like(it, content))
}

/// `arrival` gives the method by which a state is first reached.
pub(super) fn names<'a>(traits: &[Traits], arrival: impl Fn(usize) -> &'a str) -> Vec<String> {
    let name = |(number, own): (usize, &Traits)| {
        let is_news = |&(path, content): &(&str, &Content)| match content {
            _ if number > 0 => traits[0].get(path).is_none_or(|it| !is_like(it, content)),
            Content::Constant(_) | Content::In(_) => true,
            _ => own.len() == 1,
        };
        let candidates = own.iter().map(|(&path, &it)| (path, it)).filter(is_news);
        let words = distinguish(candidates.collect(), traits, number);
        match (number, words.len()) {
            (0, 0) => "Initial".to_owned(),
            (0, _) => words[0].clone(),
            (_, 1..=MAX_WORDS) => words.concat(),
            _ => format!("After{}", capitalised(arrival(number))),
        }
    };
    traits.iter().enumerate().map(name).collect()
}

/// Picks the trait that rules out most other states, until none rules out any that are left.
fn distinguish(mut candidates: Vec<(&str, &Content)>, all: &[Traits], own: usize) -> Vec<String> {
    let mut rivals = Vec::from_iter((0..all.len()).filter(|&other| other != own));
    let mut chosen = Vec::new();
    candidates.reverse();
    loop {
        let lacks = |rival: usize, path, content| all[rival].get(path) != Some(&content);
        let merit = |&(path, content): &(&str, &Content)| {
            let ruled_out = rivals
                .iter()
                .filter(|&&it| all[it].get(path) != Some(&content));
            (ruled_out.count(), rank(content))
        };
        let best = candidates.iter().copied().max_by_key(merit);
        let Some((path, content)) = best.filter(|best| merit(best).0 > 0) else {
            break;
        };
        rivals.retain(|&rival| !lacks(rival, path, content));
        chosen.push((path, content));
    }
    // The field with most values leads: `RunningSplit`.
    let values = |path| {
        all.iter()
            .map(|it| it.get(path))
            .collect::<std::collections::BTreeSet<_>>()
    };
    chosen.sort_by_key(|&(path, _)| (std::cmp::Reverse(values(path).len()), path));
    chosen
        .into_iter()
        .map(|(path, it)| word(path, it))
        .collect()
}

/// How well a content reads as a name.
fn rank(content: &Content) -> u8 {
    match content {
        Content::Constant(_) => 4,
        Content::Flag(true) => 3,
        Content::In(_) => 2,
        Content::Flag(false) => 1,
        _ => 0,
    }
}

fn word(path: &str, content: &Content) -> String {
    let path = path.trim_start_matches("super.");
    let (holder, last) = path.rsplit_once('.').unwrap_or(("", path));
    let (holder, field) = (capitalised(holder), capitalised(last));
    let quality = || {
        let rest = ["Is", "Has", "Have", "Was"].iter().find_map(|verb| {
            (field.strip_prefix(verb)).filter(|rest| rest.starts_with(char::is_uppercase))
        });
        rest.unwrap_or(&field)
    };
    match content {
        Content::Flag(true) => format!("{holder}{}", quality()),
        Content::Flag(false) => match quality() {
            "Closed" => format!("{holder}Open"),
            "Open" => format!("{holder}Closed"),
            quality => format!("{holder}Not{quality}"),
        },
        Content::Constant(name) => format!("{holder}{}", capitalised(name)),
        Content::AnyBut(name) => format!("{holder}Not{}", capitalised(name)),
        Content::Number(number) => format!("{holder}{field}{number}").replace('-', "Minus"),
        Content::Null => format!("No{holder}{field}"),
        Content::Nullable => format!("Maybe{holder}{field}"),
        Content::Given | Content::Object => format!("Has{holder}{field}"),
        Content::In(states) => {
            let states = states.replace(" | ", " or ");
            format!("{holder}{field}{}", capitalised(&states))
        }
    }
}

/// `IN_PROGRESS` and `inProgress` give `InProgress`.
fn capitalised(text: &str) -> String {
    let capitalise = |part: &str| {
        let is_shouted = !part.contains(char::is_lowercase);
        let part = if is_shouted {
            &part.to_lowercase()
        } else {
            part
        };
        let mut letters = part.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(letters).collect::<String>()
    };
    text.split(|c: char| !c.is_alphanumeric())
        .map(capitalise)
        .collect()
}
