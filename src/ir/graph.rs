//! The control-flow graph of the reachable bytecode, with subroutines inlined.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bytecode::Insn;
use super::error::{Budget, Fault, IrError};
use super::order::Adjacency;
use super::spans::Spans;
use super::subroutines::{Context, Subroutines};
use crate::memory::{Recycled, recycle};

/// What a copied instruction costs. It limits inlining to about twice the longest possible method.
const COST_OF_COPY: usize = 32;

/// A span, or one copy of it if it belongs to a subroutine.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub span: u32,
    context: Context,
    pub is_handler: bool,
    /// Whether an edge leads here from a node that is not earlier in [`Graph::order`].
    pub is_loop_head: bool,
}

#[derive(Default)]
pub(super) struct Graph {
    /// Node 0 is the entry.
    pub nodes: Vec<Node>,
    /// Reverse postorder.
    pub order: Vec<u32>,
    /// One edge for each of the span's covers, then its normal successors.
    pub edges: Adjacency,
}

recycle!(Graph {
    nodes,
    order,
    edges
});

impl Node {
    fn new(span: u32, context: Context) -> Self {
        Self {
            span,
            context,
            is_handler: false,
            is_loop_head: false,
        }
    }
}

impl Graph {
    pub(super) fn new(spans: &Spans, budget: &mut Budget) -> Result<Recycled<Self>, IrError> {
        let mut graph = Recycled::<Self>::default();
        let Self {
            nodes,
            order,
            edges,
        } = &mut *graph;
        if spans.is_straight() {
            nodes.push(Node::new(0, Context::OUTSIDE));
            order.push(0);
            edges.end_vertex();
            return Ok(graph);
        }
        let mut explorer = Explorer {
            spans,
            subroutines: Subroutines::new(spans, budget)?,
            nodes,
            edges,
            originals: vec![None; spans.count() as usize],
            copies: FxHashMap::default(),
        };
        explorer.node(0, Context::OUTSIDE);
        let mut explored = 0;
        while let Some(&node) = explorer.nodes.get(explored) {
            explorer
                .explore(node, budget)
                .map_err(|fault| fault.at(spans.last(node.span).1))?;
            explored += 1;
        }
        edges.reverse_postorder(0, order);
        graph.mark_loop_heads();
        Ok(graph)
    }

    fn mark_loop_heads(&mut self) {
        let mut passed = vec![false; self.nodes.len()];
        for &node in &self.order {
            passed[node as usize] = true;
            for &next in self.edges.successors(node) {
                self.nodes[next as usize].is_loop_head |= passed[next as usize];
            }
        }
    }
}

struct Explorer<'a> {
    spans: &'a Spans<'a>,
    subroutines: Subroutines,
    nodes: &'a mut Vec<Node>,
    edges: &'a mut Adjacency,
    /// By span: its node outside all subroutines.
    originals: Vec<Option<u32>>,
    copies: FxHashMap<(u32, Context), Option<u32>>,
}

impl Explorer<'_> {
    fn explore(
        &mut self,
        Node { span, context, .. }: Node,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let covers = self.spans.covers(span);
        let mut successors = SmallVec::<[u32; 8]>::new();
        self.spans
            .each_successor(span, |next| successors.push(next));
        if context != Context::OUTSIDE {
            let edges = covers.len() + successors.len() + 1;
            let copied = self.spans.insns(span).len() + edges;
            budget.spend(copied * COST_OF_COPY + edges * self.subroutines.depth(context))?;
        }
        for cover in covers {
            let handler = self.follow(cover.handler, context)?;
            self.nodes[handler as usize].is_handler = true;
        }
        match self.spans.last(span).0 {
            Insn::Jsr(_) => {
                let inside = self
                    .subroutines
                    .call(self.spans, span, successors[0], context);
                let entry = self.node(successors[0], inside);
                self.edges.add_edge(entry);
            }
            Insn::Ret(local) => {
                let back = self
                    .subroutines
                    .return_span(local, context)
                    .ok_or(Fault::StrayRet)?;
                self.follow(back, context)?;
            }
            _ => successors
                .iter()
                .try_for_each(|&next| self.follow(next, context).map(drop))?,
        }
        self.edges.end_vertex();
        Ok(())
    }

    fn follow(&mut self, span: u32, context: Context) -> Result<u32, Fault> {
        if span == self.spans.count() {
            return Err(Fault::FallsOffEnd);
        }
        let context = self.subroutines.reaching(span, context);
        let node = self.node(span, context);
        self.edges.add_edge(node);
        Ok(node)
    }

    fn node(&mut self, span: u32, context: Context) -> u32 {
        let known = match context {
            Context::OUTSIDE => &mut self.originals[span as usize],
            _ => self.copies.entry((span, context)).or_default(),
        };
        *known.get_or_insert_with(|| {
            self.nodes.push(Node::new(span, context));
            self.nodes.len() as u32 - 1
        })
    }
}
