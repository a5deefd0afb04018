//! The backtracking machine. It runs until the match is decided, or until a step needs the whole engine. This file has
//! the loop and backtracking; `forward` has the steps.

use std::hint::black_box;

use super::Matcher;
use super::memo::Memo;
use super::seek::Surroundings;
use super::state::{Entry, State};
use super::steps::{BACK, StepId};
use crate::snobol4::engine::values::slots::Slots;
use crate::snobol4::engine::{Engine, Heap, Runtime, Watch};

/// How often a match backtracks between polls, which check for Ctrl-C and may start memoisation.
pub(super) const RETRIES_PER_POLL: u32 = 1024;

/// It is a whole word, so that a [`Flow`] takes two registers. Packed into one, it costs a tenth more instructions.
#[derive(Clone, Copy, Debug)]
#[repr(u64)]
pub(super) enum Event {
    Matched,
    Failed,
    /// The stack is full. The step has not been done.
    Full,
    /// It is time to poll. The step has failed.
    Poll,
    /// The step needs the slow path: to evaluate a deferred expression, or for another reason.
    Deferred,
    Step,
}

/// Why a step does not lead to another.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Fail,
    Event(Event),
}

/// The next step.
pub(super) type Flow = Result<StepId, Exit>;

/// The backtrack stack and the memo table, which all active matches share.
#[derive(Default)]
pub(crate) struct History {
    pub(super) stack: Vec<Entry>,
    /// A pure pattern runs no other match, so one is enough.
    pub(super) memo: Memo,
}

/// With `PRUNES` it applies quickscan's heuristics, and with `MEMOISES` it uses the memo table.
pub(super) struct Machine<'m, const PRUNES: bool, const MEMOISES: bool> {
    pub matcher: &'m Matcher,
    pub history: &'m mut History,
    pub state: &'m mut State,
    pub heap: &'m Heap,
    pub values: &'m mut Slots,
    pub watches: &'m Vec<Watch>,
    pub subject: &'m [u8],
    pub cursor: usize,
}

impl Engine<'_> {
    /// Continues from the current step, or from its failure.
    #[inline(always)]
    pub(super) fn run_machine(&mut self, state: &mut State, failing: bool) -> Event {
        let step = if failing { BACK } else { state.step };
        match (state.heuristics, state.memoises) {
            (false, _) => Machine::<false, false>::run(self, state, step),
            (true, false) => Machine::<true, false>::run(self, state, step),
            (true, true) => Machine::<true, true>::run(self, state, step),
        }
    }
}

impl<'m, const PRUNES: bool, const MEMOISES: bool> Machine<'m, PRUNES, MEMOISES> {
    #[inline(never)]
    fn run(engine: &'m mut Engine, state: &'m mut State, mut index: StepId) -> Event {
        // Hidden from the compiler, which would otherwise load all that any step might need, and spill it.
        let (Engine { matcher, history, rt, .. }, state) = (black_box(engine), black_box(state));
        let Runtime { heap, values, watches, .. } = rt;
        let (subject, cursor) = (heap.bytes(state.subject), state.cursor);
        let mut machine = Self { matcher, history, state, heap, values, watches, subject, cursor };
        let event = loop {
            black_box(());
            index = match machine.step(index) {
                Ok(next) => next,
                Err(Exit::Event(event)) => break event,
                Err(Exit::Fail) => match machine.back() {
                    Ok(next) => next,
                    Err(Exit::Event(event)) => break event,
                    Err(Exit::Fail) => BACK,
                },
            };
        };
        (machine.state.step, machine.state.cursor) = (index, machine.cursor);
        event
    }

    #[inline(always)]
    pub(super) fn surroundings(&self) -> Surroundings<'_> {
        let Self { heap, values, watches, state, .. } = self;
        Surroundings { heap, values, watches, parameters: state.parameters }
    }

    /// Everything has failed for lack of characters, so going further on would not help.
    #[inline(always)]
    fn is_futile(&self) -> bool {
        PRUNES && !self.state.mismatch
    }

    /// Backtracks to the latest choice point, or to the next start if there is none.
    #[inline(always)]
    fn back(&mut self) -> Flow {
        self.state.until_poll -= 1;
        if self.state.until_poll == 0 {
            return Err(Exit::Event(Event::Poll));
        }
        while self.history.stack.len() > self.state.base
            && let Some(entry) = self.history.stack.pop()
        {
            if let Entry::Alternative { step, cursor } = entry {
                return self.resume(step, cursor);
            }
            black_box(());
            let is_futile = self.is_futile();
            let state = &mut *self.state;
            match entry {
                Entry::Seek { before, .. } if is_futile => state.mismatch = before,
                Entry::Seek { before, step, cursor, mark } => {
                    (state.before, state.mark, self.cursor) = (before, mark as usize, cursor as usize + 1);
                    return Ok(step);
                }
                Entry::Bal { .. } if is_futile => state.mismatch = true,
                Entry::Bal { step, cursor, mark } => {
                    state.mark = mark as usize;
                    return self.resume(step, cursor);
                }
                Entry::Branch { step, cursor, from } => {
                    self.cursor = cursor as usize;
                    return self.branch(step, from as usize);
                }
                Entry::Call { parent, rest, .. } => {
                    (state.frame, state.rest, state.depth) = (parent, rest as usize, state.depth - 1)
                }
                Entry::Group { parent, rest, .. } => (state.frame, state.rest) = (parent, rest as usize),
                Entry::Left { call, frame, rest } => {
                    (state.frame, state.rest, state.depth) =
                        (frame, rest as usize, state.depth + usize::from(call))
                }
                Entry::Abort => return Err(Exit::Event(Event::Failed)),
                Entry::Mismatch => state.mismatch = true,
                Entry::Capture { .. } | Entry::Alternative { .. } => {}
            }
        }
        self.start_again()
    }

    #[inline(always)]
    fn resume(&mut self, step: StepId, cursor: u32) -> Flow {
        self.cursor = cursor as usize;
        Ok(step)
    }

    #[inline(always)]
    fn start_again(&mut self) -> Flow {
        let State { program, start, anchored, .. } = *self.state;
        let next = if anchored || self.is_futile() {
            None
        } else if program.begins_anywhere() && !program.skips_starts() {
            Some(start + 1).filter(|&start| start <= self.subject.len())
        } else {
            self.matcher.next_start(program, self.subject, start, &self.surroundings())
        };
        self.cursor = next.ok_or(Exit::Event(Event::Failed))?;
        (self.state.start, self.state.mismatch) = (self.cursor, false);
        Ok(self.state.entry)
    }
}
