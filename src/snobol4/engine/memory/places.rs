//! A map whose keys are array elements, table entries and fields, which the collector moves.

use indexmap::IndexMap;
use indexmap::map::MutableKeys;
use rustc_hash::FxBuildHasher;

use crate::snobol4::engine::Value;

pub(crate) struct Places<T>(IndexMap<Value, T, FxBuildHasher>);

impl<T: Copy> Places<T> {
    pub(crate) fn new() -> Self {
        Self(IndexMap::default())
    }

    pub(crate) fn get(&self, place: Value) -> Option<T> {
        self.0.get(&place).copied()
    }

    pub(crate) fn insert(&mut self, place: Value, note: T) {
        self.0.insert(place, note);
    }

    pub(crate) fn remove(&mut self, place: Value) -> Option<T> {
        self.0.swap_remove(&place)
    }

    /// Lets the collector update the keys. Lookups are invalid until [`Self::moved`] has been called.
    pub(crate) fn moving(&mut self) -> impl Iterator<Item = (&mut Value, &mut T)> {
        self.0.iter_mut2()
    }

    pub(crate) fn moved(&mut self) {
        self.0 = std::mem::take(&mut self.0).into_iter().collect();
    }
}
