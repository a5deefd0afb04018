//! What a pattern means: its alternatives at a cursor, in order (Banchev, Basic patterns).
//!
//! [`Search::alternatives`] offers the end of each alternative to `then`, which tries the rest of
//! the pattern from there, until that succeeds. `Ok(false)` says that none would do, and
//! `Err(Stop::Fail)` that the whole match is given up.

use std::ops::Range;

use super::Reference;
use crate::snobol4::engine::{
    Evaluator, Fault, Keyword, MAX_DEPTH, Pattern, Result, Runtime, Set, Stop, Summary, Tag, Value,
};
use crate::snobol4::syntax::Name;
use crate::text::Diagnostic;

type Then<'t, 'r, 'a> = &'t mut dyn FnMut(&mut Search<'r, 'a>, usize) -> Result<bool>;

/// Where a pattern is tried.
#[derive(Clone, Copy)]
struct At {
    cursor: usize,
    /// The least length of what must follow the pattern.
    rest: usize,
    /// How many deferred patterns it is within.
    depth: usize,
}

struct Search<'r, 'a> {
    reference: &'r mut Reference<'a>,
    subject: Value,
    quickscan: bool,
    /// Something has failed for another reason than lack of characters.
    mismatch: bool,
    /// The conditional assignments of the alternatives now chosen.
    conditional: Vec<(Value, Value)>,
    /// The limit, and a few more for each byte of the subject.
    tries_left: u64,
}

impl Reference<'_> {
    // ANCHOR: search
    /// Gives the subject as a string, and the part of it that matched.
    pub(super) fn search(&mut self, subject: Value, pattern: Value) -> Result<(Value, Range<usize>)> {
        let (subject, pattern) = (self.rt.string(subject)?, self.rt.pattern(pattern)?);
        let last_start = if self.rt.keywords[Keyword::Anchor] != 0 { 0 } else { subject.len() };
        let mut search = Search::new(self, subject);
        let (mut part, mut found) = (0..0, Ok(false));
        for start in 0..=last_start {
            search.mismatch = false;
            found = search.alternatives(pattern, At { cursor: start, rest: 0, depth: 0 }, &mut |_, end| {
                part = start..end;
                Ok(true)
            });
            if found != Ok(false) || search.futile() {
                break;
            }
        }
        let conditional = search.conditional;
        self.matches[usize::from(found == Ok(true))] += 1;
        if !found? {
            return Err(Stop::Fail);
        }
        for (name, value) in conditional {
            let place = self.place_now(name)?;
            self.assign_part(place, value)?;
        }
        Ok((subject, part))
    }
    // ANCHOR_END: search

    fn place_now(&mut self, name: Value) -> Result<Value> {
        if !name.is(Tag::Expression) {
            return Ok(name);
        }
        let operand = self.rt.heap.operand(name).clone();
        self.place(&operand[0])
    }

    fn assign_part(&mut self, place: Value, value: Value) -> Result<()> {
        self.rt.heap.check_length(value.len())?;
        self.assign(place, value)
    }
}

impl<'a> Evaluator<'a> for Search<'_, 'a> {
    fn runtime(&mut self) -> &mut Runtime<'a> {
        &mut self.reference.rt
    }

    fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        self.reference.call_out(function, arguments)
    }
}

impl<'r, 'a> Search<'r, 'a> {
    fn new(reference: &'r mut Reference<'a>, subject: Value) -> Self {
        let tries_left = reference.rt.limits.tuples.saturating_add(8 * subject.len() as u64);
        let quickscan = reference.rt.keywords[Keyword::FullScan] == 0;
        Self { reference, subject, quickscan, mismatch: false, conditional: Vec::new(), tries_left }
    }

    fn text(&self) -> &[u8] {
        self.reference.rt.heap.bytes(self.subject)
    }

    // ANCHOR: quickscan
    /// Quickscan tries nothing that the rest of the subject is too short for.
    fn has_room(&self, cursor: usize, needed: usize) -> bool {
        !self.quickscan || cursor + needed <= self.subject.len()
    }

    /// Nor does it try further on, once everything has failed for lack of characters.
    fn futile(&self) -> bool {
        self.quickscan && !self.mismatch
    }

    fn mismatched(&mut self) -> Result<bool> {
        self.mismatch = true;
        Ok(false)
    }
    // ANCHOR_END: quickscan

    fn alternatives(&mut self, pattern: Value, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        self.count_try()?;
        if !self.has_room(at.cursor, Summary::of(pattern).least + at.rest) {
            return Ok(false);
        }
        let pattern = self.reference.rt.heap.view(pattern);
        self.deeper(Fault::PatternOverflow, |this| this.meaning(pattern, at, then))
    }

