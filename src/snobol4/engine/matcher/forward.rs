//! What each step of a compiled pattern does.

use super::backtrack::{Event, Exit, Flow, Machine};
use super::scan::{self, Tried};
use super::state::{Entry, OUTERMOST};
use super::steps::{Assignee, END, First, FirstId, Kind, LAST, Step, StepId};
use crate::snobol4::engine::{MAX_DEPTH, Tag, Value, Watch};
use crate::snobol4::syntax::Name;

const FAIL: Flow = Err(Exit::Fail);
const SLOW: Exit = Exit::Event(Event::Step);

impl<const PRUNES: bool, const MEMOISES: bool> Machine<'_, PRUNES, MEMOISES> {
    #[inline(always)]
    pub(super) fn step(&mut self, index: StepId) -> Flow {
        let (step, subject, cursor) = (&self.matcher.steps[index], self.subject, self.cursor);
        let (heap, length) = (self.heap, subject.len());
        match step.kind {
            Kind::Byte(byte) => self.advance(step, subject.get(cursor) == Some(&byte), cursor + 1),
            Kind::Word { word, length: own, .. } => {
                let (at, end) = (self.state.subject.data() + cursor, cursor + usize::from(own));
                self.advance(step, scan::has_word(&heap.text, at, word, own) && end <= length, end)
            }
            Kind::String { at, length: own } => {
                let string = &heap.text[at..at + own as usize];
                self.advance(step, subject[cursor..].starts_with(string), cursor + string.len())
            }
            Kind::Any(set) => self.advance(
                step,
                subject.get(cursor).is_some_and(|&byte| set.has(&heap.text, byte)),
                cursor + 1,
            ),
            Kind::NotAny(set) => self.advance(
                step,
                subject.get(cursor).is_some_and(|&byte| !set.has(&heap.text, byte)),
                cursor + 1,
            ),
            Kind::Span(set) => {
                let end = scan::span(subject, cursor, set.table(&heap.text));
                self.advance(step, end > cursor, end)
            }
            Kind::Break(set) => self
                .take(step, scan::break_at(subject, cursor, set, &heap.text).map_or(Tried::Short, Tried::To)),
            Kind::Len(count) => self.take(step, scan::tab(cursor + count, cursor, length)),
            Kind::Pos(count) => self.take(step, scan::pos(count, cursor, length)),
            Kind::Rpos(count) => self.take(step, scan::pos(length.wrapping_sub(count), cursor, length)),
            Kind::Tab(count) => self.take(step, scan::tab(count, cursor, length)),
            Kind::Rtab(count) => self.take(step, scan::tab(length.wrapping_sub(count), cursor, length)),
            Kind::Fail => self.advance(step, false, cursor),
            Kind::Back => FAIL,

            Kind::Parameter { index, .. } => {
                self.enter(step, self.matcher.parameters[self.state.parameters + index as usize].fetch())
            }
            Kind::Call(index) => self.enter(step, self.matcher.values[index as usize]),
            Kind::DeferredVariable(name) => self.deferred_variable(step, name),
            Kind::DeferredCount(tag, name) => {
                let count = heap.as_count(self.variable(step, name)?).ok_or(SLOW)?;
                self.take(step, scan::simple(Value::new(tag, 0, count), subject, cursor, &heap.text))
            }
            Kind::DeferredSeek(_) => Err(SLOW),
            Kind::Deferred(_) => self.check_room(step).and(Err(Exit::Event(Event::Deferred))),

            Kind::Choice { other, first, other_first } => {
                self.choose(index, [(step.next, first), (other, other_first)])
            }
            Kind::Fork { other } => {
                self.begin_choice(index, cursor, false)?;
                self.push(Entry::Alternative { step: other, cursor: cursor as u32 }, step.next)
            }
            Kind::Branch(_) => self.begin_choice(index, cursor, false).and_then(|()| self.branch(index, 0)),
            Kind::Mark => {
                self.check_room(step)?;
                (self.state.mark, self.state.before) = (cursor, self.state.mismatch);
                self.state.mismatch &= std::mem::take(&mut self.state.inherits);
                Ok(step.next)
            }
            Kind::Isolate => {
                self.check_stack()?;
                if !std::mem::take(&mut self.state.inherits) && std::mem::take(&mut self.state.mismatch) {
                    self.history.stack.push(Entry::Mismatch);
                }
                Ok(step.next)
            }
            Kind::Inherit => self.check_room(step).map(|()| self.state.inherits = PRUNES).and(Ok(step.next)),
            Kind::Seek { first, anywhere, is_arb } => {
                self.seek(index, step.next, (!anywhere).then_some(first), is_arb)
            }
            Kind::Bal => {
                self.begin_choice(index, cursor, false)?;
                let Some(end) = scan::balanced(subject, cursor) else { return self.mismatched() };
                self.cursor = end;
                self.push(
                    Entry::Bal { step: index, cursor: end as u32, mark: self.state.mark as u32 },
                    step.next,
                )
            }
            Kind::Repeat { again } => Ok(if cursor == self.state.mark { step.next } else { again }),

            Kind::Open => {
                self.check_stack()?;
                self.state.open(&mut self.history.stack, cursor);
                Ok(step.next)
            }
            Kind::Close => {
                self.check_stack()?;
                self.state.mark = self.state.close(&mut self.history.stack);
                Ok(step.next)
            }
            Kind::End if self.state.frame == OUTERMOST => Err(Exit::Event(Event::Matched)),
            Kind::End => self.check_stack().map(|()| self.state.finish_call(&mut self.history.stack)),
            Kind::Conditional(_) => self.push(
                Entry::Capture { step: index, start: self.state.mark as u32, end: cursor as u32 },
                step.next,
            ),
            Kind::Immediate(target) => {
                self.assign(step, target, self.state.subject.slice(self.state.mark, cursor))
            }
            Kind::Cursor(target) => self.assign(step, target, Value::count(cursor)),

            Kind::Cut => {
                self.check_room(step)?;
                self.state.cut(&mut self.history.stack);
                self.state.mismatch = true;
                Ok(step.next)
            }
            Kind::Fence => self.check_room(step).and_then(|()| self.push(Entry::Abort, step.next)),
            Kind::Abort => self.check_room(step).and(Err(Exit::Event(Event::Failed))),
            Kind::Succeed => {
                self.check_room(step)?;
                self.push(Entry::Alternative { step: index, cursor: cursor as u32 }, step.next).and(Err(SLOW))
            }
        }
    }

    /// Must precede every change that a step makes, since the step is repeated once the stack has grown.
    #[inline(always)]
    fn check_stack(&self) -> Result<(), Exit> {
        let stack = &self.history.stack;
        if stack.len() == stack.capacity() { Err(Exit::Event(Event::Full)) } else { Ok(()) }
    }

    #[inline(always)]
    fn push(&mut self, entry: Entry, next: StepId) -> Flow {
        self.check_stack()?;
        self.history.stack.push(entry);
        Ok(next)
    }

    /// Quickscan's length check, which must precede every side effect.
    #[inline(always)]
    fn check_room(&self, step: &Step) -> Result<(), Exit> {
        if PRUNES && !self.state.has_room(self.cursor, step.need as usize) { Err(Exit::Fail) } else { Ok(()) }
    }

    /// The least length of everything after a step.
    #[inline(always)]
    fn after(&self, step: &Step) -> usize {
        if PRUNES { self.matcher.steps[step.next].need as usize } else { 0 }
    }

    /// Whether a failure here, of something that needs `need` bytes, would set the `mismatch` flag.
    #[inline(always)]
    fn is_first_mismatch(&self, need: impl FnOnce(&Self) -> usize) -> bool {
        PRUNES && !self.state.mismatch && self.state.has_room(self.cursor, need(self))
    }

    #[inline(always)]
    fn missed(&mut self, need: impl FnOnce(&Self) -> usize) -> Flow {
        if self.is_first_mismatch(need) { self.mismatched() } else { FAIL }
    }

    #[inline(always)]
    fn mismatched<T>(&mut self) -> Result<T, Exit> {
        self.state.mismatch = true;
        Err(Exit::Fail)
    }

    #[inline(always)]
    fn advance(&mut self, step: &Step, matches: bool, end: usize) -> Flow {
        if matches { self.take(step, Tried::To(end)) } else { self.missed(|_| step.need as usize) }
    }

    #[inline(always)]
    fn take(&mut self, step: &Step, tried: Tried) -> Flow {
        match tried {
            Tried::To(end) => {
                self.state.mark = std::mem::replace(&mut self.cursor, end);
                Ok(step.next)
            }
            Tried::Mismatch(own) => self.missed(|this| own.saturating_add(this.after(step))),
            Tried::Short => FAIL,
        }
    }

    /// Matches a pattern that is not compiled into this one.
    #[inline(always)]
    fn enter(&mut self, step: &Step, pattern: Value) -> Flow {
        let Some(program) =
            self.matcher.compiled(self.heap, pattern).filter(|_| self.state.depth < MAX_DEPTH)
        else {
            return match pattern.is_simple_pattern() {
                true => self.take(step, scan::simple(pattern, self.subject, self.cursor, &self.heap.text)),
                false => Err(SLOW),
            };
        };
        // A tail call needs no frame. It gets one if the cursor has not moved since the last, so that endless recursion
        // overflows the stack.
        if step.next != LAST || std::mem::replace(&mut self.state.last_jump, self.cursor) == self.cursor {
            self.check_stack()?;
            self.state.call(step.next, self.after(step), &mut self.history.stack);
        }
        Ok(self.matcher.start_of(program))
    }

    #[inline(always)]
    fn variable(&self, step: &Step, name: Name) -> Result<Value, Exit> {
        self.check_room(step)?;
        if self.watches[name.index()].has(Watch::INPUT) {
            Err(SLOW)
        } else {
            Ok(self.values[name.index()].fetch())
        }
    }

    #[inline(always)]
    fn deferred_variable(&mut self, step: &Step, name: Name) -> Flow {
        let value = self.variable(step, name)?;
        if !value.is(Tag::String) {
            return self.enter(step, value);
        }
        match scan::simple(value, self.subject, self.cursor, &self.heap.text) {
            Tried::Mismatch(own) if own <= self.subject.len() - self.cursor => self.mismatched(),
            Tried::Mismatch(_) => FAIL,
            tried => self.take(step, tried),
        }
    }

    #[inline(always)]
    fn assign(&mut self, step: &Step, target: Assignee, value: Value) -> Flow {
        self.check_room(step)?;
        match target {
            Assignee::Variable(name)
                if !self.watches[name.index()].on_write() && self.subject.len() < self.heap.max_length =>
            {
                self.values[name.index()].put(value);
                Ok(step.next)
            }
            _ => Err(SLOW),
        }
    }

    /// Checks that the stack has room, and that this choice has not already failed at this cursor.
    #[inline(always)]
    fn begin_choice(&mut self, index: StepId, cursor: usize, is_null: bool) -> Result<(), Exit> {
        self.check_stack()?;
        let history = &mut *self.history;
        if MEMOISES && !history.memo.is_new(index, cursor, is_null, self.state.frame, &history.stack) {
            return self.mismatched();
        }
        Ok(())
    }

    /// Chooses between two alternatives, each given by its first step and its first set.
    #[inline(always)]
    fn choose(&mut self, index: StepId, ways: [(StepId, FirstId); 2]) -> Flow {
        let [(this, first), (other, other_first)] = ways;
        // Without these, nothing changes before `push`, which checks the stack itself.
        if MEMOISES || PRUNES {
            self.begin_choice(index, self.cursor, false)?;
        }
        let (firsts, cursor) = (&self.matcher.firsts, self.cursor);
        let (first, other_first) = (&firsts[first], &firsts[other_first]);
        let symbol = self.subject.get(cursor).map_or(END, |&byte| byte.into());
        let mut can_begin = |first: &First| {
            let can = first.admits(symbol, cursor);
            if !can && self.is_first_mismatch(|_| first.need as usize) {
                self.state.mismatch = true;
            }
            can
        };
        if !can_begin(first) {
            return if can_begin(other_first) { Ok(other) } else { FAIL };
        }
        if !can_begin(other_first) || self.is_dead_end(other) {
            return Ok(this);
        }
        if self.is_dead_end(this) {
            return Ok(other);
        }
        self.push(Entry::Alternative { step: other, cursor: cursor as u32 }, this)
    }

    /// Looks ahead in an alternative whose first byte fits: at its whole first string or, if it ends a called pattern, at
    /// the step after the call. Quickscan would have to record the failure, so it does not look ahead.
    #[inline(always)]
    fn is_dead_end(&self, mut way: StepId) -> bool {
        if PRUNES {
            return false;
        }
        if way == LAST
            && let Some(&Entry::Call { step, .. }) = self.history.stack.get(self.state.frame as usize)
        {
            way = step;
        }
        match self.matcher.steps[way].kind {
            Kind::Word { word, length, .. } => {
                !scan::has_word(&self.heap.text, self.state.subject.data() + self.cursor, word, length)
            }
            Kind::Byte(byte) => self.subject.get(self.cursor) != Some(&byte),
            Kind::Rpos(count) => self.subject.len() - self.cursor != count,
            _ => false,
        }
    }

    /// Takes the first alternative from number `from` on that may match. The stack has room.
    #[inline(always)]
    pub(super) fn branch(&mut self, index: StepId, from: usize) -> Flow {
        let steps = &self.matcher.steps;
        let Step { kind: Kind::Branch(trie), need, .. } = steps[index] else {
            unreachable!("this is a branch")
        };
        let trie = &self.matcher.tries[trie as usize];
        let found = trie.first(&self.subject[self.cursor..], from);
        if self.is_first_mismatch(|_| need as usize) {
            let skipped = &trie.starts[from..found.map_or(trie.starts.len(), |(number, _)| number)];
            // In a pure pattern, a mismatch too many costs only time.
            self.state.mismatch = self.state.program.is_pure()
                || skipped.iter().any(|&start| self.state.has_room(self.cursor, steps[start].need as usize));
        }
        let (number, has_more) = found.ok_or(Exit::Fail)?;
        // Those that are skipped later may yet be the first mismatch.
        if has_more || self.is_first_mismatch(|_| need as usize) {
            let (cursor, from) = (self.cursor as u32, number as u32 + 1);
            self.history.stack.push(Entry::Branch { step: index, cursor, from });
        }
        Ok(trie.starts[number])
    }

    /// `ARB` or `BREAKX`: moves the cursor to the next position that the first set admits. `None` admits every position.
    #[inline(always)]
    fn seek(&mut self, index: StepId, next: StepId, first: Option<FirstId>, is_arb: bool) -> Flow {
        self.check_stack()?;
        let found = match first {
            None => Some(self.cursor).filter(|&cursor| cursor <= self.subject.len()),
            Some(first) => self.matcher.seek(next, first, self.subject, self.cursor, &self.surroundings()),
        };
        let Some(found) = found else {
            self.state.mismatch = self.state.before;
            return FAIL;
        };
        self.begin_choice(index, found, found == self.state.mark)?;
        // What `ARB` skips would have been a mismatch. In a pure pattern that does not matter: once the
        // rest lacks characters at one place, it does at all later ones.
        let state = &mut *self.state;
        state.mismatch =
            PRUNES && (state.mismatch || is_arb && found > self.cursor) && !state.program.is_pure();
        self.cursor = found;
        let (before, mark) = (state.before, state.mark as u32);
        self.history.stack.push(Entry::Seek { before, step: index, cursor: found as u32, mark });
        Ok(next)
    }
}
