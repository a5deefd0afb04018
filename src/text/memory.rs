//! Memory that the system may refuse, as under `ulimit -v`.
//!
//! Whatever grows with a program's data asks through [`granted`], and takes a refusal as an error
//! like any other. At any other refusal Rust aborts, or the binary's allocator ends the process.

use std::cell::Cell;

use super::Diagnostic;

pub(crate) const REFUSED: &str = "the work does not fit in the memory that the system allows";

thread_local! {
    static ASKING: Cell<bool> = const { Cell::new(false) };
}

/// Makes a request such as `try_reserve`, and says whether the system granted it.
#[inline]
pub(crate) fn granted<E>(request: impl FnOnce() -> Result<(), E>) -> bool {
    ASKING.set(true);
    let granted = request().is_ok();
    ASKING.set(false);
    granted
}

/// Whether this thread is within [`granted`]. It allocates nothing.
#[cfg(all(unix, feature = "cli"))]
pub(crate) fn is_asking() -> bool {
    ASKING.get()
}

/// Whether the system would give `bytes` more. The memory is never touched.
pub(crate) fn system_has(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has = granted(|| probe.try_reserve_exact(bytes));
    std::hint::black_box(probe);
    has
}

pub(crate) fn refusal() -> Diagnostic {
    Diagnostic::limit("too long string", REFUSED)
}
