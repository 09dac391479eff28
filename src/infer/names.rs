//! Names states after the fields that tell them from the initial one.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::machine::Machine;
use crate::analysis::behaviour::{Behaviour, Content};

/// A name is made of no more fields than this.
const MAX_WORDS: usize = 3;

/// A field, with what it holds in all the field states that a state stands for.
pub(super) type Trait<'b> = (&'b str, &'b Content);

pub(super) struct Namer<'b> {
    behaviour: &'b Behaviour,
    machine: &'b Machine,
}

impl<'b> Namer<'b> {
    pub fn new(behaviour: &'b Behaviour, machine: &'b Machine) -> Self {
        Self { behaviour, machine }
    }

    fn contents(&self, state: usize, path: &str) -> impl Iterator<Item = Option<&'b Content>> {
        let members = self.machine.states[state].members.iter();
        members.map(move |&member| self.behaviour.states[member].fields.get(path))
    }

    fn always_has(&self, state: usize, (path, content): Trait) -> bool {
        (self.contents(state, path)).all(|it| it.is_some_and(|it| is_like(it, content)))
    }

    fn never_has(&self, state: usize, (path, content): Trait) -> bool {
        (self.contents(state, path)).all(|it| it.is_some_and(|it| !is_like(it, content)))
    }

    /// Those that set the state apart from some other.
    pub fn traits(&self, state: usize) -> Vec<Trait<'b>> {
        let first = self.machine.states[state].members.iter().take(1);
        let fields = first.flat_map(|&member| &self.behaviour.states[member].fields);
        (fields.map(|(path, content)| (path.as_str(), content)))
            .filter(|&it| self.always_has(state, it))
            .filter(|&it| (0..self.machine.states.len()).any(|other| self.never_has(other, it)))
            .collect()
    }

    /// Gives nothing if its fields do not say what the state is.
    pub fn name(&self, state: usize) -> Option<String> {
        let traits = self.traits(state);
        let constants = (traits.iter().copied()).filter(|it| matches!(it.1, Content::Constant(_)));
        // The enum with most values leads every name: `Running`, `RunningSplit`.
        let leader = constants.min_by_key(|&(path, _)| Reverse(self.variety(path)));
        if state == 0 {
            let mut words = traits.iter().map(|&it| word(it));
            return (leader.map(word))
                .or_else(|| words.find(|word| traits.len() == 1 || word == "Open"));
        }
        let news = traits.into_iter().filter(|&it| !self.always_has(0, it));
        let chosen = self.distinguish(state, leader, news.collect());
        (1..=MAX_WORDS)
            .contains(&chosen.len())
            .then(|| chosen.into_iter().map(word).collect())
    }

    fn variety(&self, path: &str) -> usize {
        BTreeSet::from_iter(self.behaviour.states.iter().map(|it| it.fields.get(path))).len()
    }

    /// Adds the trait that rules out most other states, until none rules out any that are left.
    fn distinguish(
        &self,
        state: usize,
        leader: Option<Trait<'b>>,
        candidates: Vec<Trait<'b>>,
    ) -> Vec<Trait<'b>> {
        let mut chosen = Vec::from_iter(leader);
        loop {
            let is_rival = |&other: &usize| {
                other != state && chosen.iter().all(|&it| self.always_has(other, it))
            };
            let rivals = Vec::from_iter((0..self.machine.states.len()).filter(is_rival));
            let ruled_out = |it| {
                rivals
                    .iter()
                    .filter(|&&other| !self.always_has(other, it))
                    .count()
            };
            let useful = candidates.iter().copied().filter(|&it| ruled_out(it) > 0);
            match useful.min_by_key(|&it| (awkwardness(it.1), Reverse(ruled_out(it)))) {
                Some(best) => chosen.push(best),
                None => return chosen,
            }
        }
    }
}

fn is_like(one: &Content, two: &Content) -> bool {
    let is_set = |content| matches!(content, &Content::Given | &Content::Object);
    one == two || (is_set(one) && is_set(two))
}

/// How badly a content reads in a name.
fn awkwardness(content: &Content) -> u8 {
    match content {
        Content::Constant(_) | Content::Flag(true) => 0,
        Content::Flag(false) => 1,
        Content::In(_) => 2,
        _ => 3,
    }
}

fn word((path, content): Trait) -> String {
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
pub(super) fn capitalised(text: &str) -> String {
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
