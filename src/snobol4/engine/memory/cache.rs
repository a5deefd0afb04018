//! Remembers what was made from a string. A collection moves strings, so it empties the caches that point to them.

use crate::snobol4::engine::values::text::mix;
use crate::snobol4::engine::{Heap, Set, Tag, Value};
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
        heap.hash_string(string) as usize % SLOTS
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

/// The names that strings of up to eight bytes have spelt, each with its bytes and its length.
#[derive(Default)]
pub(crate) struct ShortNames(Vec<(u64, u32, Name)>);

impl ShortNames {
    const SLOTS: usize = 1024;

    /// The bytes of two strings in a row, and their slot.
    #[inline(always)]
    fn key(heap: &Heap, left: Value, right: Value) -> Option<(u64, usize)> {
        let is_short = left.is(Tag::String)
            && right.is(Tag::String)
            && (1..=8).contains(&(left.wide_extra() + right.wide_extra()));
        let rest = || if right.is_null() { 0 } else { heap.short(right) << (8 * left.len()) };
        is_short.then(|| heap.short(left) | rest()).map(|word| (word, mix(word) as usize % Self::SLOTS))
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