    fn count_try(&mut self) -> Result<()> {
        let rt = &mut self.reference.rt;
        self.tries_left = self.tries_left.checked_sub(1).ok_or_else(|| {
            rt.halt(
                Diagnostic::limit(
                    "tuples",
                    format!("the definition gave this match up after {} tries", rt.limits.tuples),
                )
                .with_hint("it is slow by design; use `--engine fast`, or raise `--max-tuples`"),
            )
        })?;
        rt.check_interrupt()
    }

    fn meaning(&mut self, pattern: Pattern, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        let (heap, cursor, length) = (&self.reference.rt.heap, at.cursor, self.subject.len());
        let ahead = &heap.bytes(self.subject)[cursor..];
        let run =
            |set: Set, inside| ahead.iter().take_while(|&&byte| set.has(&heap.text, byte) == inside).count();
        // A position can be reached if it is in the subject, and not behind the cursor.
        let reach =
            |position: Option<usize>| position.filter(|position| (cursor..=length).contains(position));
        match pattern {
            // ANCHOR: primitives
            Pattern::String(string) if ahead.starts_with(heap.bytes(string)) => {
                then(self, cursor + string.len())
            }
            Pattern::Any(set) if ahead.first().is_some_and(|&byte| set.has(&heap.text, byte)) => {
                then(self, cursor + 1)
            }
            Pattern::NotAny(set) if ahead.first().is_some_and(|&byte| !set.has(&heap.text, byte)) => {
                then(self, cursor + 1)
            }
            Pattern::Span(set) => match run(set, true) {
                0 => self.mismatched(),
                count => then(self, cursor + count),
            },
            Pattern::Break(set) => {
                self.move_to(Some(cursor + run(set, false)).filter(|&end| end < length), then)
            }
            Pattern::Len(count) => self.move_to(reach(Some(cursor + count)), then),
            Pattern::Tab(count) => self.move_to(reach(Some(count)), then),
            Pattern::Rtab(count) => self.move_to(reach(length.checked_sub(count)), then),
            Pattern::Pos(count) => self.stay_at(reach(Some(count)), cursor, then),
            Pattern::Rpos(count) => self.stay_at(reach(length.checked_sub(count)), cursor, then),
            Pattern::String(_) | Pattern::Any(_) | Pattern::NotAny(_) | Pattern::Fail => self.mismatched(),
            // ANCHOR_END: primitives
            // ANCHOR: repeating
            Pattern::Arb => {
                let before = std::mem::take(&mut self.mismatch);
                self.extend(|_, end| Some(end).filter(|&end| end <= length), cursor, before, then)
            }
            Pattern::BreakX(set) => {
                let next = |this: &Self, from: usize| {
                    (from..length).find(|&end| set.has(&this.reference.rt.heap.text, this.text()[end]))
                };
                self.extend(next, cursor, self.mismatch, then)
            }
            Pattern::Bal => {
                self.mismatch = false;
                self.extend(
                    |this, from| this.balanced(cursor.max(from.saturating_sub(1))),
                    cursor,
                    true,
                    then,
                )
            }
            Pattern::Arbno(body) => self.repeat(body, at, then),
            // ANCHOR_END: repeating
            // ANCHOR: combining
            Pattern::Sequence(first, second) => {
                let rest = Summary::of(second).least + at.rest;
                self.alternatives(first, At { rest, ..at }, &mut |this, cursor| {
                    this.alternatives(second, At { cursor, ..at }, then)
                })
            }
            Pattern::Choice(first, second) => {
                Ok(self.alternatives(first, at, then)? || self.alternatives(second, at, then)?)
            }
            // ANCHOR_END: combining
            // ANCHOR: control
            Pattern::Abort => Err(Stop::Fail),
            Pattern::Fence => then(self, cursor)?.then_some(true).ok_or(Stop::Fail),
            Pattern::Fenced(inner) => self.first_only(inner, at, then),
            Pattern::Succeed => loop {
                self.reference.rt.count_retry()?;
                if then(self, cursor)? {
                    return Ok(true);
                }
            },
            // ANCHOR_END: control
            // ANCHOR: assigning
            Pattern::Conditional(inner, name) => self.alternatives(inner, at, &mut |this, end| {
                this.conditional.push((name, this.subject.slice(cursor, end)));
                let found = then(this, end)?;
                this.conditional.pop_if(|_| !found);
                Ok(found)
            }),
            Pattern::Immediate(inner, name) => self.alternatives(inner, at, &mut |this, end| {
                Ok(this.has_room(end, at.rest)
                    && this.assign_now(name, this.subject.slice(cursor, end))?
                    && then(this, end)?)
            }),
            Pattern::Cursor(name) => Ok(self.assign_now(name, Value::count(cursor))? && then(self, cursor)?),
            // ANCHOR_END: assigning
            Pattern::Deferred(expression) => self.deferred(expression, None, at, then),
            Pattern::Pending(primitive, expression) => self.deferred(expression, Some(primitive), at, then),
            Pattern::Parameter(_) => unreachable!("only the engine has parameters"),
        }
    }

