//! The backtracking machine. It runs until the match is decided, or until it needs something that
//! only the whole engine can do.

use super::scan::{self, Tried};
use super::steps::{ANYTHING, Kind, Step, Target};
use super::{Matcher, Program};
use crate::snobol4::runtime::{MAX_DEPTH, Runtime, Tag, Value, Watch};

/// The index of no frame.
const OUTERMOST: u32 = u32::MAX;

/// What to do when everything after a step has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Retry {
    Step,
    /// Seek further, unless that is futile. Then `mismatch` is to be as before the seeking began.
    Seek {
        before: bool,
    },
    Abort,
}

/// A way not yet taken, with the state to take it in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alternative {
    retry: Retry,
    step: u32,
    cursor: u32,
    mark: u32,
    frame: u32,
    rest: u32,
    frames: u32,
    captures: u32,
}

/// Frames form a tree, since an alternative may lead back into a part that was left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    parent: u32,
    /// A step to return to, a cursor, or a number of alternatives.
    kept: u32,
    rest: u32,
    depth: u32,
}

/// A conditional assignment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Capture {
    pub target: Target,
    pub start: u32,
    pub end: u32,
}

/// The heights of the matcher's stacks when a match began.
#[derive(Clone, Copy, Debug)]
pub(super) struct Base {
    pub alternatives: usize,
    pub frames: usize,
    pub captures: usize,
    pub parameters: usize,
}

/// One match under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    pub subject: Value,
    pub program: Program,
    pub base: Base,
    pub anchored: bool,
    /// Quickscan, or a pure pattern, where its heuristics change nothing but the time.
    pub heuristics: bool,
    pub start: usize,
    pub at: Registers,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Registers {
    pub step: usize,
    pub cursor: usize,
    pub mark: usize,
    frame: u32,
    /// The least length of what follows the pattern that was called.
    rest: usize,
    /// Something has failed for another reason than lack of characters.
    pub mismatch: bool,
    before: bool,
}

impl Registers {
    #[inline(always)]
    pub(super) fn new(step: u32, cursor: usize) -> Self {
        Self {
            step: step as usize,
            cursor,
            mark: cursor,
            frame: OUTERMOST,
            rest: 0,
            mismatch: false,
            before: false,
        }
    }

    #[inline(always)]
    pub(super) fn has_room(&self, need: u32, length: usize) -> bool {
        self.cursor + need as usize + self.rest <= length
    }

    /// Goes on after a simple pattern, if it matched.
    #[inline(always)]
    pub(super) fn take(&mut self, tried: Tried, steps: &[Step], length: usize) -> bool {
        match tried {
            Tried::To(end) => (self.mark, self.cursor, self.step) = (self.cursor, end, self.step - 1),
            Tried::Mismatch(own) => {
                self.mismatch |= own <= length && self.has_room(steps[self.step - 1].need, length - own)
            }
            Tried::Short => {}
        }
        matches!(tried, Tried::To(_))
    }

    /// There is room for the frame.
    #[inline(always)]
    fn push_frame(&mut self, frames: &mut Vec<Frame>, kept: usize, deferred: bool) {
        let depth = self.depth(frames) + u32::from(deferred);
        frames.push(Frame { parent: self.frame, kept: kept as u32, rest: self.rest as u32, depth });
        self.frame = frames.len() as u32 - 1;
    }

    #[inline(always)]
    pub(super) fn depth(&self, frames: &[Frame]) -> u32 {
        frames.get(self.frame as usize).map_or(0, |frame| frame.depth)
    }

    #[inline(always)]
    fn pop_frame(&mut self, frames: &mut Vec<Frame>, alternatives: &[Alternative]) -> usize {
        let (index, frame) = (self.frame, frames[self.frame as usize]);
        if alternatives.last().is_none_or(|alternative| alternative.frames <= index) {
            frames.truncate(index as usize);
        }
        (self.frame, self.rest) = (frame.parent, frame.rest as usize);
        frame.kept as usize
    }

    #[inline(always)]
    pub(super) fn call(&mut self, start: u32, deferred: bool, steps: &[Step], frames: &mut Vec<Frame>) {
        self.push_frame(frames, self.step - 1, deferred);
        self.rest = (self.rest + steps[self.step - 1].need as usize).min(u32::MAX as usize);
        self.step = start as usize;
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Matched,
    Failed,
    /// A stack is full, or it is time to look for Ctrl-C. The step has not been done.
    Pause,
    /// The step needs the engine.
    Step,
}

impl Matcher {
    /// Where the next try should begin, at `start` or later.
    #[inline(always)]
    pub(super) fn next_start(&self, state: &State, start: usize, text: &[u8]) -> Option<usize> {
        let subject = &text[state.subject.data()..][..state.subject.len()];
        if state.program.first != ANYTHING {
            return scan::find_first(subject, start, &self.firsts[state.program.first as usize], text);
        }
        let start = match self.steps[state.program.start as usize].kind {
            Kind::Pos(position) => Some(position).filter(|&position| position >= start)?,
            Kind::Parameter(index) => match self.parameters[state.base.parameters + index as usize] {
                string if string.is(Tag::String) && !string.is_null() => {
                    return scan::find_string(subject, start, &text[string.data()..][..string.len()]);
                }
                position if position.is(Tag::Pos) => {
                    Some(position.data()).filter(|&position| position >= start)?
                }
                _ => start,
            },
            _ => start,
        };
        (start <= subject.len()).then_some(start)
    }

