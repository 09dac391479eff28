//! The constant pool (JVMS 4.4).

use super::raw_pool::{Entry, RawPool};
use super::reader::Reader;
use super::{ClassError, Result, descriptor};
use crate::memory::touch;

/// Every accessor checks its index, so an index taken from bytecode is safe to pass.
pub(crate) struct Pool {
    entries: Box<[Entry]>,
    /// All Utf8 constants, decoded, one after the other.
    text: Box<str>,
    /// Utf8 constant `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Box<[u32]>,
}

/// Where a Utf8 constant starts and ends in its pool's text.
#[derive(Clone, Copy)]
pub(super) struct TextRange(u32, u32);

/// A field or method as an instruction names it. The descriptor is well formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MemberRef<'a> {
    /// An internal name, or an array descriptor.
    pub owner: &'a str,
    pub name: &'a str,
    pub descriptor: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HandleKind {
    GetField,
    GetStatic,
    PutField,
    PutStatic,
    InvokeVirtual,
    InvokeStatic,
    InvokeSpecial,
    NewInvokeSpecial,
    InvokeInterface,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MethodHandle<'a> {
    pub kind: HandleKind,
    pub member: MemberRef<'a>,
}

/// A dynamic constant or an `invokedynamic` call site. The descriptor is well formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dynamic<'a> {
    /// The argument for [`super::Class::bootstrap`].
    pub bootstrap: u16,
    pub name: &'a str,
    pub descriptor: &'a str,
}

