//! Turns Ctrl-C, the end of `--max-time` and the signals that end a process into a request to stop.
//!
//! The handlers are installed without `SA_RESTART`, so that a blocked read or write returns. The crates
//! for signals all set that flag, hence the calls to `libc`. After a request a timer ticks, which wakes
//! whatever blocks later. What heeds no request, such as opening a FIFO, is ended by the last tick.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int};

use super::last_resort;
use super::report::Status;
use crate::text::interrupt::{self, Cause};

const TICK: Duration = Duration::from_millis(500);
/// The ticks that a command has, to end in good order.
const GRACE: u32 = 6;

static DEADLINE: OnceLock<Instant> = OnceLock::new();
static TICKS: AtomicU32 = AtomicU32::new(0);
static SAVING: AtomicBool = AtomicBool::new(false);
/// The signal that is to end the process once it has cleaned up, or 0.
static POSTPONED: AtomicI32 = AtomicI32::new(0);
static IDLE: AtomicBool = AtomicBool::new(false);
static CTRL_C_COUNT: AtomicU32 = AtomicU32::new(0);

/// For a command that runs a program. Ctrl-C and the signals that end a process become a request to stop, and a
/// second Ctrl-C ends the process.
pub(crate) fn catch_ctrl_c() {
    extern "C" fn handler(_: c_int) {
        request_and_tick(Cause::Signal);
        // `timeout` sends its signal twice at once. So a repeat before the first tick waits for that tick.
        if CTRL_C_COUNT.fetch_add(1, Relaxed) > 0 && TICKS.load(Relaxed) > 0 && !SAVING.load(Relaxed) {
            die_of(SIGINT);
        }
    }
    install(SIGINT, handler, 0);
    postpone([SIGTERM, SIGHUP, SIGXCPU]);
}

/// Forgets a Ctrl-C that has been heeded, and sets the timer back to what `--max-time` has left.
pub(crate) fn go_on() {
    let left = DEADLINE.get().map(|deadline| deadline.saturating_duration_since(Instant::now()));
    start_ticking(Duration::ZERO);
    TICKS.store(0, Relaxed);
    CTRL_C_COUNT.store(0, Relaxed);
    interrupt::withdraw();
    left.into_iter().for_each(stop_after);
    if interrupt::is_requested() {
        start_ticking(TICK);
    }
}

/// For a command that starts others, which it must end first. So a repeated signal changes nothing.
pub(crate) fn catch_termination() {
    install(SIGINT, on_termination, 0);
    postpone([SIGTERM, SIGHUP, SIGXCPU, SIGQUIT]);
}

/// For a filter, which only has to flush its output. It then dies of the signal, Ctrl-C too, without a report.
pub(crate) fn flush_before_dying<T>(work: impl FnOnce() -> T) -> T {
    postpone([SIGINT, SIGTERM, SIGHUP, SIGXCPU]);
    let result = work();
    if let signal @ 1.. = POSTPONED.load(Relaxed) {
        die_of(signal);
    }
    result
}

/// For a wait that heeds no request, when all output has been flushed. A termination then ends the process at once.
pub(crate) fn idle<T>(wait: impl FnOnce() -> T) -> T {
    IDLE.store(true, Relaxed);
    let result = wait();
    IDLE.store(false, Relaxed);
    result
}

/// A signal that the caller ignores, as `nohup` does, stays ignored.
fn postpone(signals: impl IntoIterator<Item = c_int>) {
    for signal in signals.into_iter().filter(|&signal| !is_ignored(signal)) {
        install(signal, on_termination, 0);
    }
}

extern "C" fn on_termination(signal: c_int) {
    if IDLE.load(Relaxed) {
        return die_of(signal);
    }
    POSTPONED.store(signal, Relaxed);
    request_and_tick(Cause::Termination);
}

/// Dies of the signal that was postponed, if any. Ctrl-C has an exit status instead.
pub(crate) fn end_if_terminated() {
    let signal = POSTPONED.load(Relaxed);
    if signal != 0 && signal != SIGINT {
        die_of(signal);
    }
}

fn die_of(signal: c_int) {
    // SAFETY: neither call touches memory, and a handler may make both.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Makes a write past `ulimit -f` fail as on a full disk, where it would kill the process.
pub(crate) fn report_file_size_limit() {
    // To ignore the signal would change the commands that a program starts too.
    extern "C" fn handler(_: c_int) {}
    if !is_ignored(SIGXFSZ) {
        install(SIGXFSZ, handler, libc::SA_RESTART);
    }
}

pub(crate) fn stop_after(time: Duration) {
    // A timer of zero is off, and some systems refuse one of more than three years.
    let time = time.clamp(Duration::from_micros(1), Duration::from_secs(100_000_000));
    DEADLINE.get_or_init(|| Instant::now() + time);
    start_ticking(time);
}

/// Keeps the last tick from cutting `work` short, which must not block.
pub(crate) fn saving<T>(work: impl FnOnce() -> T) -> T {
    let outer = SAVING.swap(true, Relaxed);
    let result = work();
    SAVING.store(outer, Relaxed);
    result
}

fn request_and_tick(cause: Cause) {
    let is_first = !interrupt::is_requested();
    interrupt::request(cause);
    if is_first {
        start_ticking(TICK);
    }
}

extern "C" fn tick(_: c_int) {
    interrupt::request(Cause::Time);
    if SAVING.load(Relaxed) {
        return;
    }
    if CTRL_C_COUNT.load(Relaxed) > 1 {
        die_of(SIGINT);
    }
    if TICKS.fetch_add(1, Relaxed) < GRACE {
        return;
    }
    end_if_terminated();
    if interrupt::is_out_of_time() {
        last_resort::exit(Status::LIMIT, "time", interrupt::OUT_OF_TIME);
    } else if POSTPONED.load(Relaxed) == SIGINT {
        last_resort::exit(Status::INTERRUPTED, "interrupted", interrupt::INTERRUPTED);
    }
}

fn start_ticking(first: Duration) {
    let value =
        |time: Duration| libc::timeval { tv_sec: time.as_secs() as _, tv_usec: time.subsec_micros() as _ };
    let timer = libc::itimerval { it_value: value(first), it_interval: value(TICK) };
    install(SIGALRM, tick, 0);
    // SAFETY: an all-zero `sigset_t` is valid. These are plain calls to the system, which take no lock
    // and touch only their arguments.
    unsafe {
        // The mask is inherited, and the caller may have blocked the signal.
        let mut alarm: libc::sigset_t = std::mem::zeroed();
        libc::sigaddset(&raw mut alarm, SIGALRM);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const alarm, std::ptr::null_mut());
        libc::setitimer(libc::ITIMER_REAL, &raw const timer, std::ptr::null_mut());
    }
}

fn install(signal: c_int, handler: extern "C" fn(c_int), flags: c_int) {
    // SAFETY: an all-zero `sigaction` is valid, and no handler here allocates, locks or unwinds.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = flags;
        libc::sigaction(signal, &raw const action, std::ptr::null_mut());
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: an all-zero `sigaction` is valid, and the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}
