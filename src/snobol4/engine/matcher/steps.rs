//! Compiles a pattern to steps.
//!
//! It works from the end of the pattern to its start, so that each part knows what follows it: how
//! long that is at least, and which bytes it can begin with. Steps therefore run downwards.

use super::{Matcher, Program};
use crate::snobol4::runtime::{Heap, Pattern, Set, Summary, Tag, Value};
use crate::snobol4::syntax::{Expr, Name};

/// A larger part of a pattern is compiled by itself, and called.
const MAX_INLINE: usize = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub kind: Kind,
    /// The least length of this step and those after it.
    pub need: u32,
}

/// Sets of first bytes and values are indices of the matcher's lists. Each simple step leaves the
/// cursor that it began at in the register `mark`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Byte(u8),
    String {
        at: usize,
        length: u32,
    },
    Len(usize),
    Pos(usize),
    Rpos(usize),
    Tab(usize),
    Rtab(usize),
    Any(Set),
    NotAny(Set),
    Span(Set),
    Break(Set),
    Parameter(u32),
    /// Goes on, and to `other` if that fails. Either is skipped if it cannot begin with the next byte.
    Choice {
        other: u32,
        first: u32,
        other_first: u32,
    },
    Jump(u32),
    /// Begins one of the next two, which are tried again without it.
    Mark,
    /// `ARB` or `BREAKX`: moves to the next position where one of `first` begins.
    Seek {
        first: u32,
    },
    Bal,
    /// Keeps the cursor in a frame.
    Open,
    /// Takes it back into `mark`.
    Close,
    /// Ends a round of `ARBNO`: to `again`, unless the cursor is at `mark`.
    Repeat {
        again: u32,
    },
    Conditional(Target),
    Immediate(Target),
    Cursor(Target),
    Call(u32),
    DeferredVariable(Name),
    /// A deferred expression, or a primitive of one.
    Deferred(u32),
    OpenFence,
    CloseFence,
    Fence,
    Abort,
    Succeed,
    Fail,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Variable(Name),
    Value(u32),
    Parameter(u32),
}

/// The bytes that a pattern can begin with, if it does nothing until it has matched one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct First {
    pub bits: [u64; 4],
    /// What it begins with, if that is always the same; else null.
    pub prefix: Value,
}

/// The index of no restriction at all.
pub(super) const ANYTHING: u32 = 0;

impl First {
    pub(super) const NONE: Self = Self { bits: [0; 4], prefix: Value::NULL };

