//! The declarations of a stub.

use rustc_hash::FxHashMap;

use super::annotations::Prefix;
use super::cursor::{Cursor, Kind, Token, within_limit};
use super::types::Written;
use super::{CONSTRUCTOR, Class, Member, Parameter};
use crate::protocol::Fault;
use crate::spec::mark::{Mark, nullness_in};

const MAX_NESTING: usize = 32;

/// The classes that `text` declares, nested ones included.
pub(in crate::spec) fn parse(text: &str) -> Result<Vec<Class>, Fault> {
    let mut parser = Parser {
        cursor: Cursor::new(text)?,
        imports: FxHashMap::default(),
        variables: Vec::new(),
        classes: Vec::new(),
    };
    parser.file()?;
    Ok(parser.classes)
}

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    /// Full names by simple name.
    pub imports: FxHashMap<String, String>,
    /// The type variables in scope, with their first bounds as written.
    pub variables: Vec<(&'a str, String)>,
    classes: Vec<Class>,
}

impl<'a> Parser<'a> {
    fn file(&mut self) -> Result<(), Fault> {
        let mut package = String::new();
        while self.cursor.current.kind != Kind::EndOfFile {
            let marks = self.marks()?;
            if self.cursor.accept("import")? {
                self.import()?;
            } else if self.cursor.accept("package")? {
                package = self.cursor.dotted_name("a package name")?.replace('.', "/") + "/";
                self.cursor.expect(";")?;
            } else if self.is_at_class() {
                self.class(&package, marks, 0)?;
            } else if !self.cursor.accept(";")? {
                return Err(self.cursor.expected("`import`, `package` or a class"));
            }
        }
        Ok(())
    }

    fn import(&mut self) -> Result<(), Fault> {
        self.cursor.accept("static")?;
        let name = self.cursor.dotted_name("a name to import")?;
        if let Some((_, simple)) = name.rsplit_once('.') {
            self.imports.insert(simple.to_owned(), name.clone());
        }
        self.cursor.expect(";")
    }

    fn is_at_class(&self) -> bool {
        ["class", "interface", "enum", "record", "@"].contains(&self.cursor.current.text)
    }

    fn class(&mut self, qualifier: &str, marks: Vec<Mark>, depth: usize) -> Result<(), Fault> {
        self.cursor.accept("@")?;
        let keyword = self.cursor.advance()?;
        if depth == MAX_NESTING {
            let message = format!("classes are nested deeper than the limit of {MAX_NESTING}");
            return Err(Fault::new(keyword.at, message));
        }
        let at = self.cursor.current.at;
        let name = [
            qualifier,
            &self.cursor.dotted_name("a class name")?.replace('.', "$"),
        ]
        .concat();
        within_limit(&name, at)?;
        let outer_variables = self.variables.len();
        self.type_parameters()?;
        self.cursor.skip_until(&["{"])?;
        self.cursor.advance()?;
        if keyword.text == "enum" {
            self.cursor.skip_until(&[";", "}"])?;
        }
        let mut class = Class {
            name,
            at,
            marks,
            members: Vec::new(),
        };
        while !self.cursor.accept("}")? {
            let class_variables = self.variables.len();
            self.declaration(&mut class, depth)?;
            self.variables.truncate(class_variables);
        }
        self.variables.truncate(outer_variables);
        self.classes.push(class);
        Ok(())
    }

    fn declaration(&mut self, class: &mut Class, depth: usize) -> Result<(), Fault> {
        let mut prefix = Prefix::default();
        self.modifiers(&mut prefix)?;
        self.type_parameters()?;
        self.modifiers(&mut prefix)?;
        if self.is_at_class() {
            return self.class(
                &format!("{}$", class.name),
                prefix.into_marks(false),
                depth + 1,
            );
        }
        if self.cursor.is(";") || self.cursor.is("{") {
            return self.end_of_method();
        }
        if self.cursor.is_followed_by("(") {
            let name = self.constructor_name(&class.name)?;
            class
                .members
                .push(self.method(name, prefix.into_marks(false))?);
            return Ok(());
        }
        let written = self.written_type()?;
        let name = self.cursor.word("a method's or field's name")?;
        let marks = marks_of_value(prefix, &written);
        if self.cursor.is("(") {
            class.members.push(self.method(name, marks)?);
            return Ok(());
        }
        self.fields(name, &marks, &mut class.members)
    }

    fn constructor_name(&mut self, class: &str) -> Result<Token<'a>, Fault> {
        let name = self.cursor.word("a declaration")?;
        if !class.ends_with(name.text) {
            let message = format!("method `{}` lacks a result type", name.text);
            return Err(Fault::new(name.at, message));
        }
        Ok(Token {
            text: CONSTRUCTOR,
            ..name
        })
    }

    fn method(&mut self, name: Token<'_>, marks: Vec<Mark>) -> Result<Member, Fault> {
        self.cursor.expect("(")?;
        let mut parameters = Vec::new();
        while !self.cursor.accept(")")? {
            parameters.extend(self.parameter()?);
            if !self.cursor.is(")") && !self.cursor.accept(",")? {
                return Err(self.cursor.expected("`,` or `)`"));
            }
        }
        self.end_of_method()?;
        Ok(Member {
            name: name.text.to_owned(),
            at: name.at,
            marks,
            parameters: Some(parameters),
        })
    }

    /// `None` for a receiver parameter, `Type this`. The name may be left out.
    fn parameter(&mut self) -> Result<Option<Parameter>, Fault> {
        let mut prefix = Prefix::default();
        self.modifiers(&mut prefix)?;
        let mut written = self.written_type()?;
        if self.cursor.current.kind == Kind::Word {
            let name = self.cursor.dotted_name("a parameter's name")?;
            if name.rsplit('.').next() == Some("this") {
                return Ok(None);
            }
            self.dimensions(&mut written)?;
        }
        Ok(Some(Parameter {
            marks: marks_of_value(prefix, &written),
            ty: written.erased,
        }))
    }

    /// Skips a `throws` clause or a default value, and a body if there is one after all.
    fn end_of_method(&mut self) -> Result<(), Fault> {
        if self.cursor.accept("default")? {
            self.cursor.skip_until(&[";"])?;
        }
        while self.cursor.accept("throws")? || self.cursor.accept(",")? {
            self.marks()?;
            self.cursor.dotted_name("an exception class")?;
        }
        match self.cursor.is("{") {
            true => self.cursor.skip_brackets("{", "}"),
            false => self.cursor.expect(";"),
        }
    }

    fn fields(
        &mut self,
        first: Token<'a>,
        marks: &[Mark],
        members: &mut Vec<Member>,
    ) -> Result<(), Fault> {
        // One mark of each kind that a field can have, so that a long list of names stays cheap.
        let kinds = [Mark::Nullness(nullness_in(marks)), Mark::Injected];
        let marks: Vec<_> = kinds
            .into_iter()
            .filter(|kind| marks.contains(kind))
            .collect();
        let mut name = first;
        loop {
            members.push(Member {
                name: name.text.to_owned(),
                at: name.at,
                marks: marks.clone(),
                parameters: None,
            });
            if self.cursor.is("=") || self.cursor.is("[") {
                self.cursor.skip_until(&[";"])?;
            }
            if !self.cursor.accept(",")? {
                return self.cursor.expect(";");
            }
            name = self.cursor.word("a field's name")?;
        }
    }
}

fn marks_of_value(prefix: Prefix, written: &Written) -> Vec<Mark> {
    let mut marks = prefix.into_marks(written.erased.dimensions > 0);
    marks.extend_from_slice(&written.marks);
    marks
}
