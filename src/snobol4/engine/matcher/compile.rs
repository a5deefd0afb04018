//! Compiles a pattern to steps.
//!
//! It works from the end of the pattern to its start, so that each part knows what follows it: how
//! long that is at least, and which bytes it can begin with.

use super::choice::WIDE;
use super::steps::{ANYTHING, Assignee, END, First, FirstId, Kind, LAST, Step, StepId};
use super::{Matcher, Program};
use crate::snobol4::engine::{Heap, Set, Summary, Tag, Value};
use crate::snobol4::syntax::Expr;

/// A larger part of a pattern is compiled by itself, and called.
pub(super) const MAX_INLINE: usize = 128;

/// Where a part can begin. It is turned into a [`First`] only when one is needed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beginning {
    Anywhere,
    /// Where this step can match.
    Step(StepId),
    Listed(FirstId),
}

/// What follows a part of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Next {
    pub step: StepId,
    pub first: Beginning,
}

impl Matcher {
    pub(super) fn compile(&mut self, heap: &Heap, pattern: Value, unoptimised: bool) -> Program {
        self.unoptimised = unoptimised;
        let first_step = self.steps.len();
        let start = self.whole(heap, pattern, Next { step: LAST, first: Beginning::Anywhere });
        let (first, pure) = (self.first_index(heap, start.first), Summary::of(pattern).pure);
        let skips_starts = pure
            && matches!(
                self.steps[start.step].kind,
                Kind::Tab(_) | Kind::Rtab(_) | Kind::Span(_) | Kind::Break(_) | Kind::Parameter { .. }
            );
        let flags = [pure, self.begins_anywhere(start), skips_starts, self.is_shallow(first_step)];
        Program::new(start.step, first, flags)
    }

    /// Whether it can begin anywhere, so that searching for a start would be wasted work.
    fn begins_anywhere(&self, next: Next) -> bool {
        next.first == Beginning::Anywhere
            && match self.steps[next.step].kind {
                // `seek_leading` can find a start for these when the match runs.
                Kind::Parameter { .. } | Kind::DeferredVariable(_) | Kind::Pos(_) | Kind::Rpos(_) => false,
                kind => !matches!(kind, Kind::Open | Kind::Conditional(_)),
            }
    }

    #[inline(always)]
    fn first_index(&mut self, heap: &Heap, beginning: Beginning) -> FirstId {
        if self.unoptimised { ANYTHING } else { self.first_set(heap, beginning) }
    }

    fn first_set(&mut self, heap: &Heap, beginning: Beginning) -> FirstId {
        match beginning {
            Beginning::Anywhere => ANYTHING,
            Beginning::Listed(index) => index,
            Beginning::Step(_) => self.firsts.add(self.first(heap, beginning)),
        }
    }

    pub(super) fn first(&self, heap: &Heap, beginning: Beginning) -> First {
        let Step { kind, need, .. } = match beginning {
            Beginning::Anywhere => return First::ALL,
            Beginning::Listed(index) => return self.firsts[index],
            Beginning::Step(step) => self.steps[step],
        };
        let first = match kind {
            Kind::Byte(byte) => First::of_symbol(byte.into(), Value::alphabet(byte, byte)),
            Kind::Word { word, length, at } => {
                First::of_symbol((word as u8).into(), Value::new(Tag::String, length.into(), at as usize))
            }
            Kind::String { at, length } => {
                First::of_symbol(heap.text[at].into(), Value::new(Tag::String, length as usize, at))
            }
            Kind::Any(set) | Kind::Span(set) => First::of_set(set, true, heap),
            Kind::NotAny(set) => First::of_set(set, false, heap),
            Kind::Rpos(_) => First::of_symbol(END, Value::NULL),
            Kind::Pos(_) => First { at_start: true, ..First::NONE },
            _ => First::NONE,
        };
        First { need: if first.at_start { u32::MAX } else { need }, ..first }
    }

    #[inline(always)]
    fn either(&mut self, left: FirstId, right: FirstId) -> Beginning {
        if left == ANYTHING || right == ANYTHING {
            return Beginning::Anywhere;
        }
        Beginning::Listed(self.firsts.add(self.firsts[left].or(&self.firsts[right])))
    }

    fn value_index(&mut self, value: Value) -> u32 {
        self.values.push(value);
        self.values.len() as u32 - 1
    }

    fn target(&mut self, name: Value) -> Assignee {
        match name.tag() {
            Tag::Variable => Assignee::Variable(name.name()),
            Tag::Parameter => Assignee::Parameter(name.data() as u32 >> 1),
            _ => Assignee::Value(self.value_index(name)),
        }
    }

    pub(super) fn need(&self, next: Next) -> u32 {
        self.steps[next.step].need
    }

    /// Adds a step that needs `least` bytes itself, and goes on to `next`.
    #[inline(always)]
    pub(super) fn step(&mut self, kind: Kind, least: usize, next: Next) -> Next {
        let need = (u64::from(self.need(next)) + least as u64).try_into().unwrap_or(u32::MAX);
        Next { step: self.steps.add(Step { kind, need, next: next.step }), first: Beginning::Anywhere }
    }

