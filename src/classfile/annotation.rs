//! Declaration, parameter and type annotations (JVMS 4.7.16 to 4.7.21), visible at run time or not.

use super::attribute::Attributes;
use super::reader::Reader;
use super::{ClassError, Pool, Result, descriptor};

pub(super) const MAX_DEPTH: u32 = 64;
pub(super) const MAX_BYTES: usize = 4 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotation<'a> {
    /// The annotation interface's internal name.
    pub type_name: &'a str,
    pub elements: Vec<(&'a str, ElementValue<'a>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ElementValue<'a> {
    String(&'a str),
    /// The name of an enum constant.
    Enum(&'a str),
    Boolean(bool),
    Array(Vec<ElementValue<'a>>),
    /// A number, a class or a nested annotation.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TypeAnnotation<'a> {
    pub target: TypeTarget,
    /// Steps into the type as `[kind, argument]`. The kinds are 0 for an array's element, 1 for an
    /// inner class, 2 for a wildcard's bound and 3 for a type argument.
    pub path: &'a [[u8; 2]],
    pub annotation: Annotation<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypeTarget {
    Field,
    Result,
    /// Counts the parameters of the source, which may be fewer than the descriptor's.
    Parameter(u8),
    Other,
}

impl<'a> Annotation<'a> {
    /// The type's name without its package and enclosing classes.
    pub fn simple_name(&self) -> &'a str {
        self.type_name
            .rsplit(['/', '$'])
            .next()
            .unwrap_or(self.type_name)
    }

    pub fn element(&self, wanted: &str) -> Option<&ElementValue<'a>> {
        self.elements
            .iter()
            .find_map(|(name, value)| (*name == wanted).then_some(value))
    }

    /// The strings of an element that holds one string or an array of them.
    pub fn strings(&self, element: &str) -> Vec<&'a str> {
        let values = match self.element(element) {
            Some(ElementValue::Array(values)) => values.as_slice(),
            single => single.map(std::slice::from_ref).unwrap_or_default(),
        };
        let string = |value: &ElementValue<'a>| match *value {
            ElementValue::String(text) => Some(text),
            _ => None,
        };
        values.iter().filter_map(string).collect()
    }
}

impl TypeAnnotation<'_> {
    /// Whether the annotation is on the type itself, and not on an element, bound or type argument.
    pub fn is_top_level(&self) -> bool {
        self.path.iter().all(|&[kind, _]| kind == 1)
    }

    /// Whether it is on an array's elements, or on the first type argument or its bound.
    pub fn is_on_elements(&self) -> bool {
        let mut steps = self.path.iter().filter(|&&[kind, _]| kind != 1);
        matches!(steps.next(), Some([0, _] | [3, 0])) && steps.all(|&[kind, _]| kind == 2)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Declaration,
    Parameter,
    Type,
}

impl Kind {
    fn of(attribute: &str) -> Option<Self> {
        match attribute {
            "RuntimeVisibleAnnotations" | "RuntimeInvisibleAnnotations" => Some(Self::Declaration),
            "RuntimeVisibleParameterAnnotations" | "RuntimeInvisibleParameterAnnotations" => {
                Some(Self::Parameter)
            }
            "RuntimeVisibleTypeAnnotations" | "RuntimeInvisibleTypeAnnotations" => Some(Self::Type),
            _ => None,
        }
    }
}

/// Checks an attribute if it holds annotations, so that decoding it later cannot fail.
pub(super) fn check(pool: &Pool, name: &str, content: &[u8]) -> Result<()> {
    let reader = &mut Reader::new(content);
    match Kind::of(name) {
        None => Ok(()),
        Some(_) if content.len() > MAX_BYTES => Err(ClassError::AnnotationSize),
        Some(Kind::Declaration) => declarations(pool, reader).map(drop),
        Some(Kind::Parameter) => parameters(pool, reader).map(drop),
        Some(Kind::Type) => type_uses(pool, reader).map(drop),
    }
}

