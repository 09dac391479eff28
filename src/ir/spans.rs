//! Cuts bytecode into spans: basic blocks that are also cut where the set of handlers changes.

use std::ops::Range;

use super::bytecode::{Bytecode, Insn};
use super::error::{Budget, Fault, IrError};
use crate::classfile::ExceptionEntry;
use crate::memory::{Recycled, recycle};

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
    tables: Recycled<Tables>,
}

#[derive(Default)]
struct Tables {
    spans: Vec<Span>,
    covers: Vec<Cover>,
    /// By offset: the span that starts there, if one does.
    span_at: Vec<u16>,
    /// By offset, with the end of the code.
    marks: Vec<Mark>,
}
recycle!(Tables {
    spans,
    covers,
    span_at,
    marks
});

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
        let mut this = Self {
            code,
            tables: Recycled::default(),
        };
        let Tables {
            spans,
            span_at,
            marks,
            ..
        } = &mut *this.tables;
        let span_of = |insns| Span {
            insns,
            covers: 0..0,
        };
        if table.is_empty() && code.is_straight() {
            spans.push(span_of(0..code.insns.len() as u32));
            return Ok(this);
        }
        mark_cuts(code, table, marks)?;
        span_at.resize(marks.len(), 0);
        let (marks, mut start) = (&marks[..], 0);
        for (index, &offset) in (1..).zip(&code.offsets[1..]) {
            if marks[usize::from(offset)] == Mark::Cut {
                spans.push(span_of(start..index));
                span_at[usize::from(offset)] = spans.len() as u16;
                start = index;
            }
        }
        this.cover(table, budget)?;
        Ok(this)
    }

    fn cover(&mut self, table: &[ExceptionEntry], budget: &mut Budget) -> Result<(), Fault> {
        for (entry, row) in (0..=u16::MAX).zip(table) {
            let covered = self.at(row.start)..self.at(row.end);
            let handler = self.at(row.handler);
            budget.spend(covered.len())?;
            self.tables.covers.extend(covered.map(|span| Cover {
                span,
                handler,
                entry,
            }));
        }
        // Stable, because the JVM tries entries in the table's order.
        let Tables { spans, covers, .. } = &mut *self.tables;
        covers.sort_by_key(|cover| cover.span);
        let mut start = 0;
        for group in covers.chunk_by(|a, b| a.span == b.span) {
            let catch_all = group
                .iter()
                .position(|cover| table[usize::from(cover.entry)].catch_type.is_none());
            let useful = catch_all.map_or(group.len(), |last| last + 1);
            spans[group[0].span as usize].covers = start..start + useful as u32;
            start += group.len() as u32;
        }
        Ok(())
    }

    /// Whether there is just one, which ends the method.
    pub(super) fn is_straight(&self) -> bool {
        self.tables.span_at.is_empty()
    }

    pub(super) fn count(&self) -> u32 {
        self.tables.spans.len() as u32
    }

    /// The span that starts at a jump target.
    pub(super) fn at(&self, offset: u16) -> u32 {
        self.tables.span_at[usize::from(offset)].into()
    }

    pub(super) fn insns(&self, span: u32) -> Range<usize> {
        let Range { start, end } = self.tables.spans[span as usize].insns;
        start as usize..end as usize
    }

    pub(super) fn last(&self, span: u32) -> (Insn, u16) {
        let index = self.insns(span).end - 1;
        (self.code.insns[index], self.code.offsets[index])
    }

    pub(super) fn covers(&self, span: u32) -> &[Cover] {
        let Range { start, end } = self.tables.spans[span as usize].covers;
        &self.tables.covers[start as usize..end as usize]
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

fn mark_cuts(
    code: &Bytecode,
    table: &[ExceptionEntry],
    marks: &mut Vec<Mark>,
) -> Result<(), IrError> {
    let (starts, length) = (
        &code.offsets[..code.insns.len()],
        code.offsets[code.insns.len()],
    );
    marks.resize(length.into(), Mark::Inside);
    let inner = &mut marks[..];
    (starts.iter()).for_each(|&offset| inner[usize::from(offset)] = Mark::Instruction);
    let mut cut = |offset: u16| match inner.get_mut(usize::from(offset)) {
        None | Some(Mark::Inside) => false,
        Some(mark) => {
            *mark = Mark::Cut;
            true
        }
    };
    for (index, &insn) in code
        .insns
        .iter()
        .enumerate()
        .filter(|(_, insn)| insn.ends_block())
    {
        cut(code.offsets[index + 1]);
        let mut valid = true;
        each_target(code, insn, |target| valid &= cut(target));
        if !valid {
            return Err(Fault::JumpTarget.at(starts[index]));
        }
    }
    for entry in table {
        let ends_well = entry.end == length || cut(entry.end);
        if !(ends_well && entry.start <= entry.end && cut(entry.start) && cut(entry.handler)) {
            return Err(Fault::HandlerRange.at(entry.start));
        }
    }
    marks.push(Mark::Cut);
    Ok(())
}
