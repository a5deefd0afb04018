//! The clock of a run.

use std::time::Instant;

use jiff::Timestamp;
use jiff::tz::TimeZone;

/// Each holds the time at which the run began.
pub enum Clock {
    System(Instant),
    Lent(fn() -> f64, f64),
}

impl Clock {
    /// Bare WebAssembly has no clock of its own. Unless one is `lent`, its time is always the start of 1970.
    pub fn start(lent: Option<fn() -> f64>) -> Self {
        match lent {
            Some(read) => Self::Lent(read, read()),
            None if cfg!(target_family = "wasm") => Self::Lent(|| 0.0, 0.0),
            None => Self::System(Instant::now()),
        }
    }

    pub fn milliseconds(&self) -> f64 {
        match self {
            Self::System(started) => started.elapsed().as_secs_f64() * 1000.0,
            Self::Lent(read, started) => read() - started,
        }
    }

    pub fn local_time(&self) -> impl Iterator<Item = i64> {
        let now = match self {
            Self::System(_) => jiff::Zoned::now().datetime(),
            Self::Lent(read, _) => {
                TimeZone::UTC.to_datetime(Timestamp::from_millisecond(read() as i64).unwrap_or_default())
            }
        };
        let rest = [now.month(), now.day(), now.hour(), now.minute(), now.second()].map(i64::from);
        [now.year().into()].into_iter().chain(rest)
    }
}
