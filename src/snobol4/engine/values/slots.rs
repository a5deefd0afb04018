//! The values of all variables, constants and temporaries, which code reads and writes without checking bounds.
//!
//! Invariant: a [`Slot`] is in bounds. Only [`Slots::slot`] makes one, after checking that, and the list never shrinks.
#![allow(unsafe_code)]

use std::collections::TryReserveError;
use std::fmt;
use std::ops::{Deref, DerefMut};

use super::value::Value;
use crate::snobol4::syntax::Name;

/// The offset of a value in [`Slots`]. It counts words, since a processor can scale an index by 8 but not by 16.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub(crate) fn name(self) -> Name {
        Name(self.0 / 2)
    }

    #[inline(always)]
    fn within(self, values: *const Value) -> *mut Value {
        values.cast::<u64>().wrapping_add(self.0 as usize).cast_mut().cast()
    }
}

impl fmt::Debug for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{};", self.index())
    }
}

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

    /// Assigns a word at a time, for the same reason.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: Self) {
        // SAFETY: the pointers come from a reference.
        unsafe {
            (&raw mut self.head).write_volatile(value.head);
            (&raw mut self.data).write_volatile(value.data);
        }
    }
}

/// Indexed by name. It has no `Default`, so `mem::take` cannot empty it.
pub(crate) struct Slots(Vec<Value>);

impl Slots {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    /// Panics unless [`Self::cover`] has given the name a value.
    #[inline(always)]
    pub(crate) fn slot(&self, name: Name) -> Slot {
        assert!(name.index() < self.0.len(), "the name has no slot");
        Slot(2 * name.0)
    }

    /// Grows the list to `count` values.
    pub(crate) fn cover(&mut self, count: usize) {
        self.0.resize(count.max(self.0.len()), Value::NULL);
    }

    pub(crate) fn try_reserve(&mut self, more: usize) -> Result<(), TryReserveError> {
        self.0.try_reserve(more)
    }

    #[inline(always)]
    fn place(&self, slot: Slot) -> &Value {
        // SAFETY: see the invariant.
        unsafe { &*slot.within(self.0.as_ptr()) }
    }

    #[inline(always)]
    pub(crate) fn at(&self, slot: Slot) -> Value {
        self.place(slot).fetch()
    }

    /// Reads a value that will be inspected rather than copied whole, so the compiler may load only a part.
    #[inline(always)]
    pub(crate) fn peek(&self, slot: Slot) -> Value {
        *self.place(slot)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, value: Value) {
        // SAFETY: see the invariant.
        unsafe { (*slot.within(self.0.as_mut_ptr())).put(value) }
    }

    /// For each move `(to, from)`, pushes the value of `to` and copies `from` into it. Panics unless `saved` has room.
    #[inline(always)]
    pub(crate) fn save(&mut self, saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
        let height = saved.len();
        assert!(height + moves.len() <= saved.capacity());
        // SAFETY: see the invariant. The capacity has been checked, and the loop initialises each new element.
        unsafe {
            saved.set_len(height + moves.len());
            let (values, room) = (self.0.as_mut_ptr(), saved.as_mut_ptr().add(height));
            unrolled(moves, |index, &(to, from)| {
                let (to, kept) = (to.within(values), room.add(index));
                let old = (*to).fetch();
                (&raw mut (*kept).head).write_volatile(old.head);
                (&raw mut (*kept).data).write_volatile(old.data);
                (*to).put((*from.within(values)).fetch());
            });
        }
    }

    /// Undoes [`Self::save`], provided that no slot is the target of two moves.
    #[inline(always)]
    pub(crate) fn restore(&mut self, saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
        let height = saved.len().checked_sub(moves.len()).expect("the values were saved");
        // SAFETY: see the invariant. The elements that are read were in `saved` just before.
        unsafe {
            saved.set_len(height);
            let (values, kept) = (self.0.as_mut_ptr(), saved.as_ptr().add(height));
            unrolled(moves, |index, &(to, _)| (*to.within(values)).put((*kept.add(index)).fetch()));
        }
    }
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

#[test]
#[should_panic = "the name has no slot"]
fn a_slot_beyond_the_list_cannot_be_made() {
    let mut slots = Slots::new();
    slots.cover(2);
    assert!(slots.at(slots.slot(Name(1))).is_null());
    slots.slot(Name(2));
}
