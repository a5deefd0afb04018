//! The system's clock.

use std::sync::LazyLock;
use std::time::Instant;

use jiff::tz::TimeZone;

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
    static DEFAULT: LazyLock<Option<TimeZone>> = LazyLock::new(default_zone);
    jiff::Timestamp::now().to_zoned(DEFAULT.clone().unwrap_or_else(TimeZone::system))
}

/// That of a Unix system, where `TZ` names none. `TimeZone::system` would first list all zones, to learn its name.
fn default_zone() -> Option<TimeZone> {
    (cfg!(unix) && std::env::var_os("TZ").is_none()).then_some(())?;
    TimeZone::tzif("Local", &std::fs::read("/etc/localtime").ok()?).ok()
}
