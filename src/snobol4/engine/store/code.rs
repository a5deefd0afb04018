//! The list of all instructions, and the verifier that lets `execute` read it without checking bounds.
//!
//! Invariant, which the private fields keep:
//! 1. The list never shrinks, so an [`Address`] stays in bounds.
//! 2. The target of each instruction's `fail` is in bounds. [`Code::add`] verifies that, and nothing changes it later.
//! 3. The last instruction is [`GUARD`], so every other one has a successor.

use std::fmt;
use std::ops::Index;

use crate::snobol4::engine::execute::Handler;
use crate::snobol4::engine::handlers;
use crate::snobol4::engine::op::Op;

#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub handler: Handler,
    pub op: Op,
    /// The distance to the instruction that runs next if this one fails.
    pub fail: u32,
}

impl Instruction {
    pub(crate) fn new(op: Op, fail: u32) -> Self {
        Self { handler: handlers::fast::select(&op), op, fail }
    }
}

/// Ends the list and pads its blocks. Verified code never reaches it.
const GUARD: Instruction =
    Instruction { handler: |_, _| unreachable!("code ran past its end"), op: Op::Jump, fail: 0 };

/// The index of an instruction, which [`Code::address`] has checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Address(u32);

impl Address {
    pub(crate) const FIRST: Self = Self(0);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) struct Code {
    items: Vec<Instruction>,
    /// The starts of the free blocks of each size class. A block of class `n` has 2ⁿ instructions.
    free: [Vec<u32>; 32],
}

fn size_class(length: usize) -> usize {
    length.next_power_of_two().trailing_zeros() as usize
}

impl Code {
    pub(super) fn new() -> Self {
        Self { items: vec![GUARD], free: Default::default() }
    }

    /// Gives the start of the new block. A `permanent` one is never freed, so its size is not rounded up.
    ///
    /// Panics if the block can be left other than by a goto or a yield, which would be a bug in the compiler.
    pub(super) fn add(&mut self, block: &[Instruction], permanent: bool) -> u32 {
        assert!(block.last().is_some_and(|last| last.op.is_terminator()), "the block has no terminator");
        let is_inside = |(index, it): (usize, &Instruction)| (it.fail as usize) < block.len() - index;
        assert!(block.iter().enumerate().all(is_inside), "a jump leaves the block");

        let class = size_class(block.len());
        if let Some(start) = self.free[class].pop() {
            self.without_guard()[start as usize..][..block.len()].copy_from_slice(block);
            return start;
        }
        let start = self.len();
        let size = if permanent { block.len() } else { 1 << class };
        self.items.resize(start + size + 1, GUARD);
        self.items[start..][..block.len()].copy_from_slice(block);
        start as u32
    }

    pub(super) fn remove(&mut self, start: u32, length: usize) {
        self.free[size_class(length)].push(start);
    }

    #[inline(always)]
    pub(crate) fn address(&self, pc: usize) -> Option<Address> {
        (pc < self.items.len()).then_some(Address(pc as u32))
    }

    /// The first instruction. The pointer is valid until code is next added.
    #[inline(always)]
    pub(crate) fn base(&self) -> *const Instruction {
        self.items.as_ptr()
    }

    /// The number of instructions before the guard.
    pub(crate) fn len(&self) -> usize {
        self.items.len() - 1
    }

    fn without_guard(&mut self) -> &mut [Instruction] {
        let length = self.len();
        &mut self.items[..length]
    }

    /// For updating an inline cache. The handler stays.
    pub(crate) fn op_mut(&mut self, pc: usize) -> &mut Op {
        &mut self.without_guard()[pc].op
    }

    /// Replaces the operation and its handler.
    pub(super) fn set_op(&mut self, pc: usize, op: Op) {
        self.without_guard()[pc] = Instruction::new(op, self[pc].fail);
    }

    pub(super) fn set_handler(&mut self, pc: usize, handler: Handler) {
        self.without_guard()[pc].handler = handler;
    }
}

impl Index<usize> for Code {
    type Output = Instruction;

    #[inline(always)]
    fn index(&self, pc: usize) -> &Instruction {
        &self.items[pc]
    }
}

#[cfg(test)]
mod tests {
    use super::{Code, Instruction, Op};

    /// Code that consists of `block`, whose operations each come with their `fail`.
    fn code(block: &[(Op, u32)]) -> Code {
        let mut code = Code::new();
        code.add(&Vec::from_iter(block.iter().map(|&(op, fail)| Instruction::new(op, fail))), true);
        code
    }

    #[test]
    #[should_panic = "a jump leaves the block"]
    fn a_jump_past_the_end_is_refused() {
        code(&[(Op::Jump, 2), (Op::YieldFailure, 0)]);
    }

    #[test]
    #[should_panic = "the block has no terminator"]
    fn a_block_that_runs_past_its_end_is_refused() {
        code(&[(Op::YieldFailure, 0), (Op::Succeeded, 0)]);
    }

    #[test]
    #[should_panic = "out of bounds"]
    fn the_guard_has_the_last_address_and_cannot_be_replaced() {
        let mut code = code(&[(Op::Jump, 1), (Op::YieldFailure, 0)]);
        assert!(code.address(2).is_some() && code.address(3).is_none());
        code.set_handler(2, code[0].handler);
    }
}
