//! Memoisation for pure patterns. A match that reaches a choice again, at the same cursor and with the same continuation,
//! has already failed from there: a success would have ended the match, and no choice leads back to itself with both
//! unchanged. So each choice is made once for each cursor and continuation.
//!
//! spec/proof/Memo.v models this, and the model is proved to keep the match and its conditional assignments. That the
//! keys here tell apart all that the model's entries do is only tested.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::state::{Entry, OUTERMOST};
use super::steps::{LAST, StepId};
use crate::snobol4::engine::memory::heap::ask;

/// The size of an entry, including the hash table's overhead.
const ENTRY_BYTES: usize = 64;
/// In a continuation, a group that has matched nothing yet. A round of `ARBNO` that ends so is the last.
const NOTHING_YET: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Memo {
    /// For a step, a continuation and a block of 64 cursors, a bit for each cursor.
    tried: HashMap<(u32, u32, u32), u64, FxBuildHasher>,
    /// Numbers the continuations: each is an earlier one, and what a frame adds to it.
    continuations: HashMap<(u32, u32), u32, FxBuildHasher>,
    /// The matcher's epoch, in which the step numbers are valid.
    pub epoch: usize,
    most_entries: usize,
}

impl Memo {
    /// A table that takes at most `bytes`. It is cleared when it is full.
    pub(super) fn new(bytes: usize, epoch: usize) -> Self {
        Self { most_entries: bytes / ENTRY_BYTES, epoch, ..Self::default() }
    }

    /// Notes a try within `frame`, and says whether it is the first. `is_null` says that the step has matched nothing so far.
    #[inline(always)]
    pub(super) fn is_new(
        &mut self,
        step: StepId,
        cursor: usize,
        is_null: bool,
        frame: u32,
        stack: &[Entry],
    ) -> bool {
        if self.tried.len() == self.tried.capacity() && !self.make_room() {
            return true;
        }
        let continuation = if frame == OUTERMOST { 0 } else { self.continuation(cursor, frame, stack) };
        let key = (step.index() as u32, continuation << 1 | u32::from(is_null), (cursor / 64) as u32);
        let (block, bit) = (self.tried.entry(key).or_default(), 1 << (cursor % 64));
        std::mem::replace(block, *block | bit) & bit == 0
    }

    fn continuation(&mut self, cursor: usize, mut frame: u32, stack: &[Entry]) -> u32 {
        let mut continuation = 0;
        loop {
            let (parent, added) = match stack.get(frame as usize) {
                // A tail call returns to the last step, which only leaves the next frame.
                Some(&Entry::Call { parent, step, .. }) => {
                    (parent, (step != LAST).then_some(step.index() as u32))
                }
                Some(&Entry::Group { parent, cursor: start, .. }) => {
                    (parent, (start as usize == cursor).then_some(NOTHING_YET))
                }
                _ => return continuation,
            };
            if let Some(added) = added {
                let new = self.continuations.len() as u32 + 1;
                continuation = *self.continuations.entry((continuation, added)).or_insert(new);
            }
            frame = parent;
        }
    }

    #[cold]
    fn make_room(&mut self) -> bool {
        if self.tried.len() + self.continuations.len() >= self.most_entries
            || ask(|| self.tried.try_reserve(1)).is_err()
        {
            self.tried.clear();
            self.continuations.clear();
        }
        self.tried.capacity() > 0
    }
}
