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
    fn place(&self, slot: Slot) -> &Value {
        debug_assert!(slot.index() < self.0.len());
        // SAFETY: see the invariant.
        unsafe { &*self.0.as_ptr().cast::<u64>().add(slot.word()).cast() }
    }

    #[inline(always)]
    pub(in crate::snobol4::engine) fn at(&self, slot: Slot) -> Value {
        self.place(slot).fetch()
    }

    /// The same for a value that is looked at, rather than copied whole.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn peek(&self, slot: Slot) -> Value {
        *self.place(slot)
    }

    #[inline(always)]
    pub(in crate::snobol4::engine) fn set(&mut self, slot: Slot, value: Value) {
        debug_assert!(slot.index() < self.0.len());
        // SAFETY: see the invariant.
        unsafe { (*in_list(self.0.as_mut_ptr(), slot)).put(value) }
    }

    /// Pushes the value of each first slot, and gives it that of the second. `saved` has room.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn save(&mut self, saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
        debug_assert!(moves.iter().all(|&(to, from)| to.max(from).index() < self.0.len()));
        let height = saved.len();
        assert!(height + moves.len() <= saved.capacity());
        // SAFETY: see the invariant. There is room for all that is written, and all that counts is.
        unsafe {
            saved.set_len(height + moves.len());
            let (values, room) = (self.0.as_mut_ptr(), saved.as_mut_ptr().add(height));
            unrolled(moves, |index, &(to, from)| {
                let (to, kept) = (in_list(values, to), room.add(index));
                let old = (*to).fetch();
                (&raw mut (*kept).head).write_volatile(old.head);
                (&raw mut (*kept).data).write_volatile(old.data);
                (*to).put((*in_list(values, from)).fetch());
            });
        }
    }

    /// Undoes [`Self::save`], if no slot came first twice.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn restore(&mut self, saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
        let height = saved.len().checked_sub(moves.len()).expect("the values were saved");
        // SAFETY: see the invariant. What is read was in `saved` until now.
        unsafe {
            saved.set_len(height);
            let (values, kept) = (self.0.as_mut_ptr(), saved.as_ptr().add(height));
            unrolled(moves, |index, &(to, _)| (*in_list(values, to)).put((*kept.add(index)).fetch()));
        }
    }
}

#[inline(always)]
fn in_list(values: *mut Value, slot: Slot) -> *mut Value {
    values.cast::<u64>().wrapping_add(slot.word()).cast()
}

/// A loop that is cheap to begin, since most calls have few variables.
#[inline(always)]
fn unrolled<T>(items: &[T], mut visit: impl FnMut(usize, &T)) {
    const FEW: usize = 8;
    for index in 0..FEW {
        let Some(item) = items.get(index) else { return };
        visit(index, item);
    }
    items.iter().enumerate().skip(FEW).for_each(|(index, item)| visit(index, item));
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
