//! What a pattern means: its alternatives at a cursor, in order (`snobol4.match.search`, `snobol4.match.try`).
//!
//! [`Search::try_`] offers the end of each alternative to the continuation `then`, which tries the rest of the
//! match from there, until that succeeds. `Ok(false)` says that the alternatives ran out, and `Err(Stop::Fail)`
//! that the whole match is aborted.

pub mod observer;

use std::ops::Range;

use super::memory::Shared;
use super::pattern::{Kind, Pattern, Set, Target};
use super::value::{Expression, Place, Text, Value};
use super::{Result, State, Stop, unless_failed};
use crate::snobol4::catalog::{Builtin, Fault, Keyword, MAX_DEPTH};
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::Expr;
use crate::text::{Diagnostic, interrupt};

pub type Then<'t> = &'t mut dyn FnMut(&mut Search, usize) -> Result<bool>;

/// The pattern that a deferred part stands for, unless its evaluation has failed.
pub type Resolved = Option<Shared<Pattern>>;

/// Where a pattern is tried.
#[derive(Clone, Copy)]
pub struct At {
    pub cursor: usize,
    /// The least length of what must follow the pattern.
    pub rest: usize,
    /// How many deferred patterns it is within.
    pub depth: usize,
}

pub struct Search<'r, 'a> {
    pub state: &'r mut State<'a>,
    pub subject: Text,
    pub quick: bool,
    /// Something has failed that might succeed further on.
    pub missed: bool,
    /// The conditional assignments of the alternatives now chosen.
    pub captures: Vec<(Target, Range<usize>)>,
    /// The caller's limit on tries, and a few more for each byte of the subject.
    tries_left: u64,
    observer: Option<observer::Observer>,
}

impl State<'_> {
    // ANCHOR: search
    /// Gives the subject as a string, and the part of it that matched.
    pub fn search(&mut self, subject: &Value, pattern: &Value) -> Result<(Text, Range<usize>)> {
        let (subject, pattern) = (self.str(subject)?, self.pat(pattern)?);
        let mut search = Search::new(self, subject.clone());
        let matched = search.first_start(&pattern)?;
        for (target, part) in search.captures {
            let place = self.where_(&target)?.ok_or(Stop::Fail)?;
            let value = self.new(part.len(), || subject[part].to_vec())?;
            self.assign(&place, value)?;
        }
        Ok((subject, matched))
    }
    // ANCHOR_END: search

    /// `value(e)` for a deferred `e`. Reading a variable takes no native stack, so that a left recursion is
    /// reported as too deep a pattern and never as too deep a call.
    pub fn deferred_value(&mut self, expr: &Expr) -> Result<Value> {
        if let Expr::Variable(name) = expr { self.load(&Place::Variable(*name)) } else { self.value(expr) }
    }
}

