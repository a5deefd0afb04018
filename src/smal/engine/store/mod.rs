//! The store (Chovanec et al. 1973, 3.4.1): one area that holds the constants, then the work
//! area with the values of variables, then the free area.
//!
//! A variable item is a position and a length. Dropping a value frees nothing at once: it goes to
//! the free table, and `compress` slides the live values together when space runs out.
//!
//! There are two geometries. That of the GIER is fixed, counts words, and copies every value
//! that it forms, as in 1973. The default one counts bytes and grows, and it avoids copies:
//!
//! - A part of a value is a position and a length in the same bytes.
//! - Beside a large value lies room, filled with [`ROOM`], into which it can grow in place.
//!   Whoever writes there first has it, so values need no record of their capacity.
//! - A value that is a variable's own, as no other item overlaps it, is edited in place.

mod compress;
mod concatenate;
mod edit;
pub(crate) mod internals;

use std::ops::Range;

use super::gier;
use super::object::Object;
use super::tables::{OperandItem, Slot};

/// A byte that UTF-8 never has, and so no value.
const ROOM: u8 = 0xff;
/// The work area starts at this size, which stays in the processor's cache.
const LEAST_AREA: usize = 256 << 10;
/// Copying a value below this size costs less than arranging not to.
const LARGE: usize = 128;

/// The value specification, which is one of the paper's four: undefined, logical, empty or string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Specification {
    Undefined,
    False,
    True,
    /// Only on the GIER. In the default geometry an empty string is a string of length zero.
    Empty,
    String,
    /// A string that goes to the free table when it is dropped. In the default geometry no
    /// other item overlaps it. On the GIER the variables of one left part may share it.
    Own,
}

/// A variable item, or a constant item.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub position: usize,
    /// In bytes.
    pub length: usize,
    pub specification: Specification,
}

impl Item {
    pub(super) const UNDEFINED: Self =
        Self { position: 0, length: 0, specification: Specification::Undefined };

    #[inline(always)]
    fn string(section: Range<usize>) -> Self {
        Self {
            position: section.start,
            length: section.end - section.start,
            specification: Specification::String,
        }
    }

    #[inline(always)]
    pub(super) fn is_string(self) -> bool {
        self.specification >= Specification::Empty
    }

    #[inline(always)]
    pub(super) fn is_own(self) -> bool {
        self.specification == Specification::Own
    }

    #[inline(always)]
    pub(super) fn section(self) -> Range<usize> {
        self.position..self.position + self.length
    }

    #[inline(always)]
    fn part(self, part: Range<usize>) -> Self {
        Self::string(self.position + part.start..self.position + part.end)
    }
}

/// The store cannot hold a value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Full {
    AtLimit,
    /// The system gives less than the limit allows.
    Refused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Geometry {
    Bytes,
    /// Every five bytes of the area are one word, and a value begins a word.
    Words {
        free_table: usize,
    },
}

pub(super) struct Store {
    pub geometry: Geometry,
    /// The constants and the work area. The free area begins where this ends.
    area: Vec<u8>,
    /// Where the work area begins.
    base: usize,
    /// Where the free area ends.
    end: usize,
    /// The most that the work area may take.
    limit: usize,
    /// The size from which a value gets room and is a variable's own.
    large: usize,
    /// The operand table, and after it the interpreter's registers.
    items: Vec<Item>,
    free_table: Vec<Range<usize>>,
    /// Scratch for `compress`.
    live: Vec<usize>,
    pub compressions: u64,
}

impl Store {
    pub(super) fn new(object: &Object, slots: usize, max_memory: usize) -> Self {
        let tables = &object.tables;
        let (geometry, limit, least) = if tables.gier {
            let free_table = gier::FREE_TABLE_WORDS.min(gier::BUFFER_WORDS - tables.buffer_words());
            let words = gier::DRUM_WORDS.saturating_sub(object.words() + tables.constant_words());
            let limit = words.min(max_memory / gier::SYMBOLS_PER_WORD) * gier::SYMBOLS_PER_WORD;
            (Geometry::Words { free_table }, limit, limit)
        } else {
            let limit = max_memory.min(usize::MAX / 8);
            (Geometry::Bytes, limit, limit.min(LEAST_AREA))
        };
        // A word of zeros keeps the last constant from growing into the work area.
        let base = tables.constants.len() + gier::SYMBOLS_PER_WORD;
        let mut area = Vec::with_capacity(base + least);
        area.extend(tables.constants.bytes());
        area.resize(base, 0);
        let item = |operand: &OperandItem| match operand {
            OperandItem::Variable(_) => Item::UNDEFINED,
            OperandItem::Constant(section) => Item::string(section.clone()),
        };
        let mut items: Vec<_> = tables.operands.iter().map(item).collect();
        items.resize(slots, Item::UNDEFINED);
        let large = if tables.gier { 1 } else { (limit / 64).clamp(1, LARGE) };
        let (free_table, live) = (Vec::new(), Vec::new());
        Self {
            geometry,
            area,
            base,
            end: base + least,
            limit,
            large,
            items,
            free_table,
            live,
            compressions: 0,
        }
    }

