//! Catching errors: `&ERRLIMIT`, `SETEXIT`, and the labels that leave a handler.

use super::runtime::errors::Interruption;
use super::{ChunkId, Engine, Fault, Keyword, Label, Result, Runtime, Severity, Stop, Value};
use crate::snobol4::report;
use crate::snobol4::syntax::Name;

impl Engine<'_> {
    /// Lets `&ERRLIMIT` and `SETEXIT` see an error. Anything else passes.
    #[cold]
    pub(super) fn caught(&mut self, stop: Stop) -> Stop {
        if let Stop::Error(fault) = stop { self.raise(fault) } else { stop }
    }

    /// Charges an error to `&ERRLIMIT`, and to `&FATALLIMIT` if it is unconditional. Gives a failure or a trap.
    pub(super) fn catch(&mut self, fault: Fault) -> Stop {
        self.rt.keywords[Keyword::ErrLimit] -= 1;
        if fault.severity() == Severity::Unconditional {
            self.rt.keywords[Keyword::FatalLimit] -= 1;
            self.rt.keywords[Keyword::Fatal] = 1;
        }
        match self.record_error(fault) {
            Ok(()) if self.rt.errors.exit.is_some() => self.rt.trap(Some(fault), false),
            recorded => recorded.err().unwrap_or(Stop::Fail),
        }
    }

    /// Sets `&ERRTYPE` and `&ERRTEXT`.
    pub(super) fn record_error(&mut self, fault: Fault) -> Result<()> {
        self.rt.forget_fault();
        self.rt.keywords[Keyword::ErrType] = fault.number().into();
        fault.text().as_bytes().clone_into(&mut self.rt.errors.text);
        self.keyword_changed(Keyword::ErrType).map_err(|stop| self.caught(stop))
    }
}

impl Runtime<'_> {
    /// Whether the keywords allow an error of this kind to be caught.
    pub(super) fn may_catch(&self, fault: Fault) -> bool {
        self.keywords[Keyword::ErrLimit] > 0
            && match fault.severity() {
                Severity::Conditional => true,
                Severity::Unconditional => self.keywords[Keyword::FatalLimit] > 0,
                _ => false,
            }
    }

    /// Records the interrupted statement, and uses up the label of `SETEXIT`.
    pub(super) fn trap(&mut self, fault: Option<Fault>, has_failed: bool) -> Stop {
        let (statement, number) = (self.position.current, self.keywords[Keyword::ErrType]);
        self.errors.interruption =
            Some(Interruption { statement, fault, number, waits_at: None, has_failed });
        self.errors.destination = self.errors.exit.take();
        Stop::Trap
    }
}

/// An unconditional error can be caught only by a handler.
pub(super) fn raise(engine: &mut Engine, fault: Fault) -> Stop {
    let can_go_on = fault.severity() == Severity::Conditional || engine.rt.errors.exit.is_some();
    if can_go_on && engine.rt.may_catch(fault) { engine.catch(fault) } else { engine.rt.give_up(fault) }
}

/// The destination of a trap. `exit` is the label that was given to `SETEXIT`.
pub(super) fn take_exit(engine: &mut Engine, exit: Name) -> Result<Label> {
    engine.rt.label(Value::variable(exit))
}

/// Leaves a handler by `label`. The interrupted statement is current again, and is to take a goto.
pub(super) fn leave_handler(rt: &mut Runtime, label: Label) -> Result<()> {
    let Interruption { statement, fault, .. } = rt.errors.interruption.take().ok_or(Fault::NoHandler)?;
    let fault = fault.ok_or(Stop::Halt)?;
    if label != Label::Abort && fault.severity() == Severity::Unconditional {
        return Err(Fault::CannotContinue.into());
    }
    rt.position.current = statement;
    if label == Label::Abort { Err(rt.give_up(fault)) } else { Ok(()) }
}

/// Ends the run with an error that nothing has caught.
pub(super) fn give_up(rt: &mut Runtime, fault: Fault) -> Stop {
    rt.halt(report::uncaught(&rt.dialect, fault, rt.errors.detail.take(), &rt.errors.text, rt.limits))
}

/// The program has come to its `END`, which `SETEXIT` catches too.
pub(super) fn end(Engine { rt, .. }: &mut Engine, _: ChunkId) -> Stop {
    if rt.errors.exit.is_none() || rt.keywords[Keyword::ErrLimit] <= 0 {
        return Stop::Halt;
    }
    rt.keywords[Keyword::ErrLimit] -= 1;
    rt.keywords[Keyword::ErrType] = 0;
    rt.errors.text.clear();
    rt.traces.muted = rt.traces.watch_statements();
    rt.trap(None, false)
}
