//! Makes the end of memory an error with the exit status 3, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

use crate::text::memory;

const STACK: usize = 8 << 20;
/// That of a thread, on which the library is tested.
const LEAST_STACK: usize = 2 << 20;

/// The system's allocator, but a refusal that the caller cannot take ends the process in good order.
pub struct Allocator;

// SAFETY: each call goes to `System` as it came, and its result comes back unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline(always)]
fn checked(block: *mut u8) -> *mut u8 {
    #[cfg(unix)]
    if block.is_null() {
        end_unless_asking();
    }
    block
}

#[cfg(unix)]
#[cold]
#[inline(never)]
fn end_unless_asking() {
    if !memory::is_asking() {
        super::last_resort::exit(super::report::Status::LIMIT, "too long string", memory::REFUSED);
    }
}

/// The first thread's stack is mapped as it grows, and a refusal then is a segmentation fault. So
/// where the system may refuse, `work` gets a stack that is mapped beforehand.
pub(crate) fn on_a_sure_stack<T>(work: impl FnOnce() -> T) -> T {
    if !stack_may_be_refused() {
        return work();
    }
    let size = if memory::system_has(4 * STACK) { STACK } else { LEAST_STACK };
    // A stack that the system refuses would be a panic. This way the allocator reports it.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(size + size / 4)));
    stacker::grow(size, work)
}

#[cfg(unix)]
fn stack_may_be_refused() -> bool {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call only fills in `limit`.
        unsafe { libc::getrlimit(resource, &raw mut limit) };
        limit.rlim_cur
    };
    limit(libc::RLIMIT_AS) != libc::RLIM_INFINITY || limit(libc::RLIMIT_STACK) < STACK as libc::rlim_t
}

/// Windows gives the first thread 1 MiB.
#[cfg(not(unix))]
fn stack_may_be_refused() -> bool {
    true
}
