//! Where values live, and how the dead ones are reclaimed.

pub(crate) mod cache;
pub(crate) mod collector;
pub(crate) mod heap;
pub(crate) mod roots;
