//! A value is two words, and is copied freely. Numbers, simple patterns and names fit in the words themselves. A string
//! is a position and a length in the heap, so a substring needs no copy.

use crate::snobol4::syntax::Name;

macro_rules! tags {
    ($($(#[$doc:meta])* $tag:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[repr(u8)]
        pub(crate) enum Tag {
            $($(#[$doc])* $tag,)*
        }

        impl Tag {
            #[inline(always)]
            pub(super) fn from_byte(byte: u8) -> Self {
                match byte {
                    $(_ if byte == Self::$tag as u8 => Self::$tag,)*
                    _ => Self::Raw,
                }
            }
        }
    };
}

// Each comment says what `extra` and `data` hold. Ranges of tags matter: see the predicates below.
tags! {
    /// Length, position in the text.
    String,
    Integer,
    Real,
    /// -, the number.
    Len, Pos, Rpos, Tab, Rtab,
    /// -, the position of a [`crate::snobol4::engine::Set`] in the text.
    Any, NotAny, Span, Break, BreakX,
    Arb, Bal, Fail, Fence, Abort, Succeed,
    /// The engine's stand-in for an operand of a pattern: a summary, its index.
    Parameter,
    /// A summary, the first of three cells.
    Sequence, Choice, Arbno, Fenced, Conditional, Immediate, Cursor, Pending,
    /// -, its chunk.
    Expression, Code,
    /// The length if it is a vector from 1, its first cell.
    Array,
    /// -, its index.
    Table,
    /// Type and number of fields, its first cell.
    Record,
    /// The place of an element or a field: -, the cell.
    Cell,
    /// A place in a table: the entry, the table.
    Entry,
    /// -, the keyword.
    Keyword,
    /// -, the name. In most dialects, programs see this place as a string.
    Variable,
    /// Two numbers for the engine's own use. A program never sees them.
    Raw,
}

/// An integer of the program as an index or a size. One that is negative, or that a `usize` cannot hold, is
/// beyond every bound. With 64 bits this is a cast.
#[inline(always)]
pub(crate) fn as_index(integer: i64) -> usize {
    usize::try_from(integer as u64).unwrap_or(usize::MAX)
}

/// An integer that is not negative as a count of bytes, to which any position can be added. No string is
/// longer than the greatest.
#[inline(always)]
pub(crate) fn as_count(natural: i64) -> usize {
    isize::try_from(natural).unwrap_or(isize::MAX) as usize
}

/// `==` compares the words. `IDENT` is [`crate::snobol4::engine::Heap::identical`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    /// The tag in the low byte, and `extra` above it.
    pub(super) head: u64,
    pub(super) data: u64,
}

impl Value {
    pub(crate) const NULL: Self = Self::new(Tag::String, 0, 0);

    #[inline(always)]
    pub(crate) const fn new(tag: Tag, extra: usize, data: usize) -> Self {
        Self::wide(tag, extra as u64, data as u64)
    }

    /// Like [`Self::new`], for fields that may not fit in a `usize`. `extra` has 56 bits.
    #[inline(always)]
    pub(crate) const fn wide(tag: Tag, extra: u64, data: u64) -> Self {
        Self { head: tag as u64 | extra << 8, data }
    }

    #[inline(always)]
    pub(crate) const fn integer(integer: i64) -> Self {
        Self { head: Tag::Integer as u64, data: integer as u64 }
    }

    #[inline(always)]
    pub(crate) fn count(count: usize) -> Self {
        Self::integer(count as i64)
    }

    #[inline(always)]
    pub(crate) const fn real(real: f64) -> Self {
        Self { head: Tag::Real as u64, data: real.to_bits() }
    }

    #[inline(always)]
    pub(crate) fn variable(name: Name) -> Self {
        Self::new(Tag::Variable, 0, name.index())
    }

    /// The name of the variable that this place is.
    #[inline(always)]
    pub(crate) fn name(self) -> Name {
        Name(self.data as u32)
    }

    /// The heap begins with all 256 bytes in order, so this string takes no memory.
    #[inline(always)]
    pub(crate) const fn alphabet(first: u8, last: u8) -> Self {
        Self::new(Tag::String, (last - first) as usize + 1, first as usize)
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        Tag::from_byte(self.head as u8)
    }

    #[inline(always)]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.head as u8 == tag as u8
    }

    #[inline(always)]
    fn within(self, first: Tag, last: Tag) -> bool {
        (first as u8..=last as u8).contains(&(self.head as u8))
    }

    #[inline(always)]
    pub(crate) fn extra(self) -> usize {
        self.wide_extra() as usize
    }

    #[inline(always)]
    pub(crate) fn wide_extra(self) -> u64 {
        self.head >> 8
    }

    #[inline(always)]
    pub(crate) fn wide_data(self) -> u64 {
        self.data
    }

    #[inline(always)]
    pub(crate) fn data(self) -> usize {
        self.data as usize
    }

    #[inline(always)]
    pub(crate) fn with_data(self, data: usize) -> Self {
        Self { data: data as u64, ..self }
    }

    /// Whether the two have one tag and one `extra`: for strings, one length.
    #[inline(always)]
    pub(crate) fn same_head(self, other: Self) -> bool {
        self.head == other.head
    }

    #[inline(always)]
    pub(crate) fn is_null(self) -> bool {
        self.head == 0
    }

    #[inline(always)]
    pub(crate) fn as_integer(self) -> Option<i64> {
        (self.head == Tag::Integer as u64).then_some(self.data as i64)
    }

    #[inline(always)]
    pub(crate) fn as_real(self) -> Option<f64> {
        (self.head == Tag::Real as u64).then_some(f64::from_bits(self.data))
    }

    /// The length of a string.
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.extra()
    }

    /// A part of a string.
    #[inline(always)]
    pub(crate) fn slice(self, start: usize, end: usize) -> Self {
        debug_assert!(self.is(Tag::String) && start <= end && end <= self.len());
        Self::new(Tag::String, end - start, self.data() + start)
    }

    /// A string or a number.
    #[inline(always)]
    pub(crate) fn is_scalar(self) -> bool {
        self.within(Tag::String, Tag::Real)
    }

    /// Whether it converts to a string: a scalar, or the name of a variable.
    #[inline(always)]
    pub(crate) fn is_text(self) -> bool {
        self.is_scalar() || self.is(Tag::Variable)
    }

    /// Of the data type PATTERN.
    #[inline(always)]
    pub(crate) fn is_pattern(self) -> bool {
        self.within(Tag::Len, Tag::Pending)
    }

    /// Whether it can stand where a pattern must.
    #[inline(always)]
    pub(crate) fn can_match(self) -> bool {
        self.within(Tag::String, Tag::Expression)
    }

    /// A string, or a primitive that matches in one way at most and does nothing else.
    #[inline(always)]
    pub(crate) fn is_simple_pattern(self) -> bool {
        self.is(Tag::String) || self.within(Tag::Len, Tag::Break)
    }

    /// A pattern made of others.
    #[inline(always)]
    pub(crate) fn is_composite(self) -> bool {
        self.within(Tag::Sequence, Tag::Pending)
    }

    #[inline(always)]
    pub(crate) fn is_in_text(self) -> bool {
        self.is(Tag::String) || self.within(Tag::Any, Tag::BreakX)
    }

    /// Of the data type NAME.
    #[inline(always)]
    pub(crate) fn is_name(self) -> bool {
        self.within(Tag::Cell, Tag::Variable)
    }

    #[inline(always)]
    pub(crate) fn record(kind: usize, fields: usize, cell: usize) -> Self {
        Self::wide(Tag::Record, (kind as u64) << 24 | fields as u64, cell as u64)
    }

    #[inline(always)]
    pub(crate) fn record_kind(self) -> usize {
        (self.wide_extra() >> 24) as usize
    }

    #[inline(always)]
    pub(crate) fn record_fields(self) -> usize {
        self.extra() & 0xff_ffff
    }
}
