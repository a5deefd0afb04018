//! The engine's values: how each type lies in memory, converts and compares.

pub(crate) mod arithmetic;
pub(crate) mod array;
pub(crate) mod convert;
pub(crate) mod identity;
pub(crate) mod number;
pub(crate) mod pattern;
pub(crate) mod slots;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod value;
