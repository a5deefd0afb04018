//! The system's clock.

use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use jiff::tz::TimeZone;

/// The time since an arbitrary moment. It is processor time if that is asked for, and the system can tell it.
pub(super) fn microseconds(of_processor: bool) -> i64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    of_processor.then(processor_time).flatten().unwrap_or_else(|| START.elapsed()).as_micros() as i64
}

/// The processor time of this thread only, since other threads of a process may run other programs.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn processor_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn processor_time() -> Option<Duration> {
    None
}

/// The local date and time.
pub(super) fn now() -> jiff::Zoned {
    static DEFAULT: LazyLock<Option<TimeZone>> = LazyLock::new(default_zone);
    let zone = DEFAULT.clone().or_else(|| TimeZone::try_system().ok()).or_else(zone_as_in_c);
    jiff::Timestamp::now().to_zoned(zone.unwrap_or(TimeZone::UTC))
}

/// The time zone of a Unix system, if `TZ` is not set. `TimeZone::system` would first list all zones, to learn its name.
fn default_zone() -> Option<TimeZone> {
    (cfg!(unix) && std::env::var_os("TZ").is_none()).then_some(())?;
    zone_in(Path::new("/etc/localtime"))
}

fn zone_in(file: &Path) -> Option<TimeZone> {
    TimeZone::tzif("Local", &std::fs::read(Some(file).filter(|file| file.is_file())?).ok()?).ok()
}

/// The values of `TZ` that jiff rejects and the GNU C library takes: any file among the zones, daylight time
/// without a rule, and a valid start with anything after it.
fn zone_as_in_c() -> Option<TimeZone> {
    // The C library's rule for daylight time, which is that of the United States.
    const DEFAULT_RULE: &str = ",M3.2.0,M11.1.0";
    const LONGEST: usize = 200;
    let text = std::env::var("TZ").ok()?;
    let text = text.strip_prefix(':').unwrap_or(&text);
    let folder = std::env::var_os("TZDIR").unwrap_or_else(|| "/usr/share/zoneinfo".into());
    let of_start = |end: usize| {
        let (start, rest) = text.split_at_checked(end)?;
        // Do not split the text in the middle of a number.
        (!rest.starts_with(|next: char| next.is_ascii_digit())).then_some(())?;
        TimeZone::posix(start).or_else(|_| TimeZone::posix(&[start, DEFAULT_RULE].concat())).ok()
    };
    zone_in(&Path::new(&folder).join(text)).or_else(|| (1..=text.len().min(LONGEST)).rev().find_map(of_start))
}
