//! CSNOBOL4 2.3.4.

pub(crate) mod scanner;
mod strtod;

pub(in crate::snobol4) use strtod::strtod;
