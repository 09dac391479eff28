//! Fields and methods.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::attribute::{Attributes, COUNT_BYTES, HEADER_BYTES};
use super::pool::TextRange;
use super::reader::{Reader, Table};
use super::{
    Access, Annotation, Class, Code, Fingerprint, Pool, Result, TypeAnnotation, annotation,
};

const LONG_TEXT_BYTES: usize = 256;

/// A checked `field_info` or `method_info`.
pub(super) struct Member {
    pub access: Access,
    name: TextRange,
    descriptor: TextRange,
    /// Where the attribute table starts, counted back from the end of the class.
    attributes: u32,
    /// The same for the content of its `Code` attribute, or zero.
    code: u32,
    // The rest answers the most frequent questions, which then need not fetch the class's bytes.
    fingerprint: Fingerprint,
    name_hash: u16,
    initialiser: Option<Initialiser>,
    is_reference: bool,
    has_annotations: bool,
    has_exceptions: bool,
    has_constant_value: bool,
}

/// What a name that starts with `<` stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Initialiser {
    Instance,
    Class,
    Unknown,
}

/// Thousands of members can share one very long text, which is then read only once.
#[derive(Default)]
struct LongTexts(FxHashMap<u16, Fingerprint>);

impl LongTexts {
    fn fingerprint(&mut self, index: u16, text: &str) -> Fingerprint {
        if text.len() < LONG_TEXT_BYTES {
            return Fingerprint::of(text);
        }
        *self.0.entry(index).or_insert_with(|| Fingerprint::of(text))
    }
}

impl Member {
    /// Reads all fields or all methods.
    pub fn parse_all<'a>(
        pool: &'a Pool,
        reader: &mut Reader<'a>,
        is_descriptor: fn(&str) -> bool,
    ) -> Result<Box<[Self]>> {
        let mut long_texts = LongTexts::default();
        let mut checked = FixedBitSet::with_capacity(pool.count());
        let members = reader.list(|reader| {
            let (member, descriptor) = Self::parse(pool, reader, &mut long_texts)?;
            if !checked.put(descriptor.into()) {
                pool.descriptor(descriptor, is_descriptor)?;
            }
            Ok(member)
        })?;
        Ok(members.into())
    }

    /// Also gives the pool index of its descriptor.
    fn parse<'a>(
        pool: &'a Pool,
        reader: &mut Reader<'a>,
        long_texts: &mut LongTexts,
    ) -> Result<(Self, u16)> {
        let (access, name_index, index) = (Access(reader.u16()?), reader.u16()?, reader.u16()?);
        let (name, descriptor) = (pool.text_range(name_index)?, pool.text_range(index)?);
        let of_name = long_texts.fingerprint(name_index, pool.text(name));
        let of_descriptor = long_texts.fingerprint(index, pool.text(descriptor));
        let table = reader.rest();
        let mut member = Self {
            access,
            name,
            descriptor,
            attributes: table.len() as u32,
            code: 0,
            fingerprint: Fingerprint::of_member(of_name, of_descriptor),
            name_hash: of_name.bits() as u16,
            initialiser: match pool.text(name) {
                "<init>" => Some(Initialiser::Instance),
                "<clinit>" => Some(Initialiser::Class),
                other => other.starts_with('<').then_some(Initialiser::Unknown),
            },
            is_reference: pool.text(descriptor).starts_with(['L', '[']),
            has_annotations: false,
            has_exceptions: false,
            has_constant_value: false,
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
                "ConstantValue" => {
                    member.has_constant_value = true;
                    Ok(())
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

            /// That of its name with its descriptor.
            pub fn fingerprint(self) -> Fingerprint {
                self.member.fingerprint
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
    pub fn holds_reference(self) -> bool {
        self.member.is_reference
    }

    pub fn has_constant_value(self) -> bool {
        self.member.has_constant_value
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
        self.member.initialiser.is_some()
    }

    pub fn is_constructor(self) -> bool {
        self.member.initialiser == Some(Initialiser::Instance)
    }

    pub fn is_class_initialiser(self) -> bool {
        self.member.initialiser == Some(Initialiser::Class)
    }

    /// Equal for equal names, and seldom otherwise.
    pub fn name_hash(self) -> u16 {
        self.member.name_hash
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
