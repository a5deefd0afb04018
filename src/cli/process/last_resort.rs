//! Ends the process with an error from where no other code may run: the allocator, or a signal handler.

use std::sync::atomic::{AtomicBool, Ordering};

use super::report::{MessageFormat, Status};

static IN_JSON: AtomicBool = AtomicBool::new(false);

pub(crate) fn report_in(format: MessageFormat) {
    IN_JSON.store(format == MessageFormat::Json, Ordering::Relaxed);
}

/// Nothing here may allocate, take a lock or unwind, so the JSON is spelt out, and the texts must need
/// no escapes.
pub(crate) fn exit(status: Status, name: &str, message: &str) -> ! {
    const WAIT_MILLISECONDS: libc::c_int = 500;
    let parts = if IN_JSON.load(Ordering::Relaxed) {
        [
            r#"{"clause":null,"column":null,"file":null,"hint":null,"line":null,"message":""#,
            message,
            r#"","name":""#,
            name,
            concat!(r#"","notes":[],"severity":"error"}"#, "\n"),
        ]
    } else {
        ["error[", name, "]: ", message, "\n"]
    };
    let mut stderr = libc::pollfd { fd: libc::STDERR_FILENO, events: libc::POLLOUT, revents: 0 };
    // SAFETY: each pointer and length is that of a local or a string, and `_exit` runs no code of ours.
    unsafe {
        // Standard error may be the very pipe that is full.
        if libc::poll(&raw mut stderr, 1, WAIT_MILLISECONDS) > 0 {
            for part in parts {
                libc::write(stderr.fd, part.as_ptr().cast(), part.len());
            }
        }
        libc::_exit(status.0.into())
    }
}