    #[inline(always)]
    pub(super) fn item(&self, slot: Slot) -> Item {
        self.items[slot.index()]
    }

    /// Valid until the store is next changed, as is the item.
    #[inline(always)]
    pub(super) fn bytes(&self, item: Item) -> &[u8] {
        &self.area[item.section()]
    }

    #[inline(always)]
    pub(super) fn value(&self, slot: Slot) -> &[u8] {
        self.bytes(self.item(slot))
    }

    pub(super) fn text(&self, slot: Slot) -> &str {
        str::from_utf8(self.value(slot)).expect("a value is made of whole symbols")
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, item: Item) {
        let old = std::mem::replace(&mut self.items[slot.index()], item);
        if old.is_own() {
            self.release(old);
        }
    }

    #[inline(always)]
    pub(super) fn set_logical(&mut self, slot: Slot, logical: bool) {
        let specification = if logical { Specification::True } else { Specification::False };
        self.set(slot, Item { specification, ..Item::UNDEFINED });
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, slot: Slot) {
        self.set(slot, Item::UNDEFINED);
    }

    /// Gives `to` the very item of `from`, whose value is then stored once for both.
    #[inline(always)]
    pub(super) fn share(&mut self, to: Slot, from: Slot) {
        if to != from {
            self.disown(from);
            self.set(to, self.item(from));
        }
    }

    /// Moves a value from a register to a variable.
    pub(super) fn transfer(&mut self, to: Slot, from: Slot) {
        let item = std::mem::replace(&mut self.items[from.index()], Item::UNDEFINED);
        self.set(to, item);
    }

    /// Notes that another item is about to overlap the value of `slot`.
    #[inline(always)]
    fn disown(&mut self, slot: Slot) {
        let item = &mut self.items[slot.index()];
        if item.is_own() && self.geometry == Geometry::Bytes {
            item.specification = Specification::String;
        }
    }

    /// The item of a value that was just formed.
    #[inline(always)]
    fn fresh(&self, section: Range<usize>) -> Item {
        if section.len() >= self.large {
            Item { specification: Specification::Own, ..Item::string(section) }
        } else if self.geometry == Geometry::Bytes {
            Item::string(section)
        } else {
            Item { specification: Specification::Empty, ..Item::UNDEFINED }
        }
    }

    /// Gives `to` a value from outside the store.
    #[inline(always)]
    pub(super) fn read(&mut self, to: Slot, symbols: &[u8]) -> Result<(), Full> {
        self.reserve(symbols.len())?;
        let position = self.area.len();
        self.area.extend_from_slice(symbols);
        self.end_input(to, position..self.area.len());
        Ok(())
    }

    /// Continues the value that `read` began. Nothing else may be formed in between.
    pub(super) fn read_more(&mut self, to: Slot, symbols: &[u8]) -> Result<(), Full> {
        if self.item(to).length == 0 {
            return self.read(to, symbols);
        }
        let left_in_word = self.area.len() - self.item(to).section().end;
        self.reserve(symbols.len().saturating_sub(left_in_word))?;
        let section = std::mem::replace(&mut self.items[to.index()], Item::UNDEFINED).section();
        self.area.truncate(section.end);
        self.area.extend_from_slice(symbols);
        self.end_input(to, section.start..self.area.len());
        Ok(())
    }

    /// Input is there to be taken apart, which is cheapest if it is nobody's own.
    #[inline(always)]
    fn end_input(&mut self, to: Slot, section: Range<usize>) {
        if self.geometry == Geometry::Bytes {
            return self.set(to, Item::string(section));
        }
        self.fill_word();
        self.set(to, self.fresh(section));
    }

    /// Bytes to a word, or one.
    pub(super) fn unit(&self) -> usize {
        if self.geometry == Geometry::Bytes { 1 } else { gier::SYMBOLS_PER_WORD }
    }

    fn fill_word(&mut self) {
        self.area.resize(self.area.len().next_multiple_of(self.unit()), 0);
    }

    /// The bytes of the work area, with those that no value holds any more.
    #[cfg(feature = "cli")]
    pub(super) fn work_area(&self) -> &[u8] {
        &self.area[self.base..]
    }

    /// Where the work area and the free area lie, and the sections in the free table.
    #[cfg(feature = "cli")]
    pub(super) fn layout(&self) -> (Range<usize>, Range<usize>, &[Range<usize>]) {
        (self.base..self.area.len(), self.area.len()..self.end, &self.free_table)
    }
}

#[cfg(test)]
mod tests;
