//! Data with no logic, which the definition and the engine share: names, numbers, texts and capacities.

mod builtins;
mod errors;
mod exemptions;
mod keywords;
mod library;
mod spitbol_errors;

pub(crate) use builtins::Builtin;
pub(super) use errors::{Detail, Fault, Severity};
pub(super) use exemptions::Exemption;
pub(super) use keywords::INITIAL_FILL;
pub(crate) use keywords::Keyword;
pub(super) use library::{Check, Demand, PRIMITIVE_NAMES};
pub(super) use spitbol_errors::{GRAVE_ERRORS, spitbol_text};

/// How many calls, or deferred patterns, may be within one another.
pub(super) const MAX_DEPTH: usize = 1_000_000;
pub(super) const MAX_STRING: usize = u32::MAX as usize;
pub(super) const MAX_FIELDS: usize = u16::MAX as usize;

/// What `&MAXLNGTH` starts as in SPITBOL. From this value on it limits nothing, since the capacities are our own.
pub(super) const SPITBOL_MAX_LENGTH: i64 = 1 << 24;
/// The buckets of a SPITBOL table that is given no number.
pub(super) const BUCKETS: u32 = 11;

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
