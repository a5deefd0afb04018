//! Strings in the heap. Concatenation costs only the added bytes when it extends a long string
//! at either end, since such a string is given room to grow into.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::memory::heap::OVERRUN;
use crate::snobol4::engine::{Fault, Heap, Operation, Result, Runtime, Tag, Value};

/// A shorter string is copied rather than extended.
const LONG: usize = 192;

/// Unused bytes that adjoin a string: from its `edge` to `limit`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub edge: usize,
    pub limit: usize,
}

/// Makes each bit of a hash depend on all bits of the word.
#[inline(always)]
pub(crate) fn mix(word: u64) -> u64 {
    let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

impl Heap {
    #[inline(always)]
    pub(crate) fn bytes(&self, string: Value) -> &[u8] {
        &self.text[string.data()..string.data() + string.len()]
    }

    /// Eight bytes of the text, the first lowest. The text can always be overrun by so many.
    #[inline(always)]
    pub(crate) fn word(text: &[u8], at: usize) -> u64 {
        u64::from_le_bytes(*text[at..].first_chunk().expect("text can be overrun"))
    }

    /// A string of at most eight bytes, as a word.
    #[inline(always)]
    pub(crate) fn short(&self, string: Value) -> u64 {
        Self::word(&self.text, string.data()) & u64::MAX.unbounded_shr(64 - 8 * string.len() as u32)
    }

    #[inline(always)]
    pub(crate) fn hash_string(&self, string: Value) -> u64 {
        if string.len() <= 8 {
            mix(self.short(string) ^ string.wide_extra().rotate_right(4))
        } else {
            self.hash_long(string)
        }
    }

    #[inline(never)]
    fn hash_long(&self, string: Value) -> u64 {
        let mut hasher = FxHasher::default();
        hasher.write(self.bytes(string));
        mix(hasher.finish())
    }

    /// The lexical order of two strings, which their first bytes mostly decide.
    #[inline(always)]
    pub(crate) fn order(&self, left: Value, right: Value) -> std::cmp::Ordering {
        let (first, second) = (Self::word(&self.text, left.data()), Self::word(&self.text, right.data()));
        match ((first ^ second).trailing_zeros() as usize / 8, left.len().min(right.len())) {
            (same, shorter) if same >= shorter => left.len().cmp(&right.len()),
            _ if self.dialect.has(Switch::SignedBytes) => self.signed_order(left, right),
            (8, _) => self.bytes(left).cmp(self.bytes(right)),
            _ => first.swap_bytes().cmp(&second.swap_bytes()),
        }
    }

    #[inline(never)]
    fn signed_order(&self, left: Value, right: Value) -> std::cmp::Ordering {
        let signed = |string| self.bytes(string).iter().map(|byte| byte.cast_signed());
        signed(left).cmp(signed(right))
    }

    #[inline(always)]
    pub(crate) fn check_length(&self, length: usize) -> Result<()> {
        if length > self.max_length { Err(self.too_long(length).into()) } else { Ok(()) }
    }

    #[cold]
    fn too_long(&self, length: usize) -> Fault {
        if length > self.limit { Fault::Storage } else { Fault::StringOverflow }
    }

    /// A new string that `fill` writes. Its first argument is the existing text.
    #[inline(always)]
    pub(crate) fn string_with(
        &mut self,
        length: usize,
        fill: impl FnOnce(&[u8], &mut [u8]),
    ) -> Result<Value> {
        self.check_length(length)?;
        self.text_with(length, fill)
    }

    /// Like [`Self::string_with`], for a string that is as long as `string`.
    #[inline(always)]
    pub(crate) fn rearranged(&mut self, string: Value, fill: impl FnOnce(&[u8], &mut [u8])) -> Result<Value> {
        if string.len() > self.max_length && !self.dialect.has(Switch::ChecksLengths) {
            return Err(self.too_long(string.len()).into());
        }
        self.text_with(string.len(), fill)
    }

    /// Like [`Self::string_with`], for text that is not a string of the program and so is not bound by `&MAXLNGTH`.
    #[inline(always)]
    pub(crate) fn text_with(&mut self, length: usize, fill: impl FnOnce(&[u8], &mut [u8])) -> Result<Value> {
        self.make_room(length)?;
        let start = self.top;
        let (old, new) = self.text.split_at_mut(start);
        fill(old, &mut new[..length]);
        self.top += length;
        Ok(Value::new(Tag::String, length, start))
    }

    #[inline]
    pub(crate) fn string(&mut self, bytes: &[u8]) -> Result<Value> {
        self.check_length(bytes.len())?;
        self.literal(bytes)
    }

    #[inline]
    pub(crate) fn literal(&mut self, bytes: &[u8]) -> Result<Value> {
        match *bytes {
            [byte] => Ok(Value::alphabet(byte, byte)),
            _ => self.text_with(bytes.len(), |_, new| new.copy_from_slice(bytes)),
        }
    }

    /// Copies a string to the top, where room has been made.
    #[inline(always)]
    fn push_string(&mut self, string: Value) {
        let (from, length) = (string.data(), string.len());
        if length <= OVERRUN / 2 {
            self.text.copy_within(from..from + OVERRUN / 2, self.top);
        } else if length <= OVERRUN {
            self.text.copy_within(from..from + OVERRUN, self.top);
        } else {
            self.text.copy_within(from..from + length, self.top);
        }
        self.top += length;
    }

    /// Concatenates two strings.
    #[inline(always)]
    pub(crate) fn join_two(&mut self, left: Value, right: Value) -> Result<Value> {
        let length = left.len() + right.len();
        if length >= LONG || length > self.max_length {
            return self.join(&[left, right]);
        }
        self.make_room(length)?;
        if left.data() + left.len() != self.top {
            self.push_string(left);
        }
        self.push_string(right);
        Ok(Value::new(Tag::String, length, self.top - length))
    }

    /// Concatenates a string and the digits of an integer.
    #[inline(never)]
    pub(crate) fn join_integer(&mut self, left: Value, integer: i64) -> Result<Value> {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(integer).as_bytes();
        let length = left.len() + digits.len();
        if length >= LONG || length > self.max_length {
            let digits = self.literal(digits)?;
            return self.join(&[left, digits]);
        }
        self.make_room(length)?;
        self.push_string(left);
        std::iter::zip(&mut self.text[self.top..], digits).for_each(|(to, &digit)| *to = digit);
        self.top += digits.len();
        Ok(Value::new(Tag::String, length, self.top - length))
    }

    /// Concatenates in one pass, if the parts are strings and integers, two are not null, and the whole is short.
    #[inline(always)]
    pub(crate) fn join_short(&mut self, parts: impl Iterator<Item = Value>) -> Option<Value> {
        let (start, mut count) = (self.top, 0);
        let end = self.text_ready.min(start + LONG.min(self.max_length));
        for part in parts {
            match part.as_integer() {
                None if part.is_null() => continue,
                None if part.is(Tag::String) && part.len() <= end - self.top => self.push_string(part),
                Some(integer) if <i64 as itoa::Integer>::MAX_STR_LEN <= end - self.top => {
                    self.push_integer(integer)
                }
                _ => {
                    count = 0;
                    break;
                }
            }
            count += 1;
        }
        if count < 2 {
            self.top = start;
            return None;
        }
        Some(Value::new(Tag::String, self.top - start, start))
    }

    fn push_integer(&mut self, integer: i64) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(integer).as_bytes();
        std::iter::zip(&mut self.text[self.top..], digits).for_each(|(to, &digit)| *to = digit);
        self.top += digits.len();
    }

    /// Concatenates strings.
    pub(crate) fn join(&mut self, parts: &[Value]) -> Result<Value> {
        let length = parts.iter().map(|part| part.wide_extra()).sum::<u64>().try_into().unwrap_or(usize::MAX);
        if length >= LONG {
            return self.join_long(parts, length);
        }
        self.check_length(length)?;
        self.make_room(length)?;
        for &part in parts {
            self.push_string(part);
        }
        Ok(Value::new(Tag::String, length, self.top - length))
    }

    /// Builds around the longest part, which stays where it is if the others fit beside it.
    fn join_long(&mut self, parts: &[Value], length: usize) -> Result<Value> {
        let (mut core, mut before, mut sum) = (Value::NULL, 0, 0_usize);
        for &part in parts {
            if part.len() > core.len() {
                (core, before) = (part, sum);
            }
            sum = sum.saturating_add(part.len());
        }
        if core.len() == length {
            return Ok(core);
        }
        self.check_length(length)?;
        if length > isize::MAX as usize {
            return Err(Fault::Storage.into());
        }
        let after = length - before - core.len();
        let start = match self.extend(core, before, after)? {
            Some(start) => start,
            None => self.allocate_with_rooms(core, before, after)?,
        };
        let mut to = start;
        for part in parts {
            match part.len() {
                1 => self.text[to] = self.text[part.data()],
                length if part.data() != to => self.text.copy_within(part.data()..part.data() + length, to),
                _ => {}
            }
            to += part.len();
        }
        Ok(Value::new(Tag::String, length, start))
    }

    /// Claims bytes on both sides of `core`, and gives the first.
    fn extend(&mut self, core: Value, before: usize, after: usize) -> Result<Option<usize>> {
        let (start, end) = (core.data(), core.data() + core.len());
        let head = room_at(&self.heads, start, before);
        let tail = room_at(&self.tails, end, after);
        if before > 0 && head.is_none() || after > 0 && tail.is_none() && end != self.top {
            return Ok(None);
        }
        match tail {
            Some(tail) => self.tails[tail].edge += after,
            None => {
                self.make_room(after)?;
                self.top += after;
            }
        }
        if let Some(head) = head {
            self.heads[head].edge -= before;
        }
        Ok(Some(start - before))
    }

    /// Allocates a string with spare room. One that grows by a small part is likely to grow again on that side. It also
    /// keeps room on a side where it had some, so that growing at both ends in turn is cheap too.
    fn allocate_with_rooms(&mut self, core: Value, before: usize, after: usize) -> Result<usize> {
        let length = before + core.len() + after;
        let spare = if core.len() >= length / 4 * 3 { (length / 4).min(self.available() / 8) } else { 0 };
        let head = if before > 0 || room_at(&self.heads, core.data(), 1).is_some() { spare } else { 0 };
        let tail =
            if after > 0 || room_at(&self.tails, core.data() + core.len(), 1).is_some() { spare } else { 0 };
        self.make_room(head + length + tail)?;
        let start = self.top + head;
        if head > 0 {
            self.heads.push(Room { edge: start, limit: self.top });
        }
        self.top = start + length + tail;
        if tail > 0 {
            self.tails.push(Room { edge: start + length, limit: self.top });
        }
        Ok(start)
    }
}

