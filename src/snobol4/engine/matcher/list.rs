//! A list that the steps of patterns point into, read without a check of its bounds.
//!
//! Invariant: an index comes from [`Arena::add`], and is not used once the list has been cut below it. It is cut only when
//! the epoch changes, and never below what a match under way can reach. A build with debug assertions checks this.

use std::ops::{Deref, DerefMut};

pub(super) struct Arena<T>(Vec<T>);

impl<T: Copy> Arena<T> {
    /// The first `items` have their positions as indices.
    pub(super) fn new(items: &[T]) -> Self {
        Self(items.to_vec())
    }

    #[inline(always)]
    pub(super) fn add(&mut self, item: T) -> u32 {
        self.0.push(item);
        self.0.len() as u32 - 1
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    #[inline(always)]
    pub(super) fn at(&self, index: usize) -> &T {
        debug_assert!(index < self.0.len());
        // SAFETY: see the invariant.
        unsafe { &*self.0.as_ptr().add(index) }
    }
}

impl<T> Deref for Arena<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Arena<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
