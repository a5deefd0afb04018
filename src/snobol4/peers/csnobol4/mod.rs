//! CSNOBOL4 2.3.4.

pub(crate) mod listing;
pub(super) mod scanner;
pub(crate) mod source;
mod strtod;

pub(in crate::snobol4) use strtod::strtod;