    // ANCHOR: positions
    fn move_to(&mut self, position: Option<usize>, then: Then<'_, 'r, 'a>) -> Result<bool> {
        position.map_or(Ok(false), |position| then(self, position))
    }

    fn stay_at(&mut self, position: Option<usize>, cursor: usize, then: Then<'_, 'r, 'a>) -> Result<bool> {
        if position > Some(cursor) { self.mismatched() } else { self.move_to(position, then) }
    }
    // ANCHOR_END: positions

    // ANCHOR: extend
    /// Offers ever later ends, each the `next` from some position on, until that is futile. Whatever
    /// failed among them, `mismatch` is `afterwards` at last.
    fn extend(
        &mut self,
        next: impl Fn(&Self, usize) -> Option<usize>,
        mut from: usize,
        afterwards: bool,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        while let Some(end) = next(self, from) {
            if then(self, end)? {
                return Ok(true);
            } else if self.futile() {
                break;
            }
            from = end + 1;
        }
        self.mismatch = afterwards;
        Ok(false)
    }
    // ANCHOR_END: extend

    // ANCHOR: balanced
    /// The end of the shortest balanced string at `start`: it does not begin by closing a bracket,
    /// and it closes as many as it opens.
    fn balanced(&self, start: usize) -> Option<usize> {
        let rest = self.text().get(start..).filter(|rest| !rest.starts_with(b")"))?;
        let mut depths = rest.iter().scan(0, |depth, &byte| {
            *depth += i64::from(byte == b'(') - i64::from(byte == b')');
            Some(*depth)
        });
        Some(start + depths.position(|depth| depth == 0)? + 1)
    }
    // ANCHOR_END: balanced

    // ANCHOR: repeat
    /// No times, or else once and then again; but not again after matching the null string.
    fn repeat(&mut self, body: Value, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        Ok(then(self, at.cursor)?
            || self.alternatives(body, at, &mut |this, cursor| {
                if cursor == at.cursor {
                    then(this, cursor)
                } else {
                    this.repeat(body, At { cursor, ..at }, then)
                }
            })?)
    }
    // ANCHOR_END: repeat

    // ANCHOR: first_only
    fn first_only(&mut self, inner: Value, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        let (earlier, mut first) = (self.conditional.len(), None);
        self.alternatives(inner, at, &mut |this, end| {
            first = Some(end).filter(|&end| this.has_room(end, at.rest));
            Ok(first.is_some())
        })?;
        self.mismatch |= first.is_some();
        let found = self.move_to(first, then)?;
        if !found {
            self.conditional.truncate(earlier);
        }
        Ok(found)
    }
    // ANCHOR_END: first_only

    // ANCHOR: deferred
    /// Says whether the name could be evaluated.
    fn assign_now(&mut self, name: Value, value: Value) -> Result<bool> {
        match self.reference.place_now(name) {
            Err(Stop::Fail) => self.mismatched(),
            place => self.reference.assign_part(place?, value).map(|()| true),
        }
    }

    /// `*X`, or a primitive of it, such as `LEN(*X)`.
    fn deferred(
        &mut self,
        expression: Value,
        primitive: Option<Tag>,
        at: At,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        let reference = &mut *self.reference;
        if at.depth >= MAX_DEPTH {
            return Err(reference.rt.too_deep(Fault::PatternOverflow));
        }
        let pattern = reference.eval(expression).and_then(|value| match primitive {
            Some(primitive) => reference.rt.primitive(primitive, value),
            None => reference.rt.pattern(value),
        });
        match pattern.map_err(|stop| reference.caught(stop)) {
            Err(Stop::Fail) => self.mismatched(),
            // Quickscan asks of a string only that it fit itself.
            Ok(string) if string.is(Tag::String) => self.alternatives(string, At { rest: 0, ..at }, then),
            pattern => self.alternatives(pattern?, At { depth: at.depth + 1, ..at }, then),
        }
    }
    // ANCHOR_END: deferred
}
