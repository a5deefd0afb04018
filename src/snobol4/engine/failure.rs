//! Where execution continues after an operation has failed or raised an error (`snobol4.dialect.trap-is-failure`,
//! `snobol4.dialect.continues-within`).

use super::op::Op;
use super::{Engine, Fault, Result, Stop};
use crate::snobol4::dialect::Switch;

/// The construct that fails when an operation fails.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Statement,
    /// A goto, when there is no other goto to take instead.
    Goto,
    /// An alternative of a selection, the operand of a negation, or an evaluation.
    Part,
}

impl Engine<'_> {
    #[inline]
    pub(super) fn extent(&self, pc: usize) -> Extent {
        let fail = self.store.code[pc].fail as usize;
        match self.store.code[pc + fail].op {
            _ if fail == 0 => Extent::Statement,
            Op::Exit { failed: true }
            | Op::Enter { failed: true, .. }
            | Op::Return { failed: true, .. }
            | Op::Failed => Extent::Statement,
            Op::GotoFailed => Extent::Goto,
            _ => Extent::Part,
        }
    }

    /// Handles the `stop` of the operation at `pc`. Gives where to continue, if the outcome is failure.
    #[inline(always)]
    pub(super) fn failure(&mut self, pc: usize, stop: Stop) -> Result<usize> {
        match if stop == Stop::Fail { stop } else { self.stopped(pc, stop) } {
            Stop::Fail => Ok(pc + self.store.code[pc].fail as usize),
            stop => Err(stop),
        }
    }

    #[cold]
    fn stopped(&mut self, pc: usize, stop: Stop) -> Stop {
        let is_goto = |op| matches!(op, Op::GotoName { .. } | Op::GotoCode { .. } | Op::Exit { .. });
        let is_last_goto = matches!(stop, Stop::Error(Fault::Goto | Fault::Return))
            && is_goto(self.store.code[pc].op)
            && self.rt.statement().evaluates_goto_for_failure();
        if stop == Stop::Error(Fault::Variable)
            && self.rt.dialect.has(Switch::Csnobol4Library)
            && matches!(self.store.code[pc].op, Op::NoVariable | Op::Call { as_place: true, .. })
            && matches!(self.store.code[pc + 1].op, Op::GotoName { .. })
        {
            let stop = self.rt.fault(Fault::Goto, "a value is no label");
            return self.caught(stop);
        }
        let is_of_goto = stop != Stop::Error(Fault::NoFail);
        match (self.caught(stop), self.extent(pc)) {
            (Stop::Trap, Extent::Part | Extent::Goto) if self.rt.dialect.has(Switch::TrapIsFailure) => {
                self.rt.errors.destination = None;
                Stop::Fail
            }
            (Stop::Trap, Extent::Part) if self.rt.dialect.has(Switch::ContinuesWithin) => {
                self.wait_for_handler()
            }
            (Stop::Trap, extent) if extent == Extent::Goto && is_of_goto || is_last_goto => {
                if let Some(interruption) = &mut self.rt.errors.interruption {
                    interruption.has_failed = true;
                }
                Stop::Trap
            }
            (stop, _) => stop,
        }
    }
}
