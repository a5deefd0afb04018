//! Numbers of trees.

use std::fmt;
use std::ops::{Add, Mul};

use num_bigint::BigUint;

/// A number of derivation trees, exact at any size. It displays in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl Count {
    pub(crate) const INFINITE: Self = Self(None);

    pub(crate) fn of(number: impl Into<BigUint>) -> Self {
        Self(Some(number.into()))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.to_u64() == Some(0)
    }

    /// Whether a cycle of rules gives the text trees without end.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a.add(b)))
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::of(0_u8);
        }
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a.mul(b)))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(number) => number.fmt(f),
            None => f.pad("infinite"),
        }
    }
}
