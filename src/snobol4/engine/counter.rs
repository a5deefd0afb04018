//! The program counter, as the address of an instruction. An index would cost a load and a product at each step.
//!
//! Invariant: a counter is made only for an entry, or for where an operation says to go on, and is not used after code
//! has been added. Each stretch of code ends in an operation that leaves it, its jumps stay within it, and the code
//! never shrinks. A build with debug assertions checks this.

use super::op::Instruction;
use super::store::Store;

#[derive(Clone, Copy)]
pub(super) struct Counter(*const Instruction);

impl Counter {
    #[inline(always)]
    pub(super) fn ahead(self, distance: u32) -> Self {
        Self(self.0.wrapping_add(distance as usize))
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn counter(&self, pc: usize) -> Counter {
        Counter(self.code.items.as_ptr().wrapping_add(pc))
    }

    #[inline(always)]
    pub(super) fn pc(&self, at: Counter) -> usize {
        (at.0.addr() - self.code.items.as_ptr().addr()) / size_of::<Instruction>()
    }

    #[inline(always)]
    pub(super) fn instruction(&self, at: Counter) -> &Instruction {
        debug_assert!(self.code.items.as_ptr_range().contains(&at.0));
        // SAFETY: see the invariant.
        unsafe { &*at.0 }
    }
}
