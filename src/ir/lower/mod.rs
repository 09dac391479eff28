//! Runs each node of the graph on a stack of operands, and drafts its blocks in register form.
//!
//! Draft `n` belongs to node `n`; the drafts after those are made on the way.

mod dynamic;
mod joins;
mod members;
mod stack;
mod switches;
mod terminators;
mod values;

use std::cell::OnceCell;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use smallvec::SmallVec;

use self::joins::Arrivals;
use self::stack::Stack;
use super::bytecode::{Bytecode, Insn};
use super::decode::decode;
use super::error::{Budget, Fault, IrError, SPARE_LOCALS};
use super::graph::Graph;
use super::idioms::{self, ResourceGuards};
use super::layout::Blocks;
use super::resolve::{Resolver, slots};
use super::spans::Spans;
use super::{
    Block, BlockId, Body, Call, Closure, Handler, Instruction, Liveness, Op, Operand, Parameters,
    Reg, Terminator, Type,
};
use crate::classfile::{Code, ExceptionEntry, descriptor};
use crate::memory::{Recycled, recycle};
use crate::program::{MethodId, Program};

const SLOTS_PER_STEP: usize = 8;

/// `None` for a method without code.
pub(super) fn lower(method: MethodId, resolver: &mut Resolver) -> Option<Result<Body, IrError>> {
    let code = resolver.program.method(method).code()?;
    // A fault of jarstate's own costs this method alone. The resolver holds only finished entries.
    let lowered = panic::catch_unwind(AssertUnwindSafe(|| lower_code(method, code, resolver)));
    Some(lowered.unwrap_or(Err(Fault::Internal.into())))
}

fn lower_code(method: MethodId, code: Code, resolver: &mut Resolver) -> Result<Body, IrError> {
    let program = resolver.program;
    let mut budget = Budget::for_one_method();
    let (parameters, result) = signature(program, method, code.max_locals())?;
    let mut bytecode = decode(code.bytes())?;
    idioms::fuse_switches(&mut bytecode, program, resolver.class);
    let table: Vec<_> = code.exception_table().collect();
    let spans = Spans::new(&bytecode, &table, &mut budget)?;
    let graph = Graph::new(&spans, &mut budget)?;

    let caught = Reg(count_locals(code, &bytecode, &parameters)?);
    let mut desk = Recycled::default();
    let mut lowering = Lowering::new(resolver, &spans, &graph, &table, caught, budget, &mut desk);
    let entry = lowering.run()?;
    let Blocks {
        blocks,
        instructions,
        handlers,
    } = lowering.drafts.lay_out(entry);
    let mut body = Body {
        registers: lowering.highest_register.0 + 1,
        parameters,
        result,
        caught,
        blocks: blocks.into(),
        instructions: instructions.into(),
        handlers: handlers.into(),
        calls: lowering.calls.into(),
        closures: lowering.closures.into(),
        liveness: Liveness::default(),
    };
    // Nothing jumps to the entry, so a single block has nobody to ask.
    if body.blocks.len() > 1 || cfg!(any(test, fuzzing)) {
        body.liveness = Liveness::of(&body, &mut lowering.budget)?;
    }
    #[cfg(test)]
    super::tests::sabotage(program.method(method).name(), &mut body);
    Ok(body)
}

/// The locals in use, which may be far fewer than the method declares.
fn count_locals(code: Code, bytecode: &Bytecode, parameters: &[(Reg, Type)]) -> Result<u32, Fault> {
    let named = (bytecode.insns.iter()).filter_map(|insn| insn.local().map(u32::from));
    let used = named.chain(parameters.last().map(|(register, _)| register.0));
    // A `long` or `double` also takes the local after its own.
    let count = used.fold(0, |count, local| count.max(local + 2));
    let count = count.min(code.max_locals().into());
    if count > SPARE_LOCALS + code.bytes().len() as u32 {
        return Err(Fault::SparseLocals(count));
    }
    Ok(count)
}

