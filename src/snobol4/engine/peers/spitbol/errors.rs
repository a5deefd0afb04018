//! SPITBOL's error handling (`snobol4.dialect.spitbol-errors`, `snobol4.dialect.evaluation-forgives`).

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::runtime::errors::Settled;
use crate::snobol4::engine::{Fault, Keyword, Label, Result, Runtime, Stop};
use crate::snobol4::peers::spitbol::{self, Error};

/// SPITBOL's record of what it is doing, which decides whether an error is a failure although `&ERRLIMIT` is 0.
#[derive(Default)]
pub(crate) struct Stage {
    /// An evaluation has begun, and none has ended since.
    is_evaluating: bool,
    /// The call depth at which an error abandons that evaluation as a whole.
    abandoned_at: Option<usize>,
    /// That evaluation is not within another one of the same statement.
    is_outermost: bool,
    /// A text was rejected, and SPITBOL has stayed in its compiling stage.
    is_compiling: bool,
    /// The pending error comes from compiling.
    pub is_rejecting: bool,
    /// The latest call of a built-in stands in a selection, a negation or an evaluation.
    pub is_enclosed: bool,
    /// How many errors there have been that [`spitbol::may_repeat_for_ever`].
    repeating_errors: usize,
}

impl Stage {
    pub(crate) fn end_evaluation(&mut self) {
        (self.is_evaluating, self.abandoned_at) = (false, None);
    }

    /// A text has been compiled.
    pub(crate) fn end_compilation(&mut self) {
        self.end_evaluation();
        self.is_compiling = false;
    }
}

impl Runtime<'_> {
    #[cold]
    pub(crate) fn spitbol_error(&self, error: Error) -> Stop {
        self.error(error.fault, error.detail())
    }

    /// [`Runtime::settle`], where every error can be caught.
    pub(crate) fn settle_as_spitbol(&mut self, fault: Fault) -> Settled {
        let number = spitbol::error_number(fault, self.errors.detail.get_mut());
        self.keywords[Keyword::ErrType] = number.into();
        if let text @ [_, ..] = spitbol::error_text(number).as_bytes() {
            text.clone_into(&mut self.errors.text);
        }
        self.errors.stage.repeating_errors += usize::from(spitbol::may_repeat_for_ever(number));
        self.clock.countdown.has_erred = true;
        let has_failed = self.blames_failure_goto(fault) || spitbol::is_in_failure_goto(fault, number);
        let can_fail = !spitbol::is_in_control_flow(fault) || fault == Fault::StatementLimit;
        let suppressed = if can_fail { self.suppressed() } else { None };
        let settled = match (self.keywords[Keyword::ErrLimit], suppressed) {
            _ if self.errors.stage.repeating_errors >= spitbol::MAX_REPEATING_ERRORS => {
                return self.give_up(fault).into();
            }
            (1.., stop) => {
                self.keywords[Keyword::ErrLimit] -= 1;
                Settled { stop: stop.unwrap_or(Stop::Fail), is_traced: true, may_trap: true, has_failed }
            }
            (_, Some(stop)) => stop.into(),
            (_, None) => return self.give_up(fault).into(),
        };
        self.forget_fault();
        settled
    }

    /// In SPITBOL, an error in the control flow goes on as after `CONTINUE` if `SETEXIT` has named no label. Any
    /// other error makes it forget the statement that was last interrupted.
    pub(crate) fn interrupts_without_handler(&mut self, fault: Fault) -> bool {
        let is_spitbol = self.dialect.has(Switch::SpitbolErrors);
        self.errors.interruption.take_if(|_| is_spitbol);
        is_spitbol && spitbol::is_in_control_flow(fault)
    }

    /// [`Runtime::leave_handler`]. `SCONTINUE` is allowed only after a user's interrupt, so it is always an error here.
    pub(crate) fn leave_handler_as_spitbol(&mut self, label: Label) -> Result<()> {
        let error = match (label, self.keywords[Keyword::ErrType] as u16) {
            (Label::Abort, 0) => Error::ABORT_WITHOUT_ERROR,
            (Label::Abort, last) => {
                self.spitbol_error(Error::new(Fault::NoHandler, last));
                return Err(self.give_up(Fault::NoHandler));
            }
            (Label::SContinue, _) if self.errors.interruption.take().is_some() => {
                Error::SCONTINUE_WITHOUT_INTERRUPT
            }
            (Label::SContinue, _) => Error::SCONTINUE_WITHOUT_ERROR,
            _ => {
                let interruption = self.errors.interruption.take().ok_or(Fault::NoHandler)?;
                let handler = std::mem::replace(&mut self.position.current, interruption.statement);
                self.show_position_of(handler);
                if !interruption.has_failed {
                    return Ok(());
                }
                Error::CONTINUE_IN_FAILURE_GOTO
            }
        };
        Err(self.spitbol_error(error))
    }

    fn abandons(&self, is_enclosed: bool) -> bool {
        is_enclosed || self.calls.frames.is_empty() || self.is_waiting()
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.errors.waiting.last() == Some(&self.calls.depth())
    }

    pub(crate) fn begin_evaluation(&mut self, is_enclosed: bool) {
        (self.errors.stage.is_evaluating, self.errors.stage.is_outermost) =
            (true, self.errors.evaluating != Some(self.calls.depth()));
        self.errors.stage.abandoned_at = self.abandons(is_enclosed).then_some(self.calls.depth());
    }

    /// The result of the error, if it is suppressed whatever `&ERRLIMIT` is.
    fn suppressed(&mut self) -> Option<Stop> {
        if std::mem::take(&mut self.errors.stage.is_rejecting) {
            self.errors.stage.end_evaluation();
            self.errors.stage.is_compiling = !self.abandons(self.errors.stage.is_enclosed);
            return Some(Stop::Fail);
        }
        if self.errors.stage.abandoned_at == Some(self.calls.depth()) {
            self.errors.stage.end_compilation();
            return Some(Stop::Abandon);
        }
        (self.errors.stage.is_evaluating || self.errors.stage.is_compiling && !self.calls.frames.is_empty())
            .then_some(Stop::Fail)
    }

    /// Whether the error abandons an outermost evaluation. SPITBOL then takes it for one in the goto for failure.
    fn blames_failure_goto(&self, fault: Fault) -> bool {
        let level = Some(self.calls.depth());
        let is_given_up = match self.errors.stage {
            Stage { is_rejecting: true, is_enclosed, .. } => {
                fault != Fault::Compilation && self.abandons(is_enclosed) && self.errors.evaluating != level
            }
            Stage { abandoned_at, is_outermost, .. } => abandoned_at == level && is_outermost,
        };
        is_given_up && self.statement().evaluates_goto_for_failure()
    }
}
