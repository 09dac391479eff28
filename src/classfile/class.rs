//! The class as a whole (JVMS 4.1).

use super::attribute::Attributes;
use super::member::Member;
use super::pool::TextRange;
use super::reader::{Reader, Table};
use super::{
    Access, Annotation, ClassError, Constant, Field, MemberRef, Method, MethodHandle, Pool, Result,
    annotation, descriptor,
};
use crate::memory::touch;

/// The newest major version that this reader was written for: Java 25.
pub(crate) const NEWEST_VERSION: u16 = 69;

pub(crate) struct Class {
    pool: Pool,
    /// What follows the constant pool.
    body: Box<[u8]>,
    major_version: u16,
    access: Access,
    name: TextRange,
    super_name: u16,
    interfaces: Box<[u16]>,
    fields: Box<[Member]>,
    methods: Box<[Member]>,
    /// Where the attribute table starts, counted back from the end of the class.
    attributes: u32,
    noted: Noted,
}

/// What is asked of the attributes of every class, and so is taken from them at once.
#[derive(Default)]
struct Noted {
    bootstraps: Box<[BootstrapIndexes]>,
    source_file: Option<u16>,
    has_annotations: bool,
}

struct BootstrapIndexes {
    method: u16,
    arguments: Box<[u16]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bootstrap<'a> {
    pub method: MethodHandle<'a>,
    pub arguments: Vec<Constant<'a>>,
}

/// What the source said about a nested class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InnerClass<'a> {
    /// `None` for a local or anonymous class.
    pub outer: Option<&'a str>,
    /// `None` for an anonymous class.
    pub simple_name: Option<&'a str>,
    /// Unlike [`Class::access`], this tells `static`, `private` and `protected`.
    pub access: Access,
}

