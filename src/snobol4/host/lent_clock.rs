//! Replaces clock.rs in bare WebAssembly, which has no clock unless the embedder supplies one.

use std::sync::OnceLock;

use jiff::Timestamp;
use jiff::tz::TimeZone;

static CLOCK: OnceLock<fn() -> f64> = OnceLock::new();

/// `clock` gives the milliseconds since 1970 began in local time. Until it is supplied, the time is 0.
pub fn lend_clock(clock: fn() -> f64) {
    CLOCK.get_or_init(|| clock);
}

fn read() -> f64 {
    CLOCK.get().map_or(0.0, |clock| clock())
}

/// The supplied clock stands in for processor time too.
pub(super) fn microseconds(_of_processor: bool) -> i64 {
    (read() * 1000.0).round() as i64
}

/// The local date and time.
pub(super) fn now() -> jiff::Zoned {
    Timestamp::from_millisecond(read() as i64).unwrap_or_default().to_zoned(TimeZone::UTC)
}
