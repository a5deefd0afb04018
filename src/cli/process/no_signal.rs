//! What stands for signal.rs on a system without signals: Ctrl-C ends the process at once, and
//! `--max-time` ends no blocked read or write.

use std::thread;
use std::time::Duration;

use crate::text::interrupt::{self, Cause};

pub(crate) fn catch_ctrl_c() {}

pub(crate) fn go_on() {
    interrupt::withdraw();
}

pub(crate) fn catch_termination() {}

pub(crate) fn flush_before_dying<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub(crate) fn idle<T>(wait: impl FnOnce() -> T) -> T {
    wait()
}

pub(crate) fn end_if_terminated() {}

pub(crate) fn report_file_size_limit() {}

pub(crate) fn stop_after(time: Duration) {
    thread::spawn(move || {
        thread::sleep(time);
        interrupt::request(Cause::Time);
    });
}

pub(crate) fn saving<T>(work: impl FnOnce() -> T) -> T {
    work()
}
