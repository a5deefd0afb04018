//! Remembers what was made from a string. A collection moves strings, so it empties every cache.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::snobol4::engine::{Heap, Set, Value};
use crate::snobol4::syntax::Name;

/// Each string has one slot, chosen by its text, and drives out what was there.
pub(crate) struct Cache<T> {
    slots: Vec<Option<(Value, T)>>,
}

const SLOTS: usize = 512;

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { slots: Vec::new() }
    }
}

impl<T: Copy> Cache<T> {
    #[inline(always)]
    fn slot(heap: &Heap, string: Value) -> usize {
        let mut hasher = FxHasher::default();
        hasher.write(heap.bytes(string));
        hasher.finish() as usize % SLOTS
    }

    #[inline(always)]
    pub(crate) fn get(&self, heap: &Heap, string: Value) -> Option<T> {
        let (key, made) = (*self.slots.get(Self::slot(heap, string))?)?;
        heap.identical(key, string).then_some(made)
    }

    pub(crate) fn put(&mut self, heap: &Heap, string: Value, made: T) {
        self.slots.resize(SLOTS, None);
        self.slots[Self::slot(heap, string)] = Some((string, made));
    }

    pub(crate) fn clear(&mut self) {
        self.slots.clear();
    }
}

#[derive(Default)]
pub(crate) struct Caches {
    pub sets: Cache<Set>,
    pub names: Cache<Name>,
    /// By prototype: the last definition.
    pub definitions: Cache<u32>,
    /// What `DATATYPE` gave, by tag and then by kind of record.
    pub type_names: Vec<Value>,
    /// The last few pairs of arguments to `REPLACE`, with their tables.
    pub translations: Vec<(Value, Value, [u8; 256])>,
}

impl Caches {
    pub(crate) fn clear(&mut self) {
        self.sets.clear();
        self.names.clear();
        self.definitions.clear();
        self.type_names.clear();
        self.translations.clear();
    }
}
