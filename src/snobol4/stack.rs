//! The limit on the native stack, which may grow to one and a half times the limit on memory.

use std::sync::OnceLock;

use crate::run::Limits;
use crate::text::memory;

/// What may be used between two looks at the stack: enough to walk the highest tree.
const RED_ZONE: usize = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
/// WebAssembly keeps the calls themselves on a second stack, which it cannot look at. So there a segment
/// has only as much room as that stack is sure to match.
const SEGMENT: usize = if cfg!(target_family = "wasm") { RED_ZONE + (128 << 10) } else { 16 << 20 };

/// Makes a call on a new stack of the system that runs WebAssembly.
type Lender = fn(&mut dyn FnMut());

static LENDER: OnceLock<Lender> = OnceLock::new();

/// Gives each later segment its second stack.
pub fn lend_stacks(lender: Lender) {
    LENDER.get_or_init(|| lender);
}

/// Runs `work` on a new segment.
pub fn on_segment<T>(work: impl FnOnce() -> T) -> T {
    let Some(lender) = LENDER.get().filter(|_| cfg!(target_family = "wasm")) else {
        return stacker::grow(SEGMENT, work);
    };
    let (mut work, mut result) = (Some(work), None);
    lender(&mut || result = work.take().map(|work| stacker::grow(SEGMENT, work)));
    result.expect("a lender makes the call once")
}

/// How much the stack has been extended.
#[derive(Default)]
pub(crate) struct Stack(usize);

impl Stack {
    #[inline(always)]
    pub(crate) fn is_low() -> bool {
        stacker::remaining_stack().is_some_and(|remaining| remaining <= RED_ZONE)
    }

    /// Runs `work` on a new segment, if there may be one. `stack` finds the account in the `owner`.
    #[cold]
    pub(crate) fn extended<O, T>(
        owner: &mut O,
        stack: fn(&mut O) -> &mut Self,
        limits: Limits,
        work: impl FnOnce(&mut O) -> T,
    ) -> Option<T> {
        // A segment that the system refuses would be a panic, so it is asked first.
        if stack(owner).0 / 3 > limits.memory / 2 || !memory::system_has(3 * SEGMENT) {
            return None;
        }
        stack(owner).0 += SEGMENT;
        let result = on_segment(|| work(owner));
        stack(owner).0 -= SEGMENT;
        Some(result)
    }
}
