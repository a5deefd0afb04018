//! The conformance runner: cases as data, tried on an engine or on an outside command.
//!
//! conformance/README.md states the case format and the protocol.

mod analysis;
mod case;
mod export;
mod implementation;
mod job;
mod known;
mod outside;
mod process;
mod report;
mod running;
mod smal;
mod snobol4;
mod suite;
mod verdict;

pub(crate) use case::variables_to_json;
pub use case::{Case, Expected, parse_cases, write_cases};
pub(crate) use export::export;
pub use implementation::Implementation;
pub(crate) use implementation::check_all;
pub use job::{Job, Lang, Observed, Verb};
pub(crate) use known::KnownFailures;
pub use outside::{Outside, Trouble};
pub use report::show_failure;
pub(crate) use report::{Run, show_case};
pub use suite::{built_in, load};
pub use verdict::{Failure, Naming, Verdict, is_syntax_error};
