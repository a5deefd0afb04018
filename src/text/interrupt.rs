//! Ctrl-C. The binary's handler raises a flag, and readers and engines look at it now and then.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{Class, Diagnostic};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Safe to call from a signal handler.
#[cfg(feature = "cli")]
pub(crate) fn request() {
    REQUESTED.store(true, Ordering::Relaxed);
}

/// Call this in long loops, and when a read returns `ErrorKind::Interrupted`.
#[inline]
pub(crate) fn check() -> Result<(), Diagnostic> {
    if REQUESTED.load(Ordering::Relaxed) { Err(interrupted()) } else { Ok(()) }
}

#[cold]
fn interrupted() -> Diagnostic {
    Diagnostic::new(Class::Interrupted, "interrupted", "the run was interrupted")
}
