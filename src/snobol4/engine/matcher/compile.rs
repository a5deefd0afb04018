//! Compiles a pattern to steps.
//!
//! It works from the end of the pattern to its start, so that each part knows what follows it: how
//! long that is at least, and which bytes it can begin with.

use super::choice::WIDE;
use super::{Matcher, Program};
use crate::snobol4::engine::{Heap, Pattern, Summary, Tag, Value};
use crate::snobol4::syntax::{Expr, Name};

use super::steps::{ANYTHING, Assignee, END, First, FirstId, Kind, LAST, Step, StepId};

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
        Program::new(
            start.step,
            first,
            [pure, self.begins_anywhere(start), skips_starts, self.is_shallow(first_step)],
        )
    }

    /// Whether it can begin anywhere, so that searching for a start would be wasted work.
    fn begins_anywhere(&self, next: Next) -> bool {
        let tells = |kind| {
            matches!(
                kind,
                Kind::Parameter { .. }
                    | Kind::DeferredVariable(_)
                    | Kind::Pos(_)
                    | Kind::Rpos(_)
                    | Kind::Open
                    | Kind::Conditional(_)
            )
        };
        next.first == Beginning::Anywhere && !tells(self.steps[next.step].kind)
    }

    #[inline(always)]
    fn first_index(&mut self, heap: &Heap, beginning: Beginning) -> FirstId {
        if self.unoptimised { ANYTHING } else { self.first_set(heap, beginning) }
    }

    fn first_set(&mut self, heap: &Heap, beginning: Beginning) -> FirstId {
        match beginning {
            Beginning::Anywhere => ANYTHING,
            Beginning::Listed(index) => index,
            Beginning::Step(_) => self.list(self.first(heap, beginning)),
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

    pub(super) fn list(&mut self, first: First) -> FirstId {
        self.firsts.add(first)
    }

    #[inline(always)]
    fn either(&mut self, left: FirstId, right: FirstId) -> Beginning {
        if left == ANYTHING || right == ANYTHING {
            return Beginning::Anywhere;
        }
        Beginning::Listed(self.list(self.firsts[left].or(&self.firsts[right])))
    }

    fn value_index(&mut self, value: Value) -> u32 {
        self.values.push(value);
        self.values.len() as u32 - 1
    }

    fn target(&mut self, name: Value) -> Assignee {
        match name.tag() {
            Tag::Variable => Assignee::Variable(Name(name.data() as u32)),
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
        let first =
            match (self.compiled(heap, pattern).map(|it| self.first_of(it)), leading_string(heap, pattern)) {
                (_, Some(string)) => {
                    First { need: self.need(call), ..First::of_symbol(heap.bytes(string)[0].into(), string) }
                }
                (Some(index), _) if index != ANYTHING => {
                    let first = self.firsts[index];
                    First { need: first.need.saturating_add(self.need(next)), ..first }
                }
                _ => return call,
            };
        Next { first: Beginning::Listed(self.list(first)), ..call }
    }

    fn whole(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let variable = |expression| {
            if let Expr::Variable(name) = heap.operand(expression)[0] { Some(name) } else { None }
        };
        let kind = match heap.view(pattern) {
            Pattern::String(string) => return self.string(heap, string, next),
            Pattern::Len(count) => Kind::Len(count),
            Pattern::Pos(count) => Kind::Pos(count),
            Pattern::Rpos(count) => Kind::Rpos(count),
            Pattern::Tab(count) => Kind::Tab(count),
            Pattern::Rtab(count) => Kind::Rtab(count),
            Pattern::Any(set) => Kind::Any(set),
            Pattern::NotAny(set) => Kind::NotAny(set),
            Pattern::Span(set) => Kind::Span(set),
            Pattern::Break(set) => Kind::Break(set),
            Pattern::Parameter(number) => {
                Kind::Parameter { index: number as u32 >> 1, simple: number & 1 != 0 }
            }
            Pattern::Fail => Kind::Fail,
            Pattern::Fence => Kind::Fence,
            Pattern::Abort => Kind::Abort,
            Pattern::Succeed => Kind::Succeed,
            Pattern::Cursor(name) => Kind::Cursor(self.target(name)),
            Pattern::Deferred(expression) => variable(expression)
                .map_or_else(|| Kind::Deferred(self.value_index(pattern)), Kind::DeferredVariable),
            Pattern::Pending(Tag::BreakX, expression) => {
                let kind = Kind::DeferredSeek(self.value_index(expression));
                let seek = self.step(kind, Summary::of(pattern).least, next);
                return self.quiet(Kind::Mark, seek);
            }
            Pattern::Pending(tag, expression) => match variable(expression) {
                Some(name) if tag < Tag::Any => Kind::DeferredCount(tag, name),
                _ => Kind::Deferred(self.value_index(pattern)),
            },
            Pattern::Arb => {
                let first = self.first_index(heap, next.first);
                return self
                    .seeking(Kind::Seek { first, anywhere: self.begins_anywhere(next), is_arb: true }, next);
            }
            Pattern::BreakX(set) => {
                let first = self.list(First::of_set(set, true, heap));
                return self.seeking(Kind::Seek { first, anywhere: false, is_arb: false }, next);
            }
            Pattern::Bal => return self.seeking(Kind::Bal, next),
            Pattern::Sequence(..) => return self.sequence(heap, pattern, next),
            Pattern::Choice(..) if Summary::of(pattern).inherits => {
                return self.inheriting_choice(heap, pattern, next);
            }
            Pattern::Choice(..) if Summary::of(pattern).size >= WIDE && !self.unoptimised => {
                return self.wide_choice(heap, pattern, next);
            }
            Pattern::Choice(..) => return self.choice(heap, pattern, next),
            Pattern::Arbno(body) => return self.arbno(heap, body, next),
            Pattern::Fenced(inner) => {
                let close = self.step(Kind::Cut, 0, next);
                let inner = self.part(heap, inner, close);
                return self.quiet(Kind::Open, inner);
            }
            Pattern::Conditional(inner, name) => {
                let target = self.target(name);
                let assign = self.quiet(Kind::Conditional(target), next);
                return self.marked(heap, inner, assign);
            }
            Pattern::Immediate(inner, name) => {
                let target = self.target(name);
                let assign = self.step(Kind::Immediate(target), 0, next);
                return self.marked(heap, inner, assign);
            }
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
        while pattern.is(Tag::Sequence)
            && let Pattern::Sequence(first, second) = heap.view(pattern)
        {
            (pattern, next) = (first, self.part(heap, second, next));
        }
        self.part(heap, pattern, next)
    }

    #[inline(never)]
    fn choice(&mut self, heap: &Heap, mut pattern: Value, next: Next) -> Next {
        let mut later: Option<Next> = None;
        loop {
            let (earlier, last) = match pattern.is(Tag::Choice).then(|| heap.view(pattern)) {
                Some(Pattern::Choice(first, second)) => (Some(first), second),
                _ => (None, pattern),
            };
            let this = if last.is_null() { next } else { self.part(heap, last, next) };
            let all = later.map_or(this, |other| self.fork(heap, this, other));
            let Some(earlier) = earlier else { return all };
            (pattern, later) = (earlier, Some(all));
        }
    }

    #[inline(always)]
    pub(super) fn fork(&mut self, heap: &Heap, this: Next, other: Next) -> Next {
        let (first, other_first) = (self.first_index(heap, this.first), self.first_index(heap, other.first));
        let (kind, need) = (choice(other.step, first, other_first), self.need(this).min(self.need(other)));
        Next {
            step: self.steps.add(Step { kind, need, next: this.step }),
            first: self.either(first, other_first),
        }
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
        pattern = match heap.view(pattern) {
            Pattern::String(string) if !string.is_null() => return Some(string),
            Pattern::Sequence(first, _) | Pattern::Conditional(first, _) | Pattern::Immediate(first, _) => {
                first
            }
            _ => break,
        };
    }
    None
}

/// Whether a pattern surely matches at least one byte. Only a small one is looked into.
fn never_null(heap: &Heap, pattern: Value) -> bool {
    let summary = Summary::of(pattern);
    match heap.view(pattern) {
        _ if summary.pure || summary.size > MAX_INLINE => summary.pure && summary.least > 0,
        Pattern::Sequence(first, second) => never_null(heap, first) || never_null(heap, second),
        Pattern::Choice(first, second) => never_null(heap, first) && never_null(heap, second),
        Pattern::Conditional(inner, _) | Pattern::Immediate(inner, _) | Pattern::Fenced(inner) => {
            never_null(heap, inner)
        }
        _ => false,
    }
}
