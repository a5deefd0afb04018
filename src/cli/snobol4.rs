//! `run`, `check` and `dump` for SNOBOL4, and the flags that only it has.

use std::path::Path;

use super::options::RunOptions;
use super::report::Reporter;
use crate::run::Outcome;
use crate::text::{Diagnostic, Encoding, Error};

/// Flattened into `run`, `check` and `dump`.
#[derive(clap::Args)]
pub(super) struct Flags {}

/// The caller writes `--vars`, reports the outcome's error and exits with its code.
pub(super) fn run(_: &Path, _: &Flags, _: &RunOptions, _: &Reporter) -> Result<Outcome, Error> {
    Err(Diagnostic::usage("SNOBOL4 is not built yet").into())
}

pub(super) fn check(_: &Path, _: &Flags, _: Encoding) -> Result<Vec<Diagnostic>, Error> {
    Err(Diagnostic::usage("SNOBOL4 is not built yet").into())
}

/// The syntax tree if `tree`, else the compiled code.
pub(super) fn dump(_: &Path, _: &Flags, _: Encoding, _tree: bool) -> Result<String, Error> {
    Err(Diagnostic::usage("SNOBOL4 is not built yet").into())
}
