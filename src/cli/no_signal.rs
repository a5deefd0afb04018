//! What stands for signal.rs on a system without signals: Ctrl-C ends the process at once, and
//! `--max-time` ends no blocked read or write.

use std::thread;
use std::time::Duration;

use crate::text::interrupt::{self, Cause};

pub(super) fn catch_ctrl_c() {}

pub(super) fn go_on() {
    interrupt::withdraw();
}

pub(super) fn catch_termination() {}

pub(super) fn flush_before_dying<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub(super) fn idle<T>(wait: impl FnOnce() -> T) -> T {
    wait()
}

pub(super) fn end_if_terminated() {}

pub(super) fn report_file_size_limit() {}

pub(super) fn stop_after(time: Duration) {
    thread::spawn(move || {
        thread::sleep(time);
        interrupt::request(Cause::Time);
    });
}

pub(super) fn saving<T>(work: impl FnOnce() -> T) -> T {
    work()
}
