//! The library's face: the public functions that join a notation to a method.

mod grammar;
pub(crate) mod translator;
