//! The state of a match. One stack holds the choice points, interleaved with the records that backtracking must undo.

use super::Program;
use super::steps::StepId;
use crate::snobol4::engine::Value;
use crate::snobol4::syntax::Name;

/// The value of `frame` outside all calls and groups.
pub(super) const OUTERMOST: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Entry {
    /// A choice point: the alternative that has not been tried yet.
    Alternative { step: StepId, cursor: u32 },
    /// `ARB` or `BREAKX` can be extended. If quickscan rules that out, `mismatch` is restored to `before`.
    Seek { before: bool, step: StepId, cursor: u32, mark: u32 },
    /// `BAL` can be extended.
    Bal { step: StepId, cursor: u32, mark: u32 },
    /// The alternatives of a trie, from number `from` on.
    Branch { step: StepId, cursor: u32, from: u32 },
    /// The conditional assignment of `step`.
    Capture { step: StepId, start: u32, end: u32 },
    /// The frame of a called pattern, which returns to `step`.
    Call { parent: u32, step: StepId, rest: u32 },
    /// The frame of a group that began at `cursor`: a capture, a round of `ARBNO`, or `FENCE(P)`.
    Group { parent: u32, cursor: u32, rest: u32 },
    /// A frame was left that backtracking may enter again.
    Left { call: bool, frame: u32, rest: u32 },
    /// Backtracking into `FENCE` ends the match.
    Abort,
    /// Restores the `mismatch` flag that `Kind::Isolate` cleared.
    Mismatch,
}

/// The position of a match within its statement.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// How many temporaries are needed after it.
    pub live: u32,
    /// It is in a selection, a negation or an evaluation.
    pub is_enclosed: bool,
}

/// A match in progress.
#[derive(Debug, Default)]
pub(super) struct State {
    pub subject: Value,
    pub program: Program,
    /// The program's first step.
    pub entry: StepId,
    /// The heights of the backtrack stack and of the parameter stack when the match began.
    pub base: usize,
    pub parameters: usize,
    pub anchored: bool,
    /// Whether quickscan's pruning applies. It always does to a pure pattern, where it affects only the time.
    pub heuristics: bool,
    /// It has backtracked so often that it now memoises failures.
    pub memoises: bool,
    /// How many more times it may backtrack before the next poll, and how many polls there have been.
    pub until_poll: u32,
    pub polls: usize,
    pub context: Context,
    /// An error in a deferred expression has abandoned the match.
    pub is_abandoned: bool,
    /// The label of a trap that is taken when the match is over.
    pub trap: Option<Name>,
    /// The next step begins an alternative that inherits `mismatch`.
    pub inherits: bool,
    pub start: usize,
    pub step: StepId,
    pub cursor: usize,
    pub mark: usize,
    pub frame: u32,
    /// The cursor at the last tail call.
    pub last_jump: usize,
    /// How many calls of patterns have not returned.
    pub depth: usize,
    /// The least length of what follows those calls.
    pub rest: usize,
    /// Quickscan's flag: something has failed for a reason other than a lack of characters.
    pub mismatch: bool,
    /// The value of `mismatch` before the current `ARB` or `BREAKX` began.
    pub before: bool,
}

impl State {
    #[inline(always)]
    pub(super) fn has_room(&self, cursor: usize, need: usize) -> bool {
        cursor as u64 + need as u64 + self.rest as u64 <= self.subject.len() as u64
    }

    /// Begins a group. The stack must have room for an entry, as for the next three.
    #[inline(always)]
    pub(super) fn open(&mut self, stack: &mut Vec<Entry>, cursor: usize) {
        let parent = std::mem::replace(&mut self.frame, stack.len() as u32);
        stack.push(Entry::Group { parent, cursor: cursor as u32, rest: self.rest as u32 });
    }

    /// Ends a group, and gives the cursor at which it began.
    #[inline(always)]
    pub(super) fn close(&mut self, stack: &mut Vec<Entry>) -> usize {
        let Entry::Group { parent, cursor, rest } = stack[self.frame as usize] else { unreachable!() };
        self.leave(stack, false, parent, rest);
        cursor as usize
    }

    /// Calls a pattern that will return to `step`, which needs `need` bytes.
    #[inline(always)]
    pub(super) fn call(&mut self, step: StepId, need: usize, stack: &mut Vec<Entry>) {
        let parent = std::mem::replace(&mut self.frame, stack.len() as u32);
        stack.push(Entry::Call { parent, step, rest: self.rest as u32 });
        self.rest = (self.rest as u64 + need as u64).min(u32::MAX.into()) as usize;
        self.depth += 1;
    }

    /// Returns from a called pattern, and gives the next step.
    #[inline(always)]
    pub(super) fn finish_call(&mut self, stack: &mut Vec<Entry>) -> StepId {
        let Entry::Call { parent, step, rest } = stack[self.frame as usize] else { unreachable!() };
        self.leave(stack, true, parent, rest);
        step
    }

    #[inline(always)]
    fn leave(&mut self, stack: &mut Vec<Entry>, call: bool, parent: u32, rest: u32) {
        if self.frame as usize + 1 == stack.len() {
            stack.pop();
        } else {
            stack.push(Entry::Left { call, frame: self.frame, rest: self.rest as u32 });
        }
        (self.frame, self.rest) = (parent, rest as usize);
        self.depth -= usize::from(call);
    }

    /// Ends `FENCE(P)`: drops the group's frame and choice points, and keeps only its captures.
    pub(super) fn cut(&mut self, stack: &mut Vec<Entry>) {
        let Entry::Group { parent, .. } = stack[self.frame as usize] else { unreachable!() };
        let first = std::mem::replace(&mut self.frame, parent) as usize;
        let mut height = first;
        for index in first..stack.len() {
            if let Entry::Capture { .. } = stack[index] {
                stack[height] = stack[index];
                height += 1;
            }
        }
        stack.truncate(height);
    }
}
