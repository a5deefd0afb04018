//! The state of a match. One stack holds the ways not yet taken, and among them all that must be
//! undone to get back to one.

use super::Program;
use super::backtrack::RETRIES_PER_LOOK;
use crate::snobol4::engine::Value;
use crate::snobol4::syntax::Name;

/// The index of no frame.
pub(super) const OUTERMOST: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Entry {
    /// A way not yet taken.
    Alternative {
        step: u32,
        cursor: u32,
    },
    /// `ARB` or `BREAKX` may go further, unless that is futile. Then `mismatch` is to be as `before`.
    Seek {
        before: bool,
        step: u32,
        cursor: u32,
        mark: u32,
    },
    Bal {
        step: u32,
        cursor: u32,
        mark: u32,
    },
    /// The alternatives of a trie, from number `from` on.
    Branch {
        step: u32,
        cursor: u32,
        from: u32,
    },
    /// The conditional assignment of `step`.
    Capture {
        step: u32,
        start: u32,
        end: u32,
    },
    /// A part was entered. It keeps the step to return to, or the cursor.
    Frame {
        call: bool,
        parent: u32,
        kept: u32,
        rest: u32,
    },
    /// A part was left that an alternative may lead back into.
    Left {
        call: bool,
        frame: u32,
        rest: u32,
    },
    Abort,
    /// There was a mismatch before a choice that keeps its own accounts.
    Mismatch,
}

/// Where in its statement a match stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// How many temporaries are needed after it.
    pub live: u32,
    /// It is in a selection, a negation or an evaluation.
    pub is_enclosed: bool,
}

/// One match under way.
#[derive(Debug)]
pub(super) struct State {
    pub subject: Value,
    pub program: Program,
    /// The heights of the stack and of the parameters when it began.
    pub base: usize,
    pub parameters: usize,
    pub anchored: bool,
    /// Quickscan, or a pure pattern, where its heuristics change nothing but the time.
    pub heuristics: bool,
    /// It has gone back so often that it keeps a memo.
    pub remembers: bool,
    /// How often it may go back before the next look, and how many looks there have been.
    pub patience: u32,
    pub looks: usize,
    pub context: Context,
    /// An error in a deferred part has given it up.
    pub is_abandoned: bool,
    /// Where a trap leads once it is over.
    pub trap: Option<Name>,
    /// The next step begins an alternative, and takes over `mismatch`.
    pub inherits: bool,
    pub start: usize,
    pub step: usize,
    pub cursor: usize,
    pub mark: usize,
    pub frame: u32,
    /// The cursor at the last call that took no frame.
    pub last_jump: usize,
    /// How many calls of patterns have not returned.
    pub depth: usize,
    /// The least length of what follows those calls.
    pub rest: usize,
    /// Something has failed for another reason than lack of characters.
    pub mismatch: bool,
    pub before: bool,
}

impl State {
    #[inline(always)]
    pub(super) fn new(
        subject: Value,
        program: Program,
        base: usize,
        parameters: usize,
        anchored: bool,
        heuristics: bool,
    ) -> Self {
        let (step, frame) = (program.start(), OUTERMOST);
        Self {
            subject,
            program,
            base,
            parameters,
            anchored,
            heuristics,
            remembers: false,
            patience: RETRIES_PER_LOOK,
            looks: 0,
            context: Context::default(),
            is_abandoned: false,
            trap: None,
            inherits: false,
            start: 0,
            step,
            cursor: 0,
            mark: 0,
            frame,
            last_jump: 0,
            depth: 0,
            rest: 0,
            mismatch: false,
            before: false,
        }
    }

    #[inline(always)]
    pub(super) fn has_room(&self, cursor: usize, need: usize) -> bool {
        cursor as u64 + need as u64 + self.rest as u64 <= self.subject.len() as u64
    }

    /// Something that needs so many bytes has failed.
    #[inline(always)]
    pub(super) fn missed(&mut self, cursor: usize, need: impl FnOnce() -> usize) {
        if !self.mismatch {
            self.mismatch = self.has_room(cursor, need());
        }
    }

    /// There is room for the entry.
    #[inline(always)]
    pub(super) fn enter(&mut self, stack: &mut Vec<Entry>, kept: usize, call: bool) {
        let frame = stack.len() as u32;
        stack.push(Entry::Frame { call, parent: self.frame, kept: kept as u32, rest: self.rest as u32 });
        self.frame = frame;
    }

    /// Calls a pattern, to go on at the step `next`, which needs so many bytes.
    #[inline(always)]
    pub(super) fn call(&mut self, next: usize, need: usize, stack: &mut Vec<Entry>) {
        self.enter(stack, next, true);
        self.rest = (self.rest as u64 + need as u64).min(u32::MAX.into()) as usize;
        self.depth += 1;
    }

    /// Gives what the frame kept. There is room for an entry.
    #[inline(always)]
    pub(super) fn leave(&mut self, stack: &mut Vec<Entry>) -> usize {
        let Entry::Frame { call, parent, kept, rest } = stack[self.frame as usize] else {
            unreachable!("a frame is an entry")
        };
        if self.frame as usize + 1 == stack.len() {
            stack.pop();
        } else {
            stack.push(Entry::Left { call, frame: self.frame, rest: self.rest as u32 });
        }
        (self.frame, self.rest) = (parent, rest as usize);
        self.depth -= usize::from(call);
        kept as usize
    }

    /// Leaves the frame for good: only the captures made within it stay.
    pub(super) fn cut(&mut self, stack: &mut Vec<Entry>) {
        let Entry::Frame { parent, .. } = stack[self.frame as usize] else {
            unreachable!("a frame is an entry")
        };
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
