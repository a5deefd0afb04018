//! The process itself: its signals, its memory, its standard streams and its exit status.

#[cfg(unix)]
pub(super) mod last_resort;
pub(super) mod memory;
pub(super) mod report;
#[cfg_attr(not(unix), path = "no_signal.rs")]
pub(super) mod signal;
pub(super) mod streams;
