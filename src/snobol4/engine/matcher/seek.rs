//! Skips the places where a pattern cannot begin.

use super::steps::{ANYTHING, Kind};
use super::{Matcher, Program, scan};
use crate::snobol4::engine::{Runtime, Set, Tag, Value, Watch};

impl Matcher {
    /// The simple pattern that `step` will try, if that is all it will do; else null.
    #[inline(always)]
    fn leading(&self, step: usize, parameters: usize, rt: &Runtime) -> Value {
        match self.steps[step].kind {
            Kind::Parameter { index, .. } => self.parameters[parameters + index as usize],
            Kind::DeferredVariable(name) if !rt.watches[name.index()].has(Watch::INPUT) => {
                rt.values[name.index()]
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
        step: usize,
        first: u32,
        subject: &[u8],
        cursor: usize,
        parameters: usize,
        rt: &Runtime,
    ) -> Option<usize> {
        if first == ANYTHING {
            self.seek_leading(step, subject, cursor, parameters, rt)
        } else {
            scan::find_first(subject, cursor, &self.firsts[first as usize], &rt.heap.text)
        }
    }

    #[inline(never)]
    fn seek_leading(
        &self,
        mut step: usize,
        subject: &[u8],
        cursor: usize,
        parameters: usize,
        rt: &Runtime,
    ) -> Option<usize> {
        while let Kind::Open | Kind::Conditional(_) = self.steps[step].kind {
            step = self.steps[step].next as usize;
        }
        let leading = self.leading(step, parameters, rt);
        match self.compiled(&rt.heap, leading).map(|program| &self.firsts[program.first() as usize]) {
            Some(first) if first.is_inside() => scan::find_first(subject, cursor, first, &rt.heap.text),
            _ => scan::find_value(subject, cursor, leading, &rt.heap.text),
        }
    }

    /// Where to try after a try has failed. A pure pattern fails again from any start that takes its
    /// first step to the same place.
    #[inline(never)]
    pub(super) fn next_start(
        &self,
        program: Program,
        subject: &[u8],
        start: usize,
        parameters: usize,
        rt: &Runtime,
    ) -> Option<usize> {
        let text = &*rt.heap.text;
        let leading =
            if program.skips_starts() { self.leading(program.start(), parameters, rt) } else { Value::NULL };
        let last_alike = match leading.tag() {
            Tag::Tab | Tag::Rtab => return None,
            Tag::Span => scan::span(subject, start, Set(leading.data()).table(text)),
            Tag::Break => scan::break_at(subject, start, Set(leading.data()), text)?,
            _ => start,
        };
        self.seek(program.start(), program.first(), subject, last_alike + 1, parameters, rt)
    }
}
