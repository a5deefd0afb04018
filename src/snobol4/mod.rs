//! SNOBOL4.

pub(crate) mod internals;