fn signature(
    program: &Program,
    id: MethodId,
    max_locals: u16,
) -> Result<(Parameters, Type), Fault> {
    let method = program.method(id);
    if method.access().is_static() && method.is_constructor() {
        return Err(Fault::Constructor);
    }
    let mut next = 0;
    let mut parameters = SmallVec::<[_; 8]>::new();
    let mut add = |ty, slots: u8| {
        parameters.push((Reg(next), ty));
        next += u32::from(slots);
    };
    if !method.access().is_static() {
        add(Type::Class(id.class), 1);
    }
    let type_of = |text| Type::of_descriptor(program, text);
    let result = descriptor::scan(method.descriptor(), |ty| add(type_of(ty), slots(ty)));
    if next > max_locals.into() {
        Err(Fault::Local(next - 1))
    } else {
        Ok((
            Parameters::from_slice(&parameters),
            result.map_or(Type::Void, type_of),
        ))
    }
}

/// The lists of a lowering that do not end up in the body.
#[derive(Default)]
struct Desk {
    drafts: Blocks,
    arrivals: Vec<Arrivals>,
    stack: Stack,
}
recycle!(Desk {
    drafts,
    arrivals,
    stack
});

struct Lowering<'a, 'p> {
    resolver: &'a mut Resolver<'p>,
    spans: &'a Spans<'a>,
    graph: &'a Graph,
    /// By entry of the exception table.
    catch_types: Vec<Option<Type>>,
    guards: OnceCell<ResourceGuards>,
    budget: Budget,
    /// The first register after the locals. Temporaries follow it.
    caught: Reg,
    highest_register: Reg,
    drafts: &'a mut Blocks,
    calls: Vec<Call>,
    closures: Vec<Closure>,
    /// By node.
    arrivals: &'a mut Vec<Arrivals>,
    stack: &'a mut Stack,
    at: Position,
}

/// Where the lowering stands.
#[derive(Default)]
struct Position {
    node: u32,
    /// The current instruction of the bytecode, and the rest of its span.
    insns: Range<usize>,
    offset: u16,
    /// The first of the drafted instructions that no draft owns yet.
    first_instruction: u32,
    handlers: Range<u32>,
    /// Whether the value that the span's terminator uses is one that the compiler made up.
    by_compiler: bool,
}

impl<'a, 'p> Lowering<'a, 'p> {
    fn new(
        resolver: &'a mut Resolver<'p>,
        spans: &'a Spans<'a>,
        graph: &'a Graph,
        table: &[ExceptionEntry],
        caught: Reg,
        budget: Budget,
        Desk {
            drafts,
            arrivals,
            stack,
        }: &'a mut Desk,
    ) -> Self {
        let catch_type =
            |entry: &ExceptionEntry| Some(Type::of_class_name(resolver.program, entry.catch_type?));
        let is_call = |insn: &&Insn| matches!(insn, Insn::Invoke(..));
        let calls = Vec::with_capacity(spans.code.insns.iter().filter(is_call).count());
        arrivals.extend(graph.nodes.iter().map(|node| Arrivals::at(node, caught)));
        drafts
            .blocks
            .resize(graph.nodes.len(), empty_block(Terminator::Return(None), 0));
        Self {
            catch_types: table.iter().map(catch_type).collect(),
            resolver,
            spans,
            graph,
            guards: OnceCell::new(),
            budget,
            caught,
            highest_register: caught,
            drafts,
            calls,
            closures: Vec::new(),
            arrivals,
            stack,
            at: Position::default(),
        }
    }

    /// Returns the entry, a draft that nothing jumps to.
    fn run(&mut self) -> Result<BlockId, IrError> {
        let first = self.link(0)?;
        let entry = self.add_draft(Terminator::Goto(first));
        for &node in &self.graph.order {
            self.lower_node(node)
                .map_err(|fault| fault.at(self.at.offset))?;
        }
        Ok(entry)
    }

