//! The state of a run: variables, functions, keywords, associations, traces and errors.

pub(crate) mod added;
pub(crate) mod associations;
pub(crate) mod assumptions;
pub(crate) mod clock;
pub(crate) mod code;
pub(crate) mod errors;
pub(crate) mod fault;
pub(crate) mod functions;
pub(crate) mod keywords;
pub(crate) mod state;
pub(crate) mod trace;
pub(crate) mod variables;
