//! The names, errors and capacities of the language, which the definition and the engine share.

mod builtins;
mod errors;
mod keywords;

pub(crate) use builtins::Builtin;
pub(super) use errors::{Detail, Fault, Operation, Severity};
pub(super) use keywords::INITIAL_FILL;
pub(crate) use keywords::Keyword;

/// How deep calls, or deferred patterns, may nest.
pub(super) const MAX_DEPTH: usize = 1_000_000;
pub(super) const MAX_STRING: usize = u32::MAX as usize;
pub(super) const MAX_FIELDS: usize = u16::MAX as usize;

/// The variables, and the keywords, that hold a pattern from the start.
pub(super) const PRIMITIVE_NAMES: [&str; 7] = ["ABORT", "ARB", "BAL", "FAIL", "FENCE", "REM", "SUCCEED"];
/// The labels that every program has.
pub(super) const OWN_LABELS: [&str; 6] = ["RETURN", "FRETURN", "NRETURN", "CONTINUE", "SCONTINUE", "ABORT"];

/// How a call ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Return {
    Value,
    Failure,
    Name,
}

impl Return {
    pub(crate) const fn label(self) -> &'static str {
        OWN_LABELS[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    #[inline]
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }
}
