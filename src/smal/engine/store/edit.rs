//! Takes parts of values and replaces them. In the default geometry a hole costs nothing, nor does
//! a deleted prefix or suffix, and any other replacement moves only the shorter side.

use std::ops::Range;

use super::concatenate::{Piece, Sides};
use super::{Full, Geometry, Item, ROOM, Specification, Store};
use crate::smal::engine::tables::Slot;

impl Store {
    /// Gives `to`, which is not `from`, a part of the string in `from`.
    #[inline(always)]
    pub(in crate::smal::engine) fn part(
        &mut self,
        to: Slot,
        from: Slot,
        part: Range<usize>,
    ) -> Result<(), Full> {
        let item = self.item(from);
        if item.specification != Specification::String {
            return self.part_of_own(to, from, part);
        }
        self.set(to, item.part(part));
        Ok(())
    }

    /// Sharing a small part would cost a copy of the whole at the next edit, so that part is copied.
    #[inline(never)]
    fn part_of_own(&mut self, to: Slot, from: Slot, part: Range<usize>) -> Result<(), Full> {
        let item = self.item(from);
        if self.geometry != Geometry::Bytes || part.len() <= item.length / 4 {
            return self.form(to, part.len(), Sides::default(), std::iter::once((from, part)));
        }
        self.disown(from);
        self.set(to, item.part(part));
        Ok(())
    }

    /// Gives `to` a part of the first `prefix` bytes of `subject`, and deletes those, in the
    /// default geometry. The two then do not overlap, so the subject stays its variable's own.
    #[inline(always)]
    pub(in crate::smal::engine) fn peel(
        &mut self,
        subject: Slot,
        prefix: usize,
        to: Slot,
        part: Range<usize>,
    ) -> Result<(), Full> {
        let item = self.item(subject);
        if item.is_own() && self.area[item.position.saturating_sub(1)] == ROOM {
            return self.pop(subject, prefix, to, part);
        }
        let rest = &mut self.items[subject.index()];
        rest.position += prefix;
        rest.length -= prefix;
        self.set(to, item.part(part));
        Ok(())
    }

    /// A value with room before it is a stack, and a part left there would block the next push.
    #[inline(never)]
    fn pop(&mut self, subject: Slot, prefix: usize, to: Slot, part: Range<usize>) -> Result<(), Full> {
        self.part_of_own(to, subject, part)?;
        self.delete(subject, 0..prefix)
    }

    /// Deletes a part of the string in `slot`.
    #[inline(always)]
    pub(in crate::smal::engine) fn delete(&mut self, slot: Slot, part: Range<usize>) -> Result<(), Full> {
        self.splice(slot, slot, part, (slot, 0..0))
    }

    /// Gives `to` the string in `from` with `part` replaced by the string in `with`.
    #[inline(always)]
    pub(in crate::smal::engine) fn replace(
        &mut self,
        to: Slot,
        from: Slot,
        part: Range<usize>,
        with: Slot,
    ) -> Result<(), Full> {
        self.splice(to, from, part, (with, 0..self.item(with).length))
    }

    fn splice(&mut self, to: Slot, from: Slot, part: Range<usize>, (with, new): Piece) -> Result<(), Full> {
        let item = self.item(from);
        let length = item.length - part.len() + new.len();
        let mut room = Sides::default();
        if self.geometry == Geometry::Bytes {
            let in_place = item.is_own() && to == from && (with != from || new.is_empty());
            if in_place && self.splice_in_place(from, part.clone(), with, new.len()) {
                return Ok(());
            }
            if new.is_empty() && (part.start == 0 || part.end == item.length) {
                self.disown(from);
                self.set(to, item.part(if part.start == 0 { part.end..item.length } else { 0..part.start }));
                return Ok(());
            }
            if length > item.length && length >= self.large {
                room = Sides { before: length / 4, after: length / 4 };
            }
        }
        self.form(
            to,
            length,
            room,
            [(from, 0..part.start), (with, new), (from, part.end..item.length)].into_iter(),
        )
    }

    /// Moves the shorter side of an own value to fit `length` bytes of `with` in the place of
    /// `part`. False if that side has too little room.
    fn splice_in_place(&mut self, slot: Slot, part: Range<usize>, with: Slot, length: usize) -> bool {
        let front = part.start <= self.item(slot).length - part.end;
        if length > part.len() {
            let more = length - part.len();
            let added =
                if front { Sides { before: more, after: 0 } } else { Sides { before: 0, after: more } };
            if !self.can_grow(slot, added) {
                return false;
            }
        }
        let old = self.item(slot).section();
        let part = old.start + part.start..old.start + part.end;
        let (new, gap) = if front {
            let start = old.start + part.len() - length;
            self.area.copy_within(old.start..part.start, start);
            self.area[old.start.min(start)..start].fill(ROOM);
            (start..old.end, part.end - length)
        } else {
            let end = old.end + length - part.len();
            self.area.copy_within(part.end..old.end, part.start + length);
            self.area[end..old.end.max(end)].fill(ROOM);
            (old.start..end, part.start)
        };
        let position = self.item(with).position;
        self.put(position..position + length, gap);
        self.items[slot.index()] = Item { specification: Specification::Own, ..Item::string(new) };
        true
    }

    /// Gives `to` the `window` of the string in `from`, with each of `parts` replaced by `with`.
    /// The parts are in order, and inside the window.
    pub(in crate::smal::engine) fn replace_all(
        &mut self,
        to: Slot,
        (from, window): Piece,
        parts: impl Iterator<Item = Range<usize>> + Clone,
        with: Slot,
    ) -> Result<(), Full> {
        let new = self.item(with).length;
        let length =
            parts.clone().fold(window.len(), |length, part| (length - part.len()).saturating_add(new));
        let mut kept = window.start;
        let pieces =
            parts.map(|part| (part, new)).chain([(window.end..window.end, 0)]).flat_map(|(part, new)| {
                [(from, std::mem::replace(&mut kept, part.end)..part.start), (with, 0..new)]
            });
        self.form(to, length, Sides::default(), pieces)
    }
}