    fn lower_node(&mut self, node: u32) -> Result<(), Fault> {
        let code = self.spans.code;
        let insns = self.spans.insns(self.graph.nodes[node as usize].span);
        self.at = Position {
            node,
            offset: code.offsets[insns.start],
            insns,
            ..Position::default()
        };
        self.enter(node);
        self.at.handlers = self.handlers(node);
        self.at.first_instruction = self.drafts.instructions.len() as u32;
        let (insns, offsets) = (&code.insns[..self.at.insns.end], &code.offsets[..]);
        while let Some(&insn) = insns.get(self.at.insns.start) {
            self.at.offset = offsets[self.at.insns.start];
            // Finding a free temporary, or the uses of a local, scans the stack.
            if self.stack.0.len() >= SLOTS_PER_STEP {
                self.budget.spend(self.stack.0.len() / SLOTS_PER_STEP)?;
            }
            if insn.ends_block() {
                return self.terminate(insn);
            }
            self.step(insn)?;
            self.at.insns.start += 1;
        }
        self.finish(|_, targets| Ok(Terminator::Goto(targets[0])))
    }

    fn handlers(&mut self, node: u32) -> Range<u32> {
        let covers = self.spans.covers(self.graph.nodes[node as usize].span);
        if covers.is_empty() {
            return 0..0;
        }
        let handlers: SmallVec<[Handler; 4]> =
            std::iter::zip(covers, self.graph.edges.successors(node))
                .map(|(cover, &target)| Handler {
                    catches: self.catch_types[usize::from(cover.entry)],
                    target: BlockId(target),
                })
                .collect();
        self.drafts.add_handlers(&handlers)
    }

    /// Ends the node's draft. `terminator` gets a target for each normal successor, in the order of
    /// [`Spans::each_successor`].
    fn finish(
        &mut self,
        terminator: impl FnOnce(&mut Self, &[BlockId]) -> Result<Terminator, Fault>,
    ) -> Result<(), Fault> {
        let instructions = self.take_instructions();
        let successors = &self.graph.edges.successors(self.at.node)[self.at.handlers.len()..];
        let mut targets = SmallVec::<[_; 4]>::new();
        for &node in successors {
            targets.push(self.link(node)?);
        }
        let draft = empty_block(terminator(self, &targets)?, self.at.offset);
        self.drafts.blocks[self.at.node as usize] = Block {
            instructions,
            handlers: self.at.handlers.clone(),
            ..draft
        };
        Ok(())
    }

    /// Adds a draft without handlers, made of the instructions emitted since the last one.
    fn add_draft(&mut self, terminator: Terminator) -> BlockId {
        let instructions = self.take_instructions();
        self.drafts.blocks.push(Block {
            instructions,
            ..empty_block(terminator, self.at.offset)
        });
        BlockId(self.drafts.blocks.len() as u32 - 1)
    }

    fn take_instructions(&mut self) -> Range<u32> {
        let end = self.drafts.instructions.len() as u32;
        std::mem::replace(&mut self.at.first_instruction, end)..end
    }

    fn emit(&mut self, op: Op) {
        self.drafts.instructions.push(Instruction {
            op,
            offset: self.at.offset,
        });
    }

    /// Emits an operation that writes a temporary, and pushes that.
    fn produce(&mut self, op: impl FnOnce(Reg) -> Op) {
        let dst = self.temporary();
        self.emit(op(dst));
        self.stack.push(Operand::Reg(dst));
    }

    /// A temporary that the stack does not mention. A popped operand may still be in it.
    fn temporary(&mut self) -> Reg {
        self.register_after(self.stack.highest_register(self.caught))
    }

    fn register_after(&mut self, Reg(taken): Reg) -> Reg {
        let register = Reg(taken + 1);
        self.highest_register = self.highest_register.max(register);
        register
    }
}

fn empty_block(terminator: Terminator, end_offset: u16) -> Block {
    Block {
        instructions: 0..0,
        terminator,
        end_offset,
        handlers: 0..0,
        is_join: false,
    }
}
