//! A checked view of one class. Never knows other classes.
//!
//! [`Class::parse`] checks the structure once: lengths, pool indexes and nesting. Attributes are
//! decoded only when they are asked for. Instructions are left to `ir`.

mod access;
mod annotation;
mod attribute;
#[cfg(test)]
pub(crate) mod builder;
mod class;
mod code;
pub(crate) mod descriptor;
mod fingerprint;
#[cfg(test)]
pub(crate) mod javac;
mod member;
mod modified_utf8;
mod pool;
mod raw_pool;
mod reader;
#[cfg(test)]
mod tests;

pub(crate) use access::Access;
pub(crate) use annotation::{Annotation, ElementValue, TypeAnnotation, TypeTarget};
pub(crate) use class::{Bootstrap, Class, NEWEST_VERSION};
pub(crate) use code::{Code, ExceptionEntry};
pub(crate) use fingerprint::Fingerprint;
pub(crate) use member::{Field, Method};
pub(crate) use pool::{Constant, Dynamic, HandleKind, MemberRef, MethodHandle, Pool};

/// Why some bytes are not a usable class.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ClassError {
    #[error("not a class file: it does not start with 0xCAFEBABE")]
    Magic,
    #[error("the class file is cut short")]
    Truncated,
    #[error("unknown constant pool tag {0}")]
    PoolTag(u8),
    #[error("constant pool index {0} is out of range or names the wrong kind of constant")]
    PoolIndex(u16),
    #[error("the descriptor at constant pool index {0} is malformed")]
    Descriptor(u16),
    #[error("a name or string is not modified UTF-8")]
    Encoding,
    #[error("bootstrap method {0} does not exist")]
    Bootstrap(u16),
    #[error("a method has {0} bytes of code; the JVM allows 1 to 65535")]
    CodeLength(u32),
    #[error("an annotation has the unknown tag {0:#04x}")]
    AnnotationTag(u8),
    #[error(
        "an annotation is nested deeper than the limit of {}",
        annotation::MAX_DEPTH
    )]
    AnnotationDepth,
    #[error("an annotation attribute is larger than the limit of {} MiB", annotation::MAX_BYTES >> 20)]
    AnnotationSize,
}

type Result<T> = std::result::Result<T, ClassError>;
