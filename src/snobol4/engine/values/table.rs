//! Tables, which keep their entries in the order of insertion.
//!
//! The first entries are the dense part for as long as their keys are integers in a row, and are found by
//! subtraction. The others are found through an index of their hashes.

use hashbrown::HashTable;

use crate::snobol4::engine::memory::heap::{ask, reserve_generously};
use crate::snobol4::engine::{Fault, Heap, Result, Tag, Value};

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// Keys and values.
    pub entries: Vec<[Value; 2]>,
    /// The first key of the dense part, and its length.
    dense: (i64, usize),
    /// The hash and the position of each entry after those; empty while there are only a few.
    index: HashTable<(u32, u32)>,
    /// The value of a key that has no entry.
    pub default: Value,
    /// The arguments of `TABLE`, which only its image shows.
    pub sizes: (u32, u32),
    pub frozen: bool,
    /// Its serial number in a dump.
    pub number: usize,
    /// Some key is hashed by its address, so a collection changes its hash.
    keys_move: bool,
    /// Some key has several entries. The index points to the first of them each time.
    keys_repeat: bool,
}

impl Table {
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.entries.capacity() * ENTRY_BYTES
    }

    pub(crate) fn rehash_moved_keys(&mut self, heap: &Heap) {
        if self.keys_move && !self.index.is_empty() {
            self.index.clear();
            self.index_the_rest(heap);
        }
    }

    fn index_the_rest(&mut self, heap: &Heap) {
        for entry in self.dense.1 + self.index.len()..self.entries.len() {
            let key = self.entries[entry][0];
            let first = if self.keys_repeat { heap.find(self, key) } else { None };
            self.add_to_index(heap.hash(key) as u32, first.unwrap_or(entry));
        }
    }

    fn add_to_index(&mut self, hash: u32, entry: usize) {
        self.index.insert_unique(spread(hash), (hash, entry as u32), |&(hash, _)| spread(hash));
    }
}

/// Up to this many entries are searched linearly.
const FEW: usize = 4;
/// The size of an entry, including its share of the index.
const ENTRY_BYTES: usize = 48;

#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Heap {
    pub(crate) fn add_table(&mut self, table: Table) -> Result<Value> {
        self.charge(table.bytes())?;
        reserve_generously(&mut self.tables, 1)?;
        self.tables.push(table);
        Ok(Value::new(Tag::Table, 0, self.tables.len() - 1))
    }

    pub(crate) fn new_table(&mut self, sizes: (u32, u32), default: Value) -> Result<Value> {
        self.add_table(Table { sizes, default, ..Table::default() })
    }

    #[inline(always)]
    fn find(&self, table: &Table, key: Value) -> Option<usize> {
        self.find_plainly(table, key).unwrap_or_else(|| self.find_any(table, key))
    }

    /// The fast path of [`Self::find`], for keys in the dense part and short strings. The outer `None` means another key.
    #[inline(always)]
    fn find_plainly(&self, table: &Table, key: Value) -> Option<Option<usize>> {
        if !key.is(Tag::String) {
            let offset = key.as_integer()?.wrapping_sub(table.dense.0) as u64;
            return (offset < table.dense.1 as u64).then_some(Some(offset as usize));
        }
        if key.len() > 8 || table.index.is_empty() {
            return None;
        }
        let hash = self.hash_string(key) as u32;
        let Some(&(_, entry)) = table.index.find(spread(hash), |&(other, _)| other == hash) else {
            return Some(None);
        };
        self.plainly_identical(table.entries.get(entry as usize)?[0], key)?.then_some(Some(entry as usize))
    }

    #[inline(never)]
    fn find_any(&self, table: &Table, key: Value) -> Option<usize> {
        if table.index.is_empty() {
            return (table.dense.1..table.entries.len())
                .find(|&entry| self.identical(table.entries[entry][0], key));
        }
        let hash = self.hash(key) as u32;
        let is_key = |&(_, entry): &(u32, u32)| self.identical(table.entries[entry as usize][0], key);
        let first = table.index.find(spread(hash), |&(other, _)| other == hash)?;
        let found = if is_key(first) { Some(first) } else { table.index.find(spread(hash), is_key) };
        found.map(|&(_, entry)| entry as usize)
    }

    pub(crate) fn has_key(&self, table: Value, key: Value) -> bool {
        self.find(&self.tables[table.data()], key).is_some()
    }

    /// Looking a key up makes no entry.
    #[inline(never)]
    pub(crate) fn table_value(&self, table: Value, key: Value) -> Value {
        let table = &self.tables[table.data()];
        self.find(table, key).map_or(table.default, |entry| table.entries[entry][1])
    }

    pub(crate) fn table_place(&mut self, table: Value, key: Value) -> Result<Value> {
        let entry = match self.find(&self.tables[table.data()], key) {
            Some(entry) => entry,
            None => self.insert(table.data(), key, None)?,
        };
        Ok(Value::new(Tag::Entry, entry, table.data()))
    }

    /// Like [`Self::table_place`], but gives the entry's index, or `None` on an error.
    #[inline(never)]
    pub(crate) fn entry_for(&mut self, table: Value, key: Value) -> Option<usize> {
        self.find(&self.tables[table.data()], key).or_else(|| self.insert(table.data(), key, None).ok())
    }

    /// Adds an entry for a key, even if the key already has one.
    pub(crate) fn new_entry(&mut self, table: Value, key: Value) -> Result<Value> {
        let first = self.find(&self.tables[table.data()], key);
        self.tables[table.data()].keys_repeat |= first.is_some();
        self.insert(table.data(), key, first).map(|entry| Value::new(Tag::Entry, entry, table.data()))
    }

    #[inline(never)]
    fn insert(&mut self, index: usize, key: Value, first_entry: Option<usize>) -> Result<usize> {
        let table = &self.tables[index];
        let entry = table.entries.len();
        if table.frozen {
            return Err(Fault::Variable.into());
        }
        if entry == table.entries.capacity() {
            let more = entry.max(4);
            self.charge(more * ENTRY_BYTES)?;
            let table = &mut self.tables[index];
            ask(|| table.entries.try_reserve_exact(more))?;
        }
        let (hash, moves) = (self.hash(key) as u32, self.is_hashed_by_address(key));
        let table = &mut self.tables[index];
        let (first, dense) = table.dense;
        if let Some(integer) = key.as_integer()
            && entry == dense
            && (dense == 0 || integer.wrapping_sub(first) == dense as i64)
        {
            table.dense = (integer.wrapping_sub(dense as i64), dense + 1);
        } else if entry - dense >= FEW {
            ask(|| {
                table.index.try_reserve(entry + 1 - dense - table.index.len(), |&(hash, _)| spread(hash))
            })?;
            if table.index.is_empty() {
                let mut table = std::mem::take(table);
                table.index_the_rest(self);
                self.tables[index] = table;
            }
            self.tables[index].add_to_index(hash, first_entry.unwrap_or(entry));
        }
        let table = &mut self.tables[index];
        table.entries.push([key, table.default]);
        table.keys_move |= moves;
        Ok(entry)
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, place: Value) -> &mut Value {
        &mut self.tables[place.data()].entries[place.extra()][1]
    }
}
