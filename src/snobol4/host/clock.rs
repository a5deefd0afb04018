//! The system's clock.

use std::time::Instant;

pub(super) struct Stopwatch(Instant);

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self(Instant::now())
    }

    pub(super) fn milliseconds(&self) -> f64 {
        self.0.elapsed().as_micros() as f64 / 1000.0
    }
}

/// The local date and time.
pub(super) fn now() -> jiff::Zoned {
    jiff::Zoned::now()
}
