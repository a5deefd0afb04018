//! The operators. Each is a function with a name of its own, so that `OPSYN` can redefine it.

use super::{Dialect, Name};

const UNARY: &[u8] = b"~?$.!^%*/#+-@|&";
const BINARY: &[u8] = b"~?$.^%*/#+-@|&";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Unary(u8),
    Binary(u8),
}

impl Operator {
    /// In the order of their names.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        UNARY.iter().copied().map(Self::Unary).chain(BINARY.iter().copied().map(Self::Binary))
    }

    pub(crate) fn unary(text: &[u8]) -> Option<Self> {
        match *text {
            [b'\\'] => Some(Self::Unary(b'~')),
            [sign] if UNARY.contains(&sign) => Some(Self::Unary(sign)),
            _ => None,
        }
    }

    pub(crate) fn binary(text: &[u8], dialect: Dialect) -> Option<Self> {
        match *text {
            [b'\\'] => Some(Self::Binary(b'~')),
            [b'*', b'*'] => Some(Self::Binary(b'^')),
            [b'!'] => Some(Self::Binary(if dialect.spitbol { b'^' } else { b'|' })),
            [sign] if BINARY.contains(&sign) => Some(Self::Binary(sign)),
            _ => None,
        }
    }

    pub(crate) fn sign(self) -> u8 {
        let (Self::Unary(sign) | Self::Binary(sign)) = self;
        sign
    }

    pub(crate) const fn name(self) -> Name {
        let (signs, sign, before) = match self {
            Self::Unary(sign) => (UNARY, sign, 0),
            Self::Binary(sign) => (BINARY, sign, UNARY.len()),
        };
        let mut index = 0;
        while signs[index] != sign {
            index += 1;
        }
        Name((before + index) as u32)
    }

    pub(crate) fn named(name: Name) -> Option<Self> {
        Self::all().nth(name.index())
    }
}

/// What stands between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Assign,
    Match,
    Concatenate,
    Sign(u8),
}

impl Infix {
    // ANCHOR: precedence
    /// A higher number binds tighter.
    pub(super) fn precedence(self) -> u8 {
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

    pub(super) fn groups_to_the_right(self) -> bool {
        matches!(self, Self::Assign | Self::Sign(b'^' | b'~'))
    }
    // ANCHOR_END: precedence
}
