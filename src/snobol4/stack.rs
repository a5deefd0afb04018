//! The limit on the native stack, which may grow to one and a half times the limit on memory.

use crate::run::Limits;
use crate::text::memory;

/// What may be used between two looks at the stack: enough to walk the highest tree.
const RED_ZONE: usize = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
const SEGMENT: usize = 16 << 20;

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
        let result = stacker::grow(SEGMENT, || work(owner));
        stack(owner).0 -= SEGMENT;
        Some(result)
    }
}
