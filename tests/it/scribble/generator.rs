//! Random global protocols.

use std::fmt::Write;

use fastrand::Rng;

const ROLES: [&str; 4] = ["A", "B", "C", "D"];
const PAYLOADS: [&str; 4] = ["", "Str", "int", "Str, int"];
const SUB_PROTOCOLS: usize = 2;

/// A protocol that is well-formed by construction: every role hears of every choice.
pub fn well_formed(seed: u64) -> String {
    Generator::new(seed, false).module()
}

/// A protocol in which roles may be left out of choices, and labels repeat. Many are ill-formed.
pub fn careless(seed: u64) -> String {
    Generator::new(seed, true).module()
}

/// Labels are lower-case letters and digits, so a method's name gives away its label and peer.
struct Generator {
    rng: Rng,
    is_careless: bool,
    roles: &'static [&'static str],
    fresh: usize,
    text: String,
}

/// Where a block may go on instead of reaching its end.
#[derive(Clone, Default)]
struct Exits {
    loops: Vec<usize>,
    is_tail: bool,
}

impl Generator {
    fn new(seed: u64, is_careless: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            roles: &ROLES[..rng.usize(2 + usize::from(is_careless)..=ROLES.len())],
            rng,
            is_careless,
            fresh: 0,
            text: format!("module random{seed}.P;\ntype <java> \"java.lang.String\" as Str;\n"),
        }
    }

    fn module(mut self) -> String {
        let roles = self.roles.join(", role ");
        for number in 0..=SUB_PROTOCOLS {
            let kind = if number == 0 { "global" } else { "aux global" };
            writeln!(self.text, "{kind} protocol P{number}(role {roles}) {{").unwrap();
            self.plain_message();
            let exits = Exits {
                loops: Vec::new(),
                is_tail: true,
            };
            self.block(if number == 0 { 2 } else { 1 }, &exits);
            self.text += "}\n";
        }
        self.text
    }

    fn block(&mut self, depth: usize, exits: &Exits) {
        for _ in 0..self.rng.usize(..2) {
            self.plain_message();
        }
        if depth > 0 && self.rng.bool() {
            let exits = Exits {
                is_tail: false,
                ..exits.clone()
            };
            self.choice(depth, &exits, true);
        }
        match self.rng.usize(..4) {
            0 | 1 if depth > 0 => self.choice(depth, exits, false),
            0 if exits.is_tail => self.call(),
            1 | 2 if !exits.loops.is_empty() => {
                let target = self.rng.choice(&exits.loops).unwrap();
                writeln!(self.text, "continue X{target};").unwrap();
            }
            _ => {}
        }
    }

    /// Every choice is a loop too, though no branch need continue it.
    fn choice(&mut self, depth: usize, exits: &Exits, must_complete: bool) {
        let (name, mut exits) = (self.next_number(), exits.clone());
        exits.loops.push(name);
        let order = self.shuffled_roles();
        // Who tells whom is the same in every branch.
        let tellers: Vec<_> = (1..order.len()).map(|at| self.rng.usize(..at)).collect();
        let told = if self.is_careless {
            self.rng.usize(1..order.len())
        } else {
            order.len()
        };
        writeln!(self.text, "rec X{name} {{ choice at {} {{", order[0]).unwrap();
        for branch in 0..self.rng.usize(2..=3) {
            self.text += if branch > 0 { "} or {\n" } else { "" };
            let label = format!("pick{}", self.next_number());
            for (&teller, hearer) in tellers.iter().zip(&order[1..]).take(told) {
                self.message(&label, order[teller], hearer);
            }
            if !(must_complete && branch == 0) {
                self.block(depth - 1, &exits);
            }
        }
        self.text += "} }\n";
    }

    fn call(&mut self) {
        let (callee, mut roles) = (self.rng.usize(..=SUB_PROTOCOLS), self.roles.to_vec());
        // Only one pair swaps, or the instances of a protocol would be too many.
        roles.swap(0, self.rng.usize(..2));
        writeln!(self.text, "do P{callee}({});", roles.join(", ")).unwrap();
    }

    fn plain_message(&mut self) {
        let roles = self.shuffled_roles();
        let receivers = roles[1..=self.rng.usize(1..roles.len()).min(2)].join(", ");
        let label = format!("say{}", self.rng.usize(..3));
        self.message(&label, roles[0], &receivers);
    }

    fn message(&mut self, label: &str, sender: &str, receivers: &str) {
        let kinds = if self.is_careless { 1 } else { PAYLOADS.len() };
        let payload = PAYLOADS[self.rng.usize(..kinds)];
        writeln!(
            self.text,
            "{label}({payload}) from {sender} to {receivers};"
        )
        .unwrap();
    }

    fn shuffled_roles(&mut self) -> Vec<&'static str> {
        let mut roles = self.roles.to_vec();
        self.rng.shuffle(&mut roles);
        roles
    }

    fn next_number(&mut self) -> usize {
        self.fresh += 1;
        self.fresh
    }
}
