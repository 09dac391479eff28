//! The arrays through which compilers switch on an enum: from ordinals to the keys of the switch.
//!
//! javac and Kotlin fill them in the static initialiser of a class of their own, ecj in a method.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bytecode::Insn;
use super::decode::decode;
use super::resolve::field_id;
use crate::classfile::Pool;
use crate::program::{FieldId, MethodId, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SwitchMap {
    Field(FieldId),
    Method(MethodId),
}

/// By the field that holds the array and by key: the constant, unless two share that key.
#[derive(Default)]
pub(super) struct Keys(FxHashMap<(Option<FieldId>, i32), Option<FieldId>>);

impl Keys {
    pub(super) fn constant(&self, map: SwitchMap, key: i32) -> Option<FieldId> {
        let holder = match map {
            SwitchMap::Field(field) => Some(field),
            SwitchMap::Method(_) => None,
        };
        self.0.get(&(holder, key)).copied().flatten()
    }

    fn extend(
        &mut self,
        holder: Option<FieldId>,
        entries: impl IntoIterator<Item = (i32, FieldId)>,
    ) {
        for (key, constant) in entries {
            self.0
                .entry((holder, key))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(constant));
        }
    }
}

#[derive(Default)]
pub(super) struct SwitchMaps(DashMap<MethodId, Arc<Keys>, FxBuildHasher>);

impl SwitchMaps {
    pub(super) fn keys(&self, program: &Program, map: SwitchMap) -> Option<Arc<Keys>> {
        let filler = match map {
            SwitchMap::Field(field) => program.class_initialiser(field.class)?,
            SwitchMap::Method(method) => method,
        };
        if let Some(known) = self.0.get(&filler) {
            return Some(Arc::clone(&known));
        }
        let keys = Arc::new(read_keys(program, filler).unwrap_or_default());
        self.0.insert(filler, Arc::clone(&keys));
        Some(keys)
    }
}

/// Finds each `array[E.CONSTANT.ordinal()] = key`. The array comes from its field, or from a local
/// that is stored afterwards.
fn read_keys(program: &Program, filler: MethodId) -> Option<Keys> {
    let method = program.method(filler);
    let pool = program.class(filler.class).pool();
    let insns = &decode(method.code()?.bytes()).ok()?.insns;
    let field = |index| field_id(program, pool.field_ref(index).ok()?);
    let (mut keys, mut in_local) = (Keys::default(), Vec::new());
    for start in 0..insns.len() {
        match insns[start..] {
            [
                array,
                Insn::GetStatic(constant),
                Insn::Invoke(_, ordinal),
                Insn::Int(key),
                Insn::UseArray { pushes: 0, .. },
                ..,
            ] if is_ordinal(pool, ordinal) => {
                let entry = field(constant).map(|constant| (key, constant));
                match array {
                    Insn::GetStatic(holder) => keys.extend(Some(field(holder)?), entry),
                    _ => in_local.extend(entry),
                }
            }
            [Insn::PutStatic(holder), ..] if method.name() == "<clinit>" => {
                keys.extend(Some(field(holder)?), in_local.drain(..));
            }
            _ => {}
        }
    }
    keys.extend(None, in_local);
    Some(keys)
}

fn is_ordinal(pool: &Pool, index: u16) -> bool {
    pool.method_ref(index)
        .is_ok_and(|member| (member.name, member.descriptor) == ("ordinal", "()I"))
}
