//! The engine's `unsafe`: slots and operations are fetched without a check of their bounds.
//!
//! The invariant: a [`Slot`] is made only from a name of the run, the runtime gives each new name
//! its value before any code is compiled with it, and that list never shrinks. Nor does the list of
//! operations; each stretch of it ends in an operation that leaves it, and jumps only within itself
//! or to the start of another. Plans are never removed either. A step of a pattern leads only to steps
//! that were compiled with it or before it, and none is dropped while a match may reach it. Debug
//! builds check all this.

use super::op::Slot;
use crate::snobol4::runtime::Value;

#[inline(always)]
pub(super) fn get(values: &[Value], slot: Slot) -> Value {
    debug_assert!(slot.index() < values.len());
    // SAFETY: by the invariant, `values` being the runtime's.
    apart(unsafe { *values.get_unchecked(slot.index()) })
}

#[inline(always)]
pub(super) fn set(values: &mut [Value], slot: Slot, value: Value) {
    debug_assert!(slot.index() < values.len());
    // SAFETY: by the invariant, `values` being the runtime's.
    unsafe { *values.get_unchecked_mut(slot.index()) = value };
}

#[inline(always)]
pub(super) fn fetch<T>(code: &[T], pc: usize) -> &T {
    debug_assert!(pc < code.len());
    // SAFETY: by the invariant, `code` being the store's operations or plans, or the matcher's steps.
    unsafe { code.get_unchecked(pc) }
}

/// Pushes the value of each first slot, and gives it that of the second; unless `saved` has no room.
#[inline(always)]
pub(super) fn lend(values: &mut [Value], saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) -> bool {
    let height = saved.len() + moves.len();
    let Some(room) = saved.spare_capacity_mut().get_mut(..moves.len()) else { return false };
    for (kept, &(to, from)) in std::iter::zip(room, moves) {
        kept.write(get(values, to));
        set(values, to, get(values, from));
    }
    // SAFETY: the values up to there have just been written.
    unsafe { saved.set_len(height) };
    true
}

/// Undoes [`lend`].
#[inline(always)]
pub(super) fn take_back(values: &mut [Value], saved: &mut Vec<Value>, moves: &[(Slot, Slot)]) {
    let height = saved.len() - moves.len();
    for (&kept, &(to, _)) in std::iter::zip(&saved[height..], moves).rev() {
        set(values, to, apart(kept));
    }
    saved.truncate(height);
}

/// Has a value copied as two words. The compiler would use one vector, and a processor stalls when
/// it loads a vector from two words that it has just stored.
#[inline(always)]
pub(super) fn apart(value: Value) -> Value {
    #[cfg(target_arch = "x86_64")]
    {
        let mut data = value.data();
        // SAFETY: there is no instruction in it.
        unsafe {
            std::arch::asm!("/* {0} */", inout(reg) data, options(pure, nomem, nostack, preserves_flags))
        };
        value.with_data(data)
    }
    #[cfg(not(target_arch = "x86_64"))]
    value
}
