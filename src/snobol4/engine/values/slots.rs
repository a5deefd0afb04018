//! The values of all variables, constants and temporaries, with the accesses that the engine makes most.
//!
//! Invariant: every slot that code can name has a value here. [`Slots::cover`] is called for each new name
//! before any code is compiled with it, and the list never shrinks. A build with debug assertions checks this.

use std::collections::TryReserveError;
use std::ops::{Deref, DerefMut};

use super::value::Value;
use crate::snobol4::engine::op::Slot;

impl Value {
    /// A copy, made a word at a time. The compiler would move both words at once, and a processor that has
    /// just stored them singly then waits for the stores to reach its cache.
    #[inline(always)]
    pub(crate) fn fetch(&self) -> Self {
        // SAFETY: the pointers come from a reference.
        unsafe {
            Self {
                head: (&raw const self.head).read_volatile(),
                data: (&raw const self.data).read_volatile(),
            }
        }
    }

    /// An assignment, made in the same way.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: Self) {
        // SAFETY: the pointers come from a reference.
        unsafe {
            (&raw mut self.head).write_volatile(value.head);
            (&raw mut self.data).write_volatile(value.data);
        }
    }
}

#[derive(Default)]
pub(crate) struct Slots(Vec<Value>);

impl Slots {
    pub(crate) fn cover(&mut self, count: usize) {
        self.0.resize(count.max(self.0.len()), Value::NULL);
    }

    pub(crate) fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.0.try_reserve(more)
    }

    #[inline(always)]
    pub(in crate::snobol4::engine) fn at(&self, slot: Slot) -> Value {
        // SAFETY: see the invariant.
        unsafe { self.0.get_unchecked(slot.index()) }.fetch()
    }

    #[inline(always)]
    pub(in crate::snobol4::engine) fn set(&mut self, slot: Slot, value: Value) {
        // SAFETY: see the invariant.
        unsafe { self.0.get_unchecked_mut(slot.index()) }.put(value);
    }

    /// Pushes the value of each first slot, and gives it that of the second; unless `saved` has no room.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn lend(
        &mut self,
        saved: &mut Vec<Value>,
        moves: &[(Slot, Slot)],
    ) -> bool {
        let Some(room) = saved.spare_capacity_mut().get_mut(..moves.len()) else { return false };
        let values = self.0.as_mut_ptr();
        // SAFETY: see the invariant. All of `room` is written before it counts.
        unsafe {
            for (kept, &(to, from)) in std::iter::zip(room, moves) {
                kept.write((*values.add(to.index())).fetch());
                let value = (*values.add(from.index())).fetch();
                (*values.add(to.index())).put(value);
            }
            saved.set_len(saved.len() + moves.len());
        }
        true
    }

    /// Undoes [`Self::lend`].
    #[inline(always)]
    pub(in crate::snobol4::engine) fn take_back(&mut self, saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
        let (height, values) = (saved.len() - moves.len(), self.0.as_mut_ptr());
        for (kept, &(to, _)) in std::iter::zip(&saved[height..], moves).rev() {
            // SAFETY: see the invariant.
            unsafe { (*values.add(to.index())).put(kept.fetch()) };
        }
        saved.truncate(height);
    }
}

impl Deref for Slots {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

impl DerefMut for Slots {
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.0
    }
}
