//! What a pattern means: its alternatives at a cursor, in order (Banchev, Basic patterns).
//!
//! [`Search::alternatives`] offers the end of each alternative to `then`, which tries the rest of
//! the pattern from there, until that succeeds. `Ok(false)` says that none would do, and
//! `Err(Stop::Fail)` that the whole match is given up.

pub(super) mod observer;

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::memory::Shared;
use super::pattern::{Kind, Pattern, Target};
use super::value::{Expression, Place, Text, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Fault, Keyword, MAX_DEPTH};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::{Expr, Name};
use crate::text::{Diagnostic, interrupt};

type Then<'t, 'r, 'a> = &'t mut dyn FnMut(&mut Search<'r, 'a>, usize) -> Result<bool>;

/// Where a pattern is tried.
#[derive(Clone, Copy)]
struct At {
    cursor: usize,
    /// The least length of what must follow the pattern.
    rest: usize,
    /// How many deferred patterns it is within.
    depth: usize,
    /// It begins an alternative, and one before that had a mismatch.
    follows_mismatch: bool,
}

impl At {
    fn start(cursor: usize) -> Self {
        Self { cursor, rest: 0, depth: 0, follows_mismatch: false }
    }
}

struct Search<'r, 'a> {
    state: &'r mut State<'a>,
    subject: Text,
    quickscan: bool,
    /// Something has failed for another reason than lack of characters.
    mismatch: bool,
    /// The conditional assignments of the alternatives now chosen.
    conditional: Vec<(Target, Range<usize>)>,
    /// What each deferred expression gave last.
    latest: HashMap<*const Expr, Shared<Pattern>>,
    /// Where a trap leads once the match has failed.
    trap: Option<Name>,
    /// The limit, and a few more for each byte of the subject.
    tries_left: u64,
    observer: Option<observer::Observer>,
}

impl State<'_> {
    // ANCHOR: search
    /// Gives the subject as a string, and the part of it that matched.
    pub(super) fn search(&mut self, subject: &Value, pattern: &Value) -> Result<(Text, Range<usize>)> {
        self.demand(pattern, Requirement::Pattern, 240)?;
        self.demand(subject, Requirement::Text, 241)?;
        let (subject, pattern) = (self.string(subject)?, self.pattern(pattern)?);
        let last_start = if self.keyword(Keyword::Anchor) != 0 { 0 } else { subject.len() };
        let mut search = Search::new(self, subject.clone());
        let (mut part, mut found) = (0..0, Ok(false));
        for start in 0..=last_start {
            search.mismatch = false;
            found = search.alternatives(&pattern, At::start(start), &mut |_, end| {
                part = start..end;
                Ok(true)
            });
            if found != Ok(false) || search.futile() {
                break;
            }
        }
        let Search { conditional, trap, .. } = search;
        self.matches[usize::from(found == Ok(true))] += 1;
        if trap.is_some() {
            return Err(self.trap_after_match(found, trap));
        } else if !found? {
            return Err(Stop::Fail);
        }
        self.scope.has_traced = false;
        for (target, part) in conditional {
            let (place, value) = (self.place_now(&target)??, self.part(&subject[part])?);
            self.assign(&place, value)?;
        }
        Ok((subject, part))
    }
    // ANCHOR_END: search

    fn trap_after_match(&mut self, found: Result<bool>, trap: Option<Name>) -> Stop {
        match found {
            Ok(true) => self.exempt(Exemption::MatchAfterTrap),
            Ok(false) | Err(Stop::Fail) => {}
            Err(stop) => return stop,
        }
        self.destination = trap;
        Stop::Trap
    }

    /// The outer error gives the match up.
    fn place_now(&mut self, target: &Target) -> Result<Result<Place>> {
        match target {
            Target::Place(place) => Ok(Ok(place.clone())),
            Target::Deferred(expression) => self.evaluation(expression, Self::deferred_place),
        }
    }

    fn part(&mut self, bytes: &[u8]) -> Result<Value> {
        if self.has(Switch::ChecksLengths) && self.keyword(Keyword::MaxLength) < 0 {
            return self.error(Fault::StringOverflow, "");
        }
        self.new_string(bytes.len(), || bytes.to_vec())
    }
}