impl Class {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        if reader.u32() != Ok(0xCAFE_BABE) {
            return Err(ClassError::Magic);
        }
        let (_minor_version, major_version) = (reader.u16()?, reader.u16()?);
        let pool = Pool::parse(&mut reader)?;
        let body = reader.rest().into();
        let class_index = |reader: &mut Reader| {
            reader
                .u16()
                .and_then(|index| pool.class_name(index).and(Ok(index)))
        };
        let access = Access(reader.u16()?);
        let name = pool.class_name_range(reader.u16()?)?;
        let super_name = reader.u16()?;
        if super_name != 0 {
            pool.class_name(super_name)?;
        }
        let interfaces = reader.list(class_index)?.into();
        let fields = Member::parse_all(&pool, &mut reader, descriptor::is_field)?;
        let methods = Member::parse_all(&pool, &mut reader, descriptor::is_method)?;
        let attributes = reader.rest().len() as u32;
        let noted = check_attributes(&pool, &mut reader)?;
        Ok(Self {
            pool,
            body,
            major_version,
            access,
            name,
            super_name,
            interfaces,
            fields,
            methods,
            attributes,
            noted,
        })
    }

    /// For a caller that is about to read all of it.
    pub fn prefetch(&self) {
        touch(&self.methods, |member| member.access);
        touch(&self.fields, |member| member.access);
        self.pool.prefetch();
        touch(&self.body, |&byte| byte);
    }

    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    pub fn major_version(&self) -> u16 {
        self.major_version
    }

    pub fn access(&self) -> Access {
        self.access
    }

    pub fn name(&self) -> &str {
        self.pool.text(self.name)
    }

    /// The internal name of the package; empty for the unnamed one.
    pub fn package(&self) -> &str {
        self.name()
            .rsplit_once('/')
            .map_or("", |(package, _)| package)
    }

    pub fn super_name(&self) -> Option<&str> {
        self.pool.class_name(self.super_name).ok()
    }

    pub fn interface_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.interfaces
            .iter()
            .map(|&index| self.pool.class_name(index).unwrap_or_default())
    }

    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field<'_>> {
        self.fields.iter().map(|member| Field {
            class: self,
            member,
        })
    }

    pub fn methods(&self) -> impl ExactSizeIterator<Item = Method<'_>> {
        self.methods.iter().map(|member| Method {
            class: self,
            member,
        })
    }

    pub fn field(&self, index: u16) -> Field<'_> {
        Field {
            class: self,
            member: &self.fields[usize::from(index)],
        }
    }

    pub fn method(&self, index: u16) -> Method<'_> {
        Method {
            class: self,
            member: &self.methods[usize::from(index)],
        }
    }

    pub fn annotations(&self) -> Vec<Annotation<'_>> {
        if !self.noted.has_annotations {
            return Vec::new();
        }
        self.attributes().annotations()
    }

    /// The source's file name, without a folder.
    pub fn source_file(&self) -> Option<&str> {
        self.pool.utf8(self.noted.source_file?).ok()
    }

    /// The methods that link its call sites and dynamic constants, as far as they are well formed.
    pub fn bootstrap_methods(&self) -> impl Iterator<Item = MemberRef<'_>> {
        let handles = self
            .noted
            .bootstraps
            .iter()
            .map(|it| self.pool.method_handle(it.method));
        handles.filter_map(|handle| Some(handle.ok()?.member))
    }

    pub fn bootstrap(&self, index: u16) -> Result<Bootstrap<'_>> {
        let BootstrapIndexes { method, arguments } = self
            .noted
            .bootstraps
            .get(usize::from(index))
            .ok_or(ClassError::Bootstrap(index))?;
        Ok(Bootstrap {
            method: self.pool.method_handle(*method)?,
            arguments: arguments
                .iter()
                .map(|&argument| self.pool.constant(argument))
                .collect::<Result<_>>()?,
        })
    }

    /// `None` for a top-level class.
    pub fn inner_class(&self) -> Option<InnerClass<'_>> {
        let mut rows = Table::at(self.attributes().get("InnerClasses")?).rows();
        let [_, outer, simple_name, access] =
            rows.find(|&[inner, _, _, _]| self.pool.class_name(inner) == Ok(self.name()))?;
        Some(InnerClass {
            outer: self.pool.class_name(outer).ok(),
            simple_name: self.pool.utf8(simple_name).ok(),
            access: Access(access),
        })
    }

    /// The class in which this one is declared, as a member or inside its code. Damaged classes may
    /// enclose each other, so a walk outward needs a bound.
    pub fn enclosing_class(&self) -> Option<&str> {
        match self.attributes().index("EnclosingMethod") {
            Some(class) => self.pool.class_name(class).ok(),
            None => self.inner_class()?.outer,
        }
    }

    /// The name and descriptor of the method that declares this local or anonymous class.
    pub fn enclosing_method(&self) -> Option<(&str, &str)> {
        let mut reader = Reader::new(self.attributes().get("EnclosingMethod")?);
        let (_class, method) = (reader.u16().ok()?, reader.u16().ok()?);
        let (name, descriptor) = self.pool.name_and_type(method).ok()?;
        self.pool
            .utf8(name)
            .ok()
            .zip(self.pool.utf8(descriptor).ok())
    }

    fn attributes(&self) -> Attributes<'_> {
        self.attributes_at(self.attributes)
    }

    pub(super) fn attributes_at(&self, from_end: u32) -> Attributes<'_> {
        Attributes {
            pool: &self.pool,
            bytes: self.ending(from_end),
        }
    }

    pub(super) fn ending(&self, length: u32) -> &[u8] {
        &self.body[self.body.len() - length as usize..]
    }
}

/// Checks the class's own attributes.
fn check_attributes<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<Noted> {
    let mut noted = Noted::default();
    Attributes::check(pool, reader, |name, content| {
        let mut fields = Reader::new(content);
        match name {
            "BootstrapMethods" => {
                let bootstraps = fields.list(|reader| {
                    Ok(BootstrapIndexes {
                        method: reader.u16()?,
                        arguments: reader.list(Reader::u16)?.into(),
                    })
                });
                noted.bootstraps = bootstraps?.into();
            }
            "SourceFile" => noted.source_file = noted.source_file.or(fields.u16().ok()),
            _ => noted.has_annotations |= name.ends_with("Annotations"),
        }
        annotation::check(pool, name, content)
    })?;
    Ok(noted)
}
