//! The definition of SMAL and SNOBOL I: a walk over the syntax tree, written to be checked
//! against the papers. It never trades clarity for speed, and shares no code with the engine.

mod assignment;
mod functions;
pub(crate) mod gier;
#[cfg(feature = "cli")]
pub(crate) mod resume;
pub(crate) mod smal;
pub(crate) mod snobol1;
pub(crate) mod state;
pub(crate) mod tuples;
