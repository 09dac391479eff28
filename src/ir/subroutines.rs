//! Contexts for inlining `jsr` and `ret`: a span is copied once for each context that reaches it.
//!
//! A context says which local holds which return address. It forgets an address that no `ret` can
//! use any more, so code after a subroutine that was left by a jump or an exception is not copied.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::bytecode::Insn;
use super::error::{Budget, Fault};
use super::spans::Spans;

/// Pairs of a local and the span to which it returns, sorted.
type Addresses = Vec<(u16, u32)>;

/// By local: the spans to which a `ret` on it may lead.
type Returns = FxHashMap<u16, Vec<u32>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Context(usize);

impl Context {
    pub(super) const OUTSIDE: Self = Self(0);
}

#[derive(Default)]
pub(super) struct Subroutines {
    /// For each local that a `ret` reads: the spans at whose start it is live.
    live: FxHashMap<u16, FixedBitSet>,
    /// Every context but [`Context::OUTSIDE`].
    contexts: Vec<Addresses>,
    numbers: FxHashMap<Addresses, Context>,
}

impl Subroutines {
    pub(super) fn new(spans: &Spans, budget: &mut Budget) -> Result<Self, Fault> {
        let mut this = Self::default();
        let mut returns = None;
        for span in 0..spans.count() {
            if let (Insn::Ret(local), _) = spans.last(span)
                && !this.live.contains_key(&local)
            {
                let returns = returns.get_or_insert_with(|| return_spans(spans));
                this.live
                    .insert(local, live_spans(spans, returns, local, budget)?);
            }
        }
        Ok(this)
    }

    /// What is left of a context on reaching a span.
    pub(super) fn reaching(&mut self, span: u32, context: Context) -> Context {
        if context == Context::OUTSIDE {
            return context;
        }
        let addresses = self.live_addresses(span, context);
        self.number(addresses)
    }

    /// The context inside the subroutine at `entry`, called from the end of `caller`.
    pub(super) fn call(
        &mut self,
        spans: &Spans,
        caller: u32,
        entry: u32,
        context: Context,
    ) -> Context {
        let mut addresses = self.live_addresses(entry, context);
        if let Some(local) = address_holder(spans, entry) {
            addresses.retain(|&(holder, _)| holder != local);
            addresses.push((local, caller + 1));
            addresses.sort_unstable();
        }
        self.number(addresses)
    }

    pub(super) fn return_span(&self, local: u16, context: Context) -> Option<u32> {
        self.addresses(context)
            .iter()
            .find(|&&(holder, _)| holder == local)
            .map(|&(_, span)| span)
    }

    pub(super) fn depth(&self, context: Context) -> usize {
        self.addresses(context).len()
    }

    fn addresses(&self, context: Context) -> &[(u16, u32)] {
        context
            .0
            .checked_sub(1)
            .map_or(&[], |index| &self.contexts[index])
    }

    fn live_addresses(&self, span: u32, context: Context) -> Addresses {
        let is_live = |local| {
            self.live
                .get(&local)
                .is_some_and(|live| live.contains(span as usize))
        };
        self.addresses(context)
            .iter()
            .copied()
            .filter(|&(local, _)| is_live(local))
            .collect()
    }

    fn number(&mut self, addresses: Addresses) -> Context {
        if addresses.is_empty() {
            return Context::OUTSIDE;
        }
        *self
            .numbers
            .entry(addresses)
            .or_insert_with_key(|addresses| {
                self.contexts.push(addresses.clone());
                Context(self.contexts.len())
            })
    }
}

/// The local in which the subroutine at `entry` keeps its return address.
fn address_holder(spans: &Spans, entry: u32) -> Option<u16> {
    match spans.code.insns[spans.insns(entry).start] {
        Insn::Store(local) => Some(local),
        _ => None,
    }
}

fn return_spans(spans: &Spans) -> Returns {
    let mut returns = Returns::default();
    for caller in 0..spans.count() {
        if let (Insn::Jsr(target), _) = spans.last(caller)
            && let Some(local) = address_holder(spans, spans.at(target))
        {
            returns.entry(local).or_default().push(caller + 1);
        }
    }
    returns
}

/// An outer subroutine's address must outlive an inner one, so liveness flows back through `ret`.
fn live_spans(
    spans: &Spans,
    returns: &Returns,
    local: u16,
    budget: &mut Budget,
) -> Result<FixedBitSet, Fault> {
    let mut live = FixedBitSet::with_capacity(spans.count() as usize);
    let mut changed = true;
    while changed {
        changed = false;
        for span in (0..spans.count()).rev() {
            let insns = &spans.code.insns[spans.insns(span)];
            let mut steps = insns.len() + spans.covers(span).len();
            let mut needed = insns.last() == Some(&Insn::Ret(local));
            needed |= spans
                .covers(span)
                .iter()
                .any(|cover| live.contains(cover.handler as usize));
            let mut visit = |next: u32| {
                steps += 1;
                needed |= live.contains(next as usize);
            };
            match insns.last() {
                Some(Insn::Ret(holder)) => returns
                    .get(holder)
                    .into_iter()
                    .flatten()
                    .copied()
                    .for_each(visit),
                _ => spans.each_successor(span, &mut visit),
            }
            budget.spend(steps)?;
            if needed && !insns.contains(&Insn::Store(local)) {
                changed |= !live.put(span as usize);
            }
        }
    }
    Ok(live)
}
