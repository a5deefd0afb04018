//! Scans the subject: for runs of a set, for positions at which a pattern can begin, and for simple patterns.

use memchr::{memchr, memmem};

use super::steps::{END, First};
use crate::snobol4::engine::{Heap, Set, Tag, Value};

/// Most searches end within this many bytes, which is too soon for vector code to pay.
const NEAR: usize = 8;

#[inline(always)]
pub(super) fn span(subject: &[u8], mut cursor: usize, table: &[u8; 256]) -> usize {
    while subject.get(cursor).is_some_and(|&byte| table[usize::from(byte)] != 0) {
        cursor += 1;
    }
    cursor
}

#[inline(always)]
pub(super) fn break_at(subject: &[u8], cursor: usize, set: Set, text: &[u8]) -> Option<usize> {
    if let Some(byte) = set.only(text) {
        return find_byte(subject, cursor, byte);
    }
    let table = set.table(text);
    subject[cursor..].iter().position(|&byte| table[usize::from(byte)] != 0).map(|length| cursor + length)
}

#[inline(always)]
fn find_byte(subject: &[u8], cursor: usize, byte: u8) -> Option<usize> {
    let ahead = subject.get(cursor..)?;
    let Some((near, far)) = ahead.split_first_chunk::<NEAR>() else {
        return ahead.iter().position(|&other| other == byte).map(|length| cursor + length);
    };
    // The lowest byte that is zero after the exclusive or is the first to have its high bit set.
    const ONES: u64 = u64::MAX / 255;
    let word = u64::from_le_bytes(*near) ^ (ONES * u64::from(byte));
    match word.wrapping_sub(ONES) & !word & (ONES << 7) {
        0 => memchr(byte, far).map(|length| cursor + NEAR + length),
        found => Some(cursor + found.trailing_zeros() as usize / 8),
    }
}

/// Whether the text at `at` begins with the low `length` bytes of `expected`, which are 1 to 8.
#[inline(always)]
pub(super) fn has_word(text: &[u8], at: usize, expected: u64, length: u8) -> bool {
    (Heap::word(text, at) ^ expected) << (64 - 8 * u32::from(length)) == 0
}

#[inline(always)]
fn begins_with(subject: &[u8], cursor: usize, string: &[u8]) -> bool {
    subject.get(cursor..cursor + string.len()).is_some_and(|ahead| {
        if string.len() > NEAR {
            ahead == string
        } else {
            std::iter::zip(ahead, string).all(|(left, right)| left == right)
        }
    })
}

/// Where `string`, which is not null, next occurs. Linear at worst.
#[inline(always)]
pub(super) fn find_string(subject: &[u8], mut cursor: usize, string: &[u8]) -> Option<usize> {
    // A linear search is costly to set up, and a false start is cheap if the string is short.
    const FALSE_STARTS: usize = 32;
    for _ in 0..if string.len() > NEAR { NEAR } else { FALSE_STARTS } {
        cursor = find_byte(subject, cursor, string[0])?;
        if string.len() == 1 || begins_with(subject, cursor, string) {
            return Some(cursor);
        }
        cursor += 1;
    }
    memmem::find(&subject[cursor..], string).map(|length| cursor + length)
}

#[inline(always)]
pub(super) fn find_first(subject: &[u8], cursor: usize, first: &First, text: &[u8]) -> Option<usize> {
    if first.prefix.is_null() {
        let ahead = subject.get(cursor..)?;
        let length = if first.at_start && cursor == 0 {
            Some(0)
        } else if ahead.len() > 8 * NEAR && !first.has_bytes() {
            None
        } else {
            ahead.iter().position(|&byte| first.has(byte.into()))
        };
        return length.or(first.has(END).then_some(ahead.len())).map(|length| cursor + length);
    }
    find_string(subject, cursor, &text[first.prefix.data()..][..first.prefix.len()])
}

/// Where a pattern that is known only now can next begin.
#[inline(always)]
pub(super) fn find_value(subject: &[u8], cursor: usize, pattern: Value, text: &[u8]) -> Option<usize> {
    match pattern.tag() {
        Tag::String if !pattern.is_null() => {
            find_string(subject, cursor, &text[pattern.data()..][..pattern.len()])
        }
        Tag::Pos => Some(pattern.data()).filter(|position| (cursor..=subject.len()).contains(position)),
        Tag::Rpos => subject.len().checked_sub(pattern.data()).filter(|&position| position >= cursor),
        Tag::Any | Tag::Span if cursor <= subject.len() => {
            break_at(subject, cursor, Set(pattern.data()), text)
        }
        _ => (cursor <= subject.len()).then_some(cursor),
    }
}

/// The end of the shortest balanced string at `cursor`.
#[inline]
pub(super) fn balanced(subject: &[u8], cursor: usize) -> Option<usize> {
    let mut open = 0_usize;
    for (position, byte) in subject.iter().enumerate().skip(cursor) {
        match byte {
            b'(' => open += 1,
            b')' => open = open.checked_sub(1)?,
            _ => {}
        }
        if open == 0 {
            return Some(position + 1);
        }
    }
    None
}

#[derive(Clone, Copy)]
pub(super) enum Tried {
    To(usize),
    /// It fails here, and needs this many bytes anywhere.
    Mismatch(usize),
    /// It fails here and further on.
    Short,
}

#[inline(always)]
pub(super) fn tab(position: usize, cursor: usize, length: usize) -> Tried {
    if cursor <= position && position <= length { Tried::To(position) } else { Tried::Short }
}

#[inline(always)]
pub(super) fn pos(position: usize, cursor: usize, length: usize) -> Tried {
    match position {
        _ if position == cursor => Tried::To(cursor),
        _ if cursor < position && position <= length => Tried::Mismatch(0),
        _ => Tried::Short,
    }
}

/// The cursor after [`simple`], as a function that is not inlined.
#[inline(never)]
pub(super) fn simple_end(pattern: Value, subject: &[u8], cursor: usize, text: &[u8]) -> Option<usize> {
    if let Tried::To(end) = simple(pattern, subject, cursor, text) { Some(end) } else { None }
}

/// A pattern for which [`Value::is_simple_pattern`] holds.
#[inline(always)]
pub(super) fn simple(pattern: Value, subject: &[u8], cursor: usize, text: &[u8]) -> Tried {
    let (data, length) = (pattern.data(), subject.len());
    let one = |inside: bool| match subject.get(cursor) {
        Some(&byte) if Set(data).has(text, byte) == inside => Tried::To(cursor + 1),
        _ => Tried::Mismatch(1),
    };
    match pattern.tag() {
        Tag::String if begins_with(subject, cursor, &text[data..data + pattern.len()]) => {
            Tried::To(cursor + pattern.len())
        }
        Tag::String => Tried::Mismatch(pattern.len()),
        Tag::Len => tab(cursor + data, cursor, length),
        Tag::Pos => pos(data, cursor, length),
        Tag::Rpos => pos(length.wrapping_sub(data), cursor, length),
        Tag::Tab => tab(data, cursor, length),
        Tag::Rtab => tab(length.wrapping_sub(data), cursor, length),
        Tag::Any => one(true),
        Tag::NotAny => one(false),
        Tag::Span => Some(span(subject, cursor, Set(data).table(text)))
            .filter(|&end| end > cursor)
            .map_or(Tried::Mismatch(1), Tried::To),
        _ => break_at(subject, cursor, Set(data), text).map_or(Tried::Short, Tried::To),
    }
}
