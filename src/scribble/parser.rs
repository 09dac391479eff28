//! Recursive descent over Scribble's tokens. Stops at the first fault.

use super::lexer::{Class, Token, tokenize};
use super::syntax::{
    Block, Item, Kind, Message, Module, Name, Protocol, Statement, TypeDeclaration,
};
use crate::protocol::Fault;

const MAX_NESTING: usize = 64;
/// For the roles of a protocol, the receivers of a message and the values of a payload.
const MAX_LIST: usize = 32;
const MAX_PROTOCOLS: usize = 256;

/// The words with which the rest of Scribble starts.
const UNSUPPORTED: [(&str, &str); 12] = [
    ("import", "imports"),
    ("sig", "message signatures"),
    ("explicit", "explicit connections"),
    ("connect", "explicit connections"),
    ("accept", "explicit connections"),
    ("disconnect", "explicit connections"),
    ("wrap", "explicit connections"),
    ("par", "parallel blocks"),
    ("parallel", "parallel blocks"),
    ("interruptible", "interrupts"),
    ("instantiates", "protocol instances"),
    ("projects", "`projects` clauses"),
];

pub(super) fn parse(text: &str) -> Result<Module<'_>, Fault> {
    let mut parser = Parser {
        tokens: tokenize(text)?,
        next: 0,
        nesting: 0,
        own_role: None,
    };
    parser.module()
}

struct Parser<'t> {
    tokens: Vec<Token<'t>>,
    next: usize,
    nesting: usize,
    /// The `self` role, inside a local protocol.
    own_role: Option<Name<'t>>,
}

