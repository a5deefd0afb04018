//! Runs threaded code: each instruction has a handler, which ends with a tail call to the handler of the next.
//!
//! An optimising compiler turns that call into a jump, but does not promise to. So a chain of handlers has a budget,
//! and then returns to the loop here. It also returns for the cases that are left to `slow_path`.
//!
//! The program counter is a pointer, since an index would cost a load and a multiplication for each instruction.
//! Invariant: it points to an instruction of the engine's code. It never leaves this module. It is made from an
//! [`Address`], and advanced only to the two successors that `store::code` guarantees. Adding code can move the list,
//! but that needs `&mut Store`, which a handler gets only within [`At::reenter`].
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Deref;

use super::op::{Op, Slot};
use super::store::{Address, Instruction, Store};
use super::{Engine, Result, Runtime, Stop, Value};

/// The most handlers in one chain.
const BUDGET: u32 = if cfg!(any(debug_assertions, unoptimised, target_family = "wasm")) { 2 } else { 256 };

/// The second argument is the remaining budget.
pub(crate) type Handler = for<'e> fn(At<'e, '_>, u32) -> Paused<'e>;

/// The engine at an instruction. It dereferences to the engine, for reading.
pub(crate) struct At<'e, 'a> {
    engine: &'e mut Engine<'a>,
    counter: *const Instruction,
}

/// The end of a chain. It keeps the engine borrowed, so the code cannot move before the loop has the counter back.
pub(crate) struct Paused<'e>(*const Instruction, Pause, PhantomData<&'e mut ()>);

/// Why a chain ends.
#[derive(Clone, Copy)]
pub(super) enum Pause {
    /// The budget is spent. The operation has not run yet.
    Spent,
    /// No handler covers this case of the operation.
    SlowPath,
    /// The instruction is a deoptimisation point in code that has been invalidated.
    Deoptimise,
    /// The code of an expression has ended.
    Yield,
    Stop(Stop),
}

/// Where execution continues after a handler.
pub(super) enum Flow {
    Next,
    Fail,
    Jump(Address),
    Pause(Pause),
}

impl<'e, 'a> At<'e, 'a> {
    #[inline(always)]
    pub(super) fn instruction(&self) -> &Instruction {
        // SAFETY: see the invariant.
        unsafe { &*self.counter }
    }

    /// The parts of the engine that a handler may change, with the code, which it may not.
    #[inline(always)]
    pub(super) fn split(&mut self) -> (&mut Runtime<'a>, &Store, &mut Vec<Value>) {
        (&mut self.engine.rt, &self.engine.store, &mut self.engine.gathered)
    }

    /// Gives `work` the whole engine. It may compile new code, which can move the bytecode in memory.
    #[inline(always)]
    pub(super) fn reenter<T>(&mut self, work: impl FnOnce(&mut Engine<'a>) -> T) -> T {
        let offset = self.counter.addr() - self.store.code.base().addr();
        let result = work(self.engine);
        self.counter = self.store.code.base().wrapping_byte_add(offset);
        result
    }

    /// Ends a handler.
    #[inline(always)]
    pub(super) fn proceed(mut self, flow: Flow, budget: u32) -> Paused<'e> {
        self.counter = match flow {
            Flow::Next => self.counter.wrapping_add(1),
            Flow::Fail => {
                // Keeps this a branch, which the processor can predict, rather than a conditional move.
                std::hint::black_box(());
                self.counter.wrapping_add(self.instruction().fail as usize)
            }
            Flow::Jump(address) => self.store.code.base().wrapping_add(address.index()),
            Flow::Pause(pause) => return Paused(self.counter, pause, PhantomData),
        };
        if budget - 1 == 0 {
            std::hint::cold_path();
            return Paused(self.counter, Pause::Spent, PhantomData);
        }
        (self.instruction().handler)(self, budget - 1)
    }
}

impl<'a> Deref for At<'_, 'a> {
    type Target = Engine<'a>;

    #[inline(always)]
    fn deref(&self) -> &Engine<'a> {
        self.engine
    }
}

impl Engine<'_> {
    #[inline(always)]
    pub(super) fn get(&self, slot: Slot) -> Value {
        self.rt.values.at(slot)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        self.rt.values.set(slot, value);
    }

    #[inline(always)]
    fn counter(&self, pc: usize) -> *const Instruction {
        self.store.code.base().wrapping_add(self.store.code.address(pc).expect("code is there").index())
    }

    /// Runs from `pc` until the code of an expression yields, or the run is over. `base` is the call depth at which
    /// that expression began.
    #[inline(always)]
    pub(super) fn execute(&mut self, pc: usize, base: Option<usize>) -> Result<Value> {
        let mut counter = self.counter(pc);
        loop {
            let at = At { engine: self, counter };
            let Paused(end, pause, _) = (at.instruction().handler)(at, BUDGET);
            counter = match pause {
                Pause::Yield => match (At { engine: self, counter: end }).instruction().op {
                    Op::Yield { from } => return Ok(self.get(from)),
                    _ => return Err(Stop::Fail),
                },
                Pause::Spent => end,
                _ => {
                    let pc = (end.addr() - self.store.code.base().addr()) / size_of::<Instruction>();
                    self.after(pc, pause, base).map(|pc| self.counter(pc))?
                }
            };
        }
    }

    /// Where to continue after a pause at `pc`.
    #[inline(never)]
    fn after(&mut self, pc: usize, pause: Pause, base: Option<usize>) -> Result<usize> {
        self.slow_path_pc = pc;
        let next = match pause {
            Pause::Stop(stop) => Err(stop),
            Pause::Deoptimise => self.deoptimise(pc),
            _ => self.slow_path(pc),
        };
        // A call handles its own errors. Any that comes back here was raised inside the function.
        let is_call = |this: &Self| matches!(this.store.code[pc].op, Op::Call { .. });
        next.or_else(
            |stop| if stop != Stop::Fail && is_call(self) { Err(stop) } else { self.failure(pc, stop) },
        )
        .or_else(|stop| self.start_after(stop, base))
    }
}
