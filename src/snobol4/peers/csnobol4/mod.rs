//! CSNOBOL4 2.3.4.

mod strtod;

pub(in crate::snobol4) use strtod::strtod;
