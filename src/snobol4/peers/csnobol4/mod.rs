//! CSNOBOL4 2.3.4.

pub(crate) mod files;
pub(crate) mod host;
mod library;
pub(crate) mod listing;
mod numbers;
mod reports;
pub(super) mod scanner;
pub(crate) mod source;
mod strtod;

pub(crate) use {library::*, numbers::*, reports::*};
