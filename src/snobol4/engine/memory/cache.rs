//! Caches that are keyed by strings. A collection moves strings, so it clears the caches that point to them.

use crate::snobol4::engine::values::text::mix;
use crate::snobol4::engine::{Heap, Set, Tag, Value};
use crate::snobol4::syntax::Name;

/// A direct-mapped cache: the hash of a string selects one slot, and a new entry evicts the old one.
pub(crate) struct Cache<T> {
    /// An empty slot has a key that is no string. With `Option`, optimised code would compare the uninitialised key of
    /// a `None` first, which valgrind reports.
    slots: Vec<(Value, T)>,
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
        heap.hash_string(string) as usize % SLOTS
    }

    #[inline(always)]
    pub(crate) fn get(&self, heap: &Heap, string: Value) -> Option<T> {
        let (key, made) = *self.slots.get(Self::slot(heap, string))?;
        heap.identical(key, string).then_some(made)
    }

    pub(crate) fn put(&mut self, heap: &Heap, string: Value, made: T) {
        self.slots.resize(SLOTS, (Value::new(Tag::Raw, 0, 0), made));
        self.slots[Self::slot(heap, string)] = (string, made);
    }

    pub(crate) fn clear(&mut self) {
        self.slots.clear();
    }
}

/// A cache of the names of strings of up to eight bytes. It holds their bytes, so it survives a collection.
#[derive(Default)]
pub(crate) struct ShortNames(Vec<(u64, u32, Name)>);

impl ShortNames {
    const SLOTS: usize = 1024;

    /// The bytes of the concatenation of two strings, and its slot.
    #[inline(always)]
    fn key(heap: &Heap, left: Value, right: Value) -> Option<(u64, usize)> {
        let is_short = left.is(Tag::String)
            && right.is(Tag::String)
            && (1..=8).contains(&(left.wide_extra() + right.wide_extra()));
        if !is_short {
            return None;
        }
        let word = heap.short(left) | if right.is_null() { 0 } else { heap.short(right) << (8 * left.len()) };
        Some((word, mix(word) as usize % Self::SLOTS))
    }

    #[inline(always)]
    pub(crate) fn get(&self, heap: &Heap, left: Value, right: Value) -> Option<Name> {
        let (word, slot) = Self::key(heap, left, right)?;
        let &(known, length, name) = self.0.get(slot)?;
        (known == word && length as usize == left.len() + right.len()).then_some(name)
    }

    /// Says whether the string is short enough.
    pub(crate) fn put(&mut self, heap: &Heap, string: Value, name: Name) -> bool {
        let Some((word, slot)) = Self::key(heap, string, Value::NULL) else { return false };
        self.0.resize(Self::SLOTS, (0, 0, name));
        self.0[slot] = (word, string.len() as u32, name);
        true
    }
}

#[derive(Default)]
pub(crate) struct Caches {
    pub short_names: ShortNames,
    pub sets: Cache<Set>,
    pub names: Cache<Name>,
    /// By prototype: the last definition.
    pub definitions: Cache<u32>,
    /// The results of `DATATYPE`, by tag and then by kind of record.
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
