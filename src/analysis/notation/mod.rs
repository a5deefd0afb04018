//! The notations in which grammars are written.

pub(crate) mod bnf;
pub(crate) mod signs;