    /// Adds a step that consumes nothing, and has no effect until something after it has matched.
    #[inline(always)]
    fn quiet(&mut self, kind: Kind, next: Next) -> Next {
        Next { first: next.first, ..self.step(kind, 0, next) }
    }

    #[inline(always)]
    pub(super) fn part(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        if pattern.is(Tag::String) {
            return self.string(heap, pattern, next);
        }
        if Summary::of(pattern).size <= MAX_INLINE {
            return self.whole(heap, pattern, next);
        }
        self.call(heap, pattern, next)
    }

    /// Compiles a call of a part that is compiled separately.
    pub(super) fn call(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let call = Kind::Call(self.value_index(pattern));
        let call = self.step(call, Summary::of(pattern).least, next);
        let known = self.compiled(heap, pattern).map(|program| self.first_of(program));
        let first = if let Some(string) = leading_string(heap, pattern) {
            First { need: self.need(call), ..First::of_symbol(heap.bytes(string)[0].into(), string) }
        } else if let Some(index) = known.filter(|&index| index != ANYTHING) {
            First { need: self.firsts[index].need.saturating_add(self.need(next)), ..self.firsts[index] }
        } else {
            return call;
        };
        Next { first: Beginning::Listed(self.firsts.add(first)), ..call }
    }

    fn whole(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let variable = |expression| {
            if let Expr::Variable(name) = heap.operand(expression)[0] { Some(name) } else { None }
        };
        let data = pattern.data();
        let kind = match pattern.tag() {
            Tag::String => return self.string(heap, pattern, next),
            Tag::Len => Kind::Len(data),
            Tag::Pos => Kind::Pos(data),
            Tag::Rpos => Kind::Rpos(data),
            Tag::Tab => Kind::Tab(data),
            Tag::Rtab => Kind::Rtab(data),
            Tag::Any => Kind::Any(Set(data)),
            Tag::NotAny => Kind::NotAny(Set(data)),
            Tag::Span => Kind::Span(Set(data)),
            Tag::Break => Kind::Break(Set(data)),
            Tag::Parameter => Kind::Parameter { index: data as u32 >> 1, simple: data & 1 != 0 },
            Tag::Fail => Kind::Fail,
            Tag::Fence => Kind::Fence,
            Tag::Abort => Kind::Abort,
            Tag::Succeed => Kind::Succeed,
            Tag::Cursor => Kind::Cursor(self.target(heap.parts(pattern)[0])),
            Tag::Expression if let Some(name) = variable(pattern) => Kind::DeferredVariable(name),
            Tag::Expression => Kind::Deferred(self.value_index(pattern)),
            Tag::Pending => match heap.pending(pattern) {
                (Tag::BreakX, expression) => {
                    let kind = Kind::DeferredSeek(self.value_index(expression));
                    let seek = self.step(kind, Summary::of(pattern).least, next);
                    return self.quiet(Kind::Mark, seek);
                }
                (tag, count)
                    if tag < Tag::Any
                        && let Some(name) = variable(count) =>
                {
                    Kind::DeferredCount(tag, name)
                }
                _ => Kind::Deferred(self.value_index(pattern)),
            },
            Tag::Arb => {
                let (first, anywhere) = (self.first_index(heap, next.first), self.begins_anywhere(next));
                return self.seeking(Kind::Seek { first, anywhere, is_arb: true }, next);
            }
            Tag::BreakX => {
                let first = self.firsts.add(First::of_set(Set(data), true, heap));
                return self.seeking(Kind::Seek { first, anywhere: false, is_arb: false }, next);
            }
            Tag::Bal => return self.seeking(Kind::Bal, next),
            Tag::Sequence => return self.sequence(heap, pattern, next),
            Tag::Choice if Summary::of(pattern).inherits => {
                return self.inheriting_choice(heap, pattern, next);
            }
            Tag::Choice if Summary::of(pattern).size >= WIDE && !self.unoptimised => {
                return self.wide_choice(heap, pattern, next);
            }
            Tag::Choice => return self.choice(heap, pattern, next),
            Tag::Arbno => return self.arbno(heap, heap.parts(pattern)[0], next),
            Tag::Fenced => {
                let close = self.step(Kind::Cut, 0, next);
                let inner = self.part(heap, heap.parts(pattern)[0], close);
                return self.quiet(Kind::Open, inner);
            }
            tag @ (Tag::Conditional | Tag::Immediate) => {
                let [inner, name] = heap.parts(pattern);
                let target = self.target(name);
                let assign = match tag {
                    Tag::Conditional => self.quiet(Kind::Conditional(target), next),
                    _ => self.step(Kind::Immediate(target), 0, next),
                };
                return self.marked(heap, inner, assign);
            }
            tag => unreachable!("{tag:?} is no pattern"),
        };
        let added = self.step(kind, Summary::of(pattern).least, next);
        match kind {
            Kind::Any(_) | Kind::NotAny(_) | Kind::Span(_) | Kind::Pos(0) | Kind::Rpos(0) | Kind::Fail => {
                Next { first: Beginning::Step(added.step), ..added }
            }
            _ => added,
        }
    }

