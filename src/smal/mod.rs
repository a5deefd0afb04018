//! SMAL and SNOBOL I. Only `program` and `pattern`, the library's face, know both the definition and the engine.

pub(crate) mod engine;
pub(crate) mod pattern;
pub(crate) mod program;
pub(crate) mod reference;
#[cfg(feature = "cli")]
pub(crate) mod session;
pub(crate) mod syntax;
pub(crate) mod trees;
