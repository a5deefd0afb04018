//! The conformance runner.

mod analysis;
mod job;
mod smal;
mod snobol4;

pub use job::{Job, Lang, Observed, Verb};
