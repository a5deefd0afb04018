//! Why a job has no result.

use std::fmt;
use std::time::Duration;

use crate::text::memory;

/// A job that writes more than this to a stream is stopped, before it fills the disk or the memory.
pub(super) const MAX_WRITTEN: usize = 64 << 20;

/// A rejection is a result; these are not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trouble {
    Crash(String),
    WroteTooMuch,
    TimeOut(Duration),
    /// The system gave no thread to run it on.
    NoThread,
    /// The command did not start, or the job is malformed.
    NotRun(String),
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Crash(how) => write!(f, "crashed: {how}"),
            Self::WroteTooMuch => write!(f, "crashed: it wrote more than {} MiB", MAX_WRITTEN >> 20),
            Self::TimeOut(limit) => write!(f, "timed out after {} s", limit.as_secs_f64()),
            Self::NoThread => write!(f, "not run: {}", memory::REFUSED),
            Self::NotRun(why) => write!(f, "not run: {why}"),
        }
    }
}
