//! Does a job in this process.

use super::{Job, Observed};
use crate::run::Engine;

pub(super) fn perform(_: &Job, _: Engine) -> Result<Observed, String> {
    Err("not built yet".into())
}