impl<'r, 'a> Search<'r, 'a> {
    fn new(state: &'r mut State<'a>, subject: Text) -> Self {
        let tries_left = state.limits.tuples.saturating_add(8 * subject.len() as u64);
        let quickscan = state.keyword(Keyword::FullScan) == 0;
        let observer = state.observer.take();
        Self {
            state,
            subject,
            quickscan,
            mismatch: false,
            conditional: Vec::new(),
            latest: HashMap::new(),
            trap: None,
            tries_left,
            observer,
        }
    }

    // ANCHOR: quickscan
    /// Quickscan tries nothing that the rest of the subject is too short for.
    fn has_room(&self, cursor: usize, needed: usize) -> bool {
        !self.quickscan || cursor.saturating_add(needed) <= self.subject.len()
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

    fn alternatives(&mut self, pattern: &Pattern, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        self.count_try()?;
        self.observed(pattern, at, then, |this, then| {
            Ok(this.has_room(at.cursor, pattern.least.saturating_add(at.rest))
                && this.deeper(|this| this.meaning(&pattern.kind, at, then))?)
        })
    }

    /// Runs `work` with enough native stack.
    fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        if !Stack::is_low() {
            return work(self);
        }
        let limits = self.state.limits;
        let result = Stack::extended(self, |search| &mut search.state.account.stack, limits, work);
        result.unwrap_or_else(|| self.state.too_deep(Fault::PatternOverflow))
    }

    fn count_try(&mut self) -> Result<()> {
        if self.tries_left == 0 {
            let message =
                format!("the definition gave this match up after {} tries", self.state.limits.tuples);
            let hint = "it is slow by design; use `--engine fast`, or raise `--max-tuples`";
            return Err(self.state.halt(Diagnostic::limit("tuples", message).with_hint(hint)));
        }
        self.tries_left -= 1;
        interrupt::check().map_err(|diagnostic| self.state.halt(diagnostic))
    }

    fn meaning(&mut self, kind: &Kind, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        let (cursor, length, head) = (at.cursor, self.subject.len(), at);
        let at = At { follows_mismatch: false, ..at };
        match kind {
            // ANCHOR: primitives
            Kind::String(text) if self.subject[cursor..].starts_with(text) => then(self, cursor + text.len()),
            Kind::String(_) | Kind::Fail => self.mismatched(),
            Kind::Counted(primitive, count) => self.counted(*primitive, *count, cursor, then),
            Kind::Listed(primitive, set) => self.listed(*primitive, set, head, then),
            // ANCHOR_END: primitives
            // ANCHOR: repeating
            Kind::Arb => {
                let before = std::mem::take(&mut self.mismatch);
                self.extend(|_, end| Ok(Some(end).filter(|&end| end <= length)), cursor, before, then)
            }
            Kind::Bal => {
                self.mismatch = false;
                self.extend(
                    |this, from| Ok(this.balanced(cursor.max(from.saturating_sub(1)))),
                    cursor,
                    true,
                    then,
                )
            }
            Kind::Arbno(body) => self.repeat(body, at, then),
            // ANCHOR_END: repeating
            // ANCHOR: combining
            Kind::Sequence(first, second) => {
                let rest = second.least.saturating_add(at.rest);
                self.alternatives(first, At { rest, ..head }, &mut |this, cursor| {
                    this.alternatives(second, At { cursor, ..at }, then)
                })
            }
            Kind::Choice(first, second) if self.state.has(Switch::BreakXInherits) => {
                self.choice_with_accounts([first, second], head, then)
            }
            Kind::Choice(first, second) => {
                Ok(self.alternatives(first, at, then)? || self.alternatives(second, at, then)?)
            }
            // ANCHOR_END: combining
            // ANCHOR: control
            Kind::Abort => Err(Stop::Fail),
            Kind::Fence => then(self, cursor)?.then_some(true).ok_or(Stop::Fail),
            Kind::Fenced(inner) => self.first_only(inner, at, then),
            Kind::Succeed => loop {
                self.state.heed_limits(self.state.retries)?;
                self.state.retries += 1;
                if then(self, cursor)? {
                    return Ok(true);
                }
            },
            // ANCHOR_END: control
            // ANCHOR: assigning
            Kind::Conditional(inner, target) => self.alternatives(inner, at, &mut |this, end| {
                this.conditional.push((target.clone(), cursor..end));
                let found = this.deeper(|this| then(this, end))?;
                this.conditional.pop_if(|_| !found);
                Ok(found)
            }),
            Kind::Immediate(inner, target) => self.alternatives(inner, at, &mut |this, end| {
                let subject = this.subject.clone();
                Ok(this.has_room(end, at.rest)
                    && this.assign_now(target, |state| state.part(&subject[cursor..end]))?
                    && this.deeper(|this| then(this, end))?)
            }),
            Kind::Cursor(target) => {
                Ok(self.assign_now(target, |_| Ok(Value::count(cursor)))? && then(self, cursor)?)
            }
            // ANCHOR_END: assigning
            Kind::Deferred(expression) => self.deferred(expression, None, at, then),
            Kind::Pending(primitive, expression) => self.deferred(expression, Some(*primitive), head, then),
        }
    }

