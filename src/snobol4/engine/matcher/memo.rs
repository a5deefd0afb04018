//! Where a pure pattern has been tried. A match that comes to such a point again has failed from it before,
//! since a success would have ended the match. So each choice is made once at each cursor, whatever the start.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::state::{Entry, OUTERMOST};
use crate::snobol4::engine::memory::heap::ask;

/// With its share of the map.
const ENTRY_BYTES: usize = 64;
/// Stands for a part that began at the cursor. A round of `ARBNO` that ends there is the last.
const NOTHING_YET: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Memo {
    /// For a step, a continuation and a block of 64 cursors, a bit for each cursor.
    tried: HashMap<(u32, u32, u32), u64, FxBuildHasher>,
    /// Numbers the continuations: each is an earlier one, and what a frame adds to it.
    continuations: HashMap<(u32, u32), u32, FxBuildHasher>,
    /// The matcher's, in which the numbers of the steps hold.
    epoch: usize,
    most_entries: usize,
}

impl Memo {
    /// One that is to take no more than `bytes`. When it is full it starts again.
    pub(super) fn new(bytes: usize, epoch: usize) -> Self {
        Self { most_entries: bytes / ENTRY_BYTES, epoch, ..Self::default() }
    }

    pub(super) fn holds_in(&self, epoch: usize) -> bool {
        self.epoch == epoch
    }

    /// Notes a try within `frame`, and says whether it is the first. `is_null` says that the step has matched nothing so far.
    #[inline(always)]
    pub(super) fn is_new(
        &mut self,
        step: usize,
        cursor: usize,
        is_null: bool,
        frame: u32,
        stack: &[Entry],
    ) -> bool {
        if self.tried.len() == self.tried.capacity() && !self.make_room() {
            return true;
        }
        let continuation = if frame == OUTERMOST { 0 } else { self.continuation(cursor, frame, stack) };
        let key = (step as u32, continuation << 1 | u32::from(is_null), (cursor / 64) as u32);
        let (block, bit) = (self.tried.entry(key).or_default(), 1 << (cursor % 64));
        std::mem::replace(block, *block | bit) & bit == 0
    }

    fn continuation(&mut self, cursor: usize, mut frame: u32, stack: &[Entry]) -> u32 {
        let mut continuation = 0;
        while let Some(&Entry::Frame { call, parent, kept, .. }) = stack.get(frame as usize) {
            // A call that ends a pattern leads to the first step, which only leaves the next frame.
            if if call { kept != 0 } else { kept as usize == cursor } {
                let new = self.continuations.len() as u32 + 1;
                continuation = *self
                    .continuations
                    .entry((continuation, if call { kept } else { NOTHING_YET }))
                    .or_insert(new);
            }
            frame = parent;
        }
        continuation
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
