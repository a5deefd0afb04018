//! How SPITBOL catches an error, and goes on after one (`snobol4.dialect.spitbol-errors`).

use crate::snobol4::catalog::Detail;
use crate::snobol4::engine::{ChunkId, Engine, Fault, Keyword, Label, Result, Runtime, Severity, Stop};
use crate::snobol4::peers::spitbol::{self, Error};
use crate::snobol4::syntax::SyntaxError;

/// Every error can be caught. An error in a goto or between statements has no expression that could fail, so it
/// always traps. If `SETEXIT` has named no label, that trap leads to `CONTINUE`.
pub(super) fn raise(engine: &mut Engine, fault: Fault) -> Stop {
    let rt = &mut engine.rt;
    if fault.severity() == Severity::Limit {
        return rt.give_up(fault);
    }
    let number = spitbol::error_number(fault, rt.errors.detail.get_mut());
    rt.keywords[Keyword::ErrType] = number.into();
    if let text @ [_, ..] = spitbol::error_text(number).as_bytes() {
        text.clone_into(&mut rt.errors.text);
    }
    rt.errors.stage.repeating_errors += usize::from(spitbol::may_repeat_for_ever(number));
    rt.clock.countdown.has_erred = true;
    let has_failed = rt.blames_failure_goto(fault) || spitbol::is_in_failure_goto(fault, number);
    let is_in_control_flow = spitbol::is_in_control_flow(fault);
    let suppressed =
        if is_in_control_flow && fault != Fault::StatementLimit { None } else { rt.suppressed() };
    let is_counted = rt.keywords[Keyword::ErrLimit] > 0;
    if rt.errors.stage.repeating_errors >= spitbol::MAX_REPEATING_ERRORS
        || !is_counted && suppressed.is_none()
    {
        return rt.give_up(fault);
    }
    rt.forget_fault();
    let stop = suppressed.unwrap_or(Stop::Fail);
    if !is_counted {
        return stop;
    }
    rt.keywords[Keyword::ErrLimit] -= 1;
    if let Err(other) = engine.keyword_changed(Keyword::ErrType) {
        return engine.caught(other);
    }
    if engine.rt.errors.exit.is_none() && !has_failed && !is_in_control_flow {
        engine.rt.errors.interruption = None;
        return stop;
    }
    let trap = engine.rt.trap(Some(fault), has_failed);
    if stop == Stop::Abandon { Stop::AbandonAndTrap } else { trap }
}

/// `SCONTINUE` is allowed only after a user's interrupt, so it is always an error here.
pub(super) fn leave_handler(rt: &mut Runtime, label: Label) -> Result<()> {
    let error = match (label, rt.keywords[Keyword::ErrType] as u16) {
        (Label::Abort, 0) => Error::ABORT_WITHOUT_ERROR,
        (Label::Abort, last) => {
            rt.spitbol_error(Error::new(Fault::NoHandler, last));
            return Err(rt.give_up(Fault::NoHandler));
        }
        (Label::SContinue, _) if rt.errors.interruption.take().is_some() => {
            Error::SCONTINUE_WITHOUT_INTERRUPT
        }
        (Label::SContinue, _) => Error::SCONTINUE_WITHOUT_ERROR,
        _ => {
            let interruption = rt.errors.interruption.take().ok_or(Fault::NoHandler)?;
            let handler = std::mem::replace(&mut rt.position.current, interruption.statement);
            rt.show_position_of(handler);
            if !interruption.has_failed {
                return Ok(());
            }
            Error::CONTINUE_IN_FAILURE_GOTO
        }
    };
    Err(rt.spitbol_error(error))
}

/// `END` is counted. Only a trap in that count keeps the program from ending.
pub(super) fn end(engine: &mut Engine, statement: ChunkId) -> Stop {
    let begun = engine.begin(statement).map_err(|stop| engine.caught(stop));
    if begun == Err(Stop::Trap) { Stop::Trap } else { Stop::Halt }
}

/// A syntax error is an error of the run. The statements before it keep their numbers.
pub(super) fn reject(rt: &mut Runtime, error: SyntaxError, _are_statements: bool) -> Stop {
    rt.keywords[Keyword::CompNo] = rt.modes.number as i64;
    rt.errors.stage.is_rejecting = true;
    let number = error.spitbol_number();
    rt.error(Fault::Compilation, Detail::new(error.message).numbered(number))
}

impl Runtime<'_> {
    #[cold]
    pub(crate) fn spitbol_error(&self, error: Error) -> Stop {
        self.error(error.fault, error.detail())
    }
}
