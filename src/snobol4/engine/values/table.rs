//! Tables, which keep their entries in the order of insertion.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use crate::snobol4::engine::memory::heap::{ask, reserve_generously};
use crate::snobol4::engine::{Fault, Heap, Result, Tag, Value};

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// Keys and values.
    pub entries: Vec<[Value; 2]>,
    /// The hash and the index of each entry; empty while there are only a few.
    index: HashTable<(u32, u32)>,
    /// What a key without an entry gives.
    pub default: Value,
    /// The arguments of `TABLE`, which only its image shows.
    pub sizes: (u32, u32),
    pub frozen: bool,
    /// What a dump calls it.
    pub number: usize,
    /// Some key is known by where it lies, so a collection changes its hash.
    keys_move: bool,
}

impl Table {
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.entries.capacity() * ENTRY_BYTES
    }

    pub(crate) fn rehash_moved_keys(&mut self, text: &[u8]) {
        if self.keys_move && self.entries.len() > FEW {
            self.index.clear();
            self.index_the_rest(text);
        }
    }

    fn index_the_rest(&mut self, text: &[u8]) {
        for entry in self.index.len()..self.entries.len() {
            let hash = hash(self.entries[entry][0], text);
            self.index.insert_unique(spread(hash), (hash, entry as u32), |&(hash, _)| spread(hash));
        }
    }
}

/// So many entries are searched in turn.
const FEW: usize = 4;
/// With its share of the index.
const ENTRY_BYTES: usize = 48;

#[inline(always)]
fn hash(key: Value, text: &[u8]) -> u32 {
    let mut hasher = FxHasher::default();
    if key.is(Tag::String) {
        hasher.write(&text[key.data()..key.data() + key.len()]);
    } else if !key.is_pattern() && !key.is(Tag::Expression) {
        hasher.write_u64(key.wide_data() ^ key.wide_data() >> 32);
    }
    hasher.finish() as u32
}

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
        if table.entries.len() <= FEW {
            return table.entries.iter().position(|entry| self.identical(entry[0], key));
        }
        let hash = hash(key, &self.text);
        let same = |&(other, entry): &(u32, u32)| {
            other == hash && self.identical(table.entries[entry as usize][0], key)
        };
        table.index.find(spread(hash), same).map(|&(_, entry)| entry as usize)
    }

    /// The entries that are not null, as they lie in SPITBOL's buckets: from the first bucket on, or from the last.
    pub(crate) fn in_buckets(&self, table: Value, backwards: bool) -> Vec<usize> {
        let Table { entries, sizes, .. } = &self.tables[table.data()];
        let hash = |key: Value| match (key.tag(), key.as_integer(), key.as_real()) {
            (Tag::String, ..) => {
                let (mut words, bytes) = ([[0; 8]; 3], self.bytes(key));
                std::iter::zip(words.as_flattened_mut(), bytes).for_each(|(to, from)| *to = *from);
                words.into_iter().map(i64::from_le_bytes).fold(bytes.len() as i64, |hash, word| hash ^ word)
                    & i64::MAX
            }
            (_, Some(integer), _) => integer,
            (.., real) => real.map_or(0, |real| real.to_bits() as i64),
        };
        let mut order: Vec<_> = (0..entries.len()).filter(|&entry| !entries[entry][1].is_null()).collect();
        order.sort_by_cached_key(|&entry| {
            let bucket = hash(entries[entry][0]).unsigned_abs() % u64::from(sizes.0.max(1));
            if backwards { !bucket } else { bucket }
        });
        order
    }

    pub(crate) fn has_key(&self, table: Value, key: Value) -> bool {
        self.find(&self.tables[table.data()], key).is_some()
    }

    /// Looking a key up makes no entry.
    pub(crate) fn table_value(&self, table: Value, key: Value) -> Value {
        let table = &self.tables[table.data()];
        self.find(table, key).map_or(table.default, |entry| table.entries[entry][1])
    }

    pub(crate) fn table_place(&mut self, table: Value, key: Value) -> Result<Value> {
        let entry = match self.find(&self.tables[table.data()], key) {
            Some(entry) => entry,
            None => self.insert(table.data(), key)?,
        };
        Ok(Value::new(Tag::Entry, entry, table.data()))
    }

    fn insert(&mut self, index: usize, key: Value) -> Result<usize> {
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
        let table = &mut self.tables[index];
        if entry >= FEW && entry >= table.index.capacity() {
            ask(|| table.index.try_reserve(entry + 1 - table.index.len(), |&(hash, _)| spread(hash)))?;
        }
        table.entries.push([key, table.default]);
        if entry >= FEW {
            table.index_the_rest(&self.text);
        }
        table.keys_move |= !key.is_scalar();
        Ok(entry)
    }

    #[inline(always)]
    pub(crate) fn entry(&mut self, place: Value) -> &mut Value {
        &mut self.tables[place.data()].entries[place.extra()][1]
    }
}
