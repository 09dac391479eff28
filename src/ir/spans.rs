//! Cuts bytecode into spans: basic blocks that are also cut where the set of handlers changes.

use std::ops::Range;

use super::bytecode::{Bytecode, Insn};
use super::error::{Budget, Fault, IrError};
use crate::classfile::ExceptionEntry;

/// One entry of the exception table as it applies to one span.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    span: u32,
    pub handler: u32,
    /// The entry's place in the table.
    pub entry: u16,
}

struct Span {
    insns: Range<u32>,
    covers: Range<u32>,
}

pub(super) struct Spans<'a> {
    pub code: &'a Bytecode,
    spans: Vec<Span>,
    covers: Vec<Cover>,
    /// By offset: the span that starts there, if one does.
    span_at: Vec<u16>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Inside,
    Instruction,
    Cut,
}

impl<'a> Spans<'a> {
    pub(super) fn new(
        code: &'a Bytecode,
        table: &[ExceptionEntry],
        budget: &mut Budget,
    ) -> Result<Self, IrError> {
        if table.is_empty() && code.is_straight() {
            return Ok(Self {
                code,
                spans: vec![Span {
                    insns: 0..code.insns.len() as u32,
                    covers: 0..0,
                }],
                covers: Vec::new(),
                span_at: Vec::new(),
            });
        }
        let marks = mark_cuts(code, table)?;
        let mut span_at = vec![0; marks.len()];
        let mut spans = Vec::<Span>::with_capacity(code.insns.len() / 2);
        for (index, &offset) in (0..).zip(&code.offsets) {
            if marks[usize::from(offset)] == Mark::Cut {
                span_at[usize::from(offset)] = spans.len() as u16;
                spans.push(Span {
                    insns: index..index,
                    covers: 0..0,
                });
            }
            if let Some(span) = spans.last_mut() {
                span.insns.end += 1;
            }
        }
        span_at[usize::from(code.length)] = spans.len() as u16;
        let mut this = Self {
            code,
            spans,
            covers: Vec::new(),
            span_at,
        };
        this.cover(table, budget)?;
        Ok(this)
    }

    fn cover(&mut self, table: &[ExceptionEntry], budget: &mut Budget) -> Result<(), Fault> {
        for (entry, row) in (0..=u16::MAX).zip(table) {
            let covered = self.at(row.start)..self.at(row.end);
            let handler = self.at(row.handler);
            budget.spend(covered.len())?;
            self.covers.extend(covered.map(|span| Cover {
                span,
                handler,
                entry,
            }));
        }
        // Stable, because the JVM tries entries in the table's order.
        self.covers.sort_by_key(|cover| cover.span);
        let mut start = 0;
        for group in self.covers.chunk_by(|a, b| a.span == b.span) {
            let catch_all = group
                .iter()
                .position(|cover| table[usize::from(cover.entry)].catch_type.is_none());
            let useful = catch_all.map_or(group.len(), |last| last + 1);
            self.spans[group[0].span as usize].covers = start..start + useful as u32;
            start += group.len() as u32;
        }
        Ok(())
    }

    /// Whether there is just one, which ends the method.
    pub(super) fn is_straight(&self) -> bool {
        self.span_at.is_empty()
    }

    pub(super) fn count(&self) -> u32 {
        self.spans.len() as u32
    }

    /// The span that starts at a jump target.
    pub(super) fn at(&self, offset: u16) -> u32 {
        self.span_at[usize::from(offset)].into()
    }

    pub(super) fn insns(&self, span: u32) -> Range<usize> {
        let Range { start, end } = self.spans[span as usize].insns;
        start as usize..end as usize
    }

    pub(super) fn last(&self, span: u32) -> (Insn, u16) {
        let index = self.insns(span).end - 1;
        (self.code.insns[index], self.code.offsets[index])
    }

    pub(super) fn covers(&self, span: u32) -> &[Cover] {
        let Range { start, end } = self.spans[span as usize].covers;
        &self.covers[start as usize..end as usize]
    }

    /// Visits where a span leads: a jump's target and then the next span, or a switch's targets.
    /// `jsr` counts as a conditional jump, and [`Self::count`] stands for the end of the code.
    pub(super) fn each_successor(&self, span: u32, mut visit: impl FnMut(u32)) {
        let (last, _) = self.last(span);
        each_target(self.code, last, |target| visit(self.at(target)));
        if matches!(last, Insn::If(..) | Insn::Jsr(_)) || !last.ends_block() {
            visit(span + 1);
        }
    }
}

fn each_target(code: &Bytecode, insn: Insn, mut visit: impl FnMut(u16)) {
    match insn {
        Insn::If(_, target) | Insn::Goto(target) | Insn::Jsr(target) => visit(target),
        Insn::Switch { table, .. } => code.switches[usize::from(table)].targets().for_each(visit),
        _ => {}
    }
}

/// One mark per offset, and one for the end of the code.
fn mark_cuts(code: &Bytecode, table: &[ExceptionEntry]) -> Result<Vec<Mark>, IrError> {
    let mut marks = vec![Mark::Inside; usize::from(code.length) + 1];
    let mut mark = Mark::Cut;
    for (insn, &offset) in code.insns.iter().zip(&code.offsets) {
        marks[usize::from(offset)] = mark;
        mark = if insn.ends_block() {
            Mark::Cut
        } else {
            Mark::Instruction
        };
    }
    let mut cut = |offset: u16| match marks.get_mut(usize::from(offset)) {
        None | Some(Mark::Inside) => false,
        Some(mark) => {
            *mark = Mark::Cut;
            true
        }
    };
    for (&insn, &offset) in code.insns.iter().zip(&code.offsets) {
        let mut valid = true;
        each_target(code, insn, |target| valid &= cut(target));
        if !valid {
            return Err(Fault::JumpTarget.at(offset));
        }
    }
    for entry in table {
        let ends_well = entry.end == code.length || cut(entry.end);
        if !(ends_well && entry.start <= entry.end && cut(entry.start) && cut(entry.handler)) {
            return Err(Fault::HandlerRange.at(entry.start));
        }
    }
    Ok(marks)
}
