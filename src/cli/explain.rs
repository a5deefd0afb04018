//! `smal explain`.

use super::report::Status;
use crate::text::{Diagnostic, Error};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn main(_: &Args) -> Result<Status, Error> {
    Err(Diagnostic::usage("`explain` is not built yet").into())
}

/// The id of the clause behind an error of `language` (the first word of its clause ids).
pub(super) fn clause_for(_error: &str, _language: Option<&str>) -> Option<String> {
    None
}