    /// Goes on from the present step, or from its failure.
    #[inline(always)]
    pub(super) fn run(&mut self, rt: &mut Runtime, state: &mut State, mut failing: bool) -> Event {
        let mut at = state.at;
        let text = &*rt.heap.text;
        let subject = &text[state.subject.data()..][..state.subject.len()];
        let length = subject.len();
        let event = 'run: loop {
            let steps = &*self.steps;
            /// Leaves for `Event::Pause` unless there is room on the stack.
            macro_rules! room {
                ($stack:ident) => {
                    if self.$stack.len() == self.$stack.capacity() {
                        break 'run Event::Pause;
                    }
                };
            }
            macro_rules! keep {
                ($retry:expr, $step:expr, $cursor:expr) => {
                    self.alternatives.push(Alternative {
                        retry: $retry,
                        step: $step as u32,
                        cursor: $cursor as u32,
                        mark: at.mark as u32,
                        frame: at.frame,
                        rest: at.rest as u32,
                        frames: self.frames.len() as u32,
                        captures: self.captures.len() as u32,
                    })
                };
            }
            while !std::mem::take(&mut failing) {
                let step = &steps[at.step];
                let cursor = at.cursor;
                macro_rules! advance {
                    ($matches:expr, $end:expr) => {{
                        if !$matches {
                            at.mismatch |= at.has_room(step.need, length);
                            break;
                        }
                        (at.mark, at.cursor) = (cursor, $end);
                    }};
                }
                macro_rules! take {
                    ($tried:expr) => {
                        if at.take($tried, steps, length) { continue } else { break }
                    };
                }
                /// Before anything that can be observed.
                macro_rules! check_room {
                    () => {
                        if state.heuristics && !at.has_room(step.need, length) {
                            break;
                        }
                    };
                }
                /// Matches a value that was not known when the pattern was compiled.
                macro_rules! dynamic {
                    ($pattern:expr, $deferred:expr) => {{
                        let pattern = $pattern;
                        if pattern.is_simple_pattern() {
                            take!(scan::simple(pattern, subject, cursor, text))
                        }
                        let Some(program) = self
                            .compiled(&rt.heap, pattern)
                            .filter(|_| (at.depth(&self.frames) as usize) < MAX_DEPTH)
                        else {
                            break 'run Event::Step;
                        };
                        room!(frames);
                        at.call(program.start, $deferred, steps, &mut self.frames);
                        continue;
                    }};
                }
                macro_rules! assign {
                    ($target:expr, $value:expr) => {{
                        check_room!();
                        match $target {
                            Target::Variable(name)
                                if !rt.watches[name.index()].on_write() && length <= rt.heap.max_length =>
                            {
                                rt.values[name.index()] = $value
                            }
                            _ => break 'run Event::Step,
                        }
                    }};
                }
                match step.kind {
                    Kind::Byte(byte) => advance!(subject.get(cursor) == Some(&byte), cursor + 1),
                    Kind::String { at: from, length } => advance!(
                        scan::begins_with(subject, cursor, &text[from..from + length as usize]),
                        cursor + length as usize
                    ),
                    Kind::Any(set) => advance!(
                        subject.get(cursor).is_some_and(|&byte| set.table(text)[usize::from(byte)] != 0),
                        cursor + 1
                    ),
                    Kind::NotAny(set) => advance!(
                        subject.get(cursor).is_some_and(|&byte| set.table(text)[usize::from(byte)] == 0),
                        cursor + 1
                    ),
                    Kind::Span(set) => {
                        let end = scan::span(subject, cursor, set.table(text));
                        advance!(end > cursor, end);
                    }
                    Kind::Break(set) => {
                        take!(scan::break_at(subject, cursor, set, text).map_or(Tried::Short, Tried::To))
                    }
                    Kind::Len(count) => take!(scan::tab(cursor + count, cursor, length)),
                    Kind::Pos(count) => take!(scan::pos(count, cursor, length)),
                    Kind::Rpos(count) => take!(scan::pos(length.wrapping_sub(count), cursor, length)),
                    Kind::Tab(count) => take!(scan::tab(count, cursor, length)),
                    Kind::Rtab(count) => take!(scan::tab(length.wrapping_sub(count), cursor, length)),
                    Kind::Fail => advance!(false, cursor),
                    Kind::Parameter(index) => {
                        dynamic!(self.parameters[state.base.parameters + index as usize], false)
                    }
                    Kind::Call(index) => dynamic!(self.values[index as usize], false),
                    Kind::DeferredVariable(name) => {
                        check_room!();
                        if rt.watches[name.index()].has(Watch::INPUT) {
                            break 'run Event::Step;
                        }
                        dynamic!(rt.values[name.index()], true)
                    }
                    Kind::Deferred(_) => {
                        check_room!();
                        break 'run Event::Step;
                    }
                    Kind::Choice { other, first, other_first } => {
                        let can_begin = |first: u32| {
                            first == ANYTHING
                                || subject
                                    .get(cursor)
                                    .is_some_and(|&byte| self.firsts[first as usize].has(byte))
                        };
                        let (this, that) = (can_begin(first), can_begin(other_first));
                        if this && that {
                            room!(alternatives);
                            keep!(Retry::Step, other, cursor);
                        } else if this {
                            at.mismatch |= at.has_room(steps[other as usize].need, length);
                        } else if that {
                            at.mismatch |= at.has_room(steps[at.step - 1].need, length);
                            at.step = other as usize;
                            continue;
                        } else {
                            advance!(false, cursor);
                        }
                    }
                    Kind::Jump(to) => at.step = to as usize + 1,
                    Kind::Mark => (at.mark, at.before) = (cursor, at.mismatch),
                    Kind::Seek { first } => {
                        room!(alternatives);
                        let found = if first == ANYTHING {
                            Some(cursor).filter(|&cursor| cursor <= length)
                        } else {
                            scan::find_first(subject, cursor, &self.firsts[first as usize], text)
                        };
                        let Some(found) = found else {
                            at.mismatch = at.before;
                            break;
                        };
                        keep!(Retry::Seek { before: at.before }, at.step, found);
                        (at.cursor, at.mismatch) = (found, false);
                    }
                    Kind::Bal => {
                        room!(alternatives);
                        at.mismatch |= at.has_room(step.need, length);
                        let Some(end) = scan::balanced(subject, cursor) else { break };
                        keep!(Retry::Step, at.step, end);
                        at.cursor = end;
                    }
                    Kind::Open => {
                        room!(frames);
                        at.push_frame(&mut self.frames, cursor, false);
                    }
                    Kind::Close => at.mark = at.pop_frame(&mut self.frames, &self.alternatives),
                    Kind::Repeat { again } if cursor != at.mark => at.step = again as usize + 1,
                    Kind::Repeat { .. } => {}
                    Kind::Conditional(target) => {
                        room!(captures);
                        self.captures.push(Capture { target, start: at.mark as u32, end: cursor as u32 });
                    }
                    Kind::Immediate(target) => assign!(target, state.subject.slice(at.mark, cursor)),
                    Kind::Cursor(target) => assign!(target, Value::count(cursor)),
                    Kind::OpenFence => {
                        room!(frames);
                        at.push_frame(&mut self.frames, self.alternatives.len(), false);
                    }
                    Kind::CloseFence => {
                        check_room!();
                        self.alternatives.truncate(self.frames[at.frame as usize].kept as usize);
                        at.pop_frame(&mut self.frames, &self.alternatives);
                        at.mismatch = true;
                    }
                    Kind::Fence => {
                        check_room!();
                        room!(alternatives);
                        keep!(Retry::Abort, 0, 0);
                    }
                    Kind::Abort => {
                        check_room!();
                        break 'run Event::Failed;
                    }
                    Kind::Succeed => {
                        check_room!();
                        room!(alternatives);
                        keep!(Retry::Step, at.step, cursor);
                        break 'run Event::Step;
                    }
                    Kind::End if at.frame == OUTERMOST => break 'run Event::Matched,
                    Kind::End => at.step = at.pop_frame(&mut self.frames, &self.alternatives) + 1,
                }
                at.step -= 1;
            }

            let futile = state.heuristics && !at.mismatch;
            if self.alternatives.len() == state.base.alternatives {
                let next = if state.anchored || futile {
                    None
                } else {
                    self.next_start(state, state.start + 1, text)
                };
                let Some(start) = next else { break Event::Failed };
                (state.start, at) = (start, Registers::new(state.program.start, start));
                self.frames.truncate(state.base.frames);
                self.captures.truncate(state.base.captures);
            } else if let Some(alternative) = self.alternatives.pop() {
                let Alternative { retry, step, cursor, mark, frame, rest, frames, captures } = alternative;
                at = Registers {
                    step: step as usize,
                    cursor: cursor as usize,
                    mark: mark as usize,
                    frame,
                    rest: rest as usize,
                    ..at
                };
                self.frames.truncate(frames as usize);
                self.captures.truncate(captures as usize);
                match retry {
                    Retry::Step => {}
                    Retry::Seek { before } if futile => {
                        (at.mismatch, failing) = (before, true);
                        continue;
                    }
                    Retry::Seek { before } => (at.before, at.cursor) = (before, at.cursor + 1),
                    Retry::Abort => break Event::Failed,
                }
            }
            self.patience = self.patience.wrapping_sub(1);
            if self.patience == 0 {
                break Event::Pause;
            }
        };
        state.at = at;
        event
    }
}
