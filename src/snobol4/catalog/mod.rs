//! Data with no logic, which the definition and the engine share: names, numbers, texts and capacities.

mod builtins;
mod errors;
mod keywords;
mod library;

pub(crate) use builtins::Builtin;
pub(super) use errors::{Detail, Fault, Severity};
pub(crate) use keywords::Keyword;
pub(super) use library::{Check, Demand};

/// How many calls, or deferred patterns, may be within one another.
pub(super) const MAX_DEPTH: usize = 1_000_000;
pub(super) const MAX_STRING: usize = u32::MAX as usize;
pub(super) const MAX_FIELDS: usize = u16::MAX as usize;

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