    /// Tells the second alternative of a mismatch in the first.
    fn choice_with_accounts(
        &mut self,
        [first, second]: [&Pattern; 2],
        at: At,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        let before = std::mem::take(&mut self.mismatch);
        let found = self.alternatives(first, at, then)?;
        let follows_mismatch = at.follows_mismatch || self.mismatch;
        self.mismatch |= before;
        Ok(found || self.alternatives(second, At { follows_mismatch, ..at }, then)?)
    }

    // ANCHOR: positions
    fn counted(
        &mut self,
        primitive: Builtin,
        count: usize,
        cursor: usize,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        if primitive == Builtin::Len
            && !self.quickscan
            && i64::try_from(cursor.saturating_add(count)).is_err()
        {
            self.state.exempt(Exemption::HugeLength);
        }
        let position = match primitive {
            Builtin::Len => cursor.checked_add(count),
            Builtin::Pos | Builtin::Tab => Some(count),
            _ => self.subject.len().checked_sub(count),
        };
        // A position can be reached if it is in the subject, and not behind the cursor.
        match position.filter(|position| (cursor..=self.subject.len()).contains(position)) {
            Some(position) if position > cursor && matches!(primitive, Builtin::Pos | Builtin::Rpos) => {
                self.mismatched()
            }
            position => self.move_to(position, then),
        }
    }

    fn listed(
        &mut self,
        primitive: Builtin,
        set: &BTreeSet<u8>,
        At { cursor, follows_mismatch, .. }: At,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        let ahead = self.subject[cursor..].iter();
        let count = match primitive {
            Builtin::Break => return self.move_to(self.next_in(set, cursor), then),
            Builtin::BreakX => {
                let before = std::mem::replace(&mut self.mismatch, follows_mismatch);
                return self.extend(|this, from| Ok(this.next_in(set, from)), cursor, before, then);
            }
            Builtin::Span => ahead.take_while(|byte| set.contains(byte)).count(),
            Builtin::Any => ahead.take(1).filter(|byte| set.contains(byte)).count(),
            _ => ahead.take(1).filter(|byte| !set.contains(byte)).count(),
        };
        if count == 0 { self.mismatched() } else { then(self, cursor + count) }
    }

    fn next_in(&self, set: &BTreeSet<u8>, from: usize) -> Option<usize> {
        (from..self.subject.len()).find(|&at| set.contains(&self.subject[at]))
    }

    fn move_to(&mut self, position: Option<usize>, then: Then<'_, 'r, 'a>) -> Result<bool> {
        position.map_or(Ok(false), |position| then(self, position))
    }

    // ANCHOR_END: positions

