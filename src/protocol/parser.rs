//! A recursive-descent parser. It stops at the first fault: one mistake gives one finding.

use super::lexer::{Kind, Lexer, Token};
use super::syntax::{
    Body, Destination, File, Import, Name, Parameter, State, Target, Transition, TypeName,
};
use super::{Fault, Label, Position};

/// The size of the largest protocol, as UTF-8.
pub(crate) const MAX_BYTES: usize = 16 << 20;
/// How many anonymous states may lie one inside the other.
const MAX_NESTING: usize = 100;
/// The JVM has the same limit.
const MAX_PARAMETERS: usize = 255;
/// More than javac fits into one enum.
const MAX_LABELS: usize = 5000;

type Parsed<T> = Result<T, Fault>;

pub(crate) fn parse(text: &str) -> Result<File, Vec<Fault>> {
    Parser::new(text)
        .and_then(Parser::file)
        .map_err(|fault| vec![fault])
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    next: Token<'a>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Parsed<Self> {
        if text.len() > MAX_BYTES {
            let message = format!(
                "the protocol is larger than the limit of {} MiB",
                MAX_BYTES >> 20
            );
            return Err(Fault::new(Position { line: 1, column: 1 }, message));
        }
        let mut lexer = Lexer::new(text);
        Ok(Self {
            next: next_significant(&mut lexer)?,
            lexer,
            nesting: 0,
        })
    }

    fn file(mut self) -> Parsed<File> {
        let package = self.after("package", Self::package)?;
        let mut imports = Vec::new();
        while let Some(import) = self.after("import", Self::import)? {
            imports.push(import);
        }
        self.expect("typestate", "to start the protocol")?;
        let name = self.name("the protocol's name")?;
        self.expect("{", "after the protocol's name")?;
        let mut states = Vec::new();
        while !self.accept("}")? {
            states.push(self.state()?);
        }
        self.accept(";")?;
        if self.next.kind != Kind::EndOfFile {
            return Err(self.unexpected("the end of the file"));
        }
        Ok(File {
            package,
            imports,
            name,
            states,
        })
    }

    fn package(&mut self) -> Parsed<String> {
        let name = self.dotted_name("a package name")?;
        self.expect(";", "after the package name")?;
        Ok(name.text)
    }

    fn import(&mut self) -> Parsed<Import> {
        self.accept("static")?;
        let mut import = Import {
            name: self.name("a name to import")?.text,
            wildcard: false,
        };
        while !import.wildcard && self.accept(".")? {
            import.wildcard = self.accept("*")?;
            if !import.wildcard {
                self.append_segment(&mut import.name)?;
            }
        }
        self.expect(";", "after the import")?;
        Ok(import)
    }

    fn state(&mut self) -> Parsed<State> {
        let name = self.name("a state or `}`")?;
        self.expect("=", "after the state's name")?;
        let body = self.body()?;
        if !self.accept(",")? {
            self.accept(";")?;
        }
        Ok(State { name, body })
    }

    fn body(&mut self) -> Parsed<Body> {
        let at = self.next.at;
        self.expect("{", "to start the state")?;
        let entries = self.list("}", Self::entry)?;
        let droppable = entries.iter().any(Option::is_none);
        Ok(Body {
            at,
            droppable,
            transitions: entries.into_iter().flatten().collect(),
        })
    }

    /// A transition, or `None` for `drop: end`.
    fn entry(&mut self) -> Parsed<Option<Transition>> {
        self.skip_generics()?;
        let result = self.type_name("a method or `drop: end`")?;
        if result.name == "drop" && self.accept(":")? {
            self.expect("end", "after `drop:`")?;
            return Ok(None);
        }
        if self.next.text == "(" {
            let fault = Fault::new(result.at, format!("`{result}` has no result type"));
            return Err(
                fault.with_help(format!("write `void {result}(...)` if it returns nothing"))
            );
        }
        let name = self.name("the method's name")?;
        self.expect("(", "after the method's name")?;
        let parameters = self.list(")", Self::parameter)?;
        at_most(MAX_PARAMETERS, parameters.len(), "parameters", name.at)?;
        self.expect(":", "before the next state")?;
        let target = self.target()?;
        let throws = self.after("throws", |parser| {
            parser.expect(":", "and a state after `throws`")?;
            parser.destination()
        })?;
        Ok(Some(Transition {
            result,
            name,
            parameters,
            target,
            throws,
        }))
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        self.accept("final")?;
        let mut type_name = self.type_name("a parameter type")?;
        type_name.dimensions += usize::from(self.accept("...")?);
        if self.next.kind == Kind::Word {
            self.advance()?;
            type_name.dimensions += self.dimensions()?;
        }
        let constant = self.after("=", Self::constant)?;
        Ok(Parameter {
            type_name,
            constant,
        })
    }

    fn constant(&mut self) -> Parsed<Label> {
        let name = self.label()?;
        match Label::named(&name.text) {
            Label::Null | Label::NonNull => Err(Fault::new(
                name.at,
                "an argument can only be `true`, `false` or an enum constant",
            )),
            constant => Ok(constant),
        }
    }

    fn target(&mut self) -> Parsed<Target> {
        let at = self.next.at;
        if !self.accept("<")? {
            return self.destination().map(Target::State);
        }
        let branches = self.list(">", |parser| {
            let label = parser.label()?;
            parser.expect(":", "after the label")?;
            Ok((label, parser.destination()?))
        })?;
        if branches.is_empty() {
            return Err(Fault::new(at, "a decision needs at least one label"));
        }
        at_most(MAX_LABELS, branches.len(), "labels", at)?;
        Ok(Target::Decision(branches))
    }

    /// `Status.PAID` is the same label as `PAID`.
    fn label(&mut self) -> Parsed<Name> {
        let mut name = self.dotted_name("a label")?;
        name.text
            .drain(..name.text.rfind('.').map_or(0, |dot| dot + 1));
        Ok(name)
    }

    fn destination(&mut self) -> Parsed<Destination> {
        if self.next.text != "{" {
            return self.name("a state").map(Destination::Named);
        }
        if self.nesting == MAX_NESTING {
            let message = format!("states are nested deeper than the limit of {MAX_NESTING}");
            return Err(Fault::new(self.next.at, message).with_help("give this state a name"));
        }
        self.nesting += 1;
        let body = self.body()?;
        self.nesting -= 1;
        Ok(Destination::Anonymous(body))
    }

    fn type_name(&mut self, wanted: &str) -> Parsed<TypeName> {
        let Name { text: mut name, at } = self.name(wanted)?;
        self.skip_generics()?;
        while self.accept(".")? {
            self.append_segment(&mut name)?;
            self.skip_generics()?;
        }
        Ok(TypeName {
            name,
            dimensions: self.dimensions()?,
            at,
        })
    }

    fn dimensions(&mut self) -> Parsed<usize> {
        let mut dimensions = 0;
        while self.accept("[")? {
            self.expect("]", "after `[`")?;
            dimensions += 1;
        }
        Ok(dimensions)
    }

    fn skip_generics(&mut self) -> Parsed<()> {
        let mut depth = usize::from(self.accept("<")?);
        while depth > 0 {
            match self.next.text {
                "<" => depth += 1,
                ">" => depth -= 1,
                "." | "," | "?" | "&" | "[" | "]" => {}
                _ if self.next.kind == Kind::Word => {}
                _ => return Err(self.unexpected("`>` to close the type arguments")),
            }
            self.advance()?;
        }
        Ok(())
    }

    /// Items between commas, up to and including `close`. A trailing comma is allowed.
    fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(close)? {
            items.push(item(self)?);
            if !self.accept(",")? && self.next.text != close {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// Parses `rest` if `opening` comes next.
    fn after<T>(
        &mut self,
        opening: &str,
        rest: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.accept(opening)?.then(|| rest(self)).transpose()
    }

    fn dotted_name(&mut self, wanted: &str) -> Parsed<Name> {
        let mut name = self.name(wanted)?;
        while self.accept(".")? {
            self.append_segment(&mut name.text)?;
        }
        Ok(name)
    }

    fn append_segment(&mut self, dotted: &mut String) -> Parsed<()> {
        dotted.push('.');
        dotted.push_str(&self.name("a name after `.`")?.text);
        Ok(())
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name> {
        if self.next.kind != Kind::Word {
            return Err(self.unexpected(wanted));
        }
        let name = Name {
            text: self.next.text.to_owned(),
            at: self.next.at,
        };
        self.advance()?;
        Ok(name)
    }

    fn expect(&mut self, text: &str, purpose: &str) -> Parsed<()> {
        if self.accept(text)? {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{text}` {purpose}")))
    }

    fn accept(&mut self, text: &str) -> Parsed<bool> {
        let found = self.next.text == text;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn advance(&mut self) -> Parsed<()> {
        self.next = next_significant(&mut self.lexer)?;
        Ok(())
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self.next.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            _ => format!("`{}`", self.next.text),
        };
        Fault::new(self.next.at, format!("expected {wanted}, found {found}"))
    }
}

fn at_most(limit: usize, count: usize, things: &str, at: Position) -> Parsed<()> {
    if count > limit {
        return Err(Fault::new(
            at,
            format!("{count} {things} are more than the limit of {limit}"),
        ));
    }
    Ok(())
}

fn next_significant<'a>(lexer: &mut Lexer<'a>) -> Parsed<Token<'a>> {
    loop {
        let token = lexer.next_token()?;
        if token.kind != Kind::Comment {
            return Ok(token);
        }
    }
}