impl<'a> Attributes<'a> {
    pub fn annotations(self) -> Vec<Annotation<'a>> {
        self.decode(Kind::Declaration, declarations)
            .flatten()
            .collect()
    }

    pub fn type_annotations(self) -> Vec<TypeAnnotation<'a>> {
        self.decode(Kind::Type, type_uses).flatten().collect()
    }

    pub fn parameter_annotations(self) -> Vec<Vec<Annotation<'a>>> {
        let mut merged: Vec<Vec<_>> = Vec::new();
        for table in self.decode(Kind::Parameter, parameters) {
            merged.resize_with(merged.len().max(table.len()), Vec::new);
            merged
                .iter_mut()
                .zip(table)
                .for_each(|(all, more)| all.extend(more));
        }
        merged
    }

    fn decode<T>(
        self,
        kind: Kind,
        read: fn(&'a Pool, &mut Reader<'a>) -> Result<T>,
    ) -> impl Iterator<Item = T> {
        self.iter()
            .filter(move |(name, _)| Kind::of(name) == Some(kind))
            .filter_map(move |(_, content)| read(self.pool, &mut Reader::new(content)).ok())
    }
}

fn declarations<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<Vec<Annotation<'a>>> {
    reader.list(|reader| annotation(pool, reader, 0))
}

fn parameters<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<Vec<Vec<Annotation<'a>>>> {
    (0..reader.u8()?)
        .map(|_| declarations(pool, reader))
        .collect()
}

fn type_uses<'a>(pool: &'a Pool, reader: &mut Reader<'a>) -> Result<Vec<TypeAnnotation<'a>>> {
    reader.list(|reader| {
        let target = type_target(reader)?;
        let steps = usize::from(reader.u8()?);
        let (path, _) = reader.take(steps * 2)?.as_chunks();
        Ok(TypeAnnotation {
            target,
            path,
            annotation: annotation(pool, reader, 0)?,
        })
    })
}

fn type_target(reader: &mut Reader) -> Result<TypeTarget> {
    let length = match reader.u8()? {
        0x13 => return Ok(TypeTarget::Field),
        0x14 => return Ok(TypeTarget::Result),
        0x16 => return reader.u8().map(TypeTarget::Parameter),
        0x15 => 0,
        0x00 | 0x01 => 1,
        0x10..=0x12 | 0x17 | 0x42..=0x46 => 2,
        0x47..=0x4B => 3,
        0x40 | 0x41 => usize::from(reader.u16()?) * 6,
        tag => return Err(ClassError::AnnotationTag(tag)),
    };
    reader.take(length).map(|_| TypeTarget::Other)
}

fn annotation<'a>(pool: &'a Pool, reader: &mut Reader<'a>, depth: u32) -> Result<Annotation<'a>> {
    let descriptor = pool.utf8(reader.u16()?)?;
    let elements = reader.list(|reader| {
        Ok((
            pool.utf8(reader.u16()?)?,
            element_value(pool, reader, depth + 1)?,
        ))
    })?;
    Ok(Annotation {
        type_name: descriptor::class_name(descriptor).unwrap_or(descriptor),
        elements,
    })
}

fn element_value<'a>(
    pool: &'a Pool,
    reader: &mut Reader<'a>,
    depth: u32,
) -> Result<ElementValue<'a>> {
    if depth > MAX_DEPTH {
        return Err(ClassError::AnnotationDepth);
    }
    Ok(match reader.u8()? {
        b's' => ElementValue::String(pool.utf8(reader.u16()?)?),
        b'e' => {
            let _enum_type = reader.u16()?;
            ElementValue::Enum(pool.utf8(reader.u16()?)?)
        }
        b'Z' => ElementValue::Boolean(pool.constant(reader.u16()?)? != super::Constant::Int(0)),
        b'[' => ElementValue::Array(reader.list(|reader| element_value(pool, reader, depth + 1))?),
        b'@' => annotation(pool, reader, depth).map(|_| ElementValue::Other)?,
        b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'c' => {
            reader.u16().map(|_| ElementValue::Other)?
        }
        tag => return Err(ClassError::AnnotationTag(tag)),
    })
}
