//! Random classes that hold accounts, a text and flags.

use fastrand::Rng;

const ACCOUNTS: [&str; 2] = ["first", "second"];
const FLAGS: [&str; 2] = ["armed", "primed"];

pub(super) struct Class {
    pub name: String,
    pub source: String,
    pub signatures: Vec<String>,
    /// `check` accepts a call that can only throw, so such a class passes under more protocols.
    pub has_guards: bool,
}

struct Generator {
    rng: Rng,
    accounts: usize,
    has_guards: bool,
}

pub(super) fn class(seed: u64) -> Class {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator {
        accounts: rng.usize(1..=ACCOUNTS.len()),
        has_guards: seed.is_multiple_of(4),
        rng,
    };
    let name = format!("Random{seed}");
    let mut methods = vec![
        ("void open()".to_owned(), generator.on_each(Generator::open)),
        ("void shut()".to_owned(), generator.on_each(Generator::shut)),
    ];
    methods.extend((0..generator.rng.usize(2..=3)).map(|number| generator.method(number)));
    let declare =
        |(signature, body): &(String, String)| format!("  public {signature} {{ {body} }}\n");
    Class {
        source: format!(
            "package shapes;\npublic class {name} {{\n  private enum Mode {{ LOW, MID, HIGH }}\n  \
             private Account first, second;\n  private String text;\n  \
             private boolean armed, primed;\n  private Mode mode = Mode.LOW;\n{}}}\n",
            String::from_iter(methods.iter().map(declare))
        ),
        signatures: methods
            .into_iter()
            .map(|(signature, _)| signature)
            .collect(),
        has_guards: generator.has_guards,
        name,
    }
}

impl Generator {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn account(&mut self) -> &'static str {
        self.pick(&ACCOUNTS[..self.accounts])
    }

    fn on_each(&mut self, action: fn(&mut Self, &str) -> String) -> String {
        let accounts = ACCOUNTS[..self.accounts].iter();
        let actions = String::from_iter(accounts.map(|account| action(self, account)));
        actions + &self.assignment()
    }

    fn open(&mut self, account: &str) -> String {
        format!("{account} = new Account(); {account}.init(); ")
    }

    fn shut(&mut self, account: &str) -> String {
        match self.rng.u8(..3) {
            0 => format!("{account}.close(); "),
            1 => format!("{account}.close(); {account} = null; "),
            _ => format!("if ({account} != null) {{ {account}.close(); {account} = null; }} "),
        }
    }

    fn method(&mut self, number: usize) -> (String, String) {
        let body = String::from_iter((0..self.rng.usize(1..=2)).map(|_| self.statement(1)));
        if self.rng.bool() {
            return (format!("void act{number}()"), body);
        }
        let (test, then, result) = (self.condition(), self.statement(0), self.rng.bool());
        let ending = format!("if ({test}) {{ {then}return {result}; }} return !{result};");
        (format!("boolean ask{number}()"), body + &ending)
    }

    fn statement(&mut self, depth: usize) -> String {
        let account = self.account();
        match self.rng.usize(..7 + 4 * depth) {
            0 => self.open(account),
            1 => self.shut(account),
            2 => format!("{account}.deposit(); "),
            3 => format!("if ({account}.enoughFunds()) {{ {account}.withdraw(); }} "),
            4 => "text.length(); ".to_owned(),
            5 | 6 => self.assignment(),
            7 | 8 if self.has_guards => {
                format!(
                    "if ({}) {{ throw new IllegalStateException(); }} ",
                    self.condition()
                )
            }
            _ => format!("if ({}) {{ {}}} ", self.condition(), self.statement(0)),
        }
    }

    fn assignment(&mut self) -> String {
        match self.rng.u8(..4) {
            0 => format!("text = {}; ", self.pick(&["null", "\"set\""])),
            1 => format!("mode = Mode.{}; ", self.pick(&["LOW", "MID", "HIGH"])),
            _ => format!("{} = {}; ", self.pick(&FLAGS), self.rng.bool()),
        }
    }

    fn condition(&mut self) -> String {
        let comparison = self.pick(&["==", "!="]);
        match self.rng.u8(..6) {
            0 => format!("{} {comparison} null", self.account()),
            1 => format!("text {comparison} null"),
            2 => format!(
                "mode {comparison} Mode.{}",
                self.pick(&["LOW", "MID", "HIGH"])
            ),
            3 => "Math.random() < 0.5".to_owned(),
            _ => format!("{}{}", self.pick(&["", "!"]), self.pick(&FLAGS)),
        }
    }
}
