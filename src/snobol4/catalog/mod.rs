//! Data with no logic, which the definition and the engine share.

mod errors;

pub(super) use errors::{Detail, Fault, Severity};