impl<'t> Parser<'t> {
    fn module(&mut self) -> Result<Module<'t>, Fault> {
        let mut module = Module::default();
        if self.eat("module") {
            let parts = self.list(".", |parser| parser.name("a module name"))?;
            module.name = parts.iter().map(|part| part.text).collect();
            self.expect(";")?;
        }
        while self.peek(0).class != Class::EndOfFile {
            if self.eat("type") || self.eat("data") {
                module.types.push(self.type_declaration()?);
            } else if module.protocols.len() < MAX_PROTOCOLS {
                module.protocols.push(self.protocol()?);
            } else {
                return Err(self.fault(format!("more than {MAX_PROTOCOLS} protocols")));
            }
        }
        Ok(module)
    }

    fn type_declaration(&mut self) -> Result<TypeDeclaration<'t>, Fault> {
        self.expect("<")?;
        if !self.eat("java") {
            return Err(self.fault("only `<java>` types are supported"));
        }
        self.expect(">")?;
        let java = self.quoted("a Java type in quotes")?;
        if self.eat("from") {
            self.quoted("a file name in quotes")?;
        }
        self.expect("as")?;
        let alias = self.name("a name for the type")?;
        self.expect(";")?;
        Ok(TypeDeclaration { java, alias })
    }

    fn protocol(&mut self) -> Result<Protocol<'t>, Fault> {
        let is_auxiliary = self.eat("aux");
        let is_local = self.eat("local");
        if !is_local && !self.eat("global") {
            return Err(self.unexpected("`type`, `global protocol` or `local protocol`"));
        }
        self.expect("protocol")?;
        let name = self.name("a protocol name")?;
        self.refuse("<", "protocol parameters")?;
        self.expect("(")?;
        self.own_role = None;
        let roles = self.list(",", |parser| parser.role_declaration(is_local))?;
        self.expect(")")?;
        let own = self.own_role.map(|own| own.at);
        let own_role = roles.iter().position(|role| Some(role.at) == own);
        if is_local && own_role.is_none() {
            return Err(Fault::new(name.at, "a local protocol needs a `self` role"));
        }
        Ok(Protocol {
            name,
            is_auxiliary,
            roles,
            own_role,
            body: self.block()?,
        })
    }

    fn role_declaration(&mut self, is_local: bool) -> Result<Name<'t>, Fault> {
        let is_own = is_local && self.own_role.is_none() && self.eat("self");
        if !is_own {
            self.expect("role")?;
        }
        let role = self.role()?;
        if is_own {
            self.own_role = Some(role);
        }
        Ok(role)
    }

    fn block(&mut self) -> Result<Block<'t>, Fault> {
        if self.nesting == MAX_NESTING {
            return Err(self.fault(format!("blocks nest more than {MAX_NESTING} deep")));
        }
        self.expect("{")?;
        self.nesting += 1;
        let mut block = Vec::new();
        while !self.eat("}") {
            let at = self.peek(0).at;
            let kind = self.statement()?;
            block.push(Statement { at, kind });
        }
        self.nesting -= 1;
        Ok(block)
    }

    fn statement(&mut self) -> Result<Kind<'t>, Fault> {
        let kind = if self.peek(0).text == "(" || self.starts_labelled("(") {
            Kind::Message(self.message()?)
        } else if self.eat("choice") {
            return self.choice();
        } else if self.eat("rec") {
            return Ok(Kind::Rec(self.name("a loop name")?, self.block()?));
        } else if self.eat("continue") {
            Kind::Continue(self.name("a loop name")?)
        } else if self.eat("do") {
            self.call()?
        } else {
            return Err(self.unexpected("`label(...)`, `choice`, `rec`, `continue`, `do` or `}`"));
        };
        self.expect(";")?;
        Ok(kind)
    }

    fn choice(&mut self) -> Result<Kind<'t>, Fault> {
        self.expect("at")?;
        let chooser = self.role()?;
        let mut branches = vec![self.block()?];
        while !self.starts_labelled("(") && self.eat("or") {
            branches.push(self.block()?);
        }
        Ok(Kind::Choice(chooser, branches))
    }

    fn call(&mut self) -> Result<Kind<'t>, Fault> {
        let callee = self.name("a protocol name")?;
        self.refuse(".", "protocols of other modules")?;
        self.refuse("<", "protocol parameters")?;
        self.expect("(")?;
        let roles = self.list(",", Self::role)?;
        self.expect(")")?;
        Ok(Kind::Do(callee, roles))
    }

    fn message(&mut self) -> Result<Message<'t>, Fault> {
        let at = self.peek(0).at;
        let label = self.take(Class::Word).unwrap_or(Name { text: "", at });
        self.expect("(")?;
        let mut payload = Vec::new();
        if !self.eat(")") {
            payload = self.list(",", Self::item)?;
            self.expect(")")?;
        }
        let (sender, receivers) = self.route()?;
        Ok(Message {
            label,
            payload,
            sender,
            receivers,
        })
    }

    fn item(&mut self) -> Result<Item<'t>, Fault> {
        let mut name = None;
        if self.starts_labelled(":") {
            name = Some(self.name("a name for the value")?.text);
            self.expect(":")?;
        }
        let alias = self.name("a type")?;
        self.refuse("@", "sessions as payloads")?;
        Ok(Item { name, alias })
    }

    fn route(&mut self) -> Result<(Name<'t>, Vec<Name<'t>>), Fault> {
        let at = self.peek(0).at;
        let Some(own) = self.own_role.map(|own| Name { at, ..own }) else {
            self.expect("from")?;
            let sender = self.role()?;
            self.expect("to")?;
            return Ok((sender, self.list(",", Self::role)?));
        };
        if self.eat("to") {
            Ok((own, self.list(",", Self::role)?))
        } else if self.eat("from") {
            Ok((self.role()?, vec![own]))
        } else {
            Err(self.unexpected("`to` or `from`"))
        }
    }

    fn list<T>(
        &mut self,
        separator: &str,
        mut element: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut elements = vec![element(self)?];
        while self.eat(separator) {
            if elements.len() == MAX_LIST {
                return Err(self.fault(format!("this list has more than {MAX_LIST} entries")));
            }
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    fn role(&mut self) -> Result<Name<'t>, Fault> {
        self.name("a role")
    }

    /// A word that, unlike a label, does not start with a digit.
    fn name(&mut self, wanted: &str) -> Result<Name<'t>, Fault> {
        if self.peek(0).text.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.unexpected(wanted));
        }
        self.take(Class::Word)
            .ok_or_else(|| self.unexpected(wanted))
    }

    fn quoted(&mut self, wanted: &str) -> Result<Name<'t>, Fault> {
        let quoted = self.take(Class::Quoted);
        let Name { text, at } = quoted.ok_or_else(|| self.unexpected(wanted))?;
        let text = text.trim_matches('"');
        Ok(Name { text, at })
    }

    fn peek(&self, ahead: usize) -> Token<'t> {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    fn starts_labelled(&self, symbol: &str) -> bool {
        self.peek(0).class == Class::Word && self.peek(1).text == symbol
    }

    fn take(&mut self, wanted: Class) -> Option<Name<'t>> {
        let Token { class, text, at } = self.peek(0);
        self.next += usize::from(class == wanted);
        (class == wanted).then_some(Name { text, at })
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).text == text;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.eat(text) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`{text}`")))
    }

    fn refuse(&self, symbol: &str, construct: &str) -> Result<(), Fault> {
        if self.peek(0).text == symbol {
            return Err(self.unsupported(construct));
        }
        Ok(())
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = self.peek(0);
        if let Some((_, construct)) = UNSUPPORTED.iter().find(|(word, _)| *word == found.text) {
            return self.unsupported(construct);
        }
        self.fault(match found.class {
            Class::EndOfFile => format!("expected {wanted}, found the end of the file"),
            Class::Quoted => format!("expected {wanted}, found a string"),
            Class::Word | Class::Symbol => format!("expected {wanted}, found `{}`", found.text),
        })
    }

    fn unsupported(&self, construct: &str) -> Fault {
        self.fault(format!("{construct} are not supported"))
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.peek(0).at, message)
    }
}
