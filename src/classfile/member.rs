//! Fields and methods.

use std::hash::Hasher;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHasher;

use super::attribute::{Attributes, COUNT_BYTES, HEADER_BYTES};
use super::pool::TextRange;
use super::reader::{Reader, Table};
use super::{Access, Annotation, Class, Code, Pool, Result, TypeAnnotation, annotation};

const MAX_HASHED_BYTES: usize = 256;

/// A checked `field_info` or `method_info`.
pub(super) struct Member {
    access: Access,
    name: TextRange,
    descriptor: TextRange,
    /// Where the attribute table starts, counted back from the end of the class.
    attributes: u32,
    /// The same for the content of its `Code` attribute, or zero.
    code: u32,
    // The rest answers the most frequent questions, which then need not fetch the class's bytes.
    key: MemberKey,
    is_initialiser: bool,
    has_annotations: bool,
    has_exceptions: bool,
}

/// A short hash of a member's name, and one of its name with its descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MemberKey {
    pub name: u16,
    pub whole: u16,
}

impl MemberKey {
    pub fn of(name: &str, descriptor: &str) -> Self {
        // Thousands of members can share one very long text.
        let hash = |text: &str| {
            let ending = &text.as_bytes()[text.len().saturating_sub(MAX_HASHED_BYTES)..];
            let mut hasher = FxHasher::with_seed(text.len());
            hasher.write(ending);
            hasher.finish() as u16
        };
        let name = hash(name);
        Self {
            name,
            whole: name ^ hash(descriptor).rotate_left(1),
        }
    }
}

impl Member {
    /// Reads all fields or all methods.
    pub fn parse_all<'a>(
        pool: &'a Pool,
        reader: &mut Reader<'a>,
        is_descriptor: fn(&str) -> bool,
    ) -> Result<Box<[Self]>> {
        // Thousands of members can share one very long descriptor.
        let mut checked = FixedBitSet::with_capacity(pool.count());
        let members = reader.list(|reader| {
            let (member, descriptor) = Self::parse(pool, reader)?;
            if !checked.put(descriptor.into()) {
                pool.descriptor(descriptor, is_descriptor)?;
            }
            Ok(member)
        })?;
        Ok(members.into())
    }

    /// Also gives the pool index of its descriptor.
    fn parse<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<(Self, u16)> {
        let (access, name, index) = (Access(reader.u16()?), reader.u16()?, reader.u16()?);
        let (name, descriptor) = (pool.text_range(name)?, pool.text_range(index)?);
        let table = reader.rest();
        let mut member = Self {
            access,
            name,
            descriptor,
            attributes: table.len() as u32,
            code: 0,
            key: MemberKey::of(pool.text(name), pool.text(descriptor)),
            is_initialiser: pool.text(name).starts_with('<'),
            has_annotations: false,
            has_exceptions: false,
        };
        let mut from_end = table.len().saturating_sub(COUNT_BYTES);
        Attributes::check(pool, reader, |name, content| {
            let start = from_end - HEADER_BYTES;
            from_end = start - content.len();
            match name {
                "Code" => {
                    if member.code == 0 {
                        member.code = start as u32;
                    }
                    Code::parse(pool, content)?.check()
                }
                "Exceptions" => {
                    member.has_exceptions = true;
                    let mut classes = Reader::new(content).table()?.rows();
                    classes.try_for_each(|[class]| pool.class_name(class).map(drop))
                }
                _ => {
                    member.has_annotations |= name.ends_with("Annotations");
                    annotation::check(pool, name, content)
                }
            }
        })?;
        Ok((member, index))
    }
}

macro_rules! member_view {
    ($view:ident) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $view<'a> {
            pub(super) class: &'a Class,
            pub(super) member: &'a Member,
        }

        impl<'a> $view<'a> {
            pub fn name(self) -> &'a str {
                self.class.pool().text(self.member.name)
            }

            /// Always well formed.
            pub fn descriptor(self) -> &'a str {
                self.class.pool().text(self.member.descriptor)
            }

            pub fn key(self) -> MemberKey {
                self.member.key
            }

            pub fn access(self) -> Access {
                self.member.access
            }

            /// The generic signature (JVMS 4.7.9.1), unchecked.
            pub fn signature(self) -> Option<&'a str> {
                self.class
                    .pool()
                    .utf8(self.attributes().index("Signature")?)
                    .ok()
            }

            pub fn annotations(self) -> Vec<Annotation<'a>> {
                self.annotated()
                    .map_or_else(Vec::new, Attributes::annotations)
            }

            pub fn type_annotations(self) -> Vec<TypeAnnotation<'a>> {
                self.annotated()
                    .map_or_else(Vec::new, Attributes::type_annotations)
            }

            fn annotated(self) -> Option<Attributes<'a>> {
                self.member.has_annotations.then(|| self.attributes())
            }

            fn attributes(self) -> Attributes<'a> {
                self.class.attributes_at(self.member.attributes)
            }
        }
    };
}

member_view!(Field);
member_view!(Method);

impl Field<'_> {
    pub fn has_constant_value(self) -> bool {
        self.attributes().get("ConstantValue").is_some()
    }
}

impl<'a> Method<'a> {
    pub fn code(self) -> Option<Code<'a>> {
        let content = self
            .has_code()
            .then(|| self.class.ending(self.member.code))?;
        Code::parse(self.class.pool(), content).ok()
    }

    pub fn has_code(self) -> bool {
        self.member.code != 0
    }

    /// Whether it is a constructor or a class initialiser.
    pub fn is_initialiser(self) -> bool {
        self.member.is_initialiser
    }

    pub fn is_constructor(self) -> bool {
        self.is_initialiser() && self.name() == "<init>"
    }

    pub fn has_annotations(self) -> bool {
        self.member.has_annotations
    }

    /// The internal names in the `throws` clause.
    pub fn exception_names(self) -> impl Iterator<Item = &'a str> {
        let content = (self.member.has_exceptions).then(|| self.attributes().get("Exceptions"));
        let table = Table::at(content.flatten().unwrap_or_default());
        table
            .rows()
            .filter_map(move |[class]| self.class.pool().class_name(class).ok())
    }

    /// One list per parameter as the compiler counted them, or no lists at all. Compilers leave out
    /// the parameters that they add to constructors of enums and of inner and local classes.
    pub fn parameter_annotations(self) -> Vec<Vec<Annotation<'a>>> {
        self.annotated()
            .map_or_else(Vec::new, Attributes::parameter_annotations)
    }

    pub fn first_line(self) -> Option<u32> {
        self.code()?.first_line()
    }
}
