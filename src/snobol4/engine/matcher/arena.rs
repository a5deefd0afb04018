//! A list that the steps of patterns point into, and that is read without checking bounds.
//!
//! Invariant: an [`Id`] is less than the length of `items`. Only this module makes ids, and `items` never shrinks:
//! [`Arena::truncate`] leaves the dropped items in place, to be overwritten. Using the id of a dropped item is a bug,
//! which a build with debug assertions reports, but it cannot read outside the list.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Index;

#[derive(Clone, Copy, Debug)]
pub(super) struct Id<T>(u32, PhantomData<T>);

impl<T> Id<T> {
    /// The ids of the two items that every arena begins with.
    pub(super) const FIXED: [Self; 2] = [Self(0, PhantomData), Self(1, PhantomData)];

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl<T> Default for Id<T> {
    fn default() -> Self {
        Self(0, PhantomData)
    }
}

impl<T> PartialEq for Id<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

pub(super) struct Arena<T> {
    items: Vec<T>,
    /// How many of the items are in use.
    length: usize,
}

impl<T: Copy> Arena<T> {
    pub(super) fn new(fixed: [T; 2]) -> Self {
        Self { items: fixed.to_vec(), length: 2 }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, item: T) -> Id<T> {
        let index = self.length;
        match self.items.get_mut(index) {
            Some(dropped) => *dropped = item,
            None => self.items.push(item),
        }
        self.length = index + 1;
        Id(index as u32, PhantomData)
    }

    /// Panics unless the item is in use.
    #[inline(always)]
    pub(super) fn id(&self, index: usize) -> Id<T> {
        assert!(index < self.length, "the arena has no such item");
        Id(index as u32, PhantomData)
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    /// The items in use from `start` on.
    pub(super) fn tail(&mut self, start: usize) -> &mut [T] {
        &mut self.items[start..self.length]
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, Id(index, _): Id<T>) -> &T {
        debug_assert!((index as usize) < self.length);
        // SAFETY: see the invariant.
        unsafe { &*self.items.as_ptr().add(index as usize) }
    }
}

#[test]
#[should_panic = "the arena has no such item"]
fn a_dropped_item_keeps_its_storage_but_gets_no_new_id() {
    let mut arena = Arena::new([0; 2]);
    let id = arena.add(7);
    arena.truncate(2);
    assert_eq!(arena.items[id.index()], 7);
    arena.id(id.index());
}
