//! Fields and methods.

use fixedbitset::FixedBitSet;

use super::attribute::Attributes;
use super::reader::{Reader, Table};
use super::{Access, Annotation, Class, Code, Pool, Result, TypeAnnotation, annotation};

/// A checked `field_info` or `method_info`.
pub(super) struct Member {
    access: Access,
    name: u16,
    descriptor: u16,
    /// Where the attribute table starts, counted back from the end of the class.
    attributes: u32,
}

impl Member {
    /// Reads all fields or all methods.
    pub fn parse_all<'a>(
        pool: &'a Pool,
        reader: &mut Reader<'a>,
        is_descriptor: fn(&str) -> bool,
    ) -> Result<Box<[Self]>> {
        let members = reader.list(|reader| Self::parse(pool, reader))?;
        // Thousands of members can share one very long descriptor.
        let mut checked = FixedBitSet::with_capacity(pool.count());
        for member in members
            .iter()
            .filter(|member| !checked.put(member.descriptor.into()))
        {
            pool.descriptor(member.descriptor, is_descriptor)?;
        }
        Ok(members.into())
    }

    fn parse<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<Self> {
        let (access, name, descriptor) = (Access(reader.u16()?), reader.u16()?, reader.u16()?);
        pool.utf8(name)?;
        pool.utf8(descriptor)?;
        let attributes = reader.rest().len() as u32;
        Attributes::check(pool, reader, |name, content| match name {
            "Code" => Code::parse(pool, content)?.check(),
            "Exceptions" => Reader::new(content)
                .table()?
                .rows()
                .try_for_each(|[class]| pool.class_name(class).map(drop)),
            _ => annotation::check(pool, name, content),
        })?;
        Ok(Self {
            access,
            name,
            descriptor,
            attributes,
        })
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
                self.class.pool().utf8(self.member.name).unwrap_or_default()
            }

            /// Always well formed.
            pub fn descriptor(self) -> &'a str {
                self.class
                    .pool()
                    .utf8(self.member.descriptor)
                    .unwrap_or_default()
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
                self.attributes().annotations()
            }

            pub fn type_annotations(self) -> Vec<TypeAnnotation<'a>> {
                self.attributes().type_annotations()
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
        Code::parse(self.class.pool(), self.attributes().get("Code")?).ok()
    }

    /// The internal names in the `throws` clause.
    pub fn exception_names(self) -> impl Iterator<Item = &'a str> {
        let table = Table::at(self.attributes().get("Exceptions").unwrap_or_default());
        table
            .rows()
            .filter_map(move |[class]| self.class.pool().class_name(class).ok())
    }

    /// One list per parameter as the compiler counted them, or no lists at all. Compilers leave out
    /// the parameters that they add to constructors of enums and of inner and local classes.
    pub fn parameter_annotations(self) -> Vec<Vec<Annotation<'a>>> {
        self.attributes().parameter_annotations()
    }

    pub fn first_line(self) -> Option<u32> {
        self.code()?.first_line()
    }
}
