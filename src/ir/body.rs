//! The register form of one method.

use crate::program::{ClassId, FieldId, MethodId};

/// Registers below `max_locals` are the JVM's local variables; the rest are temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Reg(pub u32);

/// Blocks are numbered in reverse postorder from the entry, which is block 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Reg(Reg),
    Null,
    Int(i32),
    /// A primitive whose value is not followed: arithmetic, longs, floats, lengths.
    Number,
    /// A reference that is never null and holds no object: a literal, a class, a concatenation.
    Literal,
    Enum(FieldId),
}

/// Most calls have few, and keep them in place.
pub(crate) type Operands = smallvec::SmallVec<[Operand; 2]>;

pub(crate) type Parameters = smallvec::SmallVec<[(Reg, Type); 2]>;

/// A type as far as the analysis tells types apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Void,
    Boolean,
    /// `byte`, `char`, `short` and `int`.
    Int,
    /// `long`, `float` and `double`.
    Wide,
    Array,
    Class(ClassId),
    /// A class that was found nowhere.
    Missing,
}

/// A field that instructions name. `id` is `None` when its class was found nowhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldRef {
    pub id: Option<FieldId>,
    pub ty: Type,
}

/// Why a reference must not be null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    /// Its length is read, or a primitive element is read or written.
    Array,
    Lock,
    Unbox,
    Switch,
    /// A check that the compiler inserted, as for a bound method reference.
    Bind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Logic {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Move {
        dst: Reg,
        src: Operand,
    },
    /// `iand`, `ior` and `ixor`, which compilers also use on booleans.
    Logic {
        dst: Reg,
        op: Logic,
        left: Operand,
        right: Operand,
    },
    /// An object whose constructor has not run yet.
    New {
        dst: Reg,
        class: Type,
    },
    NewArray {
        dst: Reg,
    },
    GetField {
        dst: Reg,
        object: Operand,
        field: FieldRef,
    },
    PutField {
        object: Operand,
        field: FieldRef,
        value: Operand,
    },
    GetStatic {
        dst: Reg,
        field: FieldRef,
    },
    PutStatic {
        field: FieldRef,
        value: Operand,
    },
    /// Reads an element of an array of references.
    GetElement {
        dst: Reg,
        array: Operand,
    },
    PutElement {
        array: Operand,
        value: Operand,
    },
    Dereference {
        value: Operand,
        why: Use,
    },
    /// `checkcast`: the value stays where it is.
    Cast {
        value: Operand,
        to: Type,
    },
    InstanceOf {
        dst: Reg,
        value: Operand,
        of: Type,
    },
    /// `Boolean.valueOf`; `Boolean.TRUE` and `Boolean.FALSE` box a constant.
    BoxBoolean {
        dst: Reg,
        value: Operand,
    },
    /// `Boolean.booleanValue`, which dereferences.
    UnboxBoolean {
        dst: Reg,
        value: Operand,
    },
    /// An index into [`Body::calls`].
    Call {
        dst: Option<Reg>,
        call: u32,
    },
    /// A lambda or method reference: an index into [`Body::closures`].
    Closure {
        dst: Reg,
        closure: u32,
    },
    /// A string concatenation asks an object for its text, unless it is null.
    Render {
        value: Operand,
    },
    /// An operation on primitives that may throw, such as a division.
    MayThrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Op,
    /// The offset in the bytecode.
    pub offset: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dispatch {
    Static,
    /// A constructor, a private method or a `super` call.
    Special,
    Virtual,
}

/// The method that a call or a closure names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Callee {
    pub dispatch: Dispatch,
    /// The class that the instruction names: the receiver's static type.
    pub owner: Type,
    /// `None` for a method found nowhere and for an `invokedynamic` that is not understood.
    pub method: Option<MethodId>,
    /// Where the caller's constant pool names the method, if an instruction calls it directly.
    pub pool_index: Option<u16>,
    pub is_constructor: bool,
    pub result: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub callee: Callee,
    /// The receiver, if any, then one operand per parameter.
    pub arguments: Operands,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Closure {
    pub interface: Type,
    /// The interface's abstract method.
    pub implements: Option<MethodId>,
    /// Takes the captured values, then the interface method's arguments. A constructor makes its object first.
    pub body: Callee,
    pub captured: Operands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    IsNull { value: Operand, by_compiler: bool },
    SameObject(Operand, Operand),
    Ints(Comparison, Operand, Operand),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Terminator {
    Goto(BlockId),
    If {
        condition: Condition,
        then: BlockId,
        otherwise: BlockId,
    },
    /// Each case is an [`Operand::Int`] or, when `value` is an enum that is not null, an [`Operand::Enum`].
    Switch {
        value: Operand,
        cases: Box<[(Operand, BlockId)]>,
        default: BlockId,
    },
    Return(Option<Operand>),
    /// `by_compiler` marks a throw that no programmer wrote, such as an exhaustive switch's default.
    Throw {
        value: Operand,
        by_compiler: bool,
    },
}

/// Where an exception goes. The handler finds it in [`Body::caught`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handler {
    /// `None` catches everything.
    pub catches: Option<Type>,
    pub target: BlockId,
}

/// Straight-line code whose instructions all have the same handlers.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// A range of [`Body::instructions`].
    pub instructions: std::ops::Range<u32>,
    pub terminator: Terminator,
    /// The terminator's offset in the bytecode.
    pub end_offset: u16,
    /// A range of [`Body::handlers`], in the order in which the JVM tries them.
    pub handlers: std::ops::Range<u32>,
    /// Whether more than one edge leads here, or an exception does.
    pub is_join: bool,
}

#[derive(Debug)]
pub(crate) struct Body {
    pub registers: u32,
    /// Where the receiver, if any, and each parameter arrive.
    pub parameters: Parameters,
    pub result: Type,
    pub caught: Reg,
    pub blocks: Box<[Block]>,
    pub instructions: Box<[Instruction]>,
    pub handlers: Box<[Handler]>,
    pub calls: Box<[Call]>,
    pub closures: Box<[Closure]>,
    pub liveness: super::Liveness,
}
