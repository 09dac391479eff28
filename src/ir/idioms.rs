//! Recognises what compilers emit for a construct of the source. The names of their run-time
//! support are all here.

use smallvec::SmallVec;

use super::bytecode::{Bytecode, Insn, Selector, Test};
use super::switch_maps::SwitchMap;
use super::{Body, Call, Dispatch};
use crate::classfile::{Bootstrap, Class, MemberRef, Pool};
use crate::program::{FieldId, MethodId, Program};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StaticIdiom {
    EnumConstant(FieldId),
    Boolean(bool),
    AssertionsDisabled,
    SwitchMap(SwitchMap),
}

pub(super) fn of_static(
    program: &Program,
    member: MemberRef,
    id: Option<FieldId>,
) -> Option<StaticIdiom> {
    let is_switch_map =
        |name: &str| name.starts_with("$SwitchMap$") || name.starts_with("$EnumSwitchMapping$");
    match (member.owner, member.name, member.descriptor) {
        ("java/lang/Boolean", name @ ("TRUE" | "FALSE"), _) => {
            Some(StaticIdiom::Boolean(name == "TRUE"))
        }
        (_, "$assertionsDisabled", "Z") => Some(StaticIdiom::AssertionsDisabled),
        (_, name, "[I") if is_switch_map(name) => {
            Some(StaticIdiom::SwitchMap(SwitchMap::Field(id?)))
        }
        _ => id
            .filter(|&id| program.field(id).access().is_enum())
            .map(StaticIdiom::EnumConstant),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CallIdiom {
    BoxBoolean,
    UnboxBoolean,
    /// Turns an operand of `+` into a string.
    ToString,
    /// Between `dup` and `pop`, a null check that the compiler inserted.
    NullCheck,
    SwitchMap,
    /// Lombok's `@Cleanup` hides its resource from null analysis in one of these two ways.
    SingletonList,
    Identity,
    /// The constructor of an exception for a case that the compiler holds to be impossible.
    Impossible,
}

pub(super) fn of_call(member: MemberRef) -> Option<CallIdiom> {
    const IDENTITY: &str = "(Ljava/lang/Object;)Ljava/lang/Object;";
    Some(match (member.owner, member.name, member.descriptor) {
        ("java/lang/Boolean", "valueOf", "(Z)Ljava/lang/Boolean;") => CallIdiom::BoxBoolean,
        ("java/lang/Boolean", "booleanValue", "()Z") => CallIdiom::UnboxBoolean,
        ("java/lang/String", "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;") => {
            CallIdiom::ToString
        }
        ("java/util/Objects", "requireNonNull", IDENTITY)
        | (_, "getClass", "()Ljava/lang/Class;") => CallIdiom::NullCheck,
        (_, name, "()[I") if name.starts_with("$SWITCH_TABLE$") => CallIdiom::SwitchMap,
        ("java/util/Collections", "singletonList", "(Ljava/lang/Object;)Ljava/util/List;") => {
            CallIdiom::SingletonList
        }
        ("lombok/Lombok", "preventNullAnalysis", IDENTITY) => CallIdiom::Identity,
        (
            "java/lang/MatchException" | "kotlin/NoWhenBranchMatchedException" | "scala/MatchError",
            "<init>",
            _,
        )
        | ("java/lang/IncompatibleClassChangeError", "<init>", "()V") => CallIdiom::Impossible,
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SiteIdiom {
    Lambda,
    Concatenation,
    /// A record's `toString`, `hashCode` or `equals`.
    RecordMethod,
    TypeSwitch,
    EnumSwitch,
}

pub(super) fn of_site(bootstrap: &Bootstrap) -> Option<SiteIdiom> {
    of_bootstrap_method(bootstrap.method.member)
}

/// False if no body of the class has a closure, which this tells without lowering one.
pub(crate) fn may_have_closures(class: &Class) -> bool {
    let mut idioms = class.bootstrap_methods().map(of_bootstrap_method);
    idioms.any(|idiom| idiom == Some(SiteIdiom::Lambda))
}

fn of_bootstrap_method(member: MemberRef) -> Option<SiteIdiom> {
    Some(match (member.owner, member.name) {
        ("java/lang/invoke/LambdaMetafactory", "metafactory" | "altMetafactory") => {
            SiteIdiom::Lambda
        }
        ("java/lang/invoke/StringConcatFactory", _) => SiteIdiom::Concatenation,
        ("java/lang/runtime/ObjectMethods", _) => SiteIdiom::RecordMethod,
        ("java/lang/runtime/SwitchBootstraps", "typeSwitch") => SiteIdiom::TypeSwitch,
        ("java/lang/runtime/SwitchBootstraps", "enumSwitch") => SiteIdiom::EnumSwitch,
        _ => return None,
    })
}

/// Replaces the instruction that computes a switch's key from an object with a switch on the object.
/// The instructions after it stay, since Kotlin jumps to the switch itself when the object is null.
pub(super) fn fuse_switches(code: &mut Bytecode, program: &Program, class: &Class) {
    if code.switches.is_empty() {
        return;
    }
    let is_ordinal = |index| is_enum_ordinal(program, class.pool(), index);
    for start in 0..code.insns.len() {
        let (on, table) = match code.insns[start..] {
            [
                Insn::Invoke(Dispatch::Virtual, method),
                Insn::Switch {
                    on: Selector::Int,
                    table,
                },
                ..,
            ] if is_ordinal(method) => (Selector::Ordinal(method), table),
            [
                Insn::Invoke(Dispatch::Virtual, method),
                Insn::UseArray { pops: 2, pushes: 1 },
                Insn::Switch {
                    on: Selector::Int,
                    table,
                },
                ..,
            ] if is_ordinal(method) => (Selector::MappedOrdinal, table),
            [
                Insn::InvokeDynamic(site),
                Insn::Switch {
                    on: Selector::Int,
                    table,
                },
                ..,
            ] if is_pattern_switch(class, site) => (Selector::Pattern(site), table),
            _ => continue,
        };
        code.insns[start] = Insn::Switch { on, table };
    }
}

fn is_enum_ordinal(program: &Program, pool: &Pool, index: u16) -> bool {
    let Ok(MemberRef {
        owner,
        name: "ordinal",
        descriptor: "()I",
    }) = pool.method_ref(index)
    else {
        return false;
    };
    owner == "java/lang/Enum"
        || program
            .find(owner)
            .is_some_and(|id| program.class(id).access().is_enum())
}

fn is_pattern_switch(class: &Class, index: u16) -> bool {
    let Ok(site) = class.pool().call_site(index) else {
        return false;
    };
    let idiom = class
        .bootstrap(site.bootstrap)
        .ok()
        .as_ref()
        .and_then(of_site);
    let takes_object = site.descriptor.starts_with("(L") && site.descriptor.ends_with(";I)I");
    takes_object && matches!(idiom, Some(SiteIdiom::TypeSwitch | SiteIdiom::EnumSwitch))
}

/// The locals that a method's try-with-resources statements test for null.
///
/// A resource's guard looks just like a programmer's `if (r != null) r.close()`. What tells them
/// apart is the *primary* exception, the one that collects suppressed ones, next to one of its copies.
#[derive(Default)]
pub(super) struct ResourceGuards {
    primaries: SmallVec<[u16; 4]>,
    resources: SmallVec<[u16; 4]>,
}

impl ResourceGuards {
    pub(super) fn find(insns: &[Insn], pool: &Pool) -> Self {
        use Insn::{If, Invoke, Load, Store};
        let mut this = Self::default();
        for window in insns.windows(3) {
            match *window {
                [Load(primary), Load(_), Invoke(_, method)]
                    if is_named(pool, method, "addSuppressed") =>
                {
                    add(&mut this.primaries, primary);
                }
                // javac 9 and 10
                [Load(_), Load(resource), Invoke(_, method)]
                    if is_named(pool, method, "$closeResource") =>
                {
                    add(&mut this.resources, resource);
                }
                _ => {}
            }
        }
        if this.primaries.is_empty() {
            return this;
        }
        for window in insns.windows(3) {
            // ecj and javac from 11 on; then javac 7 and 8.
            if let [Store(primary), Load(resource), If(Test::Null, _)]
            | [Load(resource), If(Test::Null, _), Load(primary)] = *window
                && this.primaries.contains(&primary)
            {
                add(&mut this.resources, resource);
            }
        }
        this
    }

    /// Whether a null test of this local, followed by these instructions, is one of the guards.
    pub(super) fn includes(&self, local: u16, following: &[Insn], pool: &Pool) -> bool {
        use Insn::{If, Invoke, Load, Store};
        let closes = match *following {
            [Load(_), Invoke(_, method), ..] => is_named(pool, method, "close"),
            [Load(_), Load(_), Invoke(_, method), ..] => is_named(pool, method, "$closeResource"),
            [Load(primary), If(Test::Null, _), ..] => self.primaries.contains(&primary),
            [Load(_), Store(primary), ..] => primary == local,
            _ => false,
        };
        closes && (self.resources.contains(&local) || self.primaries.contains(&local))
    }
}

fn is_named(pool: &Pool, method: u16, name: &str) -> bool {
    pool.method_ref(method)
        .is_ok_and(|member| member.name == name)
}

fn add(locals: &mut SmallVec<[u16; 4]>, local: u16) {
    if !locals.contains(&local) {
        locals.push(local);
    }
}

/// Kotlin keeps some inline functions only for its compiler to paste. The JVM never runs them.
pub(crate) fn is_template(program: &Program, method: MethodId, body: &Body) -> bool {
    let pool = program.class(method.class).pool();
    let needs_pasting = |call: &Call| {
        let is_marker = |index| {
            ["needClassReification", "reifiedOperationMarker"]
                .iter()
                .any(|name| is_named(pool, index, name))
        };
        call.callee.dispatch == Dispatch::Static && call.callee.pool_index.is_some_and(is_marker)
    };
    program.method(method).name().ends_with("$$forInline") || body.calls.iter().any(needs_pasting)
}
