//! What is noted of array elements, table entries and fields, which the collector moves.

use indexmap::IndexMap;
use indexmap::map::MutableKeys;
use rustc_hash::FxBuildHasher;

use super::Value;

pub(super) struct Places<T>(IndexMap<Value, T, FxBuildHasher>);

impl<T: Copy> Places<T> {
    pub(super) fn new() -> Self {
        Self(IndexMap::default())
    }

    pub(super) fn get(&self, place: Value) -> Option<T> {
        self.0.get(&place).copied()
    }

    pub(super) fn insert(&mut self, place: Value, note: T) {
        self.0.insert(place, note);
    }

    pub(super) fn remove(&mut self, place: Value) -> Option<T> {
        self.0.swap_remove(&place)
    }

    /// For the collector. No place can be found again before [`Self::moved`].
    pub(super) fn moving(&mut self) -> impl Iterator<Item = (&mut Value, &mut T)> {
        self.0.iter_mut2()
    }

    pub(super) fn moved(&mut self) {
        self.0 = std::mem::take(&mut self.0).into_iter().collect();
    }
}
