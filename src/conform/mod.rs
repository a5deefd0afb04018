//! The conformance runner: cases as data, tried on an engine or on an outside command.
//!
//! conformance/README.md states the case format and the protocol. What needs threads or processes is behind the
//! feature `cli`.

mod analysis;
#[cfg(feature = "cli")]
mod capture;
mod case;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod implementation;
mod job;
#[cfg(feature = "cli")]
mod known;
#[cfg(feature = "cli")]
mod outside;
mod peer;
#[cfg(feature = "cli")]
mod process;
#[cfg(feature = "cli")]
mod report;
mod running;
#[cfg(feature = "cli")]
mod show;
mod smal;
mod snobol4;
mod suite;
#[cfg(feature = "cli")]
mod threads;
mod trouble;
mod variables;
mod verdict;

pub use case::{Case, Expected, parse_cases, write_cases};
pub use job::{Job, Lang, Observed, Verb};
#[cfg(feature = "cli")]
pub(crate) use smal::program_and_run;
pub use suite::{built_in, built_in_case, load};
pub use trouble::Trouble;
pub(crate) use variables::Variables;
pub use verdict::{Failure, Naming, Verdict, is_syntax_error};
#[cfg(feature = "cli")]
pub(crate) use {
    export::export, implementation::check_all, known::KnownFailures, peer::Peer, report::Run,
    show::show_case, suite::case_files, threads::job_thread,
};
#[cfg(feature = "cli")]
pub use {implementation::Implementation, outside::Outside, show::show_failure};
