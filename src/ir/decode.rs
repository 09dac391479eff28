//! From the bytes of a `Code` attribute to instructions (JVMS chapter 6).

use std::sync::LazyLock;

use super::bytecode::{Bytecode, Insn, Selector, SwitchTable, Test};
use super::error::{Fault, IrError};
use super::{Comparison, Dispatch, Logic};
use crate::memory::Recycled;

/// In the order of the opcodes from `ifeq` and from `if_icmpeq`.
const COMPARISONS: [Comparison; 6] = [
    Comparison::Equal,
    Comparison::NotEqual,
    Comparison::Less,
    Comparison::GreaterOrEqual,
    Comparison::Greater,
    Comparison::LessOrEqual,
];

/// By opcode, the instructions without operands. Most are, and looking them up takes no branch.
static WHOLE_OPCODES: LazyLock<[Option<Insn>; 256]> = LazyLock::new(|| {
    std::array::from_fn(|opcode| {
        let mut decoder = Decoder {
            bytes: &[opcode as u8],
            position: 0,
            start: 0,
            switches: &mut Vec::new(),
        };
        decoder.instruction().ok()
    })
});

pub(super) fn decode(bytes: &[u8]) -> Result<Recycled<Bytecode>, IrError> {
    let length = u16::try_from(bytes.len())
        .ok()
        .filter(|&length| length > 0)
        .ok_or(Fault::CodeLength)?;
    let mut code = Recycled::<Bytecode>::default();
    let Bytecode {
        insns,
        offsets,
        switches,
    } = &mut *code;
    let mut decoder = Decoder {
        bytes,
        position: 0,
        start: 0,
        switches,
    };
    let whole_opcodes = &*WHOLE_OPCODES;
    while let Some(&opcode) = bytes.get(decoder.position) {
        let start = decoder.position as u16;
        offsets.push(start);
        if let Some(insn) = whole_opcodes[usize::from(opcode)] {
            insns.push(insn);
            decoder.position += 1;
        } else {
            decoder.start = start;
            insns.push(decoder.instruction().map_err(|fault| fault.at(start))?);
        }
    }
    offsets.push(length);
    Ok(code)
}

struct Decoder<'a> {
    bytes: &'a [u8],
    position: usize,
    /// The offset of the instruction being read.
    start: u16,
    switches: &'a mut Vec<SwitchTable>,
}

