//! `smal conform`.

use super::report::{Reporter, Status};
use crate::text::{Diagnostic, Error};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn main(_: &Args, _: &Reporter) -> Result<Status, Error> {
    Err(Diagnostic::usage("`conform` is not built yet").into())
}
