//! The grammar workbench.

pub(crate) mod internals;
