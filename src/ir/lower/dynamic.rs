//! `invokedynamic`: lambdas, concatenation, the methods of records, and what is not understood.

use super::Lowering;
use crate::classfile::{Bootstrap, Constant, Dynamic, HandleKind, descriptor};
use crate::ir::error::Fault;
use crate::ir::idioms::{self, SiteIdiom};
use crate::ir::resolve::{CONSTRUCTOR, slots};
use crate::ir::{Call, Callee, Closure, Dispatch, Op, Operand, Operands, Type};

impl<'p> Lowering<'_, 'p> {
    pub(super) fn invoke_dynamic(&mut self, index: u16) -> Result<(), Fault> {
        let (site, bootstrap) = self.call_site(index)?;
        let sizes = Vec::from_iter(descriptor::parameters(site.descriptor).map(slots));
        let arguments = self.stack.pop_arguments(false, &sizes)?;
        let result = descriptor::result(site.descriptor);
        let idiom = idioms::of_site(&bootstrap);
        if idiom == Some(SiteIdiom::Lambda)
            && let Some(closure) = self.closure(site, &bootstrap)
        {
            let index = self.closures.len() as u32;
            self.closures.push(Closure {
                captured: arguments,
                ..closure
            });
            self.produce(|dst| Op::Closure {
                dst,
                closure: index,
            });
        } else if let Some(idiom) = idiom.filter(|&idiom| idiom != SiteIdiom::Lambda) {
            self.push_opaque(idiom, site.descriptor, &arguments);
        } else {
            self.call_unknown(arguments, result);
        }
        Ok(())
    }

    pub(super) fn call_site(&mut self, index: u16) -> Result<(Dynamic<'p>, Bootstrap<'p>), Fault> {
        let class = self.resolver.class;
        let site = class
            .pool()
            .call_site(index)
            .map_err(|_| Fault::Constant(index))?;
        let bootstrap = class
            .bootstrap(site.bootstrap)
            .map_err(|_| Fault::Constant(index))?;
        self.budget.spend(bootstrap.arguments.len())?;
        Ok((site, bootstrap))
    }

    /// For a call site that keeps no argument, and at most asks it for its text, hash or equality.
    fn push_opaque(&mut self, idiom: SiteIdiom, signature: &str, arguments: &[Operand]) {
        let mut objects = (descriptor::parameters(signature).zip(arguments))
            .filter(|&(ty, _)| ty.len() > 1 && ty != "Ljava/lang/String;");
        if idiom == SiteIdiom::Concatenation {
            objects.for_each(|(_, &value)| self.emit(Op::Render { value }));
        } else if objects.next().is_some() {
            self.emit(Op::MayThrow);
        }
        match descriptor::result(signature) {
            primitive if primitive.len() == 1 => self.stack.push_number(slots(primitive)),
            _ => self.stack.push(Operand::Literal),
        }
    }

    pub(super) fn call_unknown(&mut self, arguments: Operands, result: &str) {
        let callee = Callee {
            dispatch: Dispatch::Static,
            owner: Type::Missing,
            method: None,
            pool_index: None,
            is_constructor: false,
            result: Type::of_descriptor(self.resolver.program, result),
        };
        self.call(Call { callee, arguments }, slots(result));
    }

    /// All of a closure but what it captures.
    fn closure(&self, site: Dynamic, bootstrap: &Bootstrap<'p>) -> Option<Closure> {
        let [
            Constant::MethodType(erased),
            Constant::MethodHandle(handle),
            ..,
        ] = bootstrap.arguments[..]
        else {
            return None;
        };
        let dispatch = match handle.kind {
            HandleKind::InvokeStatic => Dispatch::Static,
            HandleKind::InvokeVirtual | HandleKind::InvokeInterface => Dispatch::Virtual,
            HandleKind::InvokeSpecial | HandleKind::NewInvokeSpecial => Dispatch::Special,
            _ => return None,
        };
        if (handle.member.name == CONSTRUCTOR) != (handle.kind == HandleKind::NewInvokeSpecial) {
            return None;
        }
        let program = self.resolver.program;
        let interface = Type::of_descriptor(program, descriptor::result(site.descriptor));
        let owner = Type::of_class_name(program, handle.member.owner);
        Some(Closure {
            interface,
            implements: interface
                .class()
                .and_then(|class| program.resolve_method(class, site.name, erased)),
            body: self.resolver.callee(
                dispatch,
                &self.resolver.resolve_method(
                    handle.member,
                    owner,
                    descriptor::result(handle.member.descriptor),
                ),
            ),
            captured: Operands::new(),
        })
    }
}