impl Runtime<'_> {
    /// Concatenation: of strings if both are strings or numbers, else of patterns. The null string
    /// leaves the other operand as it is.
    pub(crate) fn concatenate(&mut self, left: Value, right: Value) -> Result<Value> {
        if left.is_null() || right.is_null() {
            return Ok(if left.is_null() { right } else { left });
        }
        if left.is_text() && right.is_text() {
            let (left, right) = (self.string(left)?, self.string(right)?);
            return self.heap.join_two(left, right);
        }
        self.sequence(left, right)
    }

    pub(crate) fn concatenate_all(&mut self, parts: &[Value]) -> Result<Value> {
        if self.dialect.has(Switch::JoinsFromTheRight) {
            parts.iter().try_rfold(Value::NULL, |right, &left| self.concatenate(left, right))
        } else {
            parts.iter().try_fold(Value::NULL, |left, &right| self.concatenate(left, right))
        }
    }

    /// The subject with `replacement` in place of its part from `start` to `end`.
    pub(crate) fn replaced(
        &mut self,
        subject: Value,
        start: usize,
        end: usize,
        mut replacement: Value,
    ) -> Result<Value> {
        if !replacement.is(Tag::String) && self.dialect.has(Switch::SubjectAfterPattern) {
            replacement =
                self.string(replacement).map_err(|stop| self.in_operation(stop, Operation::Replacement))?;
        }
        let (before, after) = (subject.slice(0, start), subject.slice(end, subject.len()));
        if replacement.is_scalar() && !before.is_null() && !after.is_null() {
            let replacement = self.heap.spelled(replacement)?;
            return self.heap.join(&[before, replacement, after]);
        }
        if self.dialect.has(Switch::ChecksLengths) && replacement.is_scalar() && end - start < subject.len() {
            replacement = self.heap.spelled(replacement)?;
            self.heap.check_length(before.len() + replacement.len() + after.len())?;
        }
        let front = self.concatenate(before, replacement)?;
        self.concatenate(front, after)
    }
}

/// The room of at least `size` bytes, which is not 0, whose edge is `edge`. Rooms are in order.
#[inline]
fn room_at(rooms: &[Room], edge: usize, size: usize) -> Option<usize> {
    if size == 0 {
        return None;
    }
    let index = rooms.binary_search_by_key(&edge, |room| room.edge).ok()?;
    (rooms[index].limit.abs_diff(edge) >= size).then_some(index)
}