    #[inline(always)]
    pub(super) fn has(&self, byte: u8) -> bool {
        self.bits[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    fn of_string(string: Value, heap: &Heap) -> Self {
        let (byte, mut bits) = (heap.bytes(string)[0], [0; 4]);
        bits[usize::from(byte / 64)] = 1 << (byte % 64);
        Self { bits, prefix: string }
    }

    fn of_set(set: Set, heap: &Heap) -> Self {
        let prefix = set.only(&heap.text).map_or(Value::NULL, |byte| Value::alphabet(byte, byte));
        Self { bits: set.bits(&heap.text), prefix }
    }
}

/// What follows a part of a pattern.
#[derive(Clone, Copy)]
struct Next {
    step: u32,
    need: usize,
    first: Option<First>,
}

impl Next {
    fn either(self, other: Self) -> Option<First> {
        let (left, right) = self.first.zip(other.first)?;
        Some(First {
            bits: std::array::from_fn(|index| left.bits[index] | right.bits[index]),
            prefix: Value::NULL,
        })
    }
}

impl Matcher {
    pub(super) fn compile(&mut self, heap: &Heap, pattern: Value) -> Program {
        let end = Next { step: self.steps.len() as u32, need: 0, first: None };
        self.steps.push(Step { kind: Kind::End, need: 0 });
        let start = self.whole(heap, pattern, end);
        Program { start: start.step, first: self.first_index(start.first), pure: Summary::of(pattern).pure }
    }

    fn first_index(&mut self, first: Option<First>) -> u32 {
        let Some(first) = first else { return ANYTHING };
        self.firsts.push(first);
        self.firsts.len() as u32 - 1
    }

    fn value_index(&mut self, value: Value) -> u32 {
        self.values.push(value);
        self.values.len() as u32 - 1
    }

    fn target(&mut self, name: Value) -> Target {
        match name.tag() {
            Tag::Variable => Target::Variable(Name(name.data() as u32)),
            Tag::Parameter => Target::Parameter(name.data() as u32 >> 1),
            _ => Target::Value(self.value_index(name)),
        }
    }

    /// Adds a step that goes on to `next`.
    fn step(&mut self, kind: Kind, next: Next, need: usize, first: Option<First>) -> Next {
        let clamp = |need: usize| need.try_into().unwrap_or(u32::MAX);
        if next.step as usize + 1 != self.steps.len() {
            let is_end = matches!(self.steps[next.step as usize].kind, Kind::End);
            self.steps.push(Step {
                kind: if is_end { Kind::End } else { Kind::Jump(next.step) },
                need: clamp(next.need),
            });
        }
        self.steps.push(Step { kind, need: clamp(need) });
        Next { step: self.steps.len() as u32 - 1, need: need.min(u32::MAX as usize), first }
    }

    /// Adds a step that matches nothing, and has no effect before something after it has matched.
    fn quiet(&mut self, kind: Kind, next: Next) -> Next {
        self.step(kind, next, next.need, next.first)
    }

    fn part(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let summary = Summary::of(pattern);
        if summary.size <= MAX_INLINE {
            return self.whole(heap, pattern, next);
        }
        let call = Kind::Call(self.value_index(pattern));
        self.step(call, next, next.need + summary.least, None)
    }

    fn whole(&mut self, heap: &Heap, pattern: Value, next: Next) -> Next {
        let (kind, first) = match heap.view(pattern) {
            Pattern::String(string) => {
                let (at, length) = (string.data(), string.len() as u32);
                let kind = if length == 1 { Kind::Byte(heap.text[at]) } else { Kind::String { at, length } };
                (kind, if length == 0 { next.first } else { Some(First::of_string(string, heap)) })
            }
            Pattern::Len(count) => (Kind::Len(count), None),
            Pattern::Pos(count) => (Kind::Pos(count), None),
            Pattern::Rpos(count) => (Kind::Rpos(count), None),
            Pattern::Tab(count) => (Kind::Tab(count), None),
            Pattern::Rtab(count) => (Kind::Rtab(count), None),
            Pattern::Any(set) => (Kind::Any(set), Some(First::of_set(set, heap))),
            Pattern::NotAny(set) => (
                Kind::NotAny(set),
                Some(First { bits: set.bits(&heap.text).map(|word| !word), prefix: Value::NULL }),
            ),
            Pattern::Span(set) => (Kind::Span(set), Some(First::of_set(set, heap))),
            Pattern::Break(set) => (Kind::Break(set), None),
            Pattern::Parameter(number) => (Kind::Parameter(number as u32 >> 1), None),
            Pattern::Fail => (Kind::Fail, Some(First::NONE)),
            Pattern::Fence => (Kind::Fence, None),
            Pattern::Abort => (Kind::Abort, None),
            Pattern::Succeed => (Kind::Succeed, None),
            Pattern::Cursor(name) => (Kind::Cursor(self.target(name)), None),
            Pattern::Deferred(expression) => match heap.operand(expression)[0] {
                Expr::Variable(name) => (Kind::DeferredVariable(name), None),
                _ => (Kind::Deferred(self.value_index(pattern)), None),
            },
            Pattern::Pending(..) => (Kind::Deferred(self.value_index(pattern)), None),
            Pattern::Arb => return self.seek(next.first, next),
            Pattern::BreakX(set) => return self.seek(Some(First::of_set(set, heap)), next),
            Pattern::Bal => {
                let bal = self.step(Kind::Bal, next, next.need, None);
                return self.quiet(Kind::Mark, bal);
            }
            Pattern::Sequence(..) => return self.sequence(heap, pattern, next),
            Pattern::Choice(..) => return self.choice(heap, pattern, next),
            Pattern::Arbno(body) => return self.arbno(heap, body, next),
            Pattern::Fenced(inner) => {
                let close = self.step(Kind::CloseFence, next, next.need, None);
                let inner = self.part(heap, inner, close);
                return self.quiet(Kind::OpenFence, inner);
            }
            Pattern::Conditional(inner, name) => {
                let target = self.target(name);
                let assign = self.quiet(Kind::Conditional(target), next);
                return self.marked(heap, inner, assign);
            }
            Pattern::Immediate(inner, name) => {
                let target = self.target(name);
                let assign = self.step(Kind::Immediate(target), next, next.need, None);
                return self.marked(heap, inner, assign);
            }
        };
        self.step(kind, next, next.need + Summary::of(pattern).least, first)
    }

    fn seek(&mut self, first: Option<First>, next: Next) -> Next {
        let first = self.first_index(first);
        let seek = self.step(Kind::Seek { first }, next, next.need, None);
        self.quiet(Kind::Mark, seek)
    }

    /// A pattern, after which `mark` is where it began.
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
    fn sequence(&mut self, heap: &Heap, mut pattern: Value, mut next: Next) -> Next {
        while let Pattern::Sequence(first, second) = heap.view(pattern) {
            (pattern, next) = (first, self.part(heap, second, next));
        }
        self.part(heap, pattern, next)
    }

    fn choice(&mut self, heap: &Heap, mut pattern: Value, next: Next) -> Next {
        let mut later: Option<Next> = None;
        loop {
            let (earlier, last) = match heap.view(pattern) {
                Pattern::Choice(first, second) => (Some(first), second),
                _ => (None, pattern),
            };
            let this = if last.is_null() { next } else { self.part(heap, last, next) };
            let all = later.map_or(this, |other| self.fork(this, other));
            let Some(earlier) = earlier else { return all };
            (pattern, later) = (earlier, Some(all));
        }
    }

    fn fork(&mut self, this: Next, other: Next) -> Next {
        let kind = Kind::Choice {
            other: other.step,
            first: self.first_index(this.first),
            other_first: self.first_index(other.first),
        };
        self.step(kind, this, this.need.min(other.need), this.either(other))
    }

    fn arbno(&mut self, heap: &Heap, body: Value, next: Next) -> Next {
        let head = Next { first: None, ..self.fork(next, Next { first: None, ..next }) };
        let summary = Summary::of(body);
        let body = if summary.pure && summary.least > 0 {
            self.part(heap, body, head)
        } else {
            let repeat = self.step(Kind::Repeat { again: head.step }, next, next.need, None);
            self.marked(heap, body, repeat)
        };
        let body_first = self.first_index(body.first);
        if let Kind::Choice { other, other_first, .. } = &mut self.steps[head.step as usize].kind {
            (*other, *other_first) = (body.step, body_first);
        }
        Next { first: next.either(body), ..head }
    }
}
