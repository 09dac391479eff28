//! A program that plays one role from start to end, for the user to fill in.

use super::api::{Api, Branch, Point};
use super::code::{Code, comma_list};
use super::layout::{Jump, Layout};
use super::role::allow_raw_types;
use crate::scribble::endpoint::{Direction, Edge, Endpoint, State};

const CHOOSE: &str = "
/** Returns the next program argument, which names a branch; after the last, the default. */
private static String nextChoice() {
    return CHOICES.isEmpty() ? \"\" : CHOICES.remove();
}";

const SAMPLE: &str = "
/** Stands in for a real value. */
private static <T> T sample(Class<T> type) {
    T[] constants = type.getEnumConstants();
    return constants != null ? constants[0] : ScribbleBinaryWire.parse(type, \"0\");
}";

pub(super) fn class(api: &Api) -> String {
    let Endpoint { role, protocol, .. } = api.endpoint;
    let chooses = !api.selectors.is_empty();
    let mut code = Code::default();
    if chooses {
        code.line("import java.util.ArrayDeque;\nimport java.util.Collections;");
        code.line("import java.util.Queue;\n");
    }
    code.line(format!(
        "/** Plays {role} in {protocol}: sends sample values, and prints what it receives. */"
    ));
    allow_raw_types(&mut code, api.endpoint.payload_types());
    code.open(format!("public final class {role}Main"));
    if chooses {
        code.line("private static final Queue<String> CHOICES = new ArrayDeque<>();\n");
    }
    code.line(format!("private {role}Main() {{}}\n"));
    code.open("public static void main(String[] args)");
    if chooses {
        code.line("Collections.addAll(CHOICES, args);");
    }
    if api.points.is_empty() {
        code.line(format!("new {role}Role();"));
        code.close();
    } else {
        code.line(format!("fromState0(new {role}Role());"));
        code.close();
        Writer::new(api, &mut code).methods();
    }
    if chooses {
        code.line(CHOOSE);
    }
    let sent = api
        .methods
        .iter()
        .filter(|it| it.direction == Direction::Send);
    let mut values = sent.flat_map(|method| &method.edge.payload);
    if values.any(|value| value.java.literal().is_none()) {
        code.line(SAMPLE);
    }
    code.close();
    code.finish()
}

struct Writer<'a> {
    api: &'a Api<'a>,
    code: &'a mut Code,
    layout: Layout,
    distances: Vec<usize>,
    /// The number of open loops, labelled blocks and switches.
    nesting: usize,
}

impl<'a> Writer<'a> {
    fn new(api: &'a Api<'a>, code: &'a mut Code) -> Self {
        Self {
            api,
            code,
            layout: Layout::new(&api.endpoint.states),
            distances: distances_to_end(&api.endpoint.states),
            nesting: 0,
        }
    }

    fn methods(&mut self) {
        let role = &self.api.endpoint.role;
        for state in self.layout.methods().collect::<Vec<_>>() {
            let number = self.api.points[state].number;
            self.code.open(format!(
                "\nprivate static void fromState{number}({role}Role role)"
            ));
            self.state(state);
            self.code.close();
        }
    }

    fn state(&mut self, state: usize) {
        let points = &self.api.points;
        let is_loop = self.layout.is_loop(state);
        if is_loop {
            self.open(format!("state{}:\nwhile (true)", points[state].number));
        }
        let joins = self.layout.joins_after(state);
        for &join in joins.iter().rev() {
            self.open(format!("untilState{}:", points[join].number));
        }
        match &points[state].branches[..] {
            [only] => self.branch(state, only),
            _ => self.choice(state, &points[state]),
        }
        for join in joins {
            self.close();
            self.state(join);
        }
        if is_loop {
            self.close();
        }
    }

    fn choice(&mut self, state: usize, point: &Point) {
        self.open(match &point.decision {
            Some(decision) => format!("switch (role.{}())", decision.method),
            None => "switch (nextChoice())".to_owned(),
        });
        // Left to itself, the skeleton heads for the end.
        let remaining = |branch: &&Branch| distance_after(branch.edge, &self.distances);
        let default = point.branches.iter().min_by_key(remaining);
        for branch in &point.branches {
            self.code.line(match point.decision {
                Some(_) => format!("case {}:", branch.constant),
                None => format!("case \"{}\":", branch.constant),
            });
            if default.is_some_and(|default| default.number == branch.number) {
                self.code.line("default:");
            }
            self.code.indent();
            self.branch(state, branch);
            self.code.outdent();
        }
        self.close();
    }

    fn branch(&mut self, state: usize, branch: &Branch) {
        if let Some(selector) = &branch.selector {
            self.code.line(format!("role.{selector}();"));
        }
        self.code.line(self.message(branch));
        let Some(next) = branch.edge.next else {
            return self.leave();
        };
        let number = self.api.points[next].number;
        match self.layout.jump(state, next) {
            Jump::Inline => self.state(next),
            Jump::Continue => self.code.line(format!("continue state{number};")),
            Jump::Break => self.code.line(format!("break untilState{number};")),
            Jump::Call => {
                self.code.line(format!("fromState{number}(role);"));
                self.leave();
            }
        }
    }

    fn message(&self, branch: &Branch) -> String {
        let method = &self.api.methods[branch.method];
        let (name, edge) = (&method.name, branch.edge);
        let heard = format!("{}: {}", edge.peer, edge.label);
        match method.direction {
            Direction::Send => format!("role.{name}({});", sample_values(edge)),
            Direction::Receive if edge.payload.is_empty() => {
                format!("role.{name}();\nSystem.out.println(\"{heard}\");")
            }
            Direction::Receive => format!("System.out.println(\"{heard} \" + role.{name}());"),
        }
    }

    fn leave(&mut self) {
        if self.nesting > 0 {
            self.code.line("return;");
        }
    }

    fn open(&mut self, header: String) {
        self.nesting += 1;
        self.code.open(header);
    }

    fn close(&mut self) {
        self.nesting -= 1;
        self.code.close();
    }
}

fn sample_values(edge: &Edge) -> String {
    comma_list(edge.payload.iter().map(|value| {
        let literal = value.java.literal();
        literal.unwrap_or_else(|| format!("sample({}.class)", value.java))
    }))
}

/// The fewest messages from each state to the end; `usize::MAX` where there is no way.
fn distances_to_end(states: &[State]) -> Vec<usize> {
    let mut distances = vec![usize::MAX; states.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, state) in states.iter().enumerate().rev() {
            for edge in &state.edges {
                let distance = distance_after(edge, &distances).saturating_add(1);
                changed |= distance < distances[index];
                distances[index] = distances[index].min(distance);
            }
        }
    }
    distances
}

fn distance_after(edge: &Edge, distances: &[usize]) -> usize {
    edge.next.map_or(0, |next| distances[next])
}
