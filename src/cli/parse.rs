//! `smal parse`.

use super::report::{Reporter, Status};
use crate::text::{Diagnostic, Error};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn main(_: &Args, _: &Reporter) -> Result<Status, Error> {
    Err(Diagnostic::usage("`parse` is not built yet").into())
}