// ANCHOR: go
pub fn go(search: &mut Search, kind: &Kind, at: At, then: Then) -> Result<bool> {
    let (cursor, length) = (at.cursor, search.subject.len());
    match kind {
        Kind::Lit(text) if search.subject[cursor..].starts_with(text) => then(search, cursor + text.len()),
        Kind::Lit(_) | Kind::Fail => search.miss(),
        Kind::Listed(Builtin::BreakX, set) => {
            let missed = std::mem::take(&mut search.missed);
            search.grow(|search, from| Ok(search.next_in(set, from)), cursor, missed, then)
        }
        Kind::Listed(primitive, set) => search.go_listed(*primitive, set, cursor, then),
        Kind::Counted(primitive, count) => search.go_counted(*primitive, *count, cursor, then),

        Kind::Seq(first, second) => {
            let rest = second.least.saturating_add(at.rest);
            search.try_(first, At { rest, ..at }, &mut |search, cursor| {
                search.try_(second, At { cursor, ..at }, then)
            })
        }
        Kind::Alt(first, second) => Ok(search.try_(first, at, then)? || search.try_(second, at, then)?),

        Kind::Arb => {
            let missed = std::mem::take(&mut search.missed);
            search.grow(|_, end| Ok(Some(end).filter(|&end| end <= length)), cursor, missed, then)
        }
        Kind::Bal => {
            search.missed = false;
            search.grow(|search, from| Ok(search.balanced(from - 1)), cursor + 1, true, then)
        }
        Kind::Arbno(body) => search.again(body, at, then),

        Kind::Abort => Err(Stop::Fail),
        Kind::Fence => then(search, cursor)?.then_some(true).ok_or(Stop::Fail),
        Kind::Succeed => search.go_succeed(cursor, then),
        Kind::Once(inner) => search.go_once(inner, at, then),

        Kind::Cond(inner, target) => search.try_(inner, at, &mut |search, end| {
            search.captures.push((target.clone(), cursor..end));
            let found = search.deeper(|search| then(search, end))?;
            search.captures.pop_if(|_| !found);
            Ok(found)
        }),
        Kind::Imm(inner, target) => search.try_(inner, at, &mut |search, end| {
            let subject = search.subject.clone();
            Ok(search.fits(end, at.rest)
                && search.now(target, |state| state.new(end - cursor, || subject[cursor..end].to_vec()))?
                && search.deeper(|search| then(search, end))?)
        }),
        Kind::Cursor(target) => {
            Ok(search.now(target, |_| Ok(Value::count(cursor)))? && then(search, cursor)?)
        }

        Kind::Defer(expression) => search.go_deferred(expression, None, at, then),
        Kind::Pending(primitive, expression) => search.go_deferred(expression, Some(*primitive), at, then),
    }
}
// ANCHOR_END: go

// ANCHOR: resolve
/// `pat(value(e))`, or a primitive of `value(e)`. Gives `None` if that fails.
pub fn resolve(state: &mut State, expression: &Expression, primitive: Option<Builtin>) -> Result<Resolved> {
    let value = state.deferred_value(&expression.operand[0]);
    unless_failed(value.and_then(|value| deferred_pattern(state, primitive, &value)))
}

pub fn deferred_pattern(
    state: &mut State,
    primitive: Option<Builtin>,
    value: &Value,
) -> Result<Shared<Pattern>> {
    match primitive {
        None => state.pat(value),
        Some(primitive) => state.primitive(primitive, value).map(Kind::into_pattern),
    }
}

/// Gives `None` if the evaluation of the place fails.
pub fn where_(state: &mut State, target: &Target) -> Result<Option<Place>> {
    match target {
        Target::Place(place) => Ok(Some(place.clone())),
        Target::Later(expression) => unless_failed(state.place(&expression.operand[0])),
    }
}
// ANCHOR_END: resolve

impl<'r, 'a> Search<'r, 'a> {
    pub fn new(state: &'r mut State<'a>, subject: Text) -> Self {
        let tries_left = state.usage.limits.tuples.saturating_add(8 * subject.len() as u64);
        let (quick, observer) = (state.keyword(Keyword::FullScan) == 0, state.observer.take());
        Self { state, subject, quick, missed: false, captures: Vec::new(), tries_left, observer }
    }

    // ANCHOR: first_start
    pub fn first_start(&mut self, pattern: &Pattern) -> Result<Range<usize>> {
        let last = if self.state.keyword(Keyword::Anchor) != 0 { 0 } else { self.subject.len() };
        let (mut part, mut found) = (0..0, Ok(false));
        for start in 0..=last {
            self.missed = false;
            found = self.try_(pattern, At { cursor: start, rest: 0, depth: 0 }, &mut |_, end| {
                part = start..end;
                Ok(true)
            });
            if found != Ok(false) || self.futile() {
                break;
            }
        }
        self.state.usage.matches[usize::from(found == Ok(true))] += 1;
        found?.then_some(part).ok_or(Stop::Fail)
    }
    // ANCHOR_END: first_start

