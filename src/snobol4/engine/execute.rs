//! Runs threaded code : each instruction has a handler, which ends by calling that of the next.
//!
//! An optimising compiler makes such a call a jump, but does not promise to. So a chain of calls has a budget, and
//! then returns to the loop here. It also returns for whatever no handler does, which is left to `slow_path`.

use super::Engine;
use super::counter::Counter;
use super::op::{Op, Slot};
use crate::snobol4::engine::{Result, Stop, Value};

/// How many handlers a chain may have.
const BUDGET: u32 = if cfg!(any(debug_assertions, unoptimised, target_family = "wasm")) { 2 } else { 256 };

/// It takes the budget that is left, and gives the instruction at which the chain ended.
pub(super) type Handler = fn(&mut Engine, Counter, u32) -> (Counter, Pause);

/// Why a chain ends.
#[derive(Clone, Copy)]
pub(super) enum Pause {
    /// The budget is spent. The operation has not been done.
    Spent,
    /// No handler does this case of the operation.
    SlowPath,
    /// The instruction is stale.
    Deoptimise,
    /// The code of an expression is at its end.
    Yield,
    Stop(Stop),
}

/// What a handler has come to.
pub(super) enum Flow {
    Go(Counter),
    Pause(Counter, Pause),
}

/// Ends a handler.
#[inline(always)]
pub(super) fn proceed(engine: &mut Engine, flow: Flow, budget: u32) -> (Counter, Pause) {
    match (flow, budget - 1) {
        (Flow::Go(at), 0) => {
            std::hint::cold_path();
            (at, Pause::Spent)
        }
        (Flow::Go(at), budget) => (engine.store.instruction(at).handler)(engine, at, budget),
        (Flow::Pause(at, pause), _) => (at, pause),
    }
}

/// The handler that does nothing.
pub(super) fn to_slow_path(_: &mut Engine, at: Counter, _: u32) -> (Counter, Pause) {
    (at, Pause::SlowPath)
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

    /// Runs from `pc` until the code of an expression yields, or the run is over. `base` is the
    /// number of calls that were under way when that expression began.
    #[inline(always)]
    pub(super) fn execute(&mut self, pc: usize, base: Option<usize>) -> Result<Value> {
        let mut at = self.store.counter(pc);
        loop {
            at = match (self.store.instruction(at).handler)(self, at, BUDGET) {
                (at, Pause::Yield) => match self.store.instruction(at).op {
                    Op::Yield { from } => return Ok(self.get(from)),
                    _ => return Err(Stop::Fail),
                },
                (at, Pause::Spent) => at,
                (at, pause) => self.after(self.store.pc(at), pause, base).map(|pc| self.store.counter(pc))?,
            };
        }
    }

    /// Where to go on after a pause at `pc`.
    #[inline(never)]
    fn after(&mut self, pc: usize, pause: Pause, base: Option<usize>) -> Result<usize> {
        self.slow_path_pc = pc;
        let next = match pause {
            Pause::Stop(stop) => Err(stop),
            Pause::Deoptimise => self.deoptimise(pc),
            _ => self.slow_path(pc),
        };
        // A call deals with its own failure. What else stops it has happened in the function.
        let is_call = |this: &Self| matches!(this.store.code.items[pc].op, Op::Call { .. });
        next.or_else(
            |stop| if stop != Stop::Fail && is_call(self) { Err(stop) } else { self.failure(pc, stop) },
        )
        .or_else(|stop| self.start_after(stop, base))
    }
}
