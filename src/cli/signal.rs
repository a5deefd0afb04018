//! Turns the first Ctrl-C into a request to stop. A second one ends the process.

/// The handler is installed without `SA_RESTART`, so that a read from a terminal returns too.
/// The crates for signals all set that flag, hence the call to `libc`.
#[cfg(unix)]
pub(super) fn catch_ctrl_c() {
    extern "C" fn handler(_: libc::c_int) {
        crate::run::interrupt::request();
    }
    // SAFETY: an all-zero `sigaction` is valid, and the handler only stores to an atomic.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_RESETHAND;
        libc::sigaction(libc::SIGINT, &raw const action, std::ptr::null_mut());
    }
}

#[cfg(not(unix))]
pub(super) fn catch_ctrl_c() {}