    // ANCHOR: quickscan
    pub fn fits(&self, cursor: usize, needed: usize) -> bool {
        !self.quick || cursor.saturating_add(needed) <= self.subject.len()
    }

    fn futile(&self) -> bool {
        self.quick && !self.missed
    }
    // ANCHOR_END: quickscan

    // ANCHOR: try
    pub fn try_(&mut self, pattern: &Pattern, at: At, then: Then) -> Result<bool> {
        self.count_try()?;
        self.observed(pattern, at, then, |this, then| {
            Ok(this.fits(at.cursor, pattern.least.saturating_add(at.rest))
                && this.deeper(|this| this.go(&pattern.kind, at, then))?)
        })
    }

    fn miss(&mut self) -> Result<bool> {
        self.missed = true;
        Ok(false)
    }
    // ANCHOR_END: try

    /// Runs `work` with enough native stack.
    pub fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        if !Stack::is_low() {
            return work(self);
        }
        let limits = self.state.usage.limits;
        let result = Stack::extended(self, |search| &mut search.state.usage.stack, limits, work);
        result.unwrap_or_else(|| self.state.too_deep(Fault::PatternOverflow))
    }

    fn count_try(&mut self) -> Result<()> {
        if self.tries_left == 0 {
            let tries = self.state.usage.limits.tuples;
            let message = format!("the definition gave this match up after {tries} tries");
            let hint = "it is slow by design; use `--engine fast`, or raise `--max-tuples`";
            return Err(self.state.halt(Diagnostic::limit("tuples", message).with_hint(hint)));
        }
        self.tries_left -= 1;
        interrupt::check().map_err(|diagnostic| self.state.halt(diagnostic))
    }

    // ANCHOR: counted
    fn go_counted(&mut self, primitive: Builtin, count: usize, cursor: usize, then: Then) -> Result<bool> {
        let end = match primitive {
            Builtin::Len => cursor.checked_add(count),
            Builtin::Pos | Builtin::Tab => Some(count),
            _ => self.subject.len().checked_sub(count),
        };
        match end.filter(|end| (cursor..=self.subject.len()).contains(end)) {
            Some(end) if end > cursor && matches!(primitive, Builtin::Pos | Builtin::Rpos) => self.miss(),
            Some(end) => then(self, end),
            None => Ok(false),
        }
    }
    // ANCHOR_END: counted

    // ANCHOR: listed
    fn go_listed(&mut self, primitive: Builtin, set: &Set, cursor: usize, then: Then) -> Result<bool> {
        let ahead = self.subject[cursor..].iter();
        let count = match primitive {
            Builtin::Any => ahead.take(1).filter(|byte| set.contains(byte)).count(),
            Builtin::NotAny => ahead.take(1).filter(|byte| !set.contains(byte)).count(),
            Builtin::Span => ahead.take_while(|byte| set.contains(byte)).count(),
            _ => return self.next_in(set, cursor).map_or(Ok(false), |end| then(self, end)),
        };
        if count == 0 { self.miss() } else { then(self, cursor + count) }
    }

    pub fn next_in(&self, set: &Set, from: usize) -> Option<usize> {
        (from..self.subject.len()).find(|&at| set.contains(&self.subject[at]))
    }
    // ANCHOR_END: listed

    // ANCHOR: grow
    /// The list of ends is given by `next`, which finds the first end from a position on.
    pub fn grow(
        &mut self,
        next: impl Fn(&mut Self, usize) -> Result<Option<usize>>,
        mut from: usize,
        missed: bool,
        then: Then,
    ) -> Result<bool> {
        while let Some(end) = next(self, from)? {
            if then(self, end)? {
                return Ok(true);
            } else if self.futile() {
                break;
            }
            from = end + 1;
        }
        self.missed = missed;
        Ok(false)
    }
    // ANCHOR_END: grow

    // ANCHOR: balanced
    /// The end of the shortest balanced string at `start`.
    fn balanced(&self, start: usize) -> Option<usize> {
        let rest = self.subject.get(start..).filter(|rest| !rest.starts_with(b")"))?;
        let mut depths = rest.iter().scan(0, |depth, &byte| {
            *depth += i64::from(byte == b'(') - i64::from(byte == b')');
            Some(*depth)
        });
        Some(start + depths.position(|depth| depth == 0)? + 1)
    }
    // ANCHOR_END: balanced

    // ANCHOR: again
    fn again(&mut self, body: &Pattern, at: At, then: Then) -> Result<bool> {
        Ok(then(self, at.cursor)?
            || self.try_(body, at, &mut |this, cursor| {
                this.deeper(|this| {
                    if cursor == at.cursor {
                        then(this, cursor)
                    } else {
                        this.again(body, At { cursor, ..at }, then)
                    }
                })
            })?)
    }
    // ANCHOR_END: again

    fn go_succeed(&mut self, cursor: usize, then: Then) -> Result<bool> {
        loop {
            self.state.check_steps(self.state.usage.retries)?;
            self.state.usage.retries += 1;
            if then(self, cursor)? {
                return Ok(true);
            }
        }
    }

    // ANCHOR: once
    fn go_once(&mut self, inner: &Pattern, at: At, then: Then) -> Result<bool> {
        let (before, mut first) = (self.captures.len(), 0);
        let found = self.try_(inner, at, &mut |this, end| {
            first = end;
            Ok(this.fits(end, at.rest))
        })?;
        self.missed |= found;
        if found && then(self, first)? {
            return Ok(true);
        }
        self.captures.truncate(before);
        Ok(false)
    }
    // ANCHOR_END: once

    // ANCHOR: now
    pub fn now(&mut self, target: &Target, value: impl FnOnce(&mut State) -> Result<Value>) -> Result<bool> {
        let Some(place) = self.state.where_(target)? else { return self.miss() };
        let value = value(self.state)?;
        self.state.assign(&place, value).map(|()| true)
    }
    // ANCHOR_END: now

    // ANCHOR: deferred
    /// `*X`, or a primitive of it, such as `LEN(*X)`.
    fn go_deferred(
        &mut self,
        expression: &Expression,
        primitive: Option<Builtin>,
        at: At,
        then: Then,
    ) -> Result<bool> {
        if at.depth == MAX_DEPTH {
            return self.state.too_deep(Fault::PatternOverflow);
        }
        let Some(pattern) = self.resolve_or_miss(expression, primitive)? else { return Ok(false) };
        match &pattern.kind {
            Kind::Lit(_) => self.try_(&pattern, At { rest: 0, ..at }, then),
            Kind::Listed(Builtin::BreakX, set) if primitive.is_some() => {
                let missed = std::mem::take(&mut self.missed);
                self.grow_anew(expression, set, at.cursor, missed, then)
            }
            _ => self.try_(&pattern, At { depth: at.depth + 1, ..at }, then),
        }
    }
    // ANCHOR_END: deferred

    pub fn resolve_or_miss(
        &mut self,
        expression: &Expression,
        primitive: Option<Builtin>,
    ) -> Result<Resolved> {
        self.state.resolve(expression, primitive).inspect(|pattern| self.missed |= pattern.is_none())
    }

    /// `BREAKX(*X)`, whose first end is by the set `first`. It evaluates `X` again for each later end.
    pub fn grow_anew(
        &mut self,
        expression: &Expression,
        first: &Set,
        cursor: usize,
        missed: bool,
        then: Then,
    ) -> Result<bool> {
        let next = |this: &mut Self, from| {
            if from == cursor {
                return Ok(this.next_in(first, from));
            }
            Ok(match this.resolve_or_miss(expression, Some(Builtin::BreakX))?.as_deref() {
                Some(Pattern { kind: Kind::Listed(_, set), .. }) => this.next_in(set, from),
                _ => None,
            })
        };
        self.grow(next, cursor, missed, then)
    }
}