impl Decoder<'_> {
    #[inline(always)]
    fn instruction(&mut self) -> Result<Insn, Fault> {
        let opcode = self.u8()?;
        match opcode {
            0x00..=0x14 => self.constant(opcode),
            0x15..=0x19 => Ok(load(opcode - 0x15, self.u8()?.into())),
            0x1a..=0x2d => Ok(load((opcode - 0x1a) / 4, u16::from(opcode - 0x1a) % 4)),
            0x36..=0x3a => Ok(store(opcode - 0x36, self.u8()?.into())),
            0x3b..=0x4e => Ok(store((opcode - 0x3b) / 4, u16::from(opcode - 0x3b) % 4)),
            0x2e..=0x35 | 0x4f..=0x56 => Ok(array_access(opcode)),
            0x57..=0x5f => Ok(shuffle(opcode)),
            0x60..=0x83 => Ok(arithmetic(opcode)),
            0x84 => self.take().map(|[local, _]| Insn::StoreNumber {
                local: local.into(),
                pops: 0,
            }),
            0x85..=0x98 => Ok(conversion(opcode)),
            0x99..=0xb1 | 0xc6..=0xc9 => self.control(opcode),
            0xc4 => self.wide(),
            _ => self.object(opcode),
        }
    }

    fn constant(&mut self, opcode: u8) -> Result<Insn, Fault> {
        Ok(match opcode {
            0x00 => Insn::Pop(0),
            0x01 => Insn::Null,
            0x02..=0x08 => Insn::Int(i32::from(opcode) - 3),
            0x0b..=0x0d => compute(0, 1),
            0x10 => Insn::Int(i8::from_be_bytes(self.take()?).into()),
            0x11 => Insn::Int(i16::from_be_bytes(self.take()?).into()),
            0x12 => Insn::Constant(self.u8()?.into()),
            0x13 | 0x14 => Insn::Constant(self.u16()?),
            _ => compute(0, 2),
        })
    }

    fn control(&mut self, opcode: u8) -> Result<Insn, Fault> {
        let comparison = |first: u8| COMPARISONS[usize::from(opcode - first)];
        Ok(match opcode {
            0x99..=0x9e => Insn::If(Test::Zero(comparison(0x99)), self.near()?),
            0x9f..=0xa4 => Insn::If(Test::Ints(comparison(0x9f)), self.near()?),
            0xa5 => Insn::If(Test::Same, self.near()?),
            0xa6 => Insn::If(Test::NotSame, self.near()?),
            0xa7 => Insn::Goto(self.near()?),
            0xa8 => Insn::Jsr(self.near()?),
            0xa9 => Insn::Ret(self.u8()?.into()),
            0xaa => self.switch(Self::dense_cases)?,
            0xab => self.switch(Self::sparse_cases)?,
            0xac..=0xb0 => Insn::Return {
                slots: slots_of_kind(opcode - 0xac),
            },
            0xb1 => Insn::Return { slots: 0 },
            0xc6 => Insn::If(Test::Null, self.near()?),
            0xc7 => Insn::If(Test::NotNull, self.near()?),
            0xc8 => Insn::Goto(self.far()?),
            _ => Insn::Jsr(self.far()?),
        })
    }

    #[inline(always)]
    fn object(&mut self, opcode: u8) -> Result<Insn, Fault> {
        Ok(match opcode {
            0xb2 => Insn::GetStatic(self.u16()?),
            0xb3 => Insn::PutStatic(self.u16()?),
            0xb4 => Insn::GetField(self.u16()?),
            0xb5 => Insn::PutField(self.u16()?),
            0xb6 => Insn::Invoke(Dispatch::Virtual, self.u16()?),
            0xb7 => Insn::Invoke(Dispatch::Special, self.u16()?),
            0xb8 => Insn::Invoke(Dispatch::Static, self.u16()?),
            0xb9 => Insn::Invoke(Dispatch::Virtual, self.padded_u16()?),
            0xba => Insn::InvokeDynamic(self.padded_u16()?),
            0xbb => Insn::New(self.u16()?),
            0xbc => self.u8().map(|_| Insn::NewArray { dimensions: 1 })?,
            0xbd => self.u16().map(|_| Insn::NewArray { dimensions: 1 })?,
            0xbe => Insn::UseArray { pops: 1, pushes: 1 },
            0xbf => Insn::Throw,
            0xc0 => Insn::Cast(self.u16()?),
            0xc1 => Insn::InstanceOf(self.u16()?),
            0xc2 => Insn::Lock,
            0xc3 => Insn::Pop(1),
            0xc5 => self
                .take()
                .map(|[_, _, dimensions]| Insn::NewArray { dimensions })?,
            _ => return Err(Fault::Opcode(opcode)),
        })
    }

    fn wide(&mut self) -> Result<Insn, Fault> {
        let (opcode, local) = (self.u8()?, self.u16()?);
        match opcode {
            0x15..=0x19 => Ok(load(opcode - 0x15, local)),
            0x36..=0x3a => Ok(store(opcode - 0x36, local)),
            0x84 => self.u16().map(|_| Insn::StoreNumber { local, pops: 0 }),
            0xa9 => Ok(Insn::Ret(local)),
            _ => Err(Fault::Opcode(opcode)),
        }
    }

    fn switch(&mut self, read_cases: fn(&mut Self) -> Result<Cases, Fault>) -> Result<Insn, Fault> {
        self.position = self.position.next_multiple_of(4);
        let default = self.far()?;
        let mut cases = read_cases(self)?;
        cases.retain(|&(_, target)| target != default);
        let table = self.switches.len() as u16;
        self.switches.push(SwitchTable { default, cases });
        Ok(Insn::Switch {
            on: Selector::Int,
            table,
        })
    }

    // Both kinds of table grow only as they are read, so a false count allocates nothing.
    fn dense_cases(&mut self) -> Result<Cases, Fault> {
        let (low, high) = (self.i32()?, self.i32()?);
        if low > high {
            return Err(Fault::SwitchSize);
        }
        (low..=high).map(|key| Ok((key, self.far()?))).collect()
    }

    fn sparse_cases(&mut self) -> Result<Cases, Fault> {
        let count = u32::try_from(self.i32()?).map_err(|_| Fault::SwitchSize)?;
        (0..count).map(|_| Ok((self.i32()?, self.far()?))).collect()
    }

    fn near(&mut self) -> Result<u16, Fault> {
        let distance = i16::from_be_bytes(self.take()?);
        self.start
            .checked_add_signed(distance)
            .ok_or(Fault::JumpTarget)
    }

    fn far(&mut self) -> Result<u16, Fault> {
        u16::try_from(i64::from(self.start) + i64::from(self.i32()?)).map_err(|_| Fault::JumpTarget)
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let bytes = self
            .bytes
            .get(self.position..)
            .and_then(<[u8]>::first_chunk);
        self.position += N;
        bytes.copied().ok_or(Fault::Truncated)
    }

    fn u8(&mut self) -> Result<u8, Fault> {
        self.take().map(u8::from_be_bytes)
    }

    fn u16(&mut self) -> Result<u16, Fault> {
        self.take().map(u16::from_be_bytes)
    }

    fn padded_u16(&mut self) -> Result<u16, Fault> {
        self.take()
            .map(|[high, low, _, _]| u16::from_be_bytes([high, low]))
    }

    fn i32(&mut self) -> Result<i32, Fault> {
        self.take().map(i32::from_be_bytes)
    }
}

