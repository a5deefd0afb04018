//! Forms new values. Appending and prepending cost what is added, amortised.

use std::ops::Range;

use super::{Full, Geometry, Item, ROOM, Store};
use crate::smal::engine::tables::Slot;

/// A part of an operand's value. It stays good when `compress` moves the value.
pub(in crate::smal::engine) type Piece = (Slot, Range<usize>);

/// Bytes before and after a value.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides {
    pub before: usize,
    pub after: usize,
}

impl Store {
    /// Gives `to` the value of `from`, of any kind. The GIER forms it anew.
    pub(in crate::smal::engine) fn copy(&mut self, to: Slot, from: Slot) -> Result<(), Full> {
        if self.geometry != Geometry::Bytes && self.item(from).is_string() {
            return self.concatenate(to, &[from]);
        }
        self.share(to, from);
        Ok(())
    }

    /// `INTO to PUT to AND operand`, for two strings in the default geometry.
    #[inline(always)]
    pub(in crate::smal::engine) fn append(&mut self, to: Slot, operand: Slot) -> Result<(), Full> {
        let (item, more) = (self.item(to), self.item(operand));
        let end = item.section().end;
        if end == self.area.len() && more.length <= self.end - end {
            self.push(more.section());
        } else if self.area.get(end..end + more.length).is_some_and(is_room) {
            self.put(more.section(), end);
        } else {
            return self.move_and_append(to, operand);
        }
        self.items[to.index()].length += more.length;
        Ok(())
    }

    /// Even a small value that is appended to gets room, as it is likely to be appended to again.
    #[inline(never)]
    fn move_and_append(&mut self, to: Slot, operand: Slot) -> Result<(), Full> {
        let length = self.item(to).length + self.item(operand).length;
        if length >= self.large {
            return self.concatenate(to, &[to, operand]);
        }
        self.form_small(to, length, &[to, operand])?;
        self.area.resize(self.end.min(self.area.len() + self.large / 2), ROOM);
        Ok(())
    }

    /// Gives `to` the concatenation of `operands`, which are strings.
    pub(in crate::smal::engine) fn concatenate(&mut self, to: Slot, operands: &[Slot]) -> Result<(), Full> {
        let (mut total, mut longest, mut core, mut before) = (0_usize, 0, 0, 0);
        for (index, &operand) in operands.iter().enumerate() {
            let length = self.item(operand).length;
            if length > longest {
                (longest, core, before) = (length, index, total);
            }
            total = total.saturating_add(length);
        }
        let added = Sides { before, after: (total - before).saturating_sub(longest) };
        let mut room = Sides::default();
        if self.geometry == Geometry::Bytes {
            if longest == total {
                self.share(to, operands[core]);
                return Ok(());
            }
            if total < self.large {
                return self.form_small(to, total, operands);
            }
            if self.can_grow(operands[core], added) {
                self.grow(to, operands, core, added);
                return Ok(());
            }
            // A value that has grown on one side is likely to grow there again.
            let spare = |added| if added > 0 && longest >= total / 2 { longest / 2 } else { 0 };
            room = Sides { before: spare(added.before), after: spare(added.after) };
            if let Some(kept) = self.room_beside(operands[core]) {
                room = Sides { before: room.before.max(kept.before), after: room.after.max(kept.after) };
            }
        }
        self.form(to, total, room, operands.iter().map(|&operand| (operand, 0..usize::MAX)))
    }

    /// The room that a value which grows at both ends should get again when it moves.
    fn room_beside(&self, slot: Slot) -> Option<Sides> {
        let item = Some(self.item(slot)).filter(|item| item.position >= self.base)?;
        let spare = |at: usize| if self.area.get(at) == Some(&ROOM) { item.length / 2 } else { 0 };
        Some(Sides { before: spare(item.position - 1), after: spare(item.section().end) })
    }

    #[inline(always)]
    fn form_small(&mut self, to: Slot, length: usize, operands: &[Slot]) -> Result<(), Full> {
        self.reserve(length)?;
        let position = self.area.len();
        for &operand in operands {
            self.push(self.item(operand).section());
        }
        self.set(to, Item::string(position..position + length));
        Ok(())
    }

    /// Whether the value of `slot` has room for `added` beside it. The free area counts as room,
    /// and is cleared for the purpose if need be.
    pub(super) fn can_grow(&mut self, slot: Slot, added: Sides) -> bool {
        if self.reserve(added.after).is_err() {
            return false;
        }
        let Range { start, end } = self.item(slot).section();
        let fits = start >= self.base + added.before
            && is_room(&self.area[start - added.before..start])
            && is_room(&self.area[end..self.area.len().min(end + added.after)]);
        if fits && end + added.after > self.area.len() {
            self.area.resize(end + added.after, ROOM);
        }
        fits
    }

    /// Writes the other operands around the one at `core`, which stays where it is.
    fn grow(&mut self, to: Slot, operands: &[Slot], core: usize, added: Sides) {
        let item = self.item(operands[core]);
        let position = item.position - added.before;
        let mut end = position;
        for (index, &operand) in operands.iter().enumerate() {
            let section = self.item(operand).section();
            let length = section.len();
            if index != core {
                self.put(section, end);
            }
            end += length;
        }
        if to == operands[core] {
            self.items[to.index()] =
                Item { specification: item.specification, ..Item::string(position..end) };
        } else {
            self.disown(operands[core]);
            self.set(to, Item::string(position..end));
        }
    }

    /// Gives `to` a new value of `length` bytes, made of `pieces`. A piece may reach past the
    /// end of its operand. The value gets `room` if there is space for that.
    pub(super) fn form(
        &mut self,
        to: Slot,
        length: usize,
        mut room: Sides,
        pieces: impl Iterator<Item = Piece>,
    ) -> Result<(), Full> {
        let section = |store: &Self, (slot, part): Piece| {
            let item = store.item(slot);
            item.position + part.start..item.position + part.end.min(item.length)
        };
        let size = length.saturating_add(room.before + room.after);
        let reused =
            (length >= self.large && self.geometry == Geometry::Bytes).then(|| self.reuse(size)).flatten();
        let position = if let Some(start) = reused {
            self.area[start..start + room.before].fill(ROOM);
            let mut end = start + room.before;
            for piece in pieces {
                let section = section(self, piece);
                self.put(section.clone(), end);
                end += section.len();
            }
            self.area[end..end + room.after].fill(ROOM);
            start + room.before
        } else {
            if size == length || self.reserve(size).is_err() {
                room = Sides::default();
                self.reserve(length)?;
            }
            self.area.resize(self.area.len() + room.before, ROOM);
            let position = self.area.len();
            pieces.for_each(|piece| self.push(section(self, piece)));
            self.area.resize(self.area.len() + room.after, ROOM);
            self.fill_word();
            position
        };
        self.set(to, self.fresh(position..position + length));
        Ok(())
    }

    /// Copies a section to the start of the free area.
    #[inline(always)]
    pub(super) fn push(&mut self, section: Range<usize>) {
        if section.len() == 1 {
            self.area.push(self.area[section.start]);
        } else {
            self.area.extend_from_within(section);
        }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, section: Range<usize>, position: usize) {
        if section.len() == 1 {
            self.area[position] = self.area[section.start];
        } else {
            self.area.copy_within(section, position);
        }
    }
}

#[inline(always)]
fn is_room(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == ROOM)
}
