//! Threads that run jobs.

use std::thread::Builder;

use crate::text::memory;

/// A job gets the stack that it would have as a command of its own.
const STACK: usize = 8 << 20;

/// Nothing if the system is short of memory: a thread that gets its stack and no more panics as it starts.
pub(crate) fn job_thread() -> Option<Builder> {
    memory::system_has(2 * STACK).then(|| Builder::new().stack_size(STACK))
}
