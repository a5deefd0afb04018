//! The conformance runner: cases as data, tried on an engine or on an outside command.
//!
//! conformance/README.md states the case format and the protocol.

mod analysis;
mod capture;
mod case;
mod export;
mod implementation;
mod job;
mod known;
mod outside;
mod peer;
mod process;
mod report;
mod running;
mod show;
mod smal;
mod snobol4;
mod suite;
mod threads;
mod trouble;
mod variables;
mod verdict;

pub use case::{Case, Expected, parse_cases, write_cases};
pub(crate) use export::export;
pub use implementation::Implementation;
pub(crate) use implementation::check_all;
pub use job::{Job, Lang, Observed, Verb};
pub(crate) use known::KnownFailures;
pub use outside::Outside;
pub(crate) use peer::Peer;
pub(crate) use report::Run;
pub(crate) use show::show_case;
pub use show::show_failure;
pub(crate) use suite::case_files;
pub use suite::{built_in, load};
pub(crate) use threads::job_thread;
pub use trouble::Trouble;
pub(crate) use variables::Variables;
pub use verdict::{Failure, Naming, Verdict, is_syntax_error};