type Cases = Vec<(i32, u16)>;

// Typed opcodes come in runs ordered int, long, float, double, reference. A kind is a place in a run.
const INT: u8 = 0;
const LONG: u8 = 1;
const DOUBLE: u8 = 3;
const REFERENCE: u8 = 4;

fn slots_of_kind(kind: u8) -> u8 {
    if matches!(kind, LONG | DOUBLE) { 2 } else { 1 }
}

fn compute(pops: u8, pushes: u8) -> Insn {
    Insn::Compute { pops, pushes }
}

fn load(kind: u8, local: u16) -> Insn {
    match kind {
        INT | REFERENCE => Insn::Load(local),
        _ => compute(0, slots_of_kind(kind)),
    }
}

fn store(kind: u8, local: u16) -> Insn {
    match kind {
        INT | REFERENCE => Insn::Store(local),
        _ => Insn::StoreNumber {
            local,
            pops: slots_of_kind(kind),
        },
    }
}

fn array_access(opcode: u8) -> Insn {
    match opcode {
        0x32 => Insn::GetElement,
        0x53 => Insn::PutElement,
        0x2e..=0x35 => Insn::UseArray {
            pops: 2,
            pushes: slots_of_kind(opcode - 0x2e),
        },
        _ => Insn::UseArray {
            pops: 2 + slots_of_kind(opcode - 0x4f),
            pushes: 0,
        },
    }
}

fn shuffle(opcode: u8) -> Insn {
    match opcode {
        0x57 => Insn::Pop(1),
        0x58 => Insn::Pop(2),
        0x59..=0x5b => Insn::Dup {
            count: 1,
            under: opcode - 0x59,
        },
        0x5c..=0x5e => Insn::Dup {
            count: 2,
            under: opcode - 0x5c,
        },
        _ => Insn::Swap,
    }
}

fn arithmetic(opcode: u8) -> Insn {
    // From `iadd` to `lxor`, the odd opcodes work on longs and doubles.
    let slots = 1 + opcode % 2;
    match opcode {
        0x6c | 0x6d | 0x70 | 0x71 => Insn::Divide { slots },
        0x74..=0x77 => compute(slots, slots),
        0x78..=0x7d => compute(slots + 1, slots),
        0x7e => Insn::Logic(Logic::And),
        0x80 => Insn::Logic(Logic::Or),
        0x82 => Insn::Logic(Logic::Xor),
        _ => compute(2 * slots, slots),
    }
}

/// From `i2l` to `dcmpg`.
fn conversion(opcode: u8) -> Insn {
    match opcode {
        0x85 | 0x87 | 0x8c | 0x8d => compute(1, 2),
        0x88 | 0x89 | 0x8e | 0x90 | 0x95 | 0x96 => compute(2, 1),
        0x8a | 0x8f => compute(2, 2),
        0x94 | 0x97 | 0x98 => compute(4, 1),
        _ => compute(1, 1),
    }
}