/// What `ldc` can load and a bootstrap method can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant<'a> {
    Int(i32),
    Float,
    Long,
    Double,
    String(&'a str),
    /// An internal name, or an array descriptor.
    Class(&'a str),
    MethodType(&'a str),
    MethodHandle(MethodHandle<'a>),
    Dynamic(Dynamic<'a>),
}

impl Pool {
    pub(super) fn parse(reader: &mut Reader) -> Result<Self> {
        let raw = RawPool::read(reader)?;
        let text = str::from_utf8(&raw.text).map_err(|_| ClassError::Encoding)?;
        let pool = Self {
            entries: raw.entries[..].into(),
            text: text.into(),
            bounds: raw.bounds[..].into(),
        };
        pool.entries
            .iter()
            .try_for_each(|&entry| pool.check_links(entry))?;
        Ok(pool)
    }

    pub(super) fn prefetch(&self) {
        touch(&self.entries, |entry| matches!(entry, Entry::Unusable));
        touch(&self.bounds, |&bound| bound);
        touch(self.text.as_bytes(), |&byte| byte);
    }

    /// One more than the highest index.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn utf8(&self, index: u16) -> Result<&str> {
        self.text_range(index).map(|range| self.text(range))
    }

    #[inline]
    pub(super) fn text_range(&self, index: u16) -> Result<TextRange> {
        let Entry::Utf8 { ordinal } = self.entry(index) else {
            return Err(ClassError::PoolIndex(index));
        };
        let bounds = &self.bounds[ordinal.into()..][..2];
        Ok(TextRange(bounds[0], bounds[1]))
    }

    #[inline]
    pub(super) fn text(&self, TextRange(start, end): TextRange) -> &str {
        &self.text[start as usize..end as usize]
    }

    /// An internal name, or an array descriptor.
    #[inline]
    pub fn class_name(&self, index: u16) -> Result<&str> {
        self.class_name_range(index).map(|range| self.text(range))
    }

    #[inline]
    pub(super) fn class_name_range(&self, index: u16) -> Result<TextRange> {
        match self.entry(index) {
            Entry::Class { name } => self.text_range(name),
            _ => Err(ClassError::PoolIndex(index)),
        }
    }

    pub fn field_ref(&self, index: u16) -> Result<MemberRef<'_>> {
        let Entry::Field { owner, signature } = self.entry(index) else {
            return Err(ClassError::PoolIndex(index));
        };
        let (name, descriptor) = self.signature(signature, descriptor::is_field)?;
        Ok(MemberRef {
            owner: self.class_name(owner)?,
            name,
            descriptor,
        })
    }

    /// A method of a class or of an interface.
    pub fn method_ref(&self, index: u16) -> Result<MemberRef<'_>> {
        self.scan_method_ref(index, |_| ())
            .map(|(member, _)| member)
    }

    /// Also shows each parameter type to `visit`, and gives the result type.
    pub fn scan_method_ref(
        &self,
        index: u16,
        visit: impl FnMut(&str),
    ) -> Result<(MemberRef<'_>, &str)> {
        let Entry::Method { owner, signature } = self.entry(index) else {
            return Err(ClassError::PoolIndex(index));
        };
        let (name, at) = self.name_and_type(signature)?;
        let member = MemberRef {
            owner: self.class_name(owner)?,
            name: self.utf8(name)?,
            descriptor: self.utf8(at)?,
        };
        let result = descriptor::scan(member.descriptor, visit);
        Ok((member, result.ok_or(ClassError::Descriptor(at))?))
    }

    /// The index of the class that a field or method reference names.
    pub fn owner_index(&self, index: u16) -> Option<u16> {
        match self.entry(index) {
            Entry::Field { owner, .. } | Entry::Method { owner, .. } => Some(owner),
            _ => None,
        }
    }

    /// The operand of `invokedynamic`.
    pub fn call_site(&self, index: u16) -> Result<Dynamic<'_>> {
        match self.entry(index) {
            Entry::CallSite {
                bootstrap,
                signature,
            } => self.dynamic(bootstrap, signature, descriptor::is_method),
            _ => Err(ClassError::PoolIndex(index)),
        }
    }

    pub fn constant(&self, index: u16) -> Result<Constant<'_>> {
        Ok(match self.entry(index) {
            Entry::Integer(bytes) => Constant::Int(i32::from_be_bytes(bytes)),
            Entry::Float => Constant::Float,
            Entry::Long => Constant::Long,
            Entry::Double => Constant::Double,
            Entry::String { text } => Constant::String(self.utf8(text)?),
            Entry::Class { name } => Constant::Class(self.utf8(name)?),
            Entry::MethodType { descriptor } => {
                Constant::MethodType(self.descriptor(descriptor, descriptor::is_method)?)
            }
            Entry::MethodHandle { .. } => Constant::MethodHandle(self.method_handle(index)?),
            Entry::Dynamic {
                bootstrap,
                signature,
            } => Constant::Dynamic(self.dynamic(bootstrap, signature, descriptor::is_field)?),
            _ => return Err(ClassError::PoolIndex(index)),
        })
    }

    /// The indexes of the classes whose fields and methods are named here, each once.
    pub fn member_owners(&self) -> impl Iterator<Item = u16> {
        let mut seen = fixedbitset::FixedBitSet::with_capacity(self.entries.len());
        self.entries.iter().filter_map(move |entry| match *entry {
            Entry::Field { owner, .. } | Entry::Method { owner, .. } if !seen.put(owner.into()) => {
                Some(owner)
            }
            _ => None,
        })
    }

    pub(super) fn method_handle(&self, index: u16) -> Result<MethodHandle<'_>> {
        let Entry::MethodHandle { kind, member } = self.entry(index) else {
            return Err(ClassError::PoolIndex(index));
        };
        let (kind, member) = match kind {
            1 => (HandleKind::GetField, self.field_ref(member)?),
            2 => (HandleKind::GetStatic, self.field_ref(member)?),
            3 => (HandleKind::PutField, self.field_ref(member)?),
            4 => (HandleKind::PutStatic, self.field_ref(member)?),
            5 => (HandleKind::InvokeVirtual, self.method_ref(member)?),
            6 => (HandleKind::InvokeStatic, self.method_ref(member)?),
            7 => (HandleKind::InvokeSpecial, self.method_ref(member)?),
            8 => (HandleKind::NewInvokeSpecial, self.method_ref(member)?),
            9 => (HandleKind::InvokeInterface, self.method_ref(member)?),
            _ => return Err(ClassError::PoolIndex(index)),
        };
        Ok(MethodHandle { kind, member })
    }

    /// The pool indexes of a name and a descriptor.
    pub(super) fn name_and_type(&self, index: u16) -> Result<(u16, u16)> {
        match self.entry(index) {
            Entry::NameAndType { name, descriptor } => Ok((name, descriptor)),
            _ => Err(ClassError::PoolIndex(index)),
        }
    }

    pub(super) fn descriptor(&self, index: u16, is_valid: fn(&str) -> bool) -> Result<&str> {
        Some(self.utf8(index)?)
            .filter(|text| is_valid(text))
            .ok_or(ClassError::Descriptor(index))
    }

    fn entry(&self, index: u16) -> Entry {
        self.entries
            .get(usize::from(index))
            .copied()
            .unwrap_or(Entry::Unusable)
    }

    fn dynamic(
        &self,
        bootstrap: u16,
        signature: u16,
        is_valid: fn(&str) -> bool,
    ) -> Result<Dynamic<'_>> {
        let (name, descriptor) = self.signature(signature, is_valid)?;
        Ok(Dynamic {
            bootstrap,
            name,
            descriptor,
        })
    }

    fn signature(&self, index: u16, is_valid: fn(&str) -> bool) -> Result<(&str, &str)> {
        let (name, descriptor) = self.name_and_type(index)?;
        Ok((self.utf8(name)?, self.descriptor(descriptor, is_valid)?))
    }

    /// Checks that each index in `entry` leads to the right kind of constant.
    fn check_links(&self, entry: Entry) -> Result<()> {
        let expect = |index: u16, is_right: fn(Entry) -> bool| {
            if is_right(self.entry(index)) {
                Ok(())
            } else {
                Err(ClassError::PoolIndex(index))
            }
        };
        let utf8 = |index| expect(index, |entry| matches!(entry, Entry::Utf8 { .. }));
        let name_and_type = |index| self.name_and_type(index).map(drop);
        match entry {
            Entry::Class { name: text }
            | Entry::String { text }
            | Entry::MethodType { descriptor: text } => utf8(text),
            Entry::NameAndType { name, descriptor } => utf8(name).and(utf8(descriptor)),
            Entry::Field { owner, signature } | Entry::Method { owner, signature } => {
                expect(owner, |entry| matches!(entry, Entry::Class { .. }))
                    .and(name_and_type(signature))
            }
            Entry::Dynamic { signature, .. } | Entry::CallSite { signature, .. } => {
                name_and_type(signature)
            }
            Entry::MethodHandle { member, .. } => expect(member, |entry| {
                matches!(entry, Entry::Field { .. } | Entry::Method { .. })
            }),
            _ => Ok(()),
        }
    }
}