    // ANCHOR: extend
    /// Offers ever later ends, each the `next` from some position on, until that is futile. Whatever
    /// failed among them, `mismatch` is `afterwards` at last.
    fn extend(
        &mut self,
        next: impl Fn(&mut Self, usize) -> Result<Option<usize>>,
        mut from: usize,
        afterwards: bool,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        while let Some(end) = next(self, from)? {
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
        let rest = self.subject.get(start..).filter(|rest| !rest.starts_with(b")"))?;
        let mut depths = rest.iter().scan(0, |depth, &byte| {
            *depth += i64::from(byte == b'(') - i64::from(byte == b')');
            Some(*depth)
        });
        Some(start + depths.position(|depth| depth == 0)? + 1)
    }
    // ANCHOR_END: balanced

    // ANCHOR: repeat
    /// No times, or else once and then again; but not again after matching the null string.
    fn repeat(&mut self, body: &Pattern, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
        Ok(then(self, at.cursor)?
            || self.alternatives(body, at, &mut |this, cursor| {
                this.deeper(|this| {
                    if cursor == at.cursor {
                        this.after_null_repetition(cursor, then)
                    } else {
                        this.repeat(body, At { cursor, ..at }, then)
                    }
                })
            })?)
    }
    // ANCHOR_END: repeat

    fn after_null_repetition(&mut self, cursor: usize, then: Then<'_, 'r, 'a>) -> Result<bool> {
        let found = then(self, cursor)?;
        if !found && !self.quickscan {
            self.state.exempt(Exemption::NullRepetition);
        }
        Ok(found)
    }

    // ANCHOR: first_only
    fn first_only(&mut self, inner: &Pattern, at: At, then: Then<'_, 'r, 'a>) -> Result<bool> {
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
    fn assign_now(
        &mut self,
        target: &Target,
        value: impl FnOnce(&mut State) -> Result<Value>,
    ) -> Result<bool> {
        let place = match self.state.place_now(target)? {
            Err(Stop::Fail) => return self.mismatched(),
            place => place?,
        };
        let value = value(self.state).inspect_err(|_| self.state.exempt(Exemption::LongImmediate))?;
        self.state.assign(&place, value).map(|()| true)
    }

    /// `*X`, or a primitive of it, such as `LEN(*X)`.
    fn deferred(
        &mut self,
        expression: &Expression,
        primitive: Option<Builtin>,
        at: At,
        then: Then<'_, 'r, 'a>,
    ) -> Result<bool> {
        if at.depth == MAX_DEPTH {
            return self.state.too_deep(Fault::PatternOverflow);
        }
        let Some(pattern) = self.evaluated(expression, primitive)? else { return Ok(false) };
        self.latest.insert(expression.operand.as_ptr(), pattern.clone());
        match &pattern.kind {
            // Quickscan asks of a string only that it fit itself.
            Kind::String(_) => self.alternatives(&pattern, At { rest: 0, ..at }, then),
            // `BREAKX(*X)` takes its set anew each time that it grows.
            Kind::Listed(Builtin::BreakX, _) if primitive.is_some() => {
                let next = |this: &mut Self, from| {
                    let now = if from == at.cursor {
                        Some(pattern.clone())
                    } else {
                        this.evaluated(expression, primitive)?
                    };
                    let Some(Kind::Listed(_, set)) = now.as_ref().map(|now| &now.kind) else {
                        return Ok(None);
                    };
                    Ok(this.next_in(set, from))
                };
                let before = std::mem::replace(&mut self.mismatch, at.follows_mismatch);
                self.extend(next, at.cursor, before, then)
            }
            _ if primitive.is_none() && self.state.has(Switch::Csnobol4Library) => {
                self.alternatives(&pattern, At { depth: at.depth + 1, ..at }, &mut |this, end| {
                    let found = this.deeper(|this| then(this, end))?;
                    if !found && this.latest[&expression.operand.as_ptr()] != pattern {
                        this.state.exempt(Exemption::StaleDeferred);
                    }
                    Ok(found)
                })
            }
            _ => self.alternatives(&pattern, At { depth: at.depth + 1, ..at }, then),
        }
    }

    /// To have no pattern is a mismatch.
    fn evaluated(
        &mut self,
        expression: &Expression,
        primitive: Option<Builtin>,
    ) -> Result<Option<Shared<Pattern>>> {
        let value = self.state.evaluation(expression, |state, expr| match expr {
            // To read a variable needs no stack, so a left recursion overflows as a pattern, and never as a call.
            Expr::Variable(name) => state.load(&Place::Variable(*name)),
            other => state.value(other),
        });
        let value = match value? {
            Err(Stop::Fail) => return self.mismatched().map(|_| None),
            value => value?,
        };
        self.state
            .deferred_pattern(primitive, &value)
            .map(Some)
            .or_else(|stop| self.erred(stop).map(|_| None))
    }
    // ANCHOR_END: deferred

    /// The match itself has raised an error.
    fn erred(&mut self, stop: Stop) -> Result<bool> {
        match stop {
            Stop::Fail if !self.state.has(Switch::EvaluationForgives) => self.mismatched(),
            Stop::Trap if self.state.has(Switch::TrapIsFailure) => {
                self.trap = self.state.destination.take();
                self.mismatched()
            }
            _ => Err(stop),
        }
    }
}