    #[inline(always)]
    fn string(&mut self, heap: &Heap, string: Value, next: Next) -> Next {
        let kind = match (string.data(), string.len()) {
            (_, 0) => return self.quiet(Kind::Len(0), next),
            (at, 1) => Kind::Byte(heap.text[at]),
            (at, length @ ..=8) if at <= u32::MAX as usize => {
                Kind::Word { word: Heap::word(&heap.text, at), length: length as u8, at: at as u32 }
            }
            (at, length) => Kind::String { at, length: length as u32 },
        };
        let step = self.step(kind, string.len(), next).step;
        Next { step, first: Beginning::Step(step) }
    }

    fn seeking(&mut self, kind: Kind, next: Next) -> Next {
        let seek = self.step(kind, 0, next);
        self.quiet(Kind::Mark, seek)
    }

    /// Compiles a pattern so that `mark` holds its starting cursor afterwards.
    #[inline(never)]
    fn marked(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let marks_itself = match pattern.tag() {
            Tag::Arb | Tag::Bal | Tag::BreakX => true,
            Tag::Parameter => pattern.data() & 1 != 0,
            _ => pattern.is_simple_pattern(),
        };
        if marks_itself {
            return self.whole(heap, pattern, next);
        }
        let close = self.quiet(Kind::Close, next);
        let inner = self.part(heap, pattern, close);
        self.quiet(Kind::Open, inner)
    }

    /// Long chains lean to the left, and are followed without recursion.
    #[inline(never)]
    fn sequence(&mut self, heap: &Heap, mut pattern: Value, mut next: Next) -> Next {
        while pattern.is(Tag::Sequence) {
            let [first, second] = heap.parts(pattern);
            (pattern, next) = (first, self.part(heap, second, next));
        }
        self.part(heap, pattern, next)
    }

    #[inline(never)]
    fn choice(&mut self, heap: &Heap, mut pattern: Value, next: Next) -> Next {
        let mut later: Option<Next> = None;
        loop {
            let parts = pattern.is(Tag::Choice).then(|| heap.parts(pattern));
            let last = parts.map_or(pattern, |[_, last]| last);
            let this = if last.is_null() { next } else { self.part(heap, last, next) };
            let all = later.map_or(this, |other| self.fork(heap, this, other));
            let Some([earlier, _]) = parts else { return all };
            (pattern, later) = (earlier, Some(all));
        }
    }

    #[inline(always)]
    pub(super) fn fork(&mut self, heap: &Heap, this: Next, other: Next) -> Next {
        let (first, other_first) = (self.first_index(heap, this.first), self.first_index(heap, other.first));
        let (kind, need) = (choice(other.step, first, other_first), self.need(this).min(self.need(other)));
        let step = self.steps.add(Step { kind, need, next: this.step });
        Next { step, first: self.either(first, other_first) }
    }

    #[inline(never)]
    fn arbno(&mut self, heap: &Heap, body: Value, next: Next) -> Next {
        // The step at the head is known only once the body is, which leads back to it.
        let head = self.step(Kind::Fail, 0, next);
        let body = if never_null(heap, body) {
            self.part(heap, body, head)
        } else {
            let repeat = self.step(Kind::Repeat { again: head.step }, 0, next);
            self.marked(heap, body, repeat)
        };
        let (first, body_first) = (self.first_index(heap, next.first), self.first_index(heap, body.first));
        self.steps.tail(head.step.index())[0].kind = choice(body.step, first, body_first);
        Next { first: self.either(first, body_first), ..head }
    }
}

fn choice(other: StepId, first: FirstId, other_first: FirstId) -> Kind {
    if (first, other_first) == (ANYTHING, ANYTHING) {
        Kind::Fork { other }
    } else {
        Kind::Choice { other, first, other_first }
    }
}

/// The string that a pattern tries before all else, if that is near its root.
fn leading_string(heap: &Heap, mut pattern: Value) -> Option<Value> {
    for _ in 0..8 {
        pattern = match pattern.tag() {
            Tag::String if !pattern.is_null() => return Some(pattern),
            Tag::Sequence | Tag::Conditional | Tag::Immediate => heap.parts(pattern)[0],
            _ => break,
        };
    }
    None
}

/// Whether a pattern surely matches at least one byte. Only a small one is looked into.
fn never_null(heap: &Heap, pattern: Value) -> bool {
    let summary = Summary::of(pattern);
    match pattern.tag() {
        _ if summary.pure || summary.size > MAX_INLINE => summary.pure && summary.least > 0,
        Tag::Sequence => heap.parts(pattern).into_iter().any(|part| never_null(heap, part)),
        Tag::Choice => heap.parts(pattern).into_iter().all(|part| never_null(heap, part)),
        Tag::Conditional | Tag::Immediate | Tag::Fenced => never_null(heap, heap.parts(pattern)[0]),
        _ => false,
    }
}
