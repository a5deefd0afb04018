//! Ctrl-C, the signals that end a process, and `--max-time`. The binary's signal handlers raise a flag, and readers, writers and engines
//! look at it now and then.
//!
//! Once the flag is up the binary goes on signalling, so a call that blocks just after a look at the
//! flag still returns with `ErrorKind::Interrupted`.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU8, Ordering};

use super::{Class, Diagnostic};

pub(crate) const INTERRUPTED: &str = "the run was interrupted";
pub(crate) const OUT_OF_TIME: &str = "the run has not ended in the time that it was given";

/// Why a run must stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// Ctrl-C. A prompt or a program may go on after it.
    Signal = 1,
    Time = 2,
    /// SIGTERM or the like, after which nothing goes on.
    #[cfg(all(feature = "cli", unix))]
    Termination = 3,
}

/// The first [`Cause`], or 0.
static CAUSE: AtomicU8 = AtomicU8::new(0);

/// Safe to call from a signal handler.
#[cfg(feature = "cli")]
pub(crate) fn request(cause: Cause) {
    // The first cause stands, except that a termination must not be withdrawn as Ctrl-C is.
    let yields = |old| old == 0 || old == Cause::Signal as u8 && cause != Cause::Time;
    let _ =
        CAUSE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |old| yields(old).then_some(cause as u8));
}

/// A prompt goes on after Ctrl-C.
#[cfg(feature = "cli")]
pub(crate) fn withdraw() {
    let _ = CAUSE.compare_exchange(Cause::Signal as u8, 0, Ordering::Relaxed, Ordering::Relaxed);
}

#[inline(always)]
pub(crate) fn is_requested() -> bool {
    CAUSE.load(Ordering::Relaxed) != 0
}

pub(crate) fn is_ctrl_c() -> bool {
    CAUSE.load(Ordering::Relaxed) == Cause::Signal as u8
}

pub(crate) fn is_out_of_time() -> bool {
    CAUSE.load(Ordering::Relaxed) == Cause::Time as u8
}

/// Call this in long loops, and when a read or a write returns `ErrorKind::Interrupted`.
#[inline]
pub(crate) fn check() -> Result<(), Diagnostic> {
    if is_requested() { Err(diagnostic()) } else { Ok(()) }
}

#[cold]
fn diagnostic() -> Diagnostic {
    if is_out_of_time() {
        Diagnostic::limit("time", OUT_OF_TIME).with_hint("look for an endless loop, or raise `--max-time`")
    } else {
        Diagnostic::new(Class::Interrupted, "interrupted", INTERRUPTED)
    }
}

/// What an [`Interruptible`] fails with. `ErrorKind::Interrupted` would only be tried again.
#[derive(Debug)]
struct GivenUp;

impl std::fmt::Display for GivenUp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(diagnostic().message())
    }
}

impl std::error::Error for GivenUp {}

/// The request to stop, if `error` is an [`Interruptible`]'s answer to it.
pub(super) fn behind(error: &io::Error) -> Option<Diagnostic> {
    error.get_ref()?.is::<GivenUp>().then(diagnostic)
}

/// A stream that heeds a request to stop, where `write_all` and `read_to_end` would wait for ever. It
/// belongs under any buffer.
pub(crate) struct Interruptible<S> {
    stream: S,
    /// The signals since the request to stop, or since the last write that got somewhere.
    signals: u8,
}

impl<S> Interruptible<S> {
    pub(crate) fn new(stream: S) -> Self {
        Self { stream, signals: 0 }
    }

    /// A slow reader still gets what was written: only one that takes nothing from one signal to the
    /// next is given up, and for good.
    fn unless_stuck<T>(&mut self, mut operation: impl FnMut(&mut S) -> io::Result<T>) -> io::Result<T> {
        while self.signals < 2 {
            match operation(&mut self.stream) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                    self.signals += u8::from(is_requested());
                }
                result => {
                    self.signals = 0;
                    return result;
                }
            }
        }
        Err(io::Error::other(GivenUp))
    }
}

impl<R: Read> Read for Interruptible<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !is_requested() {
            match self.stream.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
        Err(io::Error::other(GivenUp))
    }
}

impl<W: Write> Write for Interruptible<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_stuck(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_stuck(W::flush)
    }
}
