//! Skips the places where a pattern cannot begin.

use super::steps::{ANYTHING, FirstId, Kind, StepId};
use super::{Matcher, Program, scan};
use crate::snobol4::engine::values::slots::Slots;
use crate::snobol4::engine::{Heap, Runtime, Set, Tag, Value, Watch};

/// The state that a step may depend on, besides the subject.
pub(super) struct Surroundings<'r> {
    pub heap: &'r Heap,
    pub values: &'r Slots,
    pub watches: &'r [Watch],
    /// Where the parameters of the match begin.
    pub parameters: usize,
}

impl<'r> Surroundings<'r> {
    #[inline(always)]
    pub(super) fn of(rt: &'r Runtime, parameters: usize) -> Self {
        Self { heap: &rt.heap, values: &rt.values, watches: &rt.watches, parameters }
    }
}

impl Matcher {
    #[inline(never)]
    pub(super) fn first_start(
        &self,
        program: Program,
        subject: Value,
        rt: &Runtime,
        parameters: usize,
    ) -> Option<usize> {
        let around = Surroundings::of(rt, parameters);
        self.seek(self.start_of(program), self.first_of(program), rt.heap.bytes(subject), 0, &around)
    }

    /// The simple pattern that `step` will try, if that is all it will do; else null.
    #[inline(always)]
    fn leading(&self, step: StepId, around: &Surroundings) -> Value {
        match self.steps[step].kind {
            Kind::Parameter { index, .. } => self.parameters[around.parameters + index as usize],
            Kind::DeferredVariable(name) if !around.watches[name.index()].has(Watch::INPUT) => {
                around.values[name.index()].fetch()
            }
            Kind::Pos(position) => Value::new(Tag::Pos, 0, position),
            Kind::Rpos(position) => Value::new(Tag::Rpos, 0, position),
            Kind::Tab(position) => Value::new(Tag::Tab, 0, position),
            Kind::Rtab(position) => Value::new(Tag::Rtab, 0, position),
            Kind::Span(set) => Value::new(Tag::Span, 0, set.0),
            Kind::Break(set) => Value::new(Tag::Break, 0, set.0),
            _ => Value::NULL,
        }
    }

    /// Where the steps from `step` on, which begin with one of `first`, can next match.
    #[inline(always)]
    pub(super) fn seek(
        &self,
        step: StepId,
        first: FirstId,
        subject: &[u8],
        cursor: usize,
        around: &Surroundings,
    ) -> Option<usize> {
        if first == ANYTHING {
            self.seek_leading(step, subject, cursor, around)
        } else {
            scan::find_first(subject, cursor, &self.firsts[first], &around.heap.text)
        }
    }

    #[inline(never)]
    fn seek_leading(
        &self,
        mut step: StepId,
        subject: &[u8],
        cursor: usize,
        around: &Surroundings,
    ) -> Option<usize> {
        while let Kind::Open | Kind::Conditional(_) = self.steps[step].kind {
            step = self.steps[step].next;
        }
        let leading = self.leading(step, around);
        match self.compiled(around.heap, leading).map(|program| &self.firsts[self.first_of(program)]) {
            Some(first) if first.is_inside() => scan::find_first(subject, cursor, first, &around.heap.text),
            _ => scan::find_value(subject, cursor, leading, &around.heap.text),
        }
    }

    /// The next start to try after a failure. A pure pattern fails again from any start at which its first step reaches
    /// the same cursor, so those are skipped.
    #[inline(never)]
    pub(super) fn next_start(
        &self,
        program: Program,
        subject: &[u8],
        start: usize,
        around: &Surroundings,
    ) -> Option<usize> {
        let text = &*around.heap.text;
        let leading =
            if program.skips_starts() { self.leading(self.start_of(program), around) } else { Value::NULL };
        let last_alike = match leading.tag() {
            Tag::Tab | Tag::Rtab => return None,
            Tag::Span => scan::span(subject, start, Set(leading.data()).table(text)),
            Tag::Break => scan::break_at(subject, start, Set(leading.data()), text)?,
            _ => start,
        };
        self.seek(self.start_of(program), self.first_of(program), subject, last_alike + 1, around)
    }
}
