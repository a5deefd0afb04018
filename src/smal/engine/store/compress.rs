//! The free table and `compress` (Chovanec et al. 1973, 3.4.1).
//!
//! `spec/proof` has a step-by-step model of `compress_by_table` and of `compress_by_items`, and
//! `tests/spec/proof/compress.rs` compares each with the code here. It is proved of the models that,
//! from a store that meets its invariant, they keep every value and the constants, that two bytes of
//! values share a cell afterwards exactly if they did before, that they empty the free table, and
//! that the invariant holds again. Each function says below what is proved of gaps. That the other
//! operations keep the invariant is only tested. See `spec/src/compress.md`.

use std::ops::Range;

use super::{Full, Geometry, Item, LEAST_AREA, ROOM, Store};
use crate::text::memory;

/// Whether the room beside a large value survives `compress`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Room {
    Keep,
    Drop,
}

impl Store {
    /// Enters a dropped value in the free table, unless it is still the value of a variable.
    #[inline(never)]
    pub(super) fn release(&mut self, old: Item) {
        let Geometry::Words { free_table } = self.geometry else {
            return self.free_table.push(old.section());
        };
        if !self.items.iter().any(|item| item.is_own() && item.position == old.position) {
            self.free_table.push(old.section());
            if self.free_table.len() >= free_table {
                self.compress_by_table();
            }
        }
    }

    /// Takes `length` bytes from the section that was freed last, which is likely in the cache.
    pub(super) fn reuse(&mut self, length: usize) -> Option<usize> {
        let section = self.free_table.last_mut().filter(|section| section.len() >= length)?;
        let position = section.start;
        section.start += length;
        if section.len() < self.large {
            self.free_table.pop();
        }
        Some(position)
    }

    /// Sees to it that the free area has `length` bytes. Items may move.
    #[inline(always)]
    pub(super) fn reserve(&mut self, length: usize) -> Result<(), Full> {
        if length <= self.end - self.area.len() { Ok(()) } else { self.make_space(length) }
    }

    /// The default geometry then has as much free as is live, so that a run of `compress` is paid
    /// for by the bytes that were formed since the last.
    #[cold]
    fn make_space(&mut self, length: usize) -> Result<(), Full> {
        let needed = |store: &Self| (store.area.len() - store.base).saturating_add(length);
        if self.geometry == Geometry::Bytes {
            self.compress_by_items(Room::Keep);
            if needed(self) > self.limit {
                self.compress_by_items(Room::Drop);
            }
        } else {
            self.compress_by_table();
        }
        let needed = needed(self);
        if needed > self.limit {
            return Err(Full::AtLimit);
        }
        let generous = (2 * needed + size_of_val(&self.items[..])).max(LEAST_AREA);
        // The system may give less than the limit allows.
        for size in [generous, needed + needed / 8] {
            let end = self.base + size.min(self.limit);
            if memory::granted(|| self.area.try_reserve_exact(end - self.area.len())) {
                self.end = end;
                return Ok(());
            }
        }
        Err(Full::Refused)
    }

    /// The paper's compress: it closes each section of the free table, and empties that.
    ///
    /// Afterwards every word of the work area holds a part of a value (`CompressByTable.v`). This needs
    /// each word to belong either to one value, which items may share as a whole, or to one entry of the table.
    pub(super) fn compress_by_table(&mut self) {
        self.compressions += 1;
        let unit = self.unit();
        self.free_table.sort_unstable_by_key(|section| section.start);
        while let Some(section) = self.free_table.pop() {
            let words = section.start..section.end.next_multiple_of(unit);
            for item in self.items.iter_mut().filter(|item| item.position >= words.end) {
                item.position -= words.len();
            }
            self.area.drain(words);
        }
    }

    /// The same in the default geometry, whose free table does not know of values that shared their bytes.
    ///
    /// Afterwards every byte of the work area belongs to a value or, with [`Room::Keep`], is room that
    /// `with_room` kept beside a large run (`CompressByItems.v`). This needs each item to lie inside the
    /// area, and on one side of the base.
    pub(super) fn compress_by_items(&mut self, room: Room) {
        self.compressions += 1;
        self.free_table.clear();
        let mut live = std::mem::take(&mut self.live);
        live.clear();
        for (index, item) in self.items.iter_mut().enumerate() {
            if item.length == 0 {
                item.position = 0;
            } else if item.position >= self.base {
                live.push(index);
            }
        }
        live.sort_unstable_by_key(|&index| self.items[index].position);

        // What is kept has been read up to `read`, and now ends at `written`.
        let (mut read, mut written) = (self.base, self.base);
        let mut rest = live.as_slice();
        while !rest.is_empty() {
            let (count, mut run) = self.overlapping(rest);
            let sharers;
            (sharers, rest) = rest.split_at(count);
            if room == Room::Keep && run.len() >= self.large {
                let next = rest.first().map_or(self.area.len(), |&index| self.items[index].position);
                run = self.with_room(run, read..next);
            }
            if run.start != written {
                self.area.copy_within(run.clone(), written);
            }
            for &index in sharers {
                self.items[index].position -= run.start - written;
            }
            (read, written) = (run.end, written + run.len());
        }
        self.area.truncate(written);
        self.live = live;
    }

    /// How many of the first `sorted` items hang together by overlapping, and what they cover.
    fn overlapping(&self, sorted: &[usize]) -> (usize, Range<usize>) {
        let mut run = self.items[sorted[0]].section();
        let mut count = 1;
        while let Some(item) =
            sorted.get(count).map(|&index| self.items[index]).filter(|item| item.position < run.end)
        {
            run.end = run.end.max(item.section().end);
            count += 1;
        }
        (count, run)
    }

    /// A run with the room beside it, inside `bounds`, but no more than half its size on a side.
    fn with_room(&self, run: Range<usize>, bounds: Range<usize>) -> Range<usize> {
        let most = run.len() / 2;
        let before =
            self.area[bounds.start..run.start].iter().rev().take(most).take_while(|&&byte| byte == ROOM);
        let after = self.area[run.end..bounds.end].iter().take(most).take_while(|&&byte| byte == ROOM);
        run.start - before.count()..run.end + after.count()
    }
}
