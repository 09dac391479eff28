//! Access flags of classes, fields and methods.

/// Some bits mean one thing on a method and another on a field or class; each test says where it applies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Access(pub(super) u16);

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident = $bit:literal,)*) => {
        impl Access {
            $($(#[$doc])* pub fn $name(self) -> bool {
                self.0 & $bit != 0
            })*
        }
    };
}

flags! {
    is_public = 0x0001,
    is_private = 0x0002,
    is_protected = 0x0004,
    is_static = 0x0008,
    is_final = 0x0010,
    /// Methods only.
    is_bridge = 0x0040,
    /// Fields only.
    is_volatile = 0x0040,
    /// Methods only.
    is_varargs = 0x0080,
    is_native = 0x0100,
    is_interface = 0x0200,
    is_abstract = 0x0400,
    is_synthetic = 0x1000,
    /// An enum class, or one of its constants.
    is_enum = 0x4000,
}
