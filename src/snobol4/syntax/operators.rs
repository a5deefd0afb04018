//! The operators. Each is a function with a name of its own, so that `OPSYN` can redefine it.

use super::{Dialect, Name};
use crate::snobol4::dialect::Switch;

/// Only SPITBOL has a unary `=`.
const UNARY: &[u8] = b"~?$.!^%*/#+-@|&=";
const BINARY: &[u8] = b"~?$.^%*/#+-@|&";

/// For each byte, its position in `signs` counted from 1, or 0 if it is not there.
const fn places(signs: &[u8]) -> [u8; 256] {
    let (mut places, mut index) = ([0; 256], 0);
    while index < signs.len() {
        places[signs[index] as usize] = index as u8 + 1;
        index += 1;
    }
    places
}

static UNARY_PLACES: [u8; 256] = places(UNARY);
static BINARY_PLACES: [u8; 256] = places(BINARY);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Unary(u8),
    Binary(u8),
}

impl Operator {
    /// All operators, in the order of their [`Name`]s.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        UNARY.iter().copied().map(Self::Unary).chain(BINARY.iter().copied().map(Self::Binary))
    }

    pub(crate) fn unary(text: &[u8]) -> Option<Self> {
        match *text {
            [b'\\'] => Some(Self::Unary(b'~')),
            [sign] if UNARY_PLACES[usize::from(sign)] != 0 && sign != b'=' => Some(Self::Unary(sign)),
            _ => None,
        }
    }

    /// The operator for a sign that the parser has accepted as unary.
    pub(super) fn written(sign: u8) -> Self {
        Self::Unary(if sign == b'\\' { b'~' } else { sign })
    }

    pub(crate) fn binary(text: &[u8], dialect: Dialect) -> Option<Self> {
        match *text {
            [b'\\'] => Some(Self::Binary(b'~')),
            [b'*', b'*'] => Some(Self::Binary(b'^')),
            [b'!'] => Some(Self::Binary(if dialect.has(Switch::BangIsPower) { b'^' } else { b'|' })),
            [sign] if BINARY_PLACES[usize::from(sign)] != 0 => Some(Self::Binary(sign)),
            _ => None,
        }
    }

    pub(crate) fn sign(self) -> u8 {
        let (Self::Unary(sign) | Self::Binary(sign)) = self;
        sign
    }

    #[inline]
    pub(crate) fn name(self) -> Name {
        Name(match self {
            Self::Unary(sign) => u32::from(UNARY_PLACES[usize::from(sign)]) - 1,
            Self::Binary(sign) => u32::from(BINARY_PLACES[usize::from(sign)]) - 1 + UNARY.len() as u32,
        })
    }

    pub(crate) fn named(name: Name) -> Option<Self> {
        Self::all().nth(name.index())
    }
}

/// A binary operation as the parser sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Assign,
    Match,
    Concatenate,
    Sign(u8),
}

impl Infix {
    // ANCHOR: precedence
    /// A higher number binds tighter.
    fn precedence(self) -> u8 {
        match self {
            Self::Assign => 0,
            Self::Match => 1,
            Self::Sign(b'&') => 2,
            Self::Sign(b'|') => 3,
            Self::Concatenate => 4,
            Self::Sign(b'@') => 5,
            Self::Sign(b'+' | b'-') => 6,
            Self::Sign(b'#') => 7,
            Self::Sign(b'/') => 8,
            Self::Sign(b'*') => 9,
            Self::Sign(b'%') => 10,
            Self::Sign(b'^') => 11,
            Self::Sign(b'$' | b'.') => 12,
            Self::Sign(_) => 13, // `~`, and `?` under -PLUSOPS 0
        }
    }

    fn groups_to_the_right(self, dialect: &Dialect) -> bool {
        matches!(self, Self::Assign | Self::Sign(b'^' | b'~'))
            || self == Self::Sign(b'@') && dialect.has(Switch::AtGroupsRight)
    }
    // ANCHOR_END: precedence

    /// Whether this operator is applied before the `next` one, which is `None` at the end of an expression.
    #[inline(always)]
    pub(super) fn applies_before(self, next: Option<Self>, dialect: &Dialect) -> bool {
        next.is_none_or(|next| {
            self.precedence() >= next.precedence() + u8::from(next.groups_to_the_right(dialect))
        })
    }
}
