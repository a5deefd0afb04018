//! The types of routines (clause `routines.type`).

use std::fmt;

/// An array has at most this many dimensions.
pub(super) const MAX_RANK: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Int,
    String,
    /// The elements of `empty()`, which may be anything.
    Any,
    /// What a call gives that has no value.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Type {
    pub base: Base,
    /// The number of dimensions; for [`Base::Any`], the least.
    pub rank: u8,
}

impl Type {
    pub(super) const INT: Self = Self { base: Base::Int, rank: 0 };
    pub(super) const STRING: Self = Self { base: Base::String, rank: 0 };
    pub(super) const INTS: Self = Self { base: Base::Int, rank: 1 };
    pub(super) const EMPTY: Self = Self { base: Base::Any, rank: 1 };
    pub(super) const NOTHING: Self = Self { base: Base::Nothing, rank: 0 };

    pub(super) fn array(self) -> Option<Self> {
        (self.rank < MAX_RANK).then_some(Self { rank: self.rank + 1, ..self })
    }

    /// The type of an array's elements, if that is known.
    pub(super) fn element(self) -> Option<Self> {
        (self.rank > 0 && self != Self::EMPTY).then(|| Self { rank: self.rank - 1, ..self })
    }

    /// The type that both values can have.
    pub(super) fn common(self, other: Self) -> Option<Self> {
        let fits =
            |loose: Self, firm: Self| loose == firm || loose.base == Base::Any && loose.rank <= firm.rank;
        if fits(self, other) { Some(other) } else { fits(other, self).then_some(self) }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let brackets = "[]".repeat(self.rank.into());
        match self.base {
            Base::Int => write!(f, "`int{brackets}`"),
            Base::String => write!(f, "`string{brackets}`"),
            Base::Any if self.rank == 1 => f.write_str("an empty array"),
            Base::Any => f.write_str("an array of empty arrays"),
            Base::Nothing => f.write_str("no value"),
        }
    }
}
